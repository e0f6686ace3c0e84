"""Each type of field, read for a whole block at once. What a raw value means is still the declaration's to say."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from dissect.lazy import lazy
from grammars.identity import Identity, forms
from grammars.identity.mid import COUNTRIES
from grammars.vocabulary import Data, Field, Number, Rule, Spare, Text
from grammars.vocabulary.numbers import within

from .blocks import Block, Offset
from .column import Coded, Column, Identities, Numbers, Table
from .payloads import WIDEST

Faulty = Iterator[tuple[Rule | None, np.ndarray]]
NARROW = 14  # bits; up to here a table of every value is cheaper than arithmetic and formatting


class Reading:
    """A field at its place in a block."""

    def __init__(self, field: Any, block: Block, offset: Offset, width: Offset) -> None:
        self.field, self.block, self.offset, self.width = field, block, offset, width

    @lazy
    def whole(self) -> np.ndarray:
        fits = self.block.lengths >= self.offset + self.width
        return fits if isinstance(self.width, int) else fits & (self.width > 0)

    def column(self) -> Column:
        raise NotImplementedError

    def raw(self) -> Column:
        return Coded.constant(None, self.block.size)

    def words(self) -> Column:
        return self.column()

    def faults(self) -> Faulty:
        yield from ()


class NumberReading(Reading):
    field: Number

    @lazy
    def unsigned(self) -> np.ndarray:
        return self.block.bits(self.offset, self.width)

    @lazy
    def raws(self) -> np.ndarray:
        return _signed(self.unsigned, self.width) if self.field.signed else self.unsigned

    def raw(self) -> Numbers:
        return Numbers(self.raws, self.whole)

    def column(self) -> Column:
        if isinstance(self.field.width, int) and self.field.width <= NARROW:
            return Coded((self.unsigned + 1) * self.whole, _every_value(self.field, self.field.width))
        return Numbers(self.field.scaled(self.raws), self.whole & ~self.field.is_absent(self.raws))

    def words(self) -> Column:
        return self.raw().only(self.column().valid).coded().map("words", self.field.text_of)

    def faults(self) -> Faulty:
        for rule, runs in self.field.frowned.items():
            yield rule, self.whole & within(self.raws, runs)
        if self.field.legal is not None:
            yield None, self.whole & self.field.is_illegal(self.raws)


def _signed(unsigned: np.ndarray, width: Offset) -> np.ndarray:
    return unsigned << (64 - width) >> (64 - width)


@cache
def _every_value(field: Number, width: int) -> Table:
    raws = np.arange(1 << width)
    raws = _signed(raws, width) if field.signed else raws
    if type(field).scaled is not Number.scaled:
        return Table(map(field.value_of, raws.tolist()))
    return Table(Numbers(field.scaled(raws), ~field.is_absent(raws)).tolist())


class SpareReading(NumberReading):
    def faults(self) -> Faulty:
        for start in range(0, int(np.max(self.width)), WIDEST) if self.field.rule else ():
            width = np.clip(self.width - start, 0, WIDEST)
            bits = self.block.bits(self.offset + start, width if width.ndim else int(width))
            yield None, self.whole & (bits != 0)


_FORMS = (*forms.FORMS, forms.UNALLOCATED)
_LOWEST, _BEYOND = np.array([(form.numbers.start, form.numbers.stop) for form in forms.FORMS]).T
_KINDS = Table(form.kind for form in _FORMS)
_COUNTRIES = Table(map(COUNTRIES.get, range(1000)))
_DIGITS = {part: Table(range(10 ** len(mark))) for part, mark in forms.LETTERS.items()}
_PLACES = {part: np.array([form.place(mark) or (1, 1) for form in _FORMS]).T for part, mark in forms.LETTERS.items()}


def _form_of(numbers: np.ndarray) -> np.ndarray:
    below = np.searchsorted(_LOWEST, numbers, "right") - 1
    return np.where((below >= 0) & (numbers < _BEYOND[below]), below, len(forms.FORMS))


# The first three digits settle the form of most identities; -1 marks those whose form needs more.
_PREFIX = 10**6
_FORM_OF_PREFIX = _form_of(np.arange(0, 1 << 30, _PREFIX))
_FORM_OF_PREFIX[[edge // _PREFIX for edge in (*_LOWEST, *_BEYOND) if edge % _PREFIX]] = -1


class IdentityReading(NumberReading):
    @lazy
    def present(self) -> np.ndarray:
        return self.whole & ~within(self.raws, self.field.missing)

    @lazy
    def form(self) -> np.ndarray:
        found = _FORM_OF_PREFIX.take(self.raws // _PREFIX)
        unsure = np.flatnonzero(found < 0)
        found[unsure] = _form_of(self.raws[unsure])
        return found

    def column(self) -> Column:
        return Identities(self.raws, self.present)

    words = column

    @lazy
    def mid(self) -> Coded:
        return self._digits("mid")

    def part(self, name: str) -> Coded:
        if name == "kind":
            return Coded((self.form + 1) * self.present, _KINDS)
        if name == "country":
            return Coded(self.mid.codes, _COUNTRIES)
        return self.mid if name == "mid" else self._digits(name)

    @lazy
    def _forms_present(self) -> np.ndarray:
        return np.bincount(self.form, minlength=len(_FORMS)) > 0

    def _digits(self, part: str) -> Coded:
        divisors, moduli = _PLACES[part]
        codes = np.zeros(self.block.size, np.intp)
        for form in np.flatnonzero(self._forms_present & (moduli > 1)):
            rows = np.flatnonzero((self.form == form) & self.present)
            codes[rows] = self.raws[rows] // divisors[form] % moduli[form] + 1
        return Coded(codes, _DIGITS[part])

    def faults(self) -> Faulty:
        yield forms.FORM, self.present & (self.form == len(forms.FORMS))
        yield forms.MID, self.mid.valid & ~self.part("country").valid


class TextReading(Reading):
    field: Text

    @lazy
    def raws(self) -> Coded:
        alphabet, block = self.field.alphabet, self.block
        counts = np.clip(block.lengths - self.offset, 0, self.width) // alphabet.units
        places = np.arange(max(counts.max(), 1))
        codes = block.payloads.numbers((block.starts + self.offset)[:, None] + alphabet.units * places, alphabet.units)
        characters = np.array([ord(character) for character in alphabet.characters], np.uint32)[codes]
        characters[places >= counts[:, None]] = 0
        distinct: dict[str, int] = {}
        texts = characters.view(f"U{len(places)}")[:, 0].tolist()
        return Coded(np.array([distinct.setdefault(text, len(distinct) + 1) for text in texts]), Table(distinct))

    def column(self) -> Column:
        return self.raws.map("value", self.field.value_of)

    def faults(self) -> Faulty:
        if self.field.padding:
            yield (
                self.field.padding,
                self.whole & self.raws.test("padding", lambda raw: raw and self.field.misfilled(raw)),
            )


class DataReading(Reading):
    def column(self) -> Column:
        places = (self.block.starts + self.offset).tolist()
        widths = (self.width * self.whole).tolist()
        hexadecimal = self.block.payloads.hexadecimal
        return Coded.of([hexadecimal(at, width) if width else None for at, width in zip(places, widths, strict=True)])


_READINGS: dict[type, type[Reading]] = {
    Identity: IdentityReading,
    Spare: SpareReading,
    Number: NumberReading,
    Text: TextReading,
    Data: DataReading,
}


def reading_of(field: Field, block: Block, offset: Offset, width: Offset) -> Reading:
    return next(_READINGS[kind] for kind in type(field).__mro__ if kind in _READINGS)(field, block, offset, width)
