"""An answer as the route gives it: one sentence, a few large figures, one chart, and few warnings."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy, QWidget

from gui.plots.canvas import Canvas
from gui.route.step import panel
from gui.widgets import column, holding, laid_out_once, plain_label, row, show_text
from projects.figures.figure import Figure, View
from projects.route.answers import KeyFigure

_MOST_FIGURES = 4


class _Figure(QLabel):
    """Shrinks to fit, since a number that is cut short is another number."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", "figure")
        self.setMinimumWidth(1)

    def paintEvent(self, _event: QPaintEvent) -> None:
        font, needed = self.font(), self.fontMetrics().horizontalAdvance(self.text()) + 2
        font.setPointSizeF(font.pointSizeF() * min(0.97 * self.width() / needed, 1.0))
        with QPainter(self) as painter:
            painter.setFont(font)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, self.text())


class _Tile(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self.label = plain_label()
        self.value = _Figure()
        self.detail = plain_label(role="hint")
        self.setLayout(column(self.value, self.label, self.detail, None, margin=10, spacing=0))


class Tiles(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.figures: Sequence[KeyFigure] = ()
        self._tiles = [_Tile() for _ in range(_MOST_FIGURES)]
        layout = row(spacing=10)
        for tile in self._tiles:
            layout.addWidget(tile, 1)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.show_figures(())

    def show_figures(self, figures: Sequence[KeyFigure]) -> None:
        self.figures = figures
        for tile, figure in zip(self._tiles, figures, strict=False):
            tile.label.setText(figure.label)
            tile.value.setText(figure.value)
            tile.detail.setText(figure.detail)
        with laid_out_once(self):
            for index, tile in enumerate(self._tiles):
                tile.setVisible(index < len(figures))


class Chart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.canvas = Canvas()
        self.canvas.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.canvas.setMinimumHeight(120)
        self.setLayout(column(panel(column(self.canvas, margin=5))))

    def show_figure(self, figure: Figure) -> None:
        self.canvas.show_figure(figure, View())


class Answer(QWidget):
    """`beside` stands to the left of the chart."""

    def __init__(self, beside: QWidget | None = None) -> None:
        super().__init__()
        self.sentence = plain_label(role="lead")
        self.tiles = Tiles()
        self.chart = Chart()
        self.more = plain_label()
        self.warnings = plain_label(role="notice")
        self.parts = layout = column(self.sentence, self.more, self.tiles, spacing=10)
        if beside:
            middle = row(beside, self.chart, spacing=10)
            middle.setStretch(1, 1)
        layout.addWidget(holding(middle) if beside else self.chart, 1)
        layout.addWidget(self.warnings)
        self.setLayout(layout)
        self.show_words("")

    def show_words(self, sentence: str, more: Sequence[str] = (), warnings: Sequence[str] = ()) -> None:
        with laid_out_once(self):
            show_text(self.sentence, sentence)
            show_text(self.more, " ".join(more))
            show_text(self.warnings, "\n".join(warnings))
