"""What the window has finished with is freed."""

import gc
import platform
import subprocess
import sys
import threading
import tracemalloc
import weakref
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shiboken6
from matplotlib.backends import backend_agg
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QColor, QPixmap, QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.memory import Sweeper
from gui.pages.model_page import _typeset
from gui.pages.outputs import Sentences
from gui.plots.map_canvas import MapCanvas
from gui.plots.panel_plot import PanelPlot
from projects.figures.choropleth import Choropleth
from projects.figures.figure import Figure, View
from projects.figures.painter import render
from projects.futures.by_zone import zone_watch
from projects.futures.drawing import Futures
from projects.futures.running import run_futures
from projects.project.sources import open_source
from projects.studies.planning.compare.over_futures import computing as over_futures
from projects.studies.planning.compare.settings import CompareSettings
from projects.studies.surveillance.forecast.computing import this_week
from projects.studies.surveillance.forecast.settings import ForecastSettings
from solvers.analysis import noise
from solvers.caching import derived
from solvers.errors import InputError
from solvers.integration.driver import Integrator
from solvers.language.parser import parse
from solvers.problem.problem import Problem
from solvers.progress import Progress
from tests.made_up_cases import as_cases, weekly_counts


class Picture:
    """Like a matplotlib figure, it refers to itself, so only a collection frees it."""

    def __init__(self):
        self.whole = self


def printed_by(code):
    """In a process of its own."""
    ran = subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout.split()


@pytest.fixture
def sweeper(application):
    gc.freeze()
    yield Sweeper(application.session.jobs)
    gc.unfreeze()


def test_what_a_long_job_held_goes_at_the_next_sweep(application, user, sweeper):
    jobs, drawn, may_end, alive = application.session.jobs, threading.Event(), threading.Event(), weakref.WeakSet()

    def draw(_progress):
        picture = Picture()
        alive.add(picture)
        drawn.set()
        may_end.wait()

    jobs.start("drawing", draw, print, print)
    drawn.wait()
    for _ in range(5):
        sweeper.sweep()
    assert len(alive) == 1
    may_end.set()
    user.wait()
    sweeper.sweep()
    assert len(alive) == 0


def test_what_had_settled_goes_in_the_next_pause(window, sweeper):
    picture = Picture()
    alive = weakref.WeakSet([picture])
    sweeper.sweep()
    del picture
    counts = []
    for _ in range(10):
        sweeper.sweep()
        counts.append(len(alive))
    assert (counts[0], counts[-1]) == (1, 0)


def test_the_window_is_not_held_up_while_it_is_in_use(window, sweeper):
    picture = Picture()
    alive = weakref.WeakSet([picture])
    sweeper.sweep()
    del picture
    QApplication.instance().focusWindowChanged.emit(window.windowHandle())
    for _ in range(70):
        QTest.keyClick(window.windowHandle(), Qt.Key.Key_Shift)
        sweeper.sweep()
    assert len(alive) == 1
    for _ in range(10):
        sweeper.sweep()
    assert len(alive) == 0


def test_nor_is_it_where_emptying_the_caches_is_enough(window, sweeper):
    picture = Picture()
    alive = weakref.WeakSet([picture])
    sweeper.sweep()
    del picture
    formulas = derived(maxsize=8)(lambda _model: [object() for _ in range(400_000)])
    formulas("city")
    sweeper.sweep()
    assert formulas.cache_info().currsize == 0 and len(alive) == 1


def test_what_was_derived_from_models_goes_once_the_program_has_grown(window, sweeper):
    formulas = derived(maxsize=8)(lambda _model: Picture())
    alive = weakref.WeakSet([formulas("city")])
    sweeper.sweep()
    assert len(alive) == 1
    ballast = [object() for _ in range(400_000)]
    sweeper.sweep()
    assert len(alive) == 0
    alive.add(formulas("city"))
    sweeper.sweep()
    assert len(alive) == 1 and ballast  # what is really in use does not empty the caches again and again


def test_growth_waits_for_a_second_without_input(window, sweeper, monkeypatch):
    picture = Picture()
    alive = weakref.WeakSet([picture])
    sweeper.sweep()
    del picture
    QApplication.instance().focusWindowChanged.emit(window.windowHandle())
    grown = sys.getallocatedblocks() + 300_000
    monkeypatch.setattr(sys, "getallocatedblocks", lambda: grown)
    QTest.keyClick(window.windowHandle(), Qt.Key.Key_Shift)
    sweeper.sweep()
    assert len(alive) == 1
    sweeper.sweep()
    assert len(alive) == 0


def test_it_also_goes_with_its_project(window, monkeypatch):
    monkeypatch.setattr(window.session.jobs, "start", lambda *_: None)
    formulas = derived(maxsize=8)(lambda _model: Picture())
    formulas("city")
    window.session.open(open_source("town"))
    assert formulas.cache_info().currsize == 0


def test_the_threshold_of_a_large_model_is_not_started_unasked(window, user, monkeypatch):
    started = []
    monkeypatch.setattr(window.session.jobs, "start", lambda key, *_: started.append(key))
    window.session.open(open_source("city-zones"))
    verdict = window.workspace.verdict
    user.wait(lambda: "takes long" in verdict.detail.text())
    assert verdict not in started


def test_a_failure_keeps_nothing_of_the_work(application, user):
    alive, failures = weakref.WeakSet(), []

    def fail(_progress):
        held = threading.Event()
        alive.add(held)
        raise InputError("No.")

    application.session.jobs.start("failing", fail, print, failures.append)
    user.wait()
    assert len(failures) == 1 and len(alive) == 0


def test_the_job_of_a_deleted_widget_stops(application, user):
    asker, answers = QObject(), []

    def go_on(progress):
        while True:
            progress.check()
            threading.Event().wait(0.005)

    application.session.jobs.start(asker, go_on, answers.append, answers.append)
    shiboken6.delete(asker)
    user.wait()
    assert not answers


@pytest.mark.parametrize("source", ["fogging-timing", "city-zones"])
def test_no_form_outlives_its_visit(window, user, source, monkeypatch):
    monkeypatch.setattr(window.session.jobs, "start", lambda *_: None)
    window.session.open(open_source(source))
    workspace, forms = window.workspace, weakref.WeakSet()
    for place in {(place.kind, place.detail): place for place in workspace.tree.items}.values():
        workspace.go(place)
        forms.update([workspace.form] if workspace.form else [])
    assert len(forms) > 5
    workspace.rest()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    assert [type(form).__name__ for form in forms] == []


def test_measuring_sentences_leaves_no_copy_of_them(qapp, monkeypatch):
    copies, clone = [], QTextDocument.clone
    monkeypatch.setattr(QTextDocument, "clone", lambda document: copies.append(clone(document)) or copies[-1])
    Sentences().show_sentences(["Dengue dies out."], [])
    assert copies and not any(map(shiboken6.isValid, copies))


def test_no_source_is_kept_of_the_modules_imported():
    code = (
        "import linecache, gui.launch; gui.launch.stop_reading_sources(); before = len(linecache.cache); "
        "import tomllib, gui.widgets; print(len(linecache.cache) - before)"
    )
    assert printed_by(code) == ["0"]


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="Other allocators are left as they are.")
def test_large_arrays_stay_out_of_the_heap_and_its_holes_are_not_filled():
    code = """
import pathlib, numpy, gui.allocator
gui.allocator.keep_the_heap_small()
numpy.ones(2_000_000)  # freeing it would teach glibc to put the next in the heap
array = numpy.ones(1_000_000)
heaps = [line.split()[0].split("-") for line in open("/proc/self/maps") if "[heap]" in line]
print(any(int(first, 16) <= array.ctypes.data < int(last, 16) for first, last in heaps))
print(pathlib.Path("/proc/self/status").read_text().count("THP_enabled:\\t1"))
"""
    assert printed_by(code) == ["False", "0"]


def test_a_file_that_is_no_xml_does_not_load_the_sbml_library():
    pytest.importorskip("libsbml")
    code = """
import pathlib, sys, projects.sbml.importing, solvers.errors
try:
    projects.sbml.importing.read_sbml(pathlib.Path("README.md"))
except solvers.errors.InputError:
    print("libsbml" in sys.modules)
"""
    assert printed_by(code) == ["False"]


def test_a_plot_keeps_no_picture_of_its_background(qapp):
    assert PanelPlot().cacheMode() == PanelPlot.CacheModeFlag.CacheNone


def test_a_hidden_map_keeps_no_picture(qtbot, monkeypatch):
    pictures, outlines = weakref.WeakSet(), open_source("city-zones").scenarios[0].outlines

    def draw(_canvas, _shown):
        pictures.add(picture := QPixmap(9, 9))
        return picture

    monkeypatch.setattr(MapCanvas, "_draw_zones", draw)
    qtbot.addWidget(canvas := MapCanvas())
    canvas.show_map(Choropleth(outlines, outlines.names, np.ones((1, len(outlines.names))), ""), 0)
    canvas.show()
    canvas.grab()
    assert len(pictures) == 1
    canvas.hide()
    assert len(pictures) == 0


def test_equations_take_one_byte_a_pixel(qapp):
    sections = _typeset(open_source("ross-macdonald").scenarios[0].model, 20, QColor("#123456"), Progress())
    picture = sections[0][1][0][0]
    colours = {picture.pixel(x, y) for x in range(picture.width()) for y in range(picture.height())}
    assert picture.depth() == 8
    assert {colour & 0xFFFFFF for colour in colours} == {0x123456} and {0, 255} <= {colour >> 24 for colour in colours}


def test_the_pixels_of_an_exported_figure_wait_for_no_collection(monkeypatch):
    made, widths = [], weakref.WeakKeyDictionary()

    class Pixels(backend_agg._RendererAgg):
        def __init__(self, width, *more):
            super().__init__(width, *more)
            made.append(width)
            widths[self] = width

    monkeypatch.setattr(backend_agg, "_RendererAgg", Pixels)
    render(Figure("", "", "", ()), View(), "png", dpi=200)
    assert max(made) > 1000 > max(widths.values(), default=0)


def test_a_forecasts_track_record_takes_little_more_than_its_paths():
    cases = as_cases(weekly_counts(230))
    this_week(as_cases(weekly_counts(30)), ForecastSettings(), Progress())  # for the imports
    tracemalloc.start()
    try:
        this_week(cases, ForecastSettings(), Progress())
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2 * 230 * 13 * 512 * 8


def test_each_thread_holds_few_futures_of_a_city_with_zones(monkeypatch):
    sizes, solve = [], Integrator.solve

    def measuring(integrator):
        solution = solve(integrator)
        sizes.append(solution.table.nbytes)
        return solution

    monkeypatch.setattr(Integrator, "solve", measuring)
    plan = open_source("city-zones").scenarios[-1]
    run_futures(plan, Futures(48, 1), np.arange(0.0, 150, 0.5), zone_watch(plan), Progress())
    assert 1e6 < max(sizes) < 5e6


def test_a_comparison_holds_the_courses_of_one_plan_at_a_time(monkeypatch):
    held, alive, outcomes_of = [], weakref.WeakSet(), over_futures.outcomes_of

    def counting(*asked):
        held.append(len(alive))
        outcomes = outcomes_of(*asked)
        alive.add(outcomes.courses)
        return outcomes

    monkeypatch.setattr(over_futures, "outcomes_of", counting)
    city, plan = (replace(each, days=100.0) for each in open_source("city-fogging").scenarios[:2])
    over_futures.compare_futures(city, CompareSettings(plans=(plan,), draws=20), Progress())
    assert held == [0, 0]


def test_formulas_with_the_same_names_share_one_set_of_them():
    one, other = parse("a + b + c + d + e"), parse("e * d * c * b * a")
    assert one.symbols is other.symbols and one.symbols == set("abcde")


def test_an_ensemble_fills_its_memory_path_by_path(small_model, monkeypatch):
    laid_out, bands = [], noise._bands
    monkeypatch.setattr(noise, "_bands", lambda paths, threads: laid_out.append(paths[0]) or bands(paths, threads))
    model = small_model({"X": 10}, {}, "X > : 0.1 * X", more='[noise]\nX = "0.1"')
    noise.ensemble(Problem(model), np.arange(5.0), 16, 1, Progress())
    assert laid_out[0].shape == (5, 1) and laid_out[0].flags.c_contiguous
