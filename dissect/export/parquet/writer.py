"""Messages as typed Parquet: a row group for each batch, and a column for each field that any message has."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from dissect.decoding.column import Coded, Column, Table, overlay, paired
from dissect.export.writer import Writer
from dissect.session.batch import AIS_WHOLE, Batch
from dissect.table import BY_COLUMNS, dtype_of, supplied_names
from grammars.common import COMMON
from grammars.registry import all_fields

from .file import ParquetFile
from .layout import RAW, VERSION, VERSION_KEY, raw
from .pages import Page, dense_page, sparse_page

_ON_REQUEST = ("summary", "mmsi")
_AS_THEY_ARE = ("frame", "time", "source", "line", "integrity")
_RAW_SCHEMA = {raw(name): dtype for name, dtype in RAW.items()}


def field_names() -> list[str]:
    return [name for name in all_fields() if name not in _ON_REQUEST]


class ParquetWriter(Writer):
    def start(self) -> None:
        self._parquet = ParquetFile(self.file)
        self.columns = {info.name for info in COMMON}  # those that it will have, values or not
        self.metadata = {VERSION_KEY: str(VERSION)}

    def write(self, batch: Batch) -> None:
        self._parquet.add_row_group(len(batch), self._pages(batch))

    def finish(self) -> None:
        names = self.fields or [name for name in field_names() if name in self.columns]
        schema = {name: dtype_of(name) for name in names}
        self._parquet.finish(schema if self.fields else schema | _RAW_SCHEMA, self.metadata)

    def _pages(self, batch: Batch) -> Iterator[tuple[str, Any, Page]]:
        columns = batch.columns(self.fields) if self.fields else _dense_columns(batch)
        dense = {series.name: series for series in columns}
        for name, series in dense.items():
            if series.count():
                self.columns.add(name)
                yield name, dtype_of(name), dense_page(series)
        if self.fields:
            return
        for name, (places, column) in _decoded(batch, set(dense)):
            self.columns.add(name)
            yield name, dtype_of(name), sparse_page(len(batch), places, column, dtype_of(name))
        for series in _raw_columns(batch.as_received().table):
            if series.count():
                yield raw(series.name), RAW[series.name], dense_page(series)


def _dense_columns(batch: Batch) -> Iterator[pl.Series]:
    """All but the fields that the column decoder alone knows, which can be had without their nulls."""
    table = batch.table
    parsed = Batch(table.filter(pl.col("grammar") != BY_COLUMNS)).field_names() if "record" in table else ()
    names = {"findings", *parsed, *supplied_names(table.columns), *(AIS_WHOLE if batch.decoder else ())}
    # What only the source knows is in the table already, and cheaper to encode as the Categorical that it may be.
    decoded = batch.decoder.pieces if batch.decoder else ()
    plain = [*_AS_THEY_ARE, *(name for name in supplied_names(table.columns) if name not in (*parsed, *decoded))]
    yield from table.select(plain)
    yield from batch.columns(sorted(names.difference(plain, _ON_REQUEST, ["status"])))
    yield batch.statuses.series(pl.Categorical).alias("status")


def _decoded(batch: Batch, skipped: set[str]) -> Iterator[tuple[str, tuple[np.ndarray, Column]]]:
    """Each field of AIS, with the rows that have it and their values."""
    pieces = defaultdict(list)
    for piece, column in batch.decoder.listed() if batch.decoder else ():
        if piece.name not in skipped and len(valid := np.flatnonzero(column.valid)):
            rows, whole = piece.block.rows, len(valid) == piece.block.size
            pieces[piece.name].append((rows, column) if whole else (rows[valid], column.take(valid)))
    for name, parts in pieces.items():
        rows, column = parts[0]
        if parts[1:]:
            rows = np.concatenate([own for own, _ in parts])
            ends = np.cumsum([len(own) for own, _ in parts])
            column = overlay(
                len(rows),
                [(np.arange(end - len(own), end), part) for end, (own, part) in zip(ends, parts, strict=True)],
            )
            order = np.argsort(rows, kind="stable")
            rows, column = rows[order], column.take(order)
        yield name, (batch.ais_rows[rows], column)


def _raw_columns(table: pl.DataFrame) -> Iterator[pl.Series]:
    unless_ais = [pl.when(pl.col("grammar") != BY_COLUMNS).then(name) for name in AIS_WHOLE.values()]
    yield from table.select(name for name in RAW if name in table).with_columns(unless_ais).cast({"length": pl.Int64})
    names = supplied_names(table.columns)
    supplied = Coded.constant("", table.height)
    for name in names:
        has = Coded(table[name].is_not_null().to_numpy().astype(np.intp), Table([name]))
        supplied = paired(supplied, has, lambda others, one: f"{others} {one or ''}".strip())
    yield supplied.series(pl.Categorical).alias("supplied")
