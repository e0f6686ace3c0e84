"""A batch: a table of numbered frames, whose fields are decoded when they are asked for."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from dissect.arrays.column import Coded, Column, Sparse, column_of, overlay
from dissect.arrays.series import repeated, spread, table_from, taken
from dissect.errors import FilterError
from dissect.frames import Frame
from dissect.lazy import lazy
from dissect.message import Message
from dissect.spelling import did_you_mean
from dissect.table import dtype_of, frames_in, series_of, supplied_names
from grammars.registry import all_fields
from grammars.vocabulary.rules import worst

from .broken_rules import broken_rules_in
from .halves import AisHalf, ParsedHalf
from .json_lines import json_lines

_PLAIN = ("frame", "time", "source", "line", "integrity")
AIS_WHOLE = {"ais.payload": "data", "ais.bits": "length"}


def require_fields(names: Iterable[str]) -> None:
    for name in names:
        if name == "mmsi":
            raise FilterError("mmsi exists in filters only; ask for src, dst or casualty")
        if name not in all_fields():
            raise FilterError(f"there is no field “{name}”{did_you_mean(name, all_fields())}")


class Batch:
    def __init__(self, table: pl.DataFrame) -> None:
        self.table = table

    def __len__(self) -> int:
        return self.table.height

    def head(self, count: int) -> "Batch":
        return Batch(self.table.head(count))

    def filter(self, text: str) -> "Batch":
        if not (text and len(self)):
            return self
        from dissect.filters import compile_filter

        condition = compile_filter(text)
        keep = self.columns(["frame", *condition.fields]).with_columns(frame=condition.expression)["frame"]
        return self if keep.all(ignore_nulls=False) else Batch(taken(self.table, keep.arg_true().to_numpy()))

    def columns(self, names: Iterable[str]) -> pl.DataFrame:
        names = list(dict.fromkeys(names))
        require_fields(names)
        parsed = self.parsed.fields([name for name in names if name not in (*_PLAIN, "status", "findings", "summary")])
        decoded = self.ais.fields(names, checked="status" in names or "findings" in names)
        return pl.DataFrame([self._series(name, parsed, decoded.get(name)).alias(name) for name in names])

    def sparse(self, names: Sequence[str] | None = None) -> dict[str, Sparse]:
        """These fields, or all that its AIS messages have, without their nulls. It is not for repeated fields."""
        fields = self.ais.fields(names)
        parsed = self.parsed.fields(names := list(names or fields))
        for name in names:
            parts = [fields[name]] if name in fields else []
            if name in parsed:
                rows, column = _without_nulls(column_of(parsed[name]))
                parts.append((self.parsed.rows[rows], column))
            if name in self.table:
                parts.append(_without_nulls(column_of(self.table[name])))
            if parts:
                fields[name] = _without_nulls(overlay(len(self), parts)) if parts[1:] else parts[0]
        return fields

    def field_names(self) -> list[str]:
        """The fields that any of its messages has."""
        names = self.parsed.names() | self.ais.fields(None).keys()
        names |= {name for name in (*_PLAIN, *supplied_names(self.table.columns)) if self.table[name].count()}
        names |= {"status", "findings", "summary", *(AIS_WHOLE if self.ais else ())}
        return [name for name in all_fields() if name in names]

    def frames(self) -> Iterator[Frame]:
        return frames_in(self.table)

    def messages(self) -> Iterator[Message]:
        records = (json.loads(line) for text in self.json_slices() for line in bytes(text).split(b"\n")[:-1])
        return map(Message, records, self.table.iter_rows(named=True))

    def json_slices(self) -> Iterator[memoryview]:
        """JSON lines, some thousands at a time."""
        return json_lines(self) if len(self) else iter(())

    def json_lines(self) -> bytes:
        return b"".join(self.json_slices())

    def with_fields(self, added: Mapping[int, Mapping[str, Any]]) -> "Batch":
        """A batch whose frames, by number, have these fields too."""
        if not added:
            return self
        names = list(dict.fromkeys(name for fields in added.values() for name in fields))
        given = pl.DataFrame(
            [series_of("frame", list(added))]
            + [series_of(name, [fields.get(name) for fields in added.values()]) for name in names]
            + [series_of("added", [f" {' '.join(fields)} " for fields in added.values()])]
        )
        new = self.table.select("frame").join(given, on="frame", how="left", maintain_order="left").drop("frame")
        merged = [pl.coalesce(new[name], name) for name in names if name in self.table]
        if "added" in self.table:
            merged.append(pl.concat_str(new["added"], "added", ignore_nulls=True))
        return Batch(self.table.with_columns(new).with_columns(self.table.select(merged)))

    def as_received(self) -> "Batch":
        """Without what other messages added to it, which is how it is stored."""
        table = self.table
        if "added" in table:
            names = {name for text in table["added"].drop_nulls().unique() for name in text.split()}
            is_own = {name: ~pl.col("added").str.contains(f" {name} ", literal=True).fill_null(False) for name in names}
            table = table.with_columns(pl.when(own).then(name) for name, own in is_own.items() if name in table)
        return Batch(table_from(table, without=("added", "verdicts")))

    @lazy
    def ais(self) -> AisHalf:
        return AisHalf(self.table)

    @lazy
    def parsed(self) -> ParsedHalf:
        return ParsedHalf(self.table, np.flatnonzero(~self.ais.is_in))

    @property
    def broken_rules(self) -> Coded:
        """For each message, the ids of its findings in order."""
        return self._rules.map("ids", lambda rules: sorted({rule.id for rule in rules}))

    @property
    def statuses(self) -> Coded:
        return self._rules.map("status", lambda rules: worst(rule.severity for rule in rules))

    @lazy
    def _rules(self) -> Coded:
        return broken_rules_in(self.table, self.ais)

    def _series(self, name: str, parsed: pl.DataFrame, decoded: Sparse | None) -> pl.Series:
        dtype = dtype_of(name)
        if name in _PLAIN:
            return self.table[name].cast(dtype)
        if name in ("status", "findings"):
            return (self.statuses if name == "status" else self.broken_rules).series(dtype)
        found = [self.table[name]] if name in self.table else []
        if name in parsed:
            found.append(spread(parsed[name], self.parsed.rows, len(self)))
        if decoded:
            found.append(spread(decoded[1].series(dtype), decoded[0], len(self)))
        elif name in AIS_WHOLE and self.ais:
            found.append(spread(self.ais[AIS_WHOLE[name]], self.ais.rows, len(self)))
        if len(found) > 1:
            return pl.select(pl.coalesce(series.cast(dtype) for series in found)).to_series()
        return found[0].cast(dtype) if found else repeated(None, dtype, len(self))


def _without_nulls(column: Column) -> Sparse:
    rows = np.flatnonzero(column.valid)
    return rows, column.take(rows)
