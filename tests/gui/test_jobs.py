"""Background work: order, staleness, Cancel and closing."""

import threading
from dataclasses import replace

import pytest

from gui.jobs import Jobs
from projects.studies.catalogue import STUDIES
from solvers.errors import Cancelled


@pytest.fixture
def gate(monkeypatch):
    """Holds every run of the curves, while it is shut, until it is opened or the run is cancelled."""
    opened, study = threading.Event(), STUDIES["run"]

    def run(scenario, settings, progress):
        while not opened.wait(0.005):
            if progress.cancelled:
                raise Cancelled
        return study.run(scenario, settings, progress)

    monkeypatch.setitem(STUDIES, "run", replace(study, run=run))
    opened.set()
    return opened


@pytest.fixture
def density(window, user, gate):
    window.open_source("town")
    user.wait()
    gate.clear()
    return window.workspace.form.rows["density"].field


def density_on_show(window):
    return window.workspace.results.result.scenario.setting("density")


def test_an_old_answer_never_follows_a_newer_one(qtbot):
    jobs, answers, release = Jobs(), [], threading.Event()
    jobs.start("key", lambda _: release.wait(60) and 0, answers.append, answers.append)
    for number in (1, 2, 3):
        jobs.start("key", lambda _, number=number: number, answers.append, answers.append)
    release.set()
    qtbot.waitUntil(lambda: not jobs.running, timeout=60_000)
    assert answers in ([0, 3], [3])
    jobs.close()


def test_the_last_edit_is_the_one_on_show(window, user, gate, density):
    for text in ("3", "4", "2.5"):
        user.types(density, text)
    gate.set()
    user.wait()
    assert density_on_show(window) == 2.5
    assert not window.workspace.results.notice.isVisible()


def test_a_redo_solves_again_after_an_undo_stopped_the_run(window, user, gate, density):
    user.types(density, "3")
    user.triggers("undo")
    user.wait()
    gate.set()
    user.triggers("redo")
    user.wait()
    assert density_on_show(window) == 3


def test_cancel_keeps_the_old_result_and_run_starts_again(window, user, gate, density):
    page, before = window.workspace.results, density_on_show(window)
    user.types(density, "3")
    user.wait(page.cancel.isVisible)
    assert page.notice.text().startswith("Out of date")
    user.clicks("Cancel", page)
    user.wait()
    assert (density_on_show(window), page.notice.text()) == (before, "Cancelled.")
    gate.set()
    user.clicks("Run", page)
    user.wait()
    assert density_on_show(window) == 3


def test_closing_during_a_run_ends_its_thread(window, user, density):
    user.types(density, "3")
    threads = [job.thread for job in window.session.jobs.running.values()]
    assert any(thread.is_alive() for thread in threads)
    user.presses("Don't save")
    assert window.close()
    assert not any(thread.is_alive() for thread in threads)


def test_a_study_is_marked_out_of_date_until_the_edit_is_undone(window, user):
    window.open_source("town")
    user.triggers("new_plan")
    user.triggers("compare")
    user.wait()
    workspace = window.workspace
    place = workspace.place
    user.types(user.goes("parameters").rows["density"].field, "3")
    assert workspace.tree.items[place].text(0).endswith("(out of date)")
    user.goes("study", detail="compare")
    assert workspace.results.notice.text().startswith("Out of date")
    user.triggers("undo")
    assert "out of date" not in workspace.tree.items[place].text(0)
    assert not workspace.results.notice.isVisible()


def test_the_verdict_follows_the_parameters(window, user):
    window.open_source("town")
    sentence = window.workspace.verdict.sentence
    user.wait(sentence.isEnabled)
    before = sentence.text()
    user.types(window.workspace.form.rows["density"].field, "4")
    assert not sentence.isEnabled()
    user.wait(sentence.isEnabled)
    assert "persists" in sentence.text()
    assert sentence.text() != before
