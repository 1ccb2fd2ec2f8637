"""Fixed random numbers, and quantiles. Every forecast uses the same draws, so none depends on another."""

from functools import cache

import numpy as np
import scipy

from solvers.arrays import Floats

LEVELS: Floats = np.array(
    [0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99]
)  # those of the forecast hubs
LOW, LOWER_QUARTILE, MEDIAN, UPPER_QUARTILE, HIGH = 2, 6, 11, 16, 20  # places in LEVELS; LOW to HIGH holds 90%
_DIMENSIONS = 88
_VALUES_AT_ONCE = 100_000


@cache
def uniform_draws(paths: int) -> Floats:
    """[use, path]. Sobol points cover the space evenly, so a few hundred do the work of thousands."""
    points = scipy.stats.qmc.Sobol(_DIMENSIONS, rng=1).random(paths)
    return np.asarray(np.clip(points.T, 0.25 / paths, 1 - 0.25 / paths))


@cache
def normal_draws(paths: int) -> Floats:
    return np.asarray(scipy.special.ndtri(uniform_draws(paths)))


def gamma_at(normal: Floats, variance: Floats) -> Floats:
    """A gamma variable of mean 1, at the quantile of a normal draw (Wilson and Hilferty's cube)."""
    root = np.maximum(1 - variance / 9 + np.sqrt(variance) / 3 * normal, 0)
    return np.asarray(root * root * root)


def poisson_at(normal: Floats, mean: Floats) -> Floats:
    """A Poisson count at the quantile of a normal draw: exact at zero, and a Cornish-Fisher expansion above."""
    count = np.floor(mean + np.sqrt(mean) * normal + (2 + normal * normal) / 6)
    return np.where(mean < -scipy.special.log_ndtr(normal), 0.0, np.maximum(count, 1))


def lots(count: int, values_each: int) -> list[slice]:
    """Stretches of an axis, short enough that working on one takes little memory. There is always one."""
    size = max(_VALUES_AT_ONCE // max(values_each, 1), 1)
    return [slice(first, first + size) for first in range(0, max(count, 1), size)]


def quantiles(values: Floats, levels: Floats = LEVELS) -> Floats:
    """Along the last axis, leaving out NaN. As numpy.nanquantile, which would take each row in turn."""
    if values.ndim == 1:
        return _quantiles(values, levels)
    return np.concatenate([_quantiles(values[lot], levels) for lot in lots(len(values), values[:1].size)])


def _quantiles(values: Floats, levels: Floats) -> Floats:
    ordered = np.sort(values, axis=-1)
    last = np.maximum(np.isfinite(ordered).sum(axis=-1, keepdims=True) - 1, 0)
    position = levels * last
    below = position.astype(np.int64)
    lower = np.take_along_axis(ordered, below, -1)
    upper = np.take_along_axis(ordered, np.minimum(below + 1, last), -1)
    return np.asarray(lower + (position - below) * (upper - lower))
