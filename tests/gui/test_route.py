"""The planning route, as an officer walks it."""

import os
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel
from shiboken6 import isValid

from gui.forms.interventions import InterventionForm
from projects.futures.trust import basis_of
from projects.project.examples import examples
from projects.project.project import Project
from projects.scenarios.scenario import Draws
from projects.studies.study import Study

Key = Qt.Key
THREE_PLANS = ("Fogging (adulticide)", "Residual spraying", "Wolbachia release")
THEIR_NAMES = ["Fogging", "Residual spraying", "Wolbachia release"]
FIELD_DATA = os.environ.get("AEDESLAB_FIELD_DATA")
CLICKS_IN_FILE_CHOOSERS = 3  # pick the case file, Open, and Save


class ClickCounter(QObject):
    def __init__(self):
        super().__init__()
        self.count = 0

    def eventFilter(self, target, event):
        self.count += event.type() == QEvent.Type.MouseButtonPress and target.isWidgetType() and event.spontaneous()
        return False


@pytest.fixture
def clicks():
    counter = ClickCounter()
    QApplication.instance().installEventFilter(counter)
    yield counter
    QApplication.instance().removeEventFilter(counter)


@pytest.fixture
def case_file(tmp_path):
    """Two made-up years, which are quick to match."""
    (record,) = examples()["city-calibration"].project().datasets
    rows = [f"{2020 + week // 52},{week % 52 + 1},{cases:.0f}" for week, cases in enumerate(record.values[:104])]
    (tmp_path / "cases.csv").write_text("\n".join(["year,week,cases", *rows]))
    return tmp_path / "cases.csv"


def press(key, modifier=Qt.KeyboardModifier.NoModifier):
    QTest.keyClick(QApplication.focusWidget(), key, modifier)


def tab_to(text):
    for _ in range(60):
        focus = QApplication.focusWidget()
        if text in (focus.accessibleName(), getattr(focus, "text", str)()):
            return
        press(Key.Key_Tab)
    pytest.fail(f"Tab does not reach {text}")


def words_on(page):
    return " ".join(label.text() for label in page.findChildren(QLabel) if label.isVisible())


def names_of_plans(window):
    return [scenario.name for scenario in window.session.project.scenarios[1:]]


def start_plans(window, user, *labels):
    window.route.choose("plans")
    for label in labels:
        if window.route.step.plan:
            user.clicks("Add another plan")
        user.clicks(label)


def walk_by_mouse(window, user, case_file, brief):
    def take(dialog):
        user.wait()
        user.clicks("Import", dialog)

    route = window.route
    user.clicks("Plan for my city")
    QTest.keyClicks(window.focusWidget(), "San Juan")
    QTest.mouseClick(route.step.basics.controls["population"], Qt.MouseButton.LeftButton)
    QTest.keyClicks(route.step.basics.controls["population"], "400,000")
    user.clicks("Next: Data")
    user.chooses_file(case_file)
    user.answers(take)
    user.clicks("Choose the case file…")
    user.clicks("Next: Check the fit")
    user.wait()
    user.clicks("Next: Plans")
    for label in THREE_PLANS:
        if route.step.plan:
            user.clicks("Add another plan")
        user.clicks(label)
    user.clicks("Next: Decide")
    user.wait()
    user.clicks("Next: Report")
    user.answers(lambda dialog: user.clicks("Save as PDF or Word…", dialog))
    user.chooses_file(brief)
    user.answers(lambda dialog: user.clicks("Close", dialog))
    user.clicks("Write the brief…")


def check_brief(window, brief):
    from docx import Document

    text = " ".join(paragraph.text for paragraph in Document(brief).paragraphs)
    assert "San Juan" in text
    assert "of futures" in text
    assert names_of_plans(window) == THEIR_NAMES
    assert {scenario.people for scenario in window.session.project.scenarios} == {400_000}
    assert words_on(window.route.rail).count("✓") == 6


@pytest.mark.skipif(not FIELD_DATA, reason="AEDESLAB_FIELD_DATA is not set")
def test_from_san_juans_file_to_a_brief_in_twenty_clicks(window, user, clicks, tmp_path):
    walk_by_mouse(window, user, Path(FIELD_DATA) / "sanjuan_weekly_cases.csv", tmp_path / "brief.docx")
    check_brief(window, tmp_path / "brief.docx")
    assert window.route.mark.badge.text() == "Checked on held-out seasons"
    assert 12 < clicks.count + CLICKS_IN_FILE_CHOOSERS <= 20


def test_from_a_case_file_to_a_brief_by_keyboard_alone(window, user, clicks, case_file, tmp_path):
    def confirm(dialog):
        user.wait()
        user.wait(dialog.isActiveWindow)
        tab_to(dialog.findChild(QObject, "accept").text())
        press(Key.Key_Space)

    def enter():
        window.activateWindow()
        user.wait(lambda: window.isActiveWindow() and QApplication.focusWidget())
        press(Key.Key_Return)

    enter()
    QTest.keyClicks(QApplication.focusWidget(), "San Juan")
    press(Key.Key_Tab)
    QTest.keyClicks(QApplication.focusWidget(), "400000")
    tab_to("Next: Data")
    enter()
    user.chooses_file(case_file)
    user.answers(confirm)
    enter()
    enter()
    user.wait()
    enter()
    for label in THREE_PLANS:
        if window.route.step.plan:
            enter()
        tab_to(label)
        enter()
    press(Key.Key_Return, Qt.KeyboardModifier.ControlModifier)
    user.wait()
    assert "R0" not in words_on(window.route)
    enter()
    user.answers(confirm)
    user.chooses_file(tmp_path / "brief.docx")
    user.answers(lambda dialog: QTest.keyClick(dialog, Key.Key_Escape))
    enter()
    check_brief(window, tmp_path / "brief.docx")
    assert window.route.mark.badge.text() == "Calibrated"
    assert clicks.count == 0


def test_a_city_needs_its_population_and_may_go_without_data(window, user):
    user.clicks("Plan for my city")
    user.clicks("Plans", window.route.rail)
    assert "Type how many people" in words_on(window.route)
    assert not window.session.project.scenarios
    user.types(window.route.step.basics.controls["population"], "50000")
    user.clicks("Next: Data")
    user.clicks("Go on without data")
    assert (window.route.current, window.route.mark.badge.text()) == ("plans", "Illustrative")
    user.triggers("undo")
    assert window.route.current == "city"


def test_the_figures_follow_an_edit_and_are_those_that_decide_gives(window, user):
    user.describes_city("50000")
    start_plans(window, user, "Larvicide")
    user.wait()
    step = window.route.step
    before = step.effect.tiles.figures
    user.types(step.editor.form.effect.controls["coverage"], "20%")
    user.wait()
    baseline, plan = (entry.totals[0].notified for entry in step.effect.result.entries)
    figures = step.effect.tiles.figures
    assert figures[0].value == f"{np.median(baseline - plan):.0f}" != before[0].value
    assert [series.label for series in step.effect.chart.canvas.figure.panels[0].series] == [
        "Without the plan",
        "With the plan",
    ]
    user.clicks("Next: Decide")
    user.wait()
    assert window.route.step.comparison.tiles.figures == figures


def test_a_first_answer_shows_while_the_rest_of_the_futures_run(window, user, qtbot, after_the_first_answer):
    user.describes_city("50000")
    start_plans(window, user, "Larvicide")
    window.route.choose("decide")
    step = window.route.step
    qtbot.waitUntil(step.working.first_answer.isVisible, timeout=60_000)
    assert step.working.first_answer.text().startswith("A first answer, from 20 futures:\nLarvicide: This plan averts")
    after_the_first_answer.set()
    user.wait()
    assert step.comparison.isVisible() and step.comparison.result.draws == 200


def test_dragging_a_plans_bar_moves_its_work_in_one_undo(window, user):
    user.describes_city("50000")
    start_plans(window, user, "Fogging (adulticide)")
    step = window.route.step
    before = step.plan
    for shift, began in ((0, True), (7, False), (14, False)):
        step.effect.chart.canvas.bar_dragged.emit(0, shift, shift, began)
    assert (step.plan.interventions[0].first - before.interventions[0].first).days == 14
    user.clicks("Undo", window.route.rail)
    assert step.plan == before


def test_a_change_to_the_city_loses_the_mark_until_the_fit_is_checked_again(window, user):
    city = replace(examples()["city-calibration"].project().scenarios[0], studies={})
    city = city.with_parameter("reporting", 0.1)
    draws = Draws(("reporting",), ((0.1,), (0.12,)), {}, 9, (3, 3), basis_of(city))
    window.session.open(Project("Porto Verde", (replace(city, draws=draws),), opens_at="plans"))
    assert window.route.mark.badge.text() == "Checked on held-out seasons"
    user.types(window.route.choose("city").basics.controls["population"], "12345")
    window.route.choose("plans")
    assert window.route.mark.badge.text() == "Illustrative"
    assert "Check it again" in words_on(window.route.rail)


def test_a_plan_is_named_after_its_interventions_until_it_is_renamed(window, user):
    user.describes_city("50000")
    start_plans(window, user, "Fogging (adulticide)")
    editor = window.route.step.editor
    adding = {action.text(): action for action in editor.adding.actions()}
    adding["Larvicide"].trigger()
    assert names_of_plans(window) == ["Fogging + Larvicide"]
    user.types(editor.name, "Plan <b>A</b>")
    user.clicks("Remove")
    assert names_of_plans(window) == ["Plan <b>A</b>"]
    user.types(editor.name, " ")
    assert names_of_plans(window) == ["Fogging"]
    assert not window.session.project.scenarios[1].own


def test_a_saved_project_reopens_where_it_was_from_the_recent_ones(window, user, tmp_path):
    user.describes_city("50000")
    start_plans(window, user, "Larvicide")
    for view, is_on_route in (("route", True), ("model_view", False)):
        if not is_on_route:
            user.triggers(view)
        user.chooses_file(tmp_path / f"{view}.h5")
        user.triggers("save_as")
        window.open_source("monsoon")
        user.triggers("welcome")
        user.wait()
        user.clicks(view, window.welcome)
        assert (window.on_route, window.in_workspace) == (is_on_route, not is_on_route)
        assert not is_on_route or window.route.step.plan.name == "Larvicide"
        assert not window.session.unsaved


def test_a_budget_buys_a_plan_at_the_offices_own_prices(window, user):
    user.describes_city("50000")
    start_plans(window, user, "Residual spraying")
    user.types(window.route.step.editor.form.costs.controls["cost_per_person"], "2")
    city = window.session.project.scenarios[0]
    small = {"trials": 50, "futures": 20, "fresh": 50}
    window.session.edit_scenario(city.id, "", lambda old: old.with_study("plan", small))
    step = window.route.choose("decide")
    step.tabs.setCurrentIndex(1)
    user.clicks("Find the best plan")
    assert "Type the budget first." in words_on(step)
    user.types(step.budget.budget, "160000")
    user.wait()
    user.clicks("Add it to my plans")
    user.wait()
    _, found = step.comparison.result.plans
    (item,) = found.scenario.interventions
    assert (item.cost_per_person, item.placeholders) == (2, ())
    assert 100_000 < found.totals[0].cost.max() <= 160_000
    assert step.budget.budget.text() == "160,000"
    assert "costs 240,000 USD, more than the budget of 160,000 USD" in step.comparison.warnings.text()


def test_the_gallery_is_searched_across_shelves_without_accents(window, user):
    gallery = window.welcome.gallery
    user.clicks("Explore the papers")
    assert {examples()[card.objectName()].shelf for card in gallery.cards} == {"papers"}
    gallery.search.setText("SPRÁY release")
    assert "city-choices" in [card.objectName() for card in gallery.cards]
    user.wait()
    user.clicks("Fog, spray or release?")
    assert (window.on_route, window.route.current) == (True, "decide")


def test_no_advice_is_given_while_the_fit_is_being_checked(window, user):
    user.describes_city("50000")
    start_plans(window, user, "Larvicide")
    session, route, is_over = window.session, window.route, threading.Event()
    city = session.project.scenarios[0]
    session.jobs.start((city.id, "fit"), lambda _: is_over.wait(60), lambda _: session.results_changed.emit(), print)
    for step in ("report", "decide"):
        route.choose(step)
        assert "Checking…" in words_on(route.rail)
        assert (route.waiting.isVisible(), route.step.isVisible(), route.onward.isEnabled()) == (True, False, False)
    assert (city.id, "compare") not in session.jobs.running
    is_over.set()
    user.wait()
    assert route.step.comparison.isVisible()
    assert window.focusWidget() is route.onward


def test_the_route_fits_a_laptop_with_long_names_and_large_sums(window, user):
    city = examples()["city-choices"].project().scenarios[0]
    city = replace(city, currency="COP", dollar_rate=4000.0, studies={"compare": {"draws": 20}})
    window.session.open(Project("Cali", (city,), opens_at="plans"))
    window.resize(1366, 700)
    start_plans(window, user, "Residual spraying", "Male-only Wolbachia release")
    for step in ("decide", "report", "decide", "plans", "city", "decide"):
        window.route.choose(step)
        user.wait()
        assert (window.width(), window.height()) == (1366, 700)
    table = window.route.step.comparison.table
    assert table.headerItem().text(3) == "Cost\n(million COP)"
    assert table.columnWidth(0) > table.fontMetrics().horizontalAdvance("Male-only Wolbachia") + 20


def test_the_budget_year_that_is_chosen_goes_to_the_report(window, user):
    user.describes_city("50000")
    start_plans(window, user, "Larvicide")
    month = window.route.choose("report").schedule.month
    month.setCurrentIndex(6)
    month.activated.emit(6)
    assert window.session.project.report == {"budget_month": 7}
    user.triggers("undo")
    assert month.currentData() == 1


def test_tab_goes_from_a_new_currency_to_its_rate(window, user):
    user.clicks("Plan for my city")
    user.wait(window.isActiveWindow)
    tab_to("Currency of costs")
    QTest.keyClicks(QApplication.focusWidget(), "BRL")
    press(Key.Key_Tab)
    assert QApplication.focusWidget() is window.route.step.currency.controls["dollar_rate"]


def test_the_report_waits_for_a_budget_search_instead_of_dropping_it(window, user):
    user.describes_city("50000")
    start_plans(window, user, "Larvicide")
    session, route, is_over = window.session, window.route, threading.Event()
    city = session.project.scenarios[0]
    session.jobs.start((city.id, "plan"), lambda _: is_over.wait(60), lambda _: session.results_changed.emit(), print)
    route.choose("report")
    assert "Trying plans…" in words_on(route.waiting) and not route.onward.isEnabled()
    is_over.set()
    user.wait()
    assert route.step.isVisible() and route.onward.isEnabled()


def test_a_fit_is_taken_up_though_the_look_changed_while_it_ran(application, window, user, case_file, monkeypatch):
    record, go_on = Study.record, threading.Event()
    monkeypatch.setattr(Study, "record", lambda *given: go_on.wait(60) and record(*given))
    user.describes_city("50000")
    user.chooses_file(case_file)
    user.answers(lambda dialog: (user.wait(), user.clicks("Import", dialog)))
    user.clicks("Choose the case file…")
    window.route.choose("fit")
    window.route.choose("plans")
    user.triggers("theme dark")
    user.wait(lambda: not isValid(window))
    go_on.set()
    user.wait()
    assert application.session.project.scenarios[0].draws is not None
    assert application.window.route.mark.badge.text() == "Calibrated"


def test_a_rule_has_a_day_from_which_it_holds_instead_of_a_first_round(window, user):
    user.describes_city("50000")
    start_plans(window, user, "Larvicide")
    user.wait()
    (form,) = window.route.step.findChildren(InterventionForm)
    for pattern, label, other in (("rule", "In force from", "First round"), ("once", "First round", "In force from")):
        form.pattern.setCurrentIndex(form.pattern.findData(pattern))
        form.pattern.activated.emit(form.pattern.currentIndex())
        assert label in words_on(form) and other not in words_on(form)
        assert form.timing.controls["first"].accessibleName() == label
