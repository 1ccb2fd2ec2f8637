"""A scenario's response rules, for many runs at once."""

import math

import numpy as np

from projects.futures.numbers import action_owners
from projects.options import day_number
from projects.scenarios.responses import rest_after_firing
from projects.scenarios.scenario import Scenario
from solvers.problem.rules import Rule


def rules_of(scenario: Scenario, last: float) -> dict[int, Rule]:
    """By the position of their interventions. None acts after day `last`."""
    weeks, owners = np.arange(7.0, last + 1e-9, 7.0), action_owners(scenario)
    return {
        position: Rule(
            tuple(index for index, owner in enumerate(owners) if owner == position),
            weeks,
            last,
            day_number(item.first, scenario.start),
            item.delay,
            item.every or 7.0,
            item.rounds or 1,
            rest_after_firing(item),
            item.duration or math.inf,
        )
        for position, item in enumerate(scenario.interventions)
        if item.trigger
    }
