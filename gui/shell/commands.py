"""The menu commands that open a dialog. The slow ones import their own, so that the start does not wait for them."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QInputDialog, QMainWindow, QMessageBox

from gui.choosing import choose_folder, choose_to_open, choose_to_save, offer_to_open, reporting_errors
from gui.controls.fields import fields_accepted
from gui.pages.conversion_dialog import ConversionDialog
from gui.pages.evidence import EvidencePage
from gui.pages.importing import add_files, import_files, import_sources
from gui.pages.manual import Manual
from gui.pages.map_form import import_zones
from gui.pages.schedule_dialog import ScheduleDialog
from gui.plots.export_dialog import FIGURE_FILES
from gui.session import Session
from gui.shell.project_files import ProjectFiles
from gui.shell.tree import MAP, Place
from gui.shell.workspace import Workspace
from gui.widgets import ask, run_dialog, tell
from projects import VERSION
from projects.data.dataset import Dataset
from projects.imports.cells import SUFFIXES, Source
from projects.project.converting import converted
from projects.project.project import Project
from projects.project.sources import write_scenario_file
from projects.reports.settings import REPORT_FILES
from projects.scenarios.scenario import Scenario
from solvers.language.model import Model
from solvers.progress import Progress
from solvers.wording import phrase, tr

_SBML = ("xml", "sbml")


class Commands:
    def __init__(self, window: QMainWindow, session: Session, workspace: Workspace, files: ProjectFiles) -> None:
        self._window = window
        self._session = session
        self._workspace = workspace
        self._files = files
        self.manual: Manual | None = None
        self.evidence: EvidencePage | None = None

    def _done(self, message: str) -> None:
        self._window.statusBar().showMessage(message, 10_000)

    def open_any(self, path: Path, *more: Path) -> None:
        """Tables that come together are joined into one record."""
        suffix = path.suffix.lower().lstrip(".")
        tables = [path, *(each for each in more if each.suffix.lower().lstrip(".") in SUFFIXES)]
        if suffix in SUFFIXES and self._workspace.isVisible() and self._workspace.place.kind == "week":
            add_files(self._window, self._session, self._workspace.place.owner, tables)
        elif suffix in SUFFIXES:
            self.import_data(*tables)
        elif suffix in _SBML:
            self.import_sbml(path)
        else:
            self._files.open(path)

    def convert_town(self) -> None:
        with reporting_errors(self._window):
            conversion = converted(self._session.project)
            if run_dialog(ConversionDialog(self._window, conversion)):
                results = self._session.project.results  # some may have arrived while the dialog was open
                self._session.edit(tr("Convert to a city"), replace(conversion.project, results=results))
                self._session.added.emit(next(iter(conversion.cities.values())))

    def work_schedule(self) -> None:
        fields_accepted(self._window)
        plans = [scenario for scenario in self._session.project.scenarios if scenario.interventions]
        if plans:
            run_dialog(ScheduleDialog(self._window, self._session, plans, self._workspace.scenario or plans[0]))
        else:
            tell(self._window, tr("There is no work to schedule yet. Add an intervention to a plan."))

    def export_current(self) -> None:
        if view := self._workspace.current_view():
            view.exporting.click()

    def copy_current(self) -> None:
        if view := self._workspace.current_view():
            view.copying.click()

    def _take_results(self, project: Project) -> None:
        for key, record in project.results.items():
            if self._session.project.results.get(key) is not record:
                self._session.store(key, record)

    def export_all(self) -> None:
        formats = list(FIGURE_FILES)
        project = self._session.project
        choice = ask(
            self._window,
            tr("Export every figure of this project as:"),
            [*(each.upper() for each in formats), tr("Cancel")],
        )
        folder = choose_folder(self._window) if choice < len(formats) else None
        if folder is None:
            return

        def work(progress: Progress) -> tuple[Project, list[Path], list[str]]:
            from projects.project.figure_folder import export_all  # matplotlib is slow to import

            return export_all(project, folder, formats[choice], progress)

        with reporting_errors(self._window):
            refreshed, written, left_out = self._session.jobs.wait_for(self._window, tr("Drawing…"), work)
            self._take_results(refreshed)
            self._done(tr("Figures written to {folder}: {count}.", folder=folder, count=len(written)))
            if left_out:
                tell(self._window, "\n".join(left_out))

    def export_scenario(self) -> None:
        from projects.sbml.exporting import export_sbml

        scenario = self._workspace.scenario
        if scenario and (
            path := choose_to_save(self._window, scenario.name, {"toml": phrase("Scenario file"), "xml": "SBML"})
        ):
            with reporting_errors(self._window):
                as_sbml = path.suffix.lower() == ".xml"
                self._session.jobs.wait_for(
                    self._window,
                    tr("Saving…"),
                    partial(export_sbml, scenario, path) if as_sbml else lambda _: write_scenario_file(scenario, path),
                )
                self._done(tr("Saved {path}", path=path))

    def report(self) -> bool:
        """Whether it was written."""
        from gui.pages.report_dialog import ReportDialog
        from projects.reports.writing import write_report

        fields_accepted(self._window)
        session = self._session
        dialog = ReportDialog(self._window, session.jobs, session.project)
        is_accepted = run_dialog(dialog)
        self._take_results(dialog.project)
        if not is_accepted:
            return False
        session.edit(tr("Report"), replace(session.project, report=dialog.settings))
        if path := choose_to_save(
            self._window, session.project.report.get("title") or session.project.name, REPORT_FILES
        ):
            with reporting_errors(self._window):
                self._take_results(
                    session.jobs.wait_for(
                        self._window, tr("Writing the report…"), partial(write_report, session.project, path)
                    )
                )
                self._done(tr("Saved {path}", path=path))
                offer_to_open(self._window, path)
                return True
        return False

    def _add_model(self, model: Model) -> None:
        self._files.add(Project(tr("Untitled"), (Scenario.of(model),)), unsaved=True)

    def edit_model(self) -> None:
        from gui.pages.model_editor import ModelEditor

        scenario = self._workspace.scenario
        editor = ModelEditor(self._window, self._session.jobs, scenario.model.text) if scenario else None
        if scenario and editor and run_dialog(editor) and editor.model:
            project, lost = self._session.project.remodelled(scenario.id, editor.model)
            self._session.edit(tr("Model"), project)
            if lost:
                tell(
                    self._window,
                    tr(
                        "These no longer fit the model and were dropped: {names}. Undo brings them back.",
                        names=", ".join(lost),
                    ),
                )

    def new_model(self) -> None:
        from gui.pages.model_editor import ModelEditor
        from projects.editing.faults import BLANK_MODEL

        editor = ModelEditor(self._window, self._session.jobs, BLANK_MODEL)
        if run_dialog(editor) and editor.model:
            self._add_model(editor.model)

    def import_sbml(self, path: Path | None = None) -> None:
        from gui.pages.sbml_dialog import InfectionDialog
        from projects.sbml.importing import read_sbml

        if chosen := path or choose_to_open(self._window, "SBML", _SBML):
            with reporting_errors(self._window):
                dialog = InfectionDialog(
                    self._window, self._session.jobs.wait_for(self._window, tr("Opening…"), lambda _: read_sbml(chosen))
                )
                if run_dialog(dialog):
                    self._add_model(dialog.model())

    def _show_imported(self, dataset: Dataset | None) -> None:
        if dataset:
            self._session.added.emit(dataset.id)

    def import_data(self, *paths: Path) -> None:
        self._show_imported(import_files(self._window, self._session, paths))

    def import_zones(self) -> None:
        if import_zones(self._window, self._session):
            self._workspace.go(MAP)

    def this_week(self) -> None:
        """Of the case record in view, or else the newest. With none, it first asks for one."""

        def records() -> list[str]:
            return [dataset.id for dataset in self._session.project.datasets if dataset.kind == "cases"]

        if not records():
            self.import_data()
        if found := records():
            in_view = self._workspace.place.owner
            self._workspace.go(Place("week", in_view if in_view in found else found[-1]))

    def paste_data(self) -> None:
        if text := QGuiApplication.clipboard().text():
            pasted = Source(tr("Pasted cells"), text.encode("utf-8", "replace"))
            self._show_imported(import_sources(self._window, self._session, [pasted]))
        else:
            tell(self._window, tr("First copy some cells in your spreadsheet, with their headings."))

    def choose_scheduler(self) -> None:
        question = tr(
            "The address of a Dask scheduler for futures, sweeps and batches. Leave it empty to use this computer."
        )
        address, accepted = QInputDialog.getText(
            self._window, "AedesLab", question, text=self._workspace.solving.scheduler
        )
        if accepted:
            self._workspace.solving.scheduler = address.strip()

    def show_manual(self, page: str = "planning") -> None:
        self.manual = self.manual or Manual(self._window)
        self.manual.open_page(page)
        self.manual.show()
        self.manual.raise_()

    def show_evidence(self) -> None:
        self.evidence = self.evidence or EvidencePage(self._window, self._session.jobs)
        self.evidence.compute()
        self.evidence.show()
        self.evidence.raise_()

    def about(self) -> None:
        text = tr(
            "AedesLab {version}\n\nDengue and Wolbachia models, and mosquito control plans. Free software under the MIT licence.",
            version=VERSION,
        )
        ask(self._window, text, [tr("OK")], QMessageBox.Icon.Information)
