"""Maximum likelihood for counts and shares, from several starts, with intervals and joint draws.

Everything works in a unit box with one side for each free value.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from solvers.arrays import Floats
from solvers.errors import ComputationError
from solvers.progress import Progress, map_in_order
from solvers.wording import tr

Predict = Callable[[Floats], Sequence[Floats] | None]  # a point of the box -> what is expected of each series
_SCREENED, _SWEEPS = 128, 3
_MOST_STEPS = 40
_ROUGH, _FINE = 1e-3, 1e-5  # a descent stops when a step gains less than this share of the deviance
_TINY = 1e-9
_BOX_PRECISION = 12.0  # that of a uniform spread over the box, which is all that bounds a value the data cannot see


@dataclass(frozen=True, eq=False)
class Observed:
    """`spread` is one over the negative binomial's size, a multiple of the binomial variance, or the normal variance."""

    law: str  # counts, binomial or normal
    values: Floats
    sizes: Floats
    spread: float = 0.02

    def variance(self, expected: Floats) -> Floats:
        if self.law == "counts":
            return (expected + _TINY) * (1 + self.spread * expected)
        if self.law == "binomial":
            return np.asarray(self.spread * np.clip(expected * (1 - expected), 1e-4, None) / self.sizes)
        return np.full(len(expected), self.spread)

    def residuals(self, expected: Floats) -> Floats:
        """Deviance residuals: their squares add up to minus twice the log likelihood, but for a constant."""
        y, divergence = self.values, scipy.special.rel_entr
        if self.law == "normal":
            return (y - expected) / math.sqrt(self.spread)
        if self.law == "binomial":
            y, expected = y.clip(0, 1), expected.clip(1e-6, 1 - 1e-6)
            halves = self.sizes / self.spread * (divergence(y, expected) + divergence(1 - y, 1 - expected))
        else:
            size, expected = 1 / self.spread, expected + _TINY
            halves = divergence(y, expected) - (y + size) * np.log1p((y - expected) / (expected + size))
        return np.asarray(np.sign(y - expected) * np.sqrt(2 * np.maximum(halves, 0)))

    def refitted(self, expected: Floats, share_of_freedom: float) -> "Observed":
        """With the spread at which the residuals are as large as they should be."""
        target = len(expected) * share_of_freedom
        if self.law == "normal":
            return replace(self, spread=max(float(np.square(self.values - expected).sum()) / target, 1e-12))
        if self.law == "binomial":
            # Mosquitoes from one trap are alike, so shares often scatter more than independent samples would.
            scatter = float(np.square(replace(self, spread=1.0).residuals(expected)).sum())
            return replace(self, spread=scatter / target if scatter > scipy.special.chdtri(target, 0.01) else 1.0)

        def excess(log_spread: float) -> float:
            size, mean = math.exp(-log_spread), expected + _TINY
            y, log_gamma = self.values, scipy.special.gammaln
            terms = log_gamma(y + size) - log_gamma(size) - size * np.log1p(mean / size) - y * np.log1p(size / mean)
            likelihood = terms.sum()
            fitted = len(expected) - target  # Cox and Reid's allowance for the values that were fitted
            return -float(likelihood + 0.5 * fitted * np.log1p(mean / size).mean())

        return replace(
            self, spread=math.exp(scipy.optimize.minimize_scalar(excess, bounds=(-12, 2), method="bounded").x)
        )


@dataclass(frozen=True, eq=False)
class Calibration:
    point: Floats
    covariance: Floats
    reach: Floats  # half the width of each 95% interval
    series: tuple[Observed, ...]
    draws: Floats  # [draw, value]
    widening: float  # of variances, for residuals that follow one another
    agreeing_starts: int


def _residuals(series: Sequence[Observed], expected: Sequence[Floats] | None) -> Floats:
    if expected is None:
        return np.full(sum(len(each.values) for each in series), 1e4)
    return np.concatenate([each.residuals(part) for each, part in zip(series, expected, strict=True)])


def _descend(predict: Predict, series: Sequence[Observed], start: Floats, tolerance: float) -> tuple[float, Floats]:
    # Shifted by one, because SciPy's difference steps are relative and ours must stand well above the solver's noise.
    found = scipy.optimize.least_squares(
        lambda point: _residuals(series, predict(point - 1)),
        start.clip(1e-3, 1 - 1e-3) + 1,
        bounds=(1, 2),
        diff_step=1e-4,
        ftol=tolerance,
        xtol=1e-6,
        max_nfev=_MOST_STEPS,
    )
    return 2 * found.cost, found.x - 1


def _covariance(
    predict: Predict, series: Sequence[Observed], point: Floats, expected: Sequence[Floats], widening: float
) -> Floats:
    scale = np.sqrt(
        np.concatenate([each.variance(part) for each, part in zip(series, expected, strict=True)]) * widening
    )
    slopes = []
    for axis in np.eye(len(point)) * 5e-4:
        below, above = (point - axis).clip(0, 1), (point + axis).clip(0, 1)
        lower, upper = (np.concatenate(predict(end) or expected) for end in (below, above))
        slopes.append((upper - lower) / (above - below).sum() / scale)
    return np.linalg.inv(np.array(slopes) @ np.array(slopes).T + _BOX_PRECISION * np.eye(len(point)))


def _joint_draws(
    deviance: Callable[[Floats], float], point: Floats, covariance: Floats, count: int, seed: int, progress: Progress
) -> Floats:
    """Normal draws, resampled by their likelihood and then moved by Metropolis steps, so that they follow a curved ridge."""
    random, root = np.random.default_rng(seed), np.linalg.cholesky(covariance)

    def deviances(points: Floats) -> Floats:
        return np.array(
            list(map_in_order(lambda each: deviance(each) if np.all((each >= 0) & (each <= 1)) else math.inf, points))
        )

    normal = np.vstack([np.zeros(len(point)), random.standard_normal((count, len(point)))])
    draws = point + normal @ root.T
    scores = deviances(draws)
    log_weights = (np.square(normal).sum(axis=1) - scores) / 2
    weights = np.exp(log_weights - log_weights.max())
    weights = np.minimum(weights, weights.mean() * math.sqrt(count))  # so that no one draw takes over
    chosen = np.searchsorted(weights.cumsum() / weights.sum(), (np.arange(count) + 0.5) / count)
    random.shuffle(chosen)  # whoever uses only the first few must not get copies of one
    draws, scores = draws[chosen], scores[chosen]
    for sweep in range(_SWEEPS):
        moved = draws + random.standard_normal(draws.shape) @ root.T * (1.6, 0.6)[sweep % 2] / math.sqrt(len(point))
        moved_scores = deviances(moved)
        taken = np.log(random.random(count)) < (scores - moved_scores) / 2
        draws[taken], scores[taken] = moved[taken], moved_scores[taken]
        progress.report(0.7 + 0.3 * (sweep + 1) / _SWEEPS)
    return np.asarray(draws)


def calibrate(
    predict: Predict,
    series: Sequence[Observed],
    guess: Floats,
    starts: int,
    draws: int,
    seed: int,
    progress: Progress,
    improved: Callable[[Floats], None] = lambda _point: None,
) -> Calibration:
    free, count = len(guess), sum(len(each.values) for each in series)

    def deviance(point: Floats) -> float:
        return float(np.square(_residuals(series, predict(point))).sum())

    candidates = np.vstack([guess, scipy.stats.qmc.Sobol(free, rng=seed).random(_SCREENED)])
    ranked = candidates[np.argsort(list(map_in_order(deviance, candidates)), kind="stable")[:starts]]
    ends: list[tuple[float, Floats]] = []
    for end in map_in_order(lambda start: _descend(predict, series, start, _ROUGH), ranked):
        ends.append(end)
        improved(min(ends, key=lambda each: each[0])[1])
        progress.report(0.6 * len(ends) / starts)
    best, point = min(ends, key=lambda each: each[0])
    for _ in range(3):
        if (expected := predict(point)) is None:
            raise ComputationError(tr("The model could not be run anywhere within these bounds."))
        series = [each.refitted(part, 1 - free / count) for each, part in zip(series, expected, strict=True)]
        point = _descend(predict, series, point, _FINE)[1]
    improved(point)
    progress.report(0.7)

    expected = predict(point) or expected or []
    residuals = _residuals(series, expected)
    following = float(residuals[1:] @ residuals[:-1] / (residuals @ residuals + _TINY))
    widening = (1 + min(following, 0.9)) / (1 - min(following, 0.9)) if following > 2.5 / math.sqrt(count) else 1.0
    covariance = _covariance(predict, series, point, expected, widening)
    reach = scipy.special.stdtrit(count - free, 0.975) * np.sqrt(np.diag(covariance))
    drawn = (
        _joint_draws(lambda each: deviance(each) / widening, point, covariance, draws, seed, progress)
        if draws
        else np.zeros((0, free))
    )
    return Calibration(
        point, covariance, reach, tuple(series), drawn, widening, sum(score <= best * 1.02 + 1 for score, _ in ends)
    )
