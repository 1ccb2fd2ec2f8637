"""The main window: the welcome page, the planning route or the modeller's workspace, under the menus."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QToolBar, QToolButton

from gui import preferences
from gui.session import Session
from gui.shell.frame import Frame
from gui.shell.menus import Menus
from gui.welcome.page import program_icon
from gui.widgets import button, plain_label, tab_stops
from projects.project.examples import examples
from projects.project.project import ResultKey
from projects.project.sources import open_source
from projects.route.city import city_of
from projects.route.steps import STEP_OF_STUDY
from projects.studies.catalogue import STUDIES
from projects.studies.run.study import RUN
from solvers.wording import tr


class Window(Frame):
    closed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.setAcceptDrops(True)
        self.setWindowIcon(program_icon())
        self.retiring = False
        self.menus = Menus(self)
        self._busy = plain_label(role="hint", wrap=False)
        self._stop = button(tr("Cancel"), self.cancel_studies)
        self._stop.setFlat(True)
        for part in (self._busy, self._stop):
            self.statusBar().addPermanentWidget(part)
        self.statusBar().setFixedHeight(self._stop.sizeHint().height() + 2)

        self.welcome.gallery.source_chosen.connect(self.open_source)
        self.welcome.gallery.new_model_wanted.connect(self.commands.new_model)
        self.welcome.gallery.sbml_wanted.connect(self.commands.import_sbml)
        self.welcome.file_chosen.connect(self.files.open)
        self.route.brief_wanted.connect(self.write_report)
        self.route.moved.connect(self.page_changed)
        self.workspace.conversion_wanted.connect(self.commands.convert_town)
        self.welcome.city_wanted.connect(self.plan_for_city)
        self.welcome.week_wanted.connect(self.commands.this_week)
        self.welcome.open_wanted.connect(self.files.choose_and_open)
        self.workspace.model_edit_wanted.connect(self.commands.edit_model)
        self.workspace.moved.connect(self.show_workspace)
        self.page_changed.connect(self._show_title)
        self.page_changed.connect(self.menus.update)
        session.opened.connect(self._opened)
        session.state_changed.connect(self._show_title)
        session.jobs.ticked.connect(self._show_jobs)
        self._show_jobs()
        self._clear()
        self._put_bars_last_for_tab()

    def _put_bars_last_for_tab(self) -> None:
        """Tab goes round, so before the workspace is also after any page that the workspace makes later."""
        tools = [stop for bar in self.findChildren(QToolBar) for stop in bar.findChildren(QToolButton)]
        for before, after in pairwise([tab_stops(self.welcome)[-1], *filter(tab_stops, tools), self._stop]):
            self.setTabOrder(before, after)

    def take_usual_size(self) -> None:
        if not preferences.restore_geometry(self):
            self.resize(self.screen().availableSize().boundedTo(QSize(1366, 740)))

    def _clear(self) -> None:
        self.show_welcome()
        self.route.reset()
        self.workspace.rest()
        self.workspace.reset()

    def _opened(self) -> None:
        self._clear()
        self.show_project()

    def open_source(self, source: str) -> None:
        """A model or an example, as a new project."""
        if self.files.may_discard():
            project = open_source(source)
            study = examples()[source].study if source in examples() else RUN.id
            step = STEP_OF_STUDY.get(study, "") if city_of(project) else ""
            self.session.open(replace(project, opens_at=step))
            if not step and study != RUN.id:
                self.workspace.open_study(study, run=True)

    def _show_title(self) -> None:
        session = self.session
        name = session.path.name if session.path else session.project.name
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – AedesLab" if name else "AedesLab[*]")
        self.setWindowModified(session.unsaved)

    def _running_studies(self) -> list[ResultKey]:
        return [key for key, job in self.session.jobs.running.items() if isinstance(key, tuple) and job.age > 0.3]

    def _show_jobs(self) -> None:
        running = self._running_studies()
        said = []
        for key in running:
            _, study_id = key
            fraction = self.session.jobs.running[key].progress.fraction
            said.append(f"{tr(STUDIES[study_id].title)} {fraction:.0%}")
        self._busy.setText("   ".join(said))
        self._stop.setVisible(bool(running))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:  # a dialog opened now would hold up the program dragged from
            QTimer.singleShot(0, self, lambda: self.open_any(*paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.retiring and (self.session.jobs.blocking or not self.files.may_discard()):
            event.ignore()
            return
        preferences.remember_geometry(self)
        if not self.retiring:
            self.session.jobs.close()
            self.closed.emit()
        event.accept()
