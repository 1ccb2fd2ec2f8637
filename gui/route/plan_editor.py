"""One plan's name and interventions."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QMenu

from gui.controls.fields import Remark, fields_accepted, text_field
from gui.forms.interventions import InterventionForm
from gui.session import Session
from gui.turns import Turns
from gui.widgets import (
    Choice,
    button,
    clear,
    column,
    holding,
    literal,
    menu_tool,
    order_tabs,
    plain_label,
    row,
    scrolling,
    tool,
)
from projects.campaigns.plan_names import plan_name
from projects.project.project import Project
from projects.route.plans import control_kinds, name_following, own_interventions
from projects.scenarios.interventions import METHODS
from projects.scenarios.scenario import Scenario
from projects.scenarios.starters import new_intervention
from solvers.wording import tr


def _combined(plan_id: str, kind: str, project: Project) -> Project:
    plan = project.scenario(plan_id)
    combined = plan.with_intervention(len(plan.interventions), new_intervention(kind, plan))
    return project.editing(name_following(project, combined))


class PlanEditor(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._plan: Scenario | None = None
        self._position = 0
        self._built_for: object = None
        self._form: InterventionForm | None = None
        self._turns = Turns(self)
        self.setProperty("role", "panel")
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 48)
        self._remark = Remark()
        self.name = text_field(self._rename, self._remark)
        self.name.setAccessibleName(tr("Name of the plan"))
        self.adding = QMenu(self)
        self.parts = Choice()
        self.parts.setAccessibleName(tr("Interventions"))
        self.parts.activated.connect(lambda: self.show_part(self.parts.currentData()))
        self._parts_row = holding(row(self.parts, button(tr("Remove"), self._remove_part)))
        self.parts.setSizePolicy(self.name.sizePolicy())
        add = menu_tool(tr("Combine with"), tr("Add an intervention to this plan"), self.adding)
        delete = tool(tr("Delete plan"), tr("Delete plan"), self._delete)
        self._form_place = column()
        self._forms = scrolling(holding(self._form_place))
        self._forms.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        naming = row(plain_label(tr("Name"), wrap=False), self.name)
        top = column(naming, self._remark, row(add, None, delete), self._parts_row, margin=10)
        self.setLayout(column(top, self._forms, margin=2, spacing=0))

    def _rename(self, name: str) -> None:
        """With no name it is named after its interventions again."""
        if plan := self._plan:
            project = self._session.project
            taken = [each.name for each in project.scenarios if each.id != plan.id]
            name = name or plan_name(own_interventions(project, plan), taken)
            self._session.edit_scenario(plan.id, tr("Rename"), lambda old: replace(old, name=name))
            self.name.show_value("")
            self.name.show_value(name)

    def _add(self, kind: str) -> None:
        if plan := self._plan:
            text, end = tr(METHODS[kind].label), len(plan.interventions)
            project = self._session.worked_out(self, text, partial(_combined, plan.id, kind))
            self._position = end
            self._session.edit(text, project)

    def _remove_part(self) -> None:
        if plan := self._plan:
            self._session.edit_scenario(plan.id, tr("Delete"), lambda old: old.with_intervention(self._position, None))

    def _delete(self) -> None:
        if plan := self._plan:
            self._session.edit(tr("Delete plan"), self._session.project.removing(plan.id))

    def show_part(self, position: int) -> None:
        fields_accepted(self)
        self._position = position
        if self._plan:
            self.show_plan(self._plan)

    def _offer_kinds(self, plan: Scenario) -> None:
        for kind in control_kinds(plan):
            adding = self.adding.addAction(literal(tr(METHODS[kind].label)))
            adding.triggered.connect(lambda _checked=False, kind=kind: self._remark.attempt(partial(self._add, kind)))

    def show_plan(self, plan: Scenario) -> None:
        self._plan = plan
        if self.adding.isEmpty():
            self._offer_kinds(plan)
        own = range(self._session.project.inherited_interventions(plan), len(plan.interventions))
        self._position = self._position if self._position in own else own.start
        self.name.show_value(plan.name)
        self.parts.offer([(position, plan.interventions[position].title) for position in own], self._position)
        self._parts_row.setVisible(len(own) > 1)
        built_for = plan.id, self._position, [item.kind for item in plan.interventions], plan.model.text
        if built_for != self._built_for:
            self._built_for = built_for
            if not self.isVisible():  # otherwise the old one stays meanwhile, since a gap would flicker
                self._drop_forms()
            self._turns.begin(self._replacing_form(plan.id, self._position))
        elif self._form and not self._turns.is_busy:
            self._form.refresh()

    @property
    def form(self) -> InterventionForm | None:
        self._turns.finish()
        return self._form

    def focusNextPrevChild(self, forward: bool) -> bool:
        self._turns.finish()
        return super().focusNextPrevChild(forward)

    def _drop_forms(self) -> None:
        clear(self._form_place)
        self._form = None

    def _replacing_form(self, plan_id: str, position: int) -> Iterator[None]:
        plan = self._session.project.find(plan_id)
        if plan is None or position >= len(plan.interventions):  # it has none, or has lost it before this turn
            self._drop_forms()
            self._built_for = None
            return
        form = InterventionForm(self._session, plan_id, position, alone=True)
        form.hide()
        self._form_place.addWidget(form)  # from where it is dropped, if another is wanted first
        yield
        self._form_place.removeWidget(form)
        self._drop_forms()
        self._form = form
        form.refresh()
        self._form_place.addWidget(form)
        form.show()
        order_tabs(self)
        self._forms.verticalScrollBar().setValue(0)
