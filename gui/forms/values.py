"""The forms for a model's parameters and start values."""

from collections.abc import Hashable, Iterator, Sequence
from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.controls.options_form import folded
from gui.forms.base import ScenarioForm
from gui.forms.forcing_dialog import ForcingDialog
from gui.forms.member_values import MemberValuesDialog
from gui.forms.value_row import ValueRow
from gui.session import Session
from gui.turns import Turns
from gui.widgets import column, holding, order_tabs, plain_label, run_dialog, tool
from projects.campaigns.differences import describe_setting
from projects.campaigns.placeholders import exchange_note
from projects.editing.member_tables import first_day, own_values, sets_to_choose_in, start_total
from projects.scenarios.knobs import knob
from projects.scenarios.scenario import Scenario
from solvers.problem.forcing import Forcing, mean_of
from solvers.progress import in_chunks
from solvers.wording import tr

_MOST_ROWS = 200
_ROWS_A_TURN = 6


def _only_the_first(count: int) -> QWidget:
    text = tr(
        "These are the first {shown} of {count:,}. Set the others in the model editor.", shown=_MOST_ROWS, count=count
    )
    return plain_label(text, "notice")


def _offer_members(form: ScenarioForm, row: ValueRow, name: str) -> None:
    if sets_to_choose_in(form.scenario.model, name):
        opening = tool("▦", tr("Values of members…"), lambda: run_dialog(MemberValuesDialog(form, name)))
        row.tools.insertWidget(1, opening)


def _about_members(scenario: Scenario, name: str) -> str:
    sets = ", ".join(tr(each.label) for each in sets_to_choose_in(scenario.model, name))
    if not sets:
        return ""
    model = scenario.model
    own = own_values(scenario, name)
    if name in model.parameters and {one for key in own for one in model.selected(key)} >= set(model.selected(name)):
        return tr("{sets}: each has a value of its own, so this one is not used.", sets=sets)
    if count := len(own):
        return tr("{sets}. Members with values of their own: {count:,}.", sets=sets, count=count)
    return "" if name in scenario.model.written.states else tr("{sets}: the same for each.", sets=sets)


class _RowsForm(ScenarioForm):
    """Rows are slow to make, so it begins with a few and gains the others over the next turns."""

    def __init__(self, session: Session, scenario_id: str, title: str, hint: str = "") -> None:
        super().__init__(session, scenario_id, title, hint)
        self._rows: dict[str, ValueRow] = {}
        self._turns = Turns(self)

    @property
    def rows(self) -> dict[str, ValueRow]:
        self._turns.finish()
        return self._rows

    def focusNextPrevChild(self, forward: bool) -> bool:
        self._turns.finish()  # or Tab would pass over the rows that are still to come
        return super().focusNextPrevChild(forward)

    def _new_row(self, name: str) -> ValueRow:
        raise NotImplementedError

    def _show_value(self, name: str) -> None:
        raise NotImplementedError

    def _show_values(self) -> None:
        for name in self._rows:
            self._show_value(name)

    def _fill(self, place: QWidget, entries: Sequence[tuple[str, str]], spacing: int) -> None:
        """Each entry is a heading and the name of a row under it."""
        self._turns.finish()
        self._turns.begin(self._adding(place, entries, spacing))
        self._turns.take_turn()

    def _adding(self, place: QWidget, entries: Sequence[tuple[str, str]], spacing: int) -> Iterator[None]:
        layout, last_heading = column(spacing=spacing), None
        place.setLayout(layout)
        for number, some in enumerate(in_chunks(entries, _ROWS_A_TURN)):
            if number:
                yield
            parts: list[QWidget] = []
            for heading, name in some:
                if heading != last_heading:
                    parts.append(plain_label(tr(heading), "heading"))
                last_heading = heading
                self._rows[name] = self._new_row(name)
                self._show_value(name)
                parts.append(self._rows[name])
            layout.addWidget(together := holding(column(*parts, spacing=spacing)))  # so that they are laid out once
            together.show()
            order_tabs(self)


class ParametersForm(_RowsForm):
    def __init__(self, session: Session, scenario_id: str) -> None:
        super().__init__(session, scenario_id, tr("Parameters"))
        everyday = column()
        self.add(everyday)
        if any(parameter.advanced for parameter in self.scenario.model.parameters.values()):
            self._advanced = column()
            self.add(folded(tr("Advanced"), holding(self._advanced), self._build_advanced))
        self._add_sections(everyday, advanced=False)

    def _build_advanced(self) -> None:
        """Only when it is first opened: it holds most of the rows."""
        if not self._advanced.count():
            self._add_sections(self._advanced, advanced=True)

    def _add_sections(self, layout: QVBoxLayout, advanced: bool) -> None:
        model = self.scenario.model
        settable = [each for each in model.parameters.values() if each.name != model.role("coverage")]
        members = [each for each in settable if each.advanced == advanced]
        if len(members) > _MOST_ROWS:
            layout.addWidget(_only_the_first(len(members)))
            members = members[:_MOST_ROWS]
        sections = dict.fromkeys(each.section for each in members)
        layout.addWidget(place := QWidget())
        entries = [(section, each.name) for section in sections for each in members if each.section == section]
        self._fill(place, entries, spacing=4)

    def _new_row(self, name: str) -> ValueRow:
        about = self.scenario.model.parameters[name]
        share = about.unit.startswith("share") and about.bounds.high == 1
        low, high = (end * self.scenario.exchange_for(name) for end in about.plausible)
        row = ValueRow(about, (low, high), partial(self._set, name), about.source, share)
        if about.by:
            _offer_members(self, row, name)
        else:
            row.tools.insertWidget(1, tool("∿", tr("Change over time…"), partial(self.edit_over_time, name)))
        return row

    def _set(self, name: str, value: float | None, gesture: Hashable) -> None:
        what = tr(self.scenario.model.parameters[name].label)
        baseline = self.baseline
        if value is None:
            self.edit(what, lambda old: old.with_parameter(name, baseline.parameters.get(name) if baseline else None))
        else:
            self.edit(what, lambda old: knob(old, name).turn(old, value), gesture)

    def edit_over_time(self, name: str) -> None:
        dialog = ForcingDialog(self, self.scenario, name)
        if run_dialog(dialog):
            what = tr(self.scenario.model.parameters[name].label)
            self.rows[name].remark.attempt(
                lambda: self.edit(what, lambda old: old.with_parameter(name, dialog.setting()))
            )

    def refresh(self) -> None:
        self._show_values()

    def _show_value(self, name: str) -> None:
        scenario = self.scenario
        setting = scenario.setting(name)
        changed = f"parameters.{name}" in scenario.own if self.baseline else name in scenario.parameters
        detail = describe_setting(setting) if isinstance(setting, Forcing) else _about_members(scenario, name)
        if name in scenario.placeholder_parameters:
            detail = f"{tr('Placeholder prices: type your own.')} {exchange_note(scenario)}"
        self._rows[name].show_value(mean_of(setting), changed, detail)


class StartValuesForm(_RowsForm):
    def __init__(self, session: Session, scenario_id: str) -> None:
        super().__init__(session, scenario_id, tr("Start values"), tr("How many there are in each group on day 0."))
        self._settled: dict[str, float] = {}
        model = self.scenario.model.written
        if model.sets:
            self.add(plain_label(tr("Each is the total of all its members."), "hint"))
        listed = [state for state in list(model.states.values())[:_MOST_ROWS] if not state.counter]
        if len(model.states) > _MOST_ROWS:
            self.add(_only_the_first(len(model.states)))
        self.add(place := QWidget())
        groups = model.groups.values()
        entries = [(group.label, state.name) for group in groups for state in listed if state.group == group.name]
        self._fill(place, entries, spacing=8)

    def _new_row(self, name: str) -> ValueRow:
        state = self.scenario.model.written.states[name]
        row = ValueRow(state, knob(self.scenario, name).plausible, partial(self._set, name))
        _offer_members(self, row, name)
        return row

    def _set(self, name: str, value: float | None, gesture: Hashable) -> None:
        if value is None and self.baseline:
            value = self.baseline.initial.get(name)
        self.edit(tr(self.scenario.model.written.states[name].label), lambda old: old.with_start(name, value), gesture)

    def refresh(self) -> None:
        """Settling into the seasons takes a run, so those values follow a moment later."""
        self._show_values()
        if self.scenario.problem.forcings:
            work = partial(first_day, self.scenario)
            self.session.jobs.start(self, work, self._show_settled, lambda _error: self._show_settled({}))

    def _show_settled(self, starts: dict[str, float]) -> None:
        self._settled = starts
        self._show_values()

    def _show_value(self, name: str) -> None:
        scenario = self.scenario
        settles = (
            scenario.model.written.states[name].settles
            and bool(scenario.problem.forcings)
            and name not in scenario.initial
        )
        changed = f"initial.{name}" in scenario.own if self.baseline else name in scenario.initial
        value = start_total(scenario, name)
        singles = scenario.model.selected(name)
        if settles and all(single in self._settled for single in singles):
            value = float(f"{sum(self._settled[single] for single in singles):.6g}")
        self._rows[name].show_value(
            value,
            changed,
            tr("Starts where the seasons would have it, unless you set it.")
            if settles
            else _about_members(scenario, name),
        )
