"""The fourth step: the plans, each with its effect beside it."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedLayout, QTabBar, QWidget

from gui.cards import Card, card_grid
from gui.choosing import reporting_errors
from gui.controls.fields import fields_accepted
from gui.forms.currency_dialog import ask_for_currency
from gui.route.plan_editor import PlanEditor
from gui.route.plan_effect import PlanEffect
from gui.route.step import Step, action
from gui.route.zone_dialogs import ask_where_first
from gui.session import Session
from gui.solving import Solving
from gui.widgets import column, holding, literal, plain_label, row, scrolling, stacked, tab_stops
from projects.campaigns.timeline import dragged
from projects.evidence.lines import evidence_line
from projects.project.project import Project
from projects.route.city import plans_of
from projects.route.plans import comparing_all, comparison_settings, control_kinds, new_plan
from projects.scenarios.interventions import METHODS
from projects.scenarios.scenario import Scenario
from projects.scenarios.starters import new_intervention
from projects.studies.planning.where.study import WHERE
from solvers.caching import once
from solvers.errors import InputError
from solvers.wording import tr


def _with_new_plan(city_id: str, kind: str, project: Project) -> Project:
    city = project.scenario(city_id)
    return comparing_all(project.adding(new_plan(project, city, [new_intervention(kind, city)])), city)


class PlansStep(Step):
    def __init__(self, session: Session, solving: Solving) -> None:
        super().__init__(session, solving)
        self._chosen: str | None = next((plan.id for plan in plans_of(self.project)), None)
        self._dragging: tuple[Scenario, object] | None = None
        self.tabs = QTabBar(expanding=False, drawBase=False, elideMode=Qt.TextElideMode.ElideRight)
        self.tabs.setAccessibleName(tr("Plans"))
        self.tabs.currentChanged.connect(lambda index: self.show_plan(self.tabs.tabData(index)))
        self.another = action(tr("Add another plan"), self.offer_another)
        self.where = action(tr(WHERE.title), self._where_first)
        self._pages = QStackedLayout()
        self._top = holding(row(self.tabs, None, self.where, self.another))
        layout = column(self._top, self._pages, spacing=10)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    @once
    def cards(self) -> dict[str, Card]:
        return {
            kind: Card(
                tr(METHODS[kind].label),
                f"{tr(METHODS[kind].help)}\n\n{evidence_line(kind)}",
                partial(self._start_plan, kind),
            )
            for kind in control_kinds(self.city)
        }

    @once
    def _starting(self) -> QWidget:
        lead = plain_label(tr("Start a plan with one intervention."), "lead")
        hint = tr(
            "It begins at a sensible season, coverage and price. You can change them, and combine it with others."
        )
        parts = column(lead, plain_label(hint, "hint"), card_grid(list(self.cards.values()), 3), None, spacing=10)
        return stacked(self._pages, scrolling(holding(parts)))

    @once
    def editor(self) -> PlanEditor:
        return PlanEditor(self.session)

    @once
    def effect(self) -> PlanEffect:
        effect = PlanEffect(self.session.jobs)
        effect.chart.canvas.bar_dragged.connect(self._drag_bar)
        return effect

    @once
    def _editing(self) -> QWidget:
        return stacked(self._pages, holding(row(self.editor, self.effect, spacing=14)))

    def question(self) -> str:
        return tr("What could you do?")

    @property
    def plan(self) -> Scenario | None:
        return self.project.find(self._chosen)

    def is_waiting_for_user(self) -> bool:
        return not plans_of(self.project)

    def first_stop(self) -> QWidget | None:
        return self.another if self.plan else next(iter(tab_stops(self._starting)), None)

    def show_plan(self, plan_id: str | None) -> None:
        fields_accepted(self)
        self._chosen = plan_id
        self.changed.emit()

    def offer_another(self) -> None:
        self.show_plan(None)
        self.step_wanted.emit("plans")

    def _start_plan(self, kind: str) -> None:
        if self.city.per_dollar is None and not ask_for_currency(self, self.session, self.city.id):
            return
        with reporting_errors(self):
            project = self.session.worked_out(self, tr("New plan"), partial(_with_new_plan, self.city.id, kind))
            self._chosen = project.scenarios[-1].id
            self.session.edit(tr("New plan"), project)
            self.step_wanted.emit("plans")

    def _where_first(self) -> None:
        if self.plan and fields_accepted(self):
            before = len(self.project.scenarios)
            ask_where_first(self, self.session, self.solving, self.plan)
            if len(self.project.scenarios) > before:
                self.show_plan(self.project.scenarios[-1].id)

    def _drag_bar(self, position: int, start_shift: float, end_shift: float, began: bool) -> None:
        plan = self.plan
        if plan is None or not self.project.inherited_interventions(plan) <= position < len(plan.interventions):
            return
        if began or self._dragging is None:
            self._dragging = plan, object()
            self.editor.show_part(position)
            self.changed.emit()
            return
        before, gesture = self._dragging
        with suppress(InputError):  # the bar stops at the last place that was allowed
            moved = dragged(before, position, start_shift, end_shift).interventions[position]
            self.session.edit_scenario(
                plan.id, moved.title, lambda old: old.with_intervention(position, moved), gesture
            )

    def _show_tabs(self, plans: list[Scenario]) -> None:
        tabs: list[tuple[str | None, str]] = [(plan.id, literal(plan.name)) for plan in plans]
        if self._chosen is None:
            tabs.append((None, tr("New plan")))
        self.tabs.blockSignals(True)
        while self.tabs.count() > len(tabs):
            self.tabs.removeTab(self.tabs.count() - 1)
        for index, (plan_id, name) in enumerate(tabs):
            if index == self.tabs.count():
                self.tabs.addTab("")
            self.tabs.setTabText(index, name)
            self.tabs.setTabData(index, plan_id)
            if plan_id == self._chosen:
                self.tabs.setCurrentIndex(index)
        self.tabs.blockSignals(False)

    def refresh(self) -> None:
        plans = plans_of(self.project)
        if self._chosen and self._chosen not in [plan.id for plan in plans]:
            self._chosen = plans[-1].id if plans else None
        self._show_tabs(plans)
        self._top.setVisible(bool(plans))
        self.where.setVisible(self.plan is not None and WHERE.offered(self.city))
        self.another.setEnabled(self._chosen is not None)
        if plan := self.plan:
            self.editor.show_plan(plan)
            self.effect.follow(self.city, plan, comparison_settings(self.project, self.city))
        self._pages.setCurrentWidget(self._editing if plan else self._starting)
