"""Start values that took long to reach, kept for the other plans that begin from them."""

import threading
from collections.abc import Callable, Hashable

from solvers.arrays import Floats

_MOST_ENTRIES, _MOST_BYTES = 4096, 16_000_000


class Remembered:
    """The oldest go first. The newest is kept, whatever its size. Nobody may change what it returns."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, Floats] = {}
        self._bytes, self._lock = 0, threading.Lock()

    def get(self, key: Hashable, compute: Callable[[], Floats]) -> Floats:
        if (known := self._kept.get(key)) is not None:
            return known
        found = compute()
        with self._lock:
            if key not in self._kept:
                while self._kept and (len(self._kept) >= _MOST_ENTRIES or self._bytes + found.nbytes > _MOST_BYTES):
                    self._bytes -= self._kept.pop(next(iter(self._kept))).nbytes
                self._kept[key] = found
                self._bytes += found.nbytes
        return found
