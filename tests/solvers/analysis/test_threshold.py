import math

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import brentq

from solvers.analysis.averaging import averaged_problem
from solvers.analysis.posny_wang import posny_wang
from solvers.analysis.regime import common_period
from solvers.analysis.threshold import Threshold, effective_number
from solvers.errors import ComputationError
from solvers.problem.actions import Action, Timing, Verb
from solvers.problem.forcing import Sinusoid, Table
from solvers.problem.problem import Problem
from solvers.progress import Progress


@pytest.fixture
def sirs(small_model):
    """A closed population, so its total is conserved."""
    flows = ("S > *I: beta * S * I / 1000", "I > R: gamma * I", "R > S: 0.01 * R")
    return small_model({"S": 900, "*I": 40, "R": 60}, {"beta": 0.3, "gamma": 0.1}, *flows)


def test_constant_rates_give_the_textbook_number(sirs):
    found = Threshold(Problem(sirs), 365, Progress())
    assert found.state == pytest.approx([1000, 0], abs=1e-8)
    assert (found.r0, found.r0_cycle, found.growth_rate) == pytest.approx((3, 3, 0.2), rel=1e-8)


@pytest.mark.parametrize("beta", [1e-4, 0.75, 2.0, 30.0])
def test_it_stays_right_when_the_multiplier_is_astronomical(sirs, beta):
    """With one infected state, R0 is the ratio of the averages. The multipliers run from 1e-110 to beyond 1e+4000."""
    found = Threshold(
        Problem(sirs, {"beta": Sinusoid(beta, 0.9), "gamma": Sinusoid(0.7, 0.5, peak=90)}), 365, Progress()
    )
    assert (found.r0, found.growth_rate) == pytest.approx((beta / 0.7, beta - 0.7), rel=1e-6)


def test_smooth_switching_and_pulsed_forcing_mix(sirs):
    forcings = {"beta": Sinusoid(0.3, 0.8, 12), "gamma": Table((0, 2), (0.2, 0.05), False, 8)}
    cull = Action(Verb.CULL, ("I",), 0.4, Timing((1.5,), 6.0))
    found = Threshold(Problem(sirs, forcings, actions=(cull,)), 365, Progress())
    leaving = (2 * 0.2 + 6 * 0.05) / 8 - math.log(0.6) / 6
    assert found.regime.period == 24
    assert found.growth_rate == pytest.approx(0.3 * found.state[0] / 1000 - leaving, rel=1e-6)
    averaged = Threshold(
        averaged_problem(found.regime, dict(zip(found.names, found.state, strict=True)), Progress()), 365, Progress()
    )
    assert averaged.r0 == pytest.approx(found.r0, rel=1e-6)


def test_two_seasons_match_matrix_exponentials_and_the_second_method(small_model):
    flows = ("> *H: a * M", "> *M: b * H", "H >: 0.2 * H", "M >: 0.1 * M")
    model = small_model({"*H": 1, "*M": 1}, {"a": 1, "b": 1}, *flows)
    found = Threshold(
        Problem(model, {"a": Table((0, 30), (0.5, 0.05), False, 100), "b": Table((0, 30), (0.1, 0.3), False, 100)}),
        365,
        Progress(),
    )

    def log_radius(divisor):
        seasons = [
            expm(np.array([[-0.2, a / divisor], [b / divisor, -0.1]]) * days)
            for a, b, days in ((0.5, 0.1, 30), (0.05, 0.3, 70))
        ]
        return math.log(np.abs(np.linalg.eigvals(seasons[1] @ seasons[0])).max())

    exact = brentq(log_radius, 0.2, 5, xtol=1e-13)
    assert found.r0 == pytest.approx(exact, rel=1e-7)
    coarse, fine = (np.array(posny_wang(found, nodes)) / exact - 1 for nodes in (500, 5000))
    assert np.abs(fine).max() < 2e-3
    assert fine[0] == pytest.approx(coarse[0] / 10, rel=0.1)


def test_many_infected_states_go_a_column_at_a_time(small_model):
    stages = {f"*I{i}": 1 for i in range(10)}
    flows = [f"I{i} > I{i + 1}: I{i}" for i in range(9)] + ["I9 >: I9", "> *I0: beta * I9"]
    found = Threshold(
        Problem(small_model(stages, {"beta": 3}, *flows), {"beta": Sinusoid(3, 1e-9, 5)}), 365, Progress()
    )
    assert (found.r0, found.growth_rate) == pytest.approx((3, 3**0.1 - 1), rel=1e-6)


def test_no_transmission_gives_zero(sirs):
    assert Threshold(Problem(sirs, {"beta": 0.0}), 365, Progress()).r0 == 0


def test_common_periods():
    assert common_period([365, 6]) == (2190, True)
    assert common_period([2.5, 0.1, 30]) == (30, True)
    assert not common_period([365, 7 * math.sqrt(2)])[1]


def test_the_effective_number_is_missing_where_the_rates_overflow(small_model):
    model = small_model(
        {"S": 1e9, "*I": 0}, {"beta": 1e290, "gamma": 1e-300}, "S > *I: beta * S * I", "I > S: gamma * I"
    )
    numbers = effective_number(Problem(model), np.arange(3.0), Progress())
    assert len(numbers) and np.isnan(numbers).all()


def test_a_growth_rate_that_overflows_is_refused_in_words(small_model):
    model = small_model({"S": 1, "*I": 0}, {"beta": 1e300}, "S > *I: beta * S * I", "I > S: 0.1 * I")
    with pytest.raises(ComputationError, match="undefined"):
        Threshold(Problem(model), 365, Progress()).growth(1e10)
