"""The endemic channel: the usual range of cases through the year, from past years."""

import datetime
import warnings
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from projects.data.dataset import Dataset, as_dates, dataset_by_id, datasets_of, day_count, years_and_days
from projects.figures.figure import INK, Figure, Panel, Style, line
from projects.options import Context, Document, Kind, option
from projects.planning.outcomes import outcome_of
from projects.scenarios.scenario import Scenario
from projects.studies.study import Result, Study, other_scenarios, scenario_by_id
from projects.tables.table import Column, Table
from solvers.arrays import Floats
from solvers.errors import InputError
from solvers.language.model import Bounds
from solvers.progress import Progress
from solvers.wording import phrase, tr

_FEWEST_YEARS = 3
_MONTH = 365.25 / 12


@dataclass(frozen=True)
class ChannelSettings:
    cases: Dataset | None = option(
        None, Kind.CHOICE, "Case counts", choices=partial(datasets_of, "cases"), lookup=dataset_by_id, empty="none"
    )
    year: int | None = option(None, Kind.WHOLE, "This year", bounds=Bounds(1800, 2200), empty="the latest")
    past_years: int | None = option(None, Kind.WHOLE, "Past years to use", bounds=Bounds(_FEWEST_YEARS), empty="all")
    without_epidemics: bool = option(
        False, Kind.FLAG, "Leave out epidemic years", help="Those with over twice the cases of the median year."
    )
    leave_out: tuple[float, ...] = option((), Kind.NUMBERS, "Also leave out these years")
    with_scenario: bool = option(True, Kind.FLAG, "Draw this scenario over it")
    overlay: tuple[Scenario, ...] = option(
        (), Kind.CHOICES, "Draw these scenarios too", choices=other_scenarios, lookup=scenario_by_id
    )


@dataclass(frozen=True, eq=False)
class ChannelResult(Result):
    year: int
    used: Floats
    left_out: Floats
    quartiles: Floats  # [low, middle or high, week or month]
    geometric: Floats
    current: Floats
    projected: Floats  # [scenario, week or month]
    labels: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def _unit(self) -> str:
        return tr("Month") if len(self.current) == 12 else tr("Week of the year")

    def sentences(self) -> list[str]:
        said = [
            tr(
                "The channel rests on {count} years, from {first} to {last}.",
                count=len(self.used),
                first=f"{self.used[0]:.0f}",
                last=f"{self.used[-1]:.0f}",
            )
        ]
        if len(self.left_out):
            said.append(tr("Left out: {years}.", years=", ".join(f"{year:.0f}" for year in self.left_out)))
        if known := int(np.isfinite(self.current).sum()):
            said.append(
                tr(
                    "In {year}, {above} of {known} periods lie above the upper quartile.",
                    year=str(self.year),
                    above=int((self.current > self.quartiles[2]).sum()),
                    known=known,
                )
            )
        return said

    def warnings(self) -> list[str]:
        said = list(self.remarks)
        if len(self.used) < 5:
            said.append(tr("A channel from fewer than five years is rough."))
        return said

    def summary(self) -> Document:
        return {
            "year": self.year,
            "years_used": self.used,
            "years_left_out": self.left_out,
            "channel": self.tables()[0].records(),
        }

    def tables(self) -> list[Table]:
        names = {
            "q1": tr("Lower quartile"),
            "median": tr("Median"),
            "q3": tr("Upper quartile"),
            "geometric_low": tr("95% interval, from"),
            "geometric_mean": tr("Geometric mean"),
            "geometric_high": tr("95% interval, to"),
        }
        columns = [
            Column(key, label, values)
            for (key, label), values in zip(names.items(), (*self.quartiles, *self.geometric), strict=True)
        ]
        return [
            Table(
                "channel",
                tr("Endemic channel"),
                (
                    Column("period", self._unit, np.arange(len(self.current)) + 1),
                    *columns,
                    Column("current", str(self.year), self.current),
                ),
            )
        ]

    def _figure(self, key: str, title: str, middle: str, bounds: Floats) -> Figure:
        x = np.arange(len(self.current)) + 1.0
        zones = (
            (tr("Success"), 0 * x, bounds[0], 2),
            (tr("Safe"), bounds[0], bounds[1], 5),
            (tr("Alert (above it: epidemic)"), bounds[1], bounds[2], 4),
        )
        series = [
            line(f"zone {i}", label, x, high, colour, style=Style.BAND, low=low, high=high)
            for i, (label, low, high, colour) in enumerate(zones)
        ]
        series += [
            line("middle", middle, x, bounds[1], 0, thin=True),
            line("current", str(self.year), x, self.current, INK),
        ]
        series += [
            line(f"scenario {i}", label, x, values, (1, 3, 6)[i % 3], dash=1 + i // 3)
            for i, (label, values) in enumerate(zip(self.labels, self.projected, strict=True))
        ]
        return Figure(key, title, self._unit, (Panel(tr("Notified cases"), tuple(series), from_zero=True),))

    def figures(self) -> list[Figure]:
        return [
            self._figure("quartiles", tr("Channel by quartiles"), tr("Median"), self.quartiles),
            self._figure("geometric", tr("Channel by geometric mean"), tr("Geometric mean"), self.geometric),
        ]


def _by_year(middles: Floats, values: Floats, length: float, slots: int) -> dict[int, Floats]:
    """Each year's weeks or months. A period belongs where its middle falls, which for a week is its epidemiological week."""
    if length < 6 and slots == 52:
        middles = (middles + 4) // 7 * 7 - 1  # the Wednesday of its week; day 0 was a Thursday
    years, days = years_and_days(middles)
    if slots == 52:
        places, scale = days // 7, 7 / length
    else:
        places = as_dates(middles).astype("datetime64[M]").astype(int) % 12
        scale = 1.0 if length > 29 else _MONTH / length
    table = {}
    for year in np.unique(years).tolist():
        chosen = (years == year) & (places < slots) & (values >= 0)
        counts = np.bincount(places[chosen], minlength=slots)
        means = np.bincount(places[chosen], values[chosen], slots) / np.maximum(counts, 1)
        table[year] = np.where(counts > 0, means * scale, np.nan)
    return table


def _ranges(used: Floats) -> tuple[Floats, Floats]:
    """Quartiles, and Bortman's geometric mean with its 95% interval, of [year, week or month]."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a week that no year covers stays empty
        logs, counts = np.log1p(used), np.isfinite(used).sum(axis=0)
        reach = scipy.special.stdtrit(counts - 1, 0.975) * np.nanstd(logs, axis=0, ddof=1) / np.sqrt(counts)
        middle = np.nanmean(logs, axis=0)
        geometric = np.maximum(np.expm1([middle - reach, middle, middle + reach]), 0)
        return np.nanquantile(used, (0.25, 0.5, 0.75), axis=0), geometric


def _projection(
    scenario: Scenario, start: datetime.date, year: int, slots: int, progress: Progress
) -> tuple[str, Floats]:
    """That year if the scenario reaches into it, or else the fuller of its first two."""
    outcome = outcome_of(scenario, progress.silent())
    years = _by_year(outcome.weeks + 3 + day_count(start), outcome.weekly, 7.0, slots)
    shown = year if year in years else max(list(years)[:2], key=lambda one: np.isfinite(years[one]).sum())
    return f"{scenario.name}, {shown}", years[shown]


def endemic_channel(scenario: Scenario, settings: ChannelSettings, progress: Progress) -> ChannelResult:
    data = settings.cases
    if data is None or not data.dated or (length := float(np.median(data.lengths))) > 31:
        raise InputError(
            tr("Choose case counts with dates, by day, week or month. To bring some in, use Data → Import data.")
        )
    slots, remarks = 12 if length > 10 else 52, []
    unfit = (np.abs(data.lengths / length - 1) >= 0.4) | (data.values < 0)
    if unfit.any():
        remarks.append(tr("Periods left out for being negative or of another length: {count}.", count=int(unfit.sum())))
    table = _by_year(data.middles, np.where(unfit, np.nan, data.values), length, slots)
    table = {each: cases for each, cases in table.items() if np.isfinite(cases).any()}
    year = settings.year or max(table, default=0)
    past = [each for each in table if each < year][-(settings.past_years or 0) :]
    means = {each: float(np.nanmean(table[each])) for each in past}
    epidemic = 2 * float(np.median(list(means.values()))) if settings.without_epidemics and past else np.inf
    left_out = [each for each in past if each in settings.leave_out or means[each] > epidemic]
    kept = [each for each in past if each not in left_out]
    if len(kept) < _FEWEST_YEARS:
        raise InputError(
            tr(
                "A channel needs at least three years before {year}, and there are {used}.",
                year=str(year),
                used=len(kept),
            )
        )
    drawn = []
    for each in (scenario, *settings.overlay) if settings.with_scenario else settings.overlay:
        if each.start and each.days >= 7 and "infections" in each.model.roles:
            drawn.append(_projection(each, each.start, year, slots, progress))
        else:
            remarks.append(
                tr("'{name}' is not drawn: it needs a start date and a model that counts cases.", name=each.name)
            )
    return ChannelResult(
        scenario,
        year,
        np.array(kept, float),
        np.array(left_out, float),
        *_ranges(np.array([table[each] for each in kept])),
        table.get(year, np.full(slots, np.nan)),
        np.array([cases for _, cases in drawn]).reshape(-1, slots),
        tuple(label for label, _ in drawn),
        tuple(remarks),
    )


def _newest_cases(context: Context) -> Document:
    found = list(datasets_of("cases", context))
    return {"cases": found[-1]} if found else {}


CHANNEL = Study(
    "channel",
    phrase("Endemic channel"),
    phrase("The usual range of cases through the year, with this year and your scenarios over it."),
    ChannelSettings,
    ChannelResult,
    endemic_channel,
    live=True,
    starter=_newest_cases,
)
