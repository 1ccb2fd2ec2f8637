"""Work that only the window's thread can do, in pieces, so that the window paints and answers between them."""

import time
from collections.abc import Callable, Iterator

from PySide6.QtCore import QObject, Qt, QTimer

_ENDED = object()
_PAUSE_MS = 2  # not zero, which some systems serve before the keyboard and the mouse
_LATE_SECONDS = 0.01
_MOST_PUT_OFF = 3  # times in a row, so that a window that never rests gets there too


class Turns(QObject):
    """Each `yield` of the work ends a piece. The work ends unfinished with its owner, or when other work is begun.

    A turn that comes late is put off: the window has just been busy, and the two would add up to one stall.
    """

    def __init__(self, owner: QObject) -> None:
        super().__init__(owner)
        self._work: Iterator[None] | None = None
        self._asked_at = 0.0
        self._put_off = 0
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._take_turn_if_idle)

    @property
    def is_busy(self) -> bool:
        return self._work is not None

    def soon(self, piece: Callable[[], object]) -> None:
        def work() -> Iterator[None]:
            piece()
            yield from ()

        self.begin(work())

    def begin(self, work: Iterator[None]) -> None:
        self._work = work
        self._wait(0)

    def _wait(self, put_off: int) -> None:
        self._asked_at, self._put_off = time.perf_counter(), put_off
        self._timer.start()

    def _take_turn_if_idle(self) -> None:
        if time.perf_counter() > self._asked_at + _LATE_SECONDS and self._put_off < _MOST_PUT_OFF:
            self._wait(self._put_off + 1)
        else:
            self.take_turn()

    def take_turn(self) -> None:
        work, self._work = self._work, None  # so that a piece cannot set off the next, nor a fault come back
        if work and next(work, _ENDED) is not _ENDED:
            self.begin(work)

    def finish(self) -> None:
        """For whoever cannot wait."""
        while self.is_busy:
            self.take_turn()
