from types import SimpleNamespace

import numpy as np

from solvers.analysis.disease_free import _newton
from solvers.analysis.steady import mending


def test_a_matrix_that_rounding_has_made_singular_gives_no_solution_and_no_crash():
    block = np.full((2, 2), -1e300)
    equation = SimpleNamespace(
        linearised=lambda y: (np.ones(2), block),
        exponents=lambda _block: np.array([-1e284, -2e300]),  # the first is rounding error, and does not look neutral
        periodic=False,
        neutral_rate=1e-9,
        pinned=None,
    )
    assert _newton(equation, np.ones(2), linear=True) is None


def test_totals_that_overflow_cannot_be_mended():
    assert np.isnan(mending(np.array([1e300, 1.0]), np.array([[1e10, 1e10]]))).any()
    assert np.isnan(mending(np.array([1e-310, 0.0]), np.ones((1, 2)))).all()
