"""The PGNs of AIS positions, static data and safety text, read into the fields of the messages that they stand for."""

import math

from construct import Construct

from grammars.ais import aids, amrd, communication, positions, safety, static
from grammars.ais import fields as radio
from grammars.ais.message import MESSAGE_TYPE, REPEAT
from grammars.common import Category, Protocol
from grammars.identity import Identity
from grammars.vocabulary import (
    Code,
    Derived,
    Expr,
    Group,
    If,
    IfPresent,
    IfThenElse,
    Number,
    OneOf,
    Struct,
    Text,
    ahead,
    cases,
    field,
    raw,
    span,
)

from .fields import (
    LATIN,
    LATITUDE,
    LONGITUDE,
    Date,
    Packed,
    Whole,
    characters,
    hour_minute_second,
    reserved,
    string,
    time_of_day,
    unavailable,
    unread,
    year_month_day,
)

_DEGREES = math.degrees(0.0001)
_KNOTS = 3600 / 1852  # in one metre a second
# A gateway may convert the radio's codes for "not available", 360° and 102.3 kn, as if they were values.
_FULL_CIRCLE, _NO_SPEED = 62_832, span(5262, 5263)


def _message(label: str, *parts: Construct) -> Group:
    return Group(
        label,
        Packed(1, MESSAGE_TYPE, REPEAT),
        "src" / Identity(4, "Sender", missing=unavailable(4)),
        Protocol("ais"),
        *parts,
        Category("routine"),
        amrd.ON_ITS_OWN_CHANNEL,
    )


def _integers(formulas: dict[Number, Expr]) -> Struct:
    return Struct(
        *(twin.name / Derived(twin.label, value, "integer", unit=twin.unit) for twin, value in formulas.items())
    )


def _text(twin: Text) -> Text:
    return twin.name / Text(twin.most_characters or 0, twin.label, LATIN)


_PATHS = {0: "Received on A", 1: "Received on B", 2: "Sent on A", 3: "Sent on B", 4: "Own data, not sent"}
PATH = Struct(
    "n2k.path" / Code(5, "Path through the transceiver", _PATHS, missing=span(5, 31)),
    "ais.channel" / Derived("AIS channel", field("n2k.path").lookup(dict(enumerate("ABAB")))),
)
LAST_PATH = IfPresent(Packed(1, PATH, reserved(3)))  # older devices end before it

POSITION = Struct(LONGITUDE, LATITUDE)
FIX = Struct(POSITION, Packed(1, radio.ACCURACY, radio.RAIM, radio.TIME_STAMP))
_ANGLE = {"scale": _DEGREES, "unit": "°", "missing": span(_FULL_CIRCLE - 1, 0xFFFF)}
COG = "ais.cog" / Number(2, radio.COG.label, decimals=1, **_ANGLE)
HEADING = "ais.heading" / Whole(2, radio.HEADING.label, **_ANGLE)
SOG = "ais.sog" / Number(
    2, radio.SOG.label, scale=0.01 * _KNOTS, decimals=1, unit="kn", missing=(_NO_SPEED, unavailable(2))
)
TURN = "ais.turn" / Number(
    2, positions.TURN.label, signed=True, scale=math.degrees(3.125e-5) * 60, decimals=2, unit="°/min",
    missing=(-0x8000, unavailable(2, signed=True)),
)  # fmt: skip
SHIP_TYPE = radio.SHIP_TYPE.but(width=1, missing=(span(0, 0), span(255, 255)))
NAME, CALL_SIGN = _text(radio.NAME), _text(radio.CALL_SIGN)

# The communication state comes as one number, before the fields that say which kind it is.
STATE = Packed(3, "n2k.state" / Number(19, "Communication state", missing=2**19 - 1, listed=False), PATH)
_STATE, _TIMEOUT = field("n2k.state"), field("ais.slot_timeout")
_SYNC = {communication.SYNC_STATE: _STATE // 2**17}
SOTDMA = _integers(
    _SYNC
    | {
        communication.SLOT_TIMEOUT: _STATE // 2**14 % 8,
        communication.SLOT_OFFSET: cases((_TIMEOUT == 0, _STATE % 2**14)),
        communication.UTC_HOUR: cases((_TIMEOUT == 1, _STATE // 2**9 % 32)),
        communication.UTC_MINUTE: cases((_TIMEOUT == 1, _STATE // 4 % 128)),
        communication.SLOT_NUMBER: cases((_TIMEOUT.is_in(2, 4, 6), _STATE % 2**14)),
        communication.STATIONS_HEARD: cases((_TIMEOUT.is_in(3, 5, 7), _STATE % 2**14)),
    }
)
ITDMA = _integers(
    _SYNC
    | {
        communication.SLOT_INCREMENT: _STATE // 16 % 2**13,
        communication.SLOT_COUNT: _STATE // 2 % 8,
        communication.KEEP: _STATE % 2,
    }
)


def _rest_of(whole: str, part: str) -> Expr:
    return cases(
        (field(whole).present() & field(part).present() & (raw(whole) >= raw(part)), (raw(whole) - raw(part) + 5) // 10)
    )


_METRES = {"scale": 0.1, "unit": "m", "missing": unavailable(2)}
DIMENSIONS = OneOf(
    (ahead(0, 8) == 0, unread(8, "Dimensions, not available")),
    (
        True,
        Group(
            "Dimensions",
            "ais.length" / Number(2, "Length", **_METRES),
            "ais.beam" / Number(2, "Beam", **_METRES),
            "ais.to_starboard" / Whole(2, "Antenna to starboard", **_METRES),
            "ais.to_bow" / Whole(2, "Antenna to bow", **_METRES),
            "ais.to_stern" / Derived("Antenna to stern", _rest_of("ais.length", "ais.to_bow"), "integer", unit="m"),
            "ais.to_port" / Derived("Antenna to port", _rest_of("ais.beam", "ais.to_starboard"), "integer", unit="m"),
        ),
    ),
)

CLASS_A = _message(
    "Class A position report",
    FIX,
    COG,
    SOG,
    STATE,
    IfThenElse(radio.TYPE == 3, ITDMA, SOTDMA),
    HEADING,
    TURN,
    Packed(1, radio.STATUS, positions.MANOEUVRE.but(missing=(span(0, 0), span(3, 3))), reserved(2)),
    positions.CLASS_A_MEANING,
)
CLASS_B = _message(
    "Class B position report",
    FIX,
    COG,
    SOG,
    STATE,
    HEADING,
    reserved(1),
    Packed(2, reserved(2), positions.CLASS_B_EQUIPMENT, communication.SELECTOR, reserved(7)),
    If(field("ais.cs") == 0, IfThenElse(field("ais.itdma") == 1, ITDMA, SOTDMA)),
    positions.CLASS_B_MEANING,
)
EXTENDED_CLASS_B = _message(
    "Extended Class B position report",
    FIX,
    COG,
    SOG,
    reserved(2),
    SHIP_TYPE,
    HEADING,
    Packed(1, reserved(4), radio.FIX_DEVICE),
    DIMENSIONS,
    NAME,
    Packed(2, radio.DTE, radio.ASSIGNED, reserved(4), PATH, reserved(5)),
    positions.CLASS_B_MEANING,
)
AIRCRAFT = _message(
    "SAR aircraft position report",
    FIX,
    COG,
    SOG.but(scale=0.1 * _KNOTS, decimals=0),
    STATE,
    "ais.alt" / Whole(4, "Altitude", signed=True, scale=0.01, unit="m", missing=unavailable(4, signed=True)),
    positions.AIRCRAFT_MEANING,
)
AID_TO_NAVIGATION = _message(
    "Aid to navigation report",
    FIX,
    DIMENSIONS,
    Packed(1, aids.AID_TYPE, aids.OFF_POSITION, aids.VIRTUAL, radio.ASSIGNED),
    Packed(1, reserved(1), radio.FIX_DEVICE, reserved(3)),
    aids.AID_STATUS.but(width=1),
    LAST_PATH,
    IfPresent(string(characters("name", "Name"))),
    aids.AID_MEANING,
)
TIME_AND_POSITION = _message(
    "UTC and position",
    POSITION,
    Packed(1, radio.ACCURACY, radio.RAIM, reserved(6)),
    "n2k.seconds" / time_of_day("UTC time"),
    _integers(dict(zip((radio.HOUR, radio.MINUTE, radio.TIME_STAMP), hour_minute_second("n2k.seconds"), strict=True))),
    STATE,
    SOTDMA,
    "n2k.days" / Date("UTC date"),
    _integers(dict(zip((radio.YEAR, radio.MONTH, radio.DAY), year_month_day("n2k.days"), strict=True))),
    positions.REPORTED_UTC,
    Packed(1, reserved(4), radio.FIX_DEVICE),
    positions.TIME_MEANING,
)
STATIC_AND_VOYAGE = _message(
    "Static and voyage data",
    static.IMO.but(width=4, missing=(span(0, 0), unavailable(4))),
    static.IMO_CHECK,
    CALL_SIGN,
    NAME,
    SHIP_TYPE,
    DIMENSIONS,
    "n2k.days" / Date("ETA date"),
    "n2k.seconds" / time_of_day("ETA time"),
    _integers(
        dict(
            zip(
                static.ETA_PARTS, (*year_month_day("n2k.days")[1:], *hour_minute_second("n2k.seconds")[:2]), strict=True
            )
        )
    ),
    static.ETA,
    "ais.draught" / Number(2, "Draught", scale=0.01, decimals=1, unit="m", missing=(0, unavailable(2))),
    _text(static.BOUND_FOR),
    Packed(1, static.EDITION, radio.FIX_DEVICE, radio.DTE, reserved(1)),
    LAST_PATH,
    static.VOYAGE_MEANING,
)
STATIC_PART_A = _message(
    "Static data report, part A",
    static.PART.name / Derived("Part", 0, "integer"),
    NAME,
    LAST_PATH,
    static.STATIC_MEANING,
)


class UnitNumber(Number):
    """The 24 bits of model and serial number, which gateways pass on as four more characters of the vendor's name."""

    def scaled(self, raw: int) -> int:
        return sum(code % 64 << 6 * place for place, code in enumerate(raw.to_bytes(4, "big")))


_UNIT = field("n2k.unit")
STATIC_PART_B = _message(
    "Static data report, part B",
    static.PART.name / Derived("Part", 1, "integer"),
    SHIP_TYPE,
    "ais.vendorid" / Text(3, "Manufacturer", LATIN),
    "n2k.unit" / UnitNumber(4, "Model and serial number", missing=(0, 0x20202020, unavailable(4)), listed=False),
    _integers({radio.MODEL: cases((_UNIT >= 2**20, _UNIT // 2**20)), radio.SERIAL: _UNIT % 2**20}),
    CALL_SIGN,
    DIMENSIONS,
    IfThenElse(
        radio.SENDER_KIND == "craft",
        static.MOTHERSHIP.but(width=4, missing=(span(0, 0), unavailable(4))),
        unread(4, "Parent ship, not used"),
    ),
    IfPresent(Packed(1, reserved(4), radio.FIX_DEVICE)),
    LAST_PATH,
    static.STATIC_MEANING,
)
ADDRESSED_TEXT = _message(
    "Addressed safety message",
    Packed(1, reserved(1), PATH, radio.SEQUENCE),
    radio.DESTINATION.but(width=4),
    Packed(1, reserved(6), radio.RETRANSMITTED, reserved(1)),
    string(characters("ais.text", "Text")),
    safety.ADDRESSED_MEANING,
)
BROADCAST_TEXT = _message(
    "Safety broadcast",
    Packed(1, reserved(1), PATH, reserved(2)),
    string(characters("ais.text", "Text")),
    safety.BROADCAST_MEANING,
)
