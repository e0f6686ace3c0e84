"""A batch: a table of numbered frames, whose fields are decoded when they are asked for."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import polars as pl

from dissect.arrays.column import Coded, Column, column_of, overlay, paired
from dissect.arrays.texts import Texts
from dissect.decoding.bulk.cells import Decoded, decoder_of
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
Sparse = tuple[np.ndarray, Column]  # the rows that have a value, in order, and their values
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
        self._broken_in_ais: Coded | None = None  # every decoding finds them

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
        decoded = self._decoded_fields(names)
        return pl.DataFrame([self._series(name, parsed, decoded.get(name)).alias(name) for name in names])

    def sparse(self, names: Sequence[str] | None = None) -> dict[str, Sparse]:
        """These fields, or all that its AIS messages have, without their nulls. None may be a list."""
        fields = self._decoded_fields(names)
        parsed = self._parsed(names := list(names or fields))
        for name in names:
            parts = [fields[name]] if name in fields else []
            parts += [_without_nulls(column_of(each[name])) for each in (parsed, self.table) if name in each]
            if parts:
                fields[name] = _without_nulls(overlay(len(self), parts)) if parts[1:] else parts[0]
        return fields

    def field_names(self) -> list[str]:
        """The fields that any of its messages has."""
        names = self.parsed_names() | self._decoded_fields(None).keys()
        names |= {name for name in (*_PLAIN, *supplied_names(self.table.columns)) if self.table[name].count()}
        names |= {"status", "findings", "summary", *(AIS_WHOLE if len(self.ais_rows) else ())}
        return [name for name in all_fields() if name in names]

    def parsed_names(self) -> set[str]:
        """The fields of the frames that were parsed as they arrived."""
        records = self.table["record"].drop_nulls().unique() if "record" in self.table else ()
        return {name for record in records for name in json.loads(record)}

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
        return Batch(table.drop("added", "verdicts", strict=False))

    @lazy
    def ais_rows(self) -> np.ndarray:
        return (self.table["grammar"] == BY_COLUMNS).arg_true().to_numpy().astype(np.intp)

    def of_ais(self, name: str) -> pl.Series:
        """A column of the table, for its AIS frames alone."""
        return _taken(self.table[name], self.ais_rows)

    @lazy
    def payloads(self) -> Texts:
        return Texts.of_series(self.of_ais("data"))

    def decoded(self, names: Iterable[str] | None) -> Decoded:
        """These fields of its AIS frames, or all."""
        decoder = decoder_of(all_grammars()[BY_COLUMNS])
        supplied = {name: column_of(self.of_ais(name)) for name in decoder.layout.supplied if name in self.table}
        decoded = decoder.decode(self.payloads, self.of_ais("length").to_numpy(), supplied, names)
        self._broken_in_ais = self._broken_in_ais or decoded.broken_rules()
        return decoded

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
        if len(self.ais_rows):
            found, codes = self._broken_in_ais or self.decoded(()).broken_rules(), np.zeros(len(self), np.intp)
            codes[self.ais_rows] = found.codes
            sets = _united(sets, Coded(codes, found.table))
        return sets

    def _series(self, name: str, parsed: pl.DataFrame, decoded: Sparse | None) -> pl.Series:
        dtype = dtype_of(name)
        if name in _PLAIN:
            return self.table[name].cast(dtype)
        if name in ("status", "findings"):
            return (self.statuses if name == "status" else self.broken_rules).series(dtype)
        found = [each[name] for each in (self.table, parsed) if name in each]
        if decoded:
            found.append(_spread(decoded[1].series(dtype).to_frame(), decoded[0], len(self)).to_series())
        elif name in AIS_WHOLE and len(self.ais_rows):
            found.append(_spread(self.of_ais(AIS_WHOLE[name]).to_frame(), self.ais_rows, len(self)).to_series())
        if len(found) > 1:
            return pl.select(pl.coalesce(series.cast(dtype) for series in found)).to_series()
        return found[0].cast(dtype) if found else _nulls(dtype, len(self))

    def _parsed(self, names: Sequence[str]) -> pl.DataFrame:
        """These fields of the frames that were parsed as they arrived."""
        if "record" not in self.table or not names:
            return pl.DataFrame()
        records = self.table["record"]
        text = records.drop_nulls().str.join("").item()
        schema = {name: dtype_of(name) for name in names if f'"{name}":' in text}
        if not schema:
            return pl.DataFrame()
        fields = records.drop_nulls().str.json_decode(pl.Struct(schema)).struct.unnest()
        return _spread(fields, records.is_not_null().arg_true().to_numpy(), len(self))

    def _decoded_fields(self, names: Sequence[str] | None) -> dict[str, Sparse]:
        """Those of these fields, or of all, that its AIS frames have."""
        if not len(self.ais_rows):
            return {}
        if names is not None and not (names := decoder_of(all_grammars()[BY_COLUMNS]).layout.among(names)):
            return {}
        decoded, is_all = self.decoded(names), len(self.ais_rows) == len(self)
        fields = ((name, *decoded.field(name)) for name in names or decoded.names())
        return {name: (rows if is_all else self.ais_rows[rows], column) for name, rows, column in fields if len(rows)}


@lru_cache(maxsize=8)
def _nulls(dtype: Any, size: int) -> pl.Series:
    return pl.Series(dtype=dtype).clear(size)


def _taken(series: pl.Series, rows: np.ndarray) -> pl.Series:
    return series if len(rows) == len(series) else series[rows]


def _without_nulls(column: Column) -> Sparse:
    rows = np.flatnonzero(column.valid)
    return rows, column.take(rows)


def _spread(values: pl.DataFrame, rows: np.ndarray, size: int) -> pl.DataFrame:
    """The values in these rows, with nulls between."""
    if len(rows) == size:
        return values
    places = np.zeros(size, np.uint32)
    places[rows] = np.arange(1, len(rows) + 1, dtype=np.uint32)
    return pl.DataFrame([pl.concat([series.clear(1), series], rechunk=True)[places] for series in values])


def _united(sets: Coded, more: Coded) -> Coded:
    return paired(sets, more, lambda rules, others: rules.union(others or ()))
