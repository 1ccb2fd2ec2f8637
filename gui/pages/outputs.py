"""Sentences above, and a tab for each figure and table below."""

import html
import math
from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QStackedWidget, QTabBar, QTextBrowser, QWidget
from shiboken6 import delete

from gui import theme
from gui.jobs import Jobs
from gui.plots.figure_view import FigureView
from gui.plots.table_view import TableView
from gui.widgets import column, literal
from projects.figures.figure import Figure, View
from projects.scenarios.scenario import Scenario
from projects.tables.table import Table

_ONE_PARAGRAPH = 260  # characters


def _paragraph(text: str, colour: str) -> str:
    return f"<p style='margin:0 0 4px 0; white-space:pre-wrap; color:{theme.colour(colour)}'>{html.escape(text)}</p>"


class Sentences(QTextBrowser):
    """Grows to fit, up to a limit, and shrinks only when told: a plot must not jump while a slider is dragged."""

    def __init__(self, tallest: int = 150) -> None:
        super().__init__(openLinks=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setTabChangesFocus(True)
        self.viewport().setAutoFillBackground(False)
        self.setAcceptDrops(False)
        self.tallest = tallest
        self._html = ""
        self._fitted_width = 0
        self.setFixedHeight(0)
        self.hide()

    def show_sentences(self, sentences: Sequence[str], warnings: Sequence[str], notes: str = "") -> None:
        """The first sentence answers the question. Warnings follow it, so that details cannot push them out of sight."""
        if sum(map(len, sentences)) < _ONE_PARAGRAPH:
            answer = " ".join(sentences)
            details = sentences[:0]
        else:
            answer, details = sentences[0], sentences[1:]
        paragraphs = [
            (answer, "text"),
            *((f"⚠ {each}", "warning") for each in warnings if each not in sentences),
            *((each, "text") for each in details),
            (notes, "hint"),
        ]
        text = "".join(_paragraph(words, colour) for words, colour in paragraphs if words)
        if changed := text != self._html:
            self._html = text
            self.setHtml(text)
        self.setVisible(bool(text))
        self.fit(shrink=not text)
        if changed:  # shown while it had no height, it would scroll past the answer
            self.verticalScrollBar().setValue(0)

    def fit(self, shrink: bool = True) -> None:
        document = self.document().clone()  # measured without a scroll bar, which would make itself needed
        document.setTextWidth(self.width())
        needed = math.ceil(document.size().height()) + 2 if self._html else 0
        delete(document)  # PySide never frees a clone
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(
            policy.ScrollBarAlwaysOn if needed > self.tallest else policy.ScrollBarAlwaysOff
        )
        self.setFixedHeight(min(needed if shrink else max(needed, self.height()), self.tallest))
        if needed <= self.tallest:
            self.verticalScrollBar().setValue(0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.width() != self._fitted_width:
            self._fitted_width = self.width()
            QTimer.singleShot(0, self, self.fit)  # a scroll area ignores a resize made during its resize


class Outputs(QWidget):
    view_changed = Signal(str, object)  # a figure's key, and its new View

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.sentences = Sentences()
        self.figure_view = FigureView(jobs)
        self.table_view = TableView(jobs)
        self.tabs = QTabBar(
            expanding=False, drawBase=False, usesScrollButtons=True, elideMode=Qt.TextElideMode.ElideNone
        )
        self._stack = QStackedWidget()
        self._blank = QWidget()
        self._items: list[Figure | Table] = []
        self._view_of: Callable[[str], View] = lambda _key: View()
        self._scenarios: Sequence[Scenario] = ()
        for part in (self._blank, self.figure_view, self.table_view):
            self._stack.addWidget(part)
        layout = column(self.sentences, self.tabs, self._stack, spacing=2)
        layout.setStretch(2, 1)
        self.setLayout(layout)
        self.tabs.currentChanged.connect(self._show_tab)
        self.figure_view.view_changed.connect(lambda view: self.view_changed.emit(self.figure_view.figure.key, view))

    @property
    def current(self) -> FigureView | TableView | None:
        widget = self._stack.currentWidget()
        return widget if isinstance(widget, FigureView | TableView) else None

    def allow_export(self, allowed: bool) -> None:
        for view in (self.figure_view, self.table_view):
            view.copying.setEnabled(allowed)
            view.exporting.setEnabled(allowed)

    def show_items(
        self, items: Sequence[Figure | Table], view_of: Callable[[str], View], scenarios: Sequence[Scenario] = ()
    ) -> None:
        keys = [(type(item), item.key) for item in self._items]
        self._items = [item for item in items if isinstance(item, Figure) or len(item)]
        self._view_of, self._scenarios = view_of, scenarios
        self.tabs.blockSignals(True)
        if keys != [(type(item), item.key) for item in self._items]:
            while self.tabs.count():
                self.tabs.removeTab(0)
            for _ in self._items:
                self.tabs.addTab("")
        for index, item in enumerate(self._items):
            title = literal(item.tab or item.title) if isinstance(item, Figure) else f"▦ {literal(item.title)}"
            if self.tabs.tabText(index) != title:
                self.tabs.setTabText(index, title)
        self.tabs.blockSignals(False)
        self._show_tab()

    def _show_tab(self) -> None:
        item = self._items[self.tabs.currentIndex()] if self._items else None
        if isinstance(item, Figure):
            self._stack.setCurrentWidget(self.figure_view)
            self.figure_view.show_figure(item, self._view_of(item.key))
        elif item is not None:
            self._stack.setCurrentWidget(self.table_view)
            self.table_view.show_table(item, [each for each in self._items if isinstance(each, Table)], self._scenarios)
        else:
            self._stack.setCurrentWidget(self._blank)
