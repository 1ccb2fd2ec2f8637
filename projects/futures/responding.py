"""Response rules in many futures at once. Each future fires on its own weeks, so all go forward a week at a time."""

import math
from dataclasses import replace

import numpy as np

from projects.futures.numbers import Values, action_owners, setting_in_each
from projects.options import day_number
from projects.scenarios.interventions import Intervention
from projects.scenarios.scenario import Scenario
from solvers.arrays import Flags, Floats
from solvers.problem.many_runs import Changes, Numbers
from solvers.problem.problem import Problem


class _Rule:
    """`days` holds every day on which a round could fall, and `falls[future, day]` whether one does."""

    def __init__(self, item: Intervention, scenario: Scenario, weeks: Floats, triggers: Floats, last: float) -> None:
        self.item, self._triggers, count = item, triggers, len(triggers)
        self._offsets = item.delay + (item.every or 0.0) * np.arange(item.rounds or 1)
        days = np.unique((weeks[:, None] + self._offsets).round(6))
        self.days = days[days <= last]
        self.falls: Flags = np.zeros((count, len(self.days)), bool)
        self._on_watch_from = np.full(count, day_number(item.first, scenario.start))
        self._latest = np.full((count, len(self.days) + 1), -np.inf)  # the latest round: before `days`, and as of each

    def look(self, today: float, cases: Floats) -> None:
        item = self.item
        fires = np.flatnonzero((cases > self._triggers) & (today >= self._on_watch_from))
        self._on_watch_from[fires] = today + item.delay + item.length + (item.every or 7.0)
        places = self.days.searchsorted((today + self._offsets).round(6))
        for index in places[places < len(self.days)] if len(fires) else ():
            self.falls[fires, index] = True
            self._latest[fires, index + 1 :] = self.days[index]

    def changes(self, action: int, lasts: bool, sizes: Floats, first: float, last: float) -> list[Changes]:
        if not lasts:
            chosen = slice(self.days.searchsorted(first), self.days.searchsorted(last, "right"))
            return [Changes(f"{action}#size", self.days[chosen], sizes[:, None] * self.falls[:, chosen])]
        duration = self.item.duration or math.inf
        days = np.concatenate([[first], self.days, self.days + duration])
        days = np.unique(days[(days >= first) & (days <= last)])
        since = self._latest[:, self.days.searchsorted(days, "right")]
        active = np.isfinite(since) & (days < np.where(np.isfinite(since), since, 0.0) + duration)
        return [
            Changes(f"{action}#size", days, sizes[:, None] * active),
            Changes(f"{action}#since", days, np.where(active, since, days)),
            Changes(f"{action}#fading", days, np.where(active, math.log(2) / (self.item.half_life or math.inf), 0.0)),
        ]


class Responding:
    """A problem with its scenario's actions, and the numbers in which its runs differ. No rule acts after day `last`."""

    def __init__(
        self, scenario: Scenario, problem: Problem, numbers: Numbers, values: Values, count: int, last: float
    ) -> None:
        self.scenario, self.values, self.weeks = scenario, values, np.arange(7.0, last + 1e-9, 7.0)
        self.rules = {}
        for position, item in enumerate(scenario.interventions):
            if item.trigger:
                triggers = np.broadcast_to(setting_in_each(scenario, values, position, "trigger"), count)
                self.rules[position] = _Rule(item, scenario, self.weeks, triggers, last)
        self._numbers = numbers
        self._owners = {
            index: position for index, position in enumerate(action_owners(scenario)) if position in self.rules
        }
        actions = list(problem.actions)
        for index, position in self._owners.items():
            if not actions[
                index
            ].verb.lasts:  # it falls on every possible day, with no size in the futures that did not fire
                days = tuple(self.rules[position].days.tolist())
                actions[index] = replace(actions[index], timing=replace(actions[index].timing, days=days))
        self.problem = replace(problem, actions=tuple(actions))

    def look(self, today: float, cases: Floats) -> None:
        for rule in self.rules.values():
            rule.look(today, cases)

    def numbers(self, first: float, last: float) -> Numbers:
        changes = list(self._numbers.changes)
        for index, position in self._owners.items():
            action = self.problem.actions[index]
            sizes = action.size * self._numbers.factors[f"{index}#size"]
            changes += self.rules[position].changes(index, action.verb.lasts, sizes, first, last)
        return replace(self._numbers, changes=changes)
