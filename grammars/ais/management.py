"""How a base station controls the link: messages 16, 20, 22 and 23."""

from grammars.common import Command
from grammars.identity import Identity
from grammars.vocabulary import (
    Code,
    Flag,
    Group,
    Number,
    OneOf,
    Struct,
    Summary,
    ahead,
)

from . import rules
from .fields import (
    DESTINATION,
    FROM_BASE_STATION,
    POWER,
    SHIP_TYPE,
    blocks,
    latitude,
    longitude,
    spare,
    station,
    to_whole_bytes,
)

_INCREMENTS = {
    0: "The offset is reports in 10 min",
    1: "1125 slots", 2: "375 slots", 3: "225 slots", 4: "125 slots", 5: "75 slots", 6: "45 slots",
}  # fmt: skip


def _assigned(number: int) -> Group:
    return Group(
        f"Station {number}",
        station(number),
        f"ais.offset{number}" / Number(12, f"Slot offset {number}"),
        f"ais.increment{number}"
        / Number(10, f"Increment {number}", legal=_INCREMENTS, meanings=_INCREMENTS, rule=rules.RESERVED),
    )


ASSIGNMENT = Group(
    "Assignment",
    spare(2),
    blocks(_assigned, 52, most=2),
    to_whole_bytes(4),
    Command("assignment"),
    Summary("Assigns a reporting schedule to", " {dst}", ", {ais.mmsi2}"),
    FROM_BASE_STATION,
    clause="M.1371-5 Annex 8 §3.14",
)


def _reserved(number: int) -> Group:
    return Group(
        f"Reservation {number}",
        f"ais.offset{number}" / Number(12, f"Slot offset {number}", missing=0),
        f"ais.number{number}" / Number(4, f"Number of slots {number}", missing=0),
        f"ais.timeout{number}" / Number(3, f"Time-out {number}", unit="min", missing=0),
        f"ais.increment{number}" / Number(11, f"Increment {number}", meanings={0: "Once a frame"}),
    )


SLOT_RESERVATION = Group(
    "Slot reservation",
    spare(2),
    blocks(_reserved, 30, most=4),
    to_whole_bytes(6),
    Command("slot-reservation"),
    Summary("Reserves slots", " at offset {ais.offset1}", ", {ais.offset2}", ", {ais.offset3}", ", {ais.offset4}"),
    FROM_BASE_STATION,
    clause="M.1371-5 Annex 8 §3.18",
)

REGION = Group(
    "Region",
    "ais.ne_lon" / longitude(18, 600, "North-east longitude"),
    "ais.ne_lat" / latitude(17, 600, "North-east latitude"),
    "ais.sw_lon" / longitude(18, 600, "South-west longitude"),
    "ais.sw_lat" / latitude(17, 600, "South-west latitude"),
)
_TRANSMIT_MODES = {0: "Transmit on both", 1: "Transmit on A", 2: "Transmit on B"}

CHANNEL_MANAGEMENT = Group(
    "Channel management",
    spare(2),
    "ais.channel_a" / Number(12, "Channel A", default=2087),
    "ais.channel_b" / Number(12, "Channel B", default=2088),
    "ais.txrx" / Code(4, "Transmit mode", _TRANSMIT_MODES),
    POWER,
    OneOf(
        (~(ahead(70) == 1), Struct(REGION, "ais.addressed" / Flag("Addressed", legal=[0]))),
        (
            True,
            Struct(
                DESTINATION,
                spare(5),
                "ais.mmsi2" / Identity(30, "Destination 2", missing=0),
                spare(5),
                "ais.addressed" / Flag("Addressed", legal=[1], default=1),
            ),
        ),
    ),
    "ais.band_a" / Flag("Bandwidth of channel A", "Default", "12.5 kHz"),
    "ais.band_b" / Flag("Bandwidth of channel B", "Default", "12.5 kHz"),
    "ais.zonesize" / Number(3, "Transition zone", bias=1, unit="NM", default=5),
    spare(23),
    Command("channel-management"),
    Summary("Channel management", " for {dst}", ", {ais.mmsi2}", ": channels {ais.channel_a} and {ais.channel_b}"),
    FROM_BASE_STATION,
    clause="M.1371-5 Annex 8 §3.20",
)

_STATION_TYPES = {
    0: "All mobile stations", 1: "Class A", 2: "All Class B", 3: "SAR aircraft", 4: "Class B SO", 5: "Class B CS",
    6: "Inland", 7: "Regional 7", 8: "Regional 8", 9: "Regional 9", 10: "Base station coverage area",
}  # fmt: skip
_INTERVALS = {
    0: "Autonomous", 1: "Every 10 min", 2: "Every 6 min", 3: "Every 3 min", 4: "Every minute", 5: "Every 30 s",
    6: "Every 15 s", 7: "Every 10 s", 8: "Every 5 s", 9: "Next shorter", 10: "Next longer", 11: "Every 2 s",
}  # fmt: skip

GROUP_ASSIGNMENT = Group(
    "Group assignment",
    spare(2),
    REGION,
    "ais.station_type" / Code(4, "Kind of station addressed", _STATION_TYPES, rule=rules.RESERVED),
    SHIP_TYPE.but(meanings=SHIP_TYPE.meanings | {0: "All types"}),
    spare(22),
    "ais.txrx" / Code(2, "Transmit mode", _TRANSMIT_MODES, rule=rules.RESERVED),
    "ais.interval" / Code(4, "Reporting interval", _INTERVALS, rule=rules.RESERVED),
    "ais.quiet" / Number(4, "Quiet time", unit="min"),
    spare(6),
    Command("group-assignment"),
    Summary("Group assignment", " for {ais.station_type}", " ({ais.shiptype})", ": {ais.interval}"),
    FROM_BASE_STATION,
    clause="M.1371-5 Annex 8 §3.21",
)
