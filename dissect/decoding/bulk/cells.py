"""Decoding a batch. Each message becomes a run of cells, one for each field that it has and that is wanted."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from dissect.arrays.column import Coded, Column, Counts, Identities, Numbers, Strings, Table
from dissect.arrays.distinct import distinct_of
from dissect.arrays.texts import Texts, put
from dissect.kernels import Bytes, Codes, Ints, kernel
from dissect.lazy import lazy
from grammars.vocabulary import Grammar, Rule

from .layout import WORDING_BITS, Layout
from .program import Program
from .steps import (
    ABSENT,
    BROKEN,
    CELL,
    REGISTERS,
    ROW,
    SAID_NUMBER,
    SAID_TEXT,
    SIZE_BITS,
    SIZE_MASK,
    SLOTS,
    STATE,
    TEXT,
    Work,
    end_of,
    is_due,
    start_of,
    unpack,
)  # fmt: skip

_SPARE_CELLS, _SPARE_TEXT = 2048, 8192  # more than one message takes, besides two bytes for each of its characters
_USUAL_CELLS = 28
_NEVER = 2**62


class Cells(NamedTuple):
    bounds: Ints  # where each message's cells start, and where the last one's end
    slots: Codes
    values: Ints
    texts: Bytes


class Messages(NamedTuple):
    payloads: Texts
    lengths: np.ndarray  # in bits
    rows: np.ndarray  # what the caller knows them by, in order


class Decoder:
    def __init__(self, grammar: Grammar) -> None:
        program = Program(grammar)
        self.layout, read_message = program.layout, program.code
        registers, unsaid = len(self.layout.registers), sum(op != "said" for op, _ in self.layout.registers)

        @kernel(cost=60)
        def decode(payloads: Texts, lengths: Ints, supplied: Ints, bounds: Ints, broken: Ints, work: Work) -> int:
            """From the row in its state on, until the room runs short. Returns the row that it came to."""
            rows = len(lengths)
            for row in range(work.state[ROW], rows):
                start, end = payloads.starts[row], payloads.ends[row]
                work.state[ROW], work.state[BROKEN] = row, 0
                if work.state[CELL] + _SPARE_CELLS > len(work.slots):
                    return row
                if work.state[TEXT] + _SPARE_TEXT + 2 * (end - start) > len(work.texts):
                    return row
                for place in range(registers if is_due(work, SAID_TEXT) else unsaid):
                    work.latest[place] = ABSENT
                for place in range(len(supplied) // rows):
                    work.latest[place] = supplied[place * rows + row]
                unpack(work, payloads.data, start, end)
                read_message(work, 0, min(lengths[row], 6 * (end - start)))
                bounds[row + 1], broken[row] = work.state[CELL], work.state[BROKEN]
            return rows

        self._decode = decode
        self.words = lru_cache(1 << 16)(self._words)
        self.rules = lru_cache(1 << 10)(self._rules)

    def decode(
        self, messages: Messages, supplied: Mapping[str, Column], names: Iterable[str] | None, checked: bool
    ) -> "Decoded":
        """These fields, or all but the summary. Unless they are to be `checked`, it reads no further than it must."""
        layout, (payloads, lengths, places) = self.layout, messages
        rows = len(lengths)
        slots = range(SAID_NUMBER + 1, len(layout.slots)) if names is None else [layout.slots[name] for name in names]
        due = np.full(SLOTS, _NEVER)
        due[list(slots)] = 0
        due[[slot for slot, inside in layout.gates.items() if checked or not inside.isdisjoint(slots)]] = 0
        texts = bytearray(layout.constants)
        given = np.full((len(layout.supplied), rows), ABSENT)
        for name, column in supplied.items():
            given[layout.supplied.index(name)] = _as_integers(column, layout.forms[name].decimals, texts)
        state = np.zeros(len(STATE), np.int64)
        state[TEXT] = len(texts)
        cells = rows * (_USUAL_CELLS if SAID_TEXT in slots else min(len(slots), _USUAL_CELLS)) + _SPARE_CELLS
        work = Work(
            state, np.empty(payloads.longest, np.int64),
            np.empty(REGISTERS, np.int64), due, np.empty(cells, np.uint32), np.empty(cells, np.int64),
            _widened(np.frombuffer(texts, np.uint8), len(texts) + 2 * _SPARE_TEXT + 24 * rows),
        )  # fmt: skip
        bounds, broken = np.zeros(rows + 1, np.int64), np.empty(rows, np.int64)
        while self._decode(payloads, lengths.astype(np.int64), given.ravel(), bounds, broken, work) < rows:
            full = ("slots", "values") if state[CELL] + _SPARE_CELLS > len(work.slots) else ("texts",)
            work = work._replace(**{name: _widened(getattr(work, name), 2 * len(getattr(work, name))) for name in full})
        cells = state[CELL]
        return Decoded(
            self,
            Cells(bounds, work.slots[:cells], work.values[:cells], work.texts[: state[TEXT]]),
            places,
            broken if checked else None,
        )

    def _rules(self, marks: int) -> list[Rule]:
        return [rule for bit, rule in enumerate(self.layout.rules) if marks >> bit & 1]

    def _words(self, worded: int) -> str:
        return self.layout.wordings[worded % 2**WORDING_BITS](worded >> WORDING_BITS)


decoder_of: Callable[[Grammar], Decoder] = cache(Decoder)


def _widened(array: np.ndarray, size: int) -> np.ndarray:
    wider = np.empty(size, array.dtype)
    wider[: len(array)] = array
    return wider


def _as_integers(column: Column, decimals: int, texts: bytearray) -> np.ndarray:
    if column.is_numeric:
        numbers = np.nan_to_num(column.numbers().values * 10.0**decimals).clip(-_NEVER, _NEVER)
        return np.where(column.valid, numbers.round().astype(np.int64), ABSENT)
    coded, handles = column.coded(), []
    for text in coded.table.values:
        handles.append(ABSENT if text is None else len(texts) << SIZE_BITS | len(text.encode()) & SIZE_MASK)
        texts += (text or "").encode()
    return np.array(handles).take(coded.codes)


class Decoded:
    def __init__(self, decoder: Decoder, cells: Cells, rows: np.ndarray, broken: np.ndarray | None) -> None:
        self._decoder, self.cells, self._rows, self._broken = decoder, cells, rows, broken
        self.layout: Layout = decoder.layout

    def broken_rules(self) -> tuple[np.ndarray, Coded]:
        """The rows that break any, and a list of them for each."""
        assert self._broken is not None
        rows = np.flatnonzero(self._broken != 0)
        marks, places = distinct_of(self._broken[rows])
        return self._rows[rows], Coded(places + 1, Table(map(self._decoder.rules, marks.tolist())))

    def names(self) -> list[str]:
        """The fields that any message has."""
        counts = np.diff(self._by_slot[0]).tolist()
        return [name for name, slot in self.layout.slots.items() if counts[slot] and slot > SAID_NUMBER]

    def field(self, name: str) -> tuple[np.ndarray, Column]:
        """The rows that have a value, and those values."""
        if self.layout.slots[name] == SAID_TEXT:
            return self._rows, Strings(self._summaries(), np.ones(len(self._rows), bool))
        bounds, rows, values = self._by_slot
        own = slice(*bounds[self.layout.slots[name] :][:2])
        rows, values, valid = rows[own], values[own], np.ones(own.stop - own.start, bool)
        match self.layout.forms[name]:
            case "text", _ if values.max(initial=0) >> SIZE_BITS < len(self.layout.constants):
                handles, places = distinct_of(values)  # equal constants have equal handles
                return rows, Coded(places + 1, Table(self._texts(handles).tolist()))
            case "text", _:
                return rows, Strings(self._texts(values), valid)
            case "number", decimals:
                return rows, Counts(values, valid, decimals)
            case "identity", _:
                return rows, Identities(values, valid)
        return rows, Numbers(values, valid)

    def _texts(self, handles: np.ndarray) -> Texts:
        starts = handles >> SIZE_BITS
        return Texts(starts, starts + (handles & SIZE_MASK), self.cells.texts)

    @lazy
    def _by_slot(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        bounds = np.zeros(len(self.layout.slots) + 2, np.int64)
        rows, values = np.empty(len(self.cells.slots), np.uint32), np.empty(len(self.cells.slots), np.int64)
        _sort_by_slot(self.cells, self._rows, bounds, rows, values)
        return bounds[:-1], rows, values

    def _summaries(self) -> Texts:
        cells = self.cells
        worded, places = distinct_of(cells.values[cells.slots == SAID_NUMBER])
        words = Texts.of(map(self._decoder.words, worded.tolist())).take(places)
        size = (cells.values[cells.slots == SAID_TEXT] & SIZE_MASK).sum() + (words.ends - words.starts).sum()
        bounds, text = np.zeros_like(cells.bounds), np.empty(size, np.uint8)
        _join_summaries(cells, words, bounds, text)
        return Texts(bounds[:-1], bounds[1:], text)


@kernel(cost=8)
def _sort_by_slot(cells: Cells, known_as: Ints, bounds: Ints, rows: Codes, values: Ints) -> None:
    """A counting sort. Each bound is first counted two places up, then moves from its slot's start to its end."""
    for cell in range(len(cells.slots)):
        bounds[cells.slots[cell] + 2] += 1
    for slot in range(1, len(bounds)):
        bounds[slot] += bounds[slot - 1]
    for row in range(len(cells.bounds) - 1):
        for cell in range(cells.bounds[row], cells.bounds[row + 1]):
            place = bounds[cells.slots[cell] + 1]
            rows[place], values[place], bounds[cells.slots[cell] + 1] = known_as[row], cells.values[cell], place + 1


@kernel(cost=30)
def _join_summaries(cells: Cells, words: Texts, bounds: Ints, text: Bytes) -> None:
    at = word = 0
    for row in range(len(bounds) - 1):
        for cell in range(cells.bounds[row], cells.bounds[row + 1]):
            if cells.slots[cell] == SAID_TEXT:
                at = put(text, at, cells.texts, start_of(cells.values[cell]), end_of(cells.values[cell]))
            elif cells.slots[cell] == SAID_NUMBER:
                at = put(text, at, words.data, words.starts[word], words.ends[word])
                word += 1
        bounds[row + 1] = at
