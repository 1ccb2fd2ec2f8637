"""Single numbers that sum a scenario up, for sweeps and sensitivity."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from projects.futures.numbers import needs_its_own_run, size_factors
from projects.scenarios.knobs import with_values
from projects.scenarios.scenario import Scenario
from projects.studies.context import Context
from projects.studies.curves import leading_columns
from projects.studies.dynamics.threshold_groups import chunks_by_group, is_light, thresholds_by_group
from projects.studies.dynamics.totals import columns_on_offer
from projects.studies.run.computing import run_scenario
from projects.studies.run.result import Trajectory
from projects.studies.run.settings import RunSettings
from solvers.analysis.noise import is_noisy
from solvers.analysis.threshold import Threshold
from solvers.arrays import Floats
from solvers.caching import once
from solvers.errors import ComputationError, InputError
from solvers.language.model import Output, State
from solvers.problem.abreast import summaries
from solvers.problem.many_runs import Numbers
from solvers.problem.simulate import output_days
from solvers.progress import Progress, in_chunks, map_in_order
from solvers.wording import phrase, tr

THRESHOLD_METRICS = {
    "r0": phrase("R0 (per generation)"),
    "r0_cycle": phrase("R0 (human cases per human case)"),
    "growth_rate": phrase("Growth rate of a small outbreak, per day"),
}
_CHUNK = 16


def metric_labels(scenario: Scenario, columns: Mapping[str, State | Output] | None = None) -> dict[str, str]:
    model = scenario.model
    labels = {name: tr(label) for name, label in THRESHOLD_METRICS.items()} if model.infected else {}
    leading = tr(model.columns[main_column(scenario)].label)
    labels |= {"peak": tr("Peak: {what}", what=leading), "peak_day": tr("Day of the peak: {what}", what=leading)}
    if model.role("infections"):
        labels["total_infections"] = tr("Total infections")
    if model.role("wolbachia_share"):
        labels["final_share"] = tr("Final share with Wolbachia")
    labels |= {name: tr(condition.label) for name, condition in model.conditions.items()}
    for name, column in (columns or model.columns).items():
        labels |= {
            f"peak:{name}": tr("Peak: {what}", what=column.caption),
            f"final:{name}": tr("At the end: {what}", what=column.caption),
        }
    return labels


def metric_choices(context: Context) -> dict[str, str]:
    scenario = context.scenario
    chosen = {study: settings.get("metric") for study, settings in scenario.studies.items()}
    return metric_labels(scenario, columns_on_offer(scenario.model, chosen))


def default_metric(scenario: Scenario) -> str:
    return "r0" if scenario.model.infected else "final_share" if scenario.model.role("wolbachia_share") else "peak"


def main_column(scenario: Scenario) -> str:
    return (leading_columns(scenario) or list(scenario.model.columns))[0]


def noise_warning(scenario: Scenario, metric: str) -> list[str]:
    if is_noisy(scenario.problem) and metric not in THRESHOLD_METRICS and metric not in scenario.model.conditions:
        return [tr("Each value is that of one random path, always with the same seed.")]
    return []


def rounding_error(scenario: Scenario, metric: str) -> float:
    """An output that is a difference, such as S + I + R − N, is only known to the last digits of its terms."""
    model = scenario.model
    output = model.outputs.get(metric.partition(":")[2])
    if output is None or (formula := model.expanded(output.formula)).op != "-":
        return 0.0
    starts = zip(model.integrated, scenario.problem.start.tolist(), strict=True)
    return 1e-12 * sum(abs(start) for name, start in starts if name in formula.symbols)


class Measured:
    """One scenario's metrics. They share whatever they have to compute."""

    def __init__(self, scenario: Scenario, progress: Progress) -> None:
        self.scenario = scenario
        self.progress = progress
        scenario.problem.failed_checks()

    @once
    def threshold(self) -> Threshold:
        return Threshold(self.scenario.problem, self.scenario.days, self.progress, self.scenario.tolerance)

    @once
    def trajectory(self) -> Trajectory:
        trajectory = run_scenario(self.scenario, RunSettings(), self.progress)
        if message := trajectory.failure_message():
            raise ComputationError(message)
        return trajectory

    def __getitem__(self, metric: str) -> float:
        model = self.scenario.model
        if metric in THRESHOLD_METRICS:
            return float(getattr(self.threshold, metric))
        if metric in model.conditions:
            return self.scenario.problem.value_of(model.expanded(model.conditions[metric].formula))
        column = _column_of(self.scenario, metric)
        days = self.trajectory.drawn_days
        values = self.trajectory.drawn_total([column])
        first = self.trajectory.values[0, column]
        return float(_from_summary(metric, np.array([first, values[-1], values.max(), days[values.argmax()]])))


def _column_of(scenario: Scenario, metric: str) -> int:
    role = {"total_infections": "infections", "final_share": "wolbachia_share"}.get(metric, "")
    return list(scenario.model.columns).index(
        metric.partition(":")[2] or scenario.model.role(role) or main_column(scenario)
    )


def _from_summary(metric: str, summary: Floats) -> Floats:
    """The last axis holds a column's first and last value, its peak and the day of that."""
    first, last, peak, peak_day = summary.T
    return np.asarray(
        {"peak": peak, "peak_day": peak_day, "total_infections": last - first}.get(metric.partition(":")[0], last)
    )


def _runs_abreast(scenario: Scenario, names: Sequence[str], metrics: Sequence[str]) -> bool:
    model = scenario.model
    from_course = metrics[0] not in THRESHOLD_METRICS and metrics[0] not in model.conditions
    plain = not model.noise and not any(item.trigger for item in scenario.interventions)
    side_by_side = not any(needs_its_own_run(scenario, name) for name in names)
    return from_course and plain and side_by_side and scenario.problem.for_running.equations.system.is_smooth


def _numbers(scenario: Scenario, names: Sequence[str], points: Floats) -> Numbers:
    values = dict(zip(names, points.T, strict=True))
    parameters = {name: each for name, each in values.items() if name in scenario.model.parameters}
    with np.errstate(divide="ignore"):  # a kill of all is a rate without bound
        return Numbers(parameters, size_factors(scenario, values, len(points)))


def _measure(
    scenario: Scenario,
    names: Sequence[str],
    metrics: Sequence[str],
    progress: Progress,
    points: Sequence[Sequence[float]],
) -> list[tuple[list[float], str]]:
    quick = [math.nan] * len(points)
    if _runs_abreast(scenario, names, metrics):
        days = output_days(scenario.days, scenario.output_step)
        column = _column_of(scenario, metrics[0])
        differing = _numbers(scenario, names, np.array(points))
        found = summaries(scenario.problem, differing, len(points), days, column, scenario.tolerance, progress)
        quick = _from_summary(metrics[0], found).tolist()
    answers = []
    numbers = [metric for metric in metrics if metric in THRESHOLD_METRICS]
    thresholds = thresholds_by_group(scenario, names, np.array(points), numbers, progress).tolist()
    for point, value, together in zip(points, quick, thresholds, strict=True):
        known = {metrics[0]: value} | dict(zip(numbers, together, strict=True))
        ready = [known.get(metric, math.nan) for metric in metrics]
        if math.isfinite(sum(ready)):
            answers.append((ready, ""))
            continue
        progress.check()
        row = [math.nan] * len(metrics)
        reason = ""
        try:
            measured = Measured(with_values(scenario, dict(zip(names, point, strict=True))), progress)
            for index, metric in enumerate(metrics):
                row[index] = ready[index] if math.isfinite(ready[index]) else measured[metric]
        except (InputError, ComputationError) as error:
            reason = str(error) if math.isnan(row[0]) else ""
        answers.append((row, reason))
    return answers


def measure_points(
    scenario: Scenario,
    names: Sequence[str],
    points: Floats,
    metrics: Sequence[str],
    progress: Progress,
    on_rows: Callable[[Floats, int], None] = lambda _values, _done: None,
) -> tuple[Floats, str]:
    """[point, metric], NaN where there is no answer; and why the first such point has none."""
    inner = progress.silent()
    values = np.full((len(points), len(metrics)), np.nan)
    first_failure = len(points), ""
    done = 0

    is_threshold = metrics[0] in THRESHOLD_METRICS
    if THRESHOLD_METRICS.keys().isdisjoint(metrics):
        chunks = list(in_chunks(range(len(points)), _CHUNK * (8 if _runs_abreast(scenario, names, metrics) else 1)))
    else:
        chunks = chunks_by_group(scenario, names, points, None if is_threshold else _CHUNK)
    answered = map_in_order(
        partial(_measure, scenario, names, metrics, inner),
        (points[rows].tolist() for rows in chunks),
        1 if is_threshold and is_light(scenario) else None,
        progress.executor,
    )
    for answers, rows in zip(answered, chunks, strict=True):
        values[rows] = [row for row, _ in answers]
        first_failure = min([first_failure, *((at, why) for at, (_, why) in zip(rows, answers, strict=True) if why)])
        done += len(answers)
        on_rows(values, done)
        progress.report(done / len(points))
    return np.where(np.isfinite(values), values, np.nan), first_failure[1]
