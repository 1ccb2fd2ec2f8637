"""The program as a whole: preferences, unexpected errors, undo, and a random walk."""

import logging
import random
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
import shiboken6
from PySide6.QtCore import QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QWidget

from gui import theme
from gui.widgets import run_dialog
from projects.files.access import own_folder
from projects.scenarios.knobs import knob
from projects.scenarios.starters import new_intervention
from solvers.errors import InputError
from tests.benchmarks.random_walk import Walk


def test_a_new_look_or_language_keeps_the_project_and_its_history(application, window, user, small_catalogues):
    window.open_source("town")
    user.types(window.workspace.form.rows["density"].field, "2.5")
    edited = window.workspace.scenario
    for choice in ("theme dark", "language pt"):
        old = application.window
        user.triggers(choice)
        user.wait(lambda old=old: application.window is not old)
    user.wait()
    workspace = application.window.workspace
    assert theme.is_dark()
    assert (workspace.form.title.text(), workspace.form.rows["density"].field.text()) == ("Parâmetros", "2,5")
    assert workspace.results.result.scenario == edited
    assert application.window.isWindowModified()
    user.triggers("undo")
    assert workspace.form.rows["density"].field.text() == "2"


def test_the_window_is_not_replaced_under_an_open_dialog(application, window, user):
    seen = []
    user.answers(lambda _dialog: seen.append(application.window))
    user.triggers("theme dark")
    user.triggers("about")
    user.wait(lambda: application.window is not window)
    assert seen == [window]


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_told_once_and_logged_and_loses_nothing(application, window, user, monkeypatch):
    for owner, name in ((sys, "excepthook"), (threading, "excepthook"), (logging.getLogger(), "handlers")):
        monkeypatch.setattr(owner, name, [] if name == "handlers" else getattr(owner, name))
    monkeypatch.setattr("gui.memory.Sweeper.start", lambda _: None)
    monkeypatch.setattr(sys, "setswitchinterval", lambda _: None)
    application.guard_process()
    window.open_source("ross-macdonald")
    user.triggers("duplicate")
    scenarios = window.session.project.scenarios

    user.presses("OK")
    for _ in range(3):
        QTimer.singleShot(0, lambda: {}["<b>missing</b>"])
        user.wait(lambda: user.messages)
    user.wait()
    logging.getLogger().handlers[0].close()
    log = own_folder() / "aedeslab.log"
    assert len(user.messages) == 1
    assert "KeyError: '<b>missing</b>'" in user.messages[0]
    assert str(log) in user.messages[0]
    assert "Traceback" in log.read_text("utf-8")
    assert window.session.project.scenarios == scenarios
    assert application.autosave.path.exists()


def edit_at_random(window, chance):
    session, workspace = window.session, window.workspace
    workspace.go(chance.choice([place for place in workspace.tree.items if place.kind not in ("model", "parameters")]))
    scenario = workspace.scenario
    turned = knob(scenario, chance.choice(["density", "population", "immune"]))
    kind = chance.choice(["adulticide", "release", "larvicide"])
    changes = [
        lambda old: turned.turn(old, chance.uniform(*turned.plausible)),
        lambda old: old.with_intervention(len(old.interventions), new_intervention(kind, old)),
        lambda old: replace(old, days=chance.choice([200.0, 365.0]), notes=str(chance.random())),
        lambda old: old.with_study("threshold", {}),
    ]
    commands = [window.edits.new_plan, window.edits.duplicate, session.history.undo]
    if len(session.project.scenarios) > 1 and not scenario.baseline:
        commands.append(window.edits.delete)
    if chance.random() < 0.5:
        chance.choice(commands)()
    else:
        with suppress(InputError):
            session.edit_scenario(scenario.id, "Edit", chance.choice(changes), chance.choice([None, "one drag"]))


@pytest.mark.parametrize("seed", range(3))
def test_undoing_any_edits_restores_the_project(window, seed):
    window.open_source("town")
    session, chance = window.session, random.Random(seed)
    history = session.history

    def inputs():
        return replace(session.project, results={})

    states = {0: inputs()}
    for _ in range(30):
        edit_at_random(window, chance)
        states[history.index()] = inputs()
    assert history.index() > 5
    last = history.index()
    for index in [*range(last, -1, -1), *range(last + 1)]:
        history.setIndex(index)
        assert inputs() == states[index]
        assert session.unsaved == (index > 0)


def test_undo_brings_back_a_deleted_scenario_with_its_results(window, user):
    window.open_source("ross-macdonald")
    user.wait()
    before = window.session.project
    user.triggers("delete")
    assert not window.session.project.scenarios
    user.triggers("undo")
    assert window.session.project == before
    assert window.workspace.results.result is before.results[before.scenarios[0].id, "run"].result


def test_a_random_walk_raises_nothing(application, tmp_path, small_catalogues):
    folder = tmp_path / "walk"
    folder.mkdir()
    walk = Walk(application, folder, seed=3)
    faults = walk.run(200)
    assert not faults, "\n".join(faults)


def test_the_start_imports_nothing_heavy():
    heavy = ("pyqtgraph", "matplotlib", "h5py", "reportlab", "docx", "scipy.optimize", "scipy.stats")
    code = f"import sys, gui.application; print([name for name in {heavy} if name in sys.modules])"
    ran = subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert ran.stdout.strip() == "[]", ran.stderr


def test_a_dialog_that_goes_with_its_parent_counts_as_rejected(qapp):
    parent = QWidget()
    dialog = QDialog(parent)
    QTimer.singleShot(0, lambda: (dialog.accept(), shiboken6.delete(parent)))
    assert not run_dialog(dialog)


def test_the_undo_key_in_a_field_takes_back_typing_and_then_the_last_edit(window, user):
    window.open_source("town")
    field = window.workspace.form.rows["density"].field
    field.setFocus()
    user.types(field, "2.5")
    QTest.keyClicks(field, "7")
    for text in ("2.5", "2"):
        QTest.keySequence(field, QKeySequence.StandardKey.Undo)
        assert field.text() == text
    QTest.keySequence(field, QKeySequence.StandardKey.Redo)
    assert field.text() == "2.5"
