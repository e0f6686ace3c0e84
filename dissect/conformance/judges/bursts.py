"""Bursts: the runs of messages, 75 slots apart, that beacons and Group B devices send."""

import polars as pl

from dissect.conformance.capture import Capture
from dissect.conformance.hearing import PAIR, with_gaps
from dissect.conformance.measures import against, seconds_text
from dissect.conformance.observations import NO_TIMES, Outcome, first_of, observed
from grammars.procedures.ais import BURST_STEP, SLOT
from grammars.vocabulary import Rule

GAP, COUNT = pl.col("gap"), pl.col("count")
STEPS = (GAP / BURST_STEP).round().clip(1)  # between two messages of a burst, with those that were missed


def in_bursts(messages: pl.DataFrame, keys: list[str], size: int) -> pl.DataFrame:
    """For a table in order of keys and time. `before` and `gap` are left only within a burst."""
    messages = with_gaps(messages, *keys)
    goes_on = (BURST_STEP * size - 1 >= GAP).fill_null(False)
    return messages.with_columns(pl.when(goes_on).then(pl.col("before", "gap")), burst=(~goes_on).cum_sum())


def bursts_of(messages: pl.DataFrame, capture: Capture, size: int, **figures: pl.Expr) -> pl.DataFrame:
    """A row for each, as its first message. `slack` is how much sooner it may have begun, if some were missed."""
    bursts = messages.group_by("burst", maintain_order=True).agg(
        pl.exclude("before", "gap").first(), members="frame", count=pl.len(), end=pl.col("seconds").last(), **figures
    )
    slack = (BURST_STEP * (size - 1) - (pl.col("end") - pl.col("seconds"))).clip(0)
    bursts = bursts.join(capture.spans, on="clock", how="left", maintain_order="left")
    bursts = bursts.with_columns(slack=first_of((size > COUNT, slack), otherwise=0))
    may_begin_before = (pl.col("seconds") - pl.col("slack") < pl.col("first")) & (not capture.bench)
    return bursts.with_columns(is_cut=may_begin_before | (pl.col("end") + pl.col("slack") > pl.col("last")))


def counts(rule: Rule, bursts: pl.DataFrame, is_right: pl.Expr, size: int, expected: str) -> pl.DataFrame:
    outcome = first_of(
        (pl.col("seconds").is_null() | (pl.col("resolution") > BURST_STEP), Outcome.UNMEASURABLE),
        (is_right, Outcome.KEPT),
        # More than fit into the time of one burst may be two receivers in one feed.
        (COUNT.gt(size) & (pl.col("end") - pl.col("seconds") < BURST_STEP * size), Outcome.SUSPECT),
        (COUNT.gt(size), Outcome.BROKEN),
        (pl.col("is_cut"), Outcome.UNOBSERVED),
        otherwise=Outcome.MISSING,
    )
    detail = first_of(
        (pl.col("outcome") == Outcome.UNMEASURABLE, NO_TIMES),
        (pl.col("outcome") == Outcome.UNOBSERVED, "The capture begins or ends within the burst."),
        otherwise=pl.format(f"The burst has {{}}; expected {expected}.", "size"),
    )
    bursts = bursts.rename({"count": "size"}).with_columns(judged=bursts.select(outcome).to_series())
    return observed(rule, bursts, pl.col("judged"), detail, frames=pl.col("members").list.head(4 * size))


def spacing(rule: Rule, messages: pl.DataFrame, size: int) -> pl.DataFrame:
    """It is right within a slot. A longer gap stands for missed messages only while the burst has room for them."""
    has_room = STEPS.fill_null(0).cum_sum().over("burst") < size
    messages = messages.with_columns(due=first_of((has_room, STEPS), otherwise=1) * BURST_STEP)
    due = pl.col("due")
    messages = messages.filter(pl.col("before").is_not_null() | pl.col("seconds").is_null())
    found = pl.format("It comes {} after the last; expected 2 s", seconds_text(GAP))
    detail = first_of(
        (GAP.is_null(), NO_TIMES),
        (pl.col("outcome") == Outcome.UNMEASURABLE, found + ", which these time stamps are too coarse to show."),
        otherwise=found + ".",
    )
    return observed(rule, messages, against(GAP, due - SLOT, due + SLOT, Outcome.BROKEN), detail, frames=PAIR)


def intervals(bursts: pl.DataFrame, keys: list[str], low: float, high: float) -> pl.DataFrame:
    """With the `timing` of each burst against the one before it."""
    bursts = with_gaps(bursts, *keys)
    earliest, latest = low - pl.col("slack").shift(), high + pl.col("slack")
    is_explained = GAP + pl.col("error") >= 2 * low - pl.col("slack").shift()
    late = first_of((is_explained, Outcome.MISSING), otherwise=Outcome.BROKEN)
    return bursts.with_columns(
        timing=pl.when(pl.col("before").is_not_null()).then(against(GAP, earliest, latest, late))
    )


def interval_text(expected: str) -> pl.Expr:
    return pl.format(f"It comes {{}} after the last; expected {expected}.", seconds_text(GAP)).fill_null(NO_TIMES)
