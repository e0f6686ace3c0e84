"""A tally for each sender. It is kept in numbers, since grouping by text would cost more than decoding does."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from dissect.arrays.column import Coded, Identities
from dissect.session.batch import Batch, Sparse
from grammars.common import PROTOCOLS
from grammars.identity import station
from grammars.identity.mid import COUNTRIES

_TIME = pl.col("time")
_PARTS_KEPT = 8  # tallies of batches, before they are made one
_NOBODY = -1
_ATIS = PROTOCOLS.index("atis")
_SCHEMA = {"number": pl.Int64, "proto": pl.UInt8, "messages": pl.Int64, "with_findings": pl.Int64}


class Stations:
    def __init__(self) -> None:
        self._parts = [pl.DataFrame(schema=_SCHEMA | {"first": pl.Int64, "last": pl.Int64})]
        self._names = pl.DataFrame(schema={"number": pl.Int64, "name": pl.String})

    def add(self, batch: Batch, fields: Mapping[str, Sparse], is_counted: np.ndarray) -> None:
        """`fields` has the batch's `src`, its `proto`, and its `name` if there are any."""
        size, (rows, senders) = len(batch), fields["src"]
        if not isinstance(senders, Identities):
            senders = senders.coded().map("number", lambda text: int(text) if text.isdecimal() else None).numbers()
        numbers = np.full(size, _NOBODY)
        numbers[rows] = np.where(senders.valid, senders.values, _NOBODY)
        numbers[~is_counted] = _NOBODY
        protocols = np.zeros(size, np.uint8)
        protocols[fields["proto"][0]] = fields["proto"][1].coded().map("place", PROTOCOLS.index).numbers().values
        has_findings = batch.broken_rules.test("any", bool)
        messages = pl.DataFrame(
            {"number": numbers, "proto": protocols, "has_findings": has_findings, "time": batch.table["time"]}
        )
        tally = messages.group_by("number").agg(
            pl.col("proto").first(),
            messages=pl.len(),
            with_findings=pl.col("has_findings").sum(),
            first=_TIME.min(),
            last=_TIME.max(),
        )
        self._parts.append(tally.filter(pl.col("number") != _NOBODY).cast(self._parts[0].schema))
        rows, names = fields.get("name") or (np.zeros(0, int), Coded.of([]))
        named = pl.DataFrame({"number": numbers[rows], "name": names.series(pl.String)})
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
