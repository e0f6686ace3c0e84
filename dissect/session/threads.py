"""Running sources beside their consumer."""

import queue
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")
_END = object()


def in_threads(producers: Sequence[Iterable[T]], ahead: int = 1) -> Iterator[T]:
    """The items of all producers as they come. Each runs in a thread, which stops when the consumer does."""
    items: queue.Queue[tuple[Any, BaseException | None]] = queue.Queue(ahead)
    stopped = threading.Event()

    def hand_over(item: Any, error: BaseException | None = None) -> None:
        while not stopped.is_set():
            with suppress(queue.Full):
                return items.put((item, error), timeout=0.1)
        return None

    def run(producer: Iterable[T]) -> None:
        try:
            for item in producer:
                hand_over(item)
                if stopped.is_set():
                    break
            hand_over(_END)
        except BaseException as error:
            hand_over(_END, error)

    threads = [threading.Thread(target=run, args=(producer,), daemon=True) for producer in producers]
    for thread in threads:
        thread.start()
    try:
        running = len(threads)
        while running:
            with suppress(queue.Empty):  # Windows cannot interrupt a wait without a time-out
                item, error = items.get(timeout=0.25)
                if error:
                    raise error
                if item is _END:
                    running -= 1
                else:
                    yield item
    finally:
        stopped.set()
        for thread in threads:
            thread.join(timeout=2)  # one that is still inside Polars when Python exits would abort the process


def mapped(work: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """`map`, worked one item ahead in a thread. NumPy and Polars let go of the interpreter, so the two overlap."""
    return in_threads([map(work, items)])
