"""A VTS call (M.825 Annex 1): its address, its messages, and what may go together."""

from collections.abc import Iterator
from typing import Any

from grammars.common import Category, Command, Protocol
from grammars.dsc import symbols
from grammars.dsc.envelope import Call, SymbolGrammar
from grammars.dsc.framing import ACK_GIVEN, ACK_REQUESTED, NO_ACK
from grammars.vocabulary import (
    Check,
    Code,
    Constant,
    Digits,
    Expr,
    Finding,
    Grammar,
    Group,
    If,
    Inspect,
    Number,
    OneOf,
    Pass,
    Position,
    Struct,
    Summary,
    Switch,
    Trace,
    ahead,
    cases,
    field,
    span,
)

from . import rules
from .fields import SHIP_TYPE, OneStation
from .message import EXPANSION, FIRST_MESSAGE_SYMBOL
from .messages import CHANNEL_MANAGEMENT, MESSAGES

MOST_MESSAGES = 4
COURSE_MARKER = 4
POWER, CORRECTIONS, ALTERNATIVE_SYSTEM, DATA_TEXT = 1, 2, 4, 8
REGIONAL = span(9, 13)
AIS_POWERS = (1, 12)

FORMATS = {
    symbols.VTS: ("vts-area", "Ships in a VTS area"),
    symbols.ALL_SHIPS: symbols.FORMATS[symbols.ALL_SHIPS],
    symbols.INDIVIDUAL: symbols.FORMATS[symbols.INDIVIDUAL],
}
_USUAL_FORMAT = cases(
    (field("dst").present(), symbols.INDIVIDUAL),
    (field("vts.area_lat").present(), symbols.VTS),
    otherwise=symbols.ALL_SHIPS,
)
FORMAT = "dsc.format" / Code(1, "Format specifier", FORMATS, default=_USUAL_FORMAT, clause="M.825 Annex 1 §4.1")
CATEGORY = "dsc.category" / Code(
    1, "Category", {symbols.VTS: "VTS"}, default=symbols.VTS, rule=rules.CATEGORY, clause=rules.CATEGORY.clause
)

_ON_COURSE = Digits(
    2,
    "vts.area_marker" / Constant(1, "Marker", COURSE_MARKER, "a course follows"),
    "vts.area_course"
    / Number(3, "Course of the ships addressed", unit="°", legal=span(0, 359), clause="M.825 Annex 1 §5.2.1"),
)
_OF_TYPE = Digits(1, "vts.area_ship_type" / SHIP_TYPE.but(label="Type of the ships addressed"))
_SIDE = Number(4, "", scale=0.01, unit="min", legal=span(0, 9999))
AREA = "vts.area" / Group(
    "VTS area",
    OneOf((~(ahead(0) >= 40), Pass), (ahead(0) < 50, _ON_COURSE), (True, _OF_TYPE)),
    Digits(
        11,
        Position("vts.area_", minute_decimals=2, label="North-west corner"),
        "vts.area_height" / _SIDE.but(label="Side from north to south"),
        "vts.area_width" / _SIDE.but(label="Side from west to east"),
    ),
    clause="M.825 Annex 1 §5.2",
)

_TO_AREA = Summary(
    " to an area",
    " ({vts.area_height} by {vts.area_width} from {vts.area_lat} {vts.area_lon})",
    ", ships on course {vts.area_course}",
    ", ships of type “{vts.area_ship_type}”",
)


def _sets_region(offset: int) -> Expr:
    is_regional = (ahead(offset) == EXPANSION) & ahead(offset + 1).is_in(*REGIONAL)
    return is_regional & (ahead(offset + 2) < FIRST_MESSAGE_SYMBOL)


# M.1371 manages the channels of AIS with expansions 09 to 13, and a power level that may come first.
_MANAGES_AIS = _sets_region(0) | ((ahead(0) == EXPANSION) & (ahead(1) == POWER) & _sets_region(3))

_IS_INDIVIDUAL = field("dsc.format") == symbols.INDIVIDUAL
_USUAL_END = cases(
    (field("dsc.format") == symbols.ALL_SHIPS, NO_ACK),
    (field("vts.expects").present(), ACK_REQUESTED),
    (_IS_INDIVIDUAL & field("vts.is_answer"), ACK_GIVEN),
    otherwise=NO_ACK,
)


def _combinations(trace: Trace) -> Iterator[Finding]:
    commands = trace.record.get("vts.commands", [])
    expansions = trace.record.get("vts.expansion", [])
    # A region of AIS with its power level takes five expansions.
    if not commands or (len(commands) > MOST_MESSAGES and trace.record.get("command") != CHANNEL_MANAGEMENT):
        found = f"The call has {len(commands)} messages; expected 1 to {MOST_MESSAGES}."
        yield Finding(rules.MESSAGE_COUNT, found, "vts.message" if commands else "src")
    if CORRECTIONS in expansions and len(commands) > 1:
        yield Finding(rules.COMBINATION, "Corrections share the call; expected them alone.", "vts.expansion")
    for alone in (ALTERNATIVE_SYSTEM, DATA_TEXT):
        if alone in expansions and (others := [symbol for symbol in expansions if symbol not in (alone, CORRECTIONS)]):
            found = f"Expansion {alone:02d} goes with expansion {others[0]}; expected no other expansion."
            yield Finding(rules.COMBINATION, found, "vts.expansion")
            return


_NORTH, _SOUTH, _END = field("vts.north_east_lat"), field("vts.south_west_lat"), field("dsc.eos")
_FROM_AIS_MANAGER = field("command") == CHANNEL_MANAGEMENT
CHECKS = Struct(
    Inspect(_combinations),
    Check(
        rules.BROADCAST, (field("dsc.format") == symbols.ALL_SHIPS) & _END.is_in(ACK_REQUESTED, ACK_GIVEN), "dsc.eos",
        "A call to all ships ends with “{dsc.eos}”; expected 127.",
    ),
    Check(
        rules.ANSWER_ADDRESS, (field("dsc.format") == symbols.VTS) & (_END == ACK_GIVEN), "dsc.eos",
        "A call to an area ends with 122, as an answer; expected 117 or 127.",
    ),
    Check(
        rules.REQUEST_END, field("vts.expects").present() & (_END == NO_ACK), "dsc.eos",
        "The call asks for {vts.expects} but ends with 127; expected 117.",
    ),
    Check(
        rules.REGION, _NORTH <= _SOUTH, "vts.north_east_lat",
        "The north-eastern corner is at {vts.north_east_lat}; expected it north of {vts.south_west_lat}.",
    ),
    Check(
        rules.AIS_CHANNELS, _FROM_AIS_MANAGER & field("vts.power").present() & ~field("vts.power").is_in(*AIS_POWERS),
        "vts.power", "The power is {vts.power}; AIS expects 1 or 12 W.",
    ),
    Check(
        rules.AIS_CHANNELS,
        _FROM_AIS_MANAGER & ~_IS_INDIVIDUAL & ~(_NORTH.present() & _SOUTH.present()), "vts.expansion",
        "A corner of the region is missing; AIS expects both, unless the call is to one station.",
    ),
)  # fmt: skip

# Where the format specifier was lost, the place of the category tells the layouts apart.
_FORMAT = cases(
    (field("dsc.format").present(), field("dsc.format")),
    (ahead(0) == symbols.VTS, symbols.ALL_SHIPS),
    (ahead(5) == symbols.VTS, symbols.INDIVIDUAL),
    otherwise=symbols.VTS,
)
_ADDRESS = Struct(
    FORMAT,
    Switch(_FORMAT, {symbols.VTS: AREA, symbols.INDIVIDUAL: OneStation("dst", "Address", "M.825 Annex 1 §5.1")}),
)
_SENDER = OneStation("src", "Self-identification", "M.825 Annex 1 §7")
_CONTENT = Struct(
    If(_MANAGES_AIS, Command(CHANNEL_MANAGEMENT)),
    Switch(field("command"), {CHANNEL_MANAGEMENT: Summary("AIS channel management")}, default=Summary("VTS")),
    Switch(field("dsc.format"), {symbols.VTS: _TO_AREA, symbols.ALL_SHIPS: Summary(" to all ships")}),
    Summary(": "),
    MESSAGES,
)
_MEANING = Struct(
    Protocol("vts"),
    Category("vts"),
    If(~field("command").present(), Struct(Command("no-message"), Summary("no message"))),
    CHECKS,
)
_OPTIONS: dict[str, Any] = {"clause": "M.825 Annex 1", "faults": rules.CALL_FAULTS}

_WHOLE_CALL = Call(_ADDRESS, CATEGORY, _SENDER, _CONTENT, eos=symbols.EOS.but(default=_USUAL_END))
VTS = SymbolGrammar("vts", "VTS call", "symbol", _WHOLE_CALL, _MEANING, **_OPTIONS)

# The parts of a call that `$--DSI` and `$--DSR` give.
INTERROGATION = Grammar("vts-interrogation", "VTS call to be sent", "symbol", _ADDRESS, _CONTENT, _MEANING, **_OPTIONS)
RESPONSE = Grammar("vts-response", "VTS call received", "symbol", _SENDER, _CONTENT, _MEANING, **_OPTIONS)
