"""Every modem at once, on one channel of audio."""

from collections.abc import Collection

import numpy as np

from grammars.dsc.modulation import MF_HF, VHF
from grammars.signal import GMSK, MODEMS

from . import gmsk
from .bursts import Burst
from .dsc import CharacterDemodulator, voice_tape

_STRIDE_SECONDS = 20


class Receiver:
    """Takes samples in chunks of any size, and gives each burst soon after its end. Its memory does not grow."""

    def __init__(self, rate: int, modems: Collection[str] = MODEMS) -> None:
        self._stride = _STRIDE_SECONDS * rate
        self._voice = voice_tape(rate)
        self._bands = [CharacterDemodulator(self._voice, band) for band in (VHF, MF_HF) if band.name in modems]
        self._gmsk = gmsk.GmskDemodulator(rate) if GMSK in modems and rate >= gmsk.LOWEST_INPUT_RATE else None
        self._tapes = ([self._voice] if self._bands else []) + ([self._gmsk.tape] if self._gmsk else [])

    def feed(self, samples: np.ndarray) -> list[Burst]:
        """Samples are floats, nominally from -1 to 1. The bursts come in the order in which they ended."""
        bursts = []
        for start in range(0, len(samples), self._stride):
            for tape in self._tapes:
                tape.record(samples[start : start + self._stride])
            bursts += self._advance()
        return bursts

    def finish(self) -> list[Burst]:
        """The bursts that the end of the audio has cut off or left undecided."""
        for tape in self._tapes:
            tape.finish()
        return self._advance()

    def _advance(self) -> list[Burst]:
        bursts: list[Burst] = [burst for band in self._bands for burst in band.advance()]
        if self._bands:
            self._voice.forget_before(min(band.oldest_needed for band in self._bands))
        if self._gmsk:
            bursts += self._gmsk.advance()
        return sorted(bursts, key=lambda burst: burst.signal.end)
