"""One panel on screen: its axes, and what the mouse does in it."""

import datetime
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from gui import theme
from gui.plots.drawing import Drawing, contained
from projects.campaigns.timeline import KEY_PREFIX
from projects.figures import palette, ticks
from projects.figures.figure import Figure, Heat, Panel

_EDGE = 6  # pixels at each end of a bar that stretch it
_START, _WHOLE, _END = range(3)


class Axis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, orientation: str) -> None:
        super().__init__(orientation, maxTickLength=-4)
        self.start: datetime.date | None = None
        self.logarithmic = False
        self.names: tuple[str, ...] | None = None
        self._labels: dict[float, str] = {}
        self.enableAutoSIPrefix(False)
        self.setStyle(hideOverlappingLabels=False)

    @contained()
    def paint(self, *arguments: Any) -> None:
        super().paint(*arguments)

    def boundingRect(self) -> QRectF:
        """With room for a label at either end, such as the zero, which pyqtgraph would otherwise leave out."""
        bounds: QRectF = super().boundingRect()
        return bounds.adjusted(0, -7, 0, 7) if self.orientation == "left" else bounds

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((low, high))
        most = max(int(size / (95 if self.orientation == "bottom" else 30)), 2)
        if self.names is not None:
            marks = [(float(row), name) for row, name in enumerate(self.names)]
        elif self.start:
            marks = ticks.date_ticks(low, high, self.start, most)
            if len(marks) < 3:  # too few to give a scale
                marks = ticks.date_ticks(low, high, self.start, most + 1)
        else:
            marks = ticks.log_ticks(low, high, most) if self.logarithmic else ticks.linear_ticks(low, high, most)
        self._labels = dict(marks)
        return [(1.0, list(self._labels))]

    def tickStrings(self, values: list[float], *_: Any) -> list[str]:
        return [self._labels.get(value, "") for value in values]


class PanelPlot(pg.GraphicsView):  # type: ignore[misc]
    """Not a PlotWidget, which takes three times as long to make, for menus, buttons and axes that are never shown."""

    hovered = Signal(object)  # the point under the mouse, or None
    picked = Signal(float, float)
    bar_dragged = Signal(int, float, float, bool)  # which, how far each end has moved, whether it has just begun

    def __init__(self) -> None:
        super().__init__()
        self.x_axis, self.y_axis = Axis("bottom"), Axis("left")
        self.setCacheMode(self.CacheModeFlag.CacheNone)  # or each plot keeps a picture of its plain background
        self.box = pg.ViewBox(enableMenu=False)
        self._arrange()
        self.drawing = Drawing()
        self.caption = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText, indent=6)
        self.crosshair = pg.InfiniteLine(angle=90)
        self._image = pg.ImageItem(axisOrder="row-major")
        self._scale: Any = None
        self._drag: tuple[int, float, int] | None = None
        self._pressed_at = QPointF()
        for item in (self._image, self.drawing, self.crosshair):
            self.box.addItem(item, ignoreBounds=True)
        self.crosshair.hide()
        self.box.disableAutoRange()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)

    def _arrange(self) -> None:
        grid = self.centralLayout
        grid.setContentsMargins(1, 5, 15, 1)
        grid.setSpacing(0)
        grid.addItem(self.box, 0, 1)
        for axis, place in ((self.y_axis, (0, 0)), (self.x_axis, (1, 1))):
            axis.linkToView(self.box)
            axis.setZValue(0.5)  # over a heat map
            grid.addItem(axis, *place)
        grid.setRowStretchFactor(0, 100)
        grid.setColumnStretchFactor(1, 100)

    def set_up(self, panel: Panel, figure: Figure, log: bool, last: bool) -> None:
        """Everything that stays the same while only the numbers change."""
        self.setBackground(theme.colour("base"))
        self.crosshair.setPen(QColor(theme.colour("hint")))
        named = bool(panel.rows) and len(figure.panels) == 1
        self.x_axis.start, self.y_axis.logarithmic = figure.start, log
        self.y_axis.names = None
        if panel.rows:  # under other panels, the names go inside so that the axes stay in line
            self.y_axis.names = panel.rows if named else ()
        for axis in (self.x_axis, self.y_axis):
            axis.setPen(QColor(theme.colour("hint")))
            axis.setTextPen(QColor(theme.colour("text")))
            axis.setGrid(False if panel.heat or (panel.rows and axis is self.y_axis) else 45)
            axis.setVisible(not figure.bare)
        metrics = self.fontMetrics()
        if figure.bare:
            self.y_axis.setWidth(0)
        elif named:
            self.y_axis.setWidth(min(max(map(metrics.horizontalAdvance, panel.rows)) + 14, 380))
        else:
            self.y_axis.setWidth(metrics.horizontalAdvance("10,000,000") + 4)
        self.x_axis.setStyle(showValues=last)
        self.x_axis.setHeight(metrics.height() + 8 if last and not figure.bare else 6)
        self.box.invertY(bool(panel.rows))
        self.box.setAspectLocked(figure.bare)
        self.setMinimumHeight(
            int(metrics.height() * (1.25 * len(panel.rows) + 0.6 + 1.4 * last)) if panel.rows and not named else 50
        )

    @staticmethod
    def heat_colours() -> Any:
        """pyqtgraph reads them from a file once."""
        return pg.colormap.get("viridis")

    def show_heat(self, heat: Heat | None) -> None:
        self._image.setVisible(heat is not None)
        if heat is None:
            return
        if heat.classes:
            colours = [
                (*bytes.fromhex(palette.colour(index, theme.is_dark())[1:]), 60) for index in range(len(heat.classes))
            ]
            self._image.setImage(heat.z, levels=(-0.5, len(colours) - 0.5), lut=np.array(colours, np.uint8))
        else:
            if self._scale is None:
                self._scale = pg.ColorBarItem(
                    interactive=False, colorMap=self.heat_colours(), width=14, colorMapMenu=False
                )
                self._scale.setImageItem(self._image)
                self.centralLayout.addItem(self._scale, 0, 2)
                self.centralLayout.setColumnSpacing(1, 5)
                self._scale.axis.tickStrings = lambda values, *_: [ticks.number_label(value) for value in values]
                self._scale.axis.setTextPen(QColor(theme.colour("text")))
                self._scale.axis.setWidth(70)
            self._image.setImage(heat.z, levels=heat.levels)
            self._scale.setLevels(heat.levels)
        left, right, bottom, top = heat.extent
        self._image.setRect(QRectF(left, bottom, right - left, top - bottom))

    def _point(self, event: QMouseEvent) -> QPointF:
        point: QPointF = self.box.mapSceneToView(self.mapToScene(event.position().toPoint()))
        return point

    def _bar_at(self, point: QPointF) -> tuple[int, int] | None:
        """The intervention under the point, and which part of its bar."""
        reach = _EDGE * self.box.viewPixelSize()[0]
        for series in self.drawing.panel.series:
            if series.key.startswith(KEY_PREFIX) and series.thin and abs(series.y[0] - point.y()) < 0.5:
                assert series.low is not None and series.high is not None
                for low, high in zip(series.low, series.high, strict=True):
                    if low - reach <= point.x() <= high + reach:
                        row = int(series.y[0])
                        inside = min(reach, (high - low) / 4)
                        if point.x() > high - inside:
                            return row, _END
                        return row, _START if point.x() < low + inside else _WHOLE
        return None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        point = self._point(event)
        if event.button() == Qt.MouseButton.LeftButton and (bar := self._bar_at(point)):
            position, part = bar
            self._drag = position, point.x(), part
            self.bar_dragged.emit(position, 0.0, 0.0, True)
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self._point(event)
        if self._drag:
            position, origin, part = self._drag
            moved = point.x() - origin
            self.bar_dragged.emit(position, 0.0 if part == _END else moved, 0.0 if part == _START else moved, False)
            return
        super().mouseMoveEvent(event)
        cursor = Qt.CursorShape.ArrowCursor
        if bar := self._bar_at(point):
            _, part = bar
            cursor = Qt.CursorShape.OpenHandCursor if part == _WHOLE else Qt.CursorShape.SizeHorCursor
        self.viewport().setCursor(cursor)
        self.hovered.emit(point if self.box.viewRect().contains(point) and not event.buttons() else None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self._drag = None
            return
        super().mouseReleaseEvent(event)
        point = self._point(event)
        still = (event.position() - self._pressed_at).manhattanLength() < 4
        if still and event.button() == Qt.MouseButton.LeftButton and self.box.viewRect().contains(point):
            self.picked.emit(point.x(), point.y())

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.hovered.emit(None)
