"""Inputs of kinds that broke other decoders."""

import pytest

import dissect
from tests.support import json_lines, shared

NAMES = {
    "type": "ais.type", "mmsi": "src", "bits": "ais.bits", "lat": "lat", "lon": "lon", "status": "ais.status",
    "name": "name", "shipname": "name", "partno": "ais.partno", "callsign": "ais.callsign", "text": "ais.text",
    "mothership_mmsi": "ais.mothership_mmsi", "dimensions": "ais.to_bow", "channel": "ais.channel", "mid": "src.mid",
}  # fmt: skip
CASES = {
    "vdm-no-channel-trailing-time": {},
    "vdm-bad-armour-character": {},
    "vdm-zero-fragment-count": {},
    "tag-two-blocks": {},
    "ais21-short": {"findings": [["m1371.clipped"]]},
    "ais24a-162-bits": {"findings": [["m1371.fill"]]},
    "vdm-fill-bits-on-first-fragment": {},
    "vdm-orphan-tail": {},
    "ais17-signed-latitude": {},
    "ais24b-mothership": {"status": ["ok"]},
    "ais-mob-test": {"src.kind": ["mob"] * 2, "ais.beacon": ["test"] * 2, "category": ["safety"] * 2},
    "ais-mmsi-classes": {"src.kind": ["handheld", "unallocated"]},
    "nmea-lowercase-checksum": {"integrity": ["verified"]},
}


@pytest.mark.parametrize("name", CASES)
def test_reads_as_stated(name, tmp_path):
    cases = json_lines(shared("data/reported-faults.jsonl").read_text(encoding="utf-8"))
    case = next(case for case in cases if case["id"] == name)
    (tmp_path / "log").write_text("\n".join(case["input"]))
    messages = [message for message in dissect.open(tmp_path / "log") if "ais.type" in message]

    stated = case["expect"].get("messages", [case["expect"]])
    assert len(messages) == len(stated)
    for message, facts in zip(messages, stated, strict=True):
        expected = {NAMES[key]: value for key, value in facts.items() if key in NAMES}
        assert {field: message.get(field) for field in expected} == expected
    for field, values in CASES[name].items():
        assert [message.get(field) for message in messages] == values
