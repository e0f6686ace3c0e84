"""The statistics of a capture. Memory grows with the stations in it, not with the messages."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
import polars as pl

from dissect.session.batch import Batch
from dissect.session.calls import UTC
from dissect.session.json_lines import ISO_TIME
from grammars.registry import all_rules

from .calls import ChannelLoad, ResponseTimes, transmissions_in

_KINDS = ("proto", "category", "command", "integrity", "status")
_OF_STATION = ("src.kind", "src.country", "name")
_PARTS_KEPT = 8  # tables of stations, before they are made one

_TIME = pl.col("time")
_MERGED = (
    pl.col("proto", "kind", "country").first(),
    pl.col("name").drop_nulls().last(),
    pl.col("messages", "with_findings").sum(),
    pl.col("first").min(),
    pl.col("last").max(),
)


class Statistics:
    def __init__(self) -> None:
        self._kinds: Counter[tuple[str | None, ...]] = Counter()
        self._rules: Counter[str] = Counter()
        self._stations: list[pl.DataFrame] = []
        self._times: list[pl.DataFrame] = []
        self._responses, self._load = ResponseTimes(), ChannelLoad()

    def add(self, batch: Batch) -> None:
        if not len(batch):
            return
        table = batch.columns(["time", "src", *_KINDS, *_OF_STATION])
        self._kinds.update({tuple(kind): count for *kind, count in table.group_by(_KINDS).len().iter_rows()})
        broken = batch.broken_rules
        for rules, count in zip(broken.table.values, np.bincount(broken.codes).tolist(), strict=False):
            self._rules.update(dict.fromkeys(rules if count else (), count))
        self._add_stations(table)
        self._times = [
            pl.concat([*self._times, table.select(first=_TIME.min(), last=_TIME.max())]).select(_MERGED[-2:])
        ]
        calls = transmissions_in(batch)
        self._responses.add(calls)
        self._load.add(calls)
        if (times := batch.table["time"].drop_nulls()).len():
            self._load.listened(
                UTC, *(seconds / 1e9 for seconds in times.to_frame().select(a=_TIME.min(), b=_TIME.max()).row(0))
            )

    def _add_stations(self, table: pl.DataFrame) -> None:
        """The identity in a damaged message may be nobody's."""
        heard = table.lazy().filter(pl.col("src").is_not_null() & (pl.col("integrity") != "failed"))
        part = heard.group_by(station="src").agg(
            pl.col("proto").first(),
            kind=pl.col("src.kind").first(),
            country=pl.col("src.country").first(),
            name=pl.col("name").drop_nulls().last(),
            messages=pl.len().cast(pl.Int64),
            with_findings=(pl.col("status") != "ok").sum().cast(pl.Int64),
            first=_TIME.min(),
            last=_TIME.max(),
        )
        self._stations.append(part.collect())
        if len(self._stations) > _PARTS_KEPT:
            self._stations = [pl.concat(self._stations).group_by("station").agg(_MERGED)]

    @property
    def messages(self) -> int:
        return self._kinds.total()

    def counts(self, name: str) -> dict[str, int]:
        """By `proto`, `category`, `command`, `integrity` or `status`, the commonest first."""
        counts: Counter[str] = Counter()
        for kind, count in self._kinds.items():
            if (value := kind[_KINDS.index(name)]) is not None:
                counts[value] += count
        return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))

    def rules(self) -> list[dict[str, Any]]:
        """How many messages break each rule."""
        ranked = sorted(self._rules.items(), key=lambda item: (-item[1], item[0]))
        return [{"id": rule, "severity": all_rules()[rule].severity, "messages": count} for rule, count in ranked]

    def stations(self) -> pl.DataFrame:
        """A row for each sender, the busiest first."""
        if not self._stations:
            return pl.DataFrame(schema={"station": pl.String, "first": pl.Datetime, "last": pl.Datetime})
        return (
            pl.concat(self._stations)
            .group_by("station")
            .agg(_MERGED)
            .sort("messages", "station", descending=[True, False])
        )

    def response_times(self) -> list[dict[str, Any]]:
        """In seconds, by the command of the answer."""
        return self._responses.rows()

    def channel_load(self) -> list[dict[str, Any]]:
        """`over_limit` is None for a capture too short to tell."""
        return self._load.rows()

    def as_dict(self, most_stations: int | None = None) -> dict[str, Any]:
        in_words = pl.col(pl.Datetime).dt.to_string(ISO_TIME)
        times = self._times[0].select(in_words).row(0, named=True) if self._times else {"first": None, "last": None}
        stations = self.stations()
        return {
            "messages": self.messages,
            **times,
            **{name: self.counts(name) for name in _KINDS},
            "rules": self.rules(),
            "response_times": self.response_times(),
            "channel_load": self.channel_load(),
            "station_count": stations.height,
            "stations": stations[:most_stations].with_columns(in_words).to_dicts(),
        }


def statistics_of(batches: Iterable[Batch]) -> Statistics:
    """Of a Stream, or of `Session.batches()`."""
    statistics = Statistics()
    for batch in batches:
        statistics.add(batch)
    return statistics
