"""A call as a listener's program reports it in words. Its symbols are put back together as far as the words go."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from grammars.vocabulary import LOST, FieldInfo, Grammar, Trace

from . import rules
from .call import CALL, CallGrammar
from .envelope import nodes_in

DISTANCE = FieldInfo("log.distance", "Distance from the listener to the sender", "integer", "km")
POWER = FieldInfo("log.power", "Signal power at the listener's receiver", "number", "dB")
ERRORS = FieldInfo("log.errors", "Character errors that the listener counted", "integer")
SENDER_NAME = FieldInfo("log.src_name", "Sender's name in the listener's list", "text")
RECIPIENT_NAME = FieldInfo("log.dst_name", "Recipient's name in the listener's list", "text")

IDENTITIES = ("src", "dst", "casualty")
_STAND_INS = dict.fromkeys(("src", "dst", "dsc.area_lat", "dsc.area_lon"), 0)  # for what a build cannot do without
_FRAMEWORK = (
    "_digit",
    "_marker",
    "_parity",
    "_padding",
    "_filler",
)  # no report states these; they follow from the rest


class ReportGrammar(CallGrammar):
    def whole(self, data: bytes, length: int) -> dict[str, Any]:
        """These are not the symbols that were heard, so they are not listed as such."""
        return {}

    def parse(self, units: bytes, length: int | None = None, known: Mapping[str, Any] | None = None) -> Trace:
        """Here a gap in the symbols is no damage, and what was reported can be judged."""
        trace = Grammar.parse(self, units, length, known)
        for node in nodes_in(trace) if LOST in units else ():
            node.text = "not reported" if node.text == "lost" else node.text
        return trace


REPORT = ReportGrammar(
    "call-report", "DSC call, as reported", "symbol", *CALL.body.subcons, clause=CALL.clause, faults=rules.FAULTS
)


def symbols_of(stated: Mapping[str, int | str]) -> bytes:
    """From raw values by field name, `dsc.format` among them. Raises BuildError for one that does not fit its field."""
    # A log is mostly the same few calls between different stations.
    template, places = _template(tuple((name, 0 if name in IDENTITIES else raw) for name, raw in stated.items()))
    symbols = bytearray(template)
    for name, place in places.items():
        digits = f"{stated[name]:09d}{stated.get(f'dsc.{name}_digit', 0)}"
        symbols[place : place + 5] = (int(digits[start : start + 2]) for start in range(0, 10, 2))
    return bytes(symbols)


@lru_cache(maxsize=1024)
def _template(items: tuple[tuple[str, int | str], ...]) -> tuple[bytes, dict[str, int]]:
    stated = dict(items)
    given = {name: raw for name, raw in stated.items() if name in ("dsc.format", "dsc.eos", "dsc.telecommand1")}
    symbols = CALL.build(given, _STAND_INS | stated).units
    places = {}
    for node in nodes_in(CALL.parse(bytes(symbols))):
        if node.derived or any(not child.derived for child in node.children):
            continue
        if node.name in IDENTITIES and node.name in stated:
            places[node.name] = node.offset
        elif node.name not in stated and not node.name.endswith(_FRAMEWORK):
            symbols[node.offset : node.offset + node.length] = bytes([LOST] * node.length)
    return bytes(symbols), places
