"""What is built late, or over several turns, and that nobody can trip on it meanwhile."""

import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QObject, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget
from shiboken6 import delete, isValid

from gui.cards import Card
from gui.forms.interventions import InterventionForm
from gui.forms.value_row import ValueRow
from gui.pages.model_page import ModelPage
from gui.pages.week_page import WeekPage
from gui.plots.canvas import Canvas
from gui.plots.table_view import TableView
from gui.route.budget_view import BudgetView
from gui.shell.tree import Place
from gui.turns import Turns
from gui.widgets import tab_stops
from gui.window import Window
from projects.figures.figure import View
from projects.project.sources import open_source
from projects.route.charts import season_chart
from projects.tables.table import table_of_rows
from tests.gui.conftest import pump


def counting(done, count):
    for number in range(count):
        done.append(number)
        yield


def test_work_takes_a_piece_a_turn_and_can_be_finished_at_once(window, user):
    done, turns = [], Turns(window)
    turns.begin(counting(done, 3))
    assert done == []
    turns.take_turn()
    assert done == [0]
    user.wait(lambda: not turns.is_busy)
    assert done == [0, 1, 2]
    turns.begin(counting(done, 2))
    turns.finish()
    assert done == [0, 1, 2, 0, 1] and not turns.is_busy


def test_work_ends_with_its_owner(window):
    done, owner = [], QObject()
    Turns(owner).begin(counting(done, 3))
    delete(owner)
    pump(30)
    assert done == []


def open_at_plans(window):
    window.session.open(replace(open_source("city-choices"), opens_at="plans"))
    return window.route.step


def tabbed_through(first, count):
    """What Tab reaches from there, without a turn of the event loop."""
    first.setFocus()
    reached = []
    for _ in range(count):
        QTest.keyClick(first.window().focusWidget(), Qt.Key.Key_Tab)
        reached.append(first.window().focusWidget())
    return reached


def usable_stops(parent):
    return [stop for stop in tab_stops(parent) if stop.isVisible() and stop.isEnabled()]


def test_pages_are_built_when_first_wanted(window, user):
    step = open_at_plans(window)
    assert not step.findChildren(Card) and not window.findChildren(ModelPage) and not window.findChildren(WeekPage)
    step.offer_another()
    assert step.cards["release"].isVisible()
    window.show_route("decide")
    assert not window.findChildren(BudgetView)
    window.route.step.tabs.setCurrentIndex(1)
    budget = window.findChild(BudgetView).budget
    assert tabbed_through(window.route.step.tabs, 1) == [budget]
    window.workspace.go(Place("model", window.session.project.scenarios[0].id))
    page = window.findChild(ModelPage)
    reached = tabbed_through(window.workspace.tree, 30)
    assert page.isAncestorOf(reached[0]) and window.workspace.tree in reached


@pytest.mark.parametrize("patient", [True, False])
def test_tab_reaches_the_first_plans_form_however_soon_it_is_pressed(window, user, patient):
    step = open_at_plans(window)
    assert not step.findChildren(InterventionForm)
    if patient:
        user.wait(lambda: step.findChildren(InterventionForm))
    reached = tabbed_through(step.editor.name, 40)
    expected = [*usable_stops(step.editor)[1:], window.route.onward]
    assert reached[: len(expected)] == expected and set(usable_stops(step.editor.form)) < set(expected)


def test_going_quickly_through_the_plans_leaves_the_last_ones_form_alone(window, user):
    step = open_at_plans(window)
    first = step.editor.form
    step.tabs.setCurrentIndex(1)
    step.editor.findChild(Turns).take_turn()
    assert [form for form in step.findChildren(InterventionForm) if form.isVisible()] == [first]
    step.tabs.setCurrentIndex(2)
    user.wait()
    (form,) = step.findChildren(InterventionForm)
    assert form.isVisible() and form.scenario_id == step.plan.id


def test_a_plan_deleted_before_its_form_is_built_gets_none(window, user):
    step = open_at_plans(window)
    project = window.session.project
    for plan in project.scenarios[1:]:
        project = project.removing(plan.id)
    window.session.edit("Delete", project)
    assert step.editor.form is None
    user.triggers("undo")
    step.show_plan(window.session.project.scenarios[1].id)
    assert step.editor.form.scenario_id == step.plan.id


def test_rows_that_come_later_show_edits_made_meanwhile(window, user):
    window.open_source("town")
    scenario = window.workspace.scenario
    window.workspace.go(Place("start", scenario.id))
    form = window.workspace.form
    last = [state.name for state in scenario.model.states.values() if not state.counter][-1]
    assert form.findChildren(ValueRow) and form.findChild(ValueRow, last) is None
    window.session.edit_scenario(scenario.id, "", lambda old: old.with_start(last, 7.0))
    user.wait(lambda: form.findChild(ValueRow, last))
    assert form.findChild(ValueRow, last).field.text() == "7"


def test_tab_passes_over_no_row_that_is_still_to_come(window):
    window.open_source("town")
    window.workspace.go(Place("start", window.workspace.scenario.id))
    form = window.workspace.form
    at_first = usable_stops(form)
    reached = tabbed_through(at_first[-1], 20)
    assert reached == usable_stops(form)[len(at_first) :][:20]


def test_a_canvas_draws_the_newest_figure_once_it_is_seen(window, user):
    canvas = Canvas()
    canvas.setParent(window)
    figure = season_chart(open_source("city").scenarios[0])
    canvas.show_figure(replace(figure, panels=figure.panels * 2), View())
    pump(30)
    assert not canvas.is_drawn
    canvas.show()
    canvas.show_figure(figure, View(zoom=(10.0, 20.0, *[0.0, 1.0] * len(figure.panels))))
    user.wait(lambda: canvas.is_drawn)
    assert sum(plot.isVisible() for plot in canvas.plots) == len(figure.panels)
    assert canvas.zoom()[:2] == (10.0, 20.0)


def test_a_slow_effect_shows_its_progress_and_stops_when_the_step_is_left(window, user, monkeypatch):
    began = threading.Semaphore(0)

    def endless(_city, _settings, progress):
        began.release()
        while True:
            progress.report(0.25)
            threading.Event().wait(0.005)

    monkeypatch.setattr("gui.route.plan_effect.compare_futures", endless)
    effect = open_at_plans(window).effect
    user.wait(effect.bar.isVisible)
    assert effect.bar.value() == 250 and began.acquire(blocking=False)
    window.show_route("data")
    user.wait()
    window.show_route("plans")
    user.wait(lambda: began.acquire(blocking=False))


def test_two_quick_changes_of_look_leave_one_window_with_what_was_typed(window, user, application):
    step = open_at_plans(window)
    user.triggers("theme dark")
    user.triggers("language es")
    step.editor.name.setText("Typed meanwhile")
    user.wait()
    user.wait(lambda: not isValid(window))
    assert [each for each in QApplication.topLevelWidgets() if isinstance(each, Window)] == [application.window]
    assert application.window.route.step.editor.name.text() == "Typed meanwhile"
    assert application.window.menus.actions["theme dark"].isChecked()
    assert application.window.menus.actions["language es"].isChecked()


def test_closing_during_a_change_of_look_opens_no_new_window(window, user, application):
    user.triggers("theme dark")
    application.session.jobs.ticked.connect(lambda: application.session.jobs.running or window.close())
    user.wait()
    pump(30)
    assert application.window is window and not window.isVisible()


def test_a_slow_change_keeps_what_another_job_did_meanwhile(window):
    window.open_source("town")
    session, renamed = window.session, threading.Event()

    def rename(_answer):
        session.edit("Rename", replace(session.project, name="Meanwhile"))
        renamed.set()

    def change(project):
        renamed.wait()
        return replace(project, report={"title": "Changed"})

    session.jobs.start("other", lambda _: None, rename, rename)
    changed = session.worked_out(window, "Change", change)
    assert (changed.name, changed.report) == ("Meanwhile", {"title": "Changed"})


def test_advanced_settings_are_built_on_opening_with_their_values_and_in_order(window):
    window.open_source("town")
    scenario = window.workspace.scenario
    window.workspace.go(Place("scenario", scenario.id))
    form = window.workspace.form
    window.session.edit_scenario(scenario.id, "", lambda old: replace(old, output_step=7.0))
    assert form.findChild(QWidget, "output_step") is None
    switch = form.findChild(QWidget, "unfold")
    switch.click()
    step, tolerance = (form.findChild(QWidget, key) for key in ("output_step", "tolerance"))
    assert step.text() == "7" and tabbed_through(switch, 3) == [step, tolerance, form.notes]


def test_a_dialog_has_the_look_of_the_main_window(window):
    dialog = QWidget(window, Qt.WindowType.Dialog)
    assert dialog.style() is window.style() and window.styleSheet()


def test_rows_of_a_table_grow_when_a_column_is_narrowed(window):
    view = TableView(window.session.jobs)
    view.setParent(window)
    view.show_table(table_of_rows("", "", [("what", "What")], [["several words in one cell"]]), (), ())
    view.show()
    height = view.cells.rowHeight(0)
    view.cells.setColumnWidth(0, 50)
    assert view.cells.rowHeight(0) > height
