"""The cheapest plan that meets a goal, or the most cases averted for a budget."""

import math
from dataclasses import dataclass, replace

import numpy as np

from projects.figures.figure import GREY, Figure, Panel, Style, line, xy
from projects.options import Context, Document, Fixed, Kind, Span, option
from projects.planning.advice import UNCALIBRATED, advice_on, is_uncalibrated
from projects.planning.differences import describe_intervention
from projects.planning.search import Goal, PlanSearch, default_levers, without
from projects.planning.uncertainty import is_uncertain
from projects.scenarios.documents import write_scenario
from projects.scenarios.interventions import METHODS, kinds_for
from projects.scenarios.knobs import knob, knob_choices, with_values
from projects.scenarios.scenario import Scenario, new_id
from projects.scenarios.starters import new_intervention
from projects.studies.compare import can_be_planned, money
from projects.studies.run import SEEDS, RunSettings, run_scenario
from projects.studies.study import Result, Study
from projects.tables.table import Column, Table
from solvers.arrays import Floats
from solvers.errors import InputError
from solvers.language.model import POSITIVE, Bounds
from solvers.progress import Progress
from solvers.wording import phrase, tr

GOALS = {
    "wolbachia": phrase("Establish Wolbachia, as cheaply as possible"),
    "cases": phrase("Keep cases under a cap, as cheaply as possible"),
    "r0": phrase("Bring R0 below 1, as cheaply as possible"),
    "budget": phrase("Avert the most cases within a budget"),
}


def _lever_choices(context: Context) -> dict[str, str]:
    model = context.scenario.model
    return {
        name: label
        for name, label in knob_choices(context).items()
        if name.partition(".")[0] not in (*model.parameters, *model.states) and ".cost" not in name
    }


@dataclass(frozen=True)
class PlanSettings:
    goal: str = option("wolbachia", Kind.CHOICE, "Goal", choices=Fixed(GOALS))
    cap: float | None = option(
        None,
        Kind.NUMBER,
        "Most notified cases in the whole run",
        bounds=POSITIVE,
        when=lambda given: given.get("goal") == "cases",
    )
    budget: float | None = option(
        None, Kind.NUMBER, "Budget", bounds=Bounds(), when=lambda given: given.get("goal") == "budget"
    )
    certainty: float = option(
        0.9,
        Kind.NUMBER,
        "Certainty",
        bounds=Bounds(0.5, 1),
        when=lambda given: given.get("goal") != "budget",
        help="The share of draws of the uncertain values in which the goal must be met.",
    )
    add: tuple[str, ...] = option(
        (),
        Kind.CHOICES,
        "Also use, at illustrative costs",
        choices=lambda context: {
            kind: tr(METHODS[kind].label) for kind in kinds_for(context.scenario.model) if kind != "imported_cases"
        },
        advanced=True,
    )
    vary: tuple[Span, ...] = option(
        (),
        Kind.SPANS,
        "What the search may change",
        choices=_lever_choices,
        counted=True,
        empty="The timing, interval, rounds and size of this scenario's interventions.",
    )
    shortest_interval: float = option(
        7.0, Kind.NUMBER, "Shortest interval between rounds", unit="days", bounds=Bounds()
    )
    weekly_mosquitoes: float | None = option(
        None, Kind.NUMBER, "Most mosquitoes released in a week", bounds=POSITIVE, empty="no limit"
    )
    trials: int = option(
        700,
        Kind.WHOLE,
        "Plans to try",
        bounds=Bounds(50, 100_000),
        advanced=True,
        help="If no more than this many are possible, all are tried.",
    )
    draws: int = option(100, Kind.WHOLE, "Draws of the uncertain values", bounds=Bounds(10, 5000), advanced=True)
    seed: int = option(1, Kind.WHOLE, "Random seed", bounds=SEEDS, advanced=True)


@dataclass(frozen=True, eq=False)
class PlanResult(Result):
    """The rows are the trade-off curve: each plan averts more than every cheaper one tried. The best is among them."""

    searched: Scenario  # the scenario with any interventions that were added for the search
    goal: str
    names: tuple[str, ...]
    values: Floats  # [plan, name]
    costs: Floats
    averted: Floats
    notified: Floats
    meets: Floats  # 1 where the goal is met with the values as entered
    others: Floats  # [plan, (cost, averted)] of everything tried
    best: int
    reached: bool
    needless: bool
    seed: int
    chance: float | None = None
    advice: tuple[str, ...] = ()
    proposal_label = phrase("Make it a scenario")

    def plan(self, row: int, name: str) -> Scenario:
        plan = with_values(self.searched, dict(zip(self.names, self.values[row].tolist(), strict=True)))
        return replace(plan, name=name, id=new_id(), studies={}, notes="")

    def proposal(self) -> Scenario:
        return self.plan(self.best, tr("Best plan") if self.reached else tr("Nearest plan"))

    def scenario_at(self, figure: str, x: float, y: float) -> Scenario:
        distance = np.hypot(
            (self.costs - x) / (np.ptp(self.others[:, 0]) or 1), (self.averted - y) / (np.ptp(self.others[:, 1]) or 1)
        )
        row = int(distance.argmin())
        return self.plan(row, tr("Plan for {cost}", cost=money(self.costs[row], self.scenario)))

    def sentences(self) -> list[str]:
        facts = {
            "cost": money(self.costs[self.best], self.scenario),
            "averted": float(self.averted[self.best]),
            "count": len(self.others),
        }
        if self.reached:
            said = [tr("The best of {count:,} plans tried costs {cost} and averts {averted} infections.", **facts)]
        else:
            said = [
                tr(
                    "The goal is out of reach within these limits. The nearest of {count:,} plans tried costs {cost} and averts {averted} infections.",
                    **facts,
                )
            ]
        plan = self.proposal()
        said += [f"{item.title}: {describe_intervention(item, plan)}." for item in plan.interventions]
        return said + (
            [tr("It meets the goal in {chance:.0%} of the draws of the uncertain values.", chance=self.chance)]
            if self.chance is not None
            else []
        )

    def warnings(self) -> list[str]:
        said = [tr(advice) for advice in self.advice]
        if not self.reached:
            said.insert(0, tr("The goal is out of reach within these limits."))
        if self.needless:
            said.insert(0, tr("The goal is already met without these interventions."))
        if self.chance is None and self.goal != "budget":
            said.append(
                tr(
                    "No value has a range under Uncertainty, so the plan only just meets the goal, with no margin for error."
                )
            )
        if not self.others[:, 0].any():
            said.append(tr("No costs are entered, so every plan looks free."))
        if is_uncalibrated(self.scenario):
            said.append(tr(UNCALIBRATED))
        return said

    def summary(self) -> Document:
        return {
            "goal": self.goal,
            "reached": self.reached,
            "chance": self.chance,
            "cost": self.costs[self.best],
            "averted": self.averted[self.best],
            "notified": self.notified[self.best],
            "values": dict(zip(self.names, self.values[self.best], strict=True)),
            "interventions": write_scenario(self.proposal(), "").get("interventions", []),
            "tried": len(self.others),
            "seed": self.seed,
            "trade_off": self.tables()[0].records(),
        }

    def tables(self) -> list[Table]:
        columns = (
            Column("cost", tr("Cost"), self.costs, self.scenario.currency),
            Column("averted", tr("Infections averted"), self.averted),
            Column(
                "meets_goal",
                tr("Meets the goal as entered"),
                [tr("yes") if meets else tr("no") for meets in self.meets],
            ),
            *(Column(name, knob(self.searched, name).title, self.values[:, i]) for i, name in enumerate(self.names)),
        )
        return [Table("trade_off", tr("Trade-off"), columns)]

    def figures(self) -> list[Figure]:
        series = [
            line("tried", tr("Other plans tried"), *xy(self.others), GREY, style=Style.POINTS, thin=True),
            line("curve", "", self.costs, self.averted, thin=True),
        ]
        for label, chosen, style in (
            (tr("Meets the goal as entered"), self.meets > 0, Style.POINTS),
            (tr("Does not"), self.meets == 0, Style.HOLLOW_POINTS),
        ):
            if chosen.any():
                series.append(line("curve", label, self.costs[chosen], self.averted[chosen], style=style))
        series.append(
            line(
                "best",
                self.proposal().name,
                self.costs[[self.best]],
                self.averted[[self.best]],
                1,
                style=Style.POINTS,
                dash=2,
            )
        )
        return [
            Figure(
                "trade_off",
                tr("What each budget buys"),
                Column("", tr("Cost"), (), self.scenario.currency).heading,
                (Panel(tr("Infections averted"), tuple(series)),),
            )
        ]


def _goal(scenario: Scenario, settings: PlanSettings) -> Goal:
    limit = {"cases": settings.cap, "budget": settings.budget}.get(settings.goal, math.inf)
    if limit is None:
        raise InputError(
            tr("This goal needs a number: give '{key}'.", key="cap" if settings.goal == "cases" else "budget")
        )
    if ("wolbachia_share" if settings.goal == "wolbachia" else "infections") not in scenario.model.roles:
        raise InputError(tr("This model has nothing by which to judge that goal. Choose another."))
    return Goal(
        settings.goal, limit, settings.certainty, settings.shortest_interval, settings.weekly_mosquitoes or math.inf
    )


def find_plan(scenario: Scenario, settings: PlanSettings, progress: Progress) -> PlanResult:
    goal, kinds = _goal(scenario, settings), settings.add
    if (
        goal.kind == "wolbachia"
        and not any(item.kind == "release" for item in scenario.interventions)
        and "release" not in kinds
    ):
        kinds += ("release",)
    added = [new_intervention(kind, scenario) for kind in kinds]
    if goal.kind == "r0":  # only what goes on for ever changes R0
        added = [
            item if item.kind == "release" else replace(item, every=item.every or 90.0, rounds=None) for item in added
        ]
    searched = replace(scenario, interventions=(*scenario.interventions, *added))
    spans = settings.vary or tuple(map(Span, default_levers(searched)))
    if not spans:
        raise InputError(
            tr("There is nothing to search. Add an intervention to this scenario, or name one under 'add'.")
        )
    search = PlanSearch(
        searched, spans, goal, settings.draws if is_uncertain([searched]) else 0, settings.seed, progress
    )
    best, reached = search.best(settings.trials)
    plan = search.plan(best) if best is not None else None
    if best is None or plan is None or math.isnan(search.central[best].cost):
        raise InputError(
            tr("No plan fits within the office's limits and the length of the run. Widen the ranges or the limits.")
        )
    nothing = without(searched, search.names)
    untreated, tried = (
        search.trial(nothing),
        {cell: trial for cell, trial in search.central.items() if not math.isnan(trial.cost)},
    )
    curve, fewest = [], math.inf
    for cell in sorted(tried, key=lambda cell: (tried[cell].cost, tried[cell].infections)):
        if tried[cell].infections < fewest - 1e-3 * untreated.infections or cell == best:
            curve.append(cell)
            fewest = min(fewest, tried[cell].infections)
    run = run_scenario(plan, RunSettings(), progress.silent())
    return PlanResult(
        scenario,
        searched,
        goal.kind,
        search.names,
        values=np.array([[levels[index] for levels, index in zip(search.levels, cell, strict=True)] for cell in curve]),
        costs=np.array([tried[cell].cost for cell in curve]),
        averted=np.array([untreated.infections - tried[cell].infections for cell in curve]),
        notified=np.array([tried[cell].notified for cell in curve]),
        meets=np.array([float(tried[cell].margin > 0) for cell in curve]),
        others=np.array([(trial.cost, untreated.infections - trial.infections) for _, trial in sorted(tried.items())]),
        best=curve.index(best),
        reached=reached,
        needless=goal.kind != "budget" and search.meets(nothing),
        seed=settings.seed,
        chance=float((search.margins(plan) > 0).mean()) if is_uncertain([searched]) and goal.kind != "budget" else None,
        advice=tuple(advice_on(plan, run.responses, run.days, run.column)),
    )


def _starter(context: Context) -> Document:
    scenario = context.scenario
    own = scenario.interventions[context.project.inherited_interventions(scenario) :]
    levers = default_levers(scenario, len(scenario.interventions) - len(own))
    if "wolbachia_share" in scenario.model.roles and (not own or any(item.females for item in own)):
        return {"vary": levers}
    return {"goal": "budget", "budget": 100_000, "vary": levers} | (
        {} if own else {"add": kinds_for(scenario.model)[:1]}
    )


PLAN = Study(
    "plan",
    phrase("Find a plan"),
    phrase("The cheapest plan that meets a goal, or the most cases averted for a budget."),
    PlanSettings,
    PlanResult,
    find_plan,
    offered=lambda scenario: can_be_planned(scenario) and bool(kinds_for(scenario.model)),
    starter=_starter,
)
