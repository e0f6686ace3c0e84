"""A tally for each sender. It is kept in numbers, since grouping by text would cost more than decoding does."""

import polars as pl

from grammars.common import PROTOCOLS
from grammars.identity import station
from grammars.identity.mid import COUNTRIES

_TIME = pl.col("time")
_PARTS_KEPT = 8  # tallies of batches, before they are made one
_ATIS = PROTOCOLS.index("atis")
_SCHEMA = {"number": pl.Int64, "proto": pl.UInt8, "messages": pl.Int64, "with_findings": pl.Int64}


class Stations:
    def __init__(self) -> None:
        self._parts = [pl.DataFrame(schema=_SCHEMA | {"first": pl.Int64, "last": pl.Int64})]
        self._names = pl.DataFrame(schema={"number": pl.Int64, "name": pl.String})

    def add(self, messages: pl.DataFrame) -> None:
        """Each with its sender's `number`, the place of its `proto`, `has_findings`, `time` and `name`."""
        tally = messages.group_by("number").agg(
            pl.col("proto").first(),
            messages=pl.len(),
            with_findings=pl.col("has_findings").sum(),
            first=_TIME.min(),
            last=_TIME.max(),
        )
        self._parts.append(tally.cast(self._parts[0].schema))
        named = messages.select("number", "name").drop_nulls()
        self._names = pl.concat([self._names, named]).unique("number", keep="last")
        if len(self._parts) > _PARTS_KEPT:
            self._parts = [self._merged()]

    def _merged(self) -> pl.DataFrame:
        sums = pl.col("messages", "with_findings").sum()
        groups = pl.concat(self._parts).group_by("number")
        return groups.agg(pl.col("proto").first(), sums, pl.col("first").min(), pl.col("last").max())

    def __len__(self) -> int:
        return pl.concat(self._parts)["number"].n_unique()

    def table(self, most: int | None = None) -> pl.DataFrame:
        """The busiest first."""
        table = self._merged().sort("messages", "number", descending=[True, False])[:most]
        facts = [_described(*row) for row in table.select("number", "proto").iter_rows()]
        described = pl.DataFrame(facts, dict.fromkeys(("station", "proto", "kind", "country"), pl.String), orient="row")
        table = table.join(self._names, on="number", how="left", maintain_order="left")
        times = pl.col("first", "last").cast(pl.Datetime("ns", "UTC"))
        return described.hstack(table.select("name", "messages", "with_findings", times))


def _described(number: int, proto: int) -> tuple[str | None, ...]:
    if proto == _ATIS:
        return f"{number:010d}", PROTOCOLS[proto], None, COUNTRIES.get(number // 10**6 % 1000)
    return f"{number:09d}", PROTOCOLS[proto], station(number).kind, station(number).country
