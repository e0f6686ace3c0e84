"""A progress bar on standard error, for work that turns out to be long."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_AFTER_SECONDS = 1.0


@contextmanager
def progress_bar(label: str, fraction: Callable[[], float | None]) -> Iterator[None]:
    if not sys.stderr.isatty() or fraction() is None:
        yield
        return
    finished = threading.Event()
    drawing = threading.Thread(target=_draw, args=(label, fraction, finished), daemon=True)
    drawing.start()
    try:
        yield
    finally:
        finished.set()
        drawing.join()


def _draw(label: str, fraction: Callable[[], float | None], finished: threading.Event) -> None:
    if finished.wait(_AFTER_SECONDS):
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=1)
        while not finished.wait(0.1):
            bar.update(task, completed=fraction())
