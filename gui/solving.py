"""Runs studies for the window, and remembers why any could not run."""

from PySide6.QtCore import QObject

from gui.jobs import message_for
from gui.session import Session
from gui.telling import prepare
from projects.cluster import on_scheduler
from projects.project.project import ResultKey
from projects.studies.catalogue import STUDIES
from projects.studies.study import Record
from solvers.progress import Progress
from solvers.wording import tr


class Solving(QObject):
    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.scheduler = ""  # never stored, so that no file can make the program connect
        self._asked: dict[ResultKey, object] = {}
        self._problems: dict[ResultKey, tuple[object, str]] = {}
        session.opened.connect(self._forget)

    def take_over(self, old: "Solving") -> None:
        """The jobs that it began go on, and end in these same records. Its messages may be in another language."""
        self.scheduler, self._asked, self._problems = old.scheduler, old._asked, old._problems
        self._problems.clear()

    def _forget(self) -> None:
        self._asked.clear()
        self._problems.clear()

    def _question(self, key: ResultKey) -> object:
        scenario_id, study_id = key
        project = self._session.project
        has_settings = study_id in project.scenario(scenario_id).studies  # which may name other scenarios, and data
        return project.find(scenario_id), (project.scenarios, project.datasets) if has_settings else None

    def problem(self, key: ResultKey) -> str:
        """Why the study, as now set up, gave no result."""
        question, message = self._problems.get(key, (None, ""))
        return message if message and question == self._question(key) else ""

    def is_current(self, key: ResultKey) -> bool:
        scenario_id, study_id = key
        project = self._session.project
        return project.has_current(STUDIES[study_id], project.scenario(scenario_id))

    def is_asked(self, key: ResultKey) -> bool:
        """Whether the last run was begun with the inputs as they now stand."""
        return self._asked.get(key) == self._question(key)

    def keep_up(self, key: ResultKey) -> None:
        """Run a quick study again if its inputs have changed."""
        _, study_id = key
        if not STUDIES[study_id].live:
            return
        job = self._session.jobs.running.get(key)
        already_asked = job is not None and not job.progress.cancelled and self.is_asked(key)
        if self.is_current(key):
            # An undo came back to the result on show. The user cancelled nothing, and a redo must solve again.
            self._session.jobs.abandon(lambda running: running == key)
        elif not already_asked and not self.problem(key):
            self.run(key)

    def run(self, key: ResultKey) -> None:
        scenario_id, study_id = key
        session = self._session
        question = self._question(key)
        project = session.project
        study = STUDIES[study_id]
        scheduler = self.scheduler if study.spreads else None
        self._asked[key] = question
        self._problems.pop(key, None)

        def done(record: Record) -> None:
            session.store(key, record)

        def failed(error: Exception) -> None:
            self._problems[key] = question, tr("An unexpected error stopped this.")
            self._problems[key] = question, message_for(error)
            session.results_changed.emit()

        def work(progress: Progress) -> Record:
            progress.is_watched = True
            with on_scheduler(scheduler, progress):
                record = study.record(project.context(project.scenario(scenario_id)), progress)
            prepare(record.result)
            return record

        session.jobs.start(key, work, done, failed)
        session.jobs.ticked.emit()
