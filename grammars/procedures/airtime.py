"""How long a transmission in DSC characters lasts, and how much of that a calling channel can bear."""

from collections.abc import Mapping
from typing import Any

from grammars.dsc.framing import CHARACTER_BITS, HIGH_SPEED_PHASING
from grammars.dsc.matching import dots_on_mf_hf
from grammars.dsc.modulation import MF_HF, SHORT_DOTS, VHF, Band

CALL_PROTOCOLS = ("dsc", "vts", "hsvts", "atis")
MOST_ERLANGS = {VHF.name: 0.15, MF_HF.name: 0.1}  # M.821, recommends 2

ATIS_SYMBOLS = 8
_FRAMING_PAIRS = 9  # of DX and RX slots: the phasing, the second format specifier and the closing
_USUAL_SYMBOLS = 22  # for a log that gives only the fields of a call
_DISTRESS_SYMBOLS = {"distress-alert": 17, "distress-ack": 24, "distress-cancel": 24}

Fields = Mapping[str, Any]


def band_of(call: Fields) -> Band:
    return MF_HF if MF_HF.name in (call.get("dsc.band"), call.get("signal.modem")) else VHF


def dots_of(call: Fields) -> int:
    return SHORT_DOTS if band_of(call) is VHF else dots_on_mf_hf(call)


def call_bits(count: int) -> int:
    """Without the dots, for a call of so many symbols from its format specifier to its error check."""
    return 2 * (count + _FRAMING_PAIRS) * CHARACTER_BITS


def expansion_seconds(call: Fields) -> float:
    count = len(call.get("dsc.expansion", ()))
    return 2 * (count + 2) * CHARACTER_BITS / band_of(call).bit_rate if count else 0


def seconds_on_air(call: Fields) -> float:
    count = len(call.get("dsc.symbols", ())) or _DISTRESS_SYMBOLS.get(call.get("command", ""), _USUAL_SYMBOLS)
    bits = (len(HIGH_SPEED_PHASING) + count) * CHARACTER_BITS if call.get("proto") == "hsvts" else call_bits(count)
    return (dots_of(call) + bits) / band_of(call).bit_rate + expansion_seconds(call)
