"""ATIS, from the text of Report M.1159."""

import pytest

from grammars.atis import ATIS
from grammars.dsc.framing import CHARACTER_BITS, call_slots, character, error_check
from grammars.dsc.modulation import SHORT_DOTS, VHF
from grammars.vocabulary import BuildError

DA2345 = bytes([121, 92, 11, 1, 23, 45, 127, 106])


def sequence(code, eos=127):
    symbols = [121, *(int(code[place : place + 2]) for place in range(0, len(code), 2)), eos]
    return bytes([*symbols, error_check(symbols)])


def test_the_sequence_of_section_4():
    trace = ATIS.parse(DA2345)
    assert trace.findings == []
    assert (trace.record["proto"], trace.record["src"]) == ("atis", "9211012345")
    assert trace.summary == "ATIS from Germany: call sign DA2345 (or MMSI 211012345)"
    assert ATIS.build({"src": "9211012345"}).units == ATIS.build(trace.record).units == DA2345


def test_the_time_requirements_of_section_12():
    bits = len(call_slots(DA2345)) * CHARACTER_BITS
    assert (bits, round(1000 * bits / VHF.bit_rate, 2)) == (340, 283.33)
    assert 1000 * (bits + SHORT_DOTS) / VHF.bit_rate == 300


@pytest.mark.parametrize(("symbol", "zeros", "check_bits"), [(15, 3, "BYY"), (1, 6, "YYB")])
def test_the_check_bits_of_section_2_8(symbol, zeros, check_bits):
    sent = "".join("BY"[bit] for bit in character(symbol))
    assert (sent[:7].count("B"), sent[7:]) == (zeros, check_bits)


@pytest.mark.parametrize(
    ("code", "reading", "callsign", "country"),
    [
        ("9205201234", "call-sign-or-mmsi", "OT1234", "Belgium"),
        ("9244020007", "call-sign-or-mmsi", "PB0007", "Netherlands"),
        ("9269057683", "call-sign-or-mmsi", "HE7683", "Switzerland"),
        ("9203051234", "call-sign-or-mmsi", None, "Austria"),
        ("9220018025", "mmsi", None, "Denmark"),
        ("9211271234", "mmsi", None, "Germany"),
        ("9211001234", "mmsi", None, "Germany"),
    ],
)
def test_the_code_is_read_back(code, reading, callsign, country):
    record = ATIS.parse(sequence(code)).record
    assert (record["atis.reading"], record.get("atis.callsign"), record["atis.mmsi"]) == (reading, callsign, code[1:])
    assert record["atis.country"].startswith(country)


@pytest.mark.parametrize(
    ("symbols", "frequency", "rules"),
    [
        (DA2345, 156500.0, []),
        (DA2345, 156525.0, ["atis.channel-70"]),
        (sequence("9211012345", eos=117), None, ["atis.eos"]),
        (sequence("2110123450"), None, ["atis.prefix"]),
        (sequence("9100012345"), None, ["atis.mid"]),
        (sequence("92110123"), None, ["atis.layout"]),
        (sequence("921101234500"), None, ["atis.layout"]),
        (DA2345[:-1] + b"\0", None, ["m493.ecc"]),
    ],
)
def test_what_breaks_each_rule(symbols, frequency, rules):
    assert [finding.rule.id for finding in ATIS.parse(symbols, None, {"frequency": frequency}).findings] == rules


def test_a_code_has_ten_digits():
    with pytest.raises(BuildError, match=r"src.*10 digits"):
        ATIS.build({"src": "211012345"})
