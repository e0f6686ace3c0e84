"""Lines of text for many rows at once: each row is a run of tokens, and each token is a place in one pool of strings.

Values repeat, so most are formatted once, and a batch's text comes from a single gather and join.
"""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
import polars as pl

from .column import Coded, Table

SLICE = 8192  # rows joined at a time, so that their text stays in the processor's cache


class Tokens:
    def __init__(self, size: int) -> None:
        self.size = size
        self.everyone = np.arange(size)
        self._pool = [pl.Series([""])]
        self._pooled = 1
        self._starts: dict[Table, int] = {}
        self._runs: list[tuple[np.ndarray, np.ndarray]] = []

    def add(self, rows: np.ndarray, texts: Coded) -> None:
        """Append a token to each of these rows."""
        table = texts.table
        if table not in self._starts:
            strings = table.keep("strings", lambda values: pl.Series([v or "" for v in values], dtype=pl.String))
            self._starts[table] = self._put(strings)
        self._runs.append((rows, texts.codes + self._starts[table]))

    def add_text(self, rows: np.ndarray, text: str) -> None:
        self.add(rows, Coded.constant(text, len(rows)))

    def add_each(self, rows: np.ndarray, texts: pl.Series) -> None:
        """Append tokens that do not repeat."""
        self._runs.append((rows, np.arange(len(rows)) + self._put(texts)))

    def _put(self, strings: pl.Series) -> int:
        self._pool.append(strings)
        self._pooled += len(strings)
        return self._pooled - len(strings)

    def joined(self) -> Iterator[pl.Series]:
        """All the rows' text in order, a slice at a time, each as a series of one string."""
        pool = pl.concat(self._pool, rechunk=True)
        # Runs over the same rows are placed together.
        groups = [list(runs) for _, runs in groupby(self._runs, key=lambda run: id(run[0]))]
        counts = np.zeros(self.size, np.int64)
        for runs in groups:
            counts[runs[0][0]] += len(runs)
        bounds = np.concatenate([[0], np.cumsum(counts)])
        order, next_place = np.empty(bounds[-1], np.uint32), bounds[:-1].copy()
        for runs in groups:
            places = next_place[runs[0][0]]
            for _, tokens in runs:
                order[places] = tokens
                places += 1
            next_place[runs[0][0]] = places
        for start in range(0, self.size, SLICE):
            yield pool.gather(order[bounds[start] : bounds[min(start + SLICE, self.size)]]).str.join("")

    def lines(self) -> pl.Series:
        """A string for each row. No token may hold a line break."""
        self.add_text(self.everyone, "\n")
        return pl.concat(self.joined()).str.strip_suffix("\n").str.split("\n").explode(empty_as_null=False)
