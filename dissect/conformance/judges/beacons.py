"""The bursts of an AIS-SART, a man-overboard beacon or an EPIRB-AIS."""

from collections.abc import Iterator

import polars as pl

from dissect.conformance.capture import Capture
from dissect.conformance.hearing import PAIR, with_gaps
from dissect.conformance.observations import Outcome, first_of, observed
from grammars.ais.beacons import BEACONS
from grammars.procedures import ais as rules

from . import bursts
from .bursts import COUNT, GAP, STEPS

_CHANNEL, _TIMEOUT, _IS_ACTIVE = pl.col("ais.channel"), pl.col("ais.slot_timeout"), pl.col("is_active")


def observe(capture: Capture) -> Iterator[pl.DataFrame]:
    messages = capture.on_air.filter(pl.col("src.kind").is_in(list(BEACONS)) & pl.col("ais.type").is_in([1, 14]))
    if messages.is_empty():
        return
    messages = bursts.in_bursts(messages, ["station"], rules.BURST_MESSAGES)
    table = bursts.bursts_of(
        messages, capture, rules.BURST_MESSAGES,
        is_active=(pl.col("ais.beacon") == "active").any(), has_text=(pl.col("ais.type") == 14).any(),
        timeout=_TIMEOUT.drop_nulls().first(), timeouts=_TIMEOUT.drop_nulls().n_unique(),
    )  # fmt: skip
    is_right = (COUNT == rules.BURST_MESSAGES) | ((COUNT == rules.BURST_MESSAGES // 2) & capture.has_one_channel)
    yield bursts.counts(rules.BURST, table, is_right, rules.BURST_MESSAGES, "8 messages")
    yield bursts.spacing(rules.BURST_SPACING, messages, rules.BURST_MESSAGES)
    yield _channels(messages)
    active = bursts.intervals(table.filter(_IS_ACTIVE), ["station"], *rules.BURST_SECONDS).drop("count")
    yield observed(rules.BURST_INTERVAL, active, pl.col("timing"), bursts.interval_text("54 to 66 s"), frames=PAIR)
    timed = table.filter(pl.col("seconds").is_not_null() & (COUNT <= rules.BURST_MESSAGES)).rename({"count": "size"})
    yield _timeouts(timed)
    yield _texts(timed)


def _channels(messages: pl.DataFrame) -> pl.DataFrame:
    is_same = _CHANNEL.shift() == _CHANNEL
    is_spaced = (GAP - STEPS * rules.BURST_STEP).abs() < rules.BURST_STEP / 4
    outcome = first_of((is_same == (STEPS % 2 == 0), Outcome.KEPT), (is_same.is_not_null(), Outcome.BROKEN))
    detail = pl.format("It is on channel {}; expected the other.", _CHANNEL)
    return observed(rules.BURST_CHANNELS, messages, pl.when(is_spaced).then(outcome), detail, frames=PAIR)


def _timeouts(table: pl.DataFrame) -> pl.DataFrame:
    """A beacon that is switched on again starts from 7."""
    table = with_gaps(table.filter(pl.col("timeouts") > 0), "station", "is_active")
    timeout, minutes = pl.col("timeout"), (GAP / 60).round().cast(pl.Int64)
    counted = pl.when(minutes.is_between(1, 3)).then((timeout.shift() - minutes) % rules.TIMEOUTS)
    table = table.with_columns(due=first_of((_IS_ACTIVE, counted), otherwise=0))
    is_mixed = pl.col("timeouts") > 1
    outcome = first_of(
        (is_mixed, Outcome.BROKEN),
        (pl.col("due").is_null(), None),
        (timeout == pl.col("due"), Outcome.KEPT),
        (_IS_ACTIVE & (timeout == rules.TIMEOUTS - 1), Outcome.SUSPECT),
        otherwise=Outcome.BROKEN,
    )
    detail = first_of(
        (is_mixed, "The time-out changes within the burst; expected one value."),
        otherwise=pl.format("The time-out is {}; expected {}.", timeout, "due"),
    )
    frames = pl.col("members").list.reverse()
    return observed(rules.BURST_TIMEOUT, table, outcome, detail, frames=frames, field="ais.slot_timeout")


def _texts(table: pl.DataFrame) -> pl.DataFrame:
    """The first and the fifth burst of a cycle have the time-outs 7 and 3."""
    is_due = ~_IS_ACTIVE | (pl.col("timeout") % rules.TEXT_EVERY == rules.TEXT_EVERY - 1)
    outcome = first_of(
        (pl.col("has_text"), Outcome.KEPT), (is_due & (pl.col("size") == rules.BURST_MESSAGES), Outcome.BROKEN)
    )
    return observed(rules.BURST_TEXT, table, outcome, pl.lit("The burst has no message 14; expected two."))
