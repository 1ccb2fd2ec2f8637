"""Lines a scenario up with observations, so that it can be fitted to them."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from projects.data.dataset import ORIGIN, Dataset, day_count
from projects.languages import date_of
from projects.options import Day, Span
from projects.planning.outcomes import roughly
from projects.scenarios.knobs import Knob, knob, with_values
from projects.scenarios.responses import find_responses, infection_column, notified_between
from projects.scenarios.scenario import Scenario
from solvers.analysis.calibration import Observed
from solvers.analysis.under_way import start_with_incidence
from solvers.arrays import Floats
from solvers.errors import ComputationError, InputError
from solvers.problem.simulate import simulate
from solvers.progress import Progress
from solvers.wording import tr


@dataclass(frozen=True, eq=False)
class Window:
    """A data set's usable periods, in the days of a run. Each covers `firsts` up to but not including `afters`."""

    name: str
    kind: str
    firsts: Floats
    afters: Floats
    values: Floats
    sizes: Floats

    @property
    def middles(self) -> Floats:
        return (self.firsts + self.afters - 1) / 2

    def part(self, chosen: np.ndarray) -> "Window":
        return replace(
            self,
            firsts=self.firsts[chosen],
            afters=self.afters[chosen],
            values=self.values[chosen],
            sizes=self.sizes[chosen],
        )

    def observed(self) -> Observed:
        law = "counts" if self.kind == "cases" else "binomial" if np.all(self.sizes > 0) else "normal"
        return Observed(law, self.values, self.sizes, 0.02 if law == "counts" else 0.0025)


def _started_earlier(scenario: Scenario, start: datetime.date) -> Scenario:
    """Its interventions stay on their dates."""

    def dated(day: Day) -> Day:
        return date_of(day, scenario.start) if scenario.start and not isinstance(day, datetime.date) else day

    items = [
        replace(item, dates=tuple(map(dated, item.dates))) if item.dates else replace(item, first=dated(item.first))
        for item in scenario.interventions
    ]
    return replace(scenario, start=start, interventions=tuple(items))


def lined_up(
    scenario: Scenario, datasets: Sequence[Dataset], first: Day | None, last: Day | None
) -> tuple[Scenario, list[Window]]:
    """The scenario as it is run for the fit, and the data in its days.

    With no window given, it is the scenario's own span if the data reaches into that, and otherwise all the data.
    A scenario that has no date, or starts after the window does, is started with the window.
    """
    dated = [dataset for dataset in datasets if dataset.dated]
    if dated and isinstance(first, datetime.date):
        scenario = scenario if scenario.start and scenario.start <= first else _started_earlier(scenario, first)
    elif dated:
        earliest, latest = min(each.starts[0] for each in dated), max(each.ends[-1] for each in dated)
        if scenario.start is None or not earliest - scenario.days < day_count(scenario.start) < latest:
            scenario = _started_earlier(scenario, date_of(earliest, ORIGIN))
        elif last is None:
            last = scenario.days
    zero = day_count(scenario.start) if scenario.start else 0.0
    low, high = (
        default if day is None else day_count(day) - zero if isinstance(day, datetime.date) else day
        for day, default in ((first, 0.0), (last, math.inf))
    )
    windows = []
    for dataset in datasets:
        firsts, afters = dataset.starts - zero * dataset.dated, dataset.ends + 1 - zero * dataset.dated
        values, sizes = (
            dataset.values if dataset.kind == "cases" else dataset.shares,
            dataset.sizes if len(dataset.sizes) else 0 * firsts,
        )
        usable = (firsts >= max(low, 0)) & (firsts <= high) & (values >= 0)
        if not usable.any():
            raise InputError(tr("'{name}' has no values within the chosen days.", name=dataset.name))
        windows.append(Window(dataset.name, dataset.kind, firsts, afters, values, sizes).part(usable))
    return replace(scenario, days=float(max(window.afters[-1] for window in windows))), windows


def expected(scenario: Scenario, windows: Sequence[Window], progress: Progress) -> list[Floats]:
    """Notified cases summed over each period, or the share with Wolbachia in the middle of it."""
    marks = [np.concatenate([w.firsts, w.afters]) if w.kind == "cases" else w.middles for w in windows]
    days = np.unique(np.concatenate([np.zeros(1), *marks]))
    scenario.problem.failed_checks()
    responses = find_responses(scenario, progress)
    course = simulate(
        scenario.problem_given(responses) if responses else scenario.problem, days, progress, scenario.tolerance
    )
    if course.failure:
        raise ComputationError(course.failure.describe())
    found = []
    for window in windows:
        if window.kind == "cases":
            so_far = np.append(
                0.0, notified_between(scenario, days, course.values[:, infection_column(scenario)]).cumsum()
            )
            found.append(so_far[days.searchsorted(window.afters)] - so_far[days.searchsorted(window.firsts)])
        else:
            found.append(
                course.values[
                    days.searchsorted(window.middles),
                    list(scenario.model.columns).index(str(scenario.model.role("wolbachia_share"))),
                ]
            )
    return found


def cases_under_way(scenario: Scenario, windows: Sequence[Window], spans: Sequence[Span]) -> float:
    """Notified cases a day at the start, if the data begin in mid-outbreak while the scenario begins with nobody infected."""
    model = scenario.model
    infected = scenario.problem.start[[model.integrated.index(name) for name in model.infected]]
    cases = next((window for window in windows if window.kind == "cases" and len(window.values) > 4), None)
    if cases is None or infected.any() or cases.firsts[0] > 14 or any(span.name in model.states for span in spans):
        return 0.0
    rates = cases.values / (cases.afters - cases.firsts)
    return float(rates[:2].mean()) if cases.values[0] >= 5 and rates[0] >= 0.6 * rates[1:4].mean() else 0.0


def _wide_ends(about: Knob) -> tuple[float, float]:
    """The data should decide, so the default bounds are well beyond the plausible range."""
    low, high = min(about.plausible[0], about.value), max(about.plausible[1], about.value)
    if about.name.endswith(".peak"):
        return low - high / 4, high * 1.25
    if "." in about.name and about.bounds.high <= 1:
        return low, high
    if low < 0 or about.unit == "°C":
        return low, high
    return max(low / 5, about.bounds.low), min(high * (5 if low else 20), about.bounds.high)


class Box:
    """The free values as a unit box. A side that spans orders of magnitude is logarithmic."""

    def __init__(self, scenario: Scenario, spans: Sequence[Span], cases_a_day: float = 0.0) -> None:
        """With `cases_a_day`, every run begins with an outbreak that gives that many notified cases."""
        self.cases_a_day = cases_a_day
        knobs = [knob(scenario, span.name) for span in spans]
        if whole := [about.title for about in knobs if about.whole]:
            raise InputError(tr("{whole} is a whole number, and cannot be fitted.", whole=whole[0]))
        self.scenario, self.names = roughly(scenario), tuple(span.name for span in spans)
        self.ends = np.array(
            [about.ends(span) if span.ends else _wide_ends(about) for about, span in zip(knobs, spans, strict=True)]
        )
        low, high = self.ends.T
        logarithmic = np.array(
            [
                not about.name.endswith((".peak", ".first")) and (about.bounds.high > 1 or end > 0)
                for about, end in zip(knobs, low, strict=True)
            ]
        ) & (low >= 0)
        self._bend = np.where(
            logarithmic, np.log(np.where(logarithmic, high / np.maximum(low, np.abs(high) * 1e-4 + 1e-300), 2.0)), 1e-6
        )
        self.current = (
            np.log1p(
                ((np.array([about.value for about in knobs]) - low) / (high - low)).clip(0, 1) * np.expm1(self._bend)
            )
            / self._bend
        ).clip(0, 1)

    def values(self, point: Floats) -> Floats:
        low, high = self.ends.T
        return np.asarray(
            (low + (high - low) * np.expm1(self._bend * point.clip(0, 1)) / np.expm1(self._bend)).clip(low, high)
        )

    def settings(self, point: Floats, progress: Progress) -> dict[str, float]:
        """The free values at this point, and any start values that follow from them."""
        values = dict(zip(self.names, self.values(point).tolist(), strict=True))
        if not self.cases_a_day:
            return values
        scenario = with_values(self.scenario, values)
        notified = float(notified_between(scenario, np.array([0.0, 1.0]), np.array([0.0, 1.0]))[0])
        return values | start_with_incidence(
            scenario.problem, self.cases_a_day / max(notified, 1e-12), progress, scenario.tolerance
        )

    def predict(self, point: Floats, windows: Sequence[Window], progress: Progress) -> list[Floats] | None:
        progress.check()
        try:
            return expected(with_values(self.scenario, self.settings(point, progress)), windows, progress)
        except (InputError, ComputationError):
            return None
