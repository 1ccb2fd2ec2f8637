"""What a running study shows so far is never taken for its result."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from shiboken6 import isValid


@pytest.fixture
def go_on(window, user, after_the_first_answer):
    """The example's comparison is on show, stopped after its first answer until this is set."""
    window.open_source("city-choices")
    window.show_model()
    window.workspace.open_study("compare")
    user.wait(lambda: window.workspace.results.result)
    return after_the_first_answer


def test_a_first_answer_is_marked_and_cannot_leave_the_window(window, user, go_on):
    page = window.workspace.results
    outputs = page.outputs
    assert page.notice.isVisible() and page.notice.text().startswith("A first answer, from 20 futures")
    QGuiApplication.clipboard().setText("as before")
    for tab in (0, outputs.tabs.count() - 1):  # a figure, and a table
        outputs.tabs.setCurrentIndex(tab)
        assert not any(user.button(outputs.current, text).isEnabled() for text in ("Copy", "Export…"))
        user.triggers("copy")
        user.triggers("export")
    outputs.table_view.cells.setFocus()
    QTest.keyClick(outputs.table_view.cells, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QGuiApplication.clipboard().text() == "as before"
    go_on.set()
    user.wait()
    assert page.result.draws == 200 and not page.notice.isVisible()
    outputs.tabs.setCurrentIndex(outputs.tabs.count() - 1)
    user.clicks("Copy", outputs.table_view)
    assert "\t" in QGuiApplication.clipboard().text()


def test_an_edit_marks_it_out_of_date_until_it_is_undone(window, user, go_on):
    page, session = window.workspace.results, window.session
    session.edit_scenario(window.workspace.scenario.id, "", lambda old: old.with_parameter("population", 5000))
    assert page.notice.text().startswith("Out of date")
    user.triggers("undo")
    assert page.notice.text().startswith("A first answer")


def test_why_it_ended_is_told_though_the_look_changed_meanwhile(application, window, user, go_on):
    user.triggers("theme dark")
    user.wait(lambda: not isValid(window))
    application.session.jobs.cancel(application.window.workspace.results.key)
    go_on.set()
    user.wait()
    assert application.window.workspace.results.notice.text() == "Cancelled."
