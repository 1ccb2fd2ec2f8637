"""The route: its rail, the step on show, and under it the mark of trust and the way on."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from gui.controls.fields import fields_accepted
from gui.pages.trust_mark import TrustMark
from gui.route.city_step import CityStep
from gui.route.data_step import DataStep
from gui.route.decide_step import DecideStep
from gui.route.fit_step import FitStep
from gui.route.plans_step import PlansStep
from gui.route.rail import Rail
from gui.route.report_step import ReportStep
from gui.route.step import Step, action
from gui.route.working import Working
from gui.session import Session
from gui.solving import Solving
from gui.widgets import clear, column, holding, literal, plain_label, restyled, row, tab_stops
from projects.futures.trust import Level, Trust
from projects.route.budget import without_idle_studies, without_unanswered_budget
from projects.route.city import city_of, plans_of
from projects.route.plans import comparing_all
from projects.route.steps import STEPS, standings
from projects.scenarios.scenario import Scenario
from projects.studies.planning.plan.study import PLAN
from projects.studies.surveillance.fit.study import FIT
from solvers.wording import tr

_PAGES: dict[str, type[Step]] = {
    "city": CityStep,
    "data": DataStep,
    "fit": FitStep,
    "plans": PlansStep,
    "decide": DecideStep,
    "report": ReportStep,
}
_WITH_RESULTS = ("fit", "plans", "decide", "report")
_AFTER_THE_FIT = ("decide", "report")  # they would advise on a city that is about to change


class Route(QWidget):
    moved = Signal()
    brief_wanted = Signal()

    def __init__(self, session: Session, solving: Solving) -> None:
        super().__init__()
        self._session, self._solving = session, solving
        self.current = "city"
        self.steps: dict[str, Step] = {}
        self._briefed: object = None
        self._tab_order: list[QWidget] = []
        self.rail = Rail()
        self._question = plain_label(role="question")
        self._place = column()
        self.waiting = Working(session.jobs, "", self.refresh)
        self.waiting.hide()
        self.mark = TrustMark()
        self.onward = action("", self._go_on, primary=True)
        self.onward.setToolTip("Ctrl+Enter")
        foot = row(holding(row(self.mark)), self.onward, spacing=20)
        foot.setStretch(0, 1)
        page = column(self._question, column(self.waiting, self._place, spacing=0), foot, spacing=12)
        page.setContentsMargins(22, 14, 22, 4)
        page.setStretch(1, 1)
        self._page = holding(page)
        self.setLayout(row(self.rail, self._page, spacing=0))
        for number, step in enumerate(STEPS, 1):
            QShortcut(QKeySequence(f"Ctrl+{number}"), self, partial(self.choose, step))
        for keys in ("Ctrl+Return", "Ctrl+Enter"):
            QShortcut(QKeySequence(keys), self, self.onward.click)
        self.rail.chosen.connect(self.choose)
        session.edited.connect(self.refresh)
        session.results_changed.connect(self.refresh)

    @property
    def step(self) -> Step:
        return self._built(self.current)

    def _built(self, name: str) -> Step:
        if name not in self.steps:
            made = self.steps[name] = _PAGES[name](self._session, self._solving)
            made.step_wanted.connect(self.go)
            made.changed.connect(self.refresh)
            if isinstance(made, ReportStep):
                made.brief_wanted.connect(self.brief_wanted)
            made.hide()
            self._place.addWidget(made)
        return self.steps[name]

    def take_over(self, old: "Route") -> None:
        """A fit that is still running must be taken up here, whichever step is on show."""
        before = old.steps.get("fit")
        if isinstance(before, FitStep) and before.awaited and isinstance(now := self._built("fit"), FitStep):
            now.awaited, before.awaited = before.awaited, None

    def reset(self) -> None:
        """For a project that has just been opened."""
        clear(self._place)
        self.steps.clear()
        self._tab_order.clear()
        self.current = "city"

    def prepare_brief(self) -> None:
        project = without_idle_studies(without_unanswered_budget(self._session.project))
        if city := city_of(project):
            self._session.edit(tr("Report"), comparing_all(project, city))

    def note_brief(self) -> None:
        self._briefed = self._session.project.scenarios
        self.refresh()

    def choose(self, step: str) -> Step:
        """A city that is still a draft is made on the way, as by the button that leads on."""
        if city_of(self._session.project) or step == "city" or self.step.finish():
            self.go(step)
        return self.step

    def plan_in_view(self) -> Scenario | None:
        return self.step.plan if isinstance(self.step, PlansStep) else None

    def _go_on(self) -> None:
        if fields_accepted(self) and self.step.finish():
            self.go(dict(pairwise(STEPS))[self.current])

    def go(self, step: str) -> None:
        fields_accepted(self)
        self.current = step if step in STEPS and city_of(self._session.project) else "city"
        self.step.arrive()
        self.refresh()
        self._focus()

    def _focus(self) -> None:
        first = self.step.first_stop() or self.onward if self.waiting.isHidden() else self.rail.stops[self.current]
        first.setFocus(Qt.FocusReason.TabFocusReason)

    def _show_onward(self, step: Step) -> None:
        following = dict(pairwise(STEPS.values())).get(STEPS[self.current], "")
        self.onward.setText(literal(step.onward_text() or tr("Next: {step}", step=tr(following))))
        self.onward.setEnabled(self.waiting.isHidden())
        restyled(self.onward, "primary", not step.is_waiting_for_user())

    def _order_tabs(self, step: Step) -> None:
        """New widgets would come last."""
        order = [*tab_stops(self.waiting), *tab_stops(step), self.onward, *tab_stops(self.rail)]
        if order != self._tab_order:
            self._tab_order = order
            for before, after in pairwise(order):
                self.setTabOrder(before, after)

    def _show_alone(self, shown: QWidget) -> None:
        """The others go first: two at once would push the window past the foot of a small screen."""
        for each in (self.waiting, *self.steps.values()):
            if each is not shown:
                each.hide()
        shown.show()

    def _show_wait(self, city: Scenario) -> None:
        self._show_alone(self.waiting)
        words = tr("The plans are judged once the city follows your record. Cancel goes on without the check.")
        self.waiting.show_state((city.id, FIT.id), tr("Checking the fit…"), words)

    def _show_search(self, city: Scenario) -> None:
        self._show_alone(self.waiting)
        words = tr("The brief will include the best plan for your budget. Cancel goes on without it.")
        self.waiting.show_state((city.id, PLAN.id), tr("Trying plans…"), words)

    def _show_mark(self, city: Scenario | None, is_checking: bool) -> None:
        scenarios = [city, *plans_of(self._session.project)] if city and self.current in _WITH_RESULTS else []
        meanwhile = Trust(
            Level.ILLUSTRATIVE, tr("The fit is being checked."), tr("The figures will change when it is done.")
        )
        self.mark.show_trust(scenarios, meanwhile if is_checking else None)

    def refresh(self) -> None:
        if self.isHidden():
            return
        project = self._session.project
        city = city_of(project)
        if city is None:  # it was undone
            self.current = "city"
        step = self.step
        is_checking = city is not None and (city.id, FIT.id) in self._session.jobs.running
        was_waiting = self.waiting.isVisibleTo(self)
        if city and is_checking and self.current in _AFTER_THE_FIT:
            self._show_wait(city)
        elif city and self.current == "report" and (city.id, PLAN.id) in self._session.jobs.running:
            self._show_search(city)
        else:
            step.refresh()  # first, so that it is laid out once
            self._show_alone(step)
        self._question.setText(step.question())
        name = project.name if city else ""
        done = standings(project, self._briefed == project.scenarios, is_checking)
        self.rail.show_route(name or tr("My city"), done, self.current)
        self._show_mark(city, is_checking)
        self._show_onward(step)
        self._order_tabs(step)
        if was_waiting and self.waiting.isHidden():
            self._focus()
        self._session.place = self.current
        self.moved.emit()
