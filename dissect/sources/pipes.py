"""Reading a pipe without waiting for more than it has. A thread does it, since Windows cannot poll one."""

import os
import queue
import threading
import time
from collections.abc import Iterator
from typing import IO

QUIET_SECONDS = 0.5
_GATHER_SECONDS = 0.1


def pipe_chunks(file: IO[bytes], size: int) -> Iterator[bytes]:
    """What has arrived, in chunks of up to about `size`; once something has, an empty chunk after each silence."""
    arrivals: queue.Queue[bytes | OSError] = queue.Queue(maxsize=256)
    threading.Thread(target=_pump, args=(file.fileno(), arrivals), daemon=True).start()
    started = ended = False
    while not ended:
        parts: list[bytes] = []
        deadline, gathered = time.monotonic() + QUIET_SECONDS, 0
        while gathered < size and (left := deadline - time.monotonic()) > 0:
            try:
                part = arrivals.get(timeout=left)
            except queue.Empty:
                break
            if isinstance(part, OSError):
                raise part
            if ended := not part:
                break
            if not parts:
                deadline = time.monotonic() + _GATHER_SECONDS
            parts.append(part)
            gathered += len(part)
        if parts or (started and not ended):
            started = True
            yield b"".join(parts)


def _pump(descriptor: int, arrivals: queue.Queue[bytes | OSError]) -> None:
    # The descriptor, not the buffered file: a thread that holds its lock would abort the interpreter at exit.
    try:
        while data := os.read(descriptor, 1 << 16):
            arrivals.put(data)
        arrivals.put(b"")
    except OSError as error:
        arrivals.put(error)
