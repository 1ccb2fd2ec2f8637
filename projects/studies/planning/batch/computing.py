"""Solves each district of a table, resuming from the journal where it can."""

import hashlib
import json
import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from projects import VERSION
from projects.campaigns.outcomes import outcome_of
from projects.files.access import own_folder
from projects.files.logs import discard_log
from projects.futures.ranges import has_futures
from projects.imports.numbers import is_number
from projects.options import read_options
from projects.scenarios.scenario import Scenario
from projects.studies.planning.batch import as_towns, over_futures
from projects.studies.planning.batch.columns import labels_of, used_columns
from projects.studies.planning.batch.districts import in_district
from projects.studies.planning.batch.journal import Answer, Journal, answers_in
from projects.studies.planning.batch.result import BatchResult, ComparedPlan
from projects.studies.planning.batch.scaling import scaled_search
from projects.studies.planning.batch.settings import MEASURES, BatchSettings
from projects.studies.planning.plan.settings import PlanSettings
from projects.studies.planning.plan.study import PLAN
from projects.studies.study import stamp_of_setting
from solvers.compiler.emit import LANES
from solvers.errors import ComputationError, InputError
from solvers.progress import Progress, in_chunks, map_in_order
from solvers.wording import tr

_FEWEST_TOWNS, _MOST_TOWNS = 8, 128  # at a time


def _headings(scenario: Scenario) -> list[str]:
    """Of the numbers in an answer."""
    return over_futures.HEADINGS if has_futures(scenario.model) else list(MEASURES)


def _not_a_number(label: str, cell: str) -> str:
    if not cell.strip():
        return tr("{name} is empty.", name=label)
    return tr("{bad} is '{cells}', which is not a number.", bad=label, cells=cell)


def _district(
    scenario: Scenario, settings: BatchSettings, search: PlanSettings, progress: Progress, cells: Mapping[str, str]
) -> Answer:
    progress.check()
    try:
        if bad := [name for name, cell in cells.items() if not is_number(cell)]:
            raise InputError(_not_a_number(labels_of([scenario, *settings.plans])[bad[0]], cells[bad[0]]))
        values = {name: float(cell) for name, cell in cells.items()}
        local = in_district(scenario, values, scenario)
        size = 1.0
        if settings.scale and scenario.people:
            size = local.people / scenario.people
            local = in_district(scenario, values, scenario, size)
            search = scaled_search(search, size)
        is_city = has_futures(scenario.model)
        if settings.task == "plan":
            return (over_futures.searched_plan if is_city else as_towns.searched_plan)(local, search, progress)
        plans = settings.plans if settings.task == "compare" else ()
        local_plans = (in_district(replace(plan, days=scenario.days), values, scenario, size) for plan in plans)
        if is_city:
            return over_futures.best_for_the_money(local, local_plans, settings.futures, progress)
        untreated = outcome_of(local, progress)
        return as_towns.best_for_the_money(untreated, ((plan.name, outcome_of(plan, progress)) for plan in local_plans))
    except (InputError, ComputationError) as error:
        return Answer([math.nan] * len(_headings(scenario)), error=str(error))


def _is_slow(scenario: Scenario, settings: BatchSettings) -> bool:
    """Whether each district is itself many runs."""
    return settings.task == "plan" or has_futures(scenario.model)


def _towns_at_a_time(count: int) -> int:
    """Whole vectors, in enough lots for the threads and for a progress bar."""
    return min(max(count // (16 * LANES) * LANES, _FEWEST_TOWNS), _MOST_TOWNS)


def _districts(
    scenario: Scenario,
    settings: BatchSettings,
    search: PlanSettings,
    progress: Progress,
    rows: Sequence[Mapping[str, str]],
) -> list[Answer]:
    found: list[Answer | None] = [None] * len(rows)
    if not _is_slow(scenario, settings):
        found = as_towns.answers_together(scenario, settings, rows, progress)
    pairs = zip(found, rows, strict=True)
    return [answer or _district(scenario, settings, search, progress, cells) for answer, cells in pairs]


def run_batch(
    scenario: Scenario, settings: BatchSettings, progress: Progress, journal: Path | None = None
) -> BatchResult:
    """Each answer goes into the journal as it arrives, and a run that finds answers there does not compute them again."""
    if not settings.districts:
        raise InputError(tr("Choose a table of districts."))
    if settings.task == "compare" and not settings.plans:
        raise InputError(
            tr("Choose at least one plan to compare with this baseline. To make one, use Scenario → New plan.")
        )
    headings, *rows = (line.split("\t") for line in settings.districts.split("\n"))
    used, ignored = used_columns(headings, [scenario, *settings.plans])
    search_settings = scenario.studies.get(PLAN.id, {})
    search = read_options(PlanSettings, search_settings)
    work = replace(settings, districts="")
    recipe = json.dumps(
        [
            VERSION,
            stamp_of_setting((scenario, *settings.plans)),
            settings.task,
            settings.futures,
            settings.scale,
            search_settings,
        ],
        sort_keys=True,
        default=str,
    )
    recipe = hashlib.sha256(recipe.encode()).hexdigest()
    cells = [{name: (row + [""] * len(headings))[index] for name, index in used.items()} for row in rows]
    keys = [hashlib.sha256(f"{recipe}{each}".encode()).hexdigest()[:24] for each in cells]
    path = journal or own_folder() / f"batch-{recipe[:24]}.csv"
    outcomes = answers_in(path, len(_headings(scenario)))
    due = {index for index, key in enumerate(keys) if key not in outcomes}
    rank_by = settings.rank_by or ("infections" if settings.task == "run" else "cost_per_case_averted")

    def result() -> BatchResult:
        done = [(row[0], *outcomes[key]) for row, key in zip(rows, keys, strict=True) if key in outcomes]
        names, values, choices, errors = zip(*done, strict=True)
        numbers = np.array(values)
        found = BatchResult(
            scenario, names, numbers[:, : len(MEASURES)], choices, errors, rank_by, ignored, len(rows) - len(due)
        )
        found = replace(found, plans=tuple(map(ComparedPlan, settings.plans)) if settings.task == "compare" else ())
        if not has_futures(scenario.model):
            return found
        _, lows, highs = np.split(numbers[:, :-1], 3, axis=1)
        return replace(found, lows=lows, highs=highs, chances=numbers[:, -1], task=settings.task)

    # Towns share their steps with their neighbours, so a run that resumes must cut the table at the same places.
    size = 1 if _is_slow(scenario, settings) else _towns_at_a_time(len(rows))
    chunks = [chunk for chunk in in_chunks(range(len(rows)), size) if not due.isdisjoint(chunk)]
    solve = partial(_districts, scenario, work, search, progress.silent())
    shown_at = time.monotonic()
    log = Journal(path, _headings(scenario), fresh=len(due) == len(rows))
    answers = map_in_order(solve, ([cells[index] for index in chunk] for chunk in chunks), executor=progress.executor)
    for count, (chunk, found) in enumerate(zip(chunks, answers, strict=True), 1):
        for index, answer in zip(chunk, found, strict=True):
            if index in due:
                outcomes[keys[index]] = answer
                log.note(rows[index][0], keys[index], answer)
        if time.monotonic() - shown_at > 1:
            progress.preview = result()
            shown_at = time.monotonic()
        progress.report(count / len(chunks))
    if journal is None:
        discard_log(path)
    return result()
