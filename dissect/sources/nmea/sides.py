"""What stands on one side of many sentences: their prefixes, or their suffixes.

Nearly every such text is new, but few are left once the numbers in them are made zeros. Patterns are matched on those
few, and what they find lies in the same place in all the texts of that shape.
"""

import string

import numpy as np
import polars as pl

from dissect.arrays.column import Strings
from dissect.arrays.distinct import distinct_texts
from dissect.arrays.texts import Texts
from dissect.kernels import Bytes, kernel
from dissect.lazy import lazy
from grammars.nmea.wrappers import Wrapper

_IS_DIGIT = bytes(chr(byte) in string.digits for byte in range(256))
_IS_HEXADECIMAL = bytes(chr(byte) in string.hexdigits for byte in range(256))


class Side:
    def __init__(self, texts: Texts) -> None:
        self.texts = texts
        self.is_empty = not (texts.ends > texts.starts).any()

    def has(self, marker: str) -> bool:
        return not self.is_empty and marker.encode() in self._all_shapes

    def matching(self, pattern: str) -> np.ndarray:
        shapes, codes = self._shapes
        return shapes.str.contains(pattern).to_numpy()[codes]

    def distinct_matching(self, pattern: str) -> list[str]:
        return distinct_texts(self.texts.take(np.flatnonzero(self.matching(pattern))))[0].tolist()

    def values_of(self, wrapper: Wrapper) -> Strings | None:
        """None if no row has one."""
        if not self.has(wrapper.marker):
            return None
        shapes, codes = self._shapes
        sizes = shapes.str.extract(wrapper.pattern).str.len_bytes()
        if not sizes.count():
            return None
        offsets = shapes.str.extract(f"(?s)^(.*?{wrapper.before})(?:{wrapper.value}){wrapper.after}").str.len_bytes()
        starts = self.texts.starts + offsets.fill_null(0).to_numpy()[codes]
        ends = starts + sizes.fill_null(0).to_numpy()[codes]
        return Strings(Texts(starts, ends, self.texts.data), ends > starts)

    @lazy
    def _shapes(self) -> tuple[pl.Series, np.ndarray]:
        shapes = self.texts.packed()
        _make_shapes(self.texts, shapes)
        distinct, codes = distinct_texts(shapes)
        return distinct.packed().series(), codes

    @lazy
    def _all_shapes(self) -> bytes:
        return self._shapes[0].str.join("").item().encode()


@kernel(cost=8)
def _make_shapes(texts: Texts, shapes: Texts) -> None:
    for row in range(len(texts.starts)):
        _zero_numbers(
            texts.data, texts.starts[row], texts.ends[row], shapes.data, shapes.starts[row] - texts.starts[row]
        )


def _zero_numbers(data: Bytes, start: int, end: int, shapes: Bytes, shift: int) -> None:
    """Runs of several digits, and checksums. A lone digit may name a kind of line."""
    for place in range(start + 1, end):
        is_number = _IS_DIGIT[data[place - 1]] & _IS_DIGIT[data[place]]
        is_checksum = data[place - 2] == ord("*") if place - 2 >= start else False
        if is_number or (is_checksum and _IS_HEXADECIMAL[data[place - 1]] & _IS_HEXADECIMAL[data[place]]):
            shapes[shift + place - 1] = shapes[shift + place] = ord("0")
