import numpy as np
import pytest

from solvers.integration.sturdy_tableau import STURDY

MOVES = np.array([[*row, *[0.0] * (13 - len(row))] for row in STURDY.stages])
A = np.linalg.solve(np.eye(13) - np.diag(STURDY.carried[1:], -1), MOVES).cumsum(axis=0)  # Butcher's table
B, C = A[-1], np.array(STURDY.nodes)
UP_TO_THIRD_ORDER = np.array([C**0, C, C**2, A @ C])


def test_it_meets_butchers_conditions_of_order_four():
    assert A.sum(axis=1) == pytest.approx(C, abs=1e-14)
    assert pytest.approx([1, 1 / 2, 1 / 3, 1 / 6], abs=1e-14) == UP_TO_THIRD_ORDER @ B
    fourth = np.array([C**3, C * (A @ C), A @ C**2, A @ A @ C])
    assert fourth @ B == pytest.approx([1 / 4, 1 / 8, 1 / 12, 1 / 24], abs=1e-14)


def test_its_estimate_of_the_error_is_blind_to_the_third_order_alone():
    (weights,) = STURDY.errors
    assert UP_TO_THIRD_ORDER @ weights == pytest.approx(np.zeros(4), abs=1e-11)
    assert A @ A @ C @ weights == pytest.approx(0.01)


def test_a_fast_decay_dies_away_in_steps_up_to_35_times_its_own():
    growth = [np.linalg.solve(np.eye(13) - z * A, np.ones(13))[-1] for z in np.linspace(-35, -1, 500)]
    assert np.abs(growth).max() < 0.65


def test_a_step_too_long_to_be_stable_shows_in_the_estimate():
    for z in -np.geomspace(38, 1000, 300):
        points = np.linalg.solve(np.eye(13) - z * A, np.ones(13))
        assert abs(z * points @ STURDY.errors[0]) > abs(points[-1])
