"""The handle through which long work reports progress and is cancelled."""

import ctypes
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from solvers.errors import Cancelled

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Progress:
    """Shared by a worker and whoever watches it. Machine code reads and writes the two cells directly."""

    def __init__(self) -> None:
        self.cancel_cell = ctypes.c_int64(0)
        self.fraction_cell = ctypes.c_double(0.0)
        self.preview: object = None

    @property
    def fraction(self) -> float:
        return self.fraction_cell.value

    @property
    def cancelled(self) -> bool:
        return bool(self.cancel_cell.value)

    def cancel(self) -> None:
        self.cancel_cell.value = 1

    def check(self) -> None:
        if self.cancel_cell.value:
            raise Cancelled

    def report(self, fraction: float) -> None:
        self.fraction_cell.value = fraction
        self.check()

    def silent(self) -> "Progress":
        """A handle for inner work: it stops with this one but does not move its bar."""
        inner = Progress()
        inner.cancel_cell = self.cancel_cell
        return inner


def map_in_order(work: Callable[[Item], Answer], items: Iterable[Item], threads: int | None = None) -> Iterator[Answer]:
    """`map` over a thread pool. Few answers wait at a time, and their order never depends on the threads."""
    count = threads or os.cpu_count() or 1
    if count == 1:
        yield from map(work, items)
        return
    with ThreadPoolExecutor(count) as pool:
        waiting: deque[Future[Answer]] = deque()
        try:
            for item in items:
                waiting.append(pool.submit(work, item))
                if len(waiting) > 2 * count:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            for future in waiting:
                future.cancel()
