"""Audio for the tests and the benchmark of the modems. It is made without the project's own modulator."""

import io
import subprocess
from contextlib import closing

import numpy as np
import soundfile

from dissect.modems.receiver import Receiver
from dissect.sources.audio.files import Recording
from grammars.dsc.framing import call_slots, character, error_check, expansion_slots
from grammars.signal import MODEMS
from tests.support import peer_program

WORDS = "mayday securite all stations this is harbour control over out channel one six position north west say again"


def with_check(symbols):
    return [*symbols, error_check(symbols)]


ALERT = with_check([112, 23, 20, 1, 23, 40, 105, 15, 2, 70, 3, 31, 16, 20, 100, 127])
EXPANSION = with_check([100, 64, 90, 53, 80, 127])


def random_call(random):
    """An individual call of 22 symbols."""
    to, sender, frequencies = (random.integers(0, 100, count).tolist() for count in (5, 5, 6))
    return with_check([120, *to, 100, *sender, 109, 126, *frequencies, 117])


def bits_of(slots, dots=20):
    return [place % 2 for place in range(dots)] + [bit for symbol in slots for bit in character(symbol)]


def call_bits(symbols, expansion=None, dots=20):
    return bits_of(call_slots(symbols) + (expansion_slots(expansion) if expansion else []), dots)


def fsk(bits, rate=48_000, baud=1200, y=1300, b=2100, continuous=True):
    """Half of full scale. Without a continuous phase, it is switched between two oscillators that run freely."""
    count = np.arange(int(len(bits) * rate / baud))
    hertz = np.where(np.array(bits)[(count * baud / rate).astype(int)], y, b)
    return 0.5 * np.sin(2 * np.pi * (np.cumsum(hertz) if continuous else hertz * count) / rate)


def padded(audio, rate=48_000, seconds=0.25):
    return np.pad(audio, int(seconds * rate))


def noisy(audio, ebn0, rate=48_000, baud=1200, seed=0):
    energy_per_bit = 0.5**2 / 2 / baud
    return audio + np.random.default_rng(seed).normal(
        0, np.sqrt(energy_per_bit / 10 ** (ebn0 / 10) * rate / 2), len(audio)
    )


def through_fm_receiver(levels, ebn0, seed=0):
    """AIS at 48 kHz with the noise added on the air, so that a weak packet has clicks. Silence is no carrier.

    The receiver has a quadrature detector, which overloads on clicks, and AC coupling.
    """
    carrier = (levels != 0) * np.exp(2j * np.pi * 2400 / 48_000 * np.cumsum(levels))
    noise = np.random.default_rng(seed).normal(0, np.sqrt(2.5 / 10 ** (ebn0 / 10)), (2, len(levels)))
    radio = carrier + noise[0] + 1j * noise[1]
    real, imaginary = (
        filtered(part, lambda hertz: 1 / np.hypot(1, (hertz / 7500) ** 6)) for part in (radio.real, radio.imag)
    )
    detected = np.sin(np.diff(np.arctan2(imaginary, real), prepend=0))
    return 0.4 * filtered(detected, lambda hertz: (1j * hertz / (60 + 1j * hertz)) ** 2)


def filtered(audio, response, rate=48_000):
    return np.fft.irfft(np.fft.rfft(audio) * response(np.fft.rfftfreq(len(audio), 1 / rate)), len(audio))


def hear(audio, rate=48_000, modems=MODEMS):
    receiver = Receiver(rate, modems)
    return receiver.feed(audio) + receiver.finish()


def samples_of(path):
    with path.open("rb") as file, closing(Recording(path.name, file)) as recording:
        return np.concatenate(list(recording.blocks()))[:, 0], recording.rate


def speech(random, rate):
    text = " ".join(random.choice(WORDS.split(), 14))
    voice = ["-v", random.choice(["en", "en+f3", "de", "fr+m3"]), "-p", str(random.integers(20, 90))]
    wav = subprocess.run([peer_program("espeak-ng"), *voice, "--stdout", text], capture_output=True, check=True).stdout
    samples, spoken_rate = soundfile.read(io.BytesIO(wav))
    return np.fft.irfft(np.fft.rfft(samples), len(samples) * rate // spoken_rate) * rate / spoken_rate


def tones(random, rate):
    """Steady tones, sweeps, the two-tone alarm, endless dots, and other people's FSK on the very same tones."""
    seconds = np.arange(3 * rate) / rate
    choices = (
        lambda: 0.5 * np.sin(2 * np.pi * random.choice([1300, 1615, 1700, 1785, 2100, 2400]) * seconds),
        lambda: sum(0.2 * np.sin(2 * np.pi * hertz * seconds) for hertz in random.uniform(300, 3400, 3)),
        lambda: 0.5 * np.sin(2 * np.pi * (300 + random.uniform(100, 900) * seconds) * seconds),
        lambda: fsk([0, 1] * 6, rate, 4, 1300, 2200),
        lambda: fsk([0, 1] * 1800, rate),
        lambda: fsk(random.integers(0, 2, 3600), rate),
        lambda: fsk(random.integers(0, 2, 600), rate, 100, 1615, 1785),
    )
    return choices[random.integers(len(choices))]()


def noise(random, rate):
    """White, or as a receiver's filters leave it."""
    hiss = random.normal(0, 0.15, 4 * rate)
    low, high = ((0, rate), (300, 3000), (1550, 1850))[random.integers(3)]
    return filtered(hiss, lambda hertz: (low <= hertz) & (hertz <= high), rate)


def distractions(random, rate, seconds):
    """Noise, tones and synthetic speech by turns, over hiss of varying loudness."""
    parts = []
    while sum(map(len, parts)) < seconds * rate:
        part = (noise, tones, speech)[len(parts) % 3](random, rate)
        parts.append(part + random.normal(0, 10 ** random.uniform(-4, -0.7), len(part)))
    return np.concatenate(parts)[: seconds * rate].clip(-1, 1)
