"""A batch as JSON lines. Absent fields are left out, which Polars' own writer cannot do."""

import json
from collections.abc import Iterator
from json.encoder import encode_basestring
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from dissect.decoding.blocks import Block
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
        tokens.add(everyone, times, times.is_not_null().to_numpy())
    _add(tokens, everyone, "source", column_of(table["source"]))
    _add(tokens, everyone, "line", column_of(table["line"]))
    if "record" in table:
        records = table["record"]
        inside = ("," + records.drop_nulls().str.slice(1).str.strip_suffix("}")).replace(",", "")
        tokens.add(records.is_not_null().arg_true().to_numpy(), inside)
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
    # A block's fields stay together, the common ones first: each change of block costs a pass over its rows.
    blocks: dict[Block, list[tuple[str, Column]]] = {}
    for piece, column in batch.decoder.listed():
        blocks.setdefault(piece.block, []).append((piece.name, column))
    for block, columns in blocks.items():
        rows = batch.ais_rows[block.rows]
        for name, column in sorted(columns, key=lambda each: _RANK.get(each[0], len(_RANK))):
            _add(tokens, rows, name, column)
    tokens.add_text(batch.ais_rows, ',"ais.payload":"')  # six-bit armour needs no escaping
    tokens.add(batch.ais_rows, batch.of_ais("data").cast(pl.String))
    tokens.add(batch.ais_rows, column_of(batch.of_ais("length")).coded().map("json", '","ais.bits":{}'.format))


def _add(tokens: Tokens, rows: np.ndarray, name: str, column: Column) -> None:
    key, valid = f',"{name}":', column.valid
    count = np.count_nonzero(valid)
    if count < len(rows) // 16:
        places = np.flatnonzero(valid)
        rows, column, valid = rows[places], column.take(places), valid[places]
    if not count:
        return
    if isinstance(column, Identities):
        millions, thousands = column.values // 10**6, column.values // 1000
        tokens.add(rows, Coded((millions + 1) * valid, _THREE_DIGITS).map(key, lambda digits: f'{key}"{digits}'))
        tokens.add(rows, Coded((thousands - 1000 * millions + 1) * valid, _THREE_DIGITS))
        tokens.add(rows, Coded((column.values - 1000 * thousands + 1) * valid, _THREE_DIGITS).map("last", '{}"'.format))
    elif isinstance(column, Numbers) and len(rows) > 500:
        tokens.add(rows, Coded(valid.astype(np.intp), Table([key])))
        tokens.add(rows, pl.Series(column.values).cast(pl.String), valid)
    else:
        coded = column.coded()
        if 16 * len(rows) < len(coded.table.values):  # not worth formatting the whole table
            coded = Coded.of(coded.tolist())
        tokens.add(rows, Coded(coded.codes, coded.table.keep(key, lambda values: _members(key, values[1:]))))


def _members(key: str, values: list[Any]) -> Table:
    return Table([None if v is None else key + (encode_basestring(v) if type(v) is str else _json(v)) for v in values])


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")) if isinstance(value, list) else repr(value)
