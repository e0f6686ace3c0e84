"""A batch: a table of numbered frames, whose fields are decoded when they are asked for."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from dissect.arrays.column import Coded, Column, Table, column_of, overlay, paired
from dissect.arrays.series import present, repeated, spread, table_from, taken
from dissect.arrays.texts import Texts
from dissect.decoding.bulk.cells import Decoded, Messages, decoder_of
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
        self._broken_in_ais: tuple[np.ndarray, Coded] | None = None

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
        parsed = self._parsed([name for name in names if name not in (*_PLAIN, "status", "findings", "summary")])
        decoded = self._decoded_fields(names, checked="status" in names or "findings" in names)
        return pl.DataFrame([self._series(name, parsed, decoded.get(name)).alias(name) for name in names])

    def sparse(self, names: Sequence[str] | None = None) -> dict[str, Sparse]:
        """These fields, or all that its AIS messages have, without their nulls. None may be a list."""
        fields = self._decoded_fields(names)
        parsed = self._parsed(names := list(names or fields))
        for name in names:
            parts = [fields[name]] if name in fields else []
            if name in parsed:
                rows, column = _without_nulls(column_of(parsed[name]))
                parts.append((self.other_rows[rows], column))
            if name in self.table:
                parts.append(_without_nulls(column_of(self.table[name])))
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
        records = set(self.others["record"].to_list()) if "record" in self.table else ()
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
        return Batch(table_from(table, without=("added", "verdicts")))

    @lazy
    def _is_ais(self) -> np.ndarray:
        return (self.table["grammar"] == BY_COLUMNS).to_numpy()

    @lazy
    def ais_rows(self) -> np.ndarray:
        return np.flatnonzero(self._is_ais)

    @lazy
    def other_rows(self) -> np.ndarray:
        return np.flatnonzero(~self._is_ais)

    @lazy
    def others(self) -> pl.DataFrame:
        """The frames that are not AIS, and so were parsed as they arrived."""
        return self.table if len(self.other_rows) == len(self) else taken(self.table, self.other_rows)

    @lazy
    def grammars(self) -> set[str]:
        """Those of the `others`."""
        return set(self.others["grammar"].to_list())

    @lazy
    def _ais_mask(self) -> pl.Series:
        return pl.Series(self._is_ais)

    def of_ais(self, name: str) -> pl.Series:
        """A column of the table, for its AIS frames alone."""
        return self.table[name].filter(self._ais_mask) if len(self.other_rows) else self.table[name]

    @lazy
    def payloads(self) -> Texts:
        return Texts.of_series(self.of_ais("data"))

    def decoded(self, names: Iterable[str] | None, checked: bool = True) -> Decoded:
        """These fields of its AIS frames, or all. Checking them as well saves a pass when findings are asked for."""
        decoder, checked = decoder_of(all_grammars()[BY_COLUMNS]), checked and self._broken_in_ais is None
        supplied = {name: column_of(self.of_ais(name)) for name in decoder.layout.supplied if name in self.table}
        messages = Messages(self.payloads, self.of_ais("length").to_numpy(), self.ais_rows)
        decoded = decoder.decode(messages, supplied, names, checked)
        if checked:
            self._broken_in_ais = decoded.broken_rules()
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
        codes, sets = np.ones(len(self), np.intp), {frozenset[Rule](): 1}
        for rows, found in self._findings():
            both = paired(Coded(codes[rows], Table(sets)), found, lambda rules, others: rules.union(others or ()))
            codes[rows] = np.array([sets.setdefault(each or frozenset(), len(sets) + 1) for each in both.table.values])[
                both.codes
            ]
        return Coded(codes, Table(sets))

    def _findings(self) -> Iterator[tuple[np.ndarray, Coded]]:
        """Rows, with a list of rules for each."""
        for name in {"rules", "remarks", "verdicts"}.intersection(self.table.columns):
            rows = np.flatnonzero(present(self.table[name]))
            yield (
                rows,
                column_of(self.table[name][rows]).coded().map("rules", _rules_named if name == "rules" else _rules_in),
            )
        if len(self.ais_rows):
            yield self._broken_in_ais or self.decoded(()).broken_rules()

    def _series(self, name: str, parsed: pl.DataFrame, decoded: Sparse | None) -> pl.Series:
        dtype = dtype_of(name)
        if name in _PLAIN:
            return self.table[name].cast(dtype)
        if name in ("status", "findings"):
            return (self.statuses if name == "status" else self.broken_rules).series(dtype)
        found = [self.table[name]] if name in self.table else []
        if name in parsed:
            found.append(spread(parsed[name], self.other_rows, len(self)))
        if decoded:
            found.append(spread(decoded[1].series(dtype), decoded[0], len(self)))
        elif name in AIS_WHOLE and len(self.ais_rows):
            found.append(spread(self.of_ais(AIS_WHOLE[name]), self.ais_rows, len(self)))
        if len(found) > 1:
            return pl.select(pl.coalesce(series.cast(dtype) for series in found)).to_series()
        return found[0].cast(dtype) if found else repeated(None, dtype, len(self))

    def _parsed(self, names: Sequence[str]) -> pl.DataFrame:
        """These fields of the `others`, as far as any has them."""
        if "record" not in self.table or not names:
            return pl.DataFrame()
        records = self.others["record"]
        text = Texts.of_series(records).data.tobytes()
        schema = {name: dtype_of(name) for name in names if f'"{name}":'.encode() in text}
        return records.str.json_decode(pl.Struct(schema)).struct.unnest() if schema else pl.DataFrame()

    def _decoded_fields(self, names: Sequence[str] | None, checked: bool = True) -> dict[str, Sparse]:
        """Those of these fields, or of all, that its AIS frames have."""
        if not len(self.ais_rows):
            return {}
        if names is not None and not (names := decoder_of(all_grammars()[BY_COLUMNS]).layout.among(names)):
            return {}
        decoded = self.decoded(names, checked)
        fields = ((name, *decoded.field(name)) for name in names or decoded.names())
        return {name: (rows, column) for name, rows, column in fields if len(rows)}


def _without_nulls(column: Column) -> Sparse:
    rows = np.flatnonzero(column.valid)
    return rows, column.take(rows)


def _rules_named(ids: str) -> list[Rule]:
    return [all_rules()[each] for each in ids.split()]


def _rules_in(remarks: str) -> list[Rule]:
    return [finding.rule for finding in findings_in(remarks)]
