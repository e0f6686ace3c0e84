"""Differential corrections, against a real stream and what gpsd makes of it."""

import json
import subprocess

import pytest

from grammars.dsc.framing import error_check
from grammars.vocabulary import LOST
from grammars.vts.call import VTS
from tests.support import json_lines, peer_program, shared

HEAD = bytes([116, 103, 0, 23, 20, 0, 10, 104, 2])
GPSD_HEADER = {"type": "type", "station_id": "station", "zcount": "z_count", "seqnum": "sequence", "length": "words",
               "station_health": "health"}  # fmt: skip
GPSD_SATELLITE = {
    "ident": "satellite",
    "udre": "udre",
    "iod": "issue",
    "prc": "range_correction",
    "rrc": "rate_correction",
}


def parse(serial):
    symbols = HEAD + serial + bytes([127])
    return VTS.parse(symbols + bytes([error_check(symbols) % 128]))


def build(values, forced=None):
    return bytes(VTS.build({"src": "002320001", "command": "corrections"} | values, forced).units[len(HEAD) : -2])


def rules_broken(serial):
    return [finding.rule.id for finding in parse(serial).findings]


def assert_agrees(record, decoded):
    for theirs, ours in GPSD_HEADER.items():
        assert record[f"rtcm.{ours}"] == [message[theirs] for message in decoded]
    satellites = [satellite for message in decoded for satellite in message.get("satellites", [])]
    for theirs, ours in GPSD_SATELLITE.items():
        assert record.get(f"rtcm.{ours}", []) == [satellite[theirs] for satellite in satellites]


def test_the_real_stream_agrees_with_gpsd():
    stream = shared("data/dsc/sample.rtcm2").read_bytes().rpartition(b"#\n")[2]
    decoded = json_lines(shared("data/dsc/sample.rtcm2.chk").read_text())
    trace = parse(bytes(byte for byte in stream if byte >> 6 == 1))
    assert len(decoded) == 131
    assert_agrees(trace.record, decoded)
    assert "m823.parity" not in {finding.rule.id for finding in trace.findings}


SEVERAL = {
    "rtcm.type": [9, 3, 16, 1],
    "rtcm.station": [700] * 4,
    "rtcm.z_count": [0.6, 1.2, 1.8, 3599.4],
    "rtcm.words": [2, 4, 3, 4],
    "rtcm.satellite": [5, 31, 9],
    "rtcm.scale": [0, 1, 0],
    "rtcm.range_correction": [-1.22, 1000.32, 655.34],
    "rtcm.rate_correction": [0.004, -0.064, 0.254],
    "rtcm.issue": [1, 2, 255],
    "rtcm.x": [3980581.21],
    "rtcm.y": [-111.16],
    "rtcm.z": [4966824.52],
    "rtcm.text": ["OFF AIR"],
}


def test_gpsd_reads_what_we_build():
    lead_in = build({"rtcm.satellite": [1]})  # gpsd needs a word or two to lock
    serial = build({name: values * 2 for name, values in SEVERAL.items()})
    output = subprocess.run([peer_program("gpsdecode")], input=serial + lead_in, capture_output=True, check=True).stdout
    decoded = [json.loads(line) for line in output.splitlines()][:4]
    assert_agrees(parse(build(SEVERAL)).record, decoded)
    assert (decoded[1]["x"], decoded[1]["y"], decoded[1]["z"]) == (3980581.21, -111.16, 4966824.52)
    assert decoded[2]["message"] == "OFF AIR"


def test_what_is_built_is_read_back():
    trace = parse(build(SEVERAL))
    assert {name: trace.record[name] for name in SEVERAL} == SEVERAL
    assert trace.findings == []
    assert build(trace.record) == build(SEVERAL)


@pytest.mark.parametrize("before", range(4))
def test_a_message_cut_from_a_stream_is_read_whatever_came_before(before):
    trace = parse(build({"rtcm.bits_before": before, "rtcm.satellite": 32, "rtcm.range_correction": None}))
    assert trace.findings == []
    assert [trace.record[f"rtcm.{name}"] for name in ("bits_before", "satellite", "range_correction")] == [
        [before],
        [32],
        [None],
    ]


def test_fields_point_at_the_symbols_that_they_came_from():
    nodes = parse(build({"rtcm.satellite": [5]})).latest
    places = {name: (nodes[f"rtcm.{name}"].offset - len(HEAD), nodes[f"rtcm.{name}"].length) for name in
              ("preamble", "station", "z_count", "range_correction", "issue", "parity_errors")}  # fmt: skip
    assert places == {
        "preamble": (0, 2), "station": (2, 2), "z_count": (5, 3), "range_correction": (11, 3), "issue": (16, 2),
        "parity_errors": (19, 1),
    }  # fmt: skip


@pytest.mark.parametrize("word", range(4))
def test_wrong_parity_is_found_in_its_word(word):
    trace = parse(build({"rtcm.satellite": [5]}, {"rtcm.parity_errors": [0] * word + [1]}))
    assert [finding.rule.id for finding in trace.findings] == ["m823.parity"]
    assert [node.offset - len(HEAD) for top in trace.nodes for node in top.walk() if node.findings] == [5 * word + 4]
    assert trace.record["rtcm.satellite"] == [5]


def test_symbols_outside_a_message_and_a_message_cut_short():
    serial = build({"rtcm.satellite": [5]})
    assert rules_broken(b"@@@" + serial) == ["m823.framing"]
    assert parse(b"@@@" + serial).record["rtcm.satellite"] == [5]
    assert set(rules_broken(serial[:-5])) == set(rules_broken(b"\1\2\3")) == {"m823.framing"}


def test_any_lost_symbol_is_blamed_on_reception_alone():
    serial = build(SEVERAL | {"rtcm.type": [9, 3, 16, 1, 6], "rtcm.data": ["aaaaaa"]})
    for place in range(len(serial)):
        assert rules_broken(serial[:place] + bytes([LOST]) + serial[place + 1 :]) == ["m493.lost"]
