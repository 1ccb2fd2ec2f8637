"""Turns the futures' values and years into the numbers by which their runs differ."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from projects.futures.drawing import Futures
from projects.scenarios.interventions import PRICE_KEYS, SUPPLY_KEYS
from projects.scenarios.knobs import intervention_keys
from projects.scenarios.scenario import Scenario
from solvers.arrays import Floats
from solvers.errors import TOO_EXTREME, ComputationError
from solvers.problem.actions import Verb
from solvers.problem.forcing import YEAR, Forcing, Table, mean_of, values_on
from solvers.problem.many_runs import Changes, Numbers, ramp
from solvers.problem.problem import Problem
from solvers.problem.variations import can_differ, moves_a_stop
from solvers.wording import tr

_SIZES = ("kill", "daily_kill", "reduction", "females", "males", "size", "cases")
_NO_TRANSMISSION = 1e-100  # there is no season to sharpen
_STAND_IN = Table((0.0, 1e9), (1.0, 2.0))  # gives a parameter the slots of a table of straight lines
Values = Mapping[str, Floats]


def needs_its_own_run(scenario: Scenario, name: str) -> bool:
    """Whether futures that differ in this value cannot run side by side, as when it moves a stop or a start."""
    if name in scenario.model.parameters:
        return not can_differ(scenario.problem, name)
    owner, _, part = name.partition(".")
    keys = intervention_keys(scenario)
    if owner not in keys:
        return True
    if part not in _SIZES:
        return part not in (*PRICE_KEYS, *SUPPLY_KEYS, "trigger")
    problem, position = scenario.problem, keys.index(owner)
    if not getattr(scenario.interventions[position], "females" if part == "size" else part):
        return True  # a slot scales an action as it was entered, and nothing scales zero
    moving = (index for index in range(len(problem.actions)) if moves_a_stop(problem, f"{index}#size"))
    return any(action_owners(scenario)[index] == position for index in moving)


def of_role(scenario: Scenario, values: Values, role: str, otherwise: float = np.nan) -> Floats:
    """That parameter in each future, or once for all."""
    name = scenario.model.role(role)
    if name and name in values:
        return values[name]
    return np.array([mean_of(scenario.setting(name)) if name else otherwise])


def setting_in_each(scenario: Scenario, values: Values, position: int, part: str) -> Floats:
    """A setting of an intervention in each future, or once for all."""
    item, key = scenario.interventions[position], intervention_keys(scenario)[position]
    if f"{key}.{part}" in values:
        return values[f"{key}.{part}"]
    if part in ("females", "males") and f"{key}.size" in values and item.females:
        return values[f"{key}.size"] * float(getattr(item, part) / item.females)
    return np.array([float(getattr(scenario.priced(item) if part in item.placeholders else item, part))])


def _seasons(scenario: Scenario, values: Values, days: Floats) -> Floats | None:
    """Each future's own sharper, flatter or later version of the transmission season, if they differ."""
    name = scenario.model.role("transmission")
    strength, shift = of_role(scenario, values, "season_strength", 1.0), of_role(scenario, values, "season_shift", 0.0)
    setting = scenario.setting(name) if name else None
    if not isinstance(setting, Forcing) or (np.all(strength == 1) and not shift.any()):
        return None
    fine = np.arange(days[0] - np.abs(shift).max() - 1, days[-1] + np.abs(shift).max() + 2)
    usual = values_on(setting, fine, scenario.start)
    one_year = values_on(setting, np.linspace(0, YEAR, 73, endpoint=False), scenario.start)
    with np.errstate(all="ignore"):
        seasons = np.interp(days - shift[:, None], fine, usual) ** strength[:, None]
        if one_year.mean() > _NO_TRANSMISSION:
            seasons *= (one_year.mean() / (one_year ** strength[:, None]).mean(axis=1))[:, None]
    if not np.isfinite(seasons).all():
        raise ComputationError(tr(TOO_EXTREME))
    return np.asarray(seasons)


@dataclass(frozen=True, eq=False)
class Years:
    """The tables that futures put in place of some parameters."""

    days: Floats
    tables: Mapping[str, Floats]  # [future, day]

    @staticmethod
    def of(scenario: Scenario, futures: Futures, values: Values, last: float) -> "Years":
        days, anomalies = futures.anomalies(last)
        name, swing = str(scenario.model.role("year")), of_role(scenario, values, "swing", 0.0)[:, None]
        usual = values_on(scenario.setting(name), days, scenario.start)
        tables = {name: usual * np.exp(swing * anomalies - swing * swing / 2)}
        if (seasons := _seasons(scenario, values, days)) is not None:
            tables[str(scenario.model.role("transmission"))] = np.broadcast_to(seasons, anomalies.shape)
        return Years(days, tables)

    def into(self, problem: Problem) -> Problem:
        return problem.with_parameters(dict.fromkeys(self.tables, _STAND_IN))

    def changes(self) -> list[Changes]:
        return [change for name, table in self.tables.items() for change in ramp(name, self.days, table)]


def action_owners(scenario: Scenario) -> list[int]:
    """For each action of the scenario's problem, the position of its intervention."""
    return [
        position
        for position, item in enumerate(scenario.interventions)
        for _ in item.actions(scenario.reach_of(item), item.timing(scenario.start))
    ]


def size_factors(scenario: Scenario, values: Values, count: int) -> dict[str, Floats]:
    """By slot: how many times its size as entered each action has in each future."""
    factors, model = {}, scenario.model
    for index, (action, position) in enumerate(zip(scenario.problem.actions, action_owners(scenario), strict=True)):
        if moves_a_stop(scenario.problem, f"{index}#size"):
            continue
        item = scenario.interventions[position]
        part = item.method.strength[0]
        if action.verb is Verb.ADD:
            part = "females" if action.targets[0] in model.roles.get("released_females", ()) else "males"
        entered, drawn = getattr(item, part), setting_in_each(scenario, values, position, part)
        if action.verb is Verb.KILL and action.size:
            factor = np.log1p(drawn * (np.expm1(-action.size) / entered)) / -action.size
        else:
            factor = drawn / entered if entered else np.ones(1)
        factors[f"{index}#size"] = np.broadcast_to(factor, count)
    return factors


def numbers_of(scenario: Scenario, values: Values, years: Years, count: int) -> Numbers:
    """Every value with a range in the model's file gets its slot, drawn or not, so that one machine code serves."""
    parameters = scenario.model.parameters
    usual = [name for name, each in parameters.items() if each.futures and not needs_its_own_run(scenario, name)]
    slots = {name: np.full(count, mean_of(scenario.setting(name))) for name in usual}
    slots |= {name: each for name, each in values.items() if name in parameters and name not in years.tables}
    return Numbers(slots, size_factors(scenario, values, count), years.changes())


def without_actions(scenario: Scenario) -> Scenario:
    return replace(scenario, interventions=(), initial={})
