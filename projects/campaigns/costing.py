"""What an intervention costs. Single runs, futures, budgets and schedules all count it here."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from projects.scenarios.interventions import PRICE_KEYS, PRICES_BY_PEOPLE, Intervention
from projects.scenarios.scenario import Scenario
from solvers.arrays import Floats
from solvers.problem.forcing import YEAR

Amount = Any  # a number, or an array with one for each future
SET_UP_KEYS = ("cost_once", "cost_once_per_person")


class Line(NamedTuple):
    """A price, in the scenario's currency, and how many times it is paid."""

    key: str
    price: Amount
    count: Amount

    @property
    def cost(self) -> Amount:
        return self.price * self.count


def counts_of(scenario: Scenario, item: Intervention, drawn: Mapping[str, Floats] | None = None) -> dict[str, Amount]:
    """For each price, the people, houses, litres or whatever it is paid for, where the intervention reaches."""
    sizes: dict[str, Amount] = vars(item) | dict(drawn or {})
    people = sizes.get("people", scenario.people) if any(getattr(item, key) for key in PRICES_BY_PEOPLE) else 0.0
    for_everyone = {
        "cost_per_round": 1.0,
        "cost_per_mosquito": sizes["females"] + sizes["males"],
        "cost_per_person": people,
        "cost_per_house": people / item.people_per_house,
        "cost_per_hectare": people / item.people_per_hectare,
        "cost_per_crew_day": sizes["crews"] * item.crew_days,
        "cost_of_insecticide": sizes["insecticide"],
        "cost_of_fuel": sizes["fuel"],
        "cost_once_per_person": people,
    }
    share = scenario.reach_of(item).share_of_people
    counts = {key: count * share for key, count in for_everyone.items()} | {"cost_once": 1.0}
    if areas := scenario.areas:
        counts["cost_per_hectare"] = 100 * item.coverage * sum(areas[zone] for zone in set(item.zones or areas))
    return counts


class Bill(NamedTuple):
    each_round: list[Line]
    set_up: list[Line]

    @property
    def round_cost(self) -> Amount:
        return sum((line.cost for line in self.each_round), 0.0)

    @property
    def set_up_cost(self) -> Amount:
        return sum((line.cost for line in self.set_up), 0.0)

    def total(self, worth: Floats) -> Amount:
        """`worth[..., round]` is what money spent on that round counts for, or 0 where it does not fall."""
        return self.round_cost * worth.sum(axis=-1) + self.set_up_cost * worth.max(axis=-1, initial=0.0)


def bill_of(scenario: Scenario, item: Intervention, drawn: Mapping[str, Floats] | None = None) -> Bill:
    """`drawn` holds the prices, amounts and `people` that differ among runs."""
    counts = counts_of(scenario, item, drawn)
    prices = vars(scenario.priced(item)) | dict(drawn or {})
    lines = [Line(key, prices[key], counts[key]) for key in PRICE_KEYS if np.count_nonzero(prices[key])]
    return Bill(
        each_round=[line for line in lines if line.key not in SET_UP_KEYS],
        set_up=[line for line in lines if line.key in SET_UP_KEYS],
    )


def present_worth(scenario: Scenario, days: Floats) -> Floats:
    """Of a unit of money spent on each of these days."""
    return np.asarray((1 + scenario.discount) ** (-days / YEAR))
