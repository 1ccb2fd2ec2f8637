"""Forecasts from many origins at once. Each sees only what was known at its origin."""

from dataclasses import dataclass, replace

import numpy as np

from solvers.arrays import Floats, Integers
from solvers.forecasting.delays import Completeness
from solvers.forecasting.draws import gamma_at, lots, normal_draws, poisson_at, uniform_draws
from solvers.forecasting.filtering import WEEKS_A_YEAR, Counts, beliefs_after
from solvers.forecasting.nowcast import final_counts
from solvers.forecasting.transmission import (
    ANOMALY,
    LEVEL,
    RETURN,
    STATES,
    Belief,
    History,
    advanced,
    corrected,
    drivers,
    grown,
    imports,
    persistence,
)
from solvers.progress import Progress

FEWEST_PERIODS = 8
MOST_AHEAD = 13
# Rows of the draws: the states, three for each period ahead, the nowcast's, the lapse's, and from the end the dispersion's.
_FIRST_NOWCAST_DRAW = STATES + 3 * MOST_AHEAD
_NOWCAST_DRAWS = 24
_LAPSE_DRAW = _FIRST_NOWCAST_DRAW + _NOWCAST_DRAWS
_WIDEST_LEVEL = 2.0  # the standard deviation of log incidence after a long gap


@dataclass(frozen=True)
class Unfinished:
    """The newest periods, as each origin saw them."""

    reported: Floats  # [place, origin, age]
    completeness: Completeness

    @property
    def ages(self) -> int:
        return int(self.reported.shape[-1])


@dataclass(frozen=True)
class Paths:
    """Counts that may come about, as [place, origin, period, path]. NaN where too little had been seen."""

    recent: Floats  # the unfinished periods, oldest first
    ahead: Floats


def _factors(calendar: Floats, counts: Counts, periods: Integers) -> Floats:
    """[place, origin], for one period of each origin."""
    return calendar[:, np.arange(len(periods)), counts.slots[periods]]


def _through_unfinished(
    belief: Belief, calendar: Floats, counts: Counts, origins: Integers, unfinished: Unfinished, paths: int
) -> tuple[Belief, Floats]:
    complete = unfinished.completeness
    recent = np.empty((*unfinished.reported.shape, paths))
    for age in reversed(range(unfinished.ages)):
        periods = np.maximum(origins - age, 0)
        belief = advanced(belief, counts.years[np.maximum(periods - 1, 0)], counts.weeks)
        reported = unfinished.reported[..., age]
        share = complete.share[:, age]
        first = _FIRST_NOWCAST_DRAW + 3 * age % _NOWCAST_DRAWS
        normal = normal_draws(paths)[first : first + 3]
        factor = _factors(calendar, counts, periods)
        recent[:, :, -1 - age] = final_counts(
            belief, factor, reported, share, complete.spread[:, age], complete.shrinks, normal
        )
        usable = np.where(np.isfinite(share), reported, np.nan)
        exposure = np.nan_to_num(share, nan=1.0) * factor
        belief, _ = corrected(belief, usable, exposure, np.nan_to_num(complete.doubt[:, age]))
        belief = replace(belief, history=belief.history.after(belief.mean[LEVEL], np.isfinite(usable), counts.weeks))
    return belief, recent


def _drawn_states(belief: Belief, normal: Floats) -> Floats:
    """[state, place, origin, path]"""
    covariance = np.moveaxis(belief.covariance, (0, 1), (-2, -1))
    root = np.linalg.cholesky(covariance + 1e-10 * np.eye(STATES))
    root[..., LEVEL, :] *= np.minimum(_WIDEST_LEVEL / root[..., LEVEL, :1], 1)
    states = belief.mean[..., None] + np.moveaxis(root @ normal, -2, 0)
    states[RETURN:] = np.maximum(states[RETURN:], 0)
    return np.asarray(states)


def _simulated(
    belief: Belief, calendar: Floats, counts: Counts, origins: Integers, ahead: int, paths: int, lot: slice
) -> Floats:
    """That lot of the paths."""
    weeks = counts.weeks
    normal = normal_draws(paths)[:, lot]
    states = _drawn_states(belief, normal[:STATES])
    history = History(*(part[..., None] for part in vars(belief.history).values()))
    kept = persistence(weeks)
    level_shock = np.sqrt(belief.noise.level * weeks)[..., None]
    anomaly_shock = np.sqrt(belief.noise.anomaly * (1 - kept**2))[..., None]
    level = states[LEVEL]
    future = np.empty((*level.shape[:2], ahead, level.shape[2]))
    for step in range(ahead):
        for_level, for_anomaly, for_count = normal[STATES + 3 * step : STATES + 3 * step + 3]
        now = counts.years[origins, None] + step * weeks / WEEKS_A_YEAR
        growth = level_shock * for_level
        for state, driver in zip(states[1:], drivers(level, history, now, weeks), strict=True):
            growth += state * driver
        level = grown(level, growth, imports(level, history, weeks), weeks)
        states[ANOMALY] = kept * states[ANOMALY] + anomaly_shock * for_anomaly
        history = history.after(level, True, weeks)
        factor = _factors(calendar, counts, origins + step + 1)[..., None]
        still_low = uniform_draws(paths)[_LAPSE_DRAW, lot] < belief.lapse.chance(step * weeks)[..., None]
        factor = np.where(still_low, factor * np.exp(belief.lapse.depth)[..., None], factor)
        mean = factor * np.exp(level) * gamma_at(normal[-1 - step], belief.noise.dispersion[..., None])
        future[:, :, step] = poisson_at(for_count, mean)
    return future


def forecast(
    counts: Counts, origins: Integers, ahead: int, paths: int, progress: Progress, unfinished: Unfinished | None = None
) -> Paths:
    """`origins` are the last periods seen."""
    belief, calendar = beliefs_after(counts, origins - (unfinished.ages if unfinished else 0), progress)
    recent = np.empty((len(counts.values), len(origins), 0, paths))
    if unfinished:
        belief, recent = _through_unfinished(belief, calendar, counts, origins, unfinished, paths)
    future = np.empty((len(counts.values), len(origins), ahead, paths))
    for lot in lots(paths, STATES * len(counts.values) * len(origins)):
        progress.check()
        future[..., lot] = _simulated(belief, calendar, counts, origins, ahead, paths, lot)
    too_early = belief.history.seen < FEWEST_PERIODS
    recent[too_early] = np.nan
    future[too_early] = np.nan
    return Paths(recent, future)
