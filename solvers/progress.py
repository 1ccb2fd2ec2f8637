"""The handle through which long work reports progress and is cancelled."""

import ctypes
import math
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import nullcontext
from contextvars import copy_context
from itertools import islice
from typing import TypeVar

from solvers.errors import Cancelled

Item = TypeVar("Item")
Answer = TypeVar("Answer")
_CLUSTER_BACKLOG = 256
_worker = threading.local()


class _RightOfWay:
    """Python runs one thread at a time, and a repaint must win its turn hundreds of times. Against busy workers that
    takes many times longer, so they pause while the window's heartbeat is late."""

    _AFTER, _UNTIL = 0.02, 0.4  # seconds; the second keeps a window that never rests from starving the work

    def __init__(self) -> None:
        self._last_beat = -math.inf

    def beat(self) -> None:
        self._last_beat = time.monotonic()

    def give_way(self) -> None:
        while self._AFTER < time.monotonic() - self._last_beat < self._UNTIL:
            if threading.current_thread() is threading.main_thread():
                return
            time.sleep(0.004)


right_of_way = _RightOfWay()


class Progress:
    """Shared by a worker and whoever watches it. Machine code reads and writes the two cells directly."""

    def __init__(self) -> None:
        self.cancel_cell = ctypes.c_int64(0)
        self.fraction_cell = ctypes.c_double(0.0)
        self.preview: object = None  # the result so far, for work that has one
        self.is_watched = False  # whether a preview is worth extra work
        self.executor: Executor | None = None  # where work that can be spread goes, if not to local threads
        self._whole: tuple[Progress, float, float] | None = None

    def __reduce__(self) -> tuple[type["Progress"], tuple[()]]:
        """On another machine it is a fresh handle that nobody watches."""
        return Progress, ()

    @property
    def fraction(self) -> float:
        return self.fraction_cell.value

    @property
    def cancelled(self) -> bool:
        return bool(self.cancel_cell.value)

    def cancel(self) -> None:
        self.cancel_cell.value = 1

    def check(self) -> None:
        right_of_way.give_way()
        if self.cancel_cell.value:
            raise Cancelled

    def report(self, fraction: float) -> None:
        self.fraction_cell.value = fraction
        if self._whole:
            whole, first, last = self._whole
            whole.report(first + (last - first) * fraction)
        self.check()

    def part(self, first: float, last: float) -> "Progress":
        """A handle for inner work, whose reports move this one's bar from `first` to `last`."""
        inner = self.silent()
        inner._whole = self, first, last
        return inner

    def silent(self) -> "Progress":
        """A handle for inner work: it stops with this one but does not move its bar."""
        inner = Progress()
        inner.cancel_cell, inner.executor = self.cancel_cell, self.executor
        return inner


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def is_a_piece() -> bool:
    """Whether this thread is doing one piece of some larger work, and so keeps all of that piece to itself."""
    return getattr(_worker, "busy", False)


def in_chunks(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    remaining = iter(items)
    while chunk := list(islice(remaining, size)):
        yield chunk


def map_in_order(
    work: Callable[[Item], Answer], items: Iterable[Item], threads: int | None = None, executor: Executor | None = None
) -> Iterator[Answer]:
    """`map` over an executor, or else over local threads. Few answers wait at a time, and their order is that of the items."""
    count = threads or usable_cores()
    if executor is None and (count == 1 or is_a_piece()):
        yield from map(work, items)
        return
    with (
        nullcontext(executor)
        if executor
        else ThreadPoolExecutor(count, initializer=setattr, initargs=(_worker, "busy", True)) as pool
    ):
        waiting: deque[Future[Answer]] = deque()
        try:
            for item in items:
                # Threads inherit the language in force; a cluster's workers cannot.
                waiting.append(pool.submit(work, item) if executor else pool.submit(copy_context().run, work, item))
                if len(waiting) > (_CLUSTER_BACKLOG if executor else 2 * count):
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            for future in waiting:
                future.cancel()
