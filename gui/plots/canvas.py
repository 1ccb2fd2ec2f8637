"""A Figure on screen: panels that share their horizontal axis, and a crosshair with the values under it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPaintEvent, QPalette
from PySide6.QtWidgets import QFrame, QWidget

from gui import theme
from gui.plots.legend import captions
from gui.plots.loading import panel_plot_class, preparing_to_plot
from gui.turns import Turns
from gui.widgets import column, laid_out_once, plain_label, show_text
from projects.figures.figure import Figure, Panel, Series, Style, View, as_viewed, in_logarithms
from projects.languages import show_day
from solvers.arrays import Floats
from solvers.wording import amount, tr

if TYPE_CHECKING:
    from gui.plots.panel_plot import PanelPlot

_MOST_READINGS = 14
_HEADLINE = 1.8  # how much taller the first panel is drawn, where the others only explain it
_KEYS = {  # how far each end of the view moves, as a share of its width
    Qt.Key.Key_Left: (-0.1, -0.1),
    Qt.Key.Key_Right: (0.1, 0.1),
    Qt.Key.Key_Plus: (0.1, -0.1),
    Qt.Key.Key_Equal: (0.1, -0.1),
    Qt.Key.Key_Minus: (-0.125, 0.125),
}


def _ends(arrays: list[Floats], margin: float) -> tuple[float, float]:
    values = np.concatenate(arrays) if arrays else np.zeros(0)
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if len(known) else (0.0, 1.0)
    low, high = max(float(low), -1e300), min(float(high), 1e300)
    room = (high - low) * margin
    if high - low <= 1e-9 * abs(high) + 1e-290:  # flat
        if abs(high) < 1e-290:
            return -margin, 1.0
        room = abs(high) * 0.1
    return float(np.clip(low - room, -1e300, 1e300)), float(np.clip(high + room, -1e300, 1e300))


def _over_x(series: Series) -> bool:
    """Whether it has one value at each x, so that a vertical line can read it."""
    return (
        series.style in (Style.LINE, Style.BAND) and len(series.x) > 2 and bool(np.all(series.x[1:] >= series.x[:-1]))
    )


class Canvas(QWidget):
    """Its first figure is drawn in the turns after the page around it, since that takes as long as the page."""

    picked = Signal(float, float)
    zoom_dropped = Signal()
    bar_dragged = Signal(int, float, float, bool)

    def __init__(self) -> None:
        super().__init__(autoFillBackground=True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(tr("Plot"))
        self._plots: list[PanelPlot] = []
        self.figure = self._painted = Figure("", "", "", ())
        self.zoomed = False
        self._view = View()
        self._is_waiting = False
        self._turns = Turns(self)
        self._shape: object = None
        self._readable: list[list[bool]] = []
        self._log = False
        self._panels = column(spacing=0)
        self._x_label = plain_label(role="hint")
        self._x_label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._parts = layout = column(self._panels, self._x_label, margin=4, spacing=0)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.readout = plain_label(wrap=False)
        self.readout.setParent(self)
        self.readout.setFrameShape(QFrame.Shape.StyledPanel)
        self.readout.setAutoFillBackground(True)
        self.readout.setMargin(4)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.hide()

    @property
    def is_drawn(self) -> bool:
        return not self._is_waiting

    @property
    def plots(self) -> list["PanelPlot"]:
        """Whoever needs them before their turn has them made at once."""
        self._draw_if_waiting()
        return self._plots

    def paintEvent(self, _event: QPaintEvent) -> None:
        if self._is_waiting and not self._turns.is_busy:
            self._turns.begin(self._drawing_first_figure())

    def _drawing_first_figure(self) -> Iterator[None]:
        yield from preparing_to_plot()
        self._add_plots()
        yield
        self._draw_if_waiting()

    def _draw_if_waiting(self) -> None:
        if self._is_waiting:
            self._draw()
            self._parts.activate()  # so that the plots are in their places

    def show_figure(self, figure: Figure, view: View) -> None:
        log = view.log and figure.can_be_logarithmic
        if (figure.key, figure.x_label, log) != (self.figure.key, self.figure.x_label, self._log):
            self.zoomed = False
        self.readout.hide()  # it holds the last figure's values
        for plot in self._plots:
            plot.crosshair.hide()
        self.figure = as_viewed(figure, view)
        self._log = log
        panels = tuple(in_logarithms(panel) if log and not panel.rows else panel for panel in self.figure.panels)
        self._painted = painted = replace(self.figure, panels=panels)
        self._readable = [[_over_x(series) for series in panel.series] for panel in painted.panels]
        self._view = view
        if self._plots and not self._is_waiting:
            self._draw()
        else:
            self._is_waiting = True
            self.update()

    def _draw(self) -> None:
        self._is_waiting = False
        with laid_out_once(self):
            self._show_panels()
        if self.zoomed:
            self._fit_heights()
        elif len(self._view.zoom) == 2 + 2 * len(self._painted.panels):
            self._restore(self._view.zoom)
        else:
            self.fit()

    def _show_panels(self) -> None:
        painted = self._painted
        shape = (
            [(p.rows, p.height, p.heat and bool(p.heat.classes)) for p in painted.panels],
            painted.start,
            painted.bare,
            self._log,
            theme.is_dark(),
        )
        if shape != self._shape:
            self._shape = shape
            self._rebuild()
        for index, (plot, panel, caption) in enumerate(
            zip(self._plots, painted.panels, captions(painted), strict=False)
        ):
            show_text(plot.caption, caption)
            plot.drawing.show_panel(panel, painted, marked=not index)
            plot.show_heat(panel.heat)
        show_text(self._x_label, "" if painted.start else painted.x_label)

    def _restore(self, zoom: tuple[float, ...]) -> None:
        self.zoomed = True
        for (plot, _, _), low, high in zip(self._shown, zoom[2::2], zoom[3::2], strict=True):
            plot.box.setYRange(low, high, padding=0)
        self.set_x_range(*zoom[:2])

    def show_all(self) -> None:
        self.fit()
        self.zoom_dropped.emit()

    def _add_plots(self) -> None:
        while len(self._plots) < len(self._painted.panels):
            plot = panel_plot_class()()
            plot.hovered.connect(partial(self._hover, plot))
            plot.picked.connect(self.picked)
            plot.bar_dragged.connect(self.bar_dragged)
            plot.box.sigRangeChangedManually.connect(partial(self._moved_by_hand, plot))
            for part in (plot.caption, plot):
                part.hide()
                self._panels.addWidget(part)
            self._plots.append(plot)

    def _rebuild(self) -> None:
        panels = self._painted.panels
        # A plot that has had a colour scale keeps room for it, so it is not used again.
        for plot in [plot for plot in self._plots if plot.drawing.panel.heat]:
            self._plots.remove(plot)
            for part in (plot, plot.caption):
                self._panels.removeWidget(part)
                part.hide()
                part.deleteLater()
        self._add_plots()
        for index, plot in enumerate(self._plots):
            plot.setVisible(index < len(panels))
            plot.caption.hide()
            if index < len(panels):
                plot.set_up(
                    panels[index], self._painted, self._log and not panels[index].rows, index == len(panels) - 1
                )
                leads = index == 0 and self._painted.x_label in (tr("Date"), tr("Day"))
                self._panels.setStretchFactor(plot, round(panels[index].height * (_HEADLINE if leads else 1) * 100))

    @property
    def _shown(self) -> list[tuple["PanelPlot", Panel, list[bool]]]:
        return list(zip(self.plots, self._painted.panels, self._readable, strict=False))

    def fit(self) -> None:
        self._draw_if_waiting()
        self.zoomed = False
        panels = self._painted.panels
        across = [series.x for panel in panels for series in panel.series]
        for series in (series for panel in panels for series in panel.series if series.style is Style.BARS):
            across += [np.zeros(1), *(edge for edge in (series.low, series.high) if edge is not None)]
        heat = next((panel.heat for panel in panels if panel.heat), None)
        margin = 0.005 if any(map(any, self._readable)) else 0.04
        self.set_x_range(*(heat.extent[:2] if heat else _ends(across, margin)))

    def set_x_range(self, low: float, high: float) -> None:
        for plot, _, _ in self._shown:
            plot.box.setXRange(low, high, padding=0)
        self._fit_heights()

    def _fit_heights(self) -> None:
        """Curves over time fit what is in view. In other plots the mouse moves both axes."""
        for plot, panel, readable in self._shown:
            follows = bool(panel.rows) or (any(readable) and not panel.heat)
            plot.box.setMouseEnabled(x=True, y=not follows)
            if self.zoomed and not follows:
                continue
            low, high = plot.box.viewRange()[0]
            heights = [np.zeros(1)] if panel.from_zero and not self._log else []
            if panel.level is not None:
                heights.append(np.array([panel.level]))
            for series, over_x in zip(panel.series, readable, strict=True):
                inside = (
                    slice(max(series.x.searchsorted(low) - 1, 0), series.x.searchsorted(high) + 1)
                    if over_x
                    else slice(None)
                )
                heights += [values[inside] for values in (series.y, series.low, series.high) if values is not None]
            if panel.rows:
                ends = -0.55, len(panel.rows) - 0.45
            else:
                ends = panel.heat.extent[2:] if panel.heat else _ends(heights, 0.06)
            if self._painted.bare:
                plot.box.setRange(xRange=_ends([series.x for series in panel.series], 0.04), yRange=ends, padding=0)
            else:
                plot.box.setYRange(*ends, padding=0)
        for plot, _, _ in self._shown:
            plot.box.updateMatrix()  # left until the paint, this would ask for a second paint

    def _moved_by_hand(self, plot: "PanelPlot", *_: object) -> None:
        self.zoomed = True
        self.set_x_range(*plot.box.viewRange()[0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps = next((steps for key, steps in _KEYS.items() if key == event.key()), None)
        if event.key() == Qt.Key.Key_Home:
            self.show_all()
        elif steps and self.plots:
            low, high = self._plots[0].box.viewRange()[0]
            self.zoomed = True
            self.set_x_range(low + steps[0] * (high - low), high + steps[1] * (high - low))
        else:
            super().keyPressEvent(event)

    def zoom(self) -> tuple[float, ...]:
        """As a View holds it: empty unless the user has zoomed."""
        self._draw_if_waiting()
        if not self.zoomed:
            return ()
        ranges = [plot.box.viewRange() for plot, _, _ in self._shown]
        across, _ = ranges[0]
        upward = [end for _, up in ranges for end in up]
        return tuple(float(end) for end in (*across, *upward))

    def readings(self, x: float, y: float, panel: Panel) -> list[str]:
        figure = self.figure
        where = show_day(x, figure.start) if figure.start else f"{figure.x_label}: {amount(x, 4)}"
        if panel.heat:
            value = panel.heat.z[np.abs(panel.heat.y - y).argmin(), np.abs(panel.heat.x - x).argmin()]
            under = (
                panel.heat.classes[int(value)]
                if panel.heat.classes and value == value
                else f"{panel.heat.label}: {amount(value, 4)}"
            )
            return [where, f"{panel.y_label}: {amount(y, 4)}", under]
        lines: list[str] = []
        for each, readable in zip(figure.panels, self._readable, strict=True):
            for series, over_x in zip(each.series, readable, strict=True):
                named = series.label or len(each.series) == 1
                if not (over_x and named and series.x[0] <= x <= series.x[-1]):
                    continue
                nearest = int(np.abs(series.x - x).argmin())
                nearest = int(series.x.searchsorted(series.x[nearest], "right")) - 1  # after any pulse
                if not lines:  # the values belong to that row, not to the mouse's own place
                    at = float(series.x[nearest])
                    where = show_day(at, figure.start) if figure.start else f"{figure.x_label}: {amount(at, 4)}"
                name = series.label or each.y_label
                if series.quantity and series.quantity not in name:
                    name += f" ({series.quantity})"
                lines.append(f"{name}: {amount(float(series.y[nearest]), 4)}")
        height = [] if panel.rows else [f"{panel.y_label}: {amount(10 ** min(y, 300) if self._log else y, 4)}"]
        return [where, *(lines[:_MOST_READINGS] or height)]

    def _hover(self, source: "PanelPlot", point: QPointF | None) -> None:
        visible = point is not None and not self.figure.bare and self._plots.index(source) < len(self.figure.panels)
        for plot, _, _ in self._shown:
            plot.crosshair.setVisible(visible)
            plot.crosshair.setPos(point.x() if point is not None else 0)
        self.readout.setVisible(visible)
        if visible and point is not None:
            self.readout.setText(
                "\n".join(self.readings(point.x(), point.y(), self.figure.panels[self._plots.index(source)]))
            )
            self.readout.adjustSize()
            mouse = source.mapTo(self, source.mapFromScene(source.box.mapViewToScene(point)))
            left = (
                mouse.x() + 16
                if mouse.x() + 16 + self.readout.width() < self.width()
                else mouse.x() - 16 - self.readout.width()
            )
            self.readout.move(max(left, 0), max(min(mouse.y() + 12, self.height() - self.readout.height()), 0))
            self.readout.raise_()
