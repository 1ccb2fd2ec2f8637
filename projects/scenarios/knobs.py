"""Every number in a scenario that can be set, swept, fitted or searched, under one kind of name.

`bite` is a parameter, `I_h` a start value, `season.peak` part of a wave, and `release.females`
(or `release2.females`) a setting of the first (or second) intervention of that kind.
"""

import datetime
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from projects.options import Kind, Option, Span, day_number, options_of
from projects.scenarios.interventions import PRICE_KEYS, QUANTITY_KEYS, Intervention, keys_of
from projects.scenarios.renumbering import campaign_keys
from projects.scenarios.scenario import Scenario
from solvers.errors import unknown
from solvers.language.model import ANY, SHARE, Bounds, Quantity
from solvers.problem.forcing import NEW_YEAR, YEAR, Forcing, Sinusoid, Table, mean_of
from solvers.wording import tr

_USUAL_PRICES = ("cost_per_round", "cost_per_mosquito", "cost_once")  # the others are offered once they are used
_WAVE_PARTS = ("amplitude", "peak")


@dataclass(frozen=True)
class Knob:
    name: str
    label: str
    unit: str
    bounds: Bounds
    plausible: tuple[float, float]
    value: float
    turn: Callable[[Scenario, float], Scenario]
    whole: bool = False

    @property
    def title(self) -> str:
        """With the name that files and commands know it by: for errors and for lists to choose from."""
        is_named = "." in self.name or self.label == self.name or self.label.endswith(f"({self.name})")
        return self.label if is_named else f"{self.label} ({self.name})"

    @property
    def axis_label(self) -> str:
        return f"{self.label}, {self.unit}" if self.unit else self.label

    @property
    def nearby(self) -> tuple[float, float]:
        """A first range for a value that has none."""
        low, high = sorted((self.value * 0.8, self.value * 1.2))
        return (max(low, self.bounds.low), min(high, self.bounds.high)) if self.value else self.plausible

    def ends(self, span: Span) -> tuple[float, float]:
        for end in span.ends or ():
            self.bounds.require(end, self.title)
        return span.ends or (min(self.plausible[0], self.value), max(self.plausible[1], self.value))


def distinct_label(about: Quantity, among: Iterable[Quantity]) -> str:
    """Its label, with its name in files only if another has the same label."""
    whole = about.name.partition("[")[0]
    is_shared = any(other.label == about.label and other.name.partition("[")[0] != whole for other in among)
    return f"{about.caption} ({about.name})" if is_shared else about.caption


def _parameter(scenario: Scenario, name: str) -> Knob:
    def turn(old: Scenario, value: float) -> Scenario:
        setting = old.setting(name)
        return old.with_parameter(name, setting.with_mean(value) if isinstance(setting, Forcing) else value)

    about = scenario.model.parameter(name)
    label = distinct_label(about, scenario.model.parameters.values())
    return Knob(name, label, tr(about.unit), about.bounds, about.plausible, mean_of(scenario.setting(name)), turn)


def _start_value(scenario: Scenario, name: str) -> Knob:
    model, state = scenario.model, scenario.model.state(name)
    if model.sets:
        starts = scenario.usual_starts
        usual = sum(starts[single] for single in model.selected(name))
    else:
        usual = scenario.problem.value_of(model.expanded(state.start))
    value = scenario.initial.get(name, usual)
    label = tr("{state} at the start", state=distinct_label(state, model.written.states.values()))
    return Knob(
        name,
        label,
        tr(state.unit),
        state.bounds,
        (0.0, 2 * abs(usual) or 100.0),
        value,
        lambda old, new: old.with_start(name, new),
    )


def _as_wave(scenario: Scenario, name: str) -> Forcing:
    setting = scenario.setting(name)
    if isinstance(setting, Sinusoid) or (isinstance(setting, Table) and setting.is_wave):
        return setting
    return Sinusoid(mean_of(setting), 0.0, YEAR, 0.0, NEW_YEAR)


def _wave_part(scenario: Scenario, name: str, part: str) -> Knob:
    def turn(old: Scenario, value: float) -> Scenario:
        wave = _as_wave(old, name)
        return old.with_parameter(name, wave.with_amplitude(value) if part == "amplitude" else wave.with_peak(value))

    wave = _as_wave(scenario, name)
    of = tr(scenario.model.parameters[name].label)
    if part == "amplitude":
        return Knob(
            f"{name}.{part}",
            tr("{parameter}: size of the wave", parameter=of),
            tr("share"),
            SHARE,
            (0.0, 0.95),
            wave.amplitude,
            turn,
        )
    return Knob(
        f"{name}.{part}",
        tr("{parameter}: day of the peak", parameter=of),
        tr("days"),
        ANY,
        (0.0, wave.period or YEAR),
        wave.peak,
        turn,
    )


def intervention_keys(scenario: Scenario) -> list[str]:
    return campaign_keys(scenario.interventions)


def _declared(part: str) -> Option:
    return options_of(Intervention)["females" if part == "size" else part]


def _with_part(item: Intervention, name: str, new: float, start: datetime.date | None) -> Intervention:
    declared = _declared(part := name.partition(".")[2])
    declared.bounds.require(new, name)
    if part in PRICE_KEYS:
        return item.with_prices({part: new})
    changes: dict[str, Any] = {part: round(new) if declared.kind is Kind.WHOLE else new}
    if part == "size":
        changes = {"females": new, "males": new * (item.males / item.females if item.females else 0.0)}
    elif part == "first" and isinstance(item.first, datetime.date) and start and float(new).is_integer():
        changes = {"first": start + datetime.timedelta(new)}
    return replace(item, **changes)


def _intervention_part(scenario: Scenario, position: int, name: str, part: str) -> Knob:
    item = scenario.priced(scenario.interventions[position])
    declared = _declared(part)
    whole = declared.kind is Kind.WHOLE
    value = (
        day_number(item.first, scenario.start)
        if part == "first"
        else float(getattr(item, "females" if part == "size" else part))
    )

    def turn(old: Scenario, new: float) -> Scenario:
        return old.with_intervention(position, _with_part(old.interventions[position], name, new, old.start))

    if part == "first":
        plausible = (0.0, min(scenario.days, max(value, 364)))
    elif math.isfinite(declared.bounds.high):
        plausible = (0.05, declared.bounds.high if part == "coverage" else 0.95)
    else:
        plausible = (1.0 if whole else value / 4, value * 3 or 10.0)
    label = tr("Females in each round, with males in proportion") if part == "size" else tr(declared.label)
    bounds = Bounds() if part == "first" else declared.bounds
    unit = tr("days" if part == "first" else declared.unit)
    return Knob(name, f"{item.title}: {label}", unit, bounds, plausible, value, turn, whole)


def _intervention_parts(item: Intervention) -> list[str]:
    declared = options_of(Intervention)
    parts = [key for key in keys_of(item.kind) if declared[key].kind in (Kind.NUMBER, Kind.WHOLE, Kind.DAY)]
    unused = {"first"} if item.dates else set()
    unused |= set() if item.trigger else {"delay"}
    unused |= set() if item.every else {"rounds"}
    unused |= {*QUANTITY_KEYS, *(key for key in PRICE_KEYS if key not in _USUAL_PRICES and not getattr(item, key))}
    in_use = [key for key in parts if getattr(item, key) is not None and key not in unused]
    return ["size", *in_use] if item.kind == "release" else in_use


def _can_be_a_wave(scenario: Scenario, name: str) -> bool:
    """A constant season becomes one as soon as its size or peak is set. A season of monthly values keeps its shape."""
    setting = scenario.setting(name)
    if isinstance(setting, Sinusoid):
        return True
    return name == scenario.model.role("season") and (
        not isinstance(setting, Table) or setting.is_wave or setting.constant
    )


def stated_parameters(scenario: Scenario) -> list[str]:
    """Those that a user can set, and then the members that the model or the scenario gives values of their own."""
    model = scenario.model
    own = [f"{name}[{members}]" for name, parameter in model.parameters.items() for members in parameter.values]
    names = dict.fromkeys([*model.parameters, *filter(model.selected, own), *scenario.parameters])
    return [name for name in names if name != model.role("coverage")]


def knob_names(scenario: Scenario) -> list[str]:
    model = scenario.model
    waves = [name for name in model.parameters if _can_be_a_wave(scenario, name)]
    return [
        *(name for name in model.parameters if name != model.role("coverage")),
        *(name for name in scenario.ranges if "[" in name and model.selected(name)),
        *(f"{name}.{part}" for name in waves for part in _WAVE_PARTS),
        *(
            f"{key}.{part}"
            for key, item in zip(intervention_keys(scenario), scenario.interventions, strict=True)
            for part in _intervention_parts(item)
        ),
        *(name for name, state in model.written.states.items() if not state.counter),
    ]


def knob(scenario: Scenario, name: str) -> Knob:
    model = scenario.model
    if singles := model.selected(name):
        return _start_value(scenario, name) if singles[0] in model.states else _parameter(scenario, name)
    owner, _, part = name.partition(".")
    if part in _WAVE_PARTS and owner in model.parameters and _can_be_a_wave(scenario, owner):
        return _wave_part(scenario, owner, part)
    keys = intervention_keys(scenario)
    if owner in keys and part in _intervention_parts(scenario.interventions[keys.index(owner)]):
        return _intervention_part(scenario, keys.index(owner), name, part)
    raise unknown("parameter or state", name, knob_names(scenario))


def with_values(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    """Building a scenario checks all of it, so the usual kinds of value go in together."""
    model, forced = scenario.model, scenario.problem.forcings
    items = dict(zip(intervention_keys(scenario), scenario.interventions, strict=True))
    parameters, initial, others = dict(scenario.parameters), dict(scenario.initial), {}
    for name, value in values.items():
        owner, _, part = name.partition(".")
        if name in model.parameters and name not in forced:
            parameters[name] = float(value)
        elif name in model.states:
            initial[name] = float(value)
        elif owner in items and part in _intervention_parts(items[owner]):
            items[owner] = _with_part(items[owner], name, float(value), scenario.start)
        else:
            others[name] = float(value)
    if len(others) < len(values):
        scenario = replace(scenario, parameters=parameters, initial=initial, interventions=tuple(items.values()))
    for name, value in others.items():
        scenario = knob(scenario, name).turn(scenario, value)
    return scenario
