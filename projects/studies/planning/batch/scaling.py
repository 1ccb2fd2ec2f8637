"""Sizes a plan, and the question asked of a search, to a district's people."""

from dataclasses import replace

from projects.futures.numbers import Values, setting_in_each
from projects.scenarios.interventions import SUPPLY_KEYS
from projects.scenarios.knobs import intervention_keys
from projects.scenarios.scenario import Scenario
from projects.studies.planning.plan.settings import PlanSettings
from solvers.arrays import Floats

# Prices for each person, house, litre or mosquito stay as they are: what they are paid for grows.
_FOR_THE_WHOLE_PLACE = ("females", "males", "cost_per_round", "cost_once", *SUPPLY_KEYS, "trigger")


def scaled_work(scenario: Scenario, factor: float) -> Scenario:
    items = tuple(
        replace(item, **{key: getattr(item, key) * factor for key in _FOR_THE_WHOLE_PLACE if getattr(item, key)})
        for item in scenario.interventions
    )
    return replace(scenario, interventions=items)


def scaled_values(scenario: Scenario, factors: Floats, given: Values) -> dict[str, Floats]:
    """What `scaled_work` changes, for many districts, apart from what is `given`."""
    return {
        f"{owner}.{key}": setting_in_each(scenario, {}, position, key) * factors
        for position, (owner, item) in enumerate(zip(intervention_keys(scenario), scenario.interventions, strict=True))
        for key in _FOR_THE_WHOLE_PLACE
        if getattr(item, key) and not (key in ("females", "males") and f"{owner}.size" in given)
    } | dict(given)


def scaled_search(search: PlanSettings, factor: float) -> PlanSettings:
    spans = tuple(
        replace(span, ends=(span.ends[0] * factor, span.ends[1] * factor))
        if span.ends and span.name.rpartition(".")[2] in ("size", *_FOR_THE_WHOLE_PLACE)
        else span
        for span in search.vary
    )
    limits = {key: value * factor for key in ("cap", "budget", "weekly_mosquitoes") if (value := getattr(search, key))}
    return replace(search, vary=spans, **limits)
