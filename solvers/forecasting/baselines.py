"""The two plain forecasts that any method must beat, as quantiles [origin, period ahead, level]."""

import numpy as np

from solvers.arrays import Floats, Integers
from solvers.forecasting.draws import lots, quantiles, uniform_draws
from solvers.forecasting.filtering import WEEKS_A_YEAR

_WALKS = 256
_NEAR_WEEKS = 3


def flat(values: Floats, origins: Integers, ahead: int) -> Floats:
    """The forecast hubs' baseline: the last count plus a random walk of past changes, made symmetric."""
    return np.concatenate([_flat(values, origins[lot], ahead) for lot in lots(len(origins), ahead * _WALKS)])


def _flat(values: Floats, origins: Integers, ahead: int) -> Floats:
    sizes = np.abs(np.diff(values, prepend=np.nan))
    past = np.where(np.arange(len(values)) <= origins[:, None], sizes, np.nan)
    signed = 2 * uniform_draws(_WALKS)[:ahead] - 1
    ordered = np.sort(past, axis=1)
    places = np.abs(signed.ravel()) * np.isfinite(past).sum(axis=1, keepdims=True)
    steps = np.take_along_axis(ordered, places.astype(np.int64), 1).reshape(-1, ahead, _WALKS)
    walks = (steps * np.sign(signed)).cumsum(axis=1)
    spread = quantiles(walks)
    newest = np.maximum.accumulate(np.where(np.isfinite(values), np.arange(len(values)), 0))
    last = np.where(origins >= 0, values[newest[np.maximum(origins, 0)]], np.nan)
    return np.asarray(np.maximum(last[:, None, None] + (spread - spread[..., ::-1]) / 2, 0))


def seasonal(values: Floats, origins: Integers, ahead: int, weeks: float) -> Floats:
    """Earlier years' counts within three weeks of the same time of year, or in the same month. NaN in the first year."""
    year = WEEKS_A_YEAR / weeks
    near = int(_NEAR_WEEKS / weeks)
    targets, places = np.unique(origins[:, None] + 1 + np.arange(ahead), return_inverse=True)
    years_back = np.rint(year * np.arange(1, len(values) / year + 2)).astype(np.int64)
    earlier = targets[:, None] - (years_back[:, None] + np.arange(-near, near + 1)).ravel()
    counts = np.where(earlier >= 0, values[np.clip(earlier, 0, len(values) - 1)], np.nan)
    return np.asarray(quantiles(counts)[places])
