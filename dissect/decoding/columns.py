"""The column decoder: it walks a grammar once for a whole batch, splitting the rows wherever the grammar forks."""

import weakref
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any

import numpy as np
from construct import Construct, IfThenElse, Pass, Struct, Switch

from grammars.identity.forms import PARTS
from grammars.vocabulary import Check, Derived, Field, Grammar, Group, IfPresent, OneOf, Rest, Rule, Summary

from .blocks import Block, Offset, Piece
from .column import Coded, Column, Numbers, overlay
from .field_columns import Faulty, IdentityReading, reading_of
from .formulas import holds, values
from .payloads import Payloads


@dataclass
class Place:
    """A point in the walk, and what an expression sees from there."""

    decoder: "ColumnDecoder"  # held weakly: a cycle would keep every batch's arrays until the next collection
    block: Block
    offset: Offset
    order: int

    @property
    def size(self) -> int:
        return self.block.size

    def read(self, op: str, *args: Any) -> Column:
        block, always = self.block, np.ones(self.size, bool)
        match op:
            case "length":
                return Numbers(block.lengths, always)
            case "remaining":
                return Numbers(np.maximum(block.lengths - self.offset, 0), always)
            case "ahead":
                start = args[0] + (block.lengths if args[0] < 0 else self.offset)
                inside = (start >= self.offset) & (start + args[1] <= block.lengths)
                return Numbers(block.bits(start if isinstance(start, int) else start * inside, args[1]), inside)
            case "field":
                return self._latest(args[0], lambda piece: piece.column)
            case "words":
                return self._latest(args[0], lambda piece: piece.words() if piece.words else piece.column)
        return self._latest(args[0], lambda piece: piece.raw() if piece.raw else Coded.constant(None, piece.block.size))

    def earlier(self, name: str) -> list[Piece]:
        pieces = self.decoder.pieces.get(name, ())
        return [piece for piece in pieces if piece.order < self.order and piece.block.may_share_rows(self.block)]

    def unless_given(self, name: str, column: Column) -> Column:
        """The column, absent wherever the frame already has a value of this name."""
        for piece in self.earlier(name):
            if piece.listed and (given := piece.column.valid).any():
                if piece.block is not self.block:
                    places = piece.block.places_of(self.block.rows)
                    given = (places >= 0) & given[places]
                column = column.only(~given)
        return column

    def _latest(self, name: str, column_of: Callable[[Piece], Column]) -> Column:
        parts: list[tuple[np.ndarray, Column]] = []
        for piece in self.earlier(name):
            places = piece.block.places_of(self.block.rows) if piece.block is not self.block else None
            if places is None and not (parts and piece.derived):
                parts = [(np.arange(self.size), column_of(piece))]
                continue
            places = np.arange(self.size) if places is None else places
            # A derived value that is absent leaves the one before it standing.
            shared = np.flatnonzero((places >= 0) & (piece.column.valid[places] if parts and piece.derived else True))
            if len(shared):
                parts.append((shared, column_of(piece).take(places[shared])))
        if len(parts) == 1 and len(parts[0][0]) == self.size:
            return parts[0][1]
        if not parts and (known := self.decoder.known(name)) is not None:
            return known.take(self.block.rows)
        return overlay(self.size, parts)


class ColumnDecoder:
    """`known` gives a column that the source supplied, if there is one of that name."""

    def __init__(self, grammar: Grammar, payloads: Payloads, known: Callable[[str], Column | None]) -> None:
        self.grammar, self.known, self.size = grammar, known, len(payloads.starts)
        self.pieces: dict[str, list[Piece]] = defaultdict(list)
        self.summaries: list[tuple[Place, Summary]] = []
        self._checks: list[tuple[Block, Rule, Callable[[], Faulty]]] = []
        self._order = count()
        self._all = Block(payloads, np.arange(self.size), {})
        self._surplus = payloads.lengths - self._walk(grammar.body, self._all, 0)

    def listed(self, names: Iterable[str] | None = None) -> Iterator[tuple[Piece, Column]]:
        """The pieces of these fields, or of all. Where a frame gives a name twice, the first value stands."""
        pieces = (piece for name in (self.pieces if names is None else names) for piece in self.pieces.get(name, ()))
        for piece in sorted((piece for piece in pieces if piece.listed), key=lambda piece: piece.order):
            place = Place(self, piece.block, 0, piece.order)
            yield piece, piece.column if piece.derived else place.unless_given(piece.name, piece.column)

    def findings(self) -> Iterator[tuple[Rule, np.ndarray]]:
        """Each rule that is broken, with rows that break it. A rule may come more than once."""
        for block, usual_rule, check in self._checks:
            for rule, mask in check():
                if mask.any():
                    yield rule or usual_rule, block.rows[mask]
        faults = self.grammar.faults
        for surplus in np.unique(self._surplus[self._surplus != 0]).tolist():
            yield faults.short if surplus < 0 else faults.for_surplus(surplus), np.flatnonzero(self._surplus == surplus)

    def _walk(self, word: Construct, block: Block, offset: Offset) -> Offset:
        """Note what this word gives for these rows, and return the offset after it."""
        place = Place(weakref.proxy(self), block, offset, next(self._order))
        match word:
            case Field():
                return self._field(word, place)
            case Struct():
                for part in word.subcons:
                    offset = self._walk(part, block, offset)
            case Group():
                return self._walk(word.body, block, offset)
            case Switch():
                return self._switch(word, place)
            case IfThenElse():
                return self._fork(place, [(word.condfunc, word.thensubcon), (True, word.elsesubcon)])
            case OneOf():
                return self._fork(place, word.choices)
            case IfPresent() if type(word) is IfPresent:
                return self._fork(place, [(word.when, word.body)])
            case Derived():
                self.pieces[word.name].append(
                    Piece(word.name, block, place.order, partial(_derived, word, place), derived=True)
                )
            case Check():
                self._checks.append((block, word.rule, lambda: iter([(None, holds(word.when, place))])))
            case Summary():
                self.summaries.append((place, word))
            case _ if word is not Pass:
                raise TypeError(f"the column decoder cannot run {type(word).__name__}")
        return offset

    def _field(self, field: Field, place: Place) -> Offset:
        block, width = place.block, _width(field, place)
        reading = reading_of(field, block, place.offset, width)
        piece = Piece(field.name, block, place.order, reading.column, reading.raw, reading.words, field.listed)
        self.pieces[field.name].append(piece)
        if isinstance(reading, IdentityReading):
            for part in PARTS:
                name, decode = f"{field.name}.{part.name}", partial(reading.part, part.name)
                self.pieces[name].append(Piece(name, block, place.order, decode, listed=field.listed))
        self._checks.append((block, field.rule or self.grammar.faults.illegal, reading.faults))
        return place.offset + width

    def _switch(self, switch: Switch, place: Place) -> Offset:
        bodies = list(dict.fromkeys([switch.default, *switch.cases.values()]))
        key = values(switch.keyfunc, place).coded()
        turns = key.table.keep(
            switch,
            lambda keys: np.array([bodies.index(switch.cases.get(key, switch.default)) for key in keys], np.uint8),
        )
        return self._split(place, turns[key.codes], bodies)

    def _fork(self, place: Place, choices: Sequence[tuple[Any, Construct]]) -> Offset:
        turns = np.full(place.size, len(choices), np.uint8)
        for turn in reversed(range(len(choices))):
            turns[holds(choices[turn][0], place)] = turn
        return self._split(place, turns, [*(body for _, body in choices), Pass])

    def _split(self, place: Place, turns: np.ndarray, bodies: Sequence[Construct]) -> Offset:
        taken = np.flatnonzero(np.bincount(turns)).tolist()
        if len(taken) == 1:
            return self._walk(bodies[taken[0]], place.block, place.offset)
        ends = np.empty(place.size, np.int64)
        for turn in taken:
            places = np.flatnonzero(turns == turn)
            offset = place.offset if isinstance(place.offset, int) else _simplest(place.offset[places])
            ends[places] = self._walk(bodies[turn], place.block.branch(places, place.order, turn), offset)
        return _simplest(ends)


def _derived(word: Derived, place: Place) -> Column:
    return place.unless_given(word.name, values(word.formula, place))


def _width(field: Field, place: Place) -> Offset:
    if isinstance(field.width, int):
        return field.width
    if not isinstance(field.width, Rest):
        given = values(field.width, place).numbers()
        return np.maximum(given.values * given.valid, 0)
    width = np.clip(place.block.lengths - place.offset - field.width.keep, 0, field.width.most)
    return width - width % field.width.step


def _simplest(offsets: np.ndarray) -> Offset:
    return int(offsets[0]) if (offsets == offsets[0]).all() else offsets
