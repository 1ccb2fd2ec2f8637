"""No spell is stepped over, however it is written, and what follows a switch is exact."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from solvers.analysis.noise import ensemble, sample_path
from solvers.analysis.threshold import Threshold
from solvers.errors import InputError
from solvers.language.enclosures import Enclosure, enclosures
from solvers.language.expressions import evaluate, number
from solvers.language.parser import parse
from solvers.problem.problem import Problem
from solvers.problem.simulate import simulate
from solvers.problem.variations import can_differ
from solvers.progress import Progress

# Each is 1 while X is within h of c, or has the integral given.
SPELLINGS = {
    "(X > c - h) * (X < c + h)": 2,
    "X >= c - h and c + h >= X": 2,
    "not(X < c - h or X > c + h)": 2,
    "abs(X - c) < h": 2,
    "(X - c)^2 < h^2": 2,
    "if((X - c + h) * (X - c - h) > 0, 0, 1)": 2,
    "if(max(h - abs(X - c), 0), 1, 0)": 2,
    "floor((X - c + h) / (2 * h) * (X > c - 3 * h) * (X < c + 3 * h) - 5 * (X <= c - 3 * h) - 5 * (X >= c + 3 * h)) == 0": 2,
    "mod(X - c + h, 5000) < 2 * h": 2,
    "exp(0 - ((X - c) / h)^2) > exp(-1)": 2,
    "tanh((X - c) / h)^2 < tanh(1)^2": 2,
    "sin((X - c + h) / 1000) * sin((X - c - h) / 1000) < 0": 2,
    "1 / (1 + ((X - c) / h)^2) > 0.5": 2,
    "max(0, 1 - abs(X - c) / h)": 1,
    "0 - min(0, ((X - c) / h)^2 - 1)": 4 / 3,
    "sqrt(max(1 - ((X - c) / h)^2, 0))": math.pi / 2,
}


def run(model, days, **parameters):
    course = simulate(Problem(model, parameters), np.array(days, float), Progress(), log_jumps=True)
    assert course.failure is None, course.failure.describe()
    return course


@pytest.mark.parametrize("clock", ["t", "clock"])
def test_spells_of_random_place_length_and_spelling_have_their_exact_integrals(small_model, clock):
    random = np.random.default_rng(13)
    for spelling, area in SPELLINGS.items():
        rate = spelling.replace("X", clock)
        model = small_model({"total": 0, "clock": 0}, {"c": 1, "h": 1}, f"> total: {rate}", "> clock: 1")
        for _ in range(6):
            centre, half = random.uniform(40, 1000), 10 ** random.uniform(-3, 1)
            total = run(model, [0, 1100], c=centre, h=half).values[-1, 0]
            assert total == pytest.approx(area * half, rel=1e-5), (rate, centre, half)


@pytest.mark.parametrize(
    ("rate", "area"),
    [
        ("sqrt(max(1 - ((clock - c) / h)^2, 0))", math.pi / 2),
        ("if(abs(clock - c) < h, sqrt(1 - ((clock - c) / h)^2), 0)", math.pi / 2),
        ("max(1 - abs(clock - c) / h, 0)^2", 2 / 3),
        ("max(1 - abs(clock - c) / h, 0)^0.3", 2 / 1.3),
        ("log(max(2 - abs(clock - c) / h, 1))", 4 * math.log(2) - 2),
        ("1 - 1 / max(2 - abs(clock - c) / h, 1)", 2 - 2 * math.log(2)),
    ],
)
def test_a_kink_under_a_root_power_logarithm_or_division_has_its_exact_integral(small_model, rate, area):
    random = np.random.default_rng(0)
    model = small_model({"total": 0, "clock": 0}, {"c": 1, "h": 1, "v": 1}, f"> total: {rate}", "> clock: v")
    for _ in range(150):
        centre, speed = 10 ** random.uniform(0.3, 2.5), random.uniform(0.4, 2)
        half = min(10 ** random.uniform(-3.3, 1), centre / 2)
        total = run(model, np.arange(1001), c=centre, h=half, v=speed).values[-1, 0]
        assert total == pytest.approx(area * half / speed, rel=1e-5), (centre, half, speed)


@pytest.mark.parametrize("power", [0.3, 0.5])
def test_a_root_that_begins_to_fill_an_empty_state_is_not_taken_for_boundless_growth(small_model, power):
    model = small_model({"total": 0, "clock": 0}, {"p": 1}, "> total: max(clock - 200, 0)^p", "> clock: 1")
    assert run(model, np.arange(366), p=power).values[-1, 0] == pytest.approx(165 ** (power + 1) / (power + 1))


def test_a_state_that_barely_passes_a_level_at_its_peak_is_noticed(small_model):
    model = small_model({"a": 1, "b": 0, "n": 0}, {"top": 1}, "a > b: a", "b >: b", "> n: b > top")
    level = math.exp(-1) * (1 - 1e-6)
    first, last = (brentq(lambda t: t * math.exp(-t) - level, *ends, xtol=1e-14) for ends in ((0, 1), (1, 2)))
    assert run(model, [0, 30], top=level).values[-1, 2] == pytest.approx(last - first, rel=2e-3)


def test_bounds_hold_every_value_of_a_formula():
    random = np.random.default_rng(1)
    formulas = [
        *SPELLINGS,
        "cos(X) * X^3",
        "share(X, X - 1)",
        "log(abs(X) + h) / (X - c)",
        "X^-1",
        "mod(c, X)",
        "X != 2",
    ]
    for formula in map(parse, formulas):
        for _ in range(40):
            low, high = sorted(random.uniform(-4, 4) + random.normal(0, 10 ** random.uniform(-2, 0.5), 2))
            fixed = {"c": random.uniform(-2, 2), "h": random.uniform(0.1, 1)}
            (bounds,) = enclosures([formula], {"X": Enclosure(number(low), number(high))})
            least, most = (evaluate(end, fixed) for end in bounds)
            for value in (evaluate(formula, fixed | {"X": x}) for x in np.linspace(low, high, 9)):
                assert least - 1e-9 * abs(least) <= value <= most + 1e-9 * abs(most)


@pytest.mark.parametrize("season", ["cos(2*pi*(t-200)/365) > 0.9", "mod(t - 173.79915, 365) < 52.4017"])
def test_r0_sees_a_short_season(small_model, season):
    flows = f"S > I*: b*(1+k*({season}))*S*I/1000", "I > S: 0.2*I"
    model = small_model({"S": 999, "I*": 1}, {"b": 0.15, "k": 5}, *flows)
    threshold = Threshold(Problem(model), 1825, Progress())
    assert threshold.r0 == pytest.approx(0.75 * (1 + 5 * math.acos(0.9) / math.pi), rel=1e-6)
    assert threshold.r0_cycle == pytest.approx(1.288374, rel=1e-6)


def test_a_week_of_imports_starts_an_epidemic(small_model):
    flows = "S > I*: 0.4*S*I/1e4 + (abs(t-200)<3.5)*S/1e4", "I > R: 0.2*I"
    course = run(small_model({"S": 1e4, "I*": 0, "R": 0}, {}, *flows), [0, 365])
    assert course.values[-1, -1] == pytest.approx(7970.5, abs=0.05)


def test_a_ramp_fills_an_empty_state(small_model):
    assert run(small_model({"X": 0}, {}, "> X: max(0, t - 100)"), [0, 365]).values[-1, 0] == pytest.approx(35112.5)


def test_outputs_step_on_the_very_day(small_model):
    model = small_model({"X": 0}, {}, more='[outputs]\nn = { formula = "floor(t / 49)" }')
    assert run(model, [0, 48, 49, 98]).values[:, 1].tolist() == [0, 0, 1, 2]


@pytest.mark.parametrize(
    "rate",
    ["30*(S>0)", "if(S, 30, 0)", "30*(S>=0)", "30*(S!=0)", "if(S==0, 0, 30)", "30*share(S, S)", "30*(S/1000>0)"],
)
def test_a_rate_switches_off_when_its_state_is_empty(small_model, rate):
    values = run(small_model({"S": 1000, "V": 0}, {}, f"S > V: {rate}"), [0, 20, 100]).values
    assert values[1] == pytest.approx([400, 600])
    assert values[2].tolist() == [0, pytest.approx(1000)]


@pytest.mark.parametrize("rate", ["30*(S>0)", "if(S, 30, 0)", "15*(S>0) + 15*(S/7>0)"])
def test_an_empty_state_passes_on_what_trickles_in_until_that_is_too_much(small_model, rate):
    model = small_model({"S": 100, "V": 0}, {}, f"S > V: {rate}", "> S: t")
    values = run(model, [0, 20, 40]).values
    assert values[1].tolist() == [0, pytest.approx(100 + 200)]
    assert values[2] == pytest.approx([50, 100 + 800 - 50])


def _held_at_100(days):
    """The threshold policy in three smooth phases: free, held at 100, and free again once S is down to 5,000."""

    def free(_, y):
        return [-0.4 * y[0] * y[1] / 1e4, 0.4 * y[0] * y[1] / 1e4 - 0.2 * y[1]]

    exact = {"rtol": 1e-12, "atol": 1e-12, "method": "DOP853"}
    rise = solve_ivp(free, (0, 50), [9990, 10], events=lambda _, y: y[1] - 100, **exact)
    held_from, susceptible = rise.t_events[0][0], rise.y_events[0][0][0]
    held_for = (susceptible - 5000) / 20
    # The control's share of the time is what brings 0.4 (1 - 0.8 share) S/N down to 0.2.
    controlled = (held_for - 5000 / 20 * math.log(susceptible / 5000)) / 0.8
    return solve_ivp(free, (held_from + held_for, days), [5000, 100], **exact).y[:, -1], controlled


@pytest.mark.parametrize(
    ("incidence", "cost"),
    [
        ("0.4*(1-0.8*(I>100))", "I>100"),
        ("if(I<=100, 0.4, 0.08)", "I/1e4>0.01"),
        ("0.4/(1+4*(100<I))", "not(1/I>0.01)"),
        ("0.4-0.32*min(floor(I/100), 1)", "I>=100"),
    ],
)
def test_a_control_holds_its_state_at_the_threshold(small_model, incidence, cost):
    flows = f"S > I: ({incidence})*S*I/1e4", "I > R: 0.2*I", f"> cost: {cost}"
    course = run(small_model({"S": 9990, "I": 10, "R": 0, "cost": 0}, {}, *flows), [0, 20, 250, 365])
    last, controlled = _held_at_100(365)
    assert course.values[1:3, 1] == pytest.approx([100, 100], rel=1e-8)
    assert course.values[3, [0, 1, 3]] == pytest.approx([*last, controlled], rel=1e-6)
    assert course.steps < 400


def test_two_coupled_controls_slide_together(small_model):
    flows = "> a: 3 - 4*(a>1) - (b>2)", "> b: 3 - 5*(b>2) - 2*(a>1)", "> used: a>1"
    values = run(small_model({"a": 0, "b": 0, "used": 0}, {}, *flows), [0, 10, 20]).values
    assert values[2, :2] == pytest.approx([1, 2])
    assert values[2, 2] - values[1, 2] == pytest.approx(10 * np.linalg.solve([[4, 1], [2, 5]], [3, 3])[0])


def test_a_control_that_acts_through_an_incubation_period_holds_too(small_model):
    flows = "S > E: 0.4*(1-0.8*(I>100))*S*I/1e4", "E > I: E/3", "I >: 0.2*I"
    values = run(small_model({"S": 9990, "E": 0, "I": 10}, {}, *flows), [0, 150, 200]).values
    assert values[1:, 2] == pytest.approx([100, 100], rel=1e-4)
    assert values[1, 0] - values[2, 0] == pytest.approx(20 * 50, rel=1e-3)


def test_switches_are_found_in_a_stiff_run(small_model):
    flows = "> fast: 1e6*slow", "fast >: 1e6*fast", "> slow: 0.01", "> n: abs(fast - 1.5) < 1e-4"
    course = run(small_model({"fast": 1, "slow": 1, "n": 0}, {}, *flows), [0, 100])
    assert course.stiff_steps
    assert course.values[-1, 2] == pytest.approx(0.02, rel=1e-5)


def test_a_branch_may_be_undefined_beyond_its_switch(small_model):
    flows = "> clock: 1", "> a: if(clock < 4.1, sqrt(4.1 - clock), 0)", "> b: if(t < 4.1, sqrt(4.1 - t), 0)"
    values = run(small_model({"a": 0, "b": 0, "clock": 0}, {}, *flows), [0, 9]).values
    assert values[-1, :2] == pytest.approx([4.1**1.5 / 1.5] * 2, rel=1e-7)


def test_a_smooth_model_is_not_watched_and_only_its_sweeps_share_steps(small_model):
    def problem(rate):
        return Problem(small_model({"X": 1}, {"a": 1, "b": 2}, f"> X: {rate}"))

    assert problem("a * sqrt(max(cos(t), 0)) + max(a, b) * X^b").equations.system.is_smooth
    assert can_differ(problem("a * (t > b)"), "a")
    assert not can_differ(problem("a * (t > b)"), "b")
    assert not problem("a * (X < b)").equations.system.is_smooth


class TestWithNoise:
    def test_a_spell_in_time_is_exact(self, small_model):
        model = small_model({"X": 0, "Y": 1}, {}, "> X: (t > 10.1) * (t < 20.13)", more='[noise]\nY = "0.01"')
        assert sample_path(Problem(model), np.array([0, 30.0]), 1, Progress()).values[-1, 0] == pytest.approx(10.03)

    def test_a_short_spell_of_noise_has_its_variance(self, small_model):
        model = small_model({"Y": 1}, {}, more='[noise]\nY = "3 * (abs(t - 5.1) < 0.01)"')
        finals = ensemble(Problem(model), np.array([0, 8.0]), 4000, 1, Progress()).finals[:, 0]
        assert np.log(finals).var() == pytest.approx(9 * 0.02, rel=0.07)

    def test_a_state_runs_out_on_time(self, small_model):
        model = small_model({"S": 100, "V": 0, "Y": 1}, {}, "S > V: 30*(S>0)", more='[noise]\nY = "0.2"')
        finals = ensemble(Problem(model), np.array([0, 8.0]), 1500, 1, Progress()).finals
        assert finals[:, :2] == pytest.approx(np.tile([0, 100], (1500, 1)))
        assert np.log(finals[:, 2]).var() == pytest.approx(0.04 * 8, rel=0.12)
        assert finals[:, 2].mean() == pytest.approx(1, abs=0.05)


def with_pulse(small_model, pulse, growth="> I: 0.1*I", start=10):
    return small_model({"I": start, "n": 0}, {}, growth, more=f"[[pulses]]\n{pulse}")


class TestPulsesOnACondition:
    CULL = 'set = { I = "I / 2", n = "n + 1" }'
    FIRST, LATER = 10 * math.log(10), 10 * math.log(2)

    def test_it_falls_each_time_the_condition_becomes_true(self, small_model):
        course = run(with_pulse(small_model, f'when = "I > 100"\n{self.CULL}'), [0, 40])
        assert course.jump_days == pytest.approx(self.FIRST + self.LATER * np.arange(3))
        assert course.jumps[0, :, 0] == pytest.approx([100, 50])
        assert course.values[-1] == pytest.approx([10 * math.exp(4) / 8, 3])

    def test_once(self, small_model):
        course = run(with_pulse(small_model, f'when = "I > 100"\nonce = true\n{self.CULL}'), [0, 40])
        assert course.values[-1, :2] == pytest.approx([10 * math.exp(4) / 2, 1])

    def test_after_a_delay(self, small_model):
        course = run(with_pulse(small_model, f'when = "I > 100"\ndelay = 3\n{self.CULL}'), [0, 40])
        fell = course.jump_days[course.jumps[:, 1, 1] > course.jumps[:, 0, 1]]
        assert fell == pytest.approx(3 + self.FIRST + self.LATER * np.arange(3))

    @pytest.mark.parametrize(("more", "times"), [("", 0), ("at_start = true", 1)])
    def test_a_condition_that_is_true_from_the_start(self, small_model, more, times):
        course = run(with_pulse(small_model, f'when = "I > 1"\n{more}\n{self.CULL}'), [0, 5])
        assert course.values[:, 1].tolist() == [times, times]

    def test_a_state_that_starts_on_the_level_passes_it(self, small_model):
        assert run(with_pulse(small_model, f'when = "I > 10"\n{self.CULL}'), [0, 5]).values[-1, 1] == 1

    def test_on_the_time_alone(self, small_model):
        course = run(with_pulse(small_model, f'when = "mod(t, 7) >= 5 and t < 20"\n{self.CULL}'), [0, 5, 40])
        assert course.jump_days.tolist() == [5, 12, 19]
        assert course.values[:, 1].tolist() == [0, 1, 3]

    def test_one_pulse_sets_off_another(self, small_model):
        pulses = 'first = 2\nset = { I = "1000" }\n[[pulses]]\nwhen = "I > 100"\nset = { n = "I", I = "1" }'
        assert run(with_pulse(small_model, pulses), [0, 2]).values[-1].tolist() == [1, 1000]

    @pytest.mark.parametrize("condition", ["I > 10", "I > 10 and t >= 0"])
    def test_one_that_starts_on_its_threshold_falls_once(self, small_model, condition):
        pulses = f'when = "{condition}"\nset = {{ n = "n + 1" }}\n[[pulses]]\nfirst = 0\nset = {{ n = "n" }}'
        assert run(with_pulse(small_model, pulses), [0, 1, 5]).values[1:, 1].tolist() == [1, 1]

    def test_a_timed_pulse_that_lands_exactly_on_a_threshold_sets_it_off(self, small_model):
        pulses = 'first = 2\nset = { n = "1" }\n[[pulses]]\nwhen = "n >= 1"\nset = { I = "7" }'
        assert run(with_pulse(small_model, pulses), [0, 2]).values[-1].tolist() == [7, 1]

    def test_a_cascade_may_come_back_to_a_pulse(self, small_model):
        pulses = 'when = "I > 100"\nset = { I = "1", n = "n + 1" }\n[[pulses]]\nwhen = "n == 1"\nset = { I = "200" }'
        assert run(with_pulse(small_model, pulses), [0, 30]).values[-1, 1] == 2

    @pytest.mark.parametrize("left", [100, 99.9999999999])
    def test_one_that_never_lets_go_is_named(self, small_model, left):
        model = with_pulse(small_model, f'when = "I > 100"\nset = {{ I = {left} }}')
        failure = simulate(Problem(model), np.array([0, 40.0]), Progress()).failure
        assert failure.state == "I" and "again and again" in failure.describe()

    def test_it_works_in_a_noisy_path(self, small_model):
        model = with_pulse(small_model, f'when = "I > 100"\n{self.CULL}\n[noise]\nI = "0.05"')
        course = sample_path(Problem(model), np.arange(101.0), 1, Progress())
        assert course.values[:, 0].max() <= 100
        assert len(course.jump_days) == course.values[-1, 1] > 5

    def test_it_cannot_also_have_set_days(self, small_model):
        with pytest.raises(InputError, match="either on set days"):
            with_pulse(small_model, 'when = "I > 1"\nevery = 3')


def test_the_newer_functions_names_stay_free_for_stored_models(small_model):
    model = small_model({"floor": 1, "sum": 0}, {"mod": 2, "and": 3}, "> sum: floor(floor * 2.5) * mod + and")
    assert run(model, [0, 1]).values[-1, 1] == pytest.approx(7)
