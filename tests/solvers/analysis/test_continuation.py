import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from solvers.analysis.continuation import Continuation
from solvers.analysis.orbits import all_orbits, equation_of
from solvers.problem.problem import Problem
from solvers.progress import Progress


def special_points(model, name, low, high, **fixed):
    continuation = Continuation(lambda value: Problem(model, fixed | {name: value}), low, high, 365, Progress())
    diagram = continuation.trace()
    assert not diagram.stalled
    return sorted((continuation.value(each.point.place[-1]), each.kind, each.direction) for each in diagram.special)


def test_a_backward_bifurcation_and_its_fold(small_model):
    """With incidence β(1 + νI)IS the endemic states solve β(1 + νI)(1 − I) = 1, which folds at β = 4ν/(1 + ν)²."""
    model = small_model({"S": 0.9, "*I": 0.1}, {"beta": 1, "nu": 3}, "S > *I: beta * (1 + nu * I) * I * S", "I > S: I")
    found = special_points(model, "beta", 0.5, 1.5)
    assert [(kind, direction) for _, kind, direction in found] == [("fold", ""), ("transcritical", "backward")]
    assert [value for value, _, _ in found] == pytest.approx([0.75, 1], rel=1e-6)
    assert [each[1:] for each in special_points(model, "beta", 0.5, 1.5, nu=0.5)] == [("transcritical", "forward")]


def test_unstable_equilibria_are_found_too(small_model):
    problem = Problem(small_model({"S": 0.9, "*I": 0.1}, {}, "S > *I: 0.8 * (1 + 3 * I) * I * S", "I > S: I"))
    orbits = all_orbits(problem, *equation_of(problem, 365, Progress()), Progress())
    assert sorted((round(orbit.state[1], 9), orbit.stable) for orbit in orbits) == [
        (0, True),
        (round(1 / 6, 9), False),
        (0.5, True),
    ]


PREDATION = (
    "> x: x * (1 + wave * cos(2 * pi * t / 3))",
    "x >: x * x / K + x * y / (1 + x)",
    "> y: x * y / (1 + x)",
    "y >: 0.5 * y",
)


@pytest.mark.parametrize(("wave", "kind", "tolerance"), [(0, "hopf", 1e-6), (0.01, "torus", 1e-3)])
def test_the_paradox_of_enrichment(small_model, wave, kind, tolerance):
    """Rosenzweig and MacArthur's model loses its stability at K = 3; under weak forcing that point becomes a torus point."""
    found = special_points(small_model({"x": 1, "y": 1}, {"K": 2, "wave": wave}, *PREDATION), "K", 2, 4)
    assert [each[1] for each in found] == [kind]
    assert found[0][0] == pytest.approx(3, rel=tolerance)


def test_period_doubling_of_a_ricker_pulse(small_model):
    model = small_model({"x": 0.5}, {"r": 1}, more='[[pulses]]\nevery = 1\nset = { x = "x * exp(r * (1 - x))" }')
    ((value, kind, _),) = special_points(model, "r", 1, 2.4)
    assert (kind, value) == ("period_doubling", pytest.approx(2, rel=1e-6))


def test_a_periodic_solution_and_its_multipliers_agree_with_scipy(small_model):
    problem = Problem(small_model({"x": 1, "y": 1}, {"K": 3.5, "wave": 0.3}, *PREDATION))
    orbit = max(
        all_orbits(problem, *equation_of(problem, 365, Progress()), Progress()), key=lambda each: each.state.min()
    )

    def rates(t, state):
        x, y = state
        return [
            x * (1 + 0.3 * math.cos(2 * math.pi * t / 3)) - x * x / 3.5 - x * y / (1 + x),
            x * y / (1 + x) - 0.5 * y,
        ]

    def one_period(state):
        return solve_ivp(rates, (0, 3), state, "DOP853", rtol=1e-12, atol=1e-14).y[:, -1]

    monodromy = np.column_stack(
        [(one_period(orbit.state + step) - one_period(orbit.state - step)) / 2e-5 for step in np.eye(2) * 1e-5]
    )
    assert one_period(orbit.state) == pytest.approx(orbit.state, rel=1e-8)
    assert np.sort_complex(np.exp(3 * orbit.exponents)) == pytest.approx(
        np.sort_complex(np.linalg.eigvals(monodromy)), rel=1e-6
    )
    assert not orbit.stable
