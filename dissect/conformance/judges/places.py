"""One identity in two places at once."""

from collections.abc import Iterator

import polars as pl

from dissect.conformance.capture import Capture
from dissect.conformance.hearing import PAIR, with_gaps
from dissect.conformance.measures import seconds_text
from dissect.conformance.observations import NO_TIMES, Outcome, first_of, observed
from grammars.ais.beacons import BEACONS
from grammars.procedures import ais as rules

_LAT, _LON, _MILES, _GAP = pl.col("lat"), pl.col("lon"), pl.col("miles"), pl.col("gap")
_PROOF = 3  # jumps: one there and one back may be a bad fix

IS_JUMP = (_MILES > rules.JUMP_MILES) & (rules.JUMP_KNOTS * (_GAP + pl.col("error")) / 3600 < _MILES)


def with_miles(reports: pl.DataFrame) -> pl.DataFrame:
    """From the row before. Zeros are how some equipment says that it has no fix."""
    lat = pl.when((_LAT != 0) | (_LON != 0)).then(_LAT)
    east = ((_LON.diff() + 180) % 360 - 180) * lat.radians().cos()
    return reports.with_columns(miles=60 * (lat.diff() ** 2 + east**2).sqrt())


def observe(capture: Capture) -> Iterator[pl.DataFrame]:
    """The numbers of beacons need not be unique, and aircraft are fast."""
    is_judged = pl.col("ais.type").is_in([1, 2, 3, 4, 18, 19]) & ~pl.col("src.kind").is_in([*BEACONS, "aircraft"])
    positions = capture.sent(is_judged & _LAT.is_not_null() & _LON.is_not_null(), "lat", "lon")
    if positions.is_empty():
        return
    positions = with_miles(with_gaps(positions, "station")).drop_nulls(["before", "miles"])
    outcome = first_of(
        (_GAP.is_null(), Outcome.UNMEASURABLE),
        (~IS_JUMP, Outcome.KEPT),
        (IS_JUMP.sum().over("station") >= _PROOF, Outcome.BROKEN),
        otherwise=Outcome.SUSPECT,
    )
    found = "It is {} NM from where it was {} before; expected one place."
    detail = pl.format(found, _MILES.round().cast(pl.Int64), seconds_text(_GAP)).fill_null(NO_TIMES)
    yield observed(rules.TWO_PLACES, positions, outcome, detail, frames=PAIR, field="lat")
