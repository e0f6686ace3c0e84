"""Exchanges as fields of their messages, and as lists of steps."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any

import polars as pl

from grammars.procedures import exchanges as facts
from grammars.procedures.vts import CENTRE
from grammars.vts.high_speed import TABLE_6

from .batch import Batch
from .calls import Call, calls_in
from .pairing import Pairing, address_of

if TYPE_CHECKING:
    from .session import Session

ALL_SHIPS, AREA = "all ships", "area"


class Exchanges:
    """A request learns of its answer only within one batch; a Session looks at all of them together in the end."""

    def __init__(self) -> None:
        self._pairing = Pairing()

    def annotate(self, batch: Batch) -> dict[int, dict[str, Any]]:
        added: dict[int, dict[str, Any]] = {}
        for call in calls_in(batch):
            if not (link := self._pairing.link(call)):
                continue
            fields = added[call.frame] = {facts.ID.name: link.exchange.id, facts.KIND.name: link.exchange.kind}
            if link.request:
                fields[facts.REQUEST_IN.name] = link.request.frame
                if (seconds := call.since(link.request)) is not None:
                    fields[facts.RESPONSE_TIME.name] = seconds
            for request in link.settles:
                if request.frame in added:
                    added[request.frame][facts.RESPONSE_IN.name] = call.frame
        return added


def transponder(address: tuple[int | None, int | None]) -> str | None:
    """What a transponder of M.825 Annex 2 is called while its identity is not known."""
    return None if None in address else f"{address[0]}/{address[1]}"


def sender_of(call: Call) -> str | None:
    return CENTRE if call["hsvts.command"] in TABLE_6 else call["src"] or transponder(address_of(call))


def recipient_of(call: Call) -> str:
    if call["hsvts.command"] in TABLE_6:
        address = address_of(call, "dest_" if call.command == "text-relay" else "")
        return call["dst"] or transponder(address) or ALL_SHIPS
    if call["proto"] == "hsvts" and call["hsvts.sequence"] is not None:
        return CENTRE
    return call["dst"] or (ALL_SHIPS if call["dsc.area_lat"] is None and call["vts.area_lat"] is None else AREA)


@dataclass(frozen=True)
class Step:
    frame: int
    time: datetime | None
    offset: float | None  # seconds since the first step
    sender: str
    recipient: str  # an identity, or "all ships" or "area"
    command: str
    summary: str
    status: str
    request_in: int | None
    response_time: float | None


@dataclass(frozen=True)
class Timeline:
    """One exchange."""

    id: int
    kind: str
    steps: list[Step]

    @property
    def stations(self) -> list[str]:
        """The columns of a ladder diagram, in order of appearance."""
        return list(dict.fromkeys(name for step in self.steps for name in (step.sender, step.recipient)))

    @property
    def is_answered(self) -> bool:
        return any(step.request_in for step in self.steps)


def exchanges_in(session: "Session") -> list[Timeline]:
    """In order of their first frames. For one of them, filter the session on `exchange.id` first."""
    members: dict[int, list[tuple[Call, tuple[Any, ...]]]] = defaultdict(list)
    for batch in session.batches():
        if facts.ID.name in batch.table:
            part = Batch(batch.table.filter(pl.col(facts.ID.name).is_not_null()))
            shown = part.columns(["time", "summary", "status"]).iter_rows()
            for call, row in zip(calls_in(part), shown, strict=True):
                members[call[facts.ID.name]].append((call, row))
    return [_timeline(number, calls) for number, calls in sorted(members.items())]


def _timeline(number: int, members: list[tuple[Call, tuple[Any, ...]]]) -> Timeline:
    first = members[0][0]
    steps = [
        Step(
            call.frame, time, call.since(first), sender_of(call) or "unknown", recipient_of(call), call.command,
            summary or "", status, call[facts.REQUEST_IN.name], call[facts.RESPONSE_TIME.name],
        )
        for call, (time, summary, status) in members
    ]  # fmt: skip
    return Timeline(number, first[facts.KIND.name], steps)
