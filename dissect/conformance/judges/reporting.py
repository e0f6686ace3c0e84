"""How often AIS stations report, on which channels, and from where."""

from collections.abc import Iterator, Sequence

import polars as pl

from dissect.conformance.capture import Capture
from dissect.conformance.hearing import with_gaps
from dissect.conformance.measures import against, seconds_text
from dissect.conformance.observations import NO_TIMES, Outcome, first_of, observed
from grammars.ais.beacons import BEACONS
from grammars.procedures import ais as rules
from grammars.vocabulary import Rule

_TYPE, _GAP, _SPEED = pl.col("ais.type"), pl.col("gap"), pl.col("ais.sog")
_STREAK = 8  # gaps in a row, since a single report may be an answer, or one of a change of rate
_ENOUGH_FOR_BOTH = 12  # reports: that so many all fall on one channel is no longer chance
_RELAYED = 20  # seconds by which a feed may bring the same report again
PAIR = pl.concat_list("before", "frame").list.drop_nulls()


def observe(capture: Capture) -> Iterator[pl.DataFrame]:
    table = capture.on_air.filter(
        (pl.col("proto") == "ais") & ~pl.col("src.kind").is_in(list(BEACONS)).fill_null(False)
    )
    if table.is_empty():
        return
    # Reports take turns on two channels, so a receiver of one hears half of them.
    channels = table["ais.channel"].drop_nulls().cast(pl.String).replace({"1": "A", "2": "B"}).unique()
    sparseness = 2 if len(channels) == 1 and table["station"].n_unique() > 1 else 1
    at_rest = pl.col("ais.status").is_in(rules.AT_REST_STATUSES)
    class_a = _with_rates(table.filter(_TYPE <= 3), at_rest, rules.CLASS_A_AT_REST, rules.CLASS_A_UNDER_WAY)
    class_b = _with_rates(table.filter(_TYPE == 18), pl.col("ais.cs") == 1, rules.CLASS_B_CS, rules.CLASS_B_SO)
    for rule, reports in ((rules.CLASS_A, class_a), (rules.CLASS_B, class_b)):
        yield _intervals(rule, reports, sparseness)
        if len(channels) > 1:
            yield _channels(reports)
    others = table.filter(_TYPE.is_in(list(rules.OTHER_SECONDS)))
    seconds = _TYPE.replace_strict(rules.OTHER_SECONDS)
    yield _at_least_every(rules.OTHER_INTERVAL, others, seconds * sparseness)
    statics = table.filter((_TYPE == 5) | (pl.col("ais.partno") == 0))
    yield _at_least_every(rules.STATIC_INTERVAL, statics, pl.lit(rules.STATIC_SECONDS * sparseness))
    yield _places(table.filter(_TYPE.is_in([1, 2, 3, 4, 18, 19]) & (pl.col("src.kind") != "aircraft")))


def _with_rates(
    reports: pl.DataFrame, is_first: pl.Expr, first: Sequence[rules.Rate], second: Sequence[rules.Rate]
) -> pl.DataFrame:
    """Without a speed, any rate of its table may be right."""

    def figure(name: str) -> pl.Expr:
        def of(rates: Sequence[rules.Rate]) -> pl.Expr:
            unknown = (max if name == "longest" else min)(getattr(rate, name) for rate in rates)
            return first_of(
                *((_SPEED <= rate.up_to_knots, float(getattr(rate, name))) for rate in rates), otherwise=unknown
            )

        return first_of((is_first, of(first)), otherwise=of(second))

    is_assigned = (_TYPE == 2) | (pl.col("ais.assigned") == 1).fill_null(False)
    return reports.with_columns(
        **{name: figure(name) for name in ("nominal", "shortest", "longest")}, assigned=is_assigned
    )


def _gap_text(expected: pl.Expr) -> pl.Expr:
    found = pl.format("It comes {} after the last; expected {}.", seconds_text(_GAP), seconds_text(expected))
    return found.fill_null(NO_TIMES)


def _intervals(rule: Rule, reports: pl.DataFrame, sparseness: int) -> pl.DataFrame:
    """A gap that is too long is judged by itself, and gaps that are too short by the streak."""
    reports = with_gaps(reports, "station")
    is_relayed = (
        (pl.col("content") == pl.col("content").shift())
        & (_GAP < _RELAYED)
        & (pl.col("ais.second").n_unique().over("station") > 1)
    )
    reports = with_gaps(reports.filter(~is_relayed.fill_null(False)), "station")
    due = pl.max_horizontal("longest", pl.col("longest").shift()) * sparseness
    play = pl.max_horizontal(due * rules.SLOT_PLAY, first_of((pl.col("ais.cs") == 1, rules.CS_PLAY), otherwise=0))
    reports = _with_haste(reports).with_columns(
        due=due, lateness=against(_GAP, -float("inf"), due + play, Outcome.MISSING)
    )
    is_judged = pl.col("before").is_not_null() & ~pl.col("assigned") & ~pl.col("assigned").shift()
    outcome = pl.when(is_judged).then(pl.coalesce("haste", "lateness"))
    too_often = pl.format(
        f"The last {_STREAK} reports came every {{}}; expected {{}}.",
        seconds_text(pl.col("streak") / _STREAK), seconds_text(pl.col("soonest")),
    )  # fmt: skip
    detail = first_of((pl.col("haste").is_not_null(), too_often), otherwise=_gap_text(pl.col("due")))
    return observed(rule, reports, outcome, detail, frames=PAIR)


def _with_haste(reports: pl.DataFrame) -> pl.DataFrame:
    """A run is a stretch of one rate. For its first minutes the station may still keep the rate of the one before."""
    changes = pl.col("before").is_null() | (pl.col("nominal") != pl.col("nominal").shift()) | pl.col("assigned")
    reports = reports.with_columns(run=changes.cum_sum())
    heading = pl.col("ais.heading")
    is_steady = (heading.max() - heading.min()).over("run").fill_null(0) <= rules.TURN_DEGREES
    soonest = first_of((is_steady & (_TYPE <= 3), pl.col("nominal")), otherwise=pl.col("shortest"))
    streaks = with_gaps(reports, "run", steps=_STREAK)
    since_start = pl.col("seconds").shift(_STREAK) - pl.col("seconds").first().over("run")
    is_first_run = pl.col("before").is_null().first().over("run")
    reports = reports.with_columns(soonest=soonest, streak=streaks["gap"], streak_error=streaks["error"])
    measured = pl.col("streak") + pl.col("streak_error")
    # Time stamps that disagree with the messages' own seconds were taken later, as a log was played back.
    own = (pl.col("ais.second") - pl.col("ais.second").shift(_STREAK) - pl.col("streak") + 30) % 60 - 30
    is_stamped_late = (
        (own.abs() > 5) & (pl.col("ais.second") < 60) & (pl.col("ais.second").n_unique().over("station") > 1)
    )
    is_hasty = measured < _STREAK * pl.col("soonest") * (1 - rules.SLOT_PLAY)
    fastest = first_of(
        (_TYPE <= 3, rules.CLASS_A_UNDER_WAY[-1].shortest),
        (pl.col("ais.cs") == 1, rules.CLASS_B_CS[-1].shortest),
        otherwise=rules.CLASS_B_SO[-1].shortest,
    )
    is_settled = (since_start > rules.FASTER_RATE_KEPT * (1 + rules.SLOT_PLAY)) | (
        measured < _STREAK * fastest * (1 - rules.SLOT_PLAY)
    )
    haste = first_of(
        (is_stamped_late, Outcome.UNMEASURABLE), (is_settled, Outcome.BROKEN), (is_first_run, Outcome.SUSPECT)
    )
    return reports.with_columns(haste=pl.when(is_hasty).then(haste))


def _at_least_every(rule: Rule, messages: pl.DataFrame, seconds: pl.Expr) -> pl.DataFrame:
    messages = with_gaps(messages, "station").with_columns(due=seconds).drop_nulls("before")
    outcome = against(_GAP, -float("inf"), pl.col("due") * (1 + rules.SLOT_PLAY), Outcome.MISSING)
    return observed(rule, messages, outcome, _gap_text(pl.col("due")), frames=PAIR)


def _channels(reports: pl.DataFrame) -> pl.DataFrame:
    """A station may have been told to keep to one, or the capture may have missed the other."""
    channel = pl.col("ais.channel")
    stations = reports.drop_nulls("ais.channel").group_by("station").agg(
        pl.col("frame").last(), channel.first(), reports=pl.len(), channels=channel.n_unique()
    )  # fmt: skip
    outcome = first_of((pl.col("channels") > 1, Outcome.KEPT), (pl.col("reports") >= _ENOUGH_FOR_BOTH, Outcome.SUSPECT))
    detail = pl.format("All {} reports are on channel {}; expected every other one.", "reports", channel)
    return observed(rules.BOTH_CHANNELS, stations, outcome, detail)


def _places(positions: pl.DataFrame) -> pl.DataFrame:
    """One jump there and back may be a bad fix. It takes a third to show two stations."""
    lat, lon = pl.col("lat"), pl.col("lon")
    positions = positions.filter(lat.is_not_null() & lon.is_not_null() & ((lat != 0) | (lon != 0)))
    east = ((lon.diff() + 180) % 360 - 180) * lat.radians().cos()
    positions = (
        with_gaps(positions, "station").with_columns(miles=60 * (lat.diff() ** 2 + east**2).sqrt()).drop_nulls("before")
    )
    miles = pl.col("miles")
    is_jump = (miles > rules.JUMP_MILES) & (miles > rules.JUMP_KNOTS * (_GAP + pl.col("error")) / 3600)
    outcome = first_of(
        (_GAP.is_null(), Outcome.UNMEASURABLE),
        (~is_jump, Outcome.KEPT),
        (is_jump.sum().over("station") >= 3, Outcome.BROKEN),
        otherwise=Outcome.SUSPECT,
    )
    found = "It is {} NM from where it was {} before; expected one place."
    detail = pl.format(found, miles.round().cast(pl.Int64), seconds_text(_GAP)).fill_null(NO_TIMES)
    return observed(rules.TWO_PLACES, positions, outcome, detail, frames=PAIR, field="lat")
