"""The header of a message of corrections, and the data of types 1, 3, 9 and 16."""

from typing import Any

from construct import Construct

from grammars.vocabulary import (
    REMAINING,
    Alphabet,
    Check,
    Code,
    Constant,
    Data,
    Flag,
    Group,
    IfThenElse,
    Number,
    Repeat,
    Rest,
    Struct,
    Summary,
    Switch,
    Text,
    Window,
    cases,
    field,
    span,
)
from grammars.vocabulary.draft import Draft
from grammars.vts.words import Counted

from .serial import (
    BEFORE,
    CLAUSE,
    DATA_BITS,
    FRAMING,
    PARITY_ERRORS,
    PREAMBLE,
    TEXT_TYPE,
    WORD_BITS,
    SerialMessages,
)

TYPES = {
    1: "GPS corrections",
    3: "Reference station position",
    9: "Partial GPS corrections",
    TEXT_TYPE: "Special message",
}
HEALTH = {0: "Working", 6: "Not monitored", 7: "Not working"} | {n: f"Working, error scale {n}" for n in span(1, 5)}
RANGE_ERRORS = {0: "Up to 1 m", 1: "Up to 4 m", 2: "Up to 8 m", 3: "Over 8 m"}
EIGHT_BIT_TEXT = Alphabet("".join(map(chr, range(256))), units=8, pad="\0")
RECORD_BITS = 40


class Satellite(Number):
    """Zero stands for satellite 32."""

    def scaled(self, raw: int) -> int:
        return raw or 32

    def unscaled(self, value: float) -> int:
        if value not in span(1, 32):
            raise ValueError("no such satellite")
        return int(value) % 32

    @property
    def legal_text(self) -> str:
        return "1 to 32"


class Records(Repeat):
    """When several messages are built, the word count given for each says how many of the records are its own."""

    def _build(self, obj: Any, stream: Draft, context: Any, path: str) -> None:
        order = stream.order
        words = stream.values["rtcm.words"] if order.has_more("rtcm.type", True) else None
        for _ in range((words if isinstance(words, int) else 32) * DATA_BITS // RECORD_BITS):
            if order.has_more("rtcm.satellite", True):
                self.body._build(None, stream, context, path)


# One call may carry several messages, so every field is a list.
EACH: dict[str, Any] = {"repeated": True}


def Correction(width: int, label: str, scale: float, unit: str) -> Number:
    limit = 2 ** (width - 1)
    unusable: dict[str, Any] = {"legal": span(1 - limit, limit - 1), "missing": -limit}
    return Number(
        width, label, signed=True, scale=scale, unit=unit, meanings={-limit: "do not use"}, **unusable, **EACH
    )


def Corrections(step: float) -> Construct:
    return Struct(
        "rtcm.range_correction" / Correction(16, "Pseudorange correction", step, "m"),
        "rtcm.rate_correction" / Correction(8, "Range-rate correction", step / 10, "m/s"),
    )


SATELLITES = Struct(
    Records(
        "rtcm.record"
        / Group(
            "Satellite",
            "rtcm.scale" / Flag("Scale factor", "Fine", "Coarse", **EACH),
            "rtcm.udre" / Code(2, "User differential range error", RANGE_ERRORS, **EACH),
            "rtcm.satellite" / Satellite(5, "Satellite", **EACH),
            IfThenElse(field("rtcm.scale") == 1, Corrections(0.32), Corrections(0.02)),
            "rtcm.issue" / Number(8, "Issue of data", **EACH),
        ),
        when=REMAINING >= RECORD_BITS,
    ),
    "rtcm.fill" / Data(Rest(), "Fill", listed=False),
)
STATION_POSITION = Struct(
    *(
        f"rtcm.{axis}" / Number(32, f"Earth-centred {axis.upper()}", signed=True, scale=0.01, unit="m", **EACH)
        for axis in "xyz"
    )
)
SPECIAL_MESSAGE = Struct("rtcm.text" / Text(Rest(), "Text", EIGHT_BIT_TEXT, **EACH), Summary(" “{rtcm.text}”"))

_USUAL_TYPE = cases((field("rtcm.text").present(), TEXT_TYPE), (field("rtcm.x").present(), 3), otherwise=9)

MESSAGE = "rtcm" / Group(
    "RTCM 2 message",
    BEFORE,
    Window(
        REMAINING // WORD_BITS * DATA_BITS,
        "rtcm.preamble" / Constant(8, "Preamble", PREAMBLE, "correct"),
        "rtcm.type" / Code(6, "Message type", TYPES, legal=None, default=_USUAL_TYPE, **EACH),
        "rtcm.station" / Number(10, "Reference station", **EACH),
        "rtcm.z_count" / Number(13, "Time within the hour", scale=0.6, unit="s", legal=span(0, 5999), **EACH),
        "rtcm.sequence" / Number(3, "Sequence number", **EACH),
        Summary(" [{rtcm.type}, station {rtcm.station}]"),
        Counted(
            "rtcm.words" / Number(5, "Data words", legal=span(0, 31), **EACH),
            "rtcm.health" / Code(3, "Station health", HEALTH, **EACH),
            Check(
                FRAMING,
                field("rtcm.words") * DATA_BITS > REMAINING,
                "rtcm.words",
                "The corrections end early; expected {rtcm.words} data words.",
            ),
            Switch(
                field("rtcm.type"),
                {1: SATELLITES, 3: STATION_POSITION, 9: SATELLITES, TEXT_TYPE: SPECIAL_MESSAGE},
                default="rtcm.data" / Data(Rest(), "Data", **EACH),
            ),
            measure=lambda rest: -((3 - rest.length) // DATA_BITS),
        ),
    ),
    "rtcm.parity" / Group("Parity of each word", Repeat(PARITY_ERRORS)),
    clause=CLAUSE,
)

CORRECTIONS = SerialMessages(
    MESSAGE,
    between=Struct(
        "rtcm.skipped" / Data(Rest(), "Outside any message", listed=False, clause=CLAUSE),
        Check(FRAMING, True, "rtcm.skipped", "These symbols belong to no RTCM 2 message; expected whole messages."),
    ),
)
