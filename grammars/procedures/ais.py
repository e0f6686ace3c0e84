"""How often AIS stations report (M.1371 Annex 1 §4.2), and the bursts of a locating beacon (Annex 9)."""

from dataclasses import dataclass
from math import inf

from grammars.vocabulary import Rule

_BEACON = "proto == ais and src.kind in {sart, mob, epirb}"

CLASS_A = Rule(
    "m1371.class-a-interval", "error", "M.1371-5 Annex 1 §4.2.1, Table 1",
    "A Class A station reports at the interval for its speed and status, from 2 s to 3 minutes.",
    "ais.type in {1, 3}", "device",
)  # fmt: skip
CLASS_B = Rule(
    "m1371.class-b-interval", "error", "M.1371-5 Annex 1 §4.2.1, Table 2",
    "A Class B station reports at the interval for its speed, from 5 s to 3 minutes.", "ais.type == 18", "device",
)  # fmt: skip
OTHER_INTERVAL = Rule(
    "m1371.station-interval", "error", "M.1371-5 Annex 1 §4.2.1, Table 2",
    "A base station or an aircraft reports at least every 10 s, and an aid to navigation every 3 minutes.",
    "ais.type in {4, 9, 21}", "device",
)  # fmt: skip
STATIC_INTERVAL = Rule(
    "m1371.static-interval", "error", "M.1371-5 Annex 1 §4.2.1",
    "A ship sends its static data at least every 6 minutes.", "ais.type in {5, 24}", "device",
)  # fmt: skip
STATIC_PARTS = Rule(
    "m1371.static-parts", "error", "M.1371-5 Annex 8 §3.22",
    "A Class B station sends part B of message 24 within a minute of part A.", "ais.partno == 0", "device",
)  # fmt: skip
BOTH_CHANNELS = Rule(
    "m1371.channels", "error", "M.1371-5 Annex 2 §4.1.2",
    "A ship's reports take turns on the two channels.", "ais.type in {1, 3, 18} and ais.channel", "device",
)  # fmt: skip
ACKNOWLEDGED = Rule(
    "m1371.ack", "error", "M.1371-5 Annex 2 §5.3.1, Annex 8 §3.5",
    "An addressed message 6 or 12 is acknowledged by message 7 or 13 within 4 s.", "ais.type in {6, 12}", "exchange",
)  # fmt: skip
TWO_PLACES = Rule(
    "m585.two-places", "error", "M.585 Annex 1",
    "An identity belongs to one station, so it is not in two places at once.",
    "ais.type in {1, 2, 3, 4, 18, 19}", "device",
)  # fmt: skip


@dataclass(frozen=True)
class Rate:
    up_to_knots: float
    nominal: float
    shortest: float  # while turning, or in edition 6
    longest: float  # on a busy link


AT_REST_STATUSES = (1, 5)
CLASS_A_AT_REST = (Rate(3, 180, 180, 180), Rate(inf, 10, 2, 10))
CLASS_A_UNDER_WAY = (Rate(14, 10, 10 / 3, 10), Rate(23, 6, 2, 6), Rate(inf, 2, 2, 2))
CLASS_B_SO = (Rate(2, 180, 180, 180), Rate(14, 30, 30, 30), Rate(23, 15, 5, 30), Rate(inf, 5, 5, 15))
CLASS_B_CS = (Rate(2, 180, 180, 180), Rate(14, 30, 30, 30), Rate(inf, 30, 15, 30))
OTHER_SECONDS = {4: 10, 9: 10, 21: 180}
STATIC_SECONDS, PART_B_WITHIN = 360, 60

SLOT_PLAY = 0.2  # of an interval: each of its two slots is picked from within a tenth of it either way
CS_PLAY = 10  # a Class B CS unit picks its slot from 10 s
FASTER_RATE_KEPT = 180  # after slowing down
TURN_DEGREES = 5
AS_TIMING_SOURCE = 2  # a Class A station without UTC of its own may be the one that others synchronise to
ACK_OF, ACK_WITHIN = {6: 7, 12: 13}, 4

# Further and faster than any ship, so that a poor fix or a late time stamp does not pass for a second station.
JUMP_MILES, JUMP_KNOTS = 5, 200

BURST = Rule(
    "m1371.beacon.burst", "error", "M.1371-5 Annex 9 §5", "A burst has eight messages.", _BEACON, "device"
)  # fmt: skip
BURST_SPACING = Rule(
    "m1371.beacon.spacing", "error", "M.1371-5 Annex 9 §5",
    "The messages of a burst are 75 slots (2 s) apart.", _BEACON, "device",
)  # fmt: skip
BURST_CHANNELS = Rule(
    "m1371.beacon.channels", "error", "M.1371-5 Annex 9 §5",
    "The messages of a burst take turns on AIS 1 and AIS 2.", f"{_BEACON} and ais.channel", "device",
)  # fmt: skip
BURST_INTERVAL = Rule(
    "m1371.beacon.interval", "error", "M.1371-5 Annex 9 §5",
    "An active beacon sends one burst a minute, within 6 s.", f"{_BEACON} and ais.beacon == active", "device",
)  # fmt: skip
BURST_TIMEOUT = Rule(
    "m1371.beacon.timeout", "error", "M.1371-5 Annex 9 §5",
    "The slot time-out is the same throughout a burst, and falls by one each minute from 7 to 0; in a test it is 0.",
    f"{_BEACON} and ais.slot_timeout", "device",
)  # fmt: skip
BURST_TEXT = Rule(
    "m1371.beacon.text-interval", "note", "IEC 61097-14",
    "A test burst has message 14, and so has every fourth burst of an active beacon.", _BEACON, "device",
)  # fmt: skip

BURST_MESSAGES, BURST_STEP = 8, 2
SLOT = 60 / 2250
BURST_SECONDS = (54, 66)
TIMEOUTS, TEXT_EVERY = 8, 4
