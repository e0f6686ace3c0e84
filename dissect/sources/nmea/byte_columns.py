"""A column of text as one array of bytes, in which NumPy can search all rows at once."""

import numpy as np
import polars as pl

_HEXADECIMAL = np.full(256, -256, np.int16)
_HEXADECIMAL[list(b"0123456789ABCDEFabcdef")] = [*range(16), *range(10, 16)]


class ByteColumn:
    """Places are indices into `bytes`."""

    def __init__(self, texts: pl.Series) -> None:
        self._texts = texts.cast(pl.Binary)
        sizes = self._texts.bin.size().to_numpy().astype(np.int64)
        self.bytes = np.frombuffer(texts.str.join("").cast(pl.Binary).item() + bytes(3), np.uint8)
        self.ends = np.cumsum(sizes)
        self.starts = self.ends - sizes

    def places_of(self, character: str) -> np.ndarray:
        return np.flatnonzero(self.bytes == ord(character))

    def slices(self, starts: np.ndarray, ends: np.ndarray) -> pl.Series:
        """A part of each row, which shares its memory."""
        offsets, sizes = pl.Series(starts - self.starts), pl.Series(ends - starts)
        return pl.select(pl.lit(self._texts).bin.slice(offsets, sizes)).to_series()

    def checksums_hold(self, starts: np.ndarray, asterisks: np.ndarray) -> np.ndarray:
        """Whether the bytes from each start to its asterisk XOR to the two hexadecimal digits after that."""
        sums = np.bitwise_xor.reduceat(self.bytes, np.stack([starts, asterisks], axis=1).ravel())[::2]
        return sums == 16 * _HEXADECIMAL[self.bytes[asterisks + 1]] + _HEXADECIMAL[self.bytes[asterisks + 2]]
