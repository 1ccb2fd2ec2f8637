"""The real program, offscreen, and a stand-in for the person who answers its dialogs.

    def test_saving(window, user, tmp_path):
        window.open_source("monsoon")
        user.wait()                             # until every background job has delivered
        user.chooses_file(tmp_path / "a.h5")    # answers are queued before the action that asks
        user.triggers("save")
        user.presses("Don't save")              # the next modal dialog's button
        user.answers(lambda dialog: dialog.accept())

An exception in a slot or a handler, a dialog nobody expected, and an answer nobody asked for each fail the test.
"""

import gc
import threading
import time
from collections import deque
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QEventLoop, QLocale, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QMessageBox, QProgressDialog

from gui import preferences
from gui.application import Application
from gui.shell.tree import Place
from gui.turns import Turns
from projects.languages import load_language
from projects.studies.planning.compare import study
from solvers.wording import Language, set_language

PATIENCE_SECONDS = 120  # only stops a hang


def pump(milliseconds=5):
    """Unlike QTest.qWait, this lets the workers have the interpreter."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


class User:
    def __init__(self, application):
        self.application = application
        self.messages = []  # the text of every message box seen
        self.faults = []
        self._handlers, self._files, self._answering = deque(), deque(), []
        self._watch()

    def answers(self, handler):
        """Calls handler(dialog) on the next modal dialog. If that leaves it open, it is rejected."""
        self._handlers.append(handler)

    def presses(self, text):
        """Clicks that button of the next modal dialog."""
        self.answers(lambda dialog: self.button(dialog, text).click())

    def chooses_file(self, path):
        """The answer of the next file or folder chooser. None cancels it."""
        self._files.append("" if path is None else str(Path(path)))

    def triggers(self, name):
        """A menu action, by its name in gui.shell.menus."""
        action = self.application.window.menus.actions[name]
        assert action.isEnabled(), f"the action {name} is disabled"
        action.trigger()

    @staticmethod
    def button(parent, text):
        shown = [each for each in parent.findChildren(QAbstractButton) if each.isVisibleTo(parent)]
        matches = [each for each in shown if text in (each.text(), each.accessibleName())]
        assert matches, f"no button {text!r} among {[each.text() or each.accessibleName() for each in shown]}"
        return matches[0]

    def clicks(self, text, parent=None):
        """With the mouse, on the button that shows or is named by that text."""
        QTest.mouseClick(self.button(parent or self.application.window, text), Qt.MouseButton.LeftButton)

    @staticmethod
    def types(field, text):
        """Over what the field holds, and then Enter."""
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)

    def goes(self, kind, owner=None, detail=""):
        """Clicks a place in the tree, by default of the scenario on show."""
        workspace = self.application.window.workspace
        tree = workspace.tree
        item = tree.items[Place(kind, workspace.scenario.id if owner is None else owner, detail)]
        tree.scrollToItem(item)
        QTest.mouseClick(tree.viewport(), Qt.MouseButton.LeftButton, pos=tree.visualItemRect(item).center())
        return workspace.form

    def describes_city(self, population):
        """From any page to the route's second step."""
        self.triggers("city")
        route = self.application.window.route
        self.types(route.step.basics.controls["population"], population)
        route.onward.click()

    def _is_at_rest(self):
        application = self.application
        turns = [*application.findChildren(Turns), *application.window.findChildren(Turns)]
        return not application.session.jobs.running and not any(each.is_busy for each in turns)

    def wait(self, until=None):
        """Runs the event loop until the condition holds; by default, until no job is left and nothing is being built."""
        until = until or self._is_at_rest
        deadline = time.monotonic() + PATIENCE_SECONDS
        pump()
        while not until():
            assert time.monotonic() < deadline, "it never finished"
            pump()

    def next_file(self, *_arguments, **_options):
        if not self._files:
            self.faults.append(AssertionError("an unexpected file chooser opened"))
            return ""
        return self._files.popleft()

    def _watch(self):
        # Single shots, because a repeating timer cannot fire while its own slot waits in a nested dialog.
        if self.application is not None:
            QTimer.singleShot(10, self._look)

    def _look(self):
        self._watch()
        dialog = QApplication.activeModalWidget()
        if self.application is None or dialog is None:
            return
        if isinstance(dialog, QProgressDialog) or dialog in self._answering:
            return
        text = dialog.text() if isinstance(dialog, QMessageBox) else type(dialog).__name__
        if isinstance(dialog, QMessageBox):
            self.messages.append(text)
        self._answering.append(dialog)
        try:
            assert self._handlers, f"an unexpected dialog opened: {text}"
            self._handlers.popleft()(dialog)
        except BaseException as fault:
            self.faults.append(fault)
        finally:
            self._answering.remove(dialog)
            if dialog.isVisible():
                dialog.done(0)

    def leave(self):
        self.application = None
        if self.faults:
            raise self.faults[0]
        assert not self._handlers and not self._files, "a dialog that the test expected never opened"


@pytest.fixture
def application(qtbot, own_folders):
    """`qtbot` is what turns an exception in a slot into a failure."""
    preferences.remember("language", "en")
    preferences.remember("theme", "light")
    gc.disable()  # as in the program: a collection on a worker thread would destroy Qt objects there
    made = Application()
    made.window.resize(1366, 740)
    made.window.activateWindow()
    yield made
    made.session.history.setClean()
    made.window.close()
    made.session.jobs.close()
    for part in (made.window, made.session, made):
        part.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    set_language(load_language("en"))
    QLocale.setDefault(QLocale("en"))
    gc.collect(1)
    gc.enable()


@pytest.fixture
def user(application, monkeypatch):
    made = User(application)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_, **__: (made.next_file(), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_, **__: ([made.next_file()], ""))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, **__: (made.next_file(), ""))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", made.next_file)
    yield made
    made.leave()


@pytest.fixture
def small_catalogues(monkeypatch):
    """Languages with a decimal comma and one phrase, so that a test does not depend on any translator's words."""

    def load(code):
        return Language() if code == "en" else Language(code, {"Parameters": "Parâmetros"}, ",", ".")

    monkeypatch.setattr("gui.application.load_language", load)


@pytest.fixture
def window(application, user):
    """A change of language or theme replaces it: read `application.window` after one."""
    user.wait()
    return application.window


@pytest.fixture
def after_the_first_answer(monkeypatch):
    """A comparison stops after its first answer, until this is set."""
    whole, event = study.compare_futures, threading.Event()

    def held_back(scenario, settings, progress):
        if settings.draws > 20:
            event.wait(60)
        return whole(scenario, settings, progress)

    monkeypatch.setattr(study, "compare_futures", held_back)
    yield event
    event.set()
