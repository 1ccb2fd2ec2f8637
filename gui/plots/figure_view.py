"""A figure with its controls: series, log axis, zoom, copy and export."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QMenu, QWidget

from gui.jobs import Jobs
from gui.plots.canvas import Canvas
from gui.plots.export_dialog import ExportDialog, copy_figure
from gui.plots.map_view import MapView
from gui.widgets import column, literal, menu_tool, plain_label, row, run_dialog, tool
from projects.figures.figure import Figure, View
from solvers.wording import tr


class FigureView(QWidget):
    view_changed = Signal(object)

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self.canvas = Canvas()
        self.map = MapView()
        self.map.hide()
        self.figure = self.canvas.figure
        self.view = View()
        self.series = QMenu(self)
        self.series.aboutToShow.connect(self.list_series)
        self._switch = menu_tool(tr("Series"), tr("Choose what is drawn"), self.series)
        self.log = QCheckBox(tr("Log axis"))
        self.hint = plain_label(role="hint", wrap=False)
        self.log.clicked.connect(lambda on: self._choose(replace(self.view, log=on, zoom=())))
        self.hint.setMinimumWidth(1)
        self.canvas.zoom_dropped.connect(self._forget_zoom)
        fit = tool(
            tr("Show all"),
            tr("Show everything. Drag the plot to pan, and turn the wheel to zoom."),
            self._show_all,
        )
        self.copying = tool(tr("Copy"), tr("Copy the figure"), self.copy)
        self.exporting = tool(tr("Export…"), tr("Export the figure"), self.export)
        bar = row(self._switch, self.log, fit, self.hint, self.copying, self.exporting)
        bar.setStretch(3, 1)
        layout = column(bar, self.canvas, self.map, spacing=2)
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def show_figure(self, figure: Figure, view: View) -> None:
        self.figure, self.view = figure, view
        self.canvas.setVisible(figure.map is None)
        self._switch.setVisible(figure.map is None)
        self.map.setVisible(figure.map is not None)
        if figure.map:
            self.map.show_figure(figure)
        else:
            self.canvas.show_figure(figure, view)
        self.log.setChecked(view.log)
        self.log.setVisible(figure.can_be_logarithmic)

    def _show_all(self) -> None:
        (self.map.canvas if self.figure.map else self.canvas).show_all()

    def _choose(self, view: View) -> None:
        self.show_figure(self.figure, view)
        self.view_changed.emit(view)

    def _forget_zoom(self) -> None:
        if self.view.zoom:
            self._choose(replace(self.view, zoom=()))

    def list_series(self) -> None:
        self.series.clear()
        for panel in self.figure.panels:
            self.series.addSeparator()
            for series in {series.key: series for series in panel.series if series.label}.values():
                action = self.series.addAction(literal(series.quantity or series.label))
                action.setCheckable(True)
                action.setChecked(self.view.shows(series))
                action.triggered.connect(partial(self._toggle, series.key))

    def _toggle(self, key: str, _checked: bool = False) -> None:
        self._choose(replace(self.view, switched=tuple(sorted(set(self.view.switched) ^ {key})), zoom=()))

    def _as_on_screen(self) -> View:
        return replace(self.view, zoom=(self.map.canvas if self.figure.map else self.canvas).zoom())

    def _on_screen(self) -> Figure:
        return self.map.at_this_time() if self.figure.map else self.figure

    def copy(self) -> None:
        copy_figure(self, self._jobs, self._on_screen(), self._as_on_screen())

    def export(self) -> None:
        dialog = ExportDialog(self, self._jobs, self._on_screen(), self._as_on_screen())
        if run_dialog(dialog):
            self._choose(dialog.view)
