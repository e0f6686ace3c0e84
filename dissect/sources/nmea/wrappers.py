"""Reading the time and the other fields that stand round sentences, for a whole table of them."""

from collections.abc import Iterable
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

COLOUR_CODE = r"\x1b\[[0-9;]*m"  # as a terminal logger keeps them
_ISO = r"^\W*(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?)Z?(?:[\])\s\"]*$|[,;\t] *[A-Za-z])"
_BAD_TAG = remarks_of([Finding(TAG_CHECKSUM, "A tag block's checksum is wrong; expected the XOR of its characters.")])


def unwrapped(sentences: pl.DataFrame, options: Options) -> pl.DataFrame:
    """The table without `prefix` and `suffix`, and with what they said. A time there outranks that of a packet."""
    absent = [side for side in ("prefix", "suffix") if side not in sentences]
    if len(absent) == 2:
        return sentences
    sentences = sentences.with_columns(pl.lit("").alias(side) for side in absent)
    texts = {side: sentences[side].str.join("").item() for side in ("prefix", "suffix")}
    if not any(texts.values()):
        return sentences.drop("prefix", "suffix")

    if "\x1b" in texts["prefix"] or "\x1b" in texts["suffix"]:
        sentences = sentences.with_columns(pl.col("prefix", "suffix").str.replace_all(COLOUR_CODE, ""))

    def in_use(wrappers: Iterable[Wrapper]) -> list[Wrapper]:
        return [wrapper for wrapper in wrappers if texts[wrapper.side] and wrapper.marker in texts[wrapper.side]]

    found: dict[str, list[pl.Expr]] = {}
    for wrapper in in_use(WRAPPERS):
        found.setdefault(wrapper.info.name, []).append(
            _extract(wrapper).cast(dtype_of(wrapper.info.name), strict=False)
        )
    fields = sentences.select(pl.coalesce(choices).alias(name) for name, choices in found.items())
    sentences = sentences.with_columns(column for column in fields if column.null_count() < len(column))

    times = pl.repeat(None, len(sentences), dtype=pl.Int64, eager=True)
    readings = [_unix_time(_extract(wrapper)) for wrapper in in_use(UNIX_TIMES)]
    readings += [_gatehouse_time(_extract(wrapper)) for wrapper in in_use([GATEHOUSE_TIME])]
    readings += [_iso_time(pl.col("prefix"))] if options.tz is UTC and "-" in texts["prefix"] else []
    for reading in readings:
        if times.has_nulls():
            times = times.scatter(times.is_null().arg_true(), sentences.filter(times.is_null()).select(reading)[:, 0])
    remarks = _tag_remarks(sentences["prefix"]) if "\\" in texts["prefix"] else {}
    times = _with_calendar_times(times, sentences, options, remarks)

    if remarks:
        rows = sorted(remarks)
        added = pl.Series(dtype=pl.String).clear(len(sentences)).scatter(rows, [remarks[row] for row in rows])
        earlier = ["remarks"] if "remarks" in sentences else []
        sentences = sentences.with_columns(remarks=pl.concat_str(*earlier, added, ignore_nulls=True).replace("", None))
    return sentences.drop("prefix", "suffix").with_columns(time=pl.coalesce(times, "time"))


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
    stamp = text.str.extract(_ISO).str.replace(" ", "T", literal=True)
    seconds = stamp.str.head(19).str.to_datetime("%Y-%m-%dT%H:%M:%S", time_unit="ms", strict=False)
    return _nanoseconds(seconds.dt.epoch("ms"), 10**6) + stamp.str.slice(20, 9).str.pad_end(9, "0").cast(pl.Int64)


def _nanoseconds(count: pl.Expr, each: int) -> pl.Expr:
    return pl.when(count.abs() < 2**63 // each - 10**9).then(count * each)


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
