"""The schedule of a Group B device."""

from collections.abc import Iterator
from math import inf

import polars as pl

from dissect.conformance.capture import Capture
from dissect.conformance.hearing import PAIR
from dissect.conformance.observations import Outcome, first_of, observed
from grammars.procedures import amrd as rules
from grammars.vocabulary import Rule

from . import bursts
from .bursts import COUNT, GAP

_TYPE, _TIMING = pl.col("ais.type"), pl.col("timing")
_KEYS = ["station", "ais.type", "amrd.part"]
_IS_POSITION = (_TYPE == rules.POSITION) & (pl.col("amrd.part") == 0)


def observe(capture: Capture) -> Iterator[pl.DataFrame]:
    messages = capture.on_air.filter(pl.col("proto") == "amrd")
    if messages.is_empty():
        return
    messages = messages.with_columns(pl.col("amrd.part").fill_null(0)).sort(_KEYS, maintain_order=True)
    messages = bursts.in_bursts(messages, _KEYS, rules.COPIES)
    table = bursts.bursts_of(messages, capture, rules.COPIES, variants=pl.col("content").n_unique())
    # A device that never sends a second copy has not had the first ones missed.
    is_single = COUNT.max().over("station") == 1
    table = table.with_columns(slack=first_of((is_single, 0), otherwise=pl.col("slack")))
    is_mixed = (pl.col("variants") > 1) & (COUNT <= rules.COPIES)
    yield bursts.counts(
        rules.BURST, table.filter(~is_mixed), COUNT.is_in([1, rules.COPIES]), rules.COPIES, "1 or 4 copies"
    )
    table = table.with_columns(is_mixed=is_mixed).drop("count")
    differ = pl.lit("The messages of the burst differ; expected identical copies.")
    yield observed(rules.BURST, table, first_of((pl.col("is_mixed"), Outcome.BROKEN)), differ, frames=pl.col("members"))
    yield bursts.spacing(rules.BURST_SPACING, messages, rules.COPIES)

    positions = bursts.intervals(table.filter(_IS_POSITION), _KEYS, *rules.POSITION_SECONDS)
    yield observed(rules.POSITION_INTERVAL, positions, _TIMING, bursts.interval_text("a minute"), frames=PAIR)
    yield _identities(table)
    yield from (_unsent(table, *due) for due in _REQUIRED)
    others = bursts.intervals(table.filter(~_IS_POSITION & (_TYPE != rules.IDENTITY)), _KEYS, rules.OTHER_SECONDS, inf)
    yield observed(rules.OTHER_RATE, others, _TIMING, bursts.interval_text("6 minutes or more"), frames=PAIR)


def _identities(table: pl.DataFrame) -> pl.DataFrame:
    """One out of turn is in order when the device then falls silent, and so is the next, when it starts again."""
    reports = table.filter(_IS_POSITION).select("station", "clock", reported="seconds").drop_nulls().sort("reported")
    identities = table.filter(_TYPE == rules.IDENTITY).with_columns(start=pl.col("seconds").fill_null(0)).sort("start")
    identities = identities.join_asof(
        reports,
        left_on="start",
        right_on="reported",
        by=["station", "clock"],
        strategy="forward",
        check_sortedness=False,
    ).sort("burst")
    identities = bursts.intervals(identities, _KEYS, *rules.IDENTITY_SECONDS)
    following = pl.when(pl.col("before").shift(-1).is_not_null()).then(pl.col("seconds").shift(-1))
    is_last = (pl.col("reported") - pl.col("seconds")).fill_null(inf) > rules.POSITION_SECONDS[1]
    is_last |= (following < pl.col("reported")).fill_null(False)
    is_excused = (
        (_TIMING != Outcome.KEPT)
        & GAP.is_not_null()
        & ((is_last & (rules.IDENTITY_SECONDS[0] > GAP)) | is_last.shift())
    )
    has_reports = pl.col("station").is_in(reports["station"].unique().implode())
    outcome = pl.when(~(is_excused & has_reports).fill_null(False)).then(_TIMING)
    return observed(rules.IDENTITY_INTERVAL, identities, outcome, bursts.interval_text("6 minutes"), frames=PAIR)


_REQUIRED = (
    (rules.POSITION_INTERVAL, _IS_POSITION, rules.POSITION_SECONDS[1], "60 part A"),
    (rules.IDENTITY_INTERVAL, _TYPE == rules.IDENTITY, rules.IDENTITY_SECONDS[1], "61"),
)


def _unsent(table: pl.DataFrame, rule: Rule, is_required: pl.Expr, within: float, name: str) -> pl.DataFrame:
    """For a device that goes on with its other messages, after the last of this kind or without any."""
    seconds = pl.col("seconds")
    devices = table.group_by("station", "clock").agg(
        pl.col("frame").sort_by(seconds).last(),
        silence=seconds.max() - seconds.filter(is_required).max().fill_null(seconds.min()) - pl.col("resolution").max(),
    )
    detail = pl.format(
        f"No message {name} came for {{}} s; expected one within {within} s.", pl.col("silence").round().cast(pl.Int64)
    )
    return observed(rule, devices, first_of((pl.col("silence") > within, Outcome.MISSING)), detail)
