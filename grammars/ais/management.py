"""Acknowledgements, requests and the control of the link: messages 7, 10, 13, 15 to 17, 20, 22 and 23."""

from collections.abc import Callable

from construct import Construct

from grammars.common import Command
from grammars.identity import Identity
from grammars.vocabulary import (
    LENGTH,
    REMAINING,
    Check,
    Code,
    Data,
    Flag,
    Group,
    IfPresent,
    IfThenElse,
    Number,
    OneOf,
    Pass,
    Rest,
    Struct,
    Summary,
    ahead,
    field,
    span,
)
from grammars.vocabulary.draft import Draft

from . import codes, rules
from .fields import (
    COARSE_POSITION,
    DESTINATION,
    POWER,
    SEQUENCE,
    SHIP_TYPE,
    TYPE,
    latitude,
    longitude,
    sent_by,
    spare,
    to_whole_bytes,
)

FROM_BASE_STATION = sent_by("coast")


def _blocks(block: Callable[[int], Construct], bits: int, most: int) -> Struct:
    """One block, and up to `most` in all, numbered from 1."""
    others: Construct = Pass
    for number in reversed(span(2, most)):
        others = IfPresent(block(number), others, when=bits <= REMAINING)
    return Struct(block(1), others)


def _station(number: int) -> Identity:
    return DESTINATION if number == 1 else f"ais.mmsi{number}" / Identity(30, f"Destination {number}")


def _acknowledged(number: int) -> Struct:
    sequence = SEQUENCE if number == 1 else f"ais.seqno{number}" / SEQUENCE.but(label=f"Sequence number {number}")
    return Struct(_station(number), sequence)


_STATIONS = (" {dst}", ", {ais.mmsi2}", ", {ais.mmsi3}", ", {ais.mmsi4}")

ACKNOWLEDGEMENT = Group(
    "Acknowledgement",
    spare(2),
    _blocks(_acknowledged, 32, most=4),
    Command({"binary-ack": TYPE == 7}, "safety-ack"),
    IfThenElse(TYPE == 7, Summary("Acknowledges binary data from"), Summary("Acknowledges a safety message from")),
    Summary(*_STATIONS),
    clause="M.1371-5 Annex 8 §3.5",
)

UTC_REQUEST = Group(
    "UTC request",
    spare(2),
    DESTINATION,
    spare(2),
    Command("utc-request"),
    Summary("Request for UTC", " to {dst}"),
    clause="M.1371-5 Annex 8 §3.8",
)


def _wanted(suffix: str) -> Struct:
    return Struct(
        f"ais.type{suffix}" / Code(6, "Message wanted", codes.MESSAGE_TYPES, missing=0, rule=rules.RESERVED),
        f"ais.offset{suffix}" / Number(12, "Slot offset of the reply", meanings={0: "As the responder chooses"}),
    )


INTERROGATION = Group(
    "Interrogation",
    spare(2),
    DESTINATION,
    _wanted("1_1"),
    IfPresent(
        spare(2),
        _wanted("1_2"),
        IfPresent(spare(2), _station(2), _wanted("2_1"), when=REMAINING >= 50),
        OneOf((LENGTH != 110, to_whole_bytes(4)), (True, spare(2))),  # the standard allows 110 bits unpadded
        when=REMAINING >= 20,
    ),
    Command("interrogation"),
    Summary("Interrogation", " of {dst}", ": {ais.type1_1}", ", {ais.type1_2}", "; of {ais.mmsi2}", ": {ais.type2_1}"),
    clause="M.1371-5 Annex 8 §3.13",
)

_INCREMENTS = {
    0: "The offset is reports in 10 min",
    1: "1125 slots", 2: "375 slots", 3: "225 slots", 4: "125 slots", 5: "75 slots", 6: "45 slots",
}  # fmt: skip


def _assigned(number: int) -> Group:
    return Group(
        f"Station {number}",
        _station(number),
        f"ais.offset{number}" / Number(12, f"Slot offset {number}"),
        f"ais.increment{number}"
        / Number(10, f"Increment {number}", legal=_INCREMENTS, meanings=_INCREMENTS, rule=rules.RESERVED),
    )


ASSIGNMENT = Group(
    "Assignment",
    spare(2),
    _blocks(_assigned, 52, most=2),
    to_whole_bytes(4),
    Command("assignment"),
    Summary("Assigns a reporting schedule to", *_STATIONS[:2]),
    FROM_BASE_STATION,
    clause="M.1371-5 Annex 8 §3.14",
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
    _blocks(_reserved, 30, most=4),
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
