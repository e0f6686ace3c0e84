import pytest

from grammars.dsc import layouts
from grammars.dsc.call import CALL
from grammars.dsc.legality import CODES
from grammars.dsc.matching import dots_on_mf_hf, match
from tests.dsc_support import findings, parsed

ALERT, ROUTINE = "112 SHIP 105 POS UTC 100 127", "120 SHIP 100 OTHER 100 126 CH6 117"

DEPARTURES = [
    ("120 99 99 99 99 00 108 SHIP 118 126 EMPTY 117", "m585.form dst"),
    ("112 SHIP 107 10 00 00 00 00 UTC 100 127", "m493.zero-position dsc.position"),
    ("112 SHIP 107 09 99 99 99 99 UTC 100 127", "m493.position dsc.lat, m493.position dsc.lon"),
    ("112 SHIP 107 45 02 70 03 31 UTC 100 127", "m493.position dsc.quadrant"),
    ("112 SHIP 107 POS 24 00 100 127", "m493.time dsc.time"),
    ("112 SHIP 107 POS 88 88 100 127", ""),
    ("112 SHIP 107 NOWHERE UTC 100 127", ""),
    ("112 SHIP 111 POS UTC 100 127", "m493.symbol dsc.nature"),
    ("112 SHIP 105 POS UTC 126 127", "m493.combination dsc.comms"),
    ("112 SHIP 105 POS UTC 113 127", "m493.older-edition dsc.comms"),
    ("112 SHIP 105 POS UTC 100 117", "m493.eos dsc.eos"),
    ("112 SHIP 105 POS UTC 100 100", "m493.symbol dsc.eos"),
    ("112 SHIP 105 POS UTC 127", "m493.length dsc.comms"),
    ("112 SHIP 105 POS UTC 100 100 127", "m493.length surplus"),
    ("101 SHIP 127", "m493.symbol dsc.format"),
    ("116 112 COAST 112 126 126 126 126 126 112 NOWHERE 88 88 126 127", "m493.older-edition dsc.nature"),
    ("116 112 COAST 112 MOB 110 POS UTC 126 127", ""),
    ("116 112 COAST 110 SHIP 105 POS UTC 100 122", "m493.eos dsc.eos"),
    ("116 110 COAST 110 SHIP 105 POS UTC 100 127", "m493.combination dsc.category"),
    ("114 GROUP 112 SHIP 112 OTHER 110 POS UTC 126 127", "m493.combination casualty"),
    ("120 SHIP 100 COAST 121 126 EMPTY 117", "m493.older-edition dsc.category"),
    ("120 SHIP 100 COAST 118 126 EMPTY 117", "m493.combination dsc.category"),
    ("116 100 SHIP 100 126 CH6 127", "m493.combination dsc.category"),
    ("116 108 SHIP 118 126 EMPTY 127", "m493.combination dsc.telecommand1"),
    ("116 108 SHIP 100 111 CH6 127", "m493.combination dsc.telecommand2"),
    ("120 SHIP 100 OTHER 104 126 CH6 122", "m493.combination dsc.telecommand2"),
    ("120 SHIP 100 OTHER 100 126 CH6 127", "m493.eos dsc.eos"),
    ("120 SHIP 100 OTHER 101 126 CH6 117", "m493.older-edition dsc.telecommand1"),
    ("116 108 COAST 109 126 KHZ 127", "m493.older-edition dsc.format"),
    ("120 SHIP 100 OTHER 100 126 90 00 16 90 00 16 117", ""),
    ("120 SHIP 100 OTHER 100 126 90 00 00 126 126 126 117", "m493.frequency dsc.rx_channel"),
    ("120 SHIP 100 OTHER 100 126 90 00 06 00 00 00 117", "m493.frequency dsc.tx_frequency"),
    ("120 SHIP 100 OTHER 100 126 90 00 70 126 126 126 117", "m493.channel-plan dsc.rx_channel"),
    ("120 SHIP 100 OTHER 109 126 60 00 00 126 126 126 117", "m493.frequency dsc.rx_data"),
    ("120 SHIP 100 OTHER 109 126 30 04 01 126 126 126 117", "m493.older-edition dsc.rx_hf_channel"),
    ("120 SHIP 100 OTHER 109 126 40 41 72 55 126 126 126 126 117", "m493.frequency dsc.rx_frequency"),
    ("120 SHIP 100 OTHER 100 126 08 29 10 126 126 126 117", "m493.band dsc.rx_frequency"),
    ("120 SHIP 100 COAST 103 126 90 00 67 90 00 67 117", "m493.content dsc.rx_channel"),
    ("120 SHIP 108 COAST 118 126 KHZ 122", "m493.content dsc.rx_frequency"),
    ("120 SHIP 100 COAST 109 126 55 POS 122", "m493.content dsc.position"),
    ("120 00 23 29 99 14 108 SHIP 118 126 EMPTY 117", "m493.tenth-digit dsc.dst_digit"),
    ("102 09 10 03 05 08 108 COAST 109 126 KHZ 127", "m493.area dsc.area_lat"),
    ("120 GROUP 100 OTHER 100 126 CH6 117", "m493.identity-role dst"),
    ("114 SHIP 100 OTHER 100 126 CH6 127", "m493.identity-role dst"),
    ("112 GROUP 105 POS UTC 100 127", "m493.identity-role src"),
]
EXPANSION_DEPARTURES = [
    (ALERT, "100 126 00 00 00 127", "m821.data dsc.lat_fraction"),
    (ALERT, "100 64 90 53 80 117", "m821.eos dsc.expansion_eos"),
    (ALERT, "107 01 02 127", "m821.specifier dsc.specifier"),
    (ALERT, "103 36 00 127", "m821.data dsc.course"),
    (ALERT, "104 10 127", "m821.data name"),
    (ALERT, "104 11 11 11 11 11 11 11 11 11 11 11 127", "m821.data name"),
    (ALERT, "100 64 90 53 80 102 01 24 103 29 80 101 01 00 00 127", ""),
    (ALERT, "100 64 90 53 80 104 11 11 11 11 11 11 11 11 11 11 127", "m821.length dsc.m821"),
    (ALERT, "105 00 00 00 00 00 00 00 00 126 126 126 126 127", "m821.placement dsc.area_message"),
    (ROUTINE, "100 64 90 53 80 117", "m821.placement dsc.position_message"),
    (ROUTINE, "100 110 117", ""),
]


def in_words(trace):
    return ", ".join(" ".join(finding) for finding in findings(trace))


@pytest.mark.parametrize(("call", "expected"), DEPARTURES)
def test_a_departure_is_reported_on_its_field(call, expected):
    assert in_words(parsed(call)) == expected


@pytest.mark.parametrize(("call", "expansion", "expected"), EXPANSION_DEPARTURES)
def test_a_departure_in_an_expansion_is_reported_on_its_field(call, expansion, expected):
    assert in_words(parsed(call, expansion)) == expected


def test_the_band_that_a_call_was_heard_on_counts():
    assert in_words(parsed(ALERT, frequency=156525)) == ""
    assert in_words(parsed(ALERT, frequency=2187.5)) == "m493.band dsc.comms"
    assert in_words(parsed(ALERT, **{"signal.modem": "mf-hf"})) == "m493.band dsc.comms"


def test_a_finding_says_what_was_found_and_what_was_expected():
    (finding,) = parsed("116 100 SHIP 100 126 CH6 127").findings
    assert finding.text == "Category is 100 (routine); expected 108 (safety) or 110 (urgency), as in Table A1-4.5."


@pytest.mark.parametrize("row", layouts.LAYOUTS, ids=lambda row: f"{row.table} {row.name}")
def test_every_row_of_the_tables_builds_a_call_that_matches_it(row):
    values = {name: choices[-1] for name, choices in row.allowed.items() if name in CODES}
    content = row.allowed.get(layouts.CONTENT, [None])[-1]
    values |= {"src": "232001234", "dsc.band": "vhf" if "vhf" in row.bands else "mf-hf", "dsc.number": "12"}
    values |= {"dst": "023201234" if values["dsc.format"] == 114 else "235004567", "dsc.area_lat": 5, "dsc.area_lon": 5}
    values["casualty"] = "232001234" if row.allowed.get(layouts.WHOSE) == (layouts.OWN,) else "235004567"
    if content in (layouts.POSITION, layouts.FIX):
        values |= {"lat": 1.0, "lon": 2.0}
    trace = CALL.parse(bytes(CALL.build(values).units))
    assert findings(trace) == ([("m493.older-edition", row.outdated)] if row.outdated else [])
    assert row in match(trace.record).rows


@pytest.mark.parametrize(("frequency", "senders"), [(2187.5, "AC"), (8414.5, "C")])
def test_a_ship_may_acknowledge_an_alert_on_mf_but_not_on_hf(frequency, senders):
    record = parsed("116 112 OTHER 110 SHIP 105 POS UTC 109 127").record | {"frequency": frequency}
    assert [row.senders for row in match(record).rows] == [senders]


@pytest.mark.parametrize(
    ("call", "dots"),
    [
        (ALERT, 200),
        ("120 SHIP 100 COAST 109 126 KHZ 117", 200),
        ("120 COAST 100 SHIP 109 126 KHZ 117", 20),
        ("120 SHIP 100 COAST 109 126 KHZ 122", 20),
        ("120 COAST 106 SHIP 109 125 KHZ 117", 200),
    ],
)
def test_the_dot_pattern_on_mf_hf(call, dots):
    assert dots_on_mf_hf(parsed(call).record) == dots
