"""One metric over a range of one or two settings."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from projects.figures.figure import Figure, Heat, Panel, Series, joined, line, xy
from projects.options import Document, Kind, Span, option
from projects.scenarios.knobs import knob, knob_choices
from projects.scenarios.scenario import Scenario
from projects.studies.critical import first_parameter, scenario_with
from projects.studies.curves import time_figure
from projects.studies.metrics import (
    THRESHOLD_METRICS,
    default_metric,
    main_column,
    measure_points,
    metric_choices,
    metric_labels,
    noise_warning,
)
from projects.studies.run import RunSettings, run_scenario
from projects.studies.study import Result, Study
from projects.tables.table import Column, Table
from solvers import limits
from solvers.arrays import Floats
from solvers.errors import ComputationError, InputError
from solvers.progress import Progress
from solvers.wording import amount, phrase, tr

_FAMILY = 7
_CURVES_UP_TO = 5  # values of the second setting; more make a heat map


@dataclass(frozen=True)
class SweepSettings:
    vary: tuple[Span, ...] = option(
        (), Kind.SPANS, "What to vary (one or two)", choices=knob_choices, most=2, counted=True
    )
    metric: str | None = option(None, Kind.CHOICE, "What to measure", choices=metric_choices, empty="automatic")
    contour: bool = option(True, Kind.FLAG, "Mark R0 = 1 on a heat map", advanced=True)


@dataclass(frozen=True, eq=False)
class Member:
    value: float
    days: Floats
    curve: Floats


@dataclass(frozen=True, eq=False)
class SweepResult(Result):
    names: tuple[str, ...]
    metric: str
    x: Floats
    y: Floats  # empty when one setting is varied
    values: Floats  # [x, y]
    excess: Floats  # [x, y], above zero where R0 is above 1; empty if not wanted
    reason: str = ""
    family: tuple[Member, ...] = ()

    @property
    def _label(self) -> str:
        return metric_labels(self.scenario)[self.metric]

    def sentences(self) -> list[str]:
        if np.isnan(self.values).all():
            return []
        low, high = float(np.nanmin(self.values)), float(np.nanmax(self.values))
        return [
            tr(
                "{metric} runs from {low} to {high} over {count:,} points.",
                metric=self._label,
                low=low,
                high=high,
                count=self.values.size,
            )
        ]

    def warnings(self) -> list[str]:
        said = noise_warning(self.scenario, self.metric)
        if self.reason:
            missing = int(np.isnan(self.values).sum())
            said.append(tr("Points with no value: {count:,}. The first: {reason}", count=missing, reason=self.reason))
        return said

    def summary(self) -> Document:
        return {"vary": self.names, "metric": self.metric, "points": self.tables()[0].records()}

    def tables(self) -> list[Table]:
        grids = np.meshgrid(*(self.x, self.y)[: len(self.names)], indexing="ij")
        columns = [
            Column(name, knob(self.scenario, name).title, grid.ravel())
            for name, grid in zip(self.names, grids, strict=True)
        ]
        return [Table("points", tr("Points"), (*columns, Column(self.metric, self._label, self.values.ravel())))]

    def _contour(self) -> tuple[Series, ...]:
        from contourpy import contour_generator

        lines = (
            contour_generator(self.x, self.y, np.ma.masked_invalid(self.excess.T)).lines(0.0)
            if self.excess.size
            else []
        )
        return (line("contour", "R0 = 1", *xy(joined([np.asarray(part) for part in lines])), 1),) if len(lines) else ()

    def figures(self) -> list[Figure]:
        scenario, axes = self.scenario, [knob(self.scenario, name).axis_label for name in self.names]
        if len(self.y) > _CURVES_UP_TO:
            return [
                Figure(
                    "sweep",
                    self._label,
                    axes[0],
                    (Panel(axes[1], self._contour(), Heat(self.x, self.y, self.values.T, self._label)),),
                )
            ]
        labels = [f"{self.names[1]} = {amount(value)}" for value in self.y.tolist()] or [self._label]
        curves = tuple(line(str(i), label, self.x, self.values[:, i], i) for i, label in enumerate(labels))
        level = (
            1.0
            if self.metric.startswith("r0")
            else 0.0
            if self.metric == "growth_rate" or self.metric in scenario.model.conditions
            else None
        )
        figures = [Figure("sweep", tr("Sweep"), axes[0], (Panel(self._label, curves, level=level),))]
        if self.family:
            members = tuple(
                line(str(i), f"{self.names[0]} = {amount(m.value, 4)}", m.days, m.curve, i)
                for i, m in enumerate(self.family)
            )
            panel = Panel(tr(scenario.model.columns[_followed(scenario, self.metric)].label), members, from_zero=True)
            figures.append(time_figure("family", tr("Family of trajectories"), scenario, [panel]))
        return figures

    def scenario_at(self, figure: str, x: float, y: float) -> Scenario | None:
        if figure != "sweep":
            return None
        column = int(np.abs(self.x - x).argmin())
        values = {self.names[0]: float(self.x[column])}
        if len(self.y):
            heights = self.y if len(self.y) > _CURVES_UP_TO else self.values[column]
            values[self.names[1]] = float(self.y[np.nan_to_num(np.abs(heights - y), nan=np.inf).argmin()])
        return scenario_with(self.scenario, values)


def _followed(scenario: Scenario, metric: str) -> str:
    share = scenario.model.role("wolbachia_share") if metric == "final_share" else None
    return metric.partition(":")[2] or share or main_column(scenario)


def _member(scenario: Scenario, name: str, value: float, column: str, progress: Progress) -> Member:
    run = run_scenario(knob(scenario, name).turn(scenario, value), RunSettings(), progress.silent())
    return Member(value, run.drawn[0], run.drawn[1][:, run.names.index(column)].copy())


def sweep(scenario: Scenario, settings: SweepSettings, progress: Progress) -> SweepResult:
    if not settings.vary:
        raise InputError(tr("Choose what to vary."))
    names, metric = tuple(span.name for span in settings.vary), settings.metric or default_metric(scenario)
    counts = [span.count or (41 if len(names) == 1 else 30) for span in settings.vary]
    limits.require_at_most(math.prod(counts), limits.SWEEP_POINTS, "sweep points")
    axes = [
        np.linspace(*knob(scenario, span.name).ends(span), count)
        for span, count in zip(settings.vary, counts, strict=True)
    ]
    points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(names))
    contoured = settings.contour and len(names) == 2 and counts[1] > _CURVES_UP_TO and bool(scenario.model.infected)
    metrics = [metric, "growth_rate"] if contoured and metric not in THRESHOLD_METRICS else [metric]
    shown_at = [time.monotonic()]

    def result_from(values: Floats) -> SweepResult:
        grids = values.T.reshape(len(metrics), counts[0], -1).copy()
        excess = grids[-1] - metrics[-1].startswith("r0") if contoured else np.zeros(0)
        return SweepResult(
            scenario, names, metric, axes[0], axes[1] if len(axes) > 1 else np.zeros(0), grids[0], excess
        )

    def show(values: Floats, _done: int) -> None:
        if time.monotonic() - shown_at[0] > 0.15:
            progress.preview, shown_at[0] = result_from(values), time.monotonic()

    values, reason = measure_points(scenario, names, points, metrics, progress, show)
    if np.isnan(values[:, 0]).all():
        raise ComputationError(tr("No point of the sweep has a value. {reason}", reason=reason))
    known = axes[0][np.isfinite(values[:, 0])] if len(names) == 1 else np.zeros(0)
    picks = known[np.unique(np.linspace(0, len(known) - 1, min(_FAMILY, len(known))).round().astype(int))]
    family = tuple(
        _member(scenario, names[0], value, _followed(scenario, metric), progress) for value in picks.tolist()
    )
    return replace(result_from(values), reason=reason, family=family)


SWEEP = Study(
    "sweep",
    phrase("Sweep"),
    phrase("One measure over a range of one or two settings: a curve or a map."),
    SweepSettings,
    SweepResult,
    sweep,
    spreads=True,
    starter=first_parameter,
)
