"""Districts of a model without futures: one number for each measure."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from projects.campaigns.outcomes import Outcome, outcome_of
from projects.futures.benefits import saved
from projects.futures.towns import outcomes_together, people_in_each
from projects.imports.numbers import is_number
from projects.scenarios.scenario import Scenario
from projects.studies.planning.batch.districts import ratios_to
from projects.studies.planning.batch.journal import Answer
from projects.studies.planning.batch.scaling import scaled_values
from projects.studies.planning.batch.settings import MEASURES, BatchSettings
from projects.studies.planning.plan.computing import find_plan
from projects.studies.planning.plan.settings import PlanSettings
from solvers.errors import InputError
from solvers.problem.variations import Variations, can_vary
from solvers.progress import Progress
from solvers.wording import tr


def _measures(outcome: Outcome, cost: float, averted: float, extra_cost: float) -> list[float]:
    """In the order of MEASURES."""
    return [outcome.infections, outcome.notified, cost, averted, extra_cost / averted if averted > 0 else math.nan]


def searched_plan(local: Scenario, search: PlanSettings, progress: Progress) -> Answer:
    found = find_plan(local, search, progress.silent())
    values = zip(found.names, found.values[found.best], strict=True)
    choice = "; ".join(f"{name} = {value:g}" for name, value in values)
    if not found.reached:
        choice = f"{tr('Nearest plan')}: {choice}"
    cost = found.costs[found.best]
    outcome = outcome_of(found.proposal(), progress)
    return Answer(_measures(outcome, cost, found.averted[found.best], extra_cost=cost), choice)


def _cost_per_case_averted(answer: Answer) -> float:
    cost = answer.numbers[list(MEASURES).index("cost_per_case_averted")]
    return math.inf if math.isnan(cost) else cost


def best_for_the_money(untreated: Outcome, plans: Iterable[tuple[str, Outcome]]) -> Answer:
    """The district as it is, if no plan averts anything."""
    answers = [Answer([untreated.infections, untreated.notified, untreated.cost, math.nan, math.nan])]
    for name, outcome in plans:
        averted = float(saved(untreated.infections, outcome.infections))
        answers.append(Answer(_measures(outcome, outcome.cost, averted, outcome.cost - untreated.cost), name))
    return min(answers, key=_cost_per_case_averted)


def answers_together(
    scenario: Scenario, settings: BatchSettings, rows: Sequence[Mapping[str, str]], progress: Progress
) -> list[Answer | None]:
    """None for each district that must be solved alone."""
    columns = {
        name: np.array([float(row[name]) if is_number(row[name]) else np.nan for row in rows]) for name in rows[0]
    }
    sizes = None
    if settings.scale and scenario.people:
        own = {name: each for name, each in columns.items() if can_vary(scenario.problem, name)}
        sizes = people_in_each(scenario, Variations(scenario.problem, own, len(rows))) / scenario.people

    def outcomes(of: Scenario) -> list[Outcome | None]:
        values = {name: columns[name] * ratio for name, ratio in ratios_to(scenario, of, columns).items()}
        return outcomes_together(of, values if sizes is None else scaled_values(of, sizes, values), len(rows), progress)

    plans = settings.plans if settings.task == "compare" else ()
    try:
        found = [outcomes(scenario), *(outcomes(replace(plan, days=scenario.days)) for plan in plans)]
    except InputError:
        return [None] * len(rows)
    names, is_read = [plan.name for plan in plans], np.isfinite(sum(columns.values(), np.zeros(len(rows))))
    answers: list[Answer | None] = []
    for read, *each in zip(is_read, *found, strict=True):
        answers.append(best_for_the_money(each[0], zip(names, each[1:], strict=True)) if read and all(each) else None)
    return answers
