"""Forms that must agree with what stands beside them."""

import pytest
from PySide6.QtWidgets import QCheckBox

from gui import theme
from projects.campaigns.inputs import inputs_table
from projects.project.sources import open_source
from projects.studies.run.study import RUN
from solvers.progress import Progress


def test_start_values_are_those_of_the_plots_first_day(application, window, user):
    project = open_source("fogging-timing")
    scenario = project.scenarios[0]
    application.session.edit("", application.session.project.adding(scenario))
    form = user.goes("start", scenario.id)
    user.wait()
    run = RUN.record(project.context(scenario), Progress()).result
    entered = dict(zip(scenario.model.integrated, scenario.problem.start, strict=True))
    assert any(run.column(name)[0] != pytest.approx(entered[name], rel=0.01) for name in form.rows)
    for name, row in form.rows.items():
        assert float(row.field.text()) == pytest.approx(run.column(name)[0], rel=1e-5)


def test_calibrate_imports_data_and_chooses_them(application, window, user, tmp_path):
    scenario = open_source("town").scenarios[0]
    application.session.edit("", application.session.project.adding(scenario))
    user.goes("results", scenario.id)
    window.workspace.open_study("fit")
    (tmp_path / "cases.csv").write_text("date,cases\n" + "".join(f"2024-01-{day:02},{day}\n" for day in (1, 8, 15, 22)))

    def accept(dialog):
        user.wait(lambda: dialog.dataset)
        dialog.accept()

    user.chooses_file(tmp_path / "cases.csv")
    user.answers(accept)
    user.clicks("Import data…", window.workspace.form)
    project = application.session.project
    assert project.scenario(scenario.id).studies["fit"]["cases"] == project.datasets[-1].id


def test_a_ticked_box_stands_out_in_the_dark(application):
    theme.apply_theme("dark")
    box = QCheckBox(checked=True, styleSheet=theme.style_sheet())
    picture = box.grab().toImage()
    theme.apply_theme("light")
    middle = picture.height() // 2
    edges = [picture.pixelColor(x, middle - 5).lightness() for x in range(14)]
    assert sum(lightness > 120 for lightness in edges) >= 10


def test_exported_inputs_go_by_their_labels():
    scenario = open_source("wolbachia-dengue").scenarios[0]
    labels = [row["input"] for row in inputs_table([scenario]).records()]
    assert scenario.model.parameters["beta_mh"].label in labels
    assert not any("_" in label for label in labels)
