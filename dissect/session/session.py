"""A session: every message of some inputs, kept to be filtered, browsed, checked and exported."""

import os
import threading
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl

from dissect.message import Message
from dissect.table import BY_COLUMNS, dtype_of, joined, remarks_of
from grammars.registry import all_fields
from grammars.vocabulary import Finding

from .batch import Batch, require_fields
from .context import Annotator
from .parts import Part, compact

_SMALL = 2000  # rows; the trickle of a live source is joined into parts of up to this many


class Session:
    """Iterate over it for its messages. `filter` and `take` give views that share its memory.

    One thread may `load` while others read.
    """

    def __init__(self, paths: Sequence[str] = ()) -> None:
        self.paths = list(paths)  # the files that it was read from
        self.notices: list[str] = []  # what was counted but not listed
        self._parts: list[Part] = []
        self._frames: np.ndarray | None = None  # of a view, in order
        self._lock = threading.Lock()

    def __len__(self) -> int:
        if self._frames is not None:
            return len(self._frames)
        return self._parts[-1].last if self._parts else 0

    def __iter__(self) -> Iterator[Message]:
        return (message for batch in self.batches() for message in batch.messages())

    def __getitem__(self, index: int) -> Message:
        numbers = range(1, len(self) + 1) if self._frames is None else self._frames
        return self.message(int(numbers[index]))

    def __repr__(self) -> str:
        return f"<Session of {len(self):,} messages>"

    def filter(self, text: str) -> "Session":
        """The messages that pass a display filter."""
        from dissect.filters import compile_filter

        condition = compile_filter(text)
        columns = self.columns(["frame", *condition.fields])
        return self.take(columns.select(pl.col("frame").filter(condition.expression)).to_series())

    def to_polars(self, fields: Iterable[str] | None = None) -> pl.DataFrame:
        """A row for each message, with these fields or with all that any message has."""
        if fields is None:
            used = {"frame", *(name for batch in self.batches() for name in batch.field_names())}
            fields = [name for name in all_fields() if name in used]
        names = list(fields)
        require_fields(names)
        empty = pl.DataFrame(schema={name: dtype_of(name) for name in names})
        return pl.concat([empty, *(batch.columns(names) for batch in self.batches())])

    def export(self, path: str | os.PathLike[str], **options: Any) -> Any:
        """Write a file in the format of its extension."""
        from dissect.export import export

        return export(self.batches(), path, self.paths, **options)

    def check(self, **options: Any) -> Any:
        """Judge the stations against the standards."""
        from dissect.conformance import check

        return check(self, **options)

    def message(self, frame: int) -> Message:
        for batch in self.take([frame]).batches():
            return next(batch.messages())
        raise IndexError(f"there is no frame {frame}")

    def take(self, frames: Sequence[int] | np.ndarray | pl.Series) -> "Session":
        """A view of these frames, in the order of their numbers."""
        numbers = np.asarray(frames, np.int64)
        view = Session(self.paths)
        view._parts, view._lock, view.notices = self._parts, self._lock, self.notices
        view._frames = numbers if (numbers[1:] > numbers[:-1]).all() else np.unique(numbers)
        return view

    def columns(self, names: Iterable[str]) -> pl.DataFrame:
        """As `to_polars`, but kept for the next call, and with repetitive text as Categorical."""
        names = list(dict.fromkeys(names))
        require_fields(names)
        tables = [part.columns(names, rows) for part, rows in self._selected()]
        return pl.concat(tables) if tables else compact(pl.DataFrame(schema={name: dtype_of(name) for name in names}))

    def batches(self) -> Iterator[Batch]:
        return (Batch(part.table(rows)) for part, rows in self._selected())

    def load(self, stream: Iterable[Batch]) -> None:
        """Add all that a stream has, then `settle`."""
        largest = 0
        for batch in stream:
            self.append(batch)
            largest = max(largest, len(batch))
        self.notices += getattr(stream, "notices", [])
        if len(self) > largest:  # within one batch, messages already know of each other
            self.settle()

    def append(self, batch: Batch) -> None:
        if not len(batch):
            return
        with self._lock:
            if self._parts and self._parts[-1].size + len(batch) <= _SMALL:
                self._parts[-1] = Part(joined([self._parts[-1].table(), batch.table]).rechunk())
            else:
                self._parts.append(Part(batch.table))

    def settle(self) -> None:
        """Look at all the messages again, so that one can refer to another in a later batch."""
        parts = list(self._parts)
        annotator, others = Annotator(), []
        for part in parts:
            table = part.table()
            is_ais = table["grammar"] == BY_COLUMNS
            others.append(table.filter(~is_ais))
            if is_ais.any():  # a context adds nothing to AIS, and needs only to have seen it first
                annotator.fields_for(Batch(table.filter(is_ais)))
        rest = joined(others)
        added = annotator.fields_for(Batch(rest)) if rest.height else {}
        for place, part in enumerate(parts):
            if own := {frame: fields for frame, fields in added.items() if part.first <= frame <= part.last}:
                changed = {name for fields in own.values() for name in fields}
                self._replace(place, Batch(part.table()).with_fields(own).table, changed)

    def show_findings(self, findings: Iterable[tuple[int, Finding]]) -> None:
        """Show findings across messages on the frames concerned, in place of any from an earlier check."""
        pairs = [(frame, remarks_of([finding])) for frame, finding in findings]
        added = pl.DataFrame(pairs, {"frame": pl.Int64, "verdicts": pl.String}, orient="row")
        added = added.group_by("frame").agg(pl.col("verdicts").str.join(""))
        for place, part in enumerate(list(self._parts)):
            own = added.filter(pl.col("frame").is_between(part.first, part.last))
            if own.height or part.has("verdicts"):
                table = part.table().drop("verdicts", strict=False)
                self._replace(place, table.join(own, "frame", "left", maintain_order="left"), ["status", "findings"])

    def _replace(self, place: int, table: pl.DataFrame, changed: Container[str]) -> None:
        with self._lock:
            if (old := self._parts[place]).size == table.height:  # else a live source has added to it meanwhile
                self._parts[place] = Part(table, old, changed)

    def _selected(self) -> Iterator[tuple[Part, np.ndarray | None]]:
        """Each part that it has rows of, with those rows unless they are all."""
        for part in list(self._parts):
            if self._frames is None:
                yield part, None
                continue
            start, end = np.searchsorted(self._frames, [part.first, part.last + 1])
            if end > start:
                yield part, None if end - start == part.size else self._frames[start:end] - part.first
