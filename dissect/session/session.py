"""A session: every message of some inputs, kept to be filtered, browsed, checked and exported."""

import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl

from dissect.message import Message
from dissect.table import dtype_of, joined, remarks_of
from grammars.registry import all_fields
from grammars.vocabulary import Finding

from .batch import Batch, require_fields
from .context import Annotator

_SMALL = 2000  # rows; the trickle of a live source is joined into parts of up to this many


class _Part:
    """A table, and the columns decoded from it so far."""

    def __init__(self, table: pl.DataFrame) -> None:
        self.table, self.decoded = table, dict[str, pl.Series]()
        self.first, self.last = table["frame"][0], table["frame"][-1]

    def columns(self, names: Sequence[str], rows: np.ndarray | None) -> pl.DataFrame:
        missing = [name for name in names if name not in self.decoded]
        if missing and rows is not None and len(rows) < self.table.height // 8:
            return _compact(Batch(self.table[rows]).columns(names))
        if missing:
            self.decoded |= _compact(Batch(self.table).columns(missing)).to_dict()
        columns = pl.DataFrame([self.decoded[name] for name in names])
        return columns if rows is None else columns[rows]


def _compact(columns: pl.DataFrame) -> pl.DataFrame:
    """Identities and names of few values take a quarter of the room as categories."""
    infos = (all_fields()[name] for name in columns.columns)
    few = [info for info in infos if info.kind == "identity" or info.choices or info.name in ("source", "name")]
    return columns.cast({info.name: pl.List(pl.Categorical) if info.repeated else pl.Categorical for info in few})


class Session:
    """Iterate over it for its messages. `filter` and `take` give views that share its memory.

    One thread may `load` while others read.
    """

    def __init__(self, paths: Sequence[str] = ()) -> None:
        self.paths = list(paths)  # the files that it was read from
        self.notices: list[str] = []  # what was counted but not listed
        self._parts: list[_Part] = []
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
        return self.take(self.columns(["frame", *condition.fields]).filter(condition.expression)["frame"])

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
        return pl.concat(tables) if tables else _compact(pl.DataFrame(schema={name: dtype_of(name) for name in names}))

    def batches(self) -> Iterator[Batch]:
        return (Batch(part.table if rows is None else part.table[rows]) for part, rows in self._selected())

    def load(self, stream: Iterable[Batch]) -> None:
        """Add all that a stream has, then `settle`."""
        for batch in stream:
            self.append(batch)
        self.notices += getattr(stream, "notices", [])
        self.settle()

    def append(self, batch: Batch) -> None:
        if not len(batch):
            return
        with self._lock:
            if self._parts and self._parts[-1].table.height + len(batch) <= _SMALL:
                self._parts[-1] = _Part(joined([self._parts[-1].table, batch.table]).rechunk())
            else:
                self._parts.append(_Part(batch.table))

    def settle(self) -> None:
        """Look at all the messages together, so that one can refer to another in a later batch."""
        parts = list(self._parts)
        added = Annotator().fields_for(Batch(joined(part.table for part in parts))) if parts else {}
        for place, part in enumerate(parts):
            if own := {frame: fields for frame, fields in added.items() if part.first <= frame <= part.last}:
                changed = {name for fields in own.values() for name in fields}
                self._replace(place, Batch(part.table).with_fields(own).table, changed)

    def show_findings(self, findings: Iterable[tuple[int, Finding]]) -> None:
        """Show findings across messages on the frames concerned, in place of any from an earlier check."""
        pairs = [(frame, remarks_of([finding])) for frame, finding in findings]
        added = pl.DataFrame(pairs, {"frame": pl.Int64, "verdicts": pl.String}, orient="row")
        added = added.group_by("frame").agg(pl.col("verdicts").str.join(""))
        for place, part in enumerate(list(self._parts)):
            verdicts = part.table.select("frame").join(added, on="frame", how="left", maintain_order="left")["verdicts"]
            if verdicts.count() or "verdicts" in part.table:
                self._replace(place, part.table.with_columns(verdicts), {"status", "findings"})

    def _replace(self, place: int, table: pl.DataFrame, changed: set[str]) -> None:
        with self._lock:
            old, new = self._parts[place], _Part(table)
            if old.last == new.last:
                new.decoded = {name: column for name, column in old.decoded.items() if name not in changed}
                self._parts[place] = new

    def _selected(self) -> Iterator[tuple[_Part, np.ndarray | None]]:
        """Each part that it has rows of, with those rows unless they are all."""
        for part in list(self._parts):
            if self._frames is None:
                yield part, None
                continue
            start, end = np.searchsorted(self._frames, [part.first, part.last + 1])
            if end > start:
                yield part, None if end - start == part.table.height else self._frames[start:end] - part.first
