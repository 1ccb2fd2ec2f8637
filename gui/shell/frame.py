"""The parts of the main window that its menus act on."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from gui.controls.fields import fields_accepted
from gui.route.data_step import DataStep
from gui.route.plans_step import PlansStep
from gui.route.route import Route
from gui.session import Session
from gui.shell.commands import Commands
from gui.shell.project_files import ProjectFiles
from gui.shell.tree import PROJECT, Place
from gui.shell.tree_edits import TreeEdits
from gui.shell.workspace import Workspace
from gui.theme import style_sheet
from gui.welcome.page import Welcome
from projects.imports.cells import SUFFIXES
from projects.project.project import Project
from projects.route.city import city_of
from projects.route.steps import STEP_OF_STUDY


class Frame(QMainWindow):
    preferences_changed = Signal()
    page_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setStyleSheet(style_sheet())
        self.session = session
        self.welcome = Welcome()
        self.workspace = Workspace(session)
        self.route = Route(session, self.workspace.solving)
        self.files = ProjectFiles(self, session)
        self.edits = TreeEdits(self.workspace, session)
        self.commands = Commands(self, session, self.workspace, self.files)
        self._pages = QStackedWidget()
        self.setCentralWidget(self._pages)  # while it is empty, so that each page is styled once
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.workspace)
        self._pages.addWidget(self.route)

    @property
    def in_workspace(self) -> bool:
        return self._pages.currentWidget() is self.workspace

    @property
    def on_route(self) -> bool:
        return self._pages.currentWidget() is self.route

    def show_welcome(self) -> None:
        self._pages.setCurrentWidget(self.welcome)
        self.welcome.show_recent()
        self.welcome.plan.setFocus()
        self.page_changed.emit()

    def show_route(self, step: str = "") -> None:
        """By default where it was left."""
        fields_accepted(self)
        self.workspace.rest()
        self._pages.setCurrentWidget(self.route)
        self.route.go(step or self.route.current)

    def show_model(self) -> None:
        """The modeller's view, at the plan that was open on the route."""
        fields_accepted(self)
        plan = self.route.plan_in_view() if self.on_route else None
        last = Place("") if self.workspace.place == PROJECT else self.workspace.place  # which leads to the first form
        self.workspace.go(Place("interventions", plan.id) if plan else last)

    def show_project(self) -> None:
        """In the view in which it was left."""
        if self.session.place and city_of(self.session.project):
            self.show_route(self.session.place)
        else:
            self.workspace.refresh()

    def plan_for_city(self) -> None:
        """In a new project. Data that was imported before there was any scenario stays."""
        if self.session.project.scenarios:
            if not self.files.may_discard():
                return
            self.session.open(Project())
        self.show_route("city")

    def new_plan(self) -> None:
        if not self.on_route:
            self.edits.new_plan()
        elif isinstance(step := self.route.choose("plans"), PlansStep):
            step.offer_another()

    def open_study(self, study_id: str) -> None:
        """On the route, if it has a step for that study."""
        if self.on_route and study_id in STEP_OF_STUDY:
            self.route.choose(STEP_OF_STUDY[study_id])
        else:
            self.workspace.open_study(study_id)

    def write_report(self) -> None:
        if self.on_route:
            self.route.prepare_brief()
        if self.commands.report():
            self.route.note_brief()

    def import_data(self, *paths: Path) -> None:
        """On the route, as the city's case file."""
        if not self.on_route:
            self.commands.import_data(*paths)
        elif isinstance(step := self.route.choose("data"), DataStep):
            step.import_files(*paths)

    def open_any(self, *paths: Path) -> None:
        tables = [path for path in paths if path.suffix.lower().lstrip(".") in SUFFIXES]
        if self.on_route and tables:
            self.import_data(*tables)
        else:
            self.commands.open_any(*paths)

    def show_workspace(self) -> None:
        """Unless there is nothing in it yet."""
        project = self.session.project
        if project.scenarios or project.datasets or project.atlas or self.session.history.count():
            self._pages.setCurrentWidget(self.workspace)
            self.session.place = ""
        self.page_changed.emit()

    def cancel_studies(self) -> None:
        for key in list(self.session.jobs.running):
            if isinstance(key, tuple):
                self.session.jobs.cancel(key)
