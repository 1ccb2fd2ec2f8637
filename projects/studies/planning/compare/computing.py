"""Runs the baseline and each plan, as entered and in the draws that they share."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from projects.campaigns.advice import advice_on
from projects.campaigns.outcomes import Outcome, outcome_of, roughly
from projects.campaigns.uncertainty import SharedDraws, drawn_scenario, is_uncertain
from projects.futures.numbers import Values
from projects.futures.towns import LOT, outcomes_together
from projects.scenarios.scenario import Scenario
from projects.studies.planning.compare.numbers import INTERVAL_QUANTILES, MEASURES, Entry
from projects.studies.planning.compare.result import Comparison
from projects.studies.planning.compare.settings import CompareSettings
from projects.studies.run.computing import run_scenario
from projects.studies.run.settings import RunSettings
from solvers import limits
from solvers.arrays import Floats
from solvers.progress import Progress, in_chunks, map_in_order
from solvers.wording import phrase

_DAYS_BEYOND = 730.0
_DRAWS_AT_A_TIME = 8
_POSTPONED = phrase(
    "The outbreak is mostly pushed past the end of the run: over half of the infections averted come back within two more years."
)


def _row(outcome: Outcome) -> list[float]:
    return [getattr(outcome, measure) for measure in MEASURES]


def _curves(outcome: Outcome) -> Floats:
    return np.array([outcome.weekly, outcome.share if len(outcome.share) else np.full(len(outcome.weeks), np.nan)])


def _some_draws(scenario: Scenario, progress: Progress, lot: tuple[Values, int]) -> list[Outcome]:
    values, count = lot
    found = outcomes_together(roughly(scenario), values, count, progress)

    def finished(draws: list[int]) -> list[Outcome]:
        return [found[draw] or outcome_of(drawn_scenario(scenario, values, draw), progress) for draw in draws]

    chunks = in_chunks(range(count), _DRAWS_AT_A_TIME)
    return [outcome for chunk in map_in_order(finished, chunks, 1 if all(found) else None) for outcome in chunk]


def _drawn_outcomes(scenario: Scenario, shared: SharedDraws | None, progress: Progress) -> Iterator[Outcome]:
    """A lot spreads itself over the threads."""
    if shared is None:
        return
    values = shared.values_for(scenario)
    lots = (
        ({name: each[draws] for name, each in values.items()}, len(draws))
        for draws in in_chunks(range(shared.count), LOT)
    )
    for outcomes in map_in_order(partial(_some_draws, scenario, progress), lots, 1, progress.executor):
        yield from outcomes


def _is_postponed(outcome: Outcome, baseline: Outcome) -> bool:
    averted = baseline.infections - outcome.infections
    return averted >= 1 and outcome.later_infections - baseline.later_infections > averted / 2


def _entry(
    scenario: Scenario, outcome: Outcome, baseline: Outcome, rows: Floats, curves: Floats, progress: Progress
) -> Entry:
    """`rows` and `curves` are those of the draws."""
    central = _curves(outcome)
    low, high = np.quantile(curves, INTERVAL_QUANTILES, axis=0) if len(curves) else (central, central)
    run = run_scenario(scenario, RunSettings(), progress)
    advice = advice_on(scenario, outcome.responses, run.days, run.column)
    if _is_postponed(outcome, baseline):
        advice.append(_POSTPONED)
    bands = np.stack([central, low, high], axis=1)
    return Entry(scenario, np.array(_row(outcome)), rows, bands, run.response_rules, run.response_days, tuple(advice))


def compare(scenario: Scenario, settings: CompareSettings, progress: Progress) -> Comparison:
    settings.require_plans()
    scenarios = [scenario, *(replace(plan, days=scenario.days) for plan in settings.plans)]
    inner = progress.silent()
    count = settings.draws if is_uncertain(scenarios) else 0
    limits.require_at_most(count * scenario.days / 3.5, limits.OUTPUT_VALUES, "output values", "Use fewer draws.")
    shared = SharedDraws(scenarios, count, settings.seed) if count else None
    central = [outcome_of(each, inner, _DAYS_BEYOND) for each in scenarios]
    baseline = central[0]
    entries = []
    for position, (each, outcome) in enumerate(zip(scenarios, central, strict=True)):
        rows = np.empty((count, len(MEASURES)))
        curves = np.empty((count, 2, len(outcome.weeks)))
        for draw, drawn in enumerate(_drawn_outcomes(each, shared, inner)):
            rows[draw] = _row(drawn)
            curves[draw] = _curves(drawn)
            progress.report((position + draw / count) / len(scenarios))
        entries.append(_entry(each, outcome, baseline, rows, curves, inner))
    stretched = any(plan.days != scenario.days for plan in settings.plans)
    return Comparison(scenario, tuple(entries), baseline.weeks, settings.seed, settings.cap, stretched)
