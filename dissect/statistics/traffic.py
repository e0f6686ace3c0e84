"""The statistics of a capture. Memory grows with the stations in it, not with the messages."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
import polars as pl

from dissect.session.batch import Batch
from dissect.session.calls import UTC
from dissect.session.json_lines import ISO_TIME
from grammars.registry import all_fields, all_rules

from .calls import ChannelLoad, ResponseTimes, transmissions_in
from .stations import Stations

COUNTED = ("proto", "category", "command", "integrity", "status")


class Statistics:
    def __init__(self) -> None:
        self.messages = 0
        self._counts = {name: Counter[str]() for name in (*COUNTED, "findings")}
        self._times: list[int] = []  # the first and the last
        self._stations, self._responses, self._load = Stations(), ResponseTimes(), ChannelLoad()

    def add(self, batch: Batch) -> None:
        if not len(batch):
            return
        self.messages += len(batch)
        table = batch.columns(["src", "name", *COUNTED])
        table = table.with_columns(table[name].cast(pl.Enum(all_fields()[name].choices)) for name in COUNTED)
        for name in COUNTED:
            counts = np.bincount(table[name].drop_nulls().to_physical().to_numpy())
            self._counts[name].update(dict(zip(all_fields()[name].choices, counts.tolist(), strict=False)))
        broken = batch.broken_rules
        for rules, count in zip(broken.table.values, np.bincount(broken.codes).tolist(), strict=False):
            self._counts["findings"].update(dict.fromkeys(rules or (), count))

        senders = table.select(
            "name",
            pl.col("proto").to_physical(),
            # The identity in a damaged message may be nobody's.
            number=pl.when(pl.col("integrity") != "failed").then(pl.col("src").cast(pl.Int64, strict=False)),
            has_findings=pl.col("status") != "ok",
            time=batch.table["time"],
        )
        self._stations.add(senders.drop_nulls("number"))

        if len(times := batch.table["time"].drop_nulls().to_numpy()):
            ends = [int(times.min()), int(times.max()), *self._times]
            self._times = [min(ends), max(ends)]
            self._load.listened(UTC, *(time / 1e9 for time in self._times))
        calls = transmissions_in(batch)
        self._responses.add(calls)
        self._load.add(calls)

    def counts(self, name: str) -> dict[str, int]:
        """By one of COUNTED, the commonest first."""
        return dict(sorted((+self._counts[name]).items(), key=lambda item: (-item[1], item[0])))

    def rules(self) -> list[dict[str, Any]]:
        """How many messages break each rule."""
        counts = self.counts("findings").items()
        return [{"id": rule, "severity": all_rules()[rule].severity, "messages": count} for rule, count in counts]

    def stations(self, most: int | None = None) -> pl.DataFrame:
        """A row for each sender, the busiest first."""
        return self._stations.table(most)

    def response_times(self) -> list[dict[str, Any]]:
        """In seconds, by the command of the answer."""
        return self._responses.rows()

    def channel_load(self) -> list[dict[str, Any]]:
        """`over_limit` is None for a capture too short to tell."""
        return self._load.rows()

    def as_dict(self, most_stations: int | None = None) -> dict[str, Any]:
        first, last = pl.Series(self._times or [None, None], dtype=pl.Datetime("ns", "UTC")).dt.to_string(ISO_TIME)
        return {
            "messages": self.messages,
            "first": first,
            "last": last,
            **{name: self.counts(name) for name in COUNTED},
            "rules": self.rules(),
            "response_times": self.response_times(),
            "channel_load": self.channel_load(),
            "station_count": len(self._stations),
            "stations": self.stations(most_stations)
            .with_columns(pl.col(pl.Datetime).dt.to_string(ISO_TIME))
            .to_dicts(),
        }


def statistics_of(batches: Iterable[Batch]) -> Statistics:
    """Of a Stream, or of `Session.batches()`."""
    statistics = Statistics()
    for batch in batches:
        statistics.add(batch)
    return statistics
