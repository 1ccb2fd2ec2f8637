"""pyqtgraph takes a third of the start to import, and the welcome page has no plot. So it comes later, in the background."""

import threading
import time
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

from PySide6 import QtCore, QtGui, QtWidgets

if TYPE_CHECKING:
    from gui.plots.panel_plot import PanelPlot

_PIECE_SECONDS = 0.02
_loaded = threading.Event()


def panel_plot_class() -> type["PanelPlot"]:
    from gui.plots.panel_plot import PanelPlot

    _loaded.set()
    return PanelPlot


@cache
def _importer() -> threading.Thread:
    """The import makes no QObject, which would belong to the wrong thread."""
    thread = threading.Thread(target=lambda: panel_plot_class().heat_colours(), name="import")
    thread.start()
    return thread


def preparing_to_plot() -> Iterator[None]:
    """In pieces. pyqtgraph asks for every class of Qt, and PySide must make those on the window's thread."""
    if _loaded.is_set():
        return
    until = time.perf_counter() + _PIECE_SECONDS
    for module in (QtCore, QtGui, QtWidgets):
        for name in dir(module):
            getattr(module, name)
            if time.perf_counter() > until:
                yield
                until = time.perf_counter() + _PIECE_SECONDS
    while _importer().is_alive():
        yield
        _importer().join(_PIECE_SECONDS)
