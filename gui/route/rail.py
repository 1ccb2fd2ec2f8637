"""The route down the side of the window: what is done, and what comes next."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QPushButton, QToolButton

from gui.widgets import column, laid_out_once, plain_label, restyled, row, show_text
from projects.route.steps import STEPS, Standing
from solvers.wording import tr


class _Stop(QPushButton):
    def __init__(self, number: int, title: str) -> None:
        super().__init__(autoDefault=True)
        self._number = number
        self.setAccessibleName(title)
        self.setToolTip(f"Ctrl+{number}")
        self.setProperty("role", "stop")
        self._disc = plain_label(role="disc", wrap=False)
        self._disc.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._disc.setFixedSize(26, 26)
        self._words = plain_label(role="hint", wrap=False)
        words = column(None, plain_label(title, "strong", wrap=False), self._words, None, spacing=0)
        self.setLayout(row(self._disc, words, margin=8, spacing=10))
        self.setFixedHeight(2 * self.fontMetrics().height() + 22)

    def show_standing(self, standing: Standing, is_current: bool) -> None:
        self._disc.setText("✓" if standing.is_done else str(self._number))
        with laid_out_once(self):
            show_text(self._words, standing.words)
        self.setAccessibleDescription(standing.words)
        restyled(self._disc, "state", "done" if standing.is_done else "current" if is_current else "")
        restyled(self, "state", "current" if is_current else "")


class Rail(QFrame):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "rail")
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 29 + 20)
        self._name = plain_label(role="title")
        self._name.setMaximumHeight(4 * self.fontMetrics().height())
        self.stops = {step: _Stop(number, tr(title)) for number, (step, title) in enumerate(STEPS.items(), 1)}
        for step, stop in self.stops.items():
            stop.clicked.connect(partial(self._choose, step))
        self._links = column(spacing=0)
        self.setLayout(column(row(self._name, margin=8), *self.stops.values(), None, self._links, margin=8, spacing=2))

    def _choose(self, step: str, _checked: bool = False) -> None:
        self.chosen.emit(step)

    def add_link(self, action: QAction) -> None:
        link = QToolButton(autoRaise=True)
        link.setDefaultAction(action)
        link.setProperty("role", "link")
        self._links.addWidget(link)

    def show_route(self, name: str, standings: Mapping[str, Standing], current: str) -> None:
        self._name.setText(name)
        for step, stop in self.stops.items():
            stop.show_standing(standings[step], step == current)
