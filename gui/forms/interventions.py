"""The forms for a scenario's campaign, and for one intervention in it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from gui.controls.fields import Remark
from gui.controls.options_form import OptionsForm
from gui.forms.base import ScenarioForm
from gui.forms.costs import CostForm
from gui.forms.currency_dialog import ask_for_currency
from gui.forms.zone_picker import ZonePicker
from gui.session import Session
from gui.widgets import Choice, button, clear, column, plain_label, row, run_dialog, show_text, tip
from projects.campaigns.phases import next_phase
from projects.campaigns.timeline import describe_timing
from projects.evidence.lines import evidence_line
from projects.maps.reach import reach_in_words
from projects.options import Document, plain
from projects.scenarios.coverage import zones_of
from projects.scenarios.interventions import (
    COST_KEYS,
    METHODS,
    TIMING_KEYS,
    Intervention,
    keys_of,
    kinds_for,
    read_intervention,
    write_intervention,
)
from projects.scenarios.knobs import with_values
from projects.scenarios.scenario import Scenario
from projects.scenarios.starters import new_intervention
from solvers.wording import phrase, tr


class _Pattern(NamedTuple):
    label: str
    timing_keys: set[str]


_PATTERNS = {
    "once": _Pattern(phrase("Once"), {"first", "yearly"}),
    "repeated": _Pattern(phrase("Repeated"), {"first", "every", "rounds", "yearly"}),
    "dates": _Pattern(phrase("On listed dates"), {"dates", "yearly"}),
    "rule": _Pattern(phrase("When cases rise (a response rule)"), {"first", "trigger", "delay", "every", "rounds"}),
}
_RULE_KEYS = ("trigger", "delay")  # they are what a rule is about, so they come first


def _pattern_of(item: Intervention) -> str:
    if item.dates:
        return "dates"
    if item.trigger:
        return "rule"
    return "repeated" if item.every else "once"


class CampaignForm(ScenarioForm):
    def __init__(self, session: Session, scenario_id: str, open_intervention: Callable[[int], None]) -> None:
        super().__init__(session, scenario_id, tr("Interventions"))
        self._open = open_intervention
        self._listed = list[str]()
        self._list = column(spacing=2)
        self._remark = Remark()
        kinds = kinds_for(self.scenario.model)
        self.add(
            self._list,
            plain_label(
                tr("Add an intervention")
                if kinds
                else tr("This model's file names nothing that an intervention could act on."),
                "heading",
            ),
            self._remark,
        )
        for kind in kinds:
            adding = button(tr(METHODS[kind].label), partial(self._remark.attempt, partial(self._add, kind)))
            adding.setObjectName(kind)
            adding.setToolTip(tip(tr(METHODS[kind].help)))
            self.add(adding)

    def _add(self, kind: str) -> None:
        if self.scenario.per_dollar is None and not ask_for_currency(self, self.session, self.scenario_id):
            return
        position = len(self.scenario.interventions)
        self.edit(tr(METHODS[kind].label), lambda old: old.with_intervention(position, new_intervention(kind, old)))
        self._open(position)

    def refresh(self) -> None:
        scenario = self.scenario
        pulses = dict.fromkeys(pulse.label for pulse in scenario.model.written.pulses)
        listed = [tr("{what}: part of the model, set under Parameters.", what=tr(label)) for label in pulses]
        listed += [f"{item.title}: {describe_timing(item, scenario.start)}" for item in scenario.interventions]
        listed = listed or [
            tr("None yet. Those you add appear as bars under the plot, where they can be dragged and stretched.")
        ]
        if listed != self._listed:
            self._listed = listed
            clear(self._list)
            for text in listed:
                self._list.addWidget(plain_label(text))


class InterventionForm(ScenarioForm):
    def __init__(self, session: Session, scenario_id: str, position: int, alone: bool = False) -> None:
        """With `alone` it changes nothing but the intervention: a strain is a matter of the whole scenario."""
        item = session.project.scenario(scenario_id).interventions[position]
        super().__init__(session, scenario_id, tr(item.method.label), tr(item.method.help))
        self._position = position
        self._kind = item.kind
        self._remark = Remark()
        keys = keys_of(item.kind)
        model = self.scenario.model
        if "released_males" not in model.roles:
            keys = tuple(key for key in keys if key != "males")
        if len(zones_of(model)) < 2 and not item.zones:
            keys = tuple(key for key in keys if key != "zones")
        if alone and not item.name:
            keys = tuple(key for key in keys if key != "name")
        effect_keys = [key for key in keys if key not in (*TIMING_KEYS, *COST_KEYS)]
        self.effect = OptionsForm(Intervention, self._set, self.context, keys=effect_keys)
        self.timing = OptionsForm(
            Intervention, self._set, keys=sorted(TIMING_KEYS, key=lambda key: key not in _RULE_KEYS)
        )
        self.costs = CostForm(self.scenario, item, self._put)
        self.pattern = Choice()
        self.strain = Choice()
        self.pattern.setAccessibleName(tr("When"))
        self.strain.setAccessibleName(tr("Strain"))
        self.pattern.activated.connect(lambda: self._remark.attempt(self._set_pattern))
        self.strain.activated.connect(lambda: self._remark.attempt(self._set_strain))
        self.on_map = button(tr("Choose zones on the map…"), partial(self._remark.attempt, self._pick_zones))
        self.add_phase = button(tr("Add the next phase…"), partial(self._remark.attempt, self._add_phase))
        if position < session.project.inherited_interventions(self.scenario):
            self.add(plain_label(tr("This intervention belongs to the baseline. Change it there."), "notice"))
            for part in (self.effect, self.timing, self.costs, self.pattern, self.on_map):
                part.setEnabled(False)
        if evidence := evidence_line(item.kind):
            self.add(plain_label(evidence, "hint"))
        self.reach = plain_label(role="hint")
        self.add(self.on_map, self.add_phase, self.reach, self.effect)
        if not alone and model.presets and item.kind in ("release", "male_release"):
            self.strain.setToolTip(
                tip(tr("A strain sets the Wolbachia values under Parameters, Advanced, where you can edit them."))
            )
            self.add(row(plain_label(tr("Strain"), wrap=False), self.strain))
        else:  # with no parent it would keep the form alive
            self.strain.setParent(self)
            self.strain.hide()
        self.add(
            plain_label(tr("When"), "heading"),
            self.pattern,
            self._remark,
            self.timing,
            plain_label(tr("Cost"), "heading"),
            self.costs,
        )

    @property
    def _item(self) -> Intervention | None:
        items = self.scenario.interventions
        if self._position < len(items) and items[self._position].kind == self._kind:
            return items[self._position]
        return None

    def _set(self, document: Document) -> None:
        if self._item:
            self._put(read_intervention(dict.fromkeys(METHODS[self._kind].strength, 0.0) | document))

    def _put(self, item: Intervention) -> None:
        if self._item:
            self.edit(item.title, lambda old: old.with_intervention(self._position, item))

    def _pick(self, scenario: Scenario, position: int) -> None:
        picker = ZonePicker(self, scenario, position)
        if run_dialog(picker):
            item = replace(scenario.interventions[position], zones=picker.zones)
            self.edit(item.title, lambda old: old.with_intervention(position, item))

    def _pick_zones(self) -> None:
        self._pick(self.scenario, self._position)

    def _add_phase(self) -> None:
        last = len(self.scenario.interventions)
        self._pick(self.scenario.with_intervention(last, next_phase(self.scenario, self._position)), last)

    def _set_pattern(self) -> None:
        if item := self._item:
            pattern = self.pattern.currentData()
            first = plain((item.dates or (item.first,))[0])
            usual = {
                "first": first,
                "dates": [first],
                "every": item.every or 7.0,
                "rounds": item.rounds or 3,
                "trigger": 20.0,
                "delay": 7.0,
                "yearly": item.yearly,
            }
            kept = {key: value for key, value in write_intervention(item).items() if key not in TIMING_KEYS}
            self._set(kept | {key: usual[key] for key in _PATTERNS[pattern].timing_keys})

    def _set_strain(self) -> None:
        values = self.scenario.model.presets.get(self.strain.currentData(), {})

        def with_strain(old: Scenario) -> Scenario:
            parameters = with_values(old, values).parameters
            changed = {
                name: value for name, value in parameters.items() if "[" in name or value != old.model.defaults[name]
            }
            return replace(old, parameters=changed)

        self.edit(tr("Strain"), with_strain)

    def refresh(self) -> None:
        scenario, item = self.scenario, self._item
        if item is None:
            return
        document = write_intervention(item)
        pattern = _pattern_of(item)
        has_map = scenario.outlines is not None and len(zones_of(scenario.model)) > 1
        self.on_map.setVisible(has_map)
        self.add_phase.setVisible(has_map and bool(item.zones) and not item.trigger)
        show_text(self.reach, reach_in_words(scenario, item))
        self.effect.show_document(document)
        self.costs.show_costs(scenario, item)
        self.timing.show_document(document, set(TIMING_KEYS) - _PATTERNS[pattern].timing_keys)
        self.timing.relabel("first", tr("In force from") if pattern == "rule" else tr("First round"))
        self.pattern.offer(
            [
                (key, tr(label))
                for key, (label, _) in _PATTERNS.items()
                if key != "rule" or "infections" in scenario.model.roles
            ],
            pattern,
        )
        presets = scenario.model.presets
        matching = (
            label
            for label, values in presets.items()
            if all(scenario.setting(name) == value for name, value in values.items())
        )
        strain = next(matching, None)
        strains: list[tuple[str | None, str]] = [(label, tr(label)) for label in presets]
        if strain is None:
            strains.append((None, tr("Your own values")))
        self.strain.offer(strains, strain)
