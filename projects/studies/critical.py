"""What value of one setting brings R0 to 1?"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from projects.figures.figure import INK, Figure, Panel, Style, line
from projects.options import Context, Document, Kind, Span, option
from projects.scenarios.knobs import Knob, knob, knob_choices
from projects.scenarios.scenario import Scenario, new_id
from projects.studies.metrics import Measured, measure_points
from projects.studies.study import Result, Study
from projects.tables.table import Column, Table
from solvers.analysis.threshold import NO_INFECTION
from solvers.arrays import Floats
from solvers.errors import ComputationError, InputError
from solvers.progress import Progress
from solvers.wording import amount, phrase, tr

_POINTS = 41


@dataclass(frozen=True)
class OneRange:
    vary: tuple[Span, ...] = option((), Kind.SPANS, "What to vary", choices=knob_choices, most=1)

    def chosen(self, scenario: Scenario) -> tuple[Knob, float, float]:
        if not self.vary:
            raise InputError(tr("Choose what to vary."))
        varied = knob(scenario, self.vary[0].name)
        return varied, *varied.ends(self.vary[0])


def first_parameter(context: Context) -> Document:
    return {"vary": list(context.scenario.model.parameters)[:1]}


def scenario_with(scenario: Scenario, values: dict[str, float]) -> Scenario:
    """A new variant with these values, named after them."""
    name = ", ".join(f"{name} = {amount(value, 4)}" for name, value in values.items())
    variant = replace(scenario, name=name, id=new_id(), baseline=scenario.id, own=frozenset(), studies={}, notes="")
    for key, value in values.items():
        variant = knob(variant, key).turn(variant, value)
    return variant if variant.interventions == scenario.interventions else replace(variant, baseline=scenario.baseline)


@dataclass(frozen=True, eq=False)
class CriticalResult(Result):
    name: str
    points: Floats
    r0: Floats
    values: Floats  # every crossing
    rising: Floats  # for each, 1 if R0 rises through 1 and 0 if it falls
    jumps: bool = False

    def sentences(self) -> list[str]:
        varied = knob(self.scenario, self.name)
        if not len(self.values):
            low, high = float(np.nanmin(self.r0)), float(np.nanmax(self.r0))
            return [
                tr(
                    "No value of {what} from {first} to {last} brings R0 to 1: it stays between {low} and {high}.",
                    what=varied.title,
                    first=float(self.points[0]),
                    last=float(self.points[-1]),
                    low=low,
                    high=high,
                )
            ]
        said = []
        for value, rising in zip(self.values.tolist(), self.rising, strict=True):
            said.append(tr("R0 is 1 when {what} is {value}.", what=varied.title, value=amount(value, 6)))
            said.append(
                tr("Dengue dies out just below that value.") if rising else tr("Dengue dies out just above that value.")
            )
        return [*said, tr("In this scenario it is {value}.", value=amount(varied.value, 4))]

    def warnings(self) -> list[str]:
        said = self.sentences() if not len(self.values) else []
        if self.jumps:
            said.append(tr("R0 jumps across 1 there, because the mosquito population tips from one state to another."))
        if np.isnan(self.r0).any():
            said.append(tr("R0 could not be computed over part of the range."))
        return said

    def summary(self) -> Document:
        return {"vary": self.name, "value": self.values[0] if len(self.values) else None, "values": self.values}

    def tables(self) -> list[Table]:
        return [
            Table(
                "r0",
                tr("R0 over the range"),
                (Column(self.name, knob(self.scenario, self.name).title, self.points), Column("r0", "R0", self.r0)),
            )
        ]

    def figures(self) -> list[Figure]:
        texts = tuple(amount(value, 5) for value in self.values.tolist())
        series = [line("r0", "R0", self.points, self.r0)]
        if texts:
            series.append(
                line("critical", "R0 = 1", self.values, np.ones(len(texts)), INK, style=Style.POINTS, texts=texts)
            )
        panel = Panel(tr("R0 (per generation)"), tuple(series), level=1.0)
        return [Figure("critical", tr("Critical value"), knob(self.scenario, self.name).axis_label, (panel,))]

    def scenario_at(self, figure: str, x: float, y: float) -> Scenario | None:
        return scenario_with(self.scenario, {self.name: float(np.clip(x, self.points[0], self.points[-1]))})


def find_critical(scenario: Scenario, settings: OneRange, progress: Progress) -> CriticalResult:
    if not scenario.model.infected:
        raise ComputationError(tr(NO_INFECTION))
    varied, low, high = settings.chosen(scenario)
    points = np.linspace(low, high, _POINTS)
    measured, reason = measure_points(scenario, [varied.name], points[:, None], ["r0", "growth_rate"], progress)
    r0, growth = measured.T
    if np.isnan(growth).all():
        raise ComputationError(reason)

    def growth_at(value: float) -> float:
        return Measured(varied.turn(scenario, value), progress.silent())["growth_rate"]

    crossings = [
        i for i in range(_POINTS - 1) if (growth[i] > 0) != (growth[i + 1] > 0) and np.isfinite(growth[i : i + 2]).all()
    ]
    values = np.array(
        [
            scipy.optimize.brentq(growth_at, points[i], points[i + 1], xtol=1e-12 * (high - low), rtol=1e-10)
            for i in crossings
        ]
    )
    jumps = any(abs(growth_at(value)) > 1e-5 for value in values)
    return CriticalResult(
        scenario, varied.name, points, r0, values, np.array([float(growth[i + 1] > 0) for i in crossings]), jumps
    )


CRITICAL = Study(
    "critical",
    phrase("Critical value"),
    phrase("What value of one setting brings R0 to 1?"),
    OneRange,
    CriticalResult,
    find_critical,
    offered=lambda scenario: bool(scenario.model.infected),
    starter=first_parameter,
)
