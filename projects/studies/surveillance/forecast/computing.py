"""Makes this week's forecast of every place, and replays the past weeks to see how the method would have done."""

from collections.abc import Iterator

import numpy as np

from projects.data.dataset import Dataset
from projects.studies.surveillance.channel.settings import FEWEST_YEARS
from projects.studies.surveillance.channel.years import by_year, geometric_of, quartiles_of, stacked, years_and_places
from projects.studies.surveillance.forecast.numbers import Outlook, ThisWeek, TrackRecord
from projects.studies.surveillance.forecast.record import WHOLE, CaseRecord, case_record
from projects.studies.surveillance.forecast.reporting import Reporting, reporting_of
from projects.studies.surveillance.forecast.settings import ForecastSettings
from solvers.arrays import Floats, Integers
from solvers.errors import InputError
from solvers.forecasting import baselines
from solvers.forecasting.alerts import Alerts, Level, Rule, alert_record, alerts
from solvers.forecasting.draws import HIGH, LEVELS, lots, quantiles
from solvers.forecasting.forecast import FEWEST_PERIODS, Paths, forecast
from solvers.forecasting.scoring import skill, what_followed
from solvers.progress import Progress
from solvers.wording import tr

PATHS = 1024
_REPLAY_PATHS = {"whole": 512, "zones": 128}
_REPLAY_WEEKS = {"whole": 522, "zones": 261}
_LEARNING_WEEKS = 52  # forecasts from the record's first year are not scored
_FEWEST_SCORED = 12
_PATHS_AT_ONCE = 300_000  # holds memory to about 50 MB


def _paths_by_place(
    reporting: Reporting, places: Integers, origins: Integers, paths: int, progress: Progress
) -> Iterator[Paths]:
    """For each place in turn, with that axis taken away."""
    record = reporting.record
    then = reporting.completeness_at(origins)
    size = max(_PATHS_AT_ONCE // (len(origins) * paths), 1)
    for first in range(0, len(places), size):
        batch = places[first : first + size]
        unfinished = reporting.seen_from(batch, origins, then)
        found = forecast(record.counts(batch), origins, record.ahead, paths, progress, unfinished)
        yield from map(Paths, found.recent, found.ahead)


def _channel(record: CaseRecord, values: Floats, settings: ForecastSettings) -> Floats:
    """Each period's bounds come from the years before its own, so a past alert is judged by the line of its day."""
    table = by_year(record.middles[: len(values)], values, 7 * record.weeks, record.slots)
    years, slots = years_and_places(record.middles, record.slots)
    bounds_of = geometric_of if settings.channel == "geometric" else quartiles_of
    channel = np.full((3, len(years)), np.nan)
    for year in np.unique(years).tolist():
        past = [each for each in table if each < year and each not in settings.leave_out][-settings.past_years :]
        if len(past) >= FEWEST_YEARS:
            rows = stacked(table, past)
            bounds = np.where(np.isfinite(rows).sum(axis=0) >= FEWEST_YEARS, bounds_of(rows), np.nan)
            channel[:, years == year] = bounds[:, slots[years == year]]
    channel[-1] = np.maximum(channel[-1], settings.fewest_cases - 1)
    return channel


def _alerts(values: Floats, lines: Floats, origins: Integers, paths: Paths, rule: Rule) -> Alerts:
    periods = np.maximum(origins[:, None] + np.arange(1 - rule.run, rule.later + 1), 0)
    counts = np.empty((*periods.shape, paths.ahead.shape[-1]))
    counts[:, : rule.run] = values[periods[:, : rule.run], None]
    if unfinished := min(paths.recent.shape[1], rule.run):
        counts[:, rule.run - unfinished : rule.run] = paths.recent[:, -unfinished:]
    counts[:, rule.run :] = paths.ahead[:, : rule.later]
    return alerts(counts, lines[periods], rule)


def _baselines(reporting: Reporting, values: Floats, origins: Integers) -> dict[str, Floats]:
    """The flat one starts from the last count that is nearly complete; from a raw one, it would be too easy to beat."""
    record = reporting.record
    skipped = reporting.unsettled
    return {
        "flat": baselines.flat(values, origins - skipped, record.ahead + skipped)[:, skipped:],
        "seasonal": baselines.seasonal(values, origins, record.ahead, record.weeks),
    }


def _track_record(
    reporting: Reporting, values: Floats, lines: Floats, origins: Integers, paths: Paths, rule: Rule
) -> tuple[TrackRecord, bool]:
    """And whether the last count fell far short of the forecast made just before it."""
    record = reporting.record
    ours = quantiles(paths.ahead)
    expected = ours[-1, 0]
    # During a run of such counts the range reaches down to them, so its top is looked at too.
    sudden_fall = not reporting.ages and bool(values[-1] < max(expected[0], expected[HIGH] / 20 - 1))
    first_count = int(np.argmax(np.isfinite(values)))
    ours[origins < first_count + record.periods_in(_LEARNING_WEEKS)] = np.nan
    plain = _baselines(reporting, values, origins)
    truth = what_followed(values[: len(values) - reporting.unsettled], origins, record.ahead)
    spans = ((1, rule.soon), (rule.soon + 1, record.ahead))
    skills = [skill(ours, plain["flat"], plain["seasonal"], truth, first, last) for first, last in spans]
    levels = np.full(len(values), Level.UNKNOWN.value)
    for lot in lots(len(origins), paths.ahead[:1].size):
        levels[origins[lot]] = _alerts(
            values, lines, origins[lot], Paths(paths.recent[lot], paths.ahead[lot]), rule
        ).levels
    track = TrackRecord(
        origins,
        ours[:, rule.soon - 1],
        levels[origins],
        tuple(each for each in skills if each.forecasts >= _FEWEST_SCORED),
        alert_record(levels, values, lines[: len(values)], rule),
    )
    return track, sudden_fall


def _outlooks(
    reporting: Reporting, places: Integers, group: str, settings: ForecastSettings, progress: Progress
) -> Iterator[Outlook]:
    record = reporting.record
    rule = settings.rule(record.monthly)
    today = np.array([record.last])
    past = np.arange(max(record.last - record.periods_in(_REPLAY_WEEKS[group]), 0), record.last)
    present = _paths_by_place(reporting, places, today, PATHS, progress)
    replayed = _paths_by_place(reporting, places, past, _REPLAY_PATHS[group], progress)
    for place, paths, past_paths in zip(places.tolist(), present, replayed, strict=True):
        values = record.values[place]
        channel = _channel(record, values, settings)
        alert = _alerts(values, channel[-1], today, paths, rule)
        yield Outlook(
            record.names[place],
            values,
            channel,
            quantiles(paths.recent[0]),
            paths.ahead[0],
            {key: found[0] for key, found in _baselines(reporting, values, today).items()},
            Level(alert.levels[0]),
            float(alert.soon[0]),
            float(alert.later[0]),
            *_track_record(reporting, values, channel[-1], past, past_paths, rule),
        )


def this_week(dataset: Dataset, settings: ForecastSettings, progress: Progress, today: float | None = None) -> ThisWeek:
    """`today` is the day up to which reports are in; left out, it is that of the last report."""
    record = case_record(dataset)
    reporting = reporting_of(record, dataset, settings.incomplete, today)
    found = list(_outlooks(reporting, np.array([WHOLE]), "whole", settings, progress))
    if not found[WHOLE].has_forecast:
        raise InputError(tr("Too few periods are complete: a forecast needs {needed}.", needed=FEWEST_PERIODS))
    for outlook in _outlooks(reporting, np.arange(WHOLE + 1, len(record.names)), "zones", settings, progress):
        found.append(outlook)
        progress.report(len(found) / len(record.names))
    return ThisWeek(reporting, settings, tuple(found))


def rolling_origins(record: CaseRecord, periods: int, every: int) -> Integers:
    """Each `every`-th of that many periods before the last, beginning with the earliest."""
    most = record.last - int(np.flatnonzero(np.isfinite(record.values[WHOLE]))[FEWEST_PERIODS - 1])
    if periods > most:
        raise InputError(tr("This record allows forecasts from at most {most} periods back.", most=most))
    return np.arange(record.last - periods, record.last, every)


def past_forecasts(reporting: Reporting, places: Integers, origins: Integers, progress: Progress) -> Floats:
    """[place, origin, period ahead, level]: exactly what `this_week` would have given then."""
    found = np.empty((len(places), len(origins), reporting.record.ahead, len(LEVELS)))
    size = _PATHS_AT_ONCE // PATHS
    for first in range(0, len(origins), size):
        part = slice(first, first + size)
        for row, paths in enumerate(_paths_by_place(reporting, places, origins[part], PATHS, progress)):
            found[row, part] = quantiles(paths.ahead)
            progress.report((first + len(origins[part]) * (row + 1) / len(places)) / len(origins))
    return found
