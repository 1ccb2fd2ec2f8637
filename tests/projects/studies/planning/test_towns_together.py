"""Towns side by side give what each gives alone, and leave to a run of its own whatever they cannot answer."""

import math
from dataclasses import replace

import numpy as np
import pytest

from projects.campaigns.outcomes import outcome_of
from projects.futures.towns import outcomes_together
from projects.scenarios.knobs import with_values
from projects.studies.planning.batch import as_towns
from projects.studies.planning.batch.computing import run_batch
from projects.studies.planning.batch.settings import BatchSettings
from projects.studies.planning.compare import computing as comparing
from projects.studies.planning.compare.settings import CompareSettings
from projects.studies.planning.plan import search
from projects.studies.planning.plan.computing import find_plan
from projects.studies.planning.plan.settings import PlanSettings
from solvers import progress as threads
from solvers.language.reader import read_model
from solvers.problem.remembered import Remembered
from solvers.progress import Progress

FOG = {"kind": "adulticide", "first": 63, "every": 7, "rounds": 3, "kill": 0.5, "cost_per_round": 100, "cost_once": 7}
RELEASE = {
    "kind": "release",
    "first": 0,
    "every": 7,
    "rounds": 20,
    "females": 8e3,
    "males": 4e3,
    "cost_per_mosquito": 1,
}
SPRAY = {"kind": "residual", "daily_kill": 0.12, "half_life": 30, "duration": 45, "coverage": 0.6, "cost_per_house": 2}
CLEAN = {"kind": "source_reduction", "reduction": 0.5, "first": 30, "crews": 3, "crew_days": 5, "cost_per_crew_day": 9}
RULE = {"trigger": 3, "delay": 3, "first": 0}
WAVE = {"season": {"kind": "sinusoid", "mean": 1, "amplitude": 0.5, "peak": 200, "calendar": True}}
MONTHS = {"season": {"kind": "table", "days": [0, 100, 250], "values": [0.5, 1.6, 0.8], "period": 365}}
WARMTH = {"temperature": {"kind": "sinusoid", "mean": 26, "amplitude": 0.1, "peak": 30}}
USUAL = {"density": (1.5, 3), "population": (5e4, 2e5), "reporting": (0.05, 0.2), "admission": (0.05, 0.2)}


def drawn(ranges, count):
    random = np.random.default_rng(5)
    return {name: random.uniform(*ends, count) for name, ends in ranges.items()}


def numbers(outcome):
    totals = outcome.cost, outcome.infections, outcome.notified, outcome.admissions, outcome.established
    return np.concatenate([totals, outcome.weekly, outcome.share])


@pytest.mark.parametrize(
    ("interventions", "parameters", "ranges"),
    [
        ([FOG, SPRAY], WAVE, USUAL | {"season.amplitude": (0.1, 0.8), "season.peak": (0, 365), "season": (0.7, 1.3)}),
        ([CLEAN], MONTHS, {"season": (0.7, 1.3), "source_reduction.reduction": (0.1, 0.9), "imports": (0.1, 1)}),
        ([RELEASE], WAVE, {"release.size": (500, 2e4), "release.cost_per_mosquito": (0, 2), "mortality_w": (1, 1.5)}),
        ([{**RELEASE, "rounds": 99}], WARMTH, {"release.males": (0, 9e3), "I_h": (0, 50), "S_u": (1e5, 3e5)}),
        ([{**FOG, **RULE}, RELEASE], WAVE, USUAL | {"adulticide.trigger": (1, 20), "adulticide.kill": (0.1, 0.9)}),
        ([{**SPRAY, **RULE, "delay": 0}], {}, USUAL | {"residual.daily_kill": (0.02, 0.3)}),
        ([{**CLEAN, **RULE, "duration": 20}, {"kind": "male_release", "males": 2e5, **RULE}], WAVE, USUAL),
        ([{"kind": "imported_cases", "cases": 5, **RULE, "every": 1 / 3, "rounds": 4}], {}, USUAL),
        ([{**SPRAY, **RULE, "delay": 500}], {}, {"bite": (0.25, 0.35)}),
    ],
)
def test_each_equals_the_same_values_run_alone(town, interventions, parameters, ranges):
    scenario = town(*interventions, days=399, start="2024-03-04", parameters=parameters, discount=0.05)
    values = drawn(ranges, 50)
    found = outcomes_together(scenario, values, 50, Progress())
    assert all(found)
    for run in range(0, 50, 7):
        alone = outcome_of(with_values(scenario, {name: each[run] for name, each in values.items()}), Progress())
        assert numbers(found[run]) == pytest.approx(numbers(alone), rel=1e-6, abs=1e-9, nan_ok=True)


@pytest.mark.parametrize("timing", [{}, RULE | {"trigger": 0.3}])
def test_a_campaign_may_move_a_kink_in_the_seasons(town, timing):
    usual = town({**CLEAN, **timing, "half_life": 40}, days=300, parameters=WAVE)
    kinked = replace(usual, model=read_model(usual.model.text.replace('K = "season *', 'K = "max(season, 0.6) *')))
    values = drawn({"density": (1.5, 3)}, 6)
    found = outcomes_together(kinked, values, 6, Progress())
    alone = outcome_of(with_values(kinked, {"density": values["density"][4]}), Progress())
    assert numbers(found[4]) == pytest.approx(numbers(alone), rel=1e-6, abs=1e-9, nan_ok=True)
    assert alone.cost
    assert not any(outcomes_together(kinked, drawn({"source_reduction.reduction": (0.2, 0.9)}, 6), 6, Progress()))


def test_some_releases_establish_and_some_do_not(town):
    found = outcomes_together(town(RELEASE, days=399), drawn({"release.size": (500, 2e4)}, 12), 12, Progress())
    assert {math.isfinite(each.established) for each in found} == {True, False}


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("population", 1e5, 0),
        ("eggs", 4, 0.01),  # the model's own check
        ("season.amplitude", 0.5, 1),
        ("I_h", 5, -1),
        ("adulticide.kill", 0.3, 1.2),
        ("release.size", 5e3, 0),
        ("density", 2, math.nan),
    ],
)
def test_a_run_that_would_be_refused_is_left_alone_and_spoils_no_other(town, name, good, bad):
    values = {name: np.array([good, bad, good, good, good], float)}
    found = outcomes_together(town(FOG, RELEASE, days=70, parameters=WAVE), values, 5, Progress())
    assert [each is None for each in found] == [False, True, False, False, False]


@pytest.mark.parametrize("name", ["adulticide.first", "adulticide.coverage", "season.peak", "release.males"])
def test_values_that_no_slot_can_carry_are_left_alone(town, name):
    scenario = town(FOG, {**RELEASE, "males": 0}, days=70, parameters=MONTHS)
    assert not any(outcomes_together(scenario, drawn({name: (0.2, 0.9)}, 8), 8, Progress()))


def one_at_a_time(monkeypatch, module):
    monkeypatch.setattr(module, "outcomes_together", lambda _scenario, _values, count, _progress: [None] * count)


def test_a_comparison_keeps_its_numbers_on_any_threads(town, monkeypatch):
    baseline = town(days=300, parameters=WAVE, ranges={"density": [2, 3], "immune": [0.2, 0.4]})
    settings = CompareSettings((replace(baseline, interventions=town(FOG).interventions),), draws=300)

    def rows(cores):
        monkeypatch.setattr(threads, "usable_cores", lambda: cores)
        monkeypatch.setattr("solvers.problem.many_starts._settled", Remembered())
        return comparing.compare(baseline, settings, Progress()).entries[1].drawn

    together = rows(1)
    assert np.array_equal(together, rows(3), equal_nan=True)
    one_at_a_time(monkeypatch, comparing)
    assert together == pytest.approx(rows(2), rel=1e-5, nan_ok=True)


def test_a_search_finds_the_same_plan(town, monkeypatch):
    scenario = town(RELEASE, days=400, ranges={"density": [2, 3], "mortality_w": [1.1, 1.3]})
    settings = PlanSettings(vary=(search.Span("release.size", (1000, 20_000), 12),), draws=40)
    together = find_plan(scenario, settings, Progress())
    one_at_a_time(monkeypatch, search)
    alone = find_plan(scenario, settings, Progress())
    assert together.reached
    assert (together.values[together.best], together.chance) == (alone.values[alone.best], alone.chance)


@pytest.mark.parametrize("scale", [False, True])
def test_districts_keep_their_numbers_and_their_reasons(town, monkeypatch, scale):
    baseline = town(days=300, parameters=WAVE)
    plans = [
        replace(town(*items, parameters=WAVE | {"density": density}), name=f"Plan {density}")
        for items, density in (([{**FOG, **RULE}, CLEAN], 2), ([RELEASE, SPRAY], 1.8))
    ]
    rows = [f"D{number}\t{2e4 + 4e3 * number}\t{1.5 + number / 40}\t{3e3 + 50 * number}" for number in range(56)]
    rows[3], rows[9] = "Empty\t0\t2\t100", "Typo\t9000\t2\tmany"
    table = "\n".join(["name\tpopulation\tdensity\trelease.size", *rows])
    settings, answered = BatchSettings(table, "compare", tuple(plans), scale), []
    answers = as_towns.answers_together

    def noting(*given):
        answered.extend(found := answers(*given))
        return found

    monkeypatch.setattr(as_towns, "answers_together", noting)
    together = run_batch(baseline, settings, Progress())
    assert sum(map(bool, answered)) == 54
    one_at_a_time(monkeypatch, as_towns)
    alone = run_batch(baseline, settings, Progress())
    assert (together.choices, together.errors) == (alone.choices, alone.errors)
    assert together.values == pytest.approx(alone.values, rel=1e-6, nan_ok=True)


def test_a_rule_that_never_fires_averts_nothing(town):
    """Its runs take other steps than the baseline's, and the last digits must not pass for a gain at no cost."""
    baseline = town(days=300, parameters=WAVE, ranges={"density": [2, 3]})
    idle = replace(baseline, interventions=town({**FOG, "trigger": 1e9}).interventions, name="Idle")
    compared = comparing.compare(baseline, CompareSettings((idle,), draws=60), Progress())
    assert compared.chances(compared.entries[1])["beats_baseline"] == 0
    assert not compared.numbers(compared.entries[1])["averted"].any()
    table = "\n".join(["name\tdensity", *(f"D{number}\t{1.5 + number / 40}" for number in range(60))])
    assert set(run_batch(baseline, BatchSettings(table, "compare", (idle,)), Progress()).choices) == {""}
