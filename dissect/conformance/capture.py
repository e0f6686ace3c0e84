"""All that the judges look at: a table of every frame, and the calls as objects."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import polars as pl

from dissect.filters import compile_filter
from dissect.lazy import lazy
from dissect.session.batch import Batch
from dissect.session.calls import UTC, Call, calls_in
from dissect.session.exchanges import sender_of
from dissect.session.pairing import Link, Pairing
from dissect.session.session import Session
from dissect.table import OPTIONAL, joined
from grammars.procedures import classes, signal
from grammars.procedures.scope import DAMAGE
from grammars.registry import all_rules
from grammars.vocabulary import Rule

from .equipment import Equipment
from .hearing import CLOCK_SKEW, LOG_LATENCY, SOUND_CARD_PPM, heard_in, repeats_in, with_resolution
from .measures import Limits, Measure
from .observations import NO_TIMES, Observation, Outcome

_OF_EVERY_FRAME = (
    "frame",
    "proto",
    "src",
    "src.kind",
    "command",
    "integrity",
    "findings",
    "nmea.formatter",
    "n2k.path",
)
_OF_HEARING = ("frame", "station", "receiver", "clock", "seconds", "resolution", "measured")
_OF_AIS = (
    "dst", "lat", "lon", "ais.type", "ais.repeat", "ais.channel", "ais.status", "ais.sog", "ais.heading", "ais.second",
    "ais.cs", "ais.assigned", "ais.partno", "ais.beacon", "ais.slot_timeout", "amrd.part",
    "ais.sync_state", "ais.bits", "signal.bit_rate", "signal.bit_rate_uncertainty",
)  # fmt: skip
# A transponder tells its own ship of its position each second, marked as not sent: with no channel.
_IS_UNSENT = ((pl.col("nmea.formatter") == "VDO") & pl.col("ais.channel").is_null()) | (pl.col("n2k.path") == 4)
_WITHOUT_SENDER = ("nmea", "n2k", "unknown")
# The most that is read of an acknowledgement: it may name four stations.
ACKNOWLEDGED = ("dst", "ais.mmsi2", "ais.mmsi3", "ais.mmsi4")


def rules_of_grammars() -> list[Rule]:
    """The rules that one message decides, and whose findings the grammars and the sources make."""
    own = [*vars(signal).values(), classes.MAY_SEND]
    return [rule for rule in all_rules().values() if rule.level in ("message", "signal") and rule not in own]


class Capture:
    def __init__(self, session: Session, equipment: Equipment, bench: bool) -> None:
        self.session, self.bench = session, bench
        # By the name of the column that says which frames pass it: each filter that puts a rule to the test.
        self.tests = {f"[{rule.applies}]": rule.applies for rule in rules_of_grammars()}
        self.heard_calls: list[Call] = []
        frames = with_resolution(pl.concat([self._read(batch) for batch in _batches(session)]))
        self.equipment = equipment.among(call["src"] for call in self.heard_calls if call["proto"] == "dsc")
        is_radio = ~pl.col("proto").is_in(_WITHOUT_SENDER)
        repeats = repeats_in(frames.filter(is_radio))
        self.everything = frames.with_columns(repeat=pl.col("frame").is_in(repeats.implode()))
        self.frames = self.everything.filter(is_radio & ~pl.col("repeat"))
        spans = frames.group_by("clock").agg(first=pl.col("seconds").min(), last=pl.col("seconds").max())
        self.spans = spans.drop_nulls()
        self._ends = dict(spans.select("clock", "last").iter_rows())

    def _read(self, batch: Batch) -> pl.DataFrame:
        """With a column for each test, which says whether it applies to the frame."""
        filters = {name: compile_filter(text) for name, text in self.tests.items()}
        names = [
            *_OF_EVERY_FRAME,
            *_OF_AIS,
            *ACKNOWLEDGED,
            *(name for each in filters.values() for name in each.fields),
        ]
        columns = batch.columns(names)
        calls = calls_in(batch)
        self.heard_calls += calls
        senders = {call.frame: sender_of(call) for call in calls if call["proto"] == "hsvts"}
        station = pl.col("src")
        if senders:
            station = pl.col("frame").replace_strict(senders, default=station, return_dtype=pl.String)
        has_damage = pl.col("findings").list.eval(pl.element().is_in(DAMAGE)).list.any()
        kept = columns.select(
            "frame",
            pl.col("proto", "src.kind", "command", "integrity").cast(pl.Categorical),
            pl.col("findings").cast(pl.List(pl.Categorical)),
            pl.col(*dict.fromkeys((*_OF_AIS, *ACKNOWLEDGED))),
            *(each.expression.alias(name) for name, each in filters.items()),
            station=station.cast(pl.Categorical),
            damaged=(pl.col("integrity") == "failed") | has_damage,
            unsent=_IS_UNSENT.fill_null(False),
        )
        kept = kept.with_columns(pl.selectors.string().cast(pl.Categorical))
        return kept.hstack(heard_in(batch).drop("frame"))

    @lazy
    def _stamps(self) -> dict[int, tuple[Any, ...]]:
        """Of the calls that count."""
        numbers = pl.Series([call.frame for call in self.heard_calls], dtype=pl.Int64)
        rows = self.frames.filter(~pl.col("damaged") & pl.col("frame").is_in(numbers.implode()))
        return {frame: tuple(rest) for frame, *rest in rows.select("frame", "receiver", "resolution").iter_rows()}

    @lazy
    def calls(self) -> list[Call]:
        """Each transmission that arrived whole, once, in order of time."""
        calls = [call for call in self.heard_calls if call.frame in self._stamps]
        if all(call.seconds is not None and call.clock == UTC for call in calls):
            calls.sort(key=lambda call: call.seconds or 0)
        return calls

    @lazy
    def links(self) -> dict[Call, Link]:
        pairing = Pairing()
        return {call: link for call in self.calls if (link := pairing.link(call))}

    @lazy
    def answers(self) -> dict[Call, Call]:
        """The first answer to each call that has one."""
        return {request: call for call, link in self.links.items() for request in link.settles}

    @lazy
    def senders(self) -> frozenset[str]:
        return frozenset(self.frames.filter(~pl.col("damaged"))["station"].drop_nulls().unique())

    @lazy
    def on_air(self) -> pl.DataFrame:
        """The AIS and AMRD messages that their station sent itself, by station and time."""
        is_direct = pl.col("proto").is_in(["ais", "amrd"]) & ~pl.col("damaged") & ~pl.col("unsent")
        table = self.frames.drop(*self.tests, "findings")
        table = table.filter(is_direct & (pl.col("ais.repeat").fill_null(0) == 0) & pl.col("station").is_not_null())
        return table.sort(pl.col("station", "clock").to_physical(), "seconds", maintain_order=True)

    def sent(self, condition: pl.Expr, *names: str) -> pl.DataFrame:
        """Some rows of `on_air`, with their times and these fields."""
        return self.on_air.lazy().filter(condition).select(*_OF_HEARING, *names).collect()

    @lazy
    def has_one_channel(self) -> bool:
        """AIS takes turns on two, so such a receiver hears every other message. One station alone may be at fault."""
        return self.on_air["ais.channel"].drop_nulls().n_unique() == 1 and self.on_air["station"].n_unique() > 1

    def calls_by(self, key: Callable[[Call], Hashable], calls: Iterable[Call] | None = None) -> dict[Any, list[Call]]:
        """Those for which the key is None are left out."""
        groups = defaultdict(list)
        for call in self.calls if calls is None else calls:
            if (name := key(call)) is not None:
                groups[name].append(call)
        return groups

    def between(self, earlier: Call, later: Call) -> Measure | None:
        """As `hearing.with_gaps` does for a table."""
        if (seconds := later.since(earlier)) is None:
            return None
        (one, one_step), (other, other_step) = self._stamps[earlier.frame], self._stamps[later.frame]
        skew = 0 if one == other else CLOCK_SKEW
        if later["signal.start"] is not None:
            return Measure(seconds, one_step + other_step + abs(seconds) * SOUND_CARD_PPM * 1e-6 + skew)
        return Measure(seconds, max(one_step, other_step) + skew, LOG_LATENCY)

    def timed(
        self, rule: Rule, calls: Sequence[Call], limits: Limits, what: str, expected: str, series: bool = False
    ) -> Observation:
        """The time from the first of these calls to the last, as an observation of the last one's sender."""
        gap, station = self.between(calls[0], calls[-1]), sender_of(calls[-1])
        if gap is None:
            return Observation(rule, station, Outcome.UNMEASURABLE, calls, NO_TIMES)
        outcome = gap.against_repeats(limits) if series else gap.against(limits)
        return Observation(rule, station, outcome, calls, f"{what.format(gap.text())}; expected {expected}.")

    def awaited(self, rule: Rule, station: str | None, after: Call, wait: float, what: str) -> Observation:
        """For a message that was due within so many seconds of a call, and did not come."""
        if after.seconds is None:
            return Observation(rule, station, Outcome.UNMEASURABLE, [after], f"No {what} was heard. {NO_TIMES}")
        left = self._ends[after.clock] - after.seconds
        if left < wait + self._stamps[after.frame][1]:
            detail = f"The capture ends {left:.0f} s after frame {after.frame}, too soon to miss the {what}."
            return Observation(rule, station, Outcome.UNOBSERVED, [after], detail)
        detail = f"No {what} followed frame {after.frame}; expected one within {wait:.3g} s."
        return Observation(rule, station, Outcome.MISSING, [after], detail, wait=wait)

    def silent(self, rule: Rule, station: str | None, after: Call, wait: float, ending: Call) -> Observation:
        """For a message that would have been due had `ending` not stopped it, and did not come."""
        seen = self.awaited(rule, station, after, wait, "repeat")
        if seen.outcome is Outcome.MISSING:
            return Observation(rule, station, Outcome.KEPT, [after, ending])
        detail = f"The capture ends before a repeat would have been due after frame {after.frame}."
        return Observation(rule, station, seen.outcome, [after, ending], NO_TIMES if after.seconds is None else detail)


def _batches(session: Session) -> list[Batch]:
    """Without the findings of an earlier check, and never none, so that an empty session has its columns too."""
    empty = joined([]).with_columns(pl.lit(None, OPTIONAL[name]).alias(name) for name in ("frame", "source"))
    tables = [batch.table.drop("verdicts", strict=False) for batch in session.batches()]
    return [Batch(table) for table in tables or [empty]]
