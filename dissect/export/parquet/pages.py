"""The values of one column of one row group, in Parquet's encodings."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from dissect.decoding.column import Coded, Column, Identities, column_of, distinct_of

from .thrift import varint

_SAMPLE = 256  # values that show whether a text column repeats itself


@dataclass(frozen=True)
class Page:
    values: bytes = b""
    dictionary: bytes = b""
    dictionary_size: int = 0  # entries; none if the values stand for themselves
    extremes: tuple[bytes, bytes] | None = None
    levels: bytes = b""  # which rows have a value, and where each list begins
    slots: int = 0  # values and nulls


def null_page(rows: int, dtype: Any) -> Page:
    zeros = _framed(varint(rows << 1) + b"\0")
    return Page(levels=zeros * (2 if dtype == pl.List else 1), slots=rows)


def column_page(column: Column, dtype: Any) -> Page:
    present = column.valid
    values = _values(column if present.all() else column.take(np.flatnonzero(present)), dtype)
    return replace(values, levels=_levels(present), slots=len(present))


def sparse_page(rows: int, places: np.ndarray, column: Column, dtype: Any) -> Page:
    """`column` has a value for each of the `places`, which rise."""
    present = np.zeros(rows, bool)
    present[places] = True
    return replace(_values(column, dtype), levels=_levels(present), slots=rows)


def dense_page(series: pl.Series) -> Page:
    if series.dtype == pl.Categorical:
        return column_page(column_of(series), pl.String)
    if series.dtype != pl.List:
        levels = _levels(series.is_not_null().to_numpy())
        return replace(_series_values(series.drop_nulls()), levels=levels, slots=len(series))
    lengths = series.list.len().cast(pl.Int64).fill_null(-1).to_numpy()
    slots = np.maximum(lengths, 1)
    items = series.filter(lengths > 0).explode()
    continues = np.ones(slots.sum(), bool)
    continues[slots.cumsum() - slots] = False
    # How far a slot is defined: 0 no list, 1 an empty list, 2 a null item, 3 an item.
    depths = np.repeat(np.minimum(lengths + 1, 2).astype(np.uint8), slots)
    depths[depths == 2] += items.is_not_null().to_numpy()
    levels = _levels(continues) + _levels(np.stack([depths & 1, depths >> 1], axis=1))
    return replace(_series_values(items.drop_nulls()), levels=levels, slots=len(continues), extremes=None)


def _levels(bits: np.ndarray) -> bytes:
    """One bit-packed run, from a bit for each slot or a row of bits, the lowest first."""
    groups, width = -(-len(bits) // 8), bits.size // len(bits)
    return _framed(
        varint(groups << 1 | 1) + np.packbits(bits, bitorder="little").tobytes().ljust(groups * width, b"\0")
    )


def _framed(runs: bytes) -> bytes:
    return len(runs).to_bytes(4, "little") + runs


def _series_values(series: pl.Series) -> Page:
    if series.is_empty():
        return Page()
    if series.dtype.is_numeric() or series.dtype.is_temporal():
        return _numbers(series.to_physical().to_numpy())
    if series.dtype == pl.Binary or (series.dtype == pl.String and series.head(_SAMPLE).n_unique() > _SAMPLE // 2):
        return Page(_byte_arrays(series))
    return _values(column_of(series), pl.String)


def _values(column: Column, dtype: Any) -> Page:
    if dtype != pl.String:
        return _numbers(column.numbers().values.astype(np.float64 if dtype == pl.Float64 else np.int64, copy=False))
    if isinstance(column, Identities):
        distinct, codes = distinct_of(column.values)
        entries = Identities(distinct, np.ones(len(distinct), bool)).series(pl.String)
        return Page(_indices(codes, len(entries)), _byte_arrays(entries), len(entries))
    coded = _without_unused(column.coded())
    entries = pl.Series([value or "" for value in coded.table.values], dtype=pl.String)
    return Page(_indices(coded.codes, len(entries)), _byte_arrays(entries), len(entries))


def _without_unused(coded: Coded) -> Coded:
    used = np.zeros(len(coded.table.values), bool)
    used[coded.codes] = True
    if 2 * used.sum() > len(used):
        return coded
    kept = Coded.of([coded.table.values[code] for code in np.flatnonzero(used).tolist()])
    return Coded(used.cumsum()[coded.codes], kept.table)


def _numbers(values: np.ndarray) -> Page:
    lowest, highest = values.min(), values.max()
    extremes = (lowest.tobytes(), highest.tobytes())
    if values.dtype == np.float64 or int(highest) - int(lowest) >= min(len(values) // 4, 2**16):
        return Page(values.tobytes(), extremes=extremes)
    entries = np.arange(int(highest) - int(lowest) + 1) + lowest
    return Page(_indices(values - lowest, len(entries)), entries.tobytes(), len(entries), extremes)


def _indices(codes: np.ndarray, entries: int) -> bytes:
    """Whole bytes for each, so that a bit-packed run is just the array. Compression takes out the slack."""
    packed = codes.astype(np.min_scalar_type(entries - 1))
    groups, width = -(-len(codes) // 8), 8 * packed.itemsize
    return bytes([width]) + varint(groups << 1 | 1) + packed.tobytes().ljust(groups * width, b"\0")


def _byte_arrays(series: pl.Series) -> bytes:
    """Each value behind its length in four bytes."""
    if series.dtype == pl.Binary:
        sizes, content = series.bin.size().to_numpy(), bytes(4).join(series.to_list())
    else:
        sizes, content = series.str.len_bytes().to_numpy(), series.str.join("\0" * 4).cast(pl.Binary).item()
    encoded = bytearray(4) + content
    steps = sizes.astype(np.int64) + 4
    np.ndarray((len(encoded) - 3,), "<u4", encoded, strides=(1,))[steps.cumsum() - steps] = sizes
    return bytes(encoded)
