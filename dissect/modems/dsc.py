"""The demodulator for everything sent in DSC characters, on one band."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from grammars.dsc.framing import CHARACTER_BITS
from grammars.dsc.link import PHASING
from grammars.dsc.modulation import MF_HF, VHF, Band

from .bursts import CharacterBurst, Decision
from .characters import WORD_OF_SYMBOL, WORDS, Slots, word_likelihoods
from .fsk import RATE, ToneFilters, Tuning
from .measuring import MOST_DOTS, measure
from .phasing import CALL, FRAME, Candidate, Opening, PhasingSearch
from .sequences import Patience, Reading, read_call, read_frame
from .tape import Tape, passband
from .tracking import acquire, track

# Evidence, in nats. A clean character gives 4.85, and three achieve phasing (M.493 Annex 1 §3.3).
_PHASING_ACHIEVED = 12
_PHASING_BEYOND_DOUBT = 30
_RX_PHASING_SEEN = 4
_RX_PHASING = {slot: symbol for slot, symbol in PHASING.items() if slot % 2}
_SLIPS = range(-8, 9, 2)
_PATIENCE = {VHF: Patience(longest_gap=42, after_closing=4), MF_HF: Patience(longest_gap=14, after_closing=2)}
# Slots are read in long steps at first, and in short ones once a call could end, so that it is reported promptly.
_LONG_STEP_SECONDS, _SHORT_STEP_SECONDS = 0.6, 0.2
_SHORTEST_CALL_SLOTS = 52

# Yields each position that the tape must reach before it can go on.
_Attempt = Generator[float, None, CharacterBurst | None]


def voice_tape(input_rate: int) -> Tape:
    return Tape(input_rate, RATE, passband(30, 230, 3500, 3950), analytic=True)


class CharacterDemodulator:
    def __init__(self, tape: Tape, band: Band) -> None:
        self._tape, self._band = tape, band
        self._period = RATE / band.bit_rate
        self._search = PhasingSearch(tape, band, [CALL] if band.single_sideband else [CALL, FRAME])
        self._candidates: list[Candidate] = []
        self._attempt: _Attempt | None = None
        self._awaited = 0.0
        self._taken_until = 0.0
        self._last_was_whole = False

    @property
    def oldest_needed(self) -> float:
        starts = [self._search.position, *(candidate.tuning.start for candidate in self._candidates)]
        return min(starts) - 1.1 * MOST_DOTS * self._period

    def advance(self) -> list[CharacterBurst]:
        """The bursts that have ended in the audio recorded so far."""
        self._candidates = sorted(self._candidates + self._search.advance(), key=self._turn)
        bursts = []
        while self._candidates and self._tape.holds(self._awaited):
            if self._attempt is None:
                if self._turn(self._candidates[0]) > self._search.position and not self._tape.finished:
                    break
                self._attempt = self._receive(self._candidates[0])
            try:
                self._awaited = next(self._attempt)
            except StopIteration as finished:
                bursts += [finished.value] if finished.value else []
                self._attempt = None
                del self._candidates[0]
        return bursts

    def _turn(self, candidate: Candidate) -> float:
        """A call's phasing also looks like the start of an Annex 2 frame, so calls go first."""
        return candidate.tuning.time_of(CALL.echo_bits if candidate.opening is FRAME else 0)

    def _receive(self, candidate: Candidate) -> _Attempt:
        """Read ever more slots, refitting the tuning to those read, until the burst's end is among them."""
        opening = candidate.opening
        overlaps = candidate.tuning.time_of(CHARACTER_BITS) < self._taken_until
        if overlaps and (self._last_was_whole or opening is FRAME):
            return None
        tuning, support = self._lock(candidate)
        if opening is CALL and support < _PHASING_BEYOND_DOUBT and (slip := self._slip(tuning)):
            tuning, support = self._lock(Candidate(CALL, replace(candidate.tuning, start=tuning.time_of(slip))))
        if support < (_PHASING_BEYOND_DOUBT if overlaps else _PHASING_ACHIEVED):
            return None
        count = max(opening.phasing) + 1
        while True:
            seconds = _LONG_STEP_SECONDS if count < _SHORTEST_CALL_SLOTS else _SHORT_STEP_SECONDS
            count += min(count + 2, round(seconds * self._band.bit_rate / CHARACTER_BITS))
            yield tuning.time_of(count * CHARACTER_BITS + 4)
            filters, slots = self._hear(tuning, count)
            if reading := self._read(opening, slots):
                break
            tuning = track(filters, tuning, *_best_guess(opening, slots, count))

        # Only now is it known which slots are the burst's own. A fit to just those makes the final reading.
        filters = ToneFilters(self._tape, tuning, 0, reading.slots * CHARACTER_BITS)
        tuning = track(filters, tuning, *_best_guess(opening, slots, reading.slots, reading))
        refitted = self._hear(tuning, count)[1]
        if final := self._read(opening, refitted):
            slots, reading = refitted, final
        if support < _PHASING_BEYOND_DOUBT and not _bears_out_phasing(reading.message):
            return None
        return self._burst(opening, tuning, slots, reading)

    def _lock(self, candidate: Candidate) -> tuple[Tuning, float]:
        """A tuning fitted to the phasing, and the evidence that it is phasing."""
        phasing = candidate.opening.phasing
        count = max(phasing) + 1
        words = WORD_OF_SYMBOL[[phasing.get(slot, 0) for slot in range(count)]]
        known = np.isin(np.arange(count), list(phasing))
        bits = WORDS[words].ravel()
        filters = ToneFilters(self._tape, candidate.tuning, 0, len(bits))
        continuous, broken = acquire(filters, candidate.tuning, bits, known)
        outputs = ToneFilters(self._tape, continuous, 0, len(bits)).outputs(continuous)
        with_phase, without = (
            np.log1p(likelihoods[np.arange(count), words][known]).sum()
            for likelihoods in word_likelihoods(outputs, continuous)
        )
        tuning = continuous if with_phase >= without else broken
        slots = self._hear(tuning, count)[1]
        if candidate.opening is CALL and slots.support_for(_RX_PHASING) < _RX_PHASING_SEEN:
            return tuning, 0
        return tuning, slots.support_for(phasing)

    def _slip(self, tuning: Tuning) -> int:
        """When part of the phasing is missing, the search may be out by whole pairs of slots. By how many bits?"""
        early = replace(tuning, start=tuning.time_of(_SLIPS[0] * CHARACTER_BITS))
        slots = self._hear(early, max(PHASING) + 1 + _SLIPS[-1] - _SLIPS[0])[1]
        support, slip = max(
            (slots.support_for({slot + slip - _SLIPS[0]: symbol for slot, symbol in PHASING.items()}), slip)
            for slip in _SLIPS
        )
        return slip * CHARACTER_BITS if support > _PHASING_ACHIEVED else 0

    def _hear(self, tuning: Tuning, count: int) -> tuple[ToneFilters, Slots]:
        filters = ToneFilters(self._tape, tuning, 0, count * CHARACTER_BITS)
        return filters, Slots.hear(filters.outputs(tuning), tuning)

    def _read(self, opening: Opening, slots: Slots) -> Reading | None:
        return read_frame(slots) if opening is FRAME else read_call(slots, _PATIENCE[self._band])

    def _burst(self, opening: Opening, tuning: Tuning, slots: Slots, reading: Reading) -> CharacterBurst | None:
        bits, trust = _best_guess(opening, slots, reading.slots, reading)
        if not (trust > 0.5).any():
            return None
        earliest = self._taken_until if self._taken_until < tuning.time_of(1) else 0
        signal, dots = measure(
            self._tape, self._band, tuning, bits, trust > 0.5, not_before=earliest, closed=reading.closed
        )
        self._taken_until = tuning.time_of(len(bits))
        self._last_was_whole = reading.sent(high_speed=opening is FRAME) is not None
        heard = zip(WORDS[slots.words[: reading.slots]].tolist(), slots.keyed, strict=False)
        copies = tuple(tuple(word) if keyed > 0.5 else None for word, keyed in heard)
        return CharacterBurst(signal, dots, copies, reading.message, reading.expansion, high_speed=opening is FRAME)


def _bears_out_phasing(message: Decision) -> bool:
    """After phasing that was short or faint, the first symbol and a few more must be clear."""
    clear = [symbol is not None for symbol in message.symbols]
    return message.integrity != "failed" or (sum(clear) >= 4 and clear[0])


def _best_guess(
    opening: Opening, slots: Slots, count: int, reading: Reading | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The bits of the first slots, and the trust in each slot. What the standard or a check has settled is used."""
    count = min(count, len(slots.odds))
    symbols = slots.odds[:count].argmax(axis=1)
    sent = reading and reading.sent(high_speed=opening is FRAME)
    for slot, symbol in enumerate(sent[:count]) if sent else opening.phasing.items():
        if slot < count:
            symbols[slot] = symbol
    odds = slots.odds[np.arange(count), symbols]
    return WORDS[WORD_OF_SYMBOL[symbols]].ravel(), odds / (odds + (3 if sent else 30))
