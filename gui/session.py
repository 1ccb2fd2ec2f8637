"""The open project, and the one place where it is edited."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack
from PySide6.QtWidgets import QWidget

from gui.jobs import Jobs
from projects.files.access import Stamp
from projects.project.project import Project, ResultKey
from projects.route.plans import name_following
from projects.scenarios.scenario import Scenario
from projects.studies.catalogue import STUDIES
from projects.studies.planning.compare.study import COMPARE
from projects.studies.study import Record
from solvers.wording import tr


class _Edit(QUndoCommand):
    """Holds the inputs before and after. Results are not part of history, except those that the edit deletes."""

    def __init__(self, session: "Session", text: str, after: Project, gesture: Hashable) -> None:
        super().__init__(text.replace("&", "&&"))
        self._session, self.gesture = session, gesture
        self._before = replace(session.project, results={})
        self.after = replace(after, results={})
        self._deleted = {key: record for key, record in session.project.results.items() if key not in after.results}

    def id(self) -> int:
        return -1 if self.gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other.gesture != self.gesture:
            return False
        self.after = other.after
        return True

    def redo(self) -> None:
        results = {key: record for key, record in self._session.project.results.items() if key not in self._deleted}
        self._session.show(replace(self.after, results=results))

    def undo(self) -> None:
        self._session.show(replace(self._before, results={**self._session.project.results, **self._deleted}))


class Session(QObject):
    opened = Signal()  # another project
    edited = Signal()  # the same project, with other inputs
    added = Signal(str)  # the id of a new scenario or data set, which the user will want to see
    results_changed = Signal()
    state_changed = Signal()  # its file, or whether it is saved

    def __init__(self) -> None:
        super().__init__()
        self.project = Project()
        self.path: Path | None = None
        self.stamp: Stamp | None = None
        self.place = ""  # the step of the planning route in view, or nothing in the modeller's view
        self.jobs = Jobs(self)
        self.history = QUndoStack(self, undoLimit=500)
        self.history.cleanChanged.connect(self.state_changed)

    @property
    def unsaved(self) -> bool:
        return not self.history.isClean()

    @property
    def to_save(self) -> Project:
        """Where the user is goes into the file, but is no edit."""
        return replace(self.project, opens_at=self.place)

    def open(
        self, project: Project, path: Path | None = None, stamp: Stamp | None = None, unsaved: bool = False
    ) -> None:
        self.jobs.abandon(lambda key: isinstance(key, tuple))  # the studies of the project that is going
        self.jobs.cancel_all()
        self.project, self.path, self.stamp = project, path, stamp
        self.place = project.opens_at
        self.history.clear()
        if unsaved:
            self.history.resetClean()
        self.opened.emit()
        self.state_changed.emit()

    def saved(self, path: Path, stamp: Stamp | None, project: Project) -> None:
        """Whatever changed while the file was being written is still unsaved."""
        self.path, self.stamp = path, stamp
        same_inputs = replace(project, results={}) == replace(self.project, results={})
        studies = [(key, record) for key, record in self.project.results.items() if not STUDIES[key[1]].live]
        if same_inputs and all(project.results.get(key) is record for key, record in studies):
            self.history.setClean()
        self.state_changed.emit()

    def show(self, project: Project) -> None:
        self.project = project
        self.edited.emit()

    def edit(self, text: str, project: Project, gesture: Hashable = None) -> None:
        """Edits with the same `gesture`, such as one drag of a slider, are undone together."""
        if project != self.project:
            self.history.push(_Edit(self, text, project, gesture))

    def worked_out(self, parent: QWidget, text: str, change: Callable[[Project], Project]) -> Project:
        """For a change that may have to write a model out anew, which is slow with many zones. It edits nothing."""
        before = self.project
        after = self.jobs.wait_for(parent, f"{text}…", lambda _: change(before), cancellable=False)
        return after if self.project is before else change(self.project)  # another job has ended meanwhile

    def edit_scenario(
        self, scenario_id: str, text: str, change: Callable[[Scenario], Scenario], gesture: Hashable = None
    ) -> None:
        """Raises InputError, and changes nothing, if the result would not be valid."""
        if scenario := self.project.find(scenario_id):
            self.edit(text, self.project.editing(name_following(self.project, change(scenario))), gesture)

    def add_scenario(self, scenario: Scenario) -> None:
        """A new plan joins its baseline's comparison, if there is one."""
        project = self.project.adding(scenario)
        baseline = project.find(project.scenarios[-1].baseline)
        if baseline and (settings := baseline.studies.get(COMPARE.id)) is not None:
            project = project.editing(
                baseline.with_study(COMPARE.id, settings | {"plans": [*settings.get("plans", []), scenario.id]})
            )
        self.edit(tr("New scenario"), project)
        self.added.emit(scenario.id)

    def store(self, key: ResultKey, record: Record) -> None:
        scenario_id, study_id = key
        if self.project.find(scenario_id):
            self.project = self.project.with_result(key, record)
            if not STUDIES[study_id].live and (self.path or self.history.count()):  # an untouched example is no loss
                self.history.resetClean()
            self.results_changed.emit()
