"""Lines of text for many rows at once: each row is a run of tokens, and each token is a place in one pool of strings.

Values repeat, so most are formatted once, and a batch's text comes from a single gather and join.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from .column import Coded, Table, paired

SLICE = 4096  # rows joined at a time, so that their text stays in the processor's cache


class _Each(NamedTuple):
    texts: pl.Series
    valid: np.ndarray | bool


class Tokens:
    def __init__(self, size: int) -> None:
        self.size = size
        self.everyone = np.arange(size)
        self._runs: list[tuple[np.ndarray, list[Coded | _Each]]] = []  # tokens that the same rows get in turn

    def add(self, rows: np.ndarray, texts: Coded | pl.Series, valid: np.ndarray | bool = True) -> None:
        """Append a token to each of these rows: a Series, and where it is valid, for texts that do not repeat."""
        if not self._runs or self._runs[-1][0] is not rows:
            self._runs.append((rows, []))
        run = self._runs[-1][1]
        if isinstance(texts, pl.Series):
            run.append(_Each(texts, valid))
        elif run and isinstance(run[-1], Coded) and _worth_fusing(run[-1], texts):
            run[-1] = paired(run[-1], texts, lambda left, right: (left or "") + (right or ""))
        else:
            run.append(texts)

    def add_text(self, rows: np.ndarray, text: str) -> None:
        self.add(rows, Coded.constant(text, len(rows)))

    def joined(self) -> Iterator[pl.Series]:
        """All the rows' text in order, a slice at a time, each as a series of one string."""
        pool, runs = self._pooled()
        counts = np.zeros(self.size, np.intp)
        for rows, tokens in runs:
            counts[rows] += len(tokens)
        bounds = np.concatenate([[0], np.cumsum(counts)])
        order, next_place = np.empty(bounds[-1], np.uint32), bounds[:-1].copy()
        for rows, tokens in runs:
            places = next_place[rows]
            # Taken as one opaque item, a row's run of tokens is placed by a single copy.
            run = np.dtype((np.void, tokens.itemsize * len(tokens)))
            slots = np.ndarray((len(order) - len(tokens) + 1,), run, order, strides=order.strides)
            slots[places] = np.ascontiguousarray(tokens.T).view(run)[:, 0]
            next_place[rows] = places + len(tokens)
        return _slices(pool, order, [*bounds[:-1:SLICE], bounds[-1]])

    def _pooled(self) -> tuple[pl.Series, list[tuple[np.ndarray, np.ndarray]]]:
        """Every string once, and each run as a matrix of places among them."""
        starts: dict[Table, int] = {}
        strings = [""]
        for texts in (texts for _, run in self._runs for texts in run):
            if isinstance(texts, Coded) and texts.table not in starts:
                starts[texts.table] = len(strings)
                strings += texts.table.keep("strings", lambda values: [value or "" for value in values])
        pool, size, runs = [pl.Series(strings, dtype=pl.String)], len(strings), []
        for rows, run in self._runs:
            matrix = np.empty((len(run), len(rows)), np.uint32)
            for places, texts in zip(matrix, run, strict=True):
                if isinstance(texts, Coded):
                    np.add(texts.codes, starts[texts.table], out=places, casting="unsafe")
                else:
                    np.multiply(np.arange(size, size + len(rows), dtype=np.uint32), texts.valid, out=places)
                    pool.append(texts.texts)
                    size += len(rows)
            runs.append((rows, matrix))
        return pl.concat(pool, rechunk=True), runs

    def lines(self) -> pl.Series:
        """A string for each row. No token may hold a line break."""
        self.add_text(self.everyone, "\n")
        return pl.concat(self.joined()).str.strip_suffix("\n").str.split("\n").explode(empty_as_null=False)


def _worth_fusing(left: Coded, right: Coded) -> bool:
    """Two tokens with few pairs of values are cheaper as one than copied apart for every row."""
    return len(left.table.values) * len(right.table.values) <= len(left.codes) // 8


def _slices(pool: pl.Series, order: np.ndarray, bounds: list[int]) -> Iterator[pl.Series]:
    for start, end in pairwise(bounds):
        yield pool[order[start:end]].str.join("")
