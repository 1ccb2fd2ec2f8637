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


def _some_draws(scenario: Scenario, lot: tuple[Values, int, Progress]) -> list[Outcome]:
    values, count, progress = lot
    found, inner = outcomes_together(roughly(scenario), values, count, progress), progress.silent()

    def solve(draws: list[int]) -> list[tuple[int, Outcome]]:
        return [(draw, outcome_of(drawn_scenario(scenario, values, draw), inner)) for draw in draws]

    left = [draw for draw in range(count) if not found[draw]]
    alone: dict[int, Outcome] = {}
    for chunk in map_in_order(solve, in_chunks(left, _DRAWS_AT_A_TIME)):
        alone.update(chunk)
        progress.report(1 - (len(left) - len(alone)) / count)
    return [outcome or alone[draw] for draw, outcome in enumerate(found)]


def _drawn_outcomes(scenario: Scenario, shared: SharedDraws | None, progress: Progress) -> Iterator[Outcome]:
    """One lot at a time, since each spreads itself over the threads."""
    if shared is None:
        return
    values, count, done = shared.values_for(scenario), shared.count, 0
    lots = (
        (
            {name: each[draws] for name, each in values.items()},
            len(draws),
            progress.part(draws[0] / count, (draws[-1] + 1) / count),
        )
        for draws in in_chunks(range(count), LOT)
    )
    for outcomes in map_in_order(partial(_some_draws, scenario), lots, 1, progress.executor):
        done += len(outcomes)
        progress.report(done / count)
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
        share = progress.part(position / len(scenarios), (position + 1) / len(scenarios))
        for draw, drawn in enumerate(_drawn_outcomes(each, shared, share)):
            rows[draw] = _row(drawn)
            curves[draw] = _curves(drawn)
        entries.append(_entry(each, outcome, baseline, rows, curves, inner))
    stretched = any(plan.days != scenario.days for plan in settings.plans)
    return Comparison(scenario, tuple(entries), baseline.weeks, settings.seed, settings.cap, stretched)
