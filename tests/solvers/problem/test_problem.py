import datetime
import math

import numpy as np
import pytest
from scipy.integrate import quad

from solvers.errors import InputError
from solvers.problem.abreast import summaries
from solvers.problem.actions import Action, Timing, Verb
from solvers.problem.forcing import NEW_YEAR, YEAR, Sinusoid, Table, values_on
from solvers.problem.many_runs import Numbers
from solvers.problem.problem import Problem
from solvers.problem.simulate import output_days, simulate
from solvers.progress import Progress

PULSE = '[[pulses]]\nevery = "T"\nset = { y = "(1 - phi) * y" }'
SEASONS = '[seasons]\nperiod = 10\neach = [{ name = "wet", start = 0 }, { name = "dry", start = "theta * 10" }]'


def course(problem, last, step=1.0):
    return simulate(problem, output_days(last, step), Progress(), 1e-12, log_jumps=True)


@pytest.mark.parametrize("interval", [2.5, 0.5, 0.1, 1 / 3, 7])
@pytest.mark.parametrize("step", [1, 0.25, 6.5])
def test_pulses_are_exact_whatever_the_output_step(small_model, interval, step):
    model = small_model({"y": 1}, {"T": interval, "phi": 0.2}, "> y: 0.1 * y", more=PULSE)
    found = course(Problem(model), 21, step)
    assert found.values[:, 0] == pytest.approx(
        np.exp(0.1 * found.days) * 0.8 ** np.floor(found.days / interval + 1e-9), rel=1e-9
    )
    assert found.jumps[:, 1, 0] == pytest.approx(0.8 * found.jumps[:, 0, 0])


def test_a_pulse_may_remove_everything(small_model):
    model = small_model({"y": 5}, {"T": 2.5, "phi": 1}, "> y: 3", more=PULSE)
    assert course(Problem(model), 6).values[:, 0] == pytest.approx([5, 8, 11, 1.5, 4.5, 0, 3])


@pytest.mark.parametrize("theta", [0, 0.25, 1])
def test_seasons_switch_exactly(small_model, theta):
    found = course(Problem(small_model({"y": 0}, {"theta": theta}, "> y: if(wet, 1, 0)", more=SEASONS)), 35)
    assert found.values[:, 0] == pytest.approx(
        found.days // 10 * 10 * theta + np.minimum(found.days % 10, 10 * theta), abs=1e-12
    )


def test_a_short_spell_in_a_formula_is_not_stepped_over(small_model):
    model = small_model({"y": 1}, {"at": 500}, "> y: (t > at) * (t < at + 0.01)")
    assert course(Problem(model), 1000, 1000).values[-1, 0] == pytest.approx(1.01, rel=1e-9)


WEATHER = Table(
    (0, 3, 4), (1, 4, 2), epoch=datetime.date(2020, 1, 11), beyond=Table((10, 200), (5, 1), period=YEAR, epoch=NEW_YEAR)
)


@pytest.mark.parametrize(
    "forcing",
    [
        Sinusoid(2, 0.5, 30, 7),
        Sinusoid(2, 1, YEAR, 100, NEW_YEAR),
        Table((2, 10.5, 20), (1, 3, 0)),
        Table((2, 10.5, 20), (1, 3, 0), linear=False),
        Table((2, 10.5), (1, 3), period=12),
        Table((2, 10.5), (1, 3), False, 12, ("dry", "wet")),
        WEATHER,
    ],
)
def test_any_parameter_can_follow_any_forcing(small_model, forcing):
    start = datetime.date(2020, 1, 1)
    found = course(Problem(small_model({"y": 0}, {"k": 1}, "> y: k"), {"k": forcing}, start_date=start), 40)
    pieces = [quad(lambda t: values_on(forcing, np.array([t]), start)[0], a, a + 0.5)[0] for a in np.arange(0, 40, 0.5)]
    assert found.values[1:, 0] == pytest.approx(np.cumsum(pieces)[1::2], rel=1e-6)


def test_a_table_holds_its_ends_and_a_record_gives_way_to_the_average_year():
    assert Table((2, 4), (1, 3)).at(np.array([0.0, 3, 9])).tolist() == [1, 2, 3]
    assert Table((2, 4), (1, 3), linear=False, period=10).at(np.array([0.0, 2, 3.9, 4, 12])).tolist() == [3, 1, 1, 3, 1]
    assert values_on(WEATHER, np.array([13.0, 200]), datetime.date(2020, 1, 1)) == pytest.approx([4, 1], abs=0.01)


def test_the_interval_between_pulses_can_itself_change(small_model):
    model = small_model({"y": 1}, {"T": 1, "phi": 0.5}, more=PULSE)
    assert course(Problem(model, {"T": Table((0, 5), (2, 3), linear=False)}), 13).jump_days.tolist() == [2, 4, 6, 9, 12]


def test_a_lasting_action_fades_ends_and_is_renewed(small_model):
    spray = Action(Verb.KILL, ("y",), 0.3, Timing((5.0,), 20.0, 2), duration=12, half_life=4)
    found = course(Problem(small_model({"y": 1}, {}), actions=(spray,)), 60)
    one_round = 0.3 * 4 / math.log(2) * (1 - 2**-3)
    assert found.values[[5, 17, 25, 60], 0] == pytest.approx(np.exp(-one_round * np.array([0, 1, 1, 2])), rel=1e-8)


def test_pulses_that_fall_together_act_in_the_order_listed(small_model):
    add, cull = Action(Verb.ADD, ("y",), 10, Timing((0.1,), 0.1)), Action(Verb.CULL, ("y",), 0.5, Timing((0.3,)))
    model = small_model({"y": 0}, {})
    assert [
        course(Problem(model, actions=actions), 0.3, 0.3).values[-1, 0] for actions in ((add, cull), (cull, add))
    ] == [15, 20]


def test_a_yearly_timing_keeps_its_date():
    start = datetime.date(2027, 1, 4)
    days = Timing((float((datetime.date(2027, 7, 26) - start).days),), YEAR, calendar=start).until(30 * 366)
    assert {(start + datetime.timedelta(day)).strftime("%d %m") for day in days} == {"26 07"}
    assert len(days) == 30


def test_a_yearly_round_beyond_any_date_never_falls():
    assert Timing((10.0, 1e300), YEAR, calendar=datetime.date(2027, 1, 4)).until(400).tolist() == [10, 375]


def test_too_many_pulses_are_refused_before_they_are_made(small_model):
    with pytest.raises(InputError, match="limit"):
        course(Problem(small_model({"y": 1}, {"T": 1e-9, "phi": 0}, more=PULSE)), 365)


def test_runs_abreast_match_their_closed_form_and_a_failure_stays_apart(small_model):
    model = small_model({"y": '"2 * k"'}, {"k": 1, "T": 4, "phi": 0.5}, "> y: k * y", more=PULSE)
    rates = np.linspace(0.2, 0.3, 7)
    found = summaries(Problem(model), Numbers({"k": rates}), 7, output_days(10, 1), 0, 1e-10, Progress())
    peak = 2 * rates * np.maximum(np.exp(8 * rates) / 2, np.exp(10 * rates) / 4)
    assert found[:, :3] == pytest.approx(
        np.column_stack([2 * rates, 2 * rates * np.exp(10 * rates) / 4, peak]), rel=1e-8
    )
    boundless = Numbers({"k": np.append(rates[:4], 1e3)})
    apart = summaries(Problem(model), boundless, 5, output_days(200, 1), 0, 1e-8, Progress())
    assert np.isfinite(apart[:4]).all() and np.isnan(apart[4]).all()
