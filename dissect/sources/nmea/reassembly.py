"""Joining the fragments of AIS messages."""

from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from dissect import limits
from dissect.frames import unreadable
from dissect.table import findings_in, joined, table_of
from grammars.common import INTEGRITIES
from grammars.nmea import vdm
from grammars.nmea.wrappers import STATION, TAG_GROUP, TAG_SOURCE

from .ais_sentences import NO_PAYLOAD

_COUNT, _NUMBER, _PAYLOAD, _FILL = (token.name for token in (vdm.COUNT, vdm.NUMBER, vdm.PAYLOAD, vdm.FILL_BITS))
_KEY = ("stream", "nmea.talker", "nmea.formatter", _COUNT, vdm.SEQUENCE.name, vdm.RADIO_CHANNEL.name)


class _Fragment(NamedTuple):
    number: int
    line: int
    time: int | None
    group: str | None
    station: str | None


@dataclass(slots=True, eq=False)
class _Pending:
    first: _Fragment
    count: int
    rows: dict[int, int] = field(default_factory=dict)  # by fragment number

    def is_stale(self, line: float) -> bool:
        patience = limits.GROUP_PATIENCE_LINES if self.first.group else limits.FRAGMENT_PATIENCE_LINES
        return line - self.first.line > patience

    def is_from(self, fragment: _Fragment) -> bool:
        """Later fragments often leave out the tags of the first."""
        first = self.first
        if first.group and fragment.group:
            return first.group == fragment.group
        return not (first.station and fragment.station) or first.station == fragment.station

    def expects(self, fragment: _Fragment) -> bool:
        first = self.first
        if self.is_stale(fragment.line) or not self.is_from(fragment):
            return False
        if first.group and fragment.group:
            return fragment.number not in self.rows
        if first.time and fragment.time and abs(fragment.time - first.time) > limits.FRAGMENT_PATIENCE_SECONDS * 10**9:
            return False
        return fragment.number - 1 == len(self.rows) and fragment.number - 1 in self.rows


class Reassembler:
    """Takes tables of fragments and gives tables of frames. Both keep `at` and `order`, to be sorted by."""

    def __init__(self) -> None:
        self._waiting = pl.DataFrame()

    def add(self, fragments: pl.DataFrame, line: float) -> list[pl.DataFrame]:
        """`line` is how far the input has come, by which we stop waiting."""
        wholes = []
        if fragments.height:
            single = fragments[_COUNT] == 1
            wholes.append(fragments.filter(single))
            fragments = fragments.filter(~single).sort("order")
        parts = joined([self._waiting, fragments])
        broken: list[list[int]] = []
        if parts.height:
            paired = _plain_pairs(parts)
            rest = np.flatnonzero(~paired)
            complete, broken, waiting = _match(parts[rest], line)
            heads = np.flatnonzero(paired)[::2]
            wholes.append(_joined([parts[heads], parts[heads + 1]]))
            parts = parts[rest]
            for count in {len(rows) for rows in complete}:
                by_number = zip(*(rows for rows in complete if len(rows) == count), strict=True)
                wholes.append(_joined([parts[list(rows)] for rows in by_number]))
            self._waiting = parts[sorted(waiting)]
        tables = [table for whole in wholes if whole.height for table in _ais_frames(whole)]
        return [*tables, _unreadable(parts, broken)] if broken else tables


def _plain_pairs(parts: pl.DataFrame) -> np.ndarray:
    """Most fragments come two in a row, and need no search unless a stray one is near that they could concern."""
    tags = [name for name in (TAG_GROUP.name, TAG_SOURCE.name, STATION.name) if name in parts]
    heads = parts.select(
        pl.all_horizontal(
            (pl.col(_COUNT) == 2) & (pl.col(_NUMBER) == 1) & (pl.col(_NUMBER).shift(-1) == 2),
            pl.col("line").shift(-1) - pl.col("line") <= 1,
            ((pl.col("time").shift(-1) - pl.col("time")).abs() < 10**9).fill_null(True),
            *(pl.col(name).eq_missing(pl.col(name).shift(-1)) for name in _KEY if name in parts),
            *((pl.col(name) == pl.col(name).shift(-1)).fill_null(True) for name in tags),
        ).fill_null(False)
    )[:, 0].to_numpy()
    lines = parts["line"].to_numpy()
    is_stray = ~(heads | np.roll(heads, 1))
    patience = limits.GROUP_PATIENCE_LINES if TAG_GROUP.name in parts else limits.FRAGMENT_PATIENCE_LINES
    heads = heads & (lines > np.maximum.accumulate(np.where(is_stray, lines + patience, -1)))
    return heads | np.roll(heads, 1)


def _match(parts: pl.DataFrame, line: float) -> tuple[list[list[int]], list[list[int]], list[int]]:
    """The rows of each complete message, of each that never will be, and those that still may."""

    def column(name: str) -> list:
        return parts[name].to_list() if name in parts else [None] * parts.height

    stations = (tag or log for tag, log in zip(column(TAG_SOURCE.name), column(STATION.name), strict=True))
    fragments = map(_Fragment, column(_NUMBER), column("line"), column("time"), column(TAG_GROUP.name), stations)
    keys = zip(*map(column, _KEY), strict=True)
    complete, broken = [], []
    pending: dict[tuple, list[_Pending]] = {}
    for row, (key, count, fragment) in enumerate(zip(keys, column(_COUNT), fragments, strict=True)):
        candidates = pending.setdefault(key, [])
        message = next((each for each in reversed(candidates) if each.expects(fragment)), None) if candidates else None
        if message is None:
            for given_up in [each for each in candidates if each.is_stale(fragment.line) or _restarts(fragment, each)]:
                candidates.remove(given_up)
                broken.append(list(given_up.rows.values()))
            if fragment.number > 1 and not fragment.group:
                broken.append([row])
                continue
            message = _Pending(fragment, count)
            candidates.append(message)
            if len(candidates) > limits.PENDING_MESSAGES:
                broken.append(list(candidates.pop(0).rows.values()))
        message.rows[fragment.number] = row
        if len(message.rows) == count:
            candidates.remove(message)
            complete.append([message.rows[number] for number in range(1, count + 1)])
    left = [message for candidates in pending.values() for message in candidates]
    broken += [list(message.rows.values()) for message in left if message.is_stale(line)]
    return complete, broken, [row for message in left if not message.is_stale(line) for row in message.rows.values()]


def _restarts(fragment: _Fragment, message: _Pending) -> bool:
    return fragment.number == 1 and message.is_from(fragment)


def _joined(tables: list[pl.DataFrame]) -> pl.DataFrame:
    """Whole messages, from a table of their first fragments, one of their second, and so on."""

    def of_all(name: str, dtype: Any = None) -> list[pl.Series]:
        return [table[name].cast(dtype) if dtype else table[name] for table in tables]

    first = tables[0]
    combined = {name: pl.coalesce(of_all(name)) for name in first.columns if first[name].has_nulls()} | {
        "text": pl.concat_str(of_all("text"), separator="\n"),
        _PAYLOAD: pl.concat_str(of_all(_PAYLOAD, pl.String)).cast(pl.Binary),
        _FILL: pl.lit(tables[-1][_FILL]),
        "integrity": pl.max_horizontal(of_all("integrity", pl.Enum(INTEGRITIES))).cast(pl.Categorical),
        "at": pl.max_horizontal(of_all("at")),
        "order": pl.max_horizontal(of_all("order")),
    }
    if "remarks" in first:
        combined["remarks"] = pl.concat_str(of_all("remarks"), ignore_nulls=True).replace("", None)
    return first.with_columns(**combined) if first.height else first


def as_frames(messages: pl.DataFrame) -> pl.DataFrame:
    """Each row taken as a whole message."""
    payloads = messages[_PAYLOAD]
    bits = 6 * payloads.bin.size().cast(pl.Int32) - messages[_FILL]
    grammars = pl.Series("grammar", ["ais"], pl.Categorical).new_from_index(0, messages.height)
    spent = ["stream", *(token.name for token in vdm.TOKENS if not token.listed)]
    kept = (series for series in messages if series.name not in spent)
    return pl.DataFrame([*kept, grammars, payloads.alias("data"), bits.alias("length")])


def _ais_frames(messages: pl.DataFrame) -> list[pl.DataFrame]:
    frames = as_frames(messages)
    empty = frames["length"] < 1
    unreadables = [_unreadable(messages, [[row] for row in empty.arg_true()])] if empty.any() else []
    return [frames.filter(~empty) if unreadables else frames, *unreadables]


def _unreadable(fragments: pl.DataFrame, messages: list[list[int]]) -> pl.DataFrame:
    frames, places = [], []
    members = fragments[[row for message in messages for row in message]].iter_rows(named=True)
    for message in messages:
        rows = list(islice(members, len(message)))
        first, numbers = rows[0], " and ".join(str(row[_NUMBER]) for row in rows)
        cause = f"Only fragment {numbers} of {first[_COUNT]} arrived; expected all of them, in order."
        frame = unreadable(
            NO_PAYLOAD if first[_COUNT] == 1 else cause, "\n".join(row["text"] for row in rows), vdm.INCOMPLETE,
            time=first["time"], line=first["line"],
            carrier=first.get("carrier") or "", carrier_data=first.get("carrier_data") or b"",
        )  # fmt: skip
        frame.findings += findings_in("".join(row.get("remarks") or "" for row in rows))
        frames.append(frame)
        places.append((first["at"], first["order"]))
    return table_of(frames).hstack(pl.DataFrame(places, {"at": pl.Int64, "order": pl.Int64}, orient="row"))
