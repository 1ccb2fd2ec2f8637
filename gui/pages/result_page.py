"""The page of any study: its result, whether that is up to date, and the progress of a run."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from gui.choosing import reporting_errors
from gui.pages.outputs import Outputs, Sentences
from gui.pages.trust_mark import TrustMark
from gui.session import Session
from gui.solving import Solving
from gui.telling import Telling, telling
from gui.widgets import button, column, holding, plain_label, row
from projects.campaigns.timeline import dragged
from projects.figures.figure import View
from projects.options import write_options
from projects.project.project import ResultKey
from projects.scenarios.scenario import Scenario
from projects.studies.catalogue import STUDIES
from projects.studies.planning.compare.over_futures.result import Prospects
from projects.studies.run.study import RUN
from projects.studies.study import Result, view_of
from solvers.errors import InputError
from solvers.wording import tr

_MARKED = ("run", "compare", "plan", "batch")  # the studies whose numbers an officer may act on
_QUIET_SECONDS = 0.3  # a run shorter than this shows no progress bar
_MANY_STATES = 2000  # written out one by one


def _preparing(scenario: Scenario) -> str:
    if len(scenario.model.written.states) > _MANY_STATES:
        return tr("Preparing so many states can take minutes. A model with sets is much quicker.")
    return tr("Preparing the model and solving…")


def _unfinished(result: Result) -> str:
    if isinstance(result, Prospects):
        return tr("A first answer, from {count} futures. The full one follows, and may differ.", count=result.draws)
    return tr("Not finished: this is what has been found so far.")


class ResultPage(QWidget):
    intervention_chosen = Signal(str, int)
    whole_individuals_wanted = Signal()
    conversion_wanted = Signal()

    def __init__(self, session: Session, solving: Solving) -> None:
        super().__init__()
        self._session, self._solving = session, solving
        self.key: ResultKey | None = None
        self.result: Result | None = None
        self._shown: object = None
        self._adopted: Scenario | None = None
        self._dragging: tuple[Scenario, object] | None = None
        self.outputs = Outputs(session.jobs)
        self.title = plain_label(role="title", wrap=False)
        self.notice = plain_label(role="notice")
        self.title.setMinimumWidth(1)
        # An analysis has more to say than fits above its plot, so the workspace puts this above the settings.
        self.findings = Sentences(tallest=min(340, self.screen().availableSize().height() * 2 // 5))
        self.findings.setProperty("role", "verdict")
        self.run = button(tr("Run"), self.run_again, primary=True)
        self.cancel = button(tr("Cancel"), self._cancel)
        self.adopt = button("", self._adopt, primary=True)
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self._notice_row = holding(row(self.notice, self.run))
        self._progress_row = holding(row(self.bar, self.cancel))
        self._progress_row.setFixedWidth(260)
        self.count_whole = button(tr("Run with whole individuals"), self.whole_individuals_wanted.emit)
        self.count_whole.hide()
        self.convert = button(tr("Convert to a city…"), self.conversion_wanted.emit)
        self.convert.hide()
        self.mark = TrustMark(explained=False)
        top = row(self.title, self.mark, self._progress_row, self.count_whole, self.convert, self.adopt)
        top.setStretch(0, 1)
        top.addStrut(self.cancel.sizeHint().height() + 4)
        self.notice.setSizePolicy(
            self.outputs.sentences.sizePolicy().horizontalPolicy(), self.notice.sizePolicy().verticalPolicy()
        )
        layout = column(top, self._notice_row, self.outputs, margin=8, spacing=4)
        layout.setStretch(2, 1)
        self.setLayout(layout)
        self.outputs.view_changed.connect(self._store_view)
        self.outputs.figure_view.canvas.picked.connect(self._offer_point)
        self.outputs.figure_view.canvas.bar_dragged.connect(self._drag_bar)
        session.results_changed.connect(self.refresh)
        session.jobs.ticked.connect(self._show_state)

    @property
    def _scenario(self) -> Scenario | None:
        return self._session.project.find(self.key[0]) if self.key else None

    def show_study(self, key: ResultKey | None) -> None:
        changed = key != self.key
        self.key = key
        if changed:
            self.outputs.figure_view.canvas.zoomed, self._adopted = False, None
        if key:
            self._solving.keep_up(key)
        self.refresh()
        if changed:
            self.outputs.sentences.fit()
            self.findings.fit()
        if key is None:
            self._shown = None
            self.findings.show_sentences([], [])

    def run_again(self) -> None:
        if self.key:
            self._solving.run(self.key)

    def _cancel(self) -> None:
        self._session.jobs.cancel(self.key)

    def _newest_result(self) -> Result | None:
        """What a running study has found so far, or else the stored result."""
        job = self._session.jobs.running.get(self.key)
        if job and not job.progress.cancelled and isinstance(job.progress.preview, Result):
            return job.progress.preview
        record = self._session.project.results.get(self.key) if self.key else None
        return record.result if record else None

    def refresh(self) -> None:
        scenario = self._scenario
        if self.key is None or scenario is None:
            return
        _, study_id = self.key
        record = self._session.project.results.get(self.key)
        self.result = result = self._newest_result()
        finished = record is not None and result is record.result
        self.title.setText(f"{scenario.name}  ·  {tr(STUDIES[study_id].title)}")
        if self._shown != (shown := (self.key, result, scenario.views, scenario.notes)):
            self._shown = shown
            if result and finished:
                sentences, warnings, items = telling(result)
            else:
                sentences, warnings, items = Telling([], [], [*result.figures(), *result.tables()] if result else [])
            self.mark.show_trust(
                result.scenarios if result and study_id in _MARKED else (), result.own_trust() if result else None
            )
            used, unused = self.findings, self.outputs.sentences
            if study_id == RUN.id:
                used, unused = unused, used
            used.show_sentences(sentences, warnings, scenario.notes)
            unused.show_sentences([], [])
            self.count_whole.setVisible(result is not None and finished and result.rests_on_fractions())
            self.convert.setVisible(result is not None and finished and result.overstates())
            self.outputs.allow_export(finished)  # a file would not say that it is unfinished
            self.outputs.show_items(items, partial(view_of, scenario, study_id), result.scenarios if result else ())
            clickable = result is not None and type(result).scenario_at is not Result.scenario_at
            self.outputs.figure_view.hint.setText(tr("Click a point to open it as a scenario.") if clickable else "")
        self._show_state()

    def _show_state(self) -> None:
        if self.key is None or self._scenario is None:
            return
        job = self._session.jobs.running.get(self.key)
        stored = self._session.project.results.get(self.key)
        if self.result is not self._newest_result():
            self.refresh()
            return
        slow = job is not None and job.age > _QUIET_SECONDS
        current = stored is not None and self._solving.is_current(self.key)
        notice = self._solving.problem(self.key) or (current and stored and stored.result.failure_message()) or ""
        outdated = tr("Out of date: the inputs have changed since this was computed.")
        if job and self.result and not (stored and self.result is stored.result):
            notice = _unfinished(self.result) if self._solving.is_asked(self.key) else outdated
        elif job and not stored:
            notice = _preparing(self._scenario) if slow else ""
        elif not job and self._adopted is self._scenario:
            notice = tr("Applied. The scenario and its plans now use these values. Undo takes them back.")
        elif not notice and not current and (slow or not job):
            notice = outdated if stored else tr("Check the settings, then press Run.")
        self.notice.setText(notice)
        self._notice_row.setVisible(bool(notice))
        self.run.setVisible(job is None and not current)
        self._progress_row.setVisible(slow)
        self.bar.setValue(round(1000 * job.progress.fraction) if job else 0)
        offered = current and not job and stored is not None and bool(stored.result.proposal_label)
        self.adopt.setVisible(offered)
        self.adopt.setText(tr(stored.result.proposal_label) if stored else "")

    def _store_view(self, figure: str, view: View) -> None:
        if self.key:
            scenario_id, study_id = self.key
            entry = {f"{study_id}/{figure}": write_options(view)}
            self._session.edit_scenario(
                scenario_id, tr("Figure settings"), lambda old: replace(old, views={**old.views, **entry})
            )

    def _adopt(self) -> None:
        with reporting_errors(self):
            scenario = self._scenario
            proposal = self.result.proposal() if self.result else None
            if proposal and scenario and proposal.id == scenario.id:
                looks = {
                    key: getattr(scenario, key) for key in ("name", "notes", "baseline", "own", "studies", "views")
                }
                self._session.edit_scenario(scenario.id, self.adopt.text(), lambda _old: replace(proposal, **looks))
                self._adopted = self._scenario
                self._show_state()
            elif proposal:
                self._session.add_scenario(proposal)

    def _offer_point(self, x: float, y: float) -> None:
        view = self.outputs.figure_view
        try:
            scenario = (
                self.result.scenario_at(view.figure.key, x, 10 ** min(y, 300) if view.view.log else y)
                if self.result
                else None
            )
        except InputError:  # beyond the limits of what is varied
            return
        if scenario:
            self._session.add_scenario(scenario)

    def _drag_bar(self, position: int, start_shift: float, end_shift: float, began: bool) -> None:
        scenario = self._scenario
        if scenario is None or position >= len(scenario.interventions):
            return
        if began or self._dragging is None:
            self._dragging = scenario, object()
            self.intervention_chosen.emit(scenario.id, position)
        elif position >= self._session.project.inherited_interventions(scenario):
            before, gesture = self._dragging
            with suppress(InputError):  # the bar stops at the last place that was allowed
                self._session.edit_scenario(
                    scenario.id,
                    before.interventions[position].title,
                    lambda _old: dragged(before, position, start_shift, end_shift),
                    gesture,
                )
