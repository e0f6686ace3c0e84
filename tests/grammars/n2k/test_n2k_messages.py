"""PGNs written from their layouts, beside the sentences that say the same."""

import struct

import pytest

import dissect
from grammars.n2k.can import identifier_of
from grammars.n2k.message import N2K
from grammars.nmea.sentence import sentence
from tests.grammars.ais.vectors import broken, picked
from tests.support import json_lines, shared

SHIP = 232001234
NOTHING = b"\xff"
POSITION = struct.pack("<ii", -45_000_000, 502_500_000)


def read(pgn, data):
    return N2K.parse(identifier_of(4, pgn, 7).to_bytes(4, "little") + data)


def string(text, encoding=1):
    return bytes([len(text) + 2, encoding]) + text


def call(head, channel=NOTHING * 6, position=b"\xff\xff\xff\x7f" * 2, casualty=NOTHING * 5, eos=127, tail=b""):
    format_specifier, category, first, second = head
    opening = bytes([format_specifier, category, 23, 20, 1, 23, 40, first, second]) + channel + NOTHING * 6
    time = struct.pack("<I", (16 * 3600 + 20 * 60) * 10_000) if position[0] != 255 else NOTHING * 4
    return opening + string(b"") + position + time + casualty + bytes([eos, 0xFD]) + NOTHING * 20 + tail


HERE = struct.pack("<ii", 502_500_000, -45_000_000)
CASUALTY = bytes([24, 40, 1, 23, 50])


@pytest.mark.parametrize(
    ("data", "twin"),
    [
        (call((112, 255, 105, 100), position=HERE), "12,2320012340,,05,00,1501500430,1620,,,S,"),
        (call((112, 112, 107, 100)), "12,2320012340,12,07,00,9999999999,8888,,,S,"),
        (call((120, 100, 100, 126), channel=b"900072", eos=117), "20,2320012340,00,00,26,900072,,,,R,"),
        (call((120, 108, 121, 126), position=HERE, eos=122), "20,2320012340,08,21,26,1501500430,1620,,,B,"),
        (
            call((116, 112, 112, 100), position=HERE, casualty=CASUALTY),
            "16,2320012340,12,12,00,1501500430,1620,2440012350,,S,",
        ),
    ],
)
def test_a_call_reads_as_its_sentence_does(data, twin):
    message, trace = dissect.decode(sentence("$", "CDDSC", twin)), read(129808, data)
    names = ["proto", "src", "casualty", "category", "command", "lat", "lon"]
    names += [
        f"dsc.{name}"
        for name in ("format", "nature", "comms", "telecommand1", "telecommand2", "time", "rx_channel", "eos")
    ]
    assert picked(trace, names) == {name: message.get(name) for name in names}
    assert (trace.summary, trace.findings) == (message.summary, [])


@pytest.mark.parametrize("casualty", [NOTHING * 5, bytes(5), b"\xff\x14\x01\x0f\x00"])
def test_a_station_that_is_not_given_is_absent(casualty):
    assert "casualty" not in read(129808, call((116, 112, 112, 100), casualty=casualty)).record


def test_an_alert_that_names_its_sender_as_the_casualty_is_no_cancellation():
    trace = read(129808, call((112, 255, 105, 100), casualty=bytes([23, 20, 1, 23, 40])))
    assert trace.record["command"] == "distress-alert"


@pytest.mark.parametrize(
    ("tail", "expected"),
    [
        (b"\x64" + string(b"60875646"), {"dsc.lat_fraction": 0.6087, "lat": 50.25}),
        (b"\x66" + string(b"0124") + b"\x6a" + string(b"0005"), {"dsc.speed": 12.4, "dsc.persons": 5}),
        (b"\x68" + string(b"30152824"), {"name": "TERN"}),
        (b"\x68" + string(b"12 Metre"), {"name": "12 Metre"}),
        (b"\x68" + string("Måke".encode("utf-16-le"), encoding=0), {"name": "Måke"}),
        (b"\x66" + string(b"") + NOTHING * 3, {"dsc.specifier": [102], "dsc.speed": None}),
    ],
)
def test_expansions(tail, expected):
    trace = read(129808, call((112, 255, 105, 100), position=HERE, tail=tail))
    assert (picked(trace, expected), trace.findings) == (expected, [])


def opening(kind, sender=SHIP):
    return struct.pack("<BI", kind, sender)


FIX = POSITION + bytes([1 | 42 << 2])
MOTION = struct.pack("<HH", 15708, 633)  # 90°, 12.3 kn
SIZE = struct.pack("<4H", 300, 80, 30, 100)
SIDES = {"ais.to_bow": 10, "ais.to_stern": 20, "ais.to_port": 5, "ais.to_starboard": 3}
AIS = {
    129038: (
        opening(1, 972010001) + FIX + MOTION + (7 << 14 | 5 | 1 << 19).to_bytes(3, "little") + b"\xff\xff\xff\x7f\x0e",
        {"lat": 50.25, "lon": -4.5, "ais.second": 42, "ais.sog": 12.3, "ais.cog": 90.0, "ais.heading": None}
        | {"ais.turn": None, "ais.received_stations": 5, "ais.channel": "B", "category": "distress"},
    ),
    129040: (
        opening(19)
        + FIX
        + MOTION
        + b"\0\0\x25"
        + struct.pack("<H", 31416)
        + b"\x1f"
        + SIZE
        + b"TERN".ljust(20, b"@")
        + b"\1\0",
        {"name": "TERN", "ais.shiptype": 37, "ais.heading": 180, "ais.epfd": 1, "ais.dte": 1, **SIDES},
    ),
    129798: (
        opening(9, 111232501) + FIX + MOTION + bytes(3) + struct.pack("<i", 30_000) + bytes(2),
        {"ais.sog": 123.0, "ais.alt": 300},
    ),
    129801: (
        opening(12) + b"\x80" + struct.pack("<I", 2320001) + b"\x40" + string(b"KEEP CLEAR"),
        {"dst": "002320001", "ais.seqno": 2, "ais.retransmit": 1, "ais.text": "KEEP CLEAR", "category": "safety"},
    ),
    129802: (opening(14, 970010001) + b"\0" + string(b"SART TEST"), {"ais.beacon": "test", "command": "beacon-test"}),
    129810: (
        opening(24) + b"\x24ABCD@AB" + b"MABC1\0\0" + SIZE + bytes(4),
        {"ais.partno": 1, "ais.vendorid": "ABC", "ais.model": 1, "ais.serial": 66, "ais.callsign": "MABC1", **SIDES},
    ),
}


@pytest.mark.parametrize("pgn", AIS)
def test_ais_has_the_fields_of_its_message(pgn):
    data, expected = AIS[pgn]
    trace = read(pgn, data)
    assert (trace.record["proto"], picked(trace, expected), broken(trace)) == ("ais", expected, [])


@pytest.mark.parametrize("pgn", [*AIS, 129808])
def test_a_message_cut_anywhere_still_has_every_byte_in_its_tree(pgn):
    data = AIS[pgn][0] if pgn in AIS else call((112, 255, 105, 100), b"900016", tail=b"\x64" + string(b"60875646"))
    for length in range(len(data) + 1):
        nodes = [node for top in read(pgn, data[:length]).nodes for node in top.walk() if node.raw is not None]
        covered = {place for node in nodes for place in range(node.offset, node.offset + node.length)}
        assert covered == set(range(4 + length))


def test_builds_from_addresses_and_data():
    request = {"n2k.pgn": 59904, "n2k.priority": 6, "n2k.source": 172, "n2k.destination": 204, "n2k.data": "14f001"}
    units = bytes(N2K.build(request).units)
    assert units == (0x18EACCAC).to_bytes(4, "little") + b"\x14\xf0\x01"
    assert picked(N2K.parse(units), request) == request


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "n2k-129808-non-distress",
            {"n2k.pgn": 129808, "n2k.source": 4, "dsc.format": 116, "category": "safety", "src": "002241024"}
            | {"dsc.telecommand1": 100, "dsc.telecommand2": 126, "dsc.rx_channel": 16, "lat": None, "lon": None}
            | {"dsc.eos": 127, "n2k.receipt_time": "11:03:00", "status": "ok"},
        ),
        (
            "n2k-129808-padded-and-short",
            {"command": "distress-alert", "category": "distress", "src": "512000007", "dsc.nature": 110}
            | {"dsc.comms": 100, "dsc.number": None, "lat": -41.5, "lon": 174.75, "dsc.time": "02:13", "dsc.eos": 127}
            | {"findings": ["n2k.length"]},
        ),
        ("n2k-mxpgn-byte-order", {"n2k.pgn": 129025, "n2k.priority": 2, "n2k.source": 1, "lat": 20.5, "lon": -105.75}),
    ],
)
def test_reported_faults(name, expected):
    cases = json_lines(shared("data/reported-faults.jsonl").read_text(encoding="utf-8"))
    message = dissect.decode("\n".join(next(case["input"] for case in cases if case["id"] == name)))
    assert {field: message.get(field) for field in expected} == expected
