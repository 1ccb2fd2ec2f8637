import csv
import io
from dataclasses import replace
from pathlib import Path

import docx
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel
from python_calamine import CalamineWorkbook

from gui.controls.fields import fields_accepted
from gui.pages.outputs import Outputs
from gui.pages.report_dialog import ReportDialog
from gui.plots.table_view import TableView
from projects.project.storage.project_reader import read_project
from projects.studies.study import view_of
from projects.tables.table import table_of_rows
from tests.benchmarks.gallery import pdf_pages, svg_text


@pytest.fixture
def outputs(window, user):
    window.open_source("ross-macdonald")
    user.wait()
    user.goes("study", detail="run")
    user.wait()
    return next(each for each in window.findChildren(Outputs) if each.isVisible())


def show_last_table(outputs):
    outputs.tabs.setCurrentIndex(outputs.tabs.count() - 1)
    return outputs.table_view


def test_a_figure_is_previewed_exported_and_its_settings_saved(window, user, outputs, tmp_path):
    def set_up(dialog):
        user.wait()
        before = dialog.preview.pixmap().toImage()
        user.types(dialog.form.controls["title"], "$5 to $10")  # Enter does not ask for a file
        dialog.form.controls["greyscale"].click()
        user.wait()
        assert dialog.preview.pixmap().toImage() != before
        assert dialog.width() < 1366
        assert dialog.height() < 700
        user.chooses_file(tmp_path / "figure.svg")
        dialog.accept()

    outputs.figure_view.log.click()
    user.answers(set_up)
    user.triggers("export")
    assert "$5 to $10" in svg_text((tmp_path / "figure.svg").read_bytes())

    user.chooses_file(tmp_path / "project.h5")
    user.triggers("save")
    user.wait()
    view = view_of(read_project(tmp_path / "project.h5").scenarios[0], "run", "curves")
    assert (view.title, view.greyscale, view.log) == ("$5 to $10", True, True)


def test_the_export_has_the_zoom_of_the_screen(user, outputs, tmp_path):
    canvas = outputs.figure_view.canvas
    canvas.zoomed = True
    canvas.set_x_range(41, 47)
    user.chooses_file(tmp_path / "figure.svg")
    user.answers(lambda dialog: dialog.accept())
    user.triggers("export")
    assert {"41", "44", "47"} <= set(svg_text((tmp_path / "figure.svg").read_bytes()))


def test_the_clipboard_gets_the_picture_at_the_size_stated(user, outputs):
    def copy(dialog):
        user.types(dialog.form.controls["dpi"], "60")
        stated.append(dialog.measures.text())
        user.button(dialog, "Copy").click()

    stated = []
    user.answers(copy)
    user.triggers("export")
    picture = QGuiApplication.clipboard().image()
    assert picture.width() == int(17 / 2.54 * 60)
    assert f"{picture.width()} × {picture.height()} pixels" in stated[0]


def test_a_read_only_file_is_explained_and_the_dialog_stays_open(user, outputs, tmp_path):
    def save(dialog):
        dialog.accept()
        assert dialog.isVisible()
        assert any("read-only or open in another program" in label.text() for label in dialog.findChildren(QLabel))

    path = tmp_path / "figure.svg"
    path.write_text("old")
    path.chmod(0o444)
    user.chooses_file(path)
    user.answers(save)
    user.triggers("export")
    assert path.read_text() == "old"


def test_a_table_is_copied_and_exported_in_the_chosen_dialect(application, user, outputs, tmp_path):
    view = show_last_table(outputs)
    expected = float(view.model.table.columns[1].cells[3])
    QTest.keyClick(view.dialect, Qt.Key.Key_Down)
    assert TableView(application.session.jobs).dialect.currentData() == ";,"

    view.cells.selectRow(3)
    view.copy()
    headings, row = csv.reader(io.StringIO(QGuiApplication.clipboard().text()), delimiter="\t")
    assert (headings[0], row[:2]) == ("Day", ["3", repr(expected).replace(".", ",")])

    for name in ("table.csv", "table.xlsx"):
        user.chooses_file(tmp_path / name)
        user.triggers("export")
    assert (tmp_path / "table.csv").read_text().splitlines()[4].split(";") == row
    book = CalamineWorkbook.from_path(str(tmp_path / "table.xlsx"))
    assert book.sheet_names == ["Values", "Inputs"]
    assert book.get_sheet_by_index(0).to_python()[4][1] == pytest.approx(expected, rel=1e-15)


def test_a_report_has_the_choices_made_and_the_numbers_on_screen(
    application, window, user, outputs, tmp_path, monkeypatch
):
    def fill_in(dialog):
        dialog.form.controls["title"].setText("<b>x</b> & y")
        dialog.form.controls["title"].setModified(True)
        dialog.form.controls["sections"].item(0).setCheckState(Qt.CheckState.Unchecked)
        dialog.notes.setPlainText("One\nTwo")
        user.button(dialog, "Add a logo…").click()
        fields_accepted(dialog)
        user.wait(lambda: dialog.preview.document)
        assert "<b>x</b> & y" in pdf_pages(dialog.preview.document)[0]
        assert dialog.preview.status.text().startswith("Page 1 of")
        user.button(dialog, "Next page").click()
        assert dialog.preview.status.text().startswith("Page 2 of")
        dialog.accept()

    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(Path(url.toLocalFile())) or True)
    Image.new("RGB", (80, 20), "navy").save(tmp_path / "logo.png")
    user.chooses_file(tmp_path / "logo.png")
    user.chooses_file(tmp_path / "report.docx")
    user.answers(fill_in)
    user.presses("Open it")
    user.triggers("report")
    assert opened == [tmp_path / "report.docx"]

    word = docx.Document(str(tmp_path / "report.docx"))
    paragraphs = [paragraph.text for paragraph in word.paragraphs]
    assert {"<b>x</b> & y", "One\nTwo"} <= set(paragraphs)
    assert "Figures" not in paragraphs
    assert word.inline_shapes[0].width == pytest.approx(4 * word.inline_shapes[0].height, abs=4)
    assert application.session.project.report["notes"] == "One\nTwo"

    user.goes("study", detail="threshold")
    user.wait()
    items = outputs._items
    outputs.tabs.setCurrentIndex(next(i for i, item in enumerate(items) if hasattr(item, "columns")))
    model = outputs.table_view.model
    on_screen = [
        [model.data(model.index(row, column)) for column in range(model.columnCount())]
        for row in range(model.rowCount())
    ]
    assert on_screen
    assert [[cell.text for cell in row.cells] for row in word.tables[0].rows[1:]] == on_screen


def test_damaged_report_settings_do_not_bar_the_dialog(application, window):
    damaged = {"title": "Kept", "sections": ["gone"], "logo": "not a picture", "colour": 1}
    dialog = ReportDialog(window, application.session.jobs, replace(application.session.project, report=damaged))
    dialog.reject()
    assert dialog.settings == {"title": "Kept"}


def test_a_long_table_after_a_short_one_has_even_rows(window, qtbot):
    view = TableView(window.session.jobs)
    qtbot.addWidget(view)
    view.show()
    for count in (5, 300):
        view.show_table(table_of_rows("t", "T", [("n", "N")], [[row] for row in range(count)]), (), ())
    assert len({view.cells.rowHeight(row) for row in range(300)}) == 1
