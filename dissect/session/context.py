"""Fields that a message owes to other messages."""

from collections.abc import Mapping
from typing import Any, Protocol

from .atis_vessels import AtisVessels
from .batch import Batch
from .exchanges import Exchanges
from .high_speed import HighSpeedContext


class Context(Protocol):
    def annotate(self, batch: Batch) -> Mapping[int, Mapping[str, Any]]:
        """Fields to add, by frame number. It sees every batch in order, and remembers what it needs of them."""


CONTEXTS: tuple[type[Context], ...] = (HighSpeedContext, AtisVessels, Exchanges)


class Annotator:
    def __init__(self) -> None:
        self._contexts = [context() for context in CONTEXTS]

    def annotated(self, batch: Batch) -> Batch:
        return self._run(batch)[0]

    def fields_for(self, batch: Batch) -> dict[int, dict[str, Any]]:
        return self._run(batch)[1]

    def _run(self, batch: Batch) -> tuple[Batch, dict[int, dict[str, Any]]]:
        """Each context sees what those before it added."""
        everything: dict[int, dict[str, Any]] = {}
        for context in self._contexts:
            added = context.annotate(batch)
            batch = batch.with_fields(added)
            for frame, fields in added.items():
                everything.setdefault(frame, {}).update(fields)
        return batch, everything
