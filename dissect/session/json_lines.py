"""A batch as JSON lines. Absent fields are left out, which Polars' own writer cannot do."""

import json
import re
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl

from dissect.arrays.column import Coded, column_of
from dissect.arrays.distinct import distinct_of
from dissect.arrays.series import filled
from dissect.arrays.texts import Texts, put, put_byte, put_decimal, put_digits, put_integer, put_text
from dissect.arrays.times import put_time
from dissect.decoding.bulk.cells import Cells
from dissect.decoding.bulk.layout import Layout
from dissect.decoding.bulk.steps import ABSENT, end_of, start_of
from dissect.kernels import Bytes, Codes, Ints, copy, kernel
from dissect.table import supplied_names

if TYPE_CHECKING:
    from .batch import Batch

ISO_TIME = "%Y-%m-%dT%H:%M:%S%.fZ"
_SLICE = 1 << 20  # bytes written at a time, so that they stay in the processor's cache
_AIS_ROOM = 1 << 14  # more than any message's fields take, besides three bytes for each character of its payload
_INTEGER, _IDENTITY, _TEXT = -1, -2, -3  # how a slot's values are written; for a number, its decimals
_FRAME, _TIME, _LINE, _PAYLOAD, _BITS = b'{"frame":', b',"time":"', b',"line":', b',"ais.payload":"', b'","ais.bits":'


class _Rows(NamedTuple):
    frames: Ints
    times: Ints
    lines: Ints
    members: Codes  # for each column that is written beforehand, then for each row, its place among those texts
    messages: Ints  # its place among the AIS messages, or -1


class _Ais(NamedTuple):
    lengths: Ints
    styles: Ints
    plain: Ints  # how many bytes at the start of the cells' texts need no escaping
    common: Ints  # room for one message's values of the fields that come first


def json_lines(batch: "Batch") -> Iterator[memoryview]:
    """The decoding is done at once, and the writing as the slices are taken."""
    table, size, none = batch.table, len(batch), np.zeros(0, np.int64)
    messages = np.full(size, -1)
    messages[batch.ais_rows] = np.arange(len(batch.ais_rows))
    if len(batch.ais_rows):
        decoded = batch.decoded(None)
        cells, payloads, (keys, styles, plain) = decoded.cells, batch.payloads, _keys_and_styles(decoded.layout)
        lengths = batch.of_ais("length").to_numpy().astype(np.int64)
        ais = _Ais(lengths, styles, plain, np.full(decoded.layout.common_slots, ABSENT))
    else:
        cells, ais = Cells(none, none.astype(np.uint32), none, b""), _Ais(none, none, none, none)
        payloads = keys = Texts.of([])

    verdicts = zip(batch.statuses.table.values[1:], batch.broken_rules.table.values[1:], strict=True)
    endings = [
        "",
        *(f',"status":"{status}","findings":{json.dumps(ids, separators=(",", ":"))}}}\n' for status, ids in verdicts),
    ]
    columns = [
        _members(table["source"]),
        _records(batch) if "record" in table else (Texts.of([""]), 0),
        *(_members(table[name]) for name in (*supplied_names(table.columns), "integrity")),
        (Texts.of(endings), batch.broken_rules.codes),
    ]
    members, first = np.empty((len(columns), size), np.uint32), 0
    for places, (texts, codes) in zip(members, columns, strict=True):
        np.add(codes, first, out=places, casting="unsafe")
        first += texts.size
    numbers = (filled(table[name], ABSENT) for name in ("frame", "time", "line"))
    rows = _Rows(*numbers, members.ravel(), messages)  # type: ignore[call-arg]
    longest = sum((texts.ends - texts.starts).max() for texts, _ in columns)
    longest += _AIS_ROOM + 3 * (payloads.ends - payloads.starts).max(initial=0)
    return _slices(rows, Texts.joined([texts for texts, _ in columns]), longest, cells, payloads, keys, ais)


def _slices(rows: _Rows, members: Texts, longest: int, *of_ais: tuple) -> Iterator[memoryview]:
    row = np.zeros(1, np.int64)
    while row[0] < len(rows.frames):
        out = np.empty(_SLICE + longest, np.uint8)
        yield out[: _write_lines(rows, members, *of_ais, row, out)].data


@cache
def _keys_and_styles(layout: Layout) -> tuple[Texts, np.ndarray, np.ndarray]:
    styles = {"identity": _IDENTITY, "text": _TEXT, "integer": _INTEGER}
    forms = [layout.forms.get(name, ("text", 0)) for name in layout.slots]
    keys = Texts.of(f',"{name}":' for name in layout.slots)
    plain = len(re.split(rb'["\\]', layout.constants)[0])
    return keys, np.array([styles.get(kind, decimals) for kind, decimals in forms]), np.array([plain])


def _members(series: pl.Series) -> tuple[Texts, np.ndarray]:
    """`,"name":value` for each distinct value, after an empty text for a null; and each row's place among them."""
    key = f',"{series.name}":'
    if series.dtype.is_numeric():
        column = column_of(series).numbers()
        distinct, places = distinct_of(column.values)
        texts = Texts.of_series(key + pl.Series(distinct).cast(pl.String))
        return Texts.joined([Texts.of([""]), texts]), (places + 1) * column.valid
    coded: Coded = column_of(series).coded()
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
    return Texts.of("" if value is None else key + encode(value) for value in coded.table.values), coded.codes


def _records(batch: "Batch") -> tuple[Texts, np.ndarray]:
    members = (f",{record[1:-1]}" if record and record != "{}" else "" for record in batch.others["record"].to_list())
    codes = np.zeros(len(batch), np.uint32)
    codes[batch.other_rows] = np.arange(1, len(batch.other_rows) + 1)
    return Texts.of(["", *members]), codes


def _put_all(out: Bytes, at: int, text: Bytes) -> int:
    copy(out, at, text, 0, len(text))
    return at + len(text)


def _put_member(out: Bytes, at: int, cells: Cells, keys: Texts, ais: _Ais, slot: int, value: int) -> int:
    at, style = put_text(out, at, keys, slot), ais.styles[slot]
    if style == _INTEGER:
        return put_integer(out, at, value)
    if style >= 0:
        return put_decimal(out, at, value, style)
    at = put_byte(out, at, ord('"'))
    if style == _IDENTITY:
        return put_byte(out, put_digits(out, at, value, 9), ord('"'))
    if end_of(value) <= ais.plain[0]:
        return put_byte(out, put(out, at, cells.texts, start_of(value), end_of(value)), ord('"'))
    for place in range(start_of(value), end_of(value)):  # no alphabet has a control character
        character = cells.texts[place]
        if character == ord('"') or character == ord("\\"):
            at = put_byte(out, at, ord("\\"))
        at = put_byte(out, at, character)
    return put_byte(out, at, ord('"'))


def _put_ais(out: Bytes, at: int, cells: Cells, payloads: Texts, keys: Texts, ais: _Ais, message: int) -> int:
    first, last = cells.bounds[message], cells.bounds[message + 1]
    for cell in range(first, last):
        if cells.slots[cell] < len(ais.common):
            ais.common[cells.slots[cell]] = cells.values[cell]
    for slot in range(len(ais.common)):
        if ais.common[slot] != ABSENT:
            at = _put_member(out, at, cells, keys, ais, slot, ais.common[slot])
            ais.common[slot] = ABSENT
    for cell in range(first, last):
        if cells.slots[cell] >= len(ais.common):
            at = _put_member(out, at, cells, keys, ais, cells.slots[cell], cells.values[cell])
    at = put_text(out, _put_all(out, at, _PAYLOAD), payloads, message)  # six-bit armour needs no escaping
    return put_integer(out, _put_all(out, at, _BITS), ais.lengths[message])


@kernel(cost=100)
def _write_lines(
    rows: _Rows, members: Texts, cells: Cells, payloads: Texts, keys: Texts, ais: _Ais, next_row: Ints, out: Bytes
) -> int:
    """A slice, from the next row on. Returns its size."""
    at, size = 0, len(rows.frames)
    while next_row[0] < size and at < _SLICE:
        row = next_row[0]
        at = put_integer(out, _put_all(out, at, _FRAME), rows.frames[row])
        if rows.times[row] != ABSENT:
            at = put_byte(out, put_time(out, _put_all(out, at, _TIME), rows.times[row]), ord('"'))
        at = put_text(out, at, members, rows.members[row])
        if rows.lines[row] != ABSENT:
            at = put_integer(out, _put_all(out, at, _LINE), rows.lines[row])
        if rows.messages[row] >= 0:
            at = _put_ais(out, at, cells, payloads, keys, ais, rows.messages[row])
        for column in range(1, len(rows.members) // size):
            at = put_text(out, at, members, rows.members[column * size + row])
        next_row[0] = row + 1
    return at
