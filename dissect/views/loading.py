"""A session that fills in the background, for a reader that looks at it now and then."""

import threading
import time
from collections import deque

import numpy as np

from dissect.errors import SeasharkError
from dissect.session.session import Session
from dissect.session.stream import Stream
from grammars.registry import fields_behind

from .listing import DISTRESS, Row, rows_of
from .stations import Directory

_COMMON = ("frame", "time", "proto", "category", "command", "mmsi", "name", "integrity", "status", "findings")
_SETTLE_SECONDS = 2.0
_SETTLE_SHARE = 0.05  # of the time that a live source may spend on looking back
_REPEAT_SECONDS = 60.0
_MOST_ALARMS = 20


class Loader:
    """`start` it, or call `run` to load in this thread."""

    def __init__(self, stream: Stream) -> None:
        self.stream, self.session, self.directory = stream, Session(stream.files), Directory()
        self.is_live = stream.is_live or (stream.progress is None and "-" in stream.files)
        self.count = 0  # messages whose common columns are ready
        self.revision = 0  # goes up when messages that were already there have changed
        self.is_done = False
        self.error = ""
        self.alarms = deque[Row](maxlen=_MOST_ALARMS)  # live distress messages, for the reader to take away
        self._alarmed: dict[tuple[str | None, str | None], float] = {}
        self._batches, self._settled, self._settle_after = 0, 0, 0.0
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self.run, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self, timeout: float = 0) -> bool:
        """Whether it has stopped within so many seconds. It looks up only between batches."""
        self._stopped.set()
        if self._thread.is_alive():
            self._thread.join(timeout)
        return not self._thread.is_alive()

    def run(self) -> None:
        try:
            self._load()
        except Exception as error:  # what was read so far is still worth browsing
            self.error = str(error) if isinstance(error, SeasharkError) else f"Reading stopped: {error!r}"
        try:
            self._settle()
        finally:
            self.is_done = True

    def _load(self) -> None:
        for batch in self.stream:
            if self._stopped.is_set():
                return
            if len(batch):
                self.session.append(batch)
                self._prepare(self.session.take(np.arange(self.count + 1, len(self.session) + 1)))
                self.count, self._batches = len(self.session), self._batches + 1
            if self.is_live and time.monotonic() > self._settle_after:
                self._settle()

    def _prepare(self, arrived: Session) -> None:
        arrived.columns(name for common in _COMMON for name in fields_behind(common))
        self.directory.learn(arrived)
        if self.is_live:
            self._raise_alarms(arrived.filter(DISTRESS))

    def _raise_alarms(self, distress: Session) -> None:
        """An alert is sent five times and a beacon's burst eight: one alarm stands for them all."""
        now = time.monotonic()
        self._alarmed = {kind: since for kind, since in self._alarmed.items() if now - since < _REPEAT_SECONDS}
        frames = []
        for frame, src, command in distress.columns(["frame", "src", "command"]).iter_rows():
            if (src, command) not in self._alarmed:
                self._alarmed[src, command] = now
                frames.append(frame)
        self.alarms.extend(rows_of(self.session, frames[-_MOST_ALARMS:]))

    def _settle(self) -> None:
        """Within one batch, messages already know of each other."""
        if self._batches > max(self._settled, 1) and not self._stopped.is_set():
            began = time.monotonic()
            self.session.settle()
            self._settled, self.revision = self._batches, self.revision + 1
            self._settle_after = began + max(_SETTLE_SECONDS, (time.monotonic() - began) / _SETTLE_SHARE)
