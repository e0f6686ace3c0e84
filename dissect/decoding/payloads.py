"""Many AIS payloads packed into one run of bits, from which any field can be taken for many messages at once."""

import binascii
import string

import numpy as np
import polars as pl

from grammars.ais.armour import ALPHABET

# Six-bit armour is base 64 with another alphabet, so the standard library can unpack it.
_BASE64 = (string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/").encode()
_TO_BASE64 = bytes(_BASE64[ALPHABET.find(character)] for character in range(256))
WIDEST = 56  # bits that one eight-byte read always holds


class Payloads:
    def __init__(self, payloads: pl.Series, lengths: np.ndarray) -> None:
        text = payloads.cast(pl.String)
        sizes = text.str.len_bytes().to_numpy().astype(np.int64)
        joined = text.str.join("").cast(pl.Binary).item()
        self.packed = binascii.a2b_base64(joined.translate(_TO_BASE64) + b"A" * (-len(joined) % 4 + 12))
        self.starts = 6 * (np.cumsum(sizes) - sizes)
        self.lengths = np.minimum(lengths.astype(np.int64), 6 * sizes)
        self._words = np.ndarray((len(self.packed) - 7,), ">u8", self.packed, strides=(1,))

    def word(self, positions: np.ndarray) -> np.ndarray:
        """The WIDEST bits from each position on, at the top of 64. Beyond the end they mean nothing."""
        places = np.minimum(positions >> 3, len(self._words) - 1)
        return self._words[places].astype(np.uint64) << (positions & 7).view(np.uint64)

    def numbers(self, positions: np.ndarray, width: int | np.ndarray) -> np.ndarray:
        return top_bits(self.word(positions), width)

    def hexadecimal(self, position: int, width: int) -> str:
        end = position + width
        number = int.from_bytes(self.packed[position >> 3 : (end + 7) >> 3]) >> (-end & 7) & ((1 << width) - 1)
        return f"{number << (-width & 3):0{(width + 3) >> 2}x}"


def top_bits(words: np.ndarray, width: int | np.ndarray) -> np.ndarray:
    return (words >> np.uint64(64 - width)).view(np.int64)
