import threading
import time

import numpy as np
import pytest
from scipy.integrate import DOP853, solve_ivp
from scipy.stats import poisson

from solvers.errors import Cancelled
from solvers.integration import tableau
from solvers.progress import Progress


def test_tableau_is_dormand_and_princes():
    for ours, theirs in zip(tableau.STAGES, [*DOP853.A, DOP853.B, *DOP853.A_EXTRA], strict=True):
        assert ours == tuple(np.trim_zeros(theirs, "b"))
    assert np.array_equal(tableau.DENSE, DOP853.D)


def test_decay_keeps_its_relative_accuracy_far_down(solve):
    days = np.arange(0, 501)
    assert solve({"y": "-y"}, [1], days).table[0, :, 0] == pytest.approx(np.exp(-days), rel=1e-6, abs=0)


def test_underflow_ends_at_zero_and_never_below(solve):
    values = solve({"y": "-y"}, [1], np.arange(1000)).table[0, :, 0]
    assert values.min() == 0 == values[-1]


def test_rows_between_steps_are_as_good_as_the_steps(solve):
    days = np.linspace(0, 20, 4001)
    solution = solve({"x": "y", "y": "-x"}, [0, 1], days, signed=True)
    assert solution.steps < 200
    assert solution.table[0, :, 0] == pytest.approx(np.sin(days), abs=2e-8)


def test_a_long_chain_fills_from_exact_zeros(solve):
    rates = {f"x{i}": f"x{i - 1} - x{i}" if i else "-x0" for i in range(30)}
    assert solve(rates, [1] + [0] * 29, [0, 2]).table[0, 1] == pytest.approx(poisson.pmf(range(30), 2), rel=1e-7, abs=0)


def test_the_stiff_method_takes_over_and_agrees_with_scipy(solve):
    def robertson(_, y):
        return [-0.04 * y[0] + 1e4 * y[1] * y[2], 0.04 * y[0] - 1e4 * y[1] * y[2] - 3e7 * y[1] ** 2, 3e7 * y[1] ** 2]

    days = [0, 0.4, 40, 4e4]
    solution = solve({"a": "-0.04*a + 1e4*b*c", "b": "0.04*a - 1e4*b*c - 3e7*b*b", "c": "3e7*b*b"}, [1, 0, 0], days)
    assert solution.stiff_steps > solution.steps / 2
    assert solution.steps < 2000
    assert solution.table[0] == pytest.approx(
        solve_ivp(robertson, (0, 4e4), [1, 0, 0], "Radau", days, rtol=1e-10, atol=1e-16).y.T, rel=1e-7
    )


def test_a_tiny_state_is_not_drowned_beside_a_stiff_one(solve):
    days = np.arange(101.0)
    solution = solve({"big": "-1e7 * (big - 1e5 * (2 + cos(t))) + tiny", "tiny": "-2 * tiny"}, [3e5, 1e-20], days)
    assert solution.stiff_steps
    assert solution.table[0, :, 1] == pytest.approx(1e-20 * np.exp(-2 * days), rel=1e-6, abs=0)
    assert solution.table[0, :, 0] == pytest.approx(1e5 * (2 + np.cos(days)), rel=1e-6)


@pytest.mark.parametrize(
    ("rate", "day", "cause"),
    [
        ("y * y", 1 / 0.4, "grows without bound"),
        ("0 - 0.16", 2.5, "would become negative"),
        ("sqrt(2.5 - t)", 2.5, "undefined"),
    ],
)
def test_a_run_that_cannot_go_on_says_when_and_where_and_keeps_its_rows(solve, rate, day, cause):
    solution = solve({"calm": "-calm", "y": rate}, [1, 0.4], np.arange(10))
    assert (solution.failure.state, solution.rows) == ("y", 3)
    assert solution.failure.day == pytest.approx(day, rel=1e-6)
    assert cause in solution.failure.describe()
    assert solution.table[0, :3, 0] == pytest.approx(np.exp(-np.arange(3)), rel=1e-8)


def test_a_run_releases_the_gil_and_can_be_cancelled(solve):
    progress = Progress()

    def cancel_once_under_way():
        while not progress.fraction:
            time.sleep(0.001)
        progress.cancel()

    watcher = threading.Thread(target=cancel_once_under_way)
    watcher.start()
    with pytest.raises(Cancelled):
        solve({"x": "y", "y": "-x"}, [0, 1], [0, 1e9], progress, signed=True)
    watcher.join()
