"""Runs the baseline and each plan in the same futures."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from projects.campaigns.advice import advice_on_timing
from projects.futures.by_zone import is_by_zone, zone_outcome, zone_watch
from projects.futures.drawing import Futures
from projects.futures.outcomes import TEN_YEARS, outcomes_of
from projects.futures.ranges import has_futures
from projects.futures.spread import RANGE
from projects.scenarios.scenario import Scenario
from projects.studies.planning.compare.over_futures.numbers import Prospect
from projects.studies.planning.compare.over_futures.result import Prospects
from projects.studies.planning.compare.settings import CompareSettings
from solvers import limits
from solvers.errors import ComputationError, InputError
from solvers.progress import Progress
from solvers.wording import tr

FEWEST_FUTURES = 20
_BAND = (0.5, (1 - RANGE) / 2, (1 + RANGE) / 2)


def horizons_for(days: float) -> list[float]:
    """Ten years stand beside any horizon that is clearly shorter."""
    return [days, TEN_YEARS] if days < 0.95 * TEN_YEARS else [days]


def _in_one_world(scenarios: Sequence[Scenario]) -> list[Scenario]:
    """Scenarios from files of their own meet the same futures: a range holds for all that have the value it was given for."""
    baseline, shared = scenarios[0], []
    for scenario in scenarios:
        if not has_futures(scenario.model):
            raise InputError(
                tr(
                    "'{name}' uses a model with no futures, so it cannot be compared with a city. Convert it first.",
                    name=scenario.name,
                )
            )
        ranges = {
            name: ends
            for owner in reversed(scenarios)
            for name, ends in owner.ranges.items()
            if name in scenario.model.parameters and owner.parameters.get(name) == scenario.parameters.get(name)
        }
        draws = scenario.draws or baseline.draws
        shared.append(
            replace(
                scenario,
                days=baseline.days,
                ranges=ranges | dict(scenario.ranges),
                draws=draws,
                outlines=scenario.outlines or baseline.outlines,
            )
        )
    return shared


def compare_futures(scenario: Scenario, settings: CompareSettings, progress: Progress) -> Prospects:
    settings.require_plans()
    if settings.draws < FEWEST_FUTURES:
        raise InputError(tr("A city is compared over its futures. Ask for at least {count}.", count=FEWEST_FUTURES))
    limits.require_at_most(settings.draws * scenario.days, limits.OUTPUT_VALUES, "output values", "Use fewer draws.")
    scenarios = _in_one_world([scenario, *settings.plans])
    count = len(scenarios)
    futures, entries = Futures(settings.draws, settings.seed), []
    for position, each in enumerate(scenarios):
        try:
            part = progress.part(position / count, (position + 1) / count)
            outcomes = outcomes_of(each, futures, horizons_for(scenario.days), part, zone_watch(each))
        except ComputationError as error:
            raise ComputationError(f"{each.name}: {error}") from None
        weekly, share = (np.quantile(curves, _BAND, axis=0) for curves in (outcomes.weekly, outcomes.share))
        by_zone = zone_outcome(each, outcomes.courses) if is_by_zone(each) else None
        entries.append(
            Prospect(each, outcomes.totals, outcomes.yearly, weekly, share, tuple(advice_on_timing(each, {})), by_zone)
        )
        weeks = outcomes.weeks
        del outcomes  # every future's course in every zone, which must not lie beside the next plan's
    stretched = any(plan.days != scenario.days for plan in settings.plans)
    return Prospects(scenario, tuple(entries), weeks, settings.seed, settings.cap, stretched)
