"""The endemic channel: the usual range of cases through the year, from past years."""

import warnings
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from projects.data.dataset import Dataset, dataset_by_id, datasets_of, day_count, years_and_days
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


@dataclass(frozen=True)
class ChannelSettings:
    cases: Dataset | None = option(
        None, Kind.CHOICE, "Case counts", choices=partial(datasets_of, "cases"), lookup=dataset_by_id, empty="none"
    )
    year: int | None = option(None, Kind.WHOLE, "This year", bounds=Bounds(1800, 2200), empty="the last in the data")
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
        said += [tr("Left out: {years}.", years=", ".join(f"{year:.0f}" for year in self.left_out))] * bool(
            len(self.left_out)
        )
        known = int(np.isfinite(self.current).sum())
        return said + [
            tr(
                "In {year}, {above} of {known} periods lie above the upper quartile.",
                year=str(self.year),
                above=int((self.current > self.quartiles[2]).sum()),
                known=known,
            )
        ] * bool(known)

    def warnings(self) -> list[str]:
        return [tr("A channel from fewer than five years is rough.")] * (len(self.used) < 5)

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
    years, days = years_and_days(middles)
    places = days // 7 if slots == 52 else (days / 30.44).astype(int)
    scale = 1.0 if length > 3 and (slots == 52) == (length < 10) else (7 if slots == 52 else 30.44) / length
    table = {}
    for year in np.unique(years).tolist():
        chosen = (years == year) & (places < slots) & (values >= 0)
        counts = np.bincount(places[chosen], minlength=slots)
        table[year] = np.where(
            counts > 0, np.bincount(places[chosen], values[chosen], slots) / np.maximum(counts, 1) * scale, np.nan
        )
    return table


def endemic_channel(scenario: Scenario, settings: ChannelSettings, progress: Progress) -> ChannelResult:
    data = settings.cases
    if data is None or not data.dated or (length := float(np.median(data.lengths))) > 31:
        raise InputError(
            tr("Choose case counts with dates, by day, week or month. To bring some in, use Data → Import data.")
        )
    slots = 12 if length > 10 else 52
    table = _by_year(
        data.middles, np.where(np.abs(data.lengths / length - 1) < 0.4, data.values, np.nan), length, slots
    )
    year = settings.year or max(table)
    past = [each for each in table if each < year and np.isfinite(table[each]).any()][-(settings.past_years or 0) :]
    means = {each: float(np.nanmean(table[each])) for each in past}
    left_out = [
        each
        for each in past
        if each in settings.leave_out
        or (settings.without_epidemics and means[each] > 2 * np.median(list(means.values())))
    ]
    used = np.array([table[each] for each in past if each not in left_out])
    if len(used) < _FEWEST_YEARS:
        raise InputError(
            tr(
                "A channel needs at least three years before {year}, and there are {used}.",
                year=str(year),
                used=len(used),
            )
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a week that no year covers stays empty
        quartiles, logs, counts = (
            np.nanquantile(used, (0.25, 0.5, 0.75), axis=0),
            np.log1p(used),
            np.isfinite(used).sum(axis=0),
        )
        reach = (
            scipy.stats.t.ppf(0.975, counts - 1) * np.nanstd(logs, axis=0, ddof=1) / np.sqrt(counts)
        )  # Bortman's method
        geometric = np.maximum(np.expm1(np.nanmean(logs, axis=0) + np.outer([-1, 0, 1], reach)), 0)
    labels, projected = [], []
    for each in [scenario] * settings.with_scenario + list(settings.overlay):
        if each.start and "infections" in each.model.roles:
            outcome = outcome_of(each, progress.silent())
            years = _by_year(outcome.weeks + 3 + day_count(each.start), outcome.weekly, 7.0, slots)
            shown = year if year in years else max(list(years)[:2], key=lambda one: np.isfinite(years[one]).sum())
            labels.append(f"{each.name}, {shown}")
            projected.append(years[shown])
    kept, current = (
        np.array([each for each in past if each not in left_out], float),
        table.get(year, np.full(slots, np.nan)),
    )
    return ChannelResult(
        scenario,
        year,
        kept,
        np.array(left_out, float),
        quartiles,
        geometric,
        current,
        np.array(projected).reshape(-1, slots),
        tuple(labels),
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
