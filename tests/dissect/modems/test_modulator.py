import subprocess

import numpy as np
import pytest
import soundfile

from dissect.building.audio_writer import write_audio
from dissect.modems.modulator import Channel, call, modulate
from grammars.dsc.modulation import MF_HF, VHF
from tests.sounds import ALERT, EXPANSION, call_bits, hear
from tests.support import peer_program

PEER_KEYINGS = [(VHF, ["-M", "1300", "-S", "2100", "1200"]), (MF_HF, ["-M", "1615", "-S", "1785", "100"])]
NO_FRAMING = ["--startbits", "0", "--stopbits", "0"]


@pytest.mark.parametrize(("band", "keying"), PEER_KEYINGS)
def test_minimodem_reads_the_bits_that_we_send(band, keying, tmp_path):
    write_audio(tmp_path / "call.wav", [call(ALERT, EXPANSION, band)], Channel())
    command = [peer_program("minimodem"), "--rx", "-q", "-f", tmp_path / "call.wav", "--binary-raw", "10"]
    heard = subprocess.run([*command, *NO_FRAMING, *keying], capture_output=True, text=True, check=True).stdout
    sent = "".join(map(str, call_bits(ALERT, EXPANSION, dots=0)))
    assert sent[:-10] in "".join(heard.split())  # it drops a last group of bits that is not full


@pytest.mark.parametrize(("band", "keying"), PEER_KEYINGS)
def test_we_read_what_minimodem_sends(band, keying, tmp_path):
    octets = np.packbits(call_bits(ALERT, EXPANSION), bitorder="little").tobytes()
    command = [peer_program("minimodem"), "--tx", "-f", tmp_path / "call.wav", *NO_FRAMING, *keying]
    subprocess.run(command, input=octets, check=True)
    (burst,) = hear(*soundfile.read(tmp_path / "call.wav"))
    assert (burst.signal.modem, burst.message.symbols) == (band.name, tuple(ALERT))
    assert burst.expansion.symbols == tuple(EXPANSION)


@pytest.mark.parametrize("band", [VHF, MF_HF])
def test_the_noise_is_as_asked(band):
    audio = np.concatenate(list(modulate([call(ALERT * 3, band=band)], Channel(8000, ebn0=9), gap=4)))
    noise, burst = audio[:32_000].var(), audio[32_000:-32_000].var()
    energy_per_bit, density = (burst - noise) / band.bit_rate, noise / 4000
    assert 10 * np.log10(energy_per_bit / density) == pytest.approx(9, abs=0.5)
    assert np.abs(audio).max() < 1.1


def test_offsets_move_the_tones_and_the_clock():
    audio = np.concatenate(list(modulate([call(ALERT)], Channel(frequency_offset=25, clock_ppm=1000))))
    signal = hear(audio)[0].signal
    assert (signal.tone_y.value, signal.tone_b.value) == pytest.approx((1326.3, 2127.1), abs=0.2)
    assert (signal.bit_rate.value, signal.dots.value) == pytest.approx((1201.2, 20), abs=0.02)
