"""A batch: a table of numbered frames, whose fields are decoded when they are asked for."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np
import polars as pl

from dissect.decoding.column import Coded, Column, Numbers, column_of, overlay, paired
from dissect.decoding.columns import ColumnDecoder
from dissect.decoding.payloads import Payloads
from dissect.decoding.summaries import summaries
from dissect.errors import FilterError
from dissect.frames import Frame
from dissect.lazy import lazy
from dissect.message import Message
from dissect.spelling import did_you_mean
from dissect.table import BY_COLUMNS, dtype_of, findings_in, frames_in, series_of, supplied_names
from grammars.registry import all_fields, all_grammars, all_rules
from grammars.vocabulary.rules import Rule, worst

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
        return self if keep.all() else Batch(self.table.filter(keep))

    def columns(self, names: Iterable[str]) -> pl.DataFrame:
        names = list(dict.fromkeys(names))
        require_fields(names)
        parsed = self._parsed([name for name in names if name not in (*_PLAIN, "status", "findings", "summary")])
        return pl.DataFrame([self._series(name, parsed).alias(name) for name in names])

    def field_names(self) -> list[str]:
        """The fields that any of its messages has."""
        records = self.table["record"].drop_nulls().unique() if "record" in self.table else ()
        names = {name for record in records for name in json.loads(record)}
        names |= (
            {piece.name for piece, column in self.decoder.listed() if column.valid.any()} if self.decoder else set()
        )
        names |= {name for name in (*_PLAIN, *supplied_names(self.table.columns)) if self.table[name].count()}
        names |= {"status", "findings", "summary", *(AIS_WHOLE if self.decoder else ())}
        return [name for name in all_fields() if name in names]

    def frames(self) -> Iterator[Frame]:
        return frames_in(self.table)

    def messages(self) -> Iterator[Message]:
        records = (json.loads(line) for text in self.json_slices() for line in text.split(b"\n")[:-1])
        return map(Message, records, self.table.iter_rows(named=True))

    def json_slices(self) -> Iterator[bytes]:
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
        return Batch(table.drop("added", "verdicts", strict=False))

    @lazy
    def ais_rows(self) -> np.ndarray:
        return (self.table["grammar"] == BY_COLUMNS).arg_true().to_numpy().astype(np.intp)

    def of_ais(self, name: str) -> pl.Series:
        """A column of the table, for its AIS frames alone."""
        return _taken(self.table[name], self.ais_rows)

    @lazy
    def decoder(self) -> ColumnDecoder | None:
        if not len(self.ais_rows):
            return None
        payloads = Payloads(self.of_ais("data"), self.of_ais("length").to_numpy())
        return ColumnDecoder(all_grammars()[BY_COLUMNS], payloads, partial(_supplied, self.table, self.ais_rows))

    @property
    def broken_rules(self) -> Coded:
        """For each message, the ids of its findings in order."""
        return self._rules.map("ids", lambda rules: sorted({rule.id for rule in rules}))

    @property
    def statuses(self) -> Coded:
        return self._rules.map("status", lambda rules: worst(rule.severity for rule in rules))

    @lazy
    def _rules(self) -> Coded:
        """For each message, the set of rules that its source, its grammar or the session found broken."""
        sets = Coded.constant(frozenset(), len(self))
        if "rules" in self.table:
            ids = column_of(self.table["rules"]).coded()
            sets = _united(sets, ids.map("rules", lambda text: [all_rules()[each] for each in text.split()]))
        for name in {"remarks", "verdicts"}.intersection(self.table.columns):
            remarks = column_of(self.table[name]).coded()
            sets = _united(sets, remarks.map("rules", lambda text: [finding.rule for finding in findings_in(text)]))
        if self.decoder:
            bits: dict[Rule, int] = {}
            marks = np.zeros(len(self), np.int64)
            for rule, rows in self.decoder.findings():
                marks[self.ais_rows[rows]] |= bits.setdefault(rule, 1 << len(bits))
            found = Numbers(marks, marks != 0).coded()
            sets = _united(sets, found.map("rules", lambda mark: [rule for rule, bit in bits.items() if mark & bit]))
        return sets

    def _series(self, name: str, parsed: pl.DataFrame) -> pl.Series:
        dtype = dtype_of(name)
        if name in _PLAIN:
            return self.table[name].cast(dtype)
        if name in ("status", "findings"):
            return (self.statuses if name == "status" else self.broken_rules).series(dtype)
        found = [each[name] for each in (self.table, parsed) if name in each]
        if (decoded := self._decoded(name)) is not None:
            found.append(decoded)
        if len(found) > 1:
            return pl.select(pl.coalesce(series.cast(dtype) for series in found)).to_series()
        return found[0].cast(dtype) if found else _nulls(dtype, len(self))

    def _parsed(self, names: Sequence[str]) -> pl.DataFrame:
        """These fields of the frames that were parsed as they arrived."""
        if "record" not in self.table or not names:
            return pl.DataFrame()
        records = self.table["record"]
        text = records.str.join("").item()
        schema = {name: dtype_of(name) for name in names if f'"{name}":' in text}
        if not schema:
            return pl.DataFrame()
        fields = records.drop_nulls().str.json_decode(pl.Struct(schema)).struct.unnest()
        return _spread(fields, records.is_not_null()) if records.has_nulls() else fields

    def _decoded(self, name: str) -> pl.Series | None:
        """This field of the AIS frames."""
        if not self.decoder:
            return None
        if name == "summary" or name in AIS_WHOLE:
            series = summaries(self.decoder) if name == "summary" else self.of_ais(AIS_WHOLE[name])
            if len(series) == len(self):
                return series
            return _spread(series.to_frame(), self.table["grammar"] == BY_COLUMNS).to_series()
        parts = []
        for piece, column in self.decoder.listed([name]):
            if (valid := column.valid).any():
                rows = np.flatnonzero(valid)
                parts.append((self.ais_rows[piece.block.rows[rows]], column.take(rows)))
        return overlay(len(self), parts).series(dtype_of(name)) if parts else None


@lru_cache(maxsize=8)
def _nulls(dtype: Any, size: int) -> pl.Series:
    return pl.Series(dtype=dtype).clear(size)


def _taken(series: pl.Series, rows: np.ndarray) -> pl.Series:
    return series if len(rows) == len(series) else series[rows]


def _supplied(table: pl.DataFrame, rows: np.ndarray, name: str) -> Column | None:
    return column_of(_taken(table[name], rows)) if name in supplied_names(table.columns) else None


def _spread(rows: pl.DataFrame, where: pl.Series) -> pl.DataFrame:
    """The rows at the places marked, with nulls between."""
    return rows.select(pl.all().gather(pl.when(where).then(where.cum_sum().cast(pl.Int64) - 1)))


def _united(sets: Coded, more: Coded) -> Coded:
    return paired(sets, more, lambda rules, others: rules.union(others or ()))
