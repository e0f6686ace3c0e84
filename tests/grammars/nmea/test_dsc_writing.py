import pytest

import dissect
from grammars.dsc.call import CALL
from grammars.nmea.dsc_writing import sentences_of
from grammars.vocabulary import BuildError
from tests.dsc_support import parsed, picked, real_calls
from tests.support import shared

CARRIED = ("command", "category", "casualty", "lat", "lon", "dsc.time", "dsc.nature", "dsc.eos", "dsc.telecommand1")


@pytest.mark.parametrize("place", [0, 2, 7])
def test_sentences_of_real_radios_are_written_back_as_they_were(place):
    lines = shared("data/wire/nmea0183/dsc-published-lines.nmea").read_text().split()[place : place + 2]
    written = sentences_of(dissect.decode("\n".join(lines)))
    assert (written.sentences, written.left_out) == (lines, [])


def test_real_calls_keep_their_meaning():
    records = (CALL.parse(bytes(call + more), len(call)).record for call, more, _ in real_calls())
    for record in {(record["command"], record["dsc.format"], "lat" in record): record for record in records}.values():
        message = dissect.decode("\n".join(sentences_of(record).sentences))
        assert picked(message, CARRIED) == picked(record, CARRIED)


@pytest.mark.parametrize(
    ("call", "fields", "left_out"),
    [
        ("120 SHIP 100 OTHER 100 126 CH6 117", "20,2350045670,00,00,26,900006,,,,R,", ["the address"]),
        ("102 AREA 108 COAST 109 126 KHZ 127", "02,0440030508,08,09,26,082910082910,,,,S,", ["the sender"]),
        (
            "116 112 COAST 110 SHIP 105 NOWHERE 88 88 100 127",
            "16,0023299910,12,10,00,9999999999,8888,2320012340,05,S,",
            [],
        ),
        (
            "123 COAST 100 SHIP 101 126 90 00 26 105 01 23 117",
            "23,2320012340,00,01,26,900026,123,,,R,",
            ["the address"],
        ),
        ("112 SHIP 107 09 99 99 99 99 UTC 100 127", "12,2320012340,,07,00,,0829,,,S,", ["an illegal position"]),
    ],
)
def test_what_the_sentence_cannot_hold_is_named(call, fields, left_out):
    written = sentences_of(parsed(call).record)
    assert ([line[7:-3] for line in written.sentences], written.left_out) == ([fields], left_out)


def test_requests_make_a_query():
    written = sentences_of(parsed("120 SHIP 100 OTHER 100 126 CH6 117", "102 110 106 00 04 117").record)
    assert written.sentences[1].startswith("$CDDSE,1,1,Q,2350045670,02,,06,0004*")


def test_only_a_call_has_sentences():
    with pytest.raises(BuildError):
        sentences_of({"dsc.format": 103})
