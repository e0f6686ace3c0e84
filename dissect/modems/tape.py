"""The front end that all modems share: audio at any rate becomes a stretch of samples at the modem's own rate."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

_BLOCK_SECONDS = 0.1
_MARGIN_SECONDS = 0.01

Response = Callable[[np.ndarray], np.ndarray]


def passband(low_stop: float, low_pass: float, high_pass: float, high_stop: float) -> Response:
    """A filter's gain by frequency: flat in the middle, with raised-cosine skirts."""
    corners = (low_stop, low_pass, high_pass, high_stop)
    return lambda hertz: np.sin(np.interp(hertz, corners, (0, 1, 1, 0)) * np.pi / 2) ** 2


class Tape:
    """Filters and resamples a stream, and keeps what is still wanted of it under positions counted from its start.

    The work is done in overlapping blocks of a fixed size, so the result does not depend on how the input is chunked.
    An analytic tape holds complex samples with the positive frequencies only.
    """

    def __init__(self, input_rate: int, rate: int, response: Response, *, analytic: bool) -> None:
        ratio = Fraction(input_rate, rate).limit_denominator(640)
        self.rate = float(input_rate / ratio)
        """The true rate, which for an odd input rate is a little off the one asked for."""
        margin = ceil(_MARGIN_SECONDS * rate / ratio.denominator)
        block = max(ceil(_BLOCK_SECONDS * rate / ratio.denominator), 4 * margin)
        self._block_in, self._margin_in = block * ratio.numerator, margin * ratio.numerator
        self._block_out, self._margin_out = block * ratio.denominator, margin * ratio.denominator
        hertz = np.arange(min(self._block_in, self._block_out) // 2) * self.rate / self._block_out
        self._gain = (response(hertz) * (2 if analytic else 1) * self._block_out).astype(np.float32)
        self._analytic = analytic
        self._waiting = np.zeros(self._margin_in, np.float32)
        self._samples = np.zeros(0, np.complex64 if analytic else np.float32)
        self._first = 0
        self.finished = False

    @property
    def end(self) -> int:
        return self._first + len(self._samples)

    def record(self, audio: np.ndarray) -> None:
        self._waiting = np.concatenate([self._waiting, audio], dtype=np.float32)
        if len(self._waiting) < self._block_in:
            return
        hop = self._block_in - 2 * self._margin_in
        blocks = sliding_window_view(self._waiting, self._block_in)[::hop]
        # Unless it has to scale the result, NumPy works in double precision, which takes five times as long.
        spectra = np.fft.rfft(blocks, norm="forward")[:, : len(self._gain)] * self._gain
        filtered = np.fft.ifft(spectra, self._block_out) if self._analytic else np.fft.irfft(spectra, self._block_out)
        self._samples = np.concatenate([self._samples, filtered[:, self._margin_out : -self._margin_out].ravel()])
        self._waiting = self._waiting[len(blocks) * hop :]

    def finish(self) -> None:
        self.record(np.zeros(self._block_in, np.float32))
        self.finished = True

    def holds(self, position: float) -> bool:
        """Whether reading up to this position gives all that there will ever be."""
        return self.finished or position <= self.end

    def read(self, start: int, stop: int) -> np.ndarray:
        """The samples between two positions, with silence for any outside the recording."""
        stretch = np.zeros(stop - start, self._samples.dtype)
        low, high = max(start, self._first), min(stop, self.end)
        if low < high:
            stretch[low - start : high - start] = self._samples[low - self._first : high - self._first]
        return stretch

    def forget_before(self, position: float) -> None:
        count = min(max(int(position) - self._first, 0), len(self._samples))
        self._samples = self._samples[count:]
        self._first += count
