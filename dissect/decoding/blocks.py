"""The rows of a batch that took the same way through a grammar, and the pieces of columns that they gave."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dissect.lazy import lazy

from .column import Column
from .payloads import WIDEST, Payloads, top_bits

Offset = int | np.ndarray  # one for the block, or one for each of its rows


class Block:
    def __init__(self, payloads: Payloads, rows: np.ndarray, turns: dict[object, int]) -> None:
        self.payloads, self.rows, self.size = payloads, rows, len(rows)
        self.turns = turns  # the way taken at each fork so far
        self._word: tuple[int, np.ndarray] | None = None

    def branch(self, places: np.ndarray, fork: object, turn: int) -> "Block":
        return Block(self.payloads, self.rows[places], {**self.turns, fork: turn})

    def may_share_rows(self, other: "Block") -> bool:
        return all(other.turns.get(fork, turn) == turn for fork, turn in self.turns.items())

    def places_of(self, rows: np.ndarray) -> np.ndarray:
        """Where in this block each of these rows is, or -1."""
        return self._places[rows] if self.turns else rows

    @lazy
    def _places(self) -> np.ndarray:
        places = np.full(len(self.payloads.starts), -1, np.int32)
        places[self.rows] = np.arange(self.size)
        return places

    @lazy
    def starts(self) -> np.ndarray:
        return self.payloads.starts[self.rows]

    @lazy
    def lengths(self) -> np.ndarray:
        return self.payloads.lengths[self.rows]

    def bits(self, offset: Offset, width: Offset) -> np.ndarray:
        if not (isinstance(offset, int) and isinstance(width, int)):
            return self.payloads.numbers(self.starts + offset, width)
        # Neighbouring fields come out of one read.
        if self._word is None or not 0 <= offset - self._word[0] <= WIDEST - width:
            self._word = offset, self.payloads.word(self.starts + offset)
        return top_bits(self._word[1] << np.uint64(offset - self._word[0]), width)


@dataclass
class Piece:
    """One declaration of a field, over one block. Nothing is decoded until it is asked for."""

    name: str
    block: Block
    order: int
    decode: Callable[[], Column]
    raw: Callable[[], Column] | None = None
    words: Callable[[], Column] | None = None  # as the summary shows it, where that is not the value itself
    listed: bool = True
    derived: bool = False

    @lazy
    def column(self) -> Column:
        return self.decode()
