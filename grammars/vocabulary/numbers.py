"""Numeric fields. Their arithmetic uses operators alone, so the same code writes the bulk decoder."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from .cursor import Cursor, number_of
from .draft import Draft, units_of
from .expr import rounded
from .field import Field, Width
from .info import FieldInfo, slug
from .rules import Rule


def span(lowest: int, highest: int) -> range:
    """Both ends included, as the standards write a range."""
    return range(lowest, highest + 1)


def _runs(raws: int | range | Iterable[int | range]) -> tuple[range, ...]:
    """Raw values as the fewest ranges, in order."""
    parts = [raws] if isinstance(raws, int | range) else raws
    runs: list[range] = []
    for part in sorted((span(p, p) if isinstance(p, int) else p for p in parts), key=lambda run: run.start):
        if runs and part.start <= runs[-1].stop:
            runs[-1] = range(runs[-1].start, max(part.stop, runs[-1].stop))
        else:
            runs.append(part)
    return tuple(runs)


def within(raw: Any, runs: Iterable[range]) -> Any:
    inside = raw != raw  # false, in the shape of raw
    for run in runs:
        inside = inside | ((raw >= run.start) & (raw < run.stop))
    return inside


class Number(Field):
    """An integer in the stream's radix. Its value is `raw * scale + bias`."""

    keeps_illegal = True

    def __init__(
        self,
        width: Width,
        label: str,
        *,
        signed: bool = False,
        scale: float = 1,
        bias: float = 0,
        decimals: int | None = None,
        unit: str = "",
        legal: range | Iterable[int | range] | None = None,
        missing: int | range | Iterable[int | range] = (),
        meanings: Mapping[int, str] | None = None,
        frowned: Mapping[Rule, Iterable[int | range]] | None = None,
        **options: Any,
    ) -> None:
        """
        `legal`, `missing` ("not available") and `meanings` ("102.2 kn or more") are in raw values. `frowned` names raw
        values that are understood but break a rule of their own, such as those of an older edition.
        """
        super().__init__(width, label, **options)
        self.signed, self.scale, self.bias, self.unit = signed, scale, bias, unit
        self.legal = None if legal is None else _runs(legal)
        self.missing = _runs(missing)
        self.meanings = dict(meanings or {})
        self.frowned = {rule: _runs(raws) for rule, raws in (frowned or {}).items()}
        self.kind = "integer" if isinstance(scale, int) and isinstance(bias, int) else "number"
        if decimals is None:
            decimals = next((d for d in range(6) if math.isclose(scale * 10**d, round(scale * 10**d))), 6)
        self.decimals = decimals

    def scaled(self, raw: Any) -> Any:
        value = raw * self.scale + self.bias
        return value if self.kind == "integer" else rounded(value, self.decimals)

    def unscaled(self, value: float) -> int:
        return round((value - self.bias) / self.scale)

    def is_illegal(self, raw: Any) -> Any:
        if self.legal is None:
            return raw != raw
        known = (*self.legal, *self.missing, *(run for runs in self.frowned.values() for run in runs))
        return within(raw, known) ^ True

    def is_absent(self, raw: Any) -> Any:
        missing = within(raw, self.missing)
        return missing if self.keeps_illegal else missing | self.is_illegal(raw)

    def raw_of(self, units: bytes, cursor: Cursor) -> int | None:
        raw = number_of(units, cursor.radix, cursor.little_endian)
        limit = cursor.radix ** len(units)
        return raw - limit if raw is not None and self.signed and raw >= limit // 2 else raw

    def value_of(self, raw: int) -> Any:
        return None if self.is_absent(raw) else self.scaled(raw)

    def text_of(self, raw: int) -> str:
        return self.meanings.get(raw) or ("not available" if within(raw, self.missing) else self.quantity(raw))

    def quantity(self, raw: int) -> str:
        number = self.scaled(raw)
        digits = str(number) if self.kind == "integer" else f"{number:.{self.decimals}f}"
        return digits + (self.unit if self.unit in ("", "°") else f" {self.unit}")

    def fault_of(self, raw: int) -> tuple[Rule | None, str] | None:
        for rule, runs in self.frowned.items():
            if within(raw, runs):
                return rule, f"{self.label} is {self.quantity(raw)} ({self.text_of(raw)}). {rule.title}"
        if self.is_illegal(raw):
            return None, f"{self.label} is {self.quantity(raw)}; expected {self.legal_text}."
        return None

    @property
    def legal_text(self) -> str:
        return ", ".join(
            self.quantity(run[0]) + (f" to {self.quantity(run[-1])}" if len(run) > 1 else "")
            for run in self.legal or ()
        )

    def raw_for(self, value: Any) -> int:
        if value is None:
            return self.raw_for_nothing()
        if self.kind == "integer" and value != int(value):
            raise ValueError("not a whole number")
        raw = self.unscaled(value)
        if within(raw, self.missing):
            raise ValueError("that is the code for not available")
        return raw

    def raw_for_nothing(self) -> int:
        return self.missing[0].start if self.missing else 0

    def units_for(self, raw: int, draft: Draft) -> bytes:
        width = self.width if isinstance(self.width, int) else 0
        limit = draft.radix**width
        if not isinstance(raw, int) or not (-limit // 2 <= raw < limit // 2 if self.signed else 0 <= raw < limit):
            raise ValueError("it does not fit")
        return units_of(raw % limit, draft.radix, width, draft.little_endian)


class Coordinate(Number):
    """Latitude or longitude, in steps of `1 / per_degree`. One out of range has no value: it must never be plotted."""

    keeps_illegal = False

    def __init__(self, width: int, label: str, *, per_degree: int, limit: int, **options: Any) -> None:
        options = {"missing": (limit + 1) * per_degree, "decimals": 6} | options
        legal = span(-limit * per_degree, limit * per_degree)
        super().__init__(width, label, signed=True, scale=1 / per_degree, unit="°", legal=legal, **options)


class Code(Number):
    """An enumeration. Each meaning is a label, or a pair of the name for filters and the label."""

    def __init__(self, width: Width, label: str, codes: Mapping[int, str | tuple[str, str]], **options: Any) -> None:
        pairs = {
            code: (slug(meaning), meaning) if isinstance(meaning, str) else meaning for code, meaning in codes.items()
        }
        options.setdefault("legal", codes.keys())
        super().__init__(width, label, meanings={code: pair[1] for code, pair in pairs.items()}, **options)
        self.names = {code: pair[0] for code, pair in pairs.items()}

    def text_of(self, raw: int) -> str:
        return self.meanings.get(raw) or ("not available" if within(raw, self.missing) else f"unassigned code {raw}")

    def raw_for(self, value: Any) -> int:
        return super().raw_for(next((code for code, name in self.names.items() if name == value), value))

    def info(self) -> FieldInfo:
        return replace(super().info(), names=self.names)


class Flag(Code):
    def __init__(self, label: str, off: str = "No", on: str = "Yes", **options: Any) -> None:
        super().__init__(1, label, {0: off, 1: on}, **options)


class Constant(Number):
    """Units that can only have one value, such as the ten nines of an unknown position."""

    def __init__(self, width: int, label: str, raw: int, meaning: str, **options: Any) -> None:
        options = {"listed": False, "default": raw} | options
        super().__init__(width, label, legal=[raw], meanings={raw: meaning}, **options)


class Spare(Number):
    """Units that are sent as zeros. One of variable width is built up to the next multiple of `align`."""

    def __init__(
        self, width: Width, rule: Rule | None, label: str = "Spare", *, align: int = 8, **options: Any
    ) -> None:
        super().__init__(width, label, legal=[0] if rule else None, rule=rule, listed=False, **options)
        self.name, self.align = "spare", align

    def units_for(self, raw: int, draft: Draft) -> bytes:
        if isinstance(self.width, int):
            return super().units_for(raw, draft)
        return units_of(raw, draft.radix, -draft.length % self.align)
