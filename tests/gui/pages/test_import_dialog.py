import pytest
from PySide6.QtWidgets import QDialog, QWidget

from gui.jobs import Jobs
from gui.pages.import_dialog import ImportDialog
from projects.imports.cells import Source

PASTED = "Semana\tCasos\nSE 01\t5\nSE 02\t-\nSE 03\t1.063\n"


@pytest.fixture
def opened(qtbot):
    parent, jobs = QWidget(), Jobs()
    qtbot.addWidget(parent)

    def wait():
        qtbot.waitUntil(lambda: not jobs.running and dialog.problem.text() != "Reading…", timeout=30_000)

    dialog = ImportDialog(parent, jobs, Source("Pasted cells", PASTED.encode()))
    wait()
    yield dialog, wait
    jobs.close()


def test_questions_are_answered_in_turn_and_a_choice_can_be_changed(opened):
    dialog, wait = opened
    assert "Which year" in dialog.problem.text()
    assert dialog.cells.item(3, 1).text() == "1.063"
    dialog.accept()
    assert dialog.result() != QDialog.DialogCode.Accepted

    dialog.set_recipe({"year": 2023})
    wait()
    assert "Row 3" in dialog.problem.text()
    dialog.answers.setCurrentIndex(dialog.answers.findData("zero"))
    dialog.answer()
    wait()
    assert dialog.dataset.values.tolist() == [5, 0, 1063]

    dialog.set_recipe({"year": 2023, "dash": "zero", "weeks": "iso"})
    wait()
    assert str(dialog.dataset.table().columns[0].cells[0]) == "2023-01-02"
    dialog.accept()
    assert dialog.result() == QDialog.DialogCode.Accepted
