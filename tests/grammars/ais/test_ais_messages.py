"""The messages and rules that real logs seldom show, from the tables of M.1371."""

from collections import Counter

import pytest

from grammars.ais.armour import bits_of, payload_of
from grammars.ais.message import AIS
from grammars.vocabulary import BuildError
from tests.grammars.ais.vectors import bits, broken, header, picked, read
from tests.support import shared

SHIP, OTHER, COAST, AID = 232001234, 244001235, 2320001, 992351234
POSITION = (28, -2_700_000), (27, 30_150_000)


def class_a(sender=SHIP, status=0, turn=0, heading=90, spare=0, state=0):
    motion = (8, turn), (10, 123), (1, 0), *POSITION, (12, 900), (9, heading), (6, 5), (2, 0)
    return (*header(1, sender), (4, status), *motion, (2, spare), (2, 0), (19, state))


def class_b(selector, state):
    motion = (10, 50), (1, 0), *POSITION, (12, 900), (9, 511), (6, 5)
    return (*header(18, SHIP), (8, 0), *motion, (2, 0), (1, 1), (6, 0), (1, selector), (19, state))


def voyage(imo=0, name="TERN"):
    return (
        *header(5, SHIP),
        (2, 2),
        (30, imo),
        (42, ""),
        (120, name),
        (8, 70),
        (34, 0),
        (9, 0),
        (5, 24),
        (6, 60),
        (130, 0),
    )


def aid(name="NORTH", *extension):
    return (*header(21, AID), (5, 20), (120, name), (1, 0), *POSITION, (34, 0), (6, 61), (13, 0), *extension)


def long_range(repeat=3):
    return (*header(27, SHIP, repeat), (2, 0), (4, 0), (18, -2700), (17, 30150), (6, 12), (9, 90), (2, 0))


VECTORS = {
    "slot offset": (
        class_a(state=2 << 17 | 2250),
        {"ais.sync_state": 2, "ais.slot_timeout": 0, "ais.slot_offset": 2250},
    ),
    "turn to port": (class_a(turn=-30), {"ais.turn": -40.18}),
    "two acknowledgements": (
        (*header(7, SHIP), (2, 0), (30, OTHER), (2, 1), (30, COAST), (2, 3)),
        {"dst": "244001235", "ais.seqno": 1, "ais.mmsi2": "002320001", "ais.seqno2": 3, "ais.mmsi3": None},
    ),
    "two stations interrogated": (
        (
            *header(15, COAST),
            (2, 0),
            (30, SHIP),
            (6, 3),
            (12, 7),
            (2, 0),
            (6, 5),
            (12, 8),
            (2, 0),
            (30, OTHER),
            (6, 24),
            (12, 9),
            (2, 0),
        ),
        {"ais.type1_1": 3, "ais.type1_2": 5, "ais.offset1_2": 8, "ais.mmsi2": "244001235", "ais.type2_1": 24},
    ),
    "corrections": (
        (
            *header(17, COAST),
            (2, 0),
            (18, -2700),
            (17, -30150),
            (5, 0),
            (6, 9),
            (10, 680),
            (13, 5999),
            (3, 2),
            (5, 1),
            (3, 0),
            (24, 11259375),
        ),
        {
            "lat": -50.25,
            "ais.dgnss_type": 9,
            "ais.dgnss_station": 680,
            "ais.dgnss_z_count": 3599.4,
            "ais.data": "abcdef",
        },
    ),
    "a long name broken at a space": (
        aid("NORTH SHINGLES BANK ", (24, "WEST")),
        {"name": "NORTH SHINGLES BANK WEST", "ais.to_bow": None},
    ),
    "addressed channel management": (
        (
            *header(22, COAST),
            (2, 0),
            (12, 2087),
            (12, 2088),
            (4, 1),
            (1, 1),
            (30, SHIP),
            (5, 0),
            (30, OTHER),
            (5, 0),
            (1, 1),
            (2, 0),
            (3, 4),
            (23, 0),
        ),
        {"dst": "232001234", "ais.mmsi2": "244001235", "ais.power": 1, "ais.zonesize": 5, "ais.ne_lat": None},
    ),
    "a boat with its own dimensions": (
        (
            *header(24, 982320001),
            (2, 1),
            (8, 37),
            (42, "ABC"),
            (42, ""),
            (9, 4),
            (9, 2),
            (6, 1),
            (6, 1),
            (4, 1),
            (2, 0),
        ),
        {"ais.length": 6, "ais.beam": 2, "ais.mothership_mmsi": None, "ais.epfd": 1},
    ),
    "multi-slot binary": (
        (
            *header(26, SHIP),
            (1, 1),
            (1, 1),
            (30, OTHER),
            (2, 0),
            (10, 232),
            (6, 5),
            (16, 48879),
            (4, 0),
            (1, 1),
            (2, 0),
            (13, 75),
            (3, 1),
            (1, 1),
        ),
        {"ais.dac": 232, "ais.fid": 5, "ais.data": "beef", "ais.slot_increment": 75, "ais.keep_flag": 1},
    ),
    "single-slot aid": (
        (
            *header(28, AID),
            (6, 12),
            *POSITION,
            (2, 1),
            (3, 5),
            (7, 45),
            (17, 70000),
            (4, 3),
            (9, 270),
            (11, 2),
            (1, 0),
            (1, 1),
            (4, 6),
            (8, 0),
            (1, 0),
            (1, 1),
        ),
        {"lat": 50.25, "ais.aid_station": 5, "ais.aid_type": 45, "ais.iala_mrn": 70000, "ais.dimension_a": 270}
        | {"ais.dimension_b": 2, "ais.charted": 1, "ais.on_station": 6, "ais.authenticated": 1},
    ),
    "persons on board": (
        (*header(6, SHIP), (2, 0), (30, COAST), (2, 0), (10, 1), (6, 16), (13, 412), (35, 0)),
        {"command": "persons-on-board", "ais.persons": 412},
    ),
    "persons on board, older form": (
        (*header(6, SHIP), (2, 0), (30, COAST), (2, 0), (10, 1), (6, 40), (13, 7), (3, 0)),
        {"ais.persons": 7},
    ),
    "persons on board, broadcast": ((*header(8, SHIP), (2, 0), (10, 1), (6, 16), (13, 9), (3, 0)), {"ais.persons": 9}),
    "VTS targets under the same identifier": (
        (*header(8, COAST), (2, 0), (10, 1), (6, 16), (120, 1)),
        {"ais.persons": None, "command": "binary-broadcast", "ais.data": "0" * 29 + "1"},
    ),
}


@pytest.mark.parametrize("name", VECTORS)
def test_reads_and_builds_each_table(name):
    fields, expected = VECTORS[name]
    trace = read(*fields)
    assert picked(trace, expected) == expected
    assert broken(trace) == []
    assert bytes(AIS.build(trace.record).units) == bits(*fields)


@pytest.mark.parametrize(
    ("fields", "findings"),
    [
        (class_a(heading=360), [("m1371.range", "ais.heading")]),
        (class_a(state=2 << 14 | 2250), [("m1371.range", "ais.slot_number")]),
        (class_a(status=9), [("m1371.reserved", "ais.status")]),
        (class_a(spare=1), [("m1371.spare", "spare")]),
        (class_a(status=14), [("m1371.beacon-status", "ais.status")]),
        (class_a(sender=970010001), [("m1371.beacon-status", "ais.status")]),
        (class_a(sender=COAST), [("m1371.sender", "src")]),
        (class_a(sender=123), [("m585.form", "src")]),
        ((*class_a(), (5, 0)), [("m1371.fill", "surplus")]),
        ((*class_a(), (6, 0)), [("m1371.long", "surplus")]),
        (class_a()[:6], [("m1371.short", "ais.accuracy")]),
        (class_b(1, 393222), []),
        (class_b(0, 393222), [("m1371.cs-state", "ais.itdma")]),
        (class_b(1, 393216), [("m1371.cs-state", "ais.cs_state")]),
        (voyage(imo=1234567), []),
        (voyage(imo=1234568), [("m1371.imo-number", "ais.imo")]),
        (voyage(imo=999999), [("m1371.imo-number", "ais.imo")]),
        (voyage(imo=12345678), []),
        (voyage(name="TERN".ljust(20)), [("m1371.text-padding", "name")]),
        ((*voyage()[:-1], (128, 0)), [("m1371.clipped", "ais.type")]),
        (aid("NORTH", (6, "X")), [("m1371.whole-bytes", "ais.type")]),
        (long_range(repeat=0), [("m1371.long-range-repeat", "ais.repeat")]),
        ((*long_range(), (72, 0)), [("m1371.padded", "ais.padding")]),
        ((*header(15, COAST), (2, 0), (30, SHIP), (6, 3), (14, 0), (6, 5), (14, 0)), []),
        ((*header(17, COAST), (42, 0), (32, 0), (5, 2), (3, 0), (24, 0)), [("m1371.dgnss-words", "ais.dgnss_words")]),
        ((*header(14, 972010001), (2, 0), (72, "SART ACTIVE")), [("m1371.beacon-text", "ais.text")]),
        ((*header(40, SHIP), (130, 0)), [("m1371.type", "ais.type")]),
        ((*header(8, SHIP), (2, 0), (10, 200), (6, 55), (88, 0)), [("m1371.application-length", "ais.excess")]),
        (
            (*header(8, SHIP), (2, 0), (10, 200), (6, 10), (48, ""), (13, 8001), (51, 0)),
            [("m1371.application-range", "ais.length")],
        ),
    ],
)
def test_each_departure_gets_one_finding_on_its_field(fields, findings):
    assert broken(read(*fields)) == findings


@pytest.mark.parametrize(
    ("fields", "category", "command"),
    [
        (class_a(970010001, status=14), "distress", "beacon-active"),
        (class_a(974010001, status=15), "safety", "beacon-test"),
        (class_a(status=14), "routine", "position-report"),
        (class_a(status=15), "routine", "position-report"),
        ((*header(14, 974010001), (2, 0), (96, "EPIRB ACTIVE A01")), "distress", "beacon-active"),
        ((*header(14, 972010001), (2, 0), (48, "MOB TEST")), "safety", "beacon-test"),
        ((*header(14, 972010001), (2, 0), (72, "MOB INACTIVE")), "safety", "safety-broadcast"),
        ((*header(14, SHIP), (2, 0), (72, "SART ACTIVE")), "safety", "safety-broadcast"),
    ],
)
def test_only_an_active_beacon_is_distress(fields, category, command):
    record = read(*fields).record
    assert (record["category"], record["command"]) == (category, command)


def test_real_beacons_are_told_apart():
    lines = shared("data/ais/beacons/type14-sart-mob.bits").read_text().split()
    records = [AIS.parse(bytes(map(int, line))).record for line in lines]
    states = Counter(
        (each["ais.text"], each.get("ais.beacon")) for each in records if each["src"][:3] in ("970", "972")
    )
    assert states == {("SART TEST", "test"): 32, ("MOB ACTIVE", "active"): 6, ("MOB TESP", None): 1}


def test_an_extension_does_not_join_a_name_that_has_ended():
    assert read(*aid("NORTH", (24, "JUNK"))).record["name"] == "NORTH"


def test_a_turn_without_a_sensor_has_a_side_but_no_rate():
    assert picked(read(*class_a(turn=-127)), ["ais.turn", "ais.turning"]) == {"ais.turn": None, "ais.turning": "left"}


def test_building_refuses_what_does_not_fit():
    with pytest.raises(BuildError, match=r"ais\.heading .* 0° to 359°"):
        AIS.build({"ais.type": 1, "src": SHIP, "ais.heading": 400})
    with pytest.raises(BuildError, match="up to 14 characters"):
        AIS.build({"ais.type": 21, "src": AID, "name": "X" * 35})


def test_armour():
    payload, octets = b"13HOI:0P0000VOHLCnHQKwvL05Ip", 0x04361F64A02000000099F61C4F66216FFF9C005678
    assert bits_of(payload, 168) == bits((168, octets))
    assert payload_of(bits((168, octets))) == payload
    assert (bits_of(b"w`", 8), payload_of(bits((8, 0xFE)))) == (bits((8, 0xFE)), b"wP")
    assert bits_of(b"1!w") == bits((6, 1))
