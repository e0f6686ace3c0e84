"""A batch as JSON lines. Absent fields are left out, which Polars' own writer cannot do."""

import json
from collections.abc import Iterator
from json.encoder import encode_basestring
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from dissect.decoding.column import Coded, Column, Identities, Numbers, Table, column_of
from dissect.decoding.tokens import Tokens
from dissect.table import supplied_names
from grammars.common import COMMON

if TYPE_CHECKING:
    from .batch import Batch

ISO_TIME = "%Y-%m-%dT%H:%M:%S%.fZ"
_THREE_DIGITS = Table(f"{number:03d}" for number in range((1 << 30) // 10**6 + 1))
_RANK = {info.name: rank for rank, info in enumerate(COMMON)}


def json_lines(batch: "Batch") -> Iterator[bytes]:
    table, tokens = batch.table, Tokens(len(batch))
    everyone = tokens.everyone
    tokens.add_text(everyone, '{"frame":')
    tokens.add(everyone, table["frame"].cast(pl.String))
    if table["time"].count():
        times = table["time"].cast(pl.Datetime("ns")).dt.to_string(f',"time":"{ISO_TIME}"')
        tokens.add(everyone, times)
    _add(tokens, everyone, "source", column_of(table["source"]))
    _add(tokens, everyone, "line", column_of(table["line"]))
    if "record" in table:
        inside = table["record"].str.slice(1).str.strip_suffix("}")
        tokens.add(everyone, pl.select(pl.when(inside != "").then("," + inside))[:, 0])
    if batch.decoder:
        _add_ais(tokens, batch)
    for name in [*supplied_names(table.columns), "integrity"]:
        _add(tokens, everyone, name, column_of(table[name]))
    verdicts = zip(batch.statuses.table.values[1:], batch.broken_rules.table.values[1:], strict=True)
    endings = Coded.of([f',"status":"{status}","findings":{_json(ids)}}}\n' for status, ids in verdicts])
    tokens.add(everyone, Coded(batch.broken_rules.codes, endings.table))
    return (text.cast(pl.Binary).item() for text in tokens.joined())


def _add_ais(tokens: Tokens, batch: "Batch") -> None:
    assert batch.decoder
    rows_of: dict[object, np.ndarray] = {}
    for piece, column in sorted(batch.decoder.listed(), key=lambda each: _RANK.get(each[0].name, len(_RANK))):
        if piece.block not in rows_of:
            rows_of[piece.block] = batch.ais_rows[piece.block.rows]
        _add(tokens, rows_of[piece.block], piece.name, column)
    tokens.add_text(batch.ais_rows, ',"ais.payload":"')  # six-bit armour needs no escaping
    tokens.add(batch.ais_rows, batch.ais["data"].cast(pl.String))
    tokens.add(batch.ais_rows, column_of(batch.ais["length"]).coded().map("json", '","ais.bits":{}'.format))


def _add(tokens: Tokens, rows: np.ndarray, name: str, column: Column) -> None:
    valid = column.valid
    if not valid.all():
        places = np.flatnonzero(valid)
        if not len(places):
            return
        if isinstance(column, Numbers) or len(places) < len(rows) // 2:
            rows, column = rows[places], column.take(places)
    key = f',"{name}":'
    if isinstance(column, Identities):
        millions, rest = np.divmod(column.values, 10**6)
        thousands, units = np.divmod(rest, 1000)
        tokens.add(rows, Coded(millions + 1, _THREE_DIGITS).map(key, lambda digits: f'{key}"{digits}'))
        tokens.add(rows, Coded(thousands + 1, _THREE_DIGITS))
        tokens.add(rows, Coded(units + 1, _THREE_DIGITS).map("last", '{}"'.format))
        return
    if isinstance(column, Numbers) and len(rows) > 200:
        tokens.add_text(rows, key)
        tokens.add(rows, pl.Series(column.values).cast(pl.String))
        return
    coded = column.coded()
    if 16 * len(rows) < len(coded.table.values):  # not worth formatting the whole table
        coded = Coded.of(coded.tolist())
    tokens.add(rows, Coded(coded.codes, coded.table.keep(key, lambda values: _members(key, values[1:]))))


def _members(key: str, values: list[Any]) -> Table:
    return Table([None if v is None else key + (encode_basestring(v) if type(v) is str else _json(v)) for v in values])


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")) if isinstance(value, list) else repr(value)
