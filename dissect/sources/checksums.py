"""NMEA checksums for a whole column of text."""

import numpy as np
import polars as pl


def checksums_hold(covered: pl.Series, stated: pl.Series) -> np.ndarray:
    """Whether the XOR of each text is the hexadecimal number beside it."""
    if covered.is_empty():
        return np.zeros(0, bool)
    sizes = covered.str.len_bytes().to_numpy().astype(np.int64) + 1
    # A NUL after each text leaves its XOR alone, and gives reduceat something to read in an empty one.
    characters = np.frombuffer(covered.str.join("\0").cast(pl.Binary).item() + b"\0", np.uint8)
    sums = np.bitwise_xor.reduceat(characters, np.cumsum(sizes) - sizes)
    return sums == stated.str.to_integer(base=16, strict=False).fill_null(-1).to_numpy()
