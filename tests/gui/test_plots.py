"""Figures on screen, and the sentences above them."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from gui.pages.outputs import Sentences
from gui.plots.thinning import bends, visible_part
from projects.figures.figure import View
from projects.studies.study import view_of
from solvers.wording import amount


def without_straight_runs(x, y):
    kept = bends(x, y)
    return x[kept], y[kept]


@pytest.fixture
def view(window, user):
    window.open_source("town")
    user.wait()
    return window.workspace.results.outputs.figure_view


def test_thinning_keeps_every_peak_and_trough():
    x = np.arange(36_500.0)
    y = np.sin(x / 58)
    y[[777, 20_001]], y[30_303] = (5, 9), -4
    thin_x, thin_y = without_straight_runs(*visible_part(x, y, 0, x[-1], 700))
    assert len(thin_x) <= 1400
    assert {5, 9, -4} <= set(thin_y)


def test_a_peak_on_the_day_of_a_pulse_is_kept():
    x = np.array([*range(100), 100, 100, *range(100, 200)], float)
    assert without_straight_runs(x, 100 - np.abs(x - 100))[1].max() == 100


def test_a_thinned_curve_stays_within_a_pixel():
    x = np.linspace(0, 700, 2000)
    y = 300 * np.exp(-(((x - 350) / 25) ** 2)) + 20 * np.sin(x / 30)
    thin_x, thin_y = without_straight_runs(x, y)
    assert len(thin_x) < len(x) / 4
    assert (np.abs(np.interp(x, thin_x, thin_y) - y) / np.hypot(1, np.gradient(y, x))).max() < 1


def test_the_crosshair_reads_the_solution(window, view):
    plot, run = view.canvas.plots[0], window.workspace.results.result
    point = plot.mapFromScene(plot.box.mapViewToScene(QPointF(200, plot.box.viewRect().center().y())))
    day = round(plot.box.mapSceneToView(plot.mapToScene(point)).x())
    QTest.mouseMove(plot.viewport(), point)
    assert f"Notified cases a week: {amount(run.column('weekly_cases')[day], 4)}" in view.canvas.readout.text()
    window.workspace.results.outputs.tabs.setCurrentIndex(1)
    assert view.canvas.readout.isHidden()


def test_keys_zoom_and_pan_all_panels_together(view):
    canvas = view.canvas
    low, high = whole = canvas.plots[0].box.viewRange()[0]
    for key in (Qt.Key.Key_Plus, Qt.Key.Key_Right):
        QTest.keyClick(canvas, key)
    for plot in canvas.plots[:2]:
        assert plot.box.viewRange()[0] == pytest.approx([low + 0.18 * (high - low), low + 0.98 * (high - low)])
    QTest.keyClick(canvas, Qt.Key.Key_Home)
    assert canvas.plots[0].box.viewRange()[0] == whole


def test_the_log_axis_and_switched_series_are_undoable_choices(window, user, view):
    peak = window.workspace.results.result.column("weekly_cases").max()
    view.log.click()
    assert np.nanmax(view.canvas.plots[0].drawing.panel.series[0].y) == pytest.approx(np.log10(peak))
    view.list_series()
    next(entry for entry in view.series.actions() if entry.text() == "Susceptible people").trigger()
    assert "People" in [panel.y_label for panel in view.canvas.figure.panels]
    user.triggers("undo")
    user.triggers("undo")
    assert not view.log.isChecked()
    assert "People" not in [panel.y_label for panel in view.canvas.figure.panels]


def as_shown(label):
    document = QTextDocument()
    document.setHtml(label.text())
    return document.toPlainText().replace("\xa0", " ")


@pytest.mark.parametrize("name", ["<b>x</b> & y", "=1+1", "{0} %1 [*]"])
def test_odd_names_are_shown_as_typed(window, user, view, name):
    workspace, first = window.workspace, window.workspace.scenario
    user.types(user.goes("scenario").general.controls["name"], name)
    user.triggers("new_plan")
    overlay = user.goes("study", detail="run").options.controls["overlay"]
    assert overlay.item(0).text() == name
    overlay.item(0).setCheckState(Qt.CheckState.Checked)
    user.wait()
    assert name in as_shown(view.canvas.plots[0].caption)
    view.list_series()
    workspace.results.outputs.tabs.setCurrentIndex(1)
    view.list_series()
    assert name.replace("&", "&&") in [entry.text() for entry in view.series.actions()]

    user.goes("scenario", first.id)
    assert workspace.tree.currentItem().text(0) == name
    holders = [label for label in window.findChildren(QLabel) if name in label.text() and label.isVisible()]
    assert workspace.results.title in holders
    assert all(label.textFormat() == Qt.TextFormat.PlainText or name in as_shown(label) for label in holders)


def test_warnings_come_before_the_details(qtbot):
    box = Sentences()
    qtbot.addWidget(box)
    box.show_sentences(["The answer.", *["A long detail. " * 10] * 5], ["Mind <this>."])
    assert box.toPlainText().splitlines()[:2] == ["The answer.", "⚠ Mind <this>."]


def test_sentences_that_fit_are_not_scrolled(window, user, view):
    user.wait()
    box = window.workspace.results.outputs.sentences
    assert box.toPlainText()
    assert box.verticalScrollBar().maximum() == 0


def test_a_saved_zoom_is_shown_until_show_all_drops_it(view, window, user):
    view.canvas.zoomed = True
    view.canvas.set_x_range(40, 90)
    view.view_changed.emit(View(zoom=view.canvas.zoom()))
    window.workspace.open_study("threshold")
    user.wait()
    window.workspace.open_study("run")
    user.wait()
    assert view.canvas.zoom()[:2] == pytest.approx((40, 90))
    user.clicks("Show all", view)
    user.wait()
    assert view.canvas.zoom() == view_of(window.workspace.scenario, "run", "curves").zoom == ()
