"""The zones of a map on screen, with a scale bar. It pans and zooms, and zones can be clicked or lassoed."""

import math
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPixmap,
    QPolygonF,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QFrame, QWidget

from gui import theme
from gui.widgets import plain_label
from projects.figures.choropleth import BORDER, HALO, MARK, Choropleth, scale_length
from projects.figures.outlines import Outlines
from solvers.wording import tr

_MANY = 600  # zones in view: more are drawn without smoothing, and moved as a picture until the hand rests
_MOST_NAMED = 150
_CLICK = 5  # pixels that the mouse may move in one
_STEPS = {Qt.Key.Key_Left: (1, 0), Qt.Key.Key_Right: (-1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
_ZOOMS = {Qt.Key.Key_Plus: 1.25, Qt.Key.Key_Equal: 1.25, Qt.Key.Key_Minus: 0.8}


@lru_cache(4)
def _paths_of(outlines: Outlines) -> list[QPainterPath]:
    paths = []
    for rings in outlines.rings:
        path = QPainterPath()
        for ring in rings:
            path.addPolygon(QPolygonF([QPointF(x, y) for x, y in ring.tolist()]))
            path.closeSubpath()
        paths.append(path)
    return paths


def _pen(colour: str, pixels: float) -> QPen:
    pen = QPen(QColor(colour), pixels)
    pen.setCosmetic(True)
    return pen


class MapCanvas(QWidget):
    clicked = Signal(int)  # an outline, or -1 for none
    lassoed = Signal(list, bool)  # outlines, and whether to take them away

    def __init__(self) -> None:
        super().__init__()
        self.setMouseTracking(True)
        self.setMinimumSize(160, 140)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(tr("Map"))
        self.shown: Choropleth | None = None
        self.time = 0
        self.chosen = -1
        self.lassoes = False  # whether the left button draws a lasso; the others always pan
        self._window: tuple[float, float, float, float] | None = None  # west, east, south, north, once zoomed
        self._picture: tuple[QPixmap, QTransform] | None = None
        self._pressed: QPointF | None = None
        self._last = QPointF()
        self._dragged = False
        self._lasso: list[QPointF] = []
        self._rest = QTimer(self, singleShot=True, interval=150)
        self._rest.timeout.connect(self._draw_again)
        self.readout = plain_label(wrap=False)
        self.readout.setParent(self)
        self.readout.setFrameShape(QFrame.Shape.StyledPanel)
        self.readout.setAutoFillBackground(True)
        self.readout.setMargin(4)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.hide()

    def show_map(self, shown: Choropleth, time: int) -> None:
        if self.shown is None or self.shown.outlines != shown.outlines:
            self._window = None
            self.chosen = -1
        self.shown = shown
        self.time = time
        self.readout.hide()
        self._draw_again()

    def show_all(self) -> None:
        self._window = None
        self._draw_again()

    def zoom(self) -> tuple[float, ...]:
        """As a View holds it: empty unless the user has zoomed."""
        return self._in_view() if self._window else ()

    def _draw_again(self) -> None:
        self._picture = None
        self.update()

    def _transform(self) -> QTransform:
        """From km to pixels."""
        west, east, south, north = self._window or (self.shown.outlines.extent if self.shown else (0, 1, 0, 1))
        scale = min(self.width() / (east - west), self.height() / (north - south)) * (1 if self._window else 0.94)
        left = self.width() / 2 - scale * (west + east) / 2
        top = self.height() / 2 + scale * (south + north) / 2
        return QTransform(scale, 0, 0, -scale, left, top)

    def _in_view(self) -> tuple[float, float, float, float]:
        box = self._transform().inverted()[0].mapRect(QRectF(self.rect()))
        return box.left(), box.right(), box.top(), box.bottom()

    def _touching(self, west: float, east: float, south: float, north: float) -> list[int]:
        if self.shown is None:
            return []
        boxes = self.shown.outlines.boxes.T
        inside = (boxes[0] <= east) & (boxes[2] >= west) & (boxes[1] <= north) & (boxes[3] >= south)
        return list(np.flatnonzero(inside).tolist())

    def place_of(self, outline: int) -> QPointF:
        """A pixel inside that zone."""
        assert self.shown
        return self._transform().map(QPointF(*self.shown.outlines.centres[outline]))

    def outline_at(self, pixel: QPointF) -> int:
        point = self._transform().inverted()[0].map(pixel)
        near = self._touching(point.x(), point.x(), point.y(), point.y())
        return next((each for each in near if self.shown and _paths_of(self.shown.outlines)[each].contains(point)), -1)

    def _draw_zones(self, shown: Choropleth) -> QPixmap:
        picture = QPixmap(self.size() * self.devicePixelRatio())
        picture.setDevicePixelRatio(self.devicePixelRatio())
        picture.fill(QColor(theme.colour("base")))
        visible = self._touching(*self._in_view())
        paths = _paths_of(shown.outlines)
        colours = [QColor(swatch.colour) for swatch in shown.swatches()]
        classes = shown.classes_at(self.time).tolist()
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(visible) <= _MANY)
            painter.setTransform(self._transform())
            painter.setPen(_pen(BORDER if len(visible) <= _MANY else "#30000000", 0))
            for outline in visible:
                painter.setBrush(colours[classes[outline]])
                painter.drawPath(paths[outline])
            marked = [outline for outline in visible if shown.outlines.names[outline] in shown.marked]
            for pen in (_pen(HALO, 4), _pen(MARK, 2)) if len(visible) <= _MANY else (_pen(MARK, 0),):
                for outline in marked:
                    painter.strokePath(paths[outline], pen)
            painter.resetTransform()
            for outline in visible if len(visible) <= _MOST_NAMED else ():
                self._draw_name(painter, shown.outlines, outline, colours[classes[outline]])
        return picture

    def _draw_name(self, painter: QPainter, outlines: Outlines, outline: int, fill: QColor) -> None:
        """Only where it fits."""
        name = outlines.names[outline]
        box = QRectF(painter.fontMetrics().boundingRect(name))
        box.moveCenter(self.place_of(outline))
        if _paths_of(outlines)[outline].contains(self._transform().inverted()[0].mapRect(box)):
            is_light = 0.3 * fill.redF() + 0.59 * fill.greenF() + 0.11 * fill.blueF() > 0.5
            painter.setPen(QColor("black" if is_light else "white"))
            painter.drawText(box.adjusted(-9, 0, 9, 0), Qt.AlignmentFlag.AlignCenter, name)

    def _draw_scale(self, painter: QPainter) -> None:
        scale = self._transform().m11()
        length, label = scale_length(self.width() / scale)
        bottom = self.height() - 10
        painter.setPen(_pen(theme.colour("text"), 3))
        painter.drawLine(QPointF(10, bottom), QPointF(10 + length * scale, bottom))
        painter.drawText(QPointF(10, bottom - 7), label)

    def paintEvent(self, _event: QPaintEvent) -> None:
        if self.shown is None:
            return
        now = self._transform()
        if self._picture is None:
            self._picture = self._draw_zones(self.shown), now
        picture, then = self._picture
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.colour("base")))
            if now != then:
                painter.setTransform(then.inverted()[0] * now)
            painter.drawPixmap(0, 0, picture)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.chosen >= 0:
                painter.setTransform(now)
                painter.strokePath(_paths_of(self.shown.outlines)[self.chosen], _pen("white", 5))
                painter.strokePath(_paths_of(self.shown.outlines)[self.chosen], _pen("#0b69a3", 3))
            painter.resetTransform()
            painter.setPen(_pen(theme.colour("accent"), 2))
            painter.drawPolygon(QPolygonF(self._lasso))
            self._draw_scale(painter)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.PaletteChange, QEvent.Type.Hide):
            self._picture = None
        elif event.type() == QEvent.Type.Leave:
            self.readout.hide()
        return super().event(event)

    def _move(self, shift: QPointF, factor: float = 1.0, about: QPointF | None = None) -> None:
        """By so many pixels, and nearer by that factor about a pixel that stays where it is."""
        transform = self._transform()
        west, east, south, north = self._in_view()
        if not 0.05 < (east - west) / factor < 100_000:
            factor = 1.0
        fixed = transform.inverted()[0].map(about or QRectF(self.rect()).center())
        west, east = (fixed.x() + (x - fixed.x()) / factor - shift.x() / transform.m11() for x in (west, east))
        south, north = (fixed.y() + (y - fixed.y()) / factor + shift.y() / transform.m11() for y in (south, north))
        self._window = west, east, south, north
        self.readout.hide()
        if len(self._touching(*self._window)) > _MANY:
            self._rest.start()
            self.update()
        else:
            self._draw_again()

    def _hover(self, pixel: QPointF) -> None:
        outline = self.outline_at(pixel)
        self.readout.setVisible(outline >= 0)
        if self.shown and outline >= 0:
            self.readout.setText(f"{self.shown.outlines.names[outline]}\n{self.shown.reading(outline, self.time)}")
            self.readout.adjustSize()
            left = min(pixel.x() + 14, self.width() - self.readout.width())
            self.readout.move(int(max(left, 0)), int(min(pixel.y() + 16, self.height() - self.readout.height())))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self._last = event.position()
        self._dragged = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = event.position()
        if self._pressed is None:
            self._hover(pixel)
            return
        self._dragged |= (pixel - self._pressed).manhattanLength() > _CLICK
        if not self._dragged:
            return
        if self.lassoes and event.buttons() & Qt.MouseButton.LeftButton:
            self._lasso = [*(self._lasso or [self._pressed]), pixel]
            self.update()
        else:
            self._move(pixel - self._last)
        self._last = pixel

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        lasso = QPolygonF(self._lasso)
        was_click = self._pressed is not None and not self._dragged and event.button() == Qt.MouseButton.LeftButton
        self._pressed = None
        self._lasso = []
        self.update()
        if was_click:
            self.clicked.emit(self.outline_at(event.position()))
        elif not lasso.isEmpty():
            visible = self._touching(*self._in_view())
            caught = [each for each in visible if lasso.containsPoint(self.place_of(each), Qt.FillRule.WindingFill)]
            self.lassoed.emit(caught, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._move(QPointF(), math.pow(1.25, event.angleDelta().y() / 120), event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Home:
            self.show_all()
        elif key in _STEPS:
            self._move(QPointF(*_STEPS[key]) * 40)
        elif key in _ZOOMS:
            self._move(QPointF(), _ZOOMS[key])
        else:
            super().keyPressEvent(event)
