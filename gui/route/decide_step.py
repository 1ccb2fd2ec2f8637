"""The fifth step: the plans compared, and what a budget would buy."""

from PySide6.QtWidgets import QStackedLayout, QTabBar, QWidget

from gui.route.budget_view import BudgetView
from gui.route.comparison_view import ComparisonView
from gui.route.details import show_details
from gui.route.step import Step, action, invitation
from gui.route.working import Working
from gui.route.zone_dialogs import show_gains
from gui.session import Session
from gui.solving import Solving
from gui.widgets import column, row, stacked
from projects.futures.by_zone import is_by_zone
from projects.project.project import ResultKey
from projects.route.city import plans_of
from projects.route.decision import caveats
from projects.route.plans import comparing_all, current_comparison
from projects.studies.planning.compare.study import COMPARE
from solvers.caching import once
from solvers.wording import tr

_COMPARING, _BUDGET = 0, 1


class DecideStep(Step):
    def __init__(self, session: Session, solving: Solving) -> None:
        super().__init__(session, solving)
        self._asked: object = None
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.addTab(tr("Compare my plans"))
        self.tabs.addTab(tr("What can I do with this budget?"))
        self.tabs.currentChanged.connect(self.changed)
        self._make_plan = action(tr("Make a plan"), lambda: self.step_wanted.emit("plans"), primary=True)
        self._asking = invitation(
            tr("There are no plans to compare yet"),
            tr("Make one yourself, or let the program find the best plan for a budget."),
            self._make_plan,
            action(tr("What can I do with this budget?"), lambda: self.tabs.setCurrentIndex(_BUDGET)),
        )
        self.working = Working(session.jobs, tr("Compare plans"), self._compare)
        self.details = action(tr("Details…"), lambda: show_details(self, session.jobs, COMPARE, self.comparison.result))
        self.gains = action(tr("Who gains") + "…", lambda: show_gains(self, session.jobs, self.comparison.result))
        self._pages = QStackedLayout()
        for page in (self.working, self._asking):
            self._pages.addWidget(page)
        top = row(self.tabs, None, self.gains, self.details)
        policy = self.details.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # or the page would jump when the answer comes
        self.details.setSizePolicy(policy)
        layout = column(top, self._pages, spacing=10)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    @once
    def comparison(self) -> ComparisonView:
        return stacked(self._pages, ComparisonView())

    @once
    def budget(self) -> BudgetView:
        view = BudgetView(self.session, self.solving)
        view.plan_added.connect(lambda: self.tabs.setCurrentIndex(_COMPARING))
        return stacked(self._pages, view)

    def question(self) -> str:
        return tr("Which plan is worth its cost?")

    @property
    def _key(self) -> ResultKey:
        return self.city.id, COMPARE.id

    def is_waiting_for_user(self) -> bool:
        return not plans_of(self.project) or self.tabs.currentIndex() == _BUDGET

    def first_stop(self) -> QWidget | None:
        if self.tabs.currentIndex() == _BUDGET:
            return self.budget.first_stop()
        return None if plans_of(self.project) else self._make_plan

    def arrive(self) -> None:
        self._asked = None
        self.session.edit(tr("Compare plans"), comparing_all(self.project, self.city))

    def _compare(self) -> None:
        self._asked = self.project.scenarios
        self.solving.run(self._key)
        self.changed.emit()

    def _show_work(self) -> None:
        """It runs again by itself after an edit, but not after a failure or Cancel."""
        if self._asked != self.project.scenarios:
            self._asked = self.project.scenarios
            self.solving.run(self._key)
        self._pages.setCurrentWidget(self.working)
        if problem := self.solving.problem(self._key):
            self.working.show_state(self._key, tr("The plans were not compared"), problem)
        else:
            words = tr(
                "Every plan meets the same futures: good and bad years, and all that is not known about the city."
            )
            self.working.show_state(self._key, tr("Comparing the plans…"), words)

    def refresh(self) -> None:
        result = current_comparison(self.project, self.city)
        if self.tabs.currentIndex() == _BUDGET:
            self.budget.refresh()
            self._pages.setCurrentWidget(self.budget)
        elif not plans_of(self.project):
            self._pages.setCurrentWidget(self._asking)
        elif result:
            self.comparison.show_result(result, caveats(self.project, result))
            self._pages.setCurrentWidget(self.comparison)
        else:
            self._show_work()
        self.details.setVisible(isinstance(self._pages.currentWidget(), ComparisonView))
        self.gains.setVisible(not self.details.isHidden() and is_by_zone(self.city))
