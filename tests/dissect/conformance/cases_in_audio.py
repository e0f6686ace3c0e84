"""For each rule of the signal, bursts with their grades on the bench."""

from dataclasses import replace

import dissect
from dissect.modems import modulator
from dissect.modems.modulator import Channel, Transmission
from grammars.ais import hdlc
from grammars.dsc.modulation import MF_HF, VHF
from tests.dissect.conformance.cases_in_one_message import TEST, closed

CLEAN, WIDE = Channel(rate=12000, ebn0=35), Channel(ebn0=40)
ATIS = closed("121 92 11 01 23 45 127")
REPORT = dissect.build({"command": "position-report", "src": 232999001}).units
STATIC = dissect.build({"ais.type": 8, "src": 232999001, "ais.dac": 0, "ais.fid": 0, "ais.data": "5a" * 100}).units


def call(band=VHF, dots=None):
    return modulator.call(closed(TEST), band=band, dots=dots)


def with_wrong_fcs():
    check = bytes(bit ^ 1 for bit in hdlc.frame_check_sequence(hdlc.reflected(REPORT)))
    return Transmission(hdlc.TRAINING + hdlc.FLAG + hdlc.stuffed(hdlc.reflected(REPORT) + check) + hdlc.FLAG, None)


def inverted(burst):
    return replace(burst, bits=bytes(bit ^ 1 for bit in burst.bits))


CASES = {
    "m493.tones": [
        ("pass", call(), replace(CLEAN, frequency_offset=8)),
        ("fail", call(), replace(CLEAN, frequency_offset=13)),
    ],
    "m493.shift": [
        ("pass", call(replace(MF_HF, shift_hz=188), 20), replace(CLEAN, frequency_offset=40)),
        ("fail", call(replace(MF_HF, shift_hz=193), 20), CLEAN),
    ],
    "m493.polarity": [("pass", call(), CLEAN), ("fail", inverted(call()), CLEAN)],
    "m493.bit-rate": [
        ("pass", call(), replace(CLEAN, clock_ppm=15)),
        ("not-measurable", call(), replace(CLEAN, clock_ppm=100)),  # which may be the sound card's
        ("fail", call(), replace(CLEAN, clock_ppm=250)),
    ],
    "m493.dots": [("pass", call(), CLEAN), ("warn", call(dots=40), CLEAN), ("warn", call(dots=10), CLEAN)],
    "atis.length": [
        ("pass", modulator.call(ATIS, dots=0), CLEAN),
        ("pass", modulator.call(ATIS), CLEAN),
        ("fail", modulator.call(ATIS, dots=40), CLEAN),
    ],
    "m825.hs.checksum": [("fail", modulator.high_speed_frame(closed("108 2 3 7", error=1)), CLEAN)],
    "m1371.bit-rate": [
        ("pass", modulator.ais_packet(STATIC), WIDE),
        ("fail", modulator.ais_packet(STATIC), replace(WIDE, clock_ppm=400)),
    ],
    "m1371.fcs": [("pass", modulator.ais_packet(REPORT), WIDE), ("fail", with_wrong_fcs(), WIDE)],
}
