"""DGNSS corrections: message 17."""

from grammars.common import Command
from grammars.vocabulary import (
    LENGTH,
    REMAINING,
    Check,
    Data,
    Group,
    IfPresent,
    Number,
    Rest,
    Summary,
    field,
    span,
)
from grammars.vocabulary.draft import Draft

from . import rules
from .fields import (
    COARSE_POSITION,
    FROM_BASE_STATION,
    spare,
)


class WordCount(Number):
    """Built from the words that were given, at six hexadecimal digits each."""

    def default_for(self, draft: Draft) -> int:
        return len(str(draft.order.given.get("ais.data") or "")) // 6


DGNSS_CORRECTIONS = Group(
    "DGNSS corrections",
    spare(2),
    COARSE_POSITION,
    spare(5),
    IfPresent(
        "ais.dgnss_type" / Number(6, "M.823 message type"),
        "ais.dgnss_station" / Number(10, "Reference station"),
        "ais.dgnss_z_count" / Number(13, "Z count", scale=0.6, unit="s", legal=span(0, 5999)),
        "ais.dgnss_sequence" / Number(3, "Sequence number"),
        "ais.dgnss_words" / WordCount(5, "Number of words", legal=span(0, 29)),
        "ais.dgnss_health" / Number(3, "Station health"),
        "ais.data" / Data(Rest(most=696), "Data"),
        Check(
            rules.DGNSS_WORDS,
            field("ais.dgnss_words") * 24 + 120 != LENGTH,
            "ais.dgnss_words",
            "The message has {length} and counts {ais.dgnss_words} words; expected 120 bits and 24 for each word.",
        ),
        when=REMAINING > 5,
    ),
    Command("dgnss-corrections"),
    Summary("DGNSS corrections", " of type {ais.dgnss_type}", " from station {ais.dgnss_station}", " at {position}"),
    FROM_BASE_STATION,
    clause="M.1371-5 Annex 8 §3.15",
)
