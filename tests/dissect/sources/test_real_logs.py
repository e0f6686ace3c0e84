import pytest

import dissect
from tests.support import shared

# Counts of AIS messages as the logs' provenance gives them.
LOGS = {
    "ais/gpsd/sample.aivdm": 102,  # and nine more inside comments
    "ais/gpsd/ais-nmea-type6-fid55.log": 1326,
    "ais/gpsd/ais-raw-messages.log": 109,
    "ais/gpsd/ais-nmea.log": 171,
    "ais/large/worldwide-85k.nmea": 82758,
    "ais/wrappers/epoch-prefix-california.ais": 9471,
    "ais/wrappers/gatehouse-pghp-denmark.txt": None,
    "ais/wrappers/nanosecond-prefix.nmea": None,
    "ais/wrappers/opencpn-vdr.csv": 1,
    "ais/wrappers/tagblock-groups.nmea": 8,
    "ais/wrappers/tagblock-joined-lines.nmea": 2,
    "ais/wrappers/tagblock-norway.nm4": 877,
    "ais/wrappers/tagblock-orbcomm.nmea": 4,
    "ais/wrappers/uscg-trailer-2006.ais": 853,
    "ais/wrappers/uscg-trailer-alltypes.aivdm": None,
    "ais/beacons/mixed-types-sart-netbuoy.nmea": 99,
    "ais/beacons/type14-sart-mob.bits": 184,
    "wire/nmea0183/dsc-published-lines.nmea": 0,
    "wire/nmea0183/gofree-merrimac.log": None,
    "wire/nmea0183/nais300-merrimac.log": None,
    "wire/nmea0183/nais400-merrimac.log": None,
}


@pytest.mark.parametrize("name", LOGS)
def test_every_line_is_in_exactly_one_message(name):
    path = shared(f"data/{name}")
    session = dissect.open(path)
    lines = [line for line in path.read_text().splitlines() if line.strip() and not line.startswith(("#", "timestamp"))]
    kept = [part for batch in session.batches() for text in batch.table["text"] for part in text.split("\n")]
    if "joined-lines" in name:
        assert "".join(kept) == "".join(lines)
    else:
        assert sorted(kept) == sorted(lines)
    table = session.to_polars(["proto", "time"])
    assert LOGS[name] in (None, (table["proto"] == "ais").sum())
    assert table["time"].null_count() == 0 or "wrappers" not in name
