import math

import numpy as np
import pytest
from scipy.stats import spearmanr

from solvers.analysis import sensitivity
from solvers.analysis.grid_search import explore


def test_elasticities_of_a_power_law_are_its_exponents():
    found = sensitivity.elasticities(
        lambda x: x[:, 0] ** 2 / x[:, 1] ** 0.5 * x[:, 2], np.array([3.0, 5, 1]), np.zeros(3), np.array([9.0, 9, 1])
    )
    assert found == pytest.approx([2, -0.5, 1], rel=1e-6)


def test_sobol_indices_of_ishigamis_function():
    def ishigami(x):
        return np.sin(x[:, 0]) + 7 * np.sin(x[:, 1]) ** 2 + 0.1 * x[:, 2] ** 4 * np.sin(x[:, 0])

    found = sensitivity.sobol_indices(ishigami, np.array([[-math.pi, math.pi]] * 3), 32768, 1)
    exact = np.array([[0.3139, 0.4424, 0], [0.5576, 0.4424, 0.2437]])
    assert found[..., 0] == pytest.approx(exact, abs=0.01)
    assert np.all((found[..., 1] < exact) & (exact < found[..., 2]))


def test_prcc_equals_the_formula_from_the_inverse_rank_correlations():
    points = sensitivity.latin_hypercube(300, np.array([[0.0, 1]] * 3), 1)
    outputs = np.exp(3 * points[:, 0]) - 5 * points[:, 1] + np.random.default_rng(1).normal(size=300)
    precision = np.linalg.inv(spearmanr(points, outputs).statistic)
    found = sensitivity.partial_rank_correlations(points, outputs)
    assert found[:, 0] == pytest.approx(-precision[-1, :3] / np.sqrt(precision[-1, -1] * np.diag(precision)[:3]))
    assert found[2, 1] < 0 < found[2, 2]
    assert found[1, 2] < 0 < found[0, 1]


def test_the_grid_search_finds_the_floor_of_a_bumpy_valley():
    def height(cell):
        return (cell[0] - 37) ** 2 + 5 * (cell[1] - cell[0] + 12) ** 2 + (cell[2] - 8) ** 2 + 10 * (cell[2] % 2)

    known = explore(lambda cells: [height(cell) for cell in cells], (60, 60, 30), 700, 1, (0, 0, 0))
    assert min(known, key=known.get) == (37, 25, 8)
    assert len(known) < 1500
