"""Frees what the program no longer uses, on the window's thread, where Qt objects may die."""

import gc
import sys

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QGuiApplication, QPixmapCache, QWindow

from gui.allocator import give_back_free_pages, keep_the_heap_small
from gui.jobs import Jobs
from solvers.caching import forget_derived

_MOST_GROWTH = 250_000  # blocks of Python's memory, about 25 MB, with as much again in arrays and machine code
_MOST_NEW = 5_000  # objects
_QUIET_SWEEPS = 10  # with no job and no touch of a key or the mouse, before a thorough one
_STYLE_PICTURES = 2048  # kilobytes; Qt would keep 10 MB of buttons and frames, in every size that they have had
_TOUCHES = (QEvent.Type.KeyPress, QEvent.Type.MouseButtonPress, QEvent.Type.MouseMove, QEvent.Type.Wheel)


class Sweeper(QObject):
    """Takes the place of Python's own collections, which would run on any thread.

    Looking through every object holds up the window, so those that last are settled (frozen), and looked at only in
    a pause. What a running job holds is not settled: its pictures and arrays must go in the second after it ends.
    """

    def __init__(self, jobs: Jobs, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._quiet, self._is_in_use = 0, False
        self._modules = len(sys.modules)
        self._blocks = self._usual_blocks = sys.getallocatedblocks()
        self._timer = QTimer(self, interval=1000)
        self._timer.timeout.connect(self.sweep)
        if isinstance(application := QGuiApplication.instance(), QGuiApplication):
            application.focusWindowChanged.connect(self.watch)

    def start(self) -> None:
        keep_the_heap_small()
        QPixmapCache.setCacheLimit(_STYLE_PICTURES)
        gc.disable()
        gc.freeze()
        self._timer.start()
        self._jobs.ticked.connect(self._sweep_the_newest)

    def watch(self, window: QWindow | None) -> None:
        """All input passes through a window. A filter on the whole application would slow every widget's events."""
        if window:
            window.installEventFilter(self)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() in _TOUCHES:
            self._quiet, self._is_in_use = 0, True
        return False

    def _sweep_the_newest(self) -> None:
        """Typesetting and compiling make more garbage in a second than can be swept unnoticed."""
        if gc.get_count()[0] > _MOST_NEW:
            gc.collect(0)

    def sweep(self) -> None:
        is_busy = bool(self._jobs.running)
        self._quiet = 0 if is_busy else self._quiet + 1
        gc.collect()
        # Not gc.get_objects, which breaks a tuple that another thread is building.
        blocks, modules = sys.getallocatedblocks(), len(sys.modules)
        if has_imported := modules > self._modules:  # a library stays for good
            self._usual_blocks += max(blocks - self._blocks, 0)
        if blocks > self._usual_blocks + _MOST_GROWTH * (
            2 if self._is_in_use else 1
        ):  # it can wait for a second's rest
            self._shrink()
        elif self._quiet == _QUIET_SWEEPS:
            self._sweep_thoroughly()
        elif has_imported or not is_busy:
            gc.freeze()
        self._blocks, self._modules = sys.getallocatedblocks(), modules
        self._usual_blocks = min(self._usual_blocks, self._blocks)
        self._is_in_use = False
        give_back_free_pages()

    def _shrink(self) -> None:
        """Most of what the caches hold needs no collection, so the window is held up only as a last resort."""
        forget_derived()
        if sys.getallocatedblocks() > self._usual_blocks + _MOST_GROWTH * 3 // 4:
            self._sweep_thoroughly()
            self._usual_blocks = sys.getallocatedblocks()

    def _sweep_thoroughly(self) -> None:
        gc.unfreeze()
        gc.collect()
        gc.freeze()
