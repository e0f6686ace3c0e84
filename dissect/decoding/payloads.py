"""Many AIS payloads packed into one run of bits, from which any field can be taken for many messages at once."""

import string

import numpy as np
import polars as pl

from grammars.ais.armour import ALPHABET

# Six-bit armour is base 64 with another alphabet, for which there are fast decoders.
_BASE64 = (string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/").encode()
_TO_BASE64 = bytes(_BASE64[ALPHABET.find(character)] for character in range(256))
WIDEST = 62  # bits of a field that is read as one number


class Payloads:
    def __init__(self, payloads: pl.Series, lengths: np.ndarray) -> None:
        sizes = payloads.bin.size().to_numpy().astype(np.int64)
        joined = payloads.cast(pl.String).str.join("").cast(pl.Binary).item()
        # 32 characters make three words, and a read may look one word past the end.
        text = joined.translate(_TO_BASE64) + b"A" * (-len(joined) % 32 + 32)
        self._packed: bytes = pl.Series([text]).bin.decode("base64").item()
        self._words = np.frombuffer(self._packed, ">u8").astype(np.uint64)
        self.starts = 6 * (np.cumsum(sizes) - sizes)
        self.lengths = np.minimum(lengths.astype(np.int64), 6 * sizes)

    def word(self, positions: np.ndarray) -> np.ndarray:
        """The 64 bits from each position on. Beyond the end of a message they mean nothing."""
        places, shifts = positions >> 6, (positions & 63).view(np.uint64)
        high, low = self._words.take(places, mode="clip"), self._words[1:].take(places, mode="clip")
        high <<= shifts
        low >>= 64 - shifts
        high |= low
        return high

    def numbers(self, positions: np.ndarray, width: int | np.ndarray) -> np.ndarray:
        return top_bits(self.word(positions), width)

    def hexadecimal(self, position: int, width: int) -> str:
        end = position + width
        number = int.from_bytes(self._packed[position >> 3 : (end + 7) >> 3]) >> (-end & 7) & ((1 << width) - 1)
        return f"{number << (-width & 3):0{(width + 3) >> 2}x}"


def top_bits(words: np.ndarray, width: int | np.ndarray) -> np.ndarray:
    return (words >> np.uint64(64 - width)).view(np.int64)
