"""The demodulator for AIS and AMRD, from the audio of an FM discriminator."""

from collections.abc import Iterator
from functools import reduce
from itertools import chain, compress, islice
from operator import iadd
from typing import NamedTuple

import numpy as np

from grammars.ais import hdlc
from grammars.signal import GMSK

from .bursts import Integrity, Measure, PacketBurst, Signal
from .levels import levels_of, sample_at, signal_to_noise, sliced, timing, weighed
from .tape import Tape, passband

LOWEST_INPUT_RATE = 22050

_SAMPLES_PER_BIT = 5
_PREAMBLE_BITS = len(hdlc.TRAINING + hdlc.FLAG)
_RAMP_BITS = 6  # of the training sequence, which a slow transmitter or squelch may spoil
_PREAMBLES = np.array([hdlc.nrzi_levels(training + hdlc.FLAG) for training in (hdlc.TRAINING, hdlc.TRAINING[::-1])])
_LEAST_CORRELATION = 0.8
_LONGEST_BITS = hdlc.MOST_SLOTS * hdlc.SLOT_BITS + 64
_SHORTEST_MESSAGE_BITS = 40
_MARGIN_BITS = 8
_USUAL_BITS = _PREAMBLE_BITS + 168 + hdlc.FCS_BITS + len(hdlc.FLAG)  # a message of one slot
_SEARCH_BLOCK = 30_000  # samples, few enough to stay in the processor's cache
_TIMING_SPANS = (hdlc.SLOT_BITS, 400, 800, _LONGEST_BITS)  # a long packet's clock is followed in stages
_HISS, _CLICKS = 30, 4  # two kinds of noise, by their degrees of freedom
_ROUNDS = (_HISS, _HISS, _CLICKS)
_GUESSES = 64  # each has one chance in 32,768 of passing the check wrongly
_READINGS = 128  # of each list; those that are not framed as a packet are never checked
_HOPELESS = 12  # errors to be expected, beyond which no guess will mend a packet
_LOUDEST_SEQUEL = 1.25  # of a packet's later slots, against its first
_CERTAIN = 24  # nats


class _Packet(NamedTuple):
    levels: np.ndarray
    bits: bytes
    data: bytes
    passes: bool


class GmskDemodulator:
    def __init__(self, input_rate: int) -> None:
        self.tape = Tape(input_rate, _SAMPLES_PER_BIT * hdlc.BIT_RATE, passband(-2, -1, 4000, 6500), analytic=False)
        self._searched = -_RAMP_BITS * _SAMPLES_PER_BIT
        self._taken_until = self._searched

    def advance(self) -> list[PacketBurst]:
        """The packets in the audio recorded so far."""
        stop = self.tape.end - (0 if self.tape.finished else (_LONGEST_BITS + 3 * _MARGIN_BITS) * _SAMPLES_PER_BIT)
        if stop <= self._searched:
            return []
        bursts = []
        for first in range(self._searched, stop, _SEARCH_BLOCK):
            for start, preamble in self._preambles(first, min(first + _SEARCH_BLOCK, stop)):
                if start >= self._taken_until and (burst := self._receive(start, preamble)):
                    bursts.append(burst)
                    self._taken_until = int(start) + (len(burst.line_bits) - _MARGIN_BITS) * _SAMPLES_PER_BIT
        self._searched = stop
        self.tape.forget_before(stop - _PREAMBLE_BITS * _SAMPLES_PER_BIT)
        return bursts

    def _preambles(self, first: int, stop: int) -> list[tuple[float, np.ndarray]]:
        """The middle of the first bit of whatever looks like a preamble, and the levels of that preamble."""
        audio = self.tape.read(first - 1, stop + 1 + (_PREAMBLE_BITS - 1) * _SAMPLES_PER_BIT)
        count = stop - first + 2
        at_bit = [audio[bit * _SAMPLES_PER_BIT :][:count] for bit in range(_RAMP_BITS, _PREAMBLE_BITS)]
        steady = audio[_RAMP_BITS * _SAMPLES_PER_BIT :]
        total, power = _running_total(steady, len(at_bit)), _running_total(steady**2, len(at_bit))
        spread = np.maximum(power - total**2 / len(at_bit), 1e-4 * power + 1e-12)
        found = []
        for preamble in _PREAMBLES:
            high = preamble[_RAMP_BITS:] > 0
            share = float(high.mean())
            match = _total(list(compress(at_bit, high))) - share * total
            fit = match**2 / spread
            peaks = np.flatnonzero(fit[1:-1] > _LEAST_CORRELATION**2 * len(high) * share * (1 - share)) + 1
            for peak in peaks[(fit[peaks - 1] < fit[peaks]) & (fit[peaks] >= fit[peaks + 1])]:
                levels_heard = preamble * np.sign(match[peak])
                if _has_flag(audio[peak::_SAMPLES_PER_BIT][:_PREAMBLE_BITS], levels_heard):
                    before, top, after = fit[peak - 1 : peak + 2]
                    found.append((first - 1 + peak + (after - before) / (2 * (2 * top - before - after)), levels_heard))
        return sorted(found, key=lambda candidate: candidate[0])

    def _receive(self, start: float, preamble: np.ndarray) -> PacketBurst | None:
        origin = int(start) - _MARGIN_BITS * _SAMPLES_PER_BIT
        audio = self.tape.read(origin, origin + (_LONGEST_BITS + 3 * _MARGIN_BITS) * _SAMPLES_PER_BIT)
        times = start - origin + np.arange(_LONGEST_BITS) * float(_SAMPLES_PER_BIT)
        found = _read(audio, times, np.concatenate([np.zeros(_RAMP_BITS), preamble[_RAMP_BITS:]]))
        if not found:
            return None
        packet, integrity = found
        count = len(packet.bits)
        times, levels = times[_RAMP_BITS:count], np.sign(packet.levels[_RAMP_BITS:count])
        delay, stretch = timing(audio, times, levels)
        snr = signal_to_noise(sample_at(audio, _retimed(times, delay, stretch)), levels)
        rate = self.tape.rate
        bit_rate = rate / _SAMPLES_PER_BIT / (1 + stretch.value)
        signal = Signal(
            modem=GMSK,
            start=Measure(max(start + delay.value - (_SAMPLES_PER_BIT - 1) / 2, 0) / rate, delay.uncertainty / rate),
            length=Measure(count / bit_rate, count / bit_rate * stretch.uncertainty),
            snr=snr,
            bit_rate=Measure(bit_rate, bit_rate * stretch.uncertainty),
        )
        return PacketBurst(signal, packet.bits, hdlc.reflected(packet.data), integrity)


def _total(arrays: list[np.ndarray]) -> np.ndarray:
    return reduce(iadd, arrays[2:], arrays[0] + arrays[1])


def _running_total(samples: np.ndarray, bits: int) -> np.ndarray:
    """From each sample on, the sum of so many that lie a bit apart."""
    if bits == 1:
        return samples
    if bits % 2:
        return samples[: -(bits - 1) * _SAMPLES_PER_BIT] + _running_total(samples[_SAMPLES_PER_BIT:], bits - 1)
    halves, apart = _running_total(samples, bits // 2), bits // 2 * _SAMPLES_PER_BIT
    return halves[:-apart] + halves[apart:]


def _has_flag(samples: np.ndarray, levels: np.ndarray) -> bool:
    """A steady tone passes for the training sequence, but never holds one level for as long as the flag does."""
    flag = slice(-len(hdlc.FLAG), None)
    return bool(((samples[flag] - samples[_RAMP_BITS + 2 : flag.start].mean()) * levels[flag] > 0).sum() >= 7)


def _read(audio: np.ndarray, times: np.ndarray, preamble: np.ndarray) -> tuple[_Packet, Integrity] | None:
    """Try ever more costly ways to read the packet whose bits lie near these times."""
    for span in _TIMING_SPANS:
        levels = sliced(sample_at(audio, times), preamble)
        if (packet := _packet_in(levels)) and packet.passes:
            return packet, "verified"
        ends_sooner = hdlc.FLAG in _line_bits(levels)[_PREAMBLE_BITS:span]
        if ends_sooner or not _has_two_levels(levels[span // 2 : span]):
            break
        times = _retimed(times, *timing(audio, times[_RAMP_BITS:span], np.sign(levels[_RAMP_BITS:span])))
    count = _extent(levels)
    if not _has_two_levels(levels[_PREAMBLE_BITS:count]):
        return None
    trellises = {}
    for noise in _ROUNDS:
        own, guess = slice(_RAMP_BITS + _MARGIN_BITS // 2, count), np.where(levels > 0, 1.0, -1.0)
        times = _retimed(times, *timing(audio, times[own], guess[own]))
        stop = max(count, _USUAL_BITS) + _MARGIN_BITS
        trellises[noise] = weighed(sample_at(audio, times[:stop]), guess[:stop], preamble, own, noise)
        levels[:stop] = np.copysign(levels[:stop], levels_of(trellises[noise].cheapest))
        if (packet := _packet_in(levels)) and packet.passes:
            return packet, "verified"
        if trellises[noise].doubt(_PREAMBLE_BITS, count) > _HOPELESS:
            return None
        count = _extent(levels) if packet else count
    if packet and next(trellises[_HISS].runners_up(_PREAMBLE_BITS, count - 1))[0] > _CERTAIN:
        return packet, "failed"  # no bit is in doubt, so it was sent like this
    lists = [trellis.runners_up(_PREAMBLE_BITS, count) for trellis in trellises.values()]
    flag = _line_bits(levels).find(hdlc.FLAG, _PREAMBLE_BITS, count)
    if not packet and flag > 0:  # a click that makes a flag looks like a sound bit, so the other lists reach it late
        lists.append(trellises[_CLICKS].runners_up(flag - 1, flag + len(hdlc.FLAG)))
    return next(((guess, "recovered") for guess in islice(_packets_among(lists), _GUESSES) if guess.passes), None)


def _retimed(times: np.ndarray, delay: Measure, stretch: Measure) -> np.ndarray:
    return times + min(max(delay.value, -1), 1) + min(max(stretch.value, -0.002), 0.002) * (times - times[0])


def _packets_among(lists: list[Iterator[tuple[float, np.ndarray]]]) -> Iterator[_Packet]:
    """The different packets among the likeliest readings, from each list in turn."""
    seen = set()
    for _, path in chain.from_iterable(islice(zip(*lists, strict=False), _READINGS)):
        if (packet := _packet_in(levels_of(path))) and packet.bits not in seen:
            seen.add(packet.bits)
            yield packet


def _has_two_levels(levels: np.ndarray) -> bool:
    """Noise gives 2/π here, and a clean packet about 0.9."""
    return bool(np.abs(levels).mean() ** 2 > 0.7 * (levels**2).mean())


def _line_bits(levels: np.ndarray) -> bytes:
    """NRZI undone. The first bit has no level before it, and is taken to fit the training sequence."""
    bits = (levels[1:] > 0) == (levels[:-1] > 0)
    return bytes([not bits[0]]) + bits.tobytes()


def _extent(levels: np.ndarray) -> int:
    """How many bits the packet seems to have. One wrong bit can make or mar a flag, so the usual length is favoured."""
    end = _line_bits(levels).find(hdlc.FLAG, _PREAMBLE_BITS) + len(hdlc.FLAG)
    if end > hdlc.SLOT_BITS:
        beyond = levels[_USUAL_BITS:end]
        # Noise that overloads the discriminator has two levels too, but it is louder than a packet.
        goes_on = _has_two_levels(beyond) and beyond.std() < _LOUDEST_SEQUEL * levels[_PREAMBLE_BITS:_USUAL_BITS].std()
        return end if goes_on else _USUAL_BITS
    return end if _packet_in(levels) else _USUAL_BITS


def _packet_in(levels: np.ndarray) -> _Packet | None:
    bits = _line_bits(levels)
    end = bits.find(hdlc.FLAG, _PREAMBLE_BITS)
    content = hdlc.unstuffed(bits[_PREAMBLE_BITS : max(end, 0)])
    data, check = content[: -hdlc.FCS_BITS], content[-hdlc.FCS_BITS :]
    if len(data) < _SHORTEST_MESSAGE_BITS or len(data) % 8:
        return None
    passes = hdlc.frame_check_sequence(data) == check
    return _Packet(levels, bits[: end + len(hdlc.FLAG)], data, passes)
