"""Sorts the points of a sweep into groups whose thresholds can be found together."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from projects.scenarios.interventions import PRICES_BY_PEOPLE
from projects.scenarios.knobs import with_values
from projects.scenarios.scenario import Scenario
from solvers.analysis.many_thresholds import many_thresholds
from solvers.analysis.regime import long_run
from solvers.analysis.varied_runs import distinct_rows, regime_keys
from solvers.arrays import Flags, Floats, Integers
from solvers.errors import ComputationError, InputError
from solvers.progress import Progress

_FEWEST = 3  # points; for fewer, setting a group up takes longer than it saves
_SMALLEST_CHUNK, _LARGEST_CHUNK = 8, 512
_WORK_IN_A_CHUNK = 2e6  # days × states²: about a tenth of a second
_LIGHT_WORK = 2e4


def _plain(scenario: Scenario, names: Sequence[str]) -> Flags:
    """Which names are parameters that reach the equations and nothing else in the scenario."""
    model, forcings = scenario.model, scenario.problem.forcings
    special = {name for name, forcing in forcings.items() if not forcing.mean}  # a mean is added to these
    if scenario.interventions:  # they are shared out, and may be priced, by the number of people
        special.add(model.role("population") or "")
    if any(getattr(item, key) for item in scenario.interventions for key in PRICES_BY_PEOPLE):
        written = model.written
        special.update(*(written.expanded(state.start).symbols for state in written.states.values()))
    wholes = [name.partition("[")[0] if model.selected(name) else "" for name in names]
    return np.array([whole in model.parameters and whole not in special for whole in wholes])


def _groups(scenario: Scenario, names: Sequence[str], points: Floats) -> list[Integers]:
    """The rows of each, in the order of their first points."""
    plain, keys = _plain(scenario, names), points.copy()
    with suppress(InputError):  # too large a model has no equations to read: each point will say so
        keys[:, plain] = regime_keys(scenario.problem, np.compress(plain, names).tolist(), points[:, plain])
    firsts, kinds = distinct_rows(keys)
    order = firsts[kinds].argsort(kind="stable")
    return np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1)


def _work(scenario: Scenario) -> float:
    """Of one point, roughly."""
    try:
        regime = long_run(scenario.problem, scenario.days)
    except (InputError, ComputationError):
        return _WORK_IN_A_CHUNK
    return (10.0 if regime.constant else max(regime.period, 10.0)) * len(scenario.model.states) ** 2


def is_light(scenario: Scenario) -> bool:
    """Whether a threshold is many short calls, which only get in each other's way on several threads."""
    return _work(scenario) < _LIGHT_WORK


def chunks_by_group(scenario: Scenario, names: Sequence[str], points: Floats, most: int | None) -> list[list[int]]:
    """All the rows, in pieces short enough for previews that part as few groups as they can."""
    most = most or int(np.clip(_WORK_IN_A_CHUNK / _work(scenario), _SMALLEST_CHUNK, _LARGEST_CHUNK))
    chunks: list[Integers] = []
    for group in _groups(scenario, names, points):
        if chunks and len(chunks[-1]) + len(group) <= min(most, 2 * _SMALLEST_CHUNK):
            chunks[-1] = np.append(chunks[-1], group)
        else:
            chunks += np.array_split(group, -(-len(group) // most) or 1)
    return [chunk.tolist() for chunk in chunks if len(chunk)]


def _together(
    scenario: Scenario, names: Sequence[str], points: Floats, numbers: Sequence[str], progress: Progress
) -> Floats | float:
    plain = _plain(scenario, names)
    parameters = np.compress(plain, names).tolist()
    try:
        leader = with_values(scenario, dict(zip(names, points[len(points) // 2].tolist(), strict=True)))
        keys = regime_keys(leader.problem, parameters, points[:, plain])
    except InputError:
        return np.nan
    if (keys != keys[0]).any():  # a knob that is no parameter has brought a switch in time
        return np.nan
    return many_thresholds(
        leader.problem, parameters, points[:, plain], numbers, leader.days, leader.tolerance, progress
    )


def thresholds_by_group(
    scenario: Scenario, names: Sequence[str], points: Floats, numbers: Sequence[str], progress: Progress
) -> Floats:
    """[point, number]. NaN for those that have to be taken singly."""
    found = np.full((len(points), len(numbers)), np.nan)
    for rows in _groups(scenario, names, points) if numbers else ():
        if len(rows) >= _FEWEST:
            found[rows] = _together(scenario, names, points[rows], numbers, progress)
    return found
