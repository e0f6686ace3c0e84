"""AIS messages that another must follow: an acknowledgement, or the second part of the static data."""

from collections.abc import Iterator

import polars as pl

from dissect.conformance.capture import Capture
from dissect.conformance.hearing import CLOCK_SKEW
from dissect.conformance.observations import NO_TIMES, Outcome, first_of, observed
from dissect.conformance.survey import ACKNOWLEDGED
from grammars.procedures import ais as rules
from grammars.vocabulary import Rule

_TYPE = pl.col("ais.type")


def observe(capture: Capture) -> Iterator[pl.DataFrame]:
    table = capture.on_air
    if table.is_empty():
        return
    # A station that is never heard may be out of range, or not there at all.
    present = [*capture.senders, *capture.equipment.named]
    addressed = table.filter(
        _TYPE.is_in(list(rules.ACK_OF)) & pl.col("dst").is_in(present) & (pl.col("dst") != pl.col("station"))
    )
    addressed = addressed.with_columns(_TYPE.replace(rules.ACK_OF), station="dst", caller="station")
    addressed = addressed.join(capture.spans, on="clock", how="left")
    acks = table.filter(_TYPE.is_in(list(rules.ACK_OF.values())))
    acks = pl.concat(acks.with_columns(caller=name) for name in ACKNOWLEDGED)
    yield _followed(rules.ACKNOWLEDGED, addressed, acks, ["caller", "ais.type"], rules.ACK_WITHIN, "acknowledgement")

    # A station that is not heard again may have been switched off between the two parts.
    stations = table.group_by("station", "clock").agg(last=pl.col("seconds").max(), is_class_b=(_TYPE == 18).any())
    first, second = (capture.sent(pl.col("ais.partno") == part) for part in (0, 1))
    first = first.join(stations.filter("is_class_b"), on=["station", "clock"])
    yield _followed(rules.STATIC_PARTS, first, second, [], rules.PART_B_WITHIN, "part B")


def _followed(
    rule: Rule, messages: pl.DataFrame, sequels: pl.DataFrame, keys: list[str], wait: float, what: str
) -> pl.DataFrame:
    """Each message has the `last` second at which its sequel could still have been heard."""
    keys = ["station", "clock", *keys]
    sequels = sequels.select(*keys, followed="seconds").drop_nulls().sort("followed")
    messages = messages.with_columns(start=pl.col("seconds").fill_null(0) - CLOCK_SKEW).sort("start")
    messages = messages.join_asof(
        sequels, left_on="start", right_on="followed", by=keys, strategy="forward", check_sortedness=False
    )
    deadline = pl.col("seconds") + wait + pl.col("resolution")
    outcome = first_of(
        (pl.col("seconds").is_null() | (pl.col("resolution") > wait), Outcome.UNMEASURABLE),
        (pl.col("followed") <= deadline, Outcome.KEPT),
        (pl.col("last") <= deadline, Outcome.UNOBSERVED),
        otherwise=Outcome.MISSING,
    )
    detail = first_of(
        (pl.col("outcome") == Outcome.UNMEASURABLE, NO_TIMES),
        (pl.col("outcome") == Outcome.UNOBSERVED, f"The capture ends too soon to miss the {what}."),
        otherwise=pl.format(f"No {what} followed frame {{}}; expected one within {wait} s.", "frame"),
    )
    return observed(rule, messages, outcome, detail, wait=wait)
