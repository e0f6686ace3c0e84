"""The frames of the high-speed mode (M.825 Annex 2 Tables 6 and 7), from the command to the checksum."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from construct import Construct

from grammars.common import Category, Command, Protocol
from grammars.dsc.envelope import ECC, ErrorCheck, SymbolGrammar
from grammars.dsc.framing import SYMBOLS, error_check
from grammars.rtcm import CORRECTIONS
from grammars.vocabulary import (
    LOST,
    REMAINING,
    Check,
    Code,
    Data,
    Derived,
    Digits,
    FieldInfo,
    Group,
    If,
    IfPresent,
    Repeat,
    Rest,
    Struct,
    Summary,
    Switch,
    Trace,
    Window,
    field,
)

from . import rules
from .fields import CHANNEL, ON_CHANNEL_70, SHIP_TYPE, OneStation, OrFiller
from .high_speed_fields import (
    ADDRESS,
    ANTENNA,
    BLOCK,
    BLOCKS,
    BROADCAST,
    DESTINATION,
    GROUP,
    LENGTH_OF_SHIP,
    MOST_IN_A_LIST,
    MOTION,
    NAME,
    NOT_LOGGED_IN,
    PARTICULARS,
    REQUESTS,
    SEQUENCE,
    SHIP_DRAUGHT,
    FreeText,
    Symbol,
    WithCount,
)


@dataclass(frozen=True)
class Row:
    command: str
    label: str
    clause: str
    layout: Construct


def _row(command: str, label: str, clause: str, *parts: Construct) -> Row:
    return Row(command, label, clause, Struct(*parts))


_WHO = " {hsvts.group}/{hsvts.sequence}"
_WHICH_BLOCK = If(field("hsvts.blocks") > 1, Summary(", block {hsvts.block} of {hsvts.blocks}"))
_TEXT = Struct(BLOCKS, _WHICH_BLOCK, FreeText(MOST_IN_A_LIST))
_BETWEEN = Summary(f" from{_WHO}", " to {hsvts.dest_group}/{hsvts.dest_sequence}")
_DATA = "hsvts.data" / Data(Rest(), "Data")
_MOVING = Struct(
    If(field("hsvts.quality") == 0, Summary(" no position")),
    Summary(" {position}", ", {hsvts.sog}", ", course {hsvts.cog}"),
    If(field("hsvts.request") > 0, Summary("; request: {hsvts.request}")),
)
_VOYAGE = Summary(" {name}", " ({hsvts.ident})", " for {hsvts.next_port}", ", draught {hsvts.draught}")

_POLL = Struct(
    GROUP,
    "hsvts.polled_count" / Derived("Transponders polled", REMAINING, "integer", source=["hsvts.count"]),
    Window(Rest(most=MOST_IN_A_LIST), Repeat("hsvts.polled" / Symbol("Sequence number polled", repeated=True))),
    Summary(" of group {hsvts.group}", ", {hsvts.polled_count} to answer"),
)
_SYSTEM = Struct(
    ADDRESS,
    Digits(2, "hsvts.channel" / CHANNEL.but(label="New working channel")),
    "hsvts.new_group" / Symbol("New group", default=field("hsvts.group")),
    "hsvts.new_sequence" / Symbol("New sequence number", default=field("hsvts.sequence")),
    "hsvts.power" / Symbol("Transmitter power", unit="W"),
    Summary(_WHO, ": now {hsvts.new_group}/{hsvts.new_sequence}", " on channel {hsvts.channel}", " at {hsvts.power}"),
)
_VESSEL = Struct(
    "hsvts.group" / Symbol("Group", missing=NOT_LOGGED_IN, meanings={NOT_LOGGED_IN: "not in the high-speed mode"}),
    SEQUENCE,
    OneStation("hsvts.mmsi", "Transponder described"),
    NAME,
    OrFiller("hsvts.ship_type" / SHIP_TYPE),
    LENGTH_OF_SHIP,
    SHIP_DRAUGHT,
    ANTENNA,
    Summary(f"{_WHO} is", " {hsvts.mmsi}", " {name}", " ({hsvts.ship_type})"),
)
# §4.2 and §4.3 want the block number in an acknowledgement, and this is the only place for it.
_TEXT_SENT = {
    103: ("text-sent-to-centre", "Text sent to the centre"),
    105: ("text-sent-to-ship", "Text sent to a ship"),
}
_CENTRE_ACK = Struct(
    ADDRESS,
    "hsvts.request" / Code(1, "Request acknowledged", REQUESTS | _TEXT_SENT, default=1, rule=rules.UNASSIGNED),
    If(field("hsvts.request").is_in(1, 2, *_TEXT_SENT), IfPresent(BLOCK)),
    _DATA,
    Summary(_WHO, ": {hsvts.request}", ", block {hsvts.block}"),
)
_TRANSPONDER_ACK = Struct(
    ADDRESS,
    "hsvts.acknowledged" / Symbol("Command acknowledged", default=106),
    IfPresent(BLOCK),
    Summary(f"{_WHO} acknowledges", " command {hsvts.acknowledged}", ", block {hsvts.block}"),
)

TABLE_6 = {
    100: _row("position-request", "Position request", "§3.1", Summary("Poll"), WithCount(_POLL)),
    102: _row("text-from-centre", "Text from the centre", "§3.2", WithCount(ADDRESS, Summary("Text to", _WHO), _TEXT)),
    104: _row("system-update", "System information update", "§3.3", Summary("Update for"), WithCount(_SYSTEM)),
    # It is listed but never laid out. We read it as 105, passed on by the centre.
    106: _row(
        "text-relay",
        "Text from a transponder, passed on",
        "Table 6",
        Summary("Text passed on"),
        WithCount(ADDRESS, DESTINATION, _BETWEEN, _TEXT),
    ),
    108: _row("logout", "Resume Annex 1 operation", "§3.4", WithCount(ADDRESS), Summary("Back to channel 70:", _WHO)),
    109: _row(
        "ports-data", "Ports data", "§3.5", WithCount(_DATA), Summary("Ports data", ", {hsvts.following} symbols")
    ),
    110: _row(
        "weather-data", "Weather data", "§3.6", WithCount(_DATA), Summary("Weather data", ", {hsvts.following} symbols")
    ),
    120: _row(
        "vessel-information", "Update of transponder information", "§3.7", Summary("Transponder"), WithCount(_VESSEL)
    ),
    122: _row(
        "centre-ack", "Acknowledgement by the centre", "§3.8", Summary("Centre acknowledges"), WithCount(_CENTRE_ACK)
    ),
    124: _row("corrections", "Differential corrections", "§3.9", Summary("Corrections"), WithCount(CORRECTIONS)),
}
TABLE_7 = {
    101: _row(
        "position-reply",
        "Position data response",
        "§4.1",
        SEQUENCE,
        MOTION,
        Summary("Reply", " of {hsvts.sequence}", ":"),
        _MOVING,
    ),
    103: _row("text-to-centre", "Text for the centre", "§4.2", WithCount(ADDRESS, Summary("Text from", _WHO), _TEXT)),
    105: _row(
        "text-to-ship",
        "Text for a transponder",
        "§4.3",
        Summary("Text"),
        WithCount(ADDRESS, DESTINATION, _BETWEEN, _TEXT),
    ),
    107: _row(
        "vessel-update",
        "Updated transponder information",
        "§4.4",
        WithCount(ADDRESS, PARTICULARS),
        Summary("Particulars of", _WHO, ":"),
        _VOYAGE,
    ),
    111: _row("position-broadcast", "Broadcast of position", "§4.5", BROADCAST, Summary("Position:"), _MOVING),
    115: _row(
        "text-broadcast",
        "Broadcast of text",
        "§4.6",
        BROADCAST,
        Summary("Text broadcast"),
        WithCount(FreeText(SYMBOLS - 1)),
    ),
    117: _row(
        "static-broadcast",
        "Broadcast of static information",
        "§4.7",
        BROADCAST,
        PARTICULARS,
        Summary("Particulars:"),
        _VOYAGE,
        Summary(";"),
        _MOVING,
    ),
    121: _row(
        "text-broadcast-ack",
        "Acknowledgement of broadcast text",
        "§4.8",
        BROADCAST,
        OneStation("dst", "Address"),
        Summary("Text acknowledged:"),
        _MOVING,
    ),
    123: _row(
        "transponder-ack",
        "Acknowledgement by a transponder",
        "§4.9",
        Summary("Transponder"),
        WithCount(_TRANSPONDER_ACK),
    ),
}
ROWS = dict(sorted((TABLE_6 | TABLE_7).items()))

COMMAND = "hsvts.command" / Code(
    1,
    "Command",
    {symbol: (row.command, row.label) for symbol, row in ROWS.items()},
    default=field("command"),
    rule=rules.FRAME_COMMAND,
    clause=rules.FRAME_COMMAND.clause,
)
CHECKSUM = "hsvts.checksum" / ErrorCheck(rules.CHECKSUM).but(label="Checksum")
_LAYOUTS = {
    symbol: "hsvts.content" / Group(row.label, row.layout, clause=f"M.825 Annex 2 {row.clause}")
    for symbol, row in ROWS.items()
}

# What only earlier frames can tell.
FROM_EARLIER_FRAMES = (
    FieldInfo("hsvts.poll_frame", "Frame of the poll that it answers", "integer", clause="M.825 Annex 2 §4.1"),
    FieldInfo("hsvts.polled_mmsi", "Transponder polled", "identity", repeated=True, counts_as="mmsi"),
    FieldInfo("hsvts.vessel", "Name last given for the transponder", "text"),
    FieldInfo("hsvts.whole_text", "Text of all the blocks, on the one that completes it", "text"),
    FieldInfo("hsvts.text_frames", "Frames of the blocks of that text", "integer", repeated=True),
)


class FrameGrammar(SymbolGrammar):
    def parse(self, units: bytes, length: int | None = None, known: Mapping[str, Any] | None = None) -> Trace:
        is_whole = len(units) > 1 and LOST not in units and not error_check(units)
        # A short frame whose checksum holds was sent that way, and is not excused as cut off.
        trace = super().parse(units, length, {**(known or {}), ECC.name: units[-1] if is_whole else None})
        trace.record["integrity"] = "verified" if is_whole else "failed"
        return trace


HSVTS = FrameGrammar(
    "hsvts",
    "High-speed VTS frame",
    "symbol",
    COMMAND,
    Window(Rest(keep=1), Switch(field(COMMAND.name), _LAYOUTS, default=Struct(_DATA, Summary("Unknown command")))),
    CHECKSUM,
    Protocol("hsvts"),
    Category("vts"),
    Command({row.command: field(COMMAND.name) == symbol for symbol, row in ROWS.items()}, "unknown"),
    Check(rules.FRAME_CHANNEL, ON_CHANNEL_70, COMMAND.name, "It was received on channel 70; expected another."),
    clause="M.825 Annex 2",
    faults=rules.FRAME_FAULTS,
)


@cache
def _shape(command: int) -> tuple[int, bool]:
    """The offset of the command's count, or if it has none of its checksum; and which of the two that is."""
    nodes = HSVTS.parse(bytes([command]) + bytes(2 * SYMBOLS)).latest
    return (nodes["hsvts.count"].offset, True) if "hsvts.count" in nodes else (nodes["surplus"].offset, False)


def frame_lengths(head: Sequence[int | None]) -> tuple[int, ...]:
    """The lengths that a frame which begins with these symbols can have, the likeliest first."""
    if not head or head[0] not in ROWS:
        return ()
    offset, is_counted = _shape(head[0])
    if not is_counted:
        return (offset + 1,)
    count = head[offset] if offset < len(head) else None
    if count is None or count == LOST:
        return tuple(range(offset + 2, offset + 2 + SYMBOLS))
    return (offset + count + 2, offset + count + 1) if count else (offset + 2,)
