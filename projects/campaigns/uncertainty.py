"""Draws of the uncertain values, shared by every scenario in a comparison."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from projects.campaigns.outcomes import roughly
from projects.scenarios.knobs import knob, knob_names, with_values
from projects.scenarios.scenario import Scenario
from solvers.analysis.sensitivity import latin_hypercube
from solvers.arrays import Floats


def is_uncertain(scenarios: Sequence[Scenario]) -> bool:
    return any(scenario.ranges or scenario.draws for scenario in scenarios)


class SharedDraws:
    """Draw number i is the same world in every scenario, so that differences between them are the plans' alone.

    Ranges are uniform and independent. A calibration's rows keep their correlations, and take precedence.
    A scenario that gives an uncertain value a level of its own has the drawn value scaled to match.
    """

    def __init__(self, scenarios: Sequence[Scenario], count: int, seed: int) -> None:
        self.count = count
        self._baseline = scenarios[0]
        self._ranges = {
            name: (scenario, ends) for scenario in reversed(scenarios) for name, ends in scenario.ranges.items()
        }
        names = sorted(self._ranges)
        unit = latin_hypercube(count, np.array([[0.0, 1.0]] * (len(names) + 1)), seed)
        self._row_choice = unit[:, 0]
        self._quantiles = dict(zip(names, unit[:, 1:].T, strict=True))

    def values_for(self, scenario: Scenario) -> dict[str, Floats]:
        known = set(knob_names(scenario))
        drawn = {}

        def scaled(name: str, values: Floats, level: float) -> Floats:
            about = knob(scenario, name)
            moved = (
                values + about.value - level if name.endswith(".peak") or not level else values * (about.value / level)
            )
            lowest = np.nextafter(about.bounds.low, np.inf) if about.bounds.open_below else about.bounds.low
            return np.clip(moved, lowest, about.bounds.high)

        for name, (owner, shared_ends) in self._ranges.items():
            if name in known:
                low, high = ends = scenario.ranges.get(name, shared_ends)
                source = owner if ends == shared_ends and name in knob_names(owner) else scenario
                drawn[name] = scaled(name, low + self._quantiles[name] * (high - low), knob(source, name).value)
        if fitted := scenario.draws or self._baseline.draws:
            rows = np.array(fitted.rows)
            chosen = rows[(self._row_choice * len(rows)).astype(int)]
            drawn |= {
                name: scaled(name, chosen[:, i], rows[0, i]) for i, name in enumerate(fitted.names) if name in known
            }
        return drawn


def drawn_scenario(scenario: Scenario, values: Mapping[str, Floats], draw: int) -> Scenario:
    return with_values(roughly(scenario), {name: float(column[draw]) for name, column in values.items()})


def scaled_ranges(old: Scenario, new: Scenario) -> Scenario:
    """The new scenario, with each range moved in proportion to the value that it surrounds."""
    ranges = dict(new.ranges)
    for name, ends in new.ranges.items():
        before = knob(old, name).value
        about = knob(new, name)
        if before and about.value != before:
            low, high = sorted(
                min(max(end * about.value / before, about.bounds.low), about.bounds.high) for end in ends
            )
            ranges[name] = low, high
    return new if ranges == new.ranges else replace(new, ranges=ranges)
