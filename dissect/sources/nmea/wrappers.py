"""Reading the time and the other fields that stand round sentences, for a whole table of them."""

from dataclasses import replace
from datetime import UTC

import numpy as np
import polars as pl

from dissect.sources.options import Options
from dissect.sources.times import leading_time
from dissect.table import dtype_of, remarks_of
from grammars.common import BAD_TIME
from grammars.nmea.wrappers import GATEHOUSE_TIME, TAG_CHECKSUM, UNIX_TIMES, WRAPPERS, Wrapper
from grammars.vocabulary import Finding

from .byte_columns import ByteColumn

_SIDES = ("prefix", "suffix")
COLOUR_CODE = r"\x1b\[[0-9;]*m"  # as a terminal logger keeps them
_ISO = r"^\W*(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?)Z?(?:[\])\s\"]*$|[,;\t] *[A-Za-z])"
_BAD_TAG = remarks_of([Finding(TAG_CHECKSUM, "A tag block's checksum is wrong; expected the XOR of its characters.")])


def unwrapped(sentences: pl.DataFrame, options: Options) -> pl.DataFrame:
    """The table without `prefix` and `suffix`, and with what they said. A time there outranks that of a packet."""
    if sentences.is_empty() or not any(side in sentences for side in _SIDES):
        return sentences.drop(_SIDES, strict=False)
    sides = sentences.with_columns(pl.lit("").alias(side) for side in _SIDES if side not in sentences).select(_SIDES)
    # A receiver gives the same wrapper to all that it hears in a second, so each run of them is read once.
    is_new = sides.select(pl.any_horizontal(pl.all().ne_missing(pl.all().shift()))).to_series()
    said = _said(sides.filter(is_new), options)[is_new.cum_sum() - 1]
    merged = {"time": pl.coalesce(said["time"], "time")}
    if "remarks" in said and "remarks" in sentences:
        merged["remarks"] = pl.concat_str("remarks", said["remarks"], ignore_nulls=True).replace("", None)
    return sentences.drop(_SIDES, strict=False).with_columns(said.drop(merged)).with_columns(**merged)


def _said(sides: pl.DataFrame, options: Options) -> pl.DataFrame:
    """`time`, the fields that any wrapper has, and `remarks` if there are any."""
    texts = {side: sides[side].str.join("") for side in _SIDES}

    def has(side: str, marker: str) -> bool:
        return bool(texts[side].str.len_bytes().item() and texts[side].str.contains(marker, literal=True).item())

    if any(has(side, "\x1b") for side in _SIDES):
        sides = sides.with_columns(pl.all().str.replace_all(COLOUR_CODE, ""))
    found: dict[str, list[pl.Expr]] = {}
    for wrapper in (each for each in WRAPPERS if has(each.side, each.marker)):
        dtype = pl.Categorical if wrapper.info.kind == "text" else dtype_of(wrapper.info.name)
        found.setdefault(wrapper.info.name, []).append(_extract(wrapper).cast(dtype, strict=False))
    fields = sides.select(pl.coalesce(choices).alias(name) for name, choices in found.items())

    times = pl.Series("time", dtype=pl.Int64).clear(sides.height)
    for wrapper, convert in _TIMES:
        if times.has_nulls() and has(wrapper.side, wrapper.marker) and (convert is not _iso_time or options.tz is UTC):
            stamps = sides.filter(times.is_null()).select(stamp=_extract(wrapper))
            times = times.scatter(times.is_null().arg_true(), stamps.select(convert(pl.col("stamp"))).to_series())
    remarks = _tag_remarks(sides["prefix"]) if has("prefix", "\\") else {}
    times = _with_calendar_times(times, sides, options, remarks)

    rows = sorted(remarks)
    noted = pl.Series("remarks", dtype=pl.String).clear(sides.height)
    noted = noted.scatter(rows, [remarks[row] for row in rows]) if rows else noted
    return pl.DataFrame([times, *(column for column in (*fields, noted) if column.count())])


def _extract(wrapper: Wrapper) -> pl.Expr:
    return pl.col(wrapper.side).str.extract(wrapper.pattern)


def _unix_time(text: pl.Expr) -> pl.Expr:
    """Any unit becomes nanoseconds by padding with zeros: to 18 digits before September 2001, to 19 since."""
    whole = text.str.find(".", literal=True).fill_null(text.str.len_bytes())
    digits = text.str.replace(".", "", literal=True).str.pad_end(19, "0").str.head(19).cast(pl.UInt64)
    return pl.when(whole % 3 == 0).then(digits // 10).otherwise(digits).cast(pl.Int64, strict=False)


def _gatehouse_time(text: pl.Expr) -> pl.Expr:
    seconds = text.str.replace(r",\d+$", "").str.to_datetime("%Y,%m,%d,%H,%M,%S", time_unit="ms", strict=False)
    return _nanoseconds(seconds.dt.epoch("ms") + text.str.extract(r"(\d+)$").cast(pl.Int64), 10**6)


def _iso_time(text: pl.Expr) -> pl.Expr:
    """The commonest spelling is worth reading by columns."""
    stamp = text.str.replace(" ", "T", literal=True)
    seconds = stamp.str.head(19).str.to_datetime("%Y-%m-%dT%H:%M:%S", time_unit="ms", strict=False)
    return _nanoseconds(seconds.dt.epoch("ms"), 10**6) + stamp.str.slice(20, 9).str.pad_end(9, "0").cast(pl.Int64)


def _nanoseconds(count: pl.Expr, each: int) -> pl.Expr:
    return pl.when(count.abs() < 2**63 // each - 10**9).then(count * each)


_TIMES = (
    *((wrapper, _unix_time) for wrapper in UNIX_TIMES),
    (GATEHOUSE_TIME, _gatehouse_time),
    (replace(GATEHOUSE_TIME, marker="-", pattern=_ISO), _iso_time),
)


def _with_calendar_times(
    times: pl.Series, sentences: pl.DataFrame, options: Options, remarks: dict[int, str]
) -> pl.Series:
    for side in ("prefix", "suffix"):
        rows = times.is_null().arg_true()
        stamps = sentences[side].gather(rows).str.strip_chars_start(",; \t")
        likely = stamps.str.contains(r"^[^\\$]{0,40}\d[:.T_ -]\d\d")
        read = []
        for row, stamp in zip(rows.filter(likely), stamps.filter(likely), strict=True):
            try:
                read.append(leading_time(stamp, options)[0])
            except ValueError as error:
                read.append(None)
                remarks[row] = f"{remarks.get(row, '')}{remarks_of([Finding(BAD_TIME, str(error))])}"
        if read:
            times = times.scatter(rows.filter(likely), pl.Series(read, dtype=pl.Int64))
    return times


def _tag_remarks(prefixes: pl.Series) -> dict[int, str]:
    column = ByteColumn(prefixes)
    marks = column.places_of("\\")
    opening, closing = marks[:-1], marks[1:]
    is_block = (closing - opening > len("\\*hh")) & (column.bytes[closing - len("*hh")] == ord("*"))
    opening, closing = opening[is_block], closing[is_block]
    wrong = closing[~column.checksums_hold(opening + 1, closing - len("*hh"))] if len(opening) else closing
    return dict.fromkeys(np.searchsorted(column.ends, wrong, "right").tolist(), _BAD_TAG or "")
