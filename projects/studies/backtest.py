"""Fit up to a date, project on, and score against what followed."""

import math
from dataclasses import dataclass

import numpy as np

from projects.data.dataset import Dataset, day_count, years_and_days
from projects.data.free_values import Trials
from projects.data.matching import Window, lined_up
from projects.figures.figure import Figure, Panel, Shade, line
from projects.languages import show_day
from projects.options import Context, Day, Document, Kind, day_number, option
from projects.scenarios.scenario import Scenario
from projects.studies.compare import can_be_planned
from projects.studies.fit import FitResult, FitSettings, Fitted, fit_windows, fitted_series, fitted_table, usual_fit
from projects.studies.study import Result, Study, day_axis
from projects.tables.table import Table, table_of_rows
from solvers.arrays import Floats
from solvers.errors import InputError
from solvers.progress import Progress
from solvers.wording import phrase, tr


@dataclass(frozen=True)
class BacktestSettings(FitSettings):
    cut: Day | None = option(
        None,
        Kind.DAY,
        "Fit up to",
        empty="two thirds in",
        help="What comes after this is hidden from the fit, and used to score it.",
    )


@dataclass(frozen=True, eq=False)
class BacktestResult(Result):
    fit: FitResult
    cut: float
    ahead: Fitted
    last_value: Floats
    seasonal: Floats  # NaN where no earlier year covers that time of year

    def _forecasts(self) -> dict[str, tuple[str, Floats]]:
        every = {
            "model": (tr("Model"), self.ahead.expected),
            "last_value": (tr("Last value"), self.last_value),
            "seasonal_average": (tr("Seasonal average"), self.seasonal),
        }
        return {key: entry for key, entry in every.items() if np.isfinite(entry[1]).all()}

    def scores(self) -> dict[str, dict[str, float]]:
        errors = {key: values - self.ahead.window.values for key, (_, values) in self._forecasts().items()}
        return {
            key: {"mean_absolute_error": float(np.abs(error).mean()), "rms_error": math.sqrt(np.square(error).mean())}
            for key, error in errors.items()
        }

    @property
    def coverage(self) -> float:
        values, band = self.ahead.window.values, self.ahead.band
        return float(np.mean((band[0] <= values) & (values <= band[1]))) if band.size else math.nan

    def sentences(self) -> list[str]:
        errors = {key: score["mean_absolute_error"] for key, score in self.scores().items()}
        said = [
            tr(
                "After {date} the model is off by {error} in a typical period.",
                date=show_day(self.cut - 1, self.fit.run.start),
                error=self.ahead.error_text(errors["model"]),
            )
        ]
        for key, (label, _) in list(self._forecasts().items())[1:]:
            facts = {"baseline": label.lower(), "error": self.ahead.error_text(errors[key])}
            said.append(
                tr("It beats the {baseline}, which is off by {error}.", **facts)
                if errors["model"] < errors[key]
                else tr("It loses to the {baseline}, which is off by {error}.", **facts)
            )
        if math.isfinite(self.coverage):
            said.append(tr("Its 95% band holds {share:.0%} of what followed.", share=self.coverage))
        return said

    def warnings(self) -> list[str]:
        said = self.fit.warnings()
        if "seasonal_average" not in self.scores():
            said.insert(
                0, tr("There is no seasonal average, because the data before that date do not cover a whole year.")
            )
        return said

    def summary(self) -> Document:
        return {"cut": self.cut, "scores": self.scores(), "coverage": self.coverage, "fit": self.fit.summary()}

    def tables(self) -> list[Table]:
        rows = [
            (self._forecasts()[key][0], score["mean_absolute_error"], score["rms_error"])
            for key, score in self.scores().items()
        ]
        headings = [
            ("forecast", tr("Forecast")),
            ("mean_absolute_error", tr("Mean absolute error")),
            ("rms_error", tr("Root mean square error")),
        ]
        return [
            table_of_rows("scores", tr("Scores"), headings, rows),
            fitted_table(self.ahead, self.fit.run),
            self.fit.tables()[0],
        ]

    def figures(self) -> list[Figure]:
        series = [*self.fit.fitted[0].series(tr("Fit"))[:1], *self.ahead.series(tr("Projection"), 1)]
        past = self.fit.fitted[0].series("")[1]
        series.append(line("data", "", past.x, past.y, past.colour, style=past.style, thin=True))
        series += [
            line(key, label, self.ahead.window.middles, values, 2 + i, dash=1)
            for i, (key, (label, values)) in enumerate(list(self._forecasts().items())[1:])
        ]
        hidden = Shade(self.cut, float(self.ahead.window.afters[-1]), tr("Hidden from the fit"))
        run = self.fit.run
        return [
            Figure(
                "backtest",
                tr("Back-test"),
                day_axis(run),
                (Panel(self.ahead.axis_label, tuple(series), from_zero=True),),
                run.start,
                (hidden,),
            )
        ]


def _seasonal_average(dataset: Dataset, run: Scenario, cut: float, ahead: Window) -> Floats:
    """From the whole record before the cut, not only the part that was fitted."""
    zero = day_count(run.start) if run.start and dataset.dated else 0.0
    known = (dataset.ends + 1 - zero <= cut) & (dataset.values >= 0)
    counts = dataset.kind == "cases"
    rates = (dataset.values / dataset.lengths if counts else dataset.shares)[known]
    apart = np.abs(years_and_days(dataset.middles[known])[1] - years_and_days(ahead.middles + zero)[1][:, None])
    near = np.minimum(apart, 365 - apart) <= np.maximum((ahead.afters - ahead.firsts)[:, None] / 2, 3.5)
    means = np.where(near.any(axis=1), near @ rates / np.maximum(near.sum(axis=1), 1), np.nan)
    return np.asarray(means * (ahead.afters - ahead.firsts) if counts else means)


def backtest(scenario: Scenario, settings: BacktestSettings, progress: Progress) -> BacktestResult:
    datasets = settings.datasets(scenario)
    run, windows = lined_up(scenario, datasets, settings.first, settings.last)
    scored = windows[0]
    cut = (
        float(scored.firsts[len(scored.firsts) * 2 // 3])
        if settings.cut is None
        else day_number(settings.cut, run.start) + 1
    )
    past, ahead = [window.part(window.afters <= cut) for window in windows], scored.part(scored.afters > cut)
    if not len(ahead.values) or not all(len(window.values) for window in past):
        raise InputError(tr("The date to fit up to must have data both before and after it."))
    fitted, box, found = fit_windows(scenario, run, past, settings, progress)
    projected = fitted_series(Trials(box, [ahead, *past[1:]], progress.silent()), found, settings.seed)[0]
    scale = (
        (ahead.afters - ahead.firsts) / (past[0].afters[-1] - past[0].firsts[-1])
        if scored.kind == "cases"
        else np.ones(len(ahead.values))
    )
    return BacktestResult(
        scenario, fitted, cut, projected, past[0].values[-1] * scale, _seasonal_average(datasets[0], run, cut, ahead)
    )


def _like_the_fit(context: Context) -> Document:
    return context.scenario.studies.get("fit") or usual_fit(context)


BACKTEST = Study(
    "backtest",
    phrase("Back-test"),
    phrase("Fit up to a date, project on, and score against what really followed."),
    BacktestSettings,
    BacktestResult,
    backtest,
    offered=can_be_planned,
    starter=_like_the_fit,
)
