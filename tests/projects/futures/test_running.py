"""Futures side by side give what each would give alone, and every plan meets the same ones."""

from dataclasses import replace

import numpy as np
import pytest

from projects.campaigns.outcomes import outcome_of
from projects.futures.drawing import CORRELATION_DAYS, KNOT_DAYS, LEAD_IN_DAYS, Futures
from projects.futures.numbers import Years
from projects.futures.outcomes import outcomes_of
from projects.futures.ranges import Origin, ranges_of
from projects.project.sources import open_source
from projects.scenarios.knobs import with_values
from projects.scenarios.scenario import Draws
from solvers import progress as threads
from solvers.errors import ComputationError
from solvers.problem.forcing import Table
from solvers.problem.remembered import Remembered
from solvers.progress import Progress

FOG = {"kind": "adulticide", "first": 60, "every": 7, "rounds": 3, "kill": 0.5, "cost_per_round": 100, "cost_once": 7}
RELEASE = {"kind": "release", "first": 20, "every": 7, "rounds": 16, "females": 6e4, "males": 3e4, "coverage": 0.4}
SPRAY = {"kind": "residual", "daily_kill": 0.12, "half_life": 30, "duration": 45, "cost_per_round": 100}
RULE = {"trigger": 3, "delay": 3, "first": 0}
SEASON = {"kind": "sinusoid", "mean": 1, "amplitude": 0.5, "peak": 200, "calendar": True}
ZONES = [{"name": f"z{number}", "population": 1e4 * (1 + number), "risk": 1 + number / 4} for number in range(5)]


def alone(scenario, futures, number):
    """One future as an ordinary scenario, whose years are a table."""
    values = {name: float(each[number]) for name, each in futures.values_for(scenario).items()}
    days, anomalies = futures.anomalies(scenario.days + 400)
    years = np.exp(values["swing"] * anomalies[number] - values["swing"] ** 2 / 2)
    own = with_values(scenario, values).with_parameter("year", Table(tuple(days.tolist()), tuple(years.tolist())))
    return outcome_of(own, Progress())


@pytest.mark.parametrize(
    ("interventions", "keys"),
    [
        ([FOG, RELEASE, {**SPRAY, "first": 100}], {"parameters": {"season": SEASON}, "discount": 0.05}),
        ([{**FOG, **RULE}], {}),
        ([{**SPRAY, **RULE, "delay": 0, "coverage": 0.5}], {}),
        ([{**FOG, **RULE, "every": 2.5, "rounds": 4}, {**SPRAY, **RULE, "trigger": 5, "every": 30, "rounds": 2}], {}),
        ([{**FOG, **RULE, "zones": ["z1"]}, {**SPRAY, **RULE, "zones": ["z2"]}], {"zones": ZONES}),
        ([{**FOG, **RULE, "first": 150}], {"ranges": {"adulticide.trigger": [1, 6], "adulticide.kill": [0.2, 0.8]}}),
        ([{**FOG, "zones": ["z1", "z4"]}], {"zones": ZONES}),
        ([RELEASE], {"ranges": {"release.size": [3e4, 9e4], "release.cost_per_round": [1, 9], "eip_days": [8, 12]}}),
        ([{**RELEASE, "males": 0}], {"ranges": {"release.males": [0, 9e4]}}),
        ([FOG], {"ranges": {"adulticide.first": [10, 90], "season.amplitude": [0.2, 0.6]}}),
    ],
)
def test_each_future_equals_the_same_values_run_alone(city, interventions, keys):
    scenario, futures = city(*interventions, days=400, **keys), Futures(6, 3)
    outcomes = outcomes_of(scenario, futures, [400.0], Progress())
    (totals,) = outcomes.totals
    assert totals.cost.any() or "release" in interventions[0]["kind"]
    for number in (0, 3, 5):
        expected = alone(scenario, futures, number)
        found = [each[number] for each in (totals.infections, totals.notified, totals.admissions, totals.cost)]
        assert found == pytest.approx(
            [expected.infections, expected.notified, expected.admissions, expected.cost], rel=1e-4
        )
        assert outcomes.weekly[number] == pytest.approx(expected.weekly, rel=1e-3)


def test_results_do_not_depend_on_the_threads(city, monkeypatch):
    def run(cores):
        monkeypatch.setattr(threads, "usable_cores", lambda: cores)
        monkeypatch.setattr("projects.futures.running._lead_ins", Remembered())
        return outcomes_of(city(FOG), Futures(22, 1), [200.0], Progress()).weekly

    assert np.array_equal(run(1), run(3))


@pytest.mark.parametrize("plan", [FOG, RELEASE, {**SPRAY, **RULE}])
def test_the_quick_method_keeps_four_digits(city, plan):
    scenario = city(plan, parameters={"season": SEASON})
    quick, exact = (
        outcomes_of(each, Futures(8, 1), [1095.0], Progress())
        for each in (scenario, replace(scenario, tolerance=1e-10))
    )
    assert np.all(np.abs(quick.weekly - exact.weekly) < 1e-4 * exact.weekly.max(axis=1, keepdims=True))
    assert quick.totals[0].notified == pytest.approx(exact.totals[0].notified, rel=1e-5)


def test_the_years_have_the_stated_variance_and_memory():
    anomalies = Futures(400, 1).anomalies(3650)[1]
    assert anomalies.var() == pytest.approx(1, rel=0.03)
    assert (anomalies[:, 8:] * anomalies[:, :-8]).mean() == pytest.approx(
        np.exp(-8 * KNOT_DAYS / CORRELATION_DAYS), abs=0.02
    )
    assert np.array_equal(Futures(400, 1).anomalies(100)[1][:, :300], anomalies[:, :300])


def test_a_future_is_the_same_world_whatever_else_is_uncertain(city):
    futures = Futures(50, 1)
    plain, planned = futures.values_for(city()), futures.values_for(city(FOG, FOG, ranges={"eggs": [3, 5]}))
    assert all(np.array_equal(planned[name], values) for name, values in plain.items())
    assert np.array_equal(planned["adulticide.kill"], planned["adulticide2.kill"])


def test_a_typed_value_gets_a_narrower_range_round_it_and_a_typed_range_is_kept(city):
    ranges = ranges_of(city(FOG, parameters={"exposed": 0.8, "density": 3}, ranges={"hidden": [0.1, 0.2]}))
    assert (ranges["exposed"].low, ranges["exposed"].high) == pytest.approx((0.8 - 0.5 / 6, 0.8 + 0.5 / 6))
    assert ranges["density"].low * ranges["density"].high == pytest.approx(9)
    assert (ranges["hidden"].low, ranges["hidden"].origin) == (0.1, Origin.GIVEN)
    assert (ranges["adulticide.kill"].low, ranges["adulticide.kill"].high) == pytest.approx((0.2, 0.8))


def test_a_calibrations_draws_stay_together_and_follow_an_edit(city):
    draws = Draws(("swing", "reporting"), ((0.25, 0.15), (0.1, 0.1), (0.3, 0.3)))
    values = Futures(20, 1).values_for(replace(city(parameters={"reporting": 0.3}), draws=draws))
    assert values["reporting"] == pytest.approx(2 * values["swing"])
    assert set(values["swing"]) == {0.1, 0.3}


def test_a_run_shorter_than_a_week_gives_a_rule_nothing_to_see(city):
    assert not outcomes_of(city({**SPRAY, **RULE}, days=5), Futures(4, 1), [5.0], Progress()).totals[0].cost.any()


def test_a_season_of_no_transmission_stays_so_and_an_absurd_one_is_refused():
    city = open_source("city").scenarios[0]
    name = city.model.role("transmission")

    def seasons(level):
        scenario = city.with_parameter(name, Table((0.0, 100.0), (level, level / 2)))
        return Years.of(scenario, Futures(2, 1), {"season_strength": np.array([0.6, 1.4])}, 365.0).tables[name]

    assert not seasons(0.0).any() and seasons(1e-300).max() < 1e-100
    with pytest.raises(ComputationError, match="too far apart"):
        seasons(1e300)


def test_the_bar_moves_through_the_lead_in_and_never_back(city, monkeypatch):
    progress, seen = Progress(), []
    monkeypatch.setattr(progress, "report", seen.append)
    outcomes_of(city(FOG), Futures(8, 20261221), [200.0], progress)
    assert any(0 < fraction <= LEAD_IN_DAYS / (LEAD_IN_DAYS + 200) for fraction in seen[:-1])
    assert seen == sorted(seen) and seen[-1] == pytest.approx(1)


def test_a_run_too_large_for_one_table_loses_no_round_where_it_is_cut(city, monkeypatch):
    scenario = city({**FOG, **RULE, "trigger": 0.1, "delay": 0, "rounds": 1}, RELEASE, days=200)
    whole = outcomes_of(scenario, Futures(4, 1), [200.0], Progress())
    monkeypatch.setattr("solvers.problem.many_runs._VALUES_AT_A_TIME", 200)
    cut = outcomes_of(scenario, Futures(4, 1), [200.0], Progress())
    assert np.array_equal(cut.totals[0].cost, whole.totals[0].cost)
    assert cut.share == pytest.approx(whole.share, abs=1e-5)
