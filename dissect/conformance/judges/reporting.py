"""How often AIS stations report, and on which channels."""

from collections.abc import Iterator, Sequence
from math import inf

import polars as pl

from dissect.conformance.capture import Capture
from dissect.conformance.hearing import PAIR, with_gaps
from dissect.conformance.measures import against, seconds_text
from dissect.conformance.observations import NO_TIMES, Outcome, first_of, observed
from grammars.ais.beacons import BEACONS
from grammars.procedures import ais as rules
from grammars.vocabulary import Rule

from .places import IS_JUMP, with_miles

_STREAK = 8  # gaps in a row, since a single report may be an answer, or part of a change of rate
_ENOUGH_FOR_BOTH = 10  # reports in a row: that so many fall on one channel is no longer chance
_RELAYED = 20  # seconds within which a feed may bring the same report again
_LATE_STAMP = 5  # seconds by which time stamps may stray from the messages' own

_TYPE, _GAP, _SECOND, _CHANNEL = pl.col("ais.type"), pl.col("gap"), pl.col("ais.second"), pl.col("ais.channel")
_IS_CS = (pl.col("ais.cs") == 1).fill_null(False)
_IS_AT_REST = pl.col("ais.status").is_in(rules.AT_REST_STATUSES)
_OF_A_REPORT = (
    "lat", "lon", "ais.type", "ais.status", "ais.sog", "ais.heading", "ais.second", "ais.channel", "ais.cs",
    "ais.assigned", "ais.sync_state",
)  # fmt: skip

Rates = Sequence[rules.Rate]


def observe(capture: Capture) -> Iterator[pl.DataFrame]:
    if capture.on_air.is_empty():
        return
    no_beacon = ~pl.col("src.kind").is_in(list(BEACONS))
    sparseness = 2 if capture.has_one_channel else 1
    classes = (
        (rules.CLASS_A, _TYPE.is_between(1, 3), _IS_AT_REST, rules.CLASS_A_AT_REST, rules.CLASS_A_UNDER_WAY),
        (rules.CLASS_B, _TYPE == 18, _IS_CS, rules.CLASS_B_CS, rules.CLASS_B_SO),
    )
    for rule, is_report, is_first, first, second in classes:
        reports = with_gaps(capture.sent(is_report & no_beacon, *_OF_A_REPORT), "station")
        if reports["gap"].count():
            yield from _reports(rule, _with_rates(_each_once(reports), is_first, first, second), sparseness)
        else:
            yield observed(
                rule, reports.drop_nulls("before"), first_of(otherwise=Outcome.UNMEASURABLE), pl.lit(NO_TIMES)
            )
    others = capture.sent(_TYPE.is_in(list(rules.OTHER_SECONDS)), "ais.type")
    yield _at_least_every(rules.OTHER_INTERVAL, others, _TYPE.replace_strict(rules.OTHER_SECONDS) * sparseness)
    statics = capture.sent((_TYPE == 5) | (pl.col("ais.partno") == 0))
    yield _at_least_every(rules.STATIC_INTERVAL, statics, pl.lit(rules.STATIC_SECONDS * sparseness))


def _each_once(reports: pl.DataFrame) -> pl.DataFrame:
    """One report may come by two ways, each in a form of its own. Its second tells it, if that moves at all."""
    reports = reports.with_columns(has_clock=(_SECOND.min() < _SECOND.max()).over("station") & (_SECOND < 60))
    is_same = pl.all_horizontal(pl.col(name).eq_missing(pl.col(name).shift()) for name in ("ais.second", "lat", "lon"))
    is_relayed = (is_same & pl.col("has_clock") & (_GAP < _RELAYED)).fill_null(False)
    return with_gaps(reports.filter(~is_relayed), "station")


def _with_rates(reports: pl.DataFrame, is_first: pl.Expr, first: Rates, second: Rates) -> pl.DataFrame:
    def figure(name: str, rates: Rates) -> pl.Expr:
        seconds = [float(getattr(rate, name)) for rate in rates]
        without_speed = max(seconds) if name == "longest" else min(seconds)
        rows = [(pl.col("ais.sog") <= rate.up_to_knots, each) for rate, each in zip(rates, seconds, strict=True)]
        return first_of(*rows, otherwise=without_speed)

    def either(name: str) -> pl.Expr:
        return first_of((is_first, figure(name, first)), otherwise=figure(name, second)).alias(name)

    fastest = first_of((is_first, float(first[-1].shortest)), otherwise=second[-1].shortest)
    is_assigned = (_TYPE == 2) | (pl.col("ais.assigned") == 1).fill_null(False)
    return reports.with_columns(*map(either, ("nominal", "shortest", "longest")), fastest=fastest, assigned=is_assigned)


def _gap_text() -> pl.Expr:
    found = pl.format("It comes {} after the last; expected {}.", seconds_text(_GAP), seconds_text(pl.col("due")))
    return found.fill_null(NO_TIMES)


def _reports(rule: Rule, reports: pl.DataFrame, sparseness: int) -> Iterator[pl.DataFrame]:
    """A gap that is too long is judged by itself, and gaps that are too short by the streak."""
    reports = _with_haste(reports).with_columns(
        due=pl.max_horizontal("longest", pl.col("longest").shift()) * sparseness
    )
    play = pl.max_horizontal(pl.col("due") * rules.SLOT_PLAY, _IS_CS * rules.CS_PLAY)
    is_judged = pl.col("before").is_not_null() & ~pl.col("assigned") & ~pl.col("assigned").shift()
    lateness = against(_GAP, -inf, pl.col("due") + play, Outcome.MISSING)
    reports = reports.with_columns(timing=pl.when(is_judged).then(pl.coalesce("haste", lateness)))
    each = seconds_text(pl.col("streak") / _STREAK)
    too_often = pl.format(f"The last {_STREAK} came every {{}}; expected {{}}.", each, seconds_text(pl.col("soonest")))
    detail = first_of((pl.col("haste").is_not_null(), too_often), otherwise=_gap_text())
    yield observed(rule, reports, pl.col("timing"), detail, frames=PAIR)
    if reports["ais.channel"].drop_nulls().n_unique() > 1:
        yield _channels(reports.filter(pl.col("timing") == Outcome.KEPT))


def _with_haste(reports: pl.DataFrame) -> pl.DataFrame:
    """A run is a stretch of one rate. For its first minutes the station may still keep the rate of the one before."""
    changes = pl.col("before").is_null() | (pl.col("nominal") != pl.col("nominal").shift()) | pl.col("assigned")
    reports = with_miles(reports).with_columns(run=changes.cum_sum())
    heading, is_class_a = pl.col("ais.heading"), _TYPE <= 3
    is_steady = (heading.max() - heading.min()).over("run").fill_null(0) <= rules.TURN_DEGREES
    streaks = with_gaps(reports, "run", steps=_STREAK)
    reports = reports.with_columns(
        soonest=first_of(
            (is_class_a & (pl.col("ais.sync_state") > 0), rules.AS_TIMING_SOURCE),
            (is_class_a & is_steady, pl.col("nominal")),
            otherwise=pl.col("shortest"),
        ),
        streak=streaks["gap"],
        mean=(streaks["gap"] + streaks["error"]) / _STREAK / (1 - rules.SLOT_PLAY),
    )
    settling = pl.col("seconds").shift(_STREAK) - pl.col("seconds").first().over("run")
    is_settled = (settling > rules.FASTER_RATE_KEPT * (1 + rules.SLOT_PLAY)) | (pl.col("mean") < pl.col("fastest"))
    stray = (_SECOND - _SECOND.shift(_STREAK) - pl.col("streak") + 30) % 60 - 30
    haste = first_of(
        (pl.col("has_clock") & (stray.abs() > _LATE_STAMP), Outcome.UNMEASURABLE),  # a log that was played back
        (IS_JUMP.any().over("station"), Outcome.UNMEASURABLE),  # two stations under one identity
        (is_settled, Outcome.BROKEN),
        (pl.col("before").is_null().first().over("run"), Outcome.SUSPECT),
    )
    return reports.with_columns(haste=pl.when(pl.col("mean") < pl.col("soonest")).then(haste))


def _at_least_every(rule: Rule, messages: pl.DataFrame, seconds: pl.Expr) -> pl.DataFrame:
    messages = with_gaps(messages, "station").with_columns(due=seconds).drop_nulls("before")
    outcome = against(_GAP, -inf, pl.col("due") * (1 + rules.SLOT_PLAY), Outcome.MISSING)
    return observed(rule, messages, outcome, _gap_text(), frames=PAIR)


def _channels(on_time: pl.DataFrame) -> pl.DataFrame:
    """Only reports with none missing between them show it. A station may also have been told to keep to one."""
    stations = on_time.drop_nulls("ais.channel").group_by("station")
    table = stations.agg(pl.col("frame").last(), _CHANNEL.first(), reports=pl.len(), channels=_CHANNEL.n_unique())
    is_enough = pl.col("reports") >= _ENOUGH_FOR_BOTH
    outcome = first_of((pl.col("channels") > 1, Outcome.KEPT), (is_enough, Outcome.SUSPECT))
    detail = pl.format("All {} reports are on channel {}; expected every other one.", "reports", _CHANNEL)
    return observed(rules.BOTH_CHANNELS, table, outcome, detail)
