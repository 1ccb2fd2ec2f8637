"""Calibration of curves whose answers are known in closed form."""

import numpy as np
import pytest
from scipy import optimize, stats

from solvers.analysis.calibration import Observed, calibrate
from solvers.errors import Cancelled, ComputationError
from solvers.progress import Progress

X = np.linspace(-1, 1, 60)
NONE = np.zeros(0)


def run(curve, observed, free=2, draws=0, starts=2, progress=None):
    return calibrate(lambda p: [curve(p)], [observed], np.full(free, 0.5), starts, draws, 1, progress or Progress())


def straight(point):
    return point[0] + point[1] * X


def test_residuals_square_to_twice_the_log_likelihood_ratio():
    counts, means = np.array([0.0, 3, 40]), np.array([2.0, 3.5, 25])

    def likelihood(mean):
        return stats.nbinom.logpmf(counts, 10, 10 / (10 + mean))

    squares = Observed("counts", counts, NONE, 0.1).residuals(means) ** 2
    assert squares == pytest.approx(2 * (likelihood(counts) - likelihood(means)), rel=1e-6)
    shares, sizes = counts / 40, np.full(3, 40.0)
    squares = Observed("binomial", shares, sizes, 1).residuals(np.full(3, 0.3)) ** 2
    assert squares == pytest.approx(2 * (stats.binom.logpmf(counts, 40, shares) - stats.binom.logpmf(counts, 40, 0.3)))


def test_a_straight_line_gets_the_textbook_intervals_and_draws():
    y = straight([0.4, 0.3]) + np.random.default_rng(0).normal(0, 0.05, len(X))
    found, textbook = run(straight, Observed("normal", y, NONE), draws=600), stats.linregress(X, y)
    errors = np.array([textbook.intercept_stderr, textbook.stderr])
    assert found.point == pytest.approx([textbook.intercept, textbook.slope], abs=1e-4)
    assert found.reach == pytest.approx(stats.t.ppf(0.975, len(X) - 2) * errors, rel=0.01)
    assert found.draws.std(axis=0) == pytest.approx(errors, rel=0.12)


def growth(point):
    return np.exp(6 * point[0] + 4 * point[1] * X)


def test_counts_reach_the_maximum_of_scipys_likelihood():
    y = np.random.default_rng(2).negative_binomial(8, 8 / (8 + growth([0.6, 0.4]))).astype(float)
    best = optimize.minimize(
        lambda p: -stats.nbinom.logpmf(y, p[2], p[2] / (p[2] + growth(p))).sum(), [0.6, 0.4, 8], method="Nelder-Mead"
    )
    found = run(growth, Observed("counts", y, NONE))
    assert found.point == pytest.approx(best.x[:2], abs=1e-3)
    assert 1 / found.series[0].spread == pytest.approx(best.x[2], rel=0.1)


def test_intervals_for_counts_cover_the_truth():
    truth, covered = np.array([0.6, 0.4]), []
    for trial in range(60):
        y = np.random.default_rng(trial).negative_binomial(8, 8 / (8 + growth(truth))).astype(float)
        found = run(growth, Observed("counts", y, NONE), starts=1)
        covered += list(np.abs(found.point - truth) <= found.reach)
    low, high = stats.binom.interval(0.99, len(covered), 0.95)
    assert low <= sum(covered) <= high


@pytest.mark.parametrize("alike", [1, 5])
def test_shares_that_scatter_more_than_binomially_get_wider_intervals(alike):
    independent = 100 // alike
    y = np.random.default_rng(3).binomial(independent, 0.4, len(X)) / independent
    found = run(lambda p: np.full(len(X), p[0]), Observed("binomial", y, np.full(len(X), 100.0), 1), free=1)
    assert found.point == pytest.approx([y.mean()], abs=1e-4)
    assert found.reach == pytest.approx([2 * np.sqrt(0.24 / independent / len(X))], rel=0.2)


def test_errors_in_runs_widen_the_intervals():
    assert run(straight, Observed("normal", straight([0.4, 0.3]) + 0.05 * np.sin(9 * X), NONE)).widening > 5


def test_a_model_that_never_runs_is_an_error():
    with pytest.raises(ComputationError, match="anywhere"):
        calibrate(lambda _: None, [Observed("normal", X, NONE)], np.full(1, 0.5), 2, 0, 1, Progress())


def test_it_can_be_cancelled():
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        run(straight, Observed("normal", X, NONE), progress=progress)
