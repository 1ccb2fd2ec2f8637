"""One scenario, comparison or plan search for each row of a table of districts, ranked."""

import hashlib
import json
import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from projects import VERSION
from projects.figures.figure import Figure, Panel, Style, line
from projects.imports.numbers import is_number
from projects.options import Context, Document, Fixed, Kind, option, read_options
from projects.planning.districts import in_district, used_columns
from projects.planning.journal import Answer, answers_in, appending
from projects.planning.outcomes import outcome_of
from projects.scenarios.scenario import Scenario
from projects.storage.files import own_folder
from projects.studies.compare import can_be_planned
from projects.studies.plan import PLAN, PlanSettings, find_plan
from projects.studies.study import Result, Study, other_scenarios, scenario_by_id, stamp_of_setting
from projects.tables.table import Column, Table
from solvers.arrays import Floats
from solvers.errors import ComputationError, InputError
from solvers.progress import Progress, in_chunks, map_in_order
from solvers.wording import phrase, tr

TASKS = {
    "run": phrase("Run this scenario"),
    "compare": phrase("Compare plans with it"),
    "plan": phrase("Find a plan, as set under Find a plan"),
}
MEASURES = {
    "infections": phrase("Infections"), "notified": phrase("Notified cases"), "cost": phrase("Cost"),
    "averted": phrase("Infections averted"), "cost_per_case_averted": phrase("Cost per infection averted"),
}  # fmt: skip
_LOWEST_FIRST = ("cost", "cost_per_case_averted")


@dataclass(frozen=True)
class BatchSettings:
    districts: str = option(
        "",
        Kind.TABLE,
        "Table of districts",
        help="A column of names, and a column for each value that differs, headed by its name in files: population, density, release.size …",
    )
    task: str = option("run", Kind.CHOICE, "For each district", choices=Fixed(TASKS))
    plans: tuple[Scenario, ...] = option(
        (),
        Kind.CHOICES,
        "Plans to compare",
        choices=other_scenarios,
        lookup=scenario_by_id,
        when=lambda given: given["task"] == "compare",
    )
    rank_by: str | None = option(None, Kind.CHOICE, "Rank by", choices=Fixed(MEASURES), empty="automatic")


@dataclass(frozen=True, eq=False)
class BatchResult(Result):
    names: tuple[str, ...]
    values: Floats  # [district, measure]
    choices: tuple[str, ...]
    errors: tuple[str, ...]
    rank_by: str
    ignored: tuple[str, ...] = ()
    resumed: int = 0

    @property
    def _order(self) -> list[int]:
        ranked = self.values[:, list(MEASURES).index(self.rank_by)] * (1 if self.rank_by in _LOWEST_FIRST else -1)
        return [int(index) for index in np.argsort(ranked, kind="stable")]

    def sentences(self) -> list[str]:
        done = [index for index in self._order if not self.errors[index]]
        said = [tr("Districts done: {done:,} of {count:,}.", done=len(done), count=len(self.names))]
        if done:
            said.append(
                tr(
                    "First by {measure}: {names}.",
                    measure=tr(MEASURES[self.rank_by]).lower(),
                    names=", ".join(self.names[index] for index in done[:3]),
                )
            )
        if self.resumed:
            said.append(tr("Taken from the run that was interrupted: {count:,}.", count=self.resumed))
        return said

    def warnings(self) -> list[str]:
        failed = [f"{name}: {error}" for name, error in zip(self.names, self.errors, strict=True) if error]
        said = failed[:10]
        if len(failed) > 10:
            said.append(tr("More districts failed: {count:,}. See the table.", count=len(failed) - 10))
        if self.ignored:
            said.append(
                tr(
                    "These columns name nothing in the scenario and were not used: {names}.",
                    names=", ".join(self.ignored),
                )
            )
        return said

    def summary(self) -> Document:
        return {
            "rank_by": self.rank_by,
            "resumed": self.resumed,
            "failed": sum(map(bool, self.errors)),
            "districts": self.tables()[0].records(),
        }

    def tables(self) -> list[Table]:
        order = self._order
        columns = [
            Column("district", tr("District"), [self.names[i] for i in order]),
            Column("rank", tr("Rank"), [None if self.errors[i] else rank for rank, i in enumerate(order, 1)]),
        ]
        columns += [
            Column(key, tr(label), values)
            for (key, label), values in zip(MEASURES.items(), self.values[order].T, strict=True)
            if np.isfinite(values).any()
        ]
        columns += [
            Column(key, label, [texts[i] for i in order])
            for key, label, texts in (("plan", tr("Plan"), self.choices), ("error", tr("Problem"), self.errors))
            if any(texts)
        ]
        return [Table("ranking", tr("Ranking"), tuple(columns))]

    def figures(self) -> list[Figure]:
        values = self.values[:, list(MEASURES).index(self.rank_by)]
        top = [index for index in self._order if np.isfinite(values[index])][:20]
        panel = Panel(
            "",
            (line("ranking", "", values[top], range(len(top)), style=Style.BARS),),
            rows=tuple(self.names[index] for index in top),
        )
        return [Figure("ranking", tr("The first districts"), tr(MEASURES[self.rank_by]), (panel,))] if top else []


def _district(
    scenario: Scenario, settings: BatchSettings, search: PlanSettings, progress: Progress, cells: Mapping[str, str]
) -> Answer:
    progress.check()
    try:
        if bad := [name for name, cell in cells.items() if not is_number(cell)]:
            raise InputError(tr("{bad} is '{cells}', which is not a number.", bad=bad[0], cells=cells[bad[0]]))
        values = {name: float(cell) for name, cell in cells.items()}
        local = in_district(scenario, values, scenario)
        if settings.task == "plan":
            found = find_plan(local, search, progress.silent())
            cost, averted, best = found.costs[found.best], found.averted[found.best], found.proposal()
            words = "; ".join(
                f"{name} = {value:g}" for name, value in zip(found.names, found.values[found.best], strict=True)
            )
            outcome, choice = outcome_of(best, progress), words if found.reached else f"{tr('Nearest plan')}: {words}"
            return (
                [outcome.infections, outcome.notified, cost, averted, cost / averted if averted > 0 else math.nan],
                choice,
                "",
            )
        untreated = outcome_of(local, progress)
        rows = [([untreated.infections, untreated.notified, untreated.cost, math.nan, math.nan], "")]
        for plan in settings.plans if settings.task == "compare" else ():
            outcome = outcome_of(in_district(replace(plan, days=scenario.days), values, scenario), progress)
            averted = untreated.infections - outcome.infections
            rows.append(
                (
                    [
                        outcome.infections,
                        outcome.notified,
                        outcome.cost,
                        averted,
                        (outcome.cost - untreated.cost) / averted if averted > 0 else math.nan,
                    ],
                    plan.name,
                )
            )
        return *min(rows, key=lambda row: math.inf if math.isnan(row[0][-1]) else row[0][-1]), ""
    except (InputError, ComputationError) as error:
        return [math.nan] * len(MEASURES), "", str(error)


def _districts(
    scenario: Scenario,
    settings: BatchSettings,
    search: PlanSettings,
    progress: Progress,
    rows: Sequence[Mapping[str, str]],
) -> list[Answer]:
    return [_district(scenario, settings, search, progress, cells) for cells in rows]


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
    search, work = read_options(PlanSettings, search_settings), replace(settings, districts="")
    recipe = json.dumps(
        [VERSION, stamp_of_setting((scenario, *settings.plans)), settings.task, search_settings],
        sort_keys=True,
        default=str,
    )
    recipe = hashlib.sha256(recipe.encode()).hexdigest()
    cells = [{name: (row + [""] * len(headings))[index] for name, index in used.items()} for row in rows]
    keys = [hashlib.sha256(f"{recipe}{each}".encode()).hexdigest()[:24] for each in cells]
    path = journal or own_folder() / f"batch-{recipe[:24]}.csv"
    outcomes = answers_in(path, len(MEASURES))
    due = [index for index, key in enumerate(keys) if key not in outcomes]
    rank_by = (
        settings.rank_by
        or {"run": "infections", "compare": "cost_per_case_averted", "plan": "cost_per_case_averted"}[settings.task]
    )

    def result() -> BatchResult:
        done = [(row[0], *outcomes[key]) for row, key in zip(rows, keys, strict=True) if key in outcomes]
        names, values, choices, errors = zip(*done, strict=True)
        return BatchResult(scenario, names, np.array(values), choices, errors, rank_by, ignored, len(rows) - len(due))

    chunks = list(in_chunks(due, 1 if settings.task == "plan" else 8))
    solve, shown_at = partial(_districts, scenario, work, search, progress.silent()), time.monotonic()
    with appending(path, list(MEASURES), fresh=len(due) == len(rows)) as note:
        answers = map_in_order(
            solve, ([cells[index] for index in chunk] for chunk in chunks), executor=progress.executor
        )
        for count, (chunk, found) in enumerate(zip(chunks, answers, strict=True), 1):
            for index, answer in zip(chunk, found, strict=True):
                outcomes[keys[index]] = answer
                note(rows[index][0], keys[index], answer)
            if time.monotonic() - shown_at > 1:
                progress.preview, shown_at = result(), time.monotonic()
            progress.report(count / len(chunks))
    if journal is None:
        path.unlink(missing_ok=True)
    return result()


def _its_plans(context: Context) -> Document:
    plans = [variant.id for variant in context.project.variants_of(context.scenario.id)]
    return {"task": "compare", "plans": plans} if plans else {}


BATCH = Study(
    "batch",
    phrase("Many districts"),
    phrase("A scenario, a comparison or a plan search for each row of a table, ranked."),
    BatchSettings,
    BatchResult,
    run_batch,
    spreads=True,
    offered=can_be_planned,
    starter=_its_plans,
)
