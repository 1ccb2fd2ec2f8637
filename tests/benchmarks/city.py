"""The city: the speed of its futures, and whether its calibrated ranges hold what they should."""

import csv
import datetime
import os
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from projects.commands.data import read_data
from projects.data.dataset import Dataset, day_count
from projects.futures.benefits import benefits
from projects.futures.drawing import Futures
from projects.futures.outcomes import outcomes_of
from projects.futures.running import run_futures
from projects.futures.spread import Spread
from projects.imports.recipe import Recipe
from projects.library import built_in_model
from projects.scenarios.documents import read_scenario
from projects.studies.planning.compare.over_futures.computing import compare_futures
from projects.studies.planning.compare.settings import CompareSettings
from projects.studies.surveillance.fit.settings import FitSettings
from projects.studies.surveillance.fit.whole_record.computing import fit_whole_record
from solvers.progress import Progress
from tests.benchmarks.timing import duration, once

START = datetime.date(2010, 1, 4)
FOG = {"kind": "adulticide", "kill": 0.5, "first": 150, "every": 7, "rounds": 3, "yearly": True}
RELEASE = {"kind": "release", "females": 60000, "males": 60000, "first": 60, "every": 7, "rounds": 18}
LARVICIDE = {"kind": "larvicide", "daily_kill": 0.3, "half_life": 21, "every": 30, "coverage": 0.6}


def _city(*interventions, **parameters):
    document = {"model": "city", "start": START, "parameters": parameters, "interventions": list(interventions)}
    return read_scenario(document, built_in_model)


def _season(amplitude, peak):
    return {"kind": "sinusoid", "mean": 1, "amplitude": amplitude, "peak": peak, "calendar": True}


def futures():
    baseline, *plans = (_city(*items, season=_season(0.5, 200)) for items in ((), (FOG,), (RELEASE,), (LARVICIDE,)))
    first, _ = once(lambda: compare_futures(baseline, CompareSettings(tuple(plans)), Progress()))
    began = time.process_time()
    again, _ = once(lambda: compare_futures(baseline, CompareSettings(tuple(plans), seed=2), Progress()))
    measured = f"{duration(again)} ({duration(time.process_time() - began)} of CPU); {duration(first)} with compiling"
    rough, _ = once(lambda: compare_futures(baseline, CompareSettings(tuple(plans), draws=20, seed=3), Progress()))
    yield "A baseline and three plans, 200 futures, ten years", measured, "3 s"
    yield "Its first answer, from 20 futures", duration(rough), "0.5 s"
    rules = (
        {"kind": "adulticide", "kill": 0.5, "every": 7, "rounds": 3},
        {"kind": "residual", "daily_kill": 0.1, "half_life": 60, "coverage": 0.5},
        {"kind": "larvicide", "daily_kill": 0.4, "half_life": 21, "every": 30, "rounds": 2},
    )
    plans = tuple(_city({**item, "trigger": 5, "delay": 3}, season=_season(0.5, 200)) for item in rules)
    _, again, rough = (
        once(partial(compare_futures, baseline, CompareSettings(plans, draws=draws, seed=seed), Progress()))[0]
        for draws, seed in ((20, 4), (200, 5), (20, 6))
    )
    yield "The same with three response rules", f"{duration(again)}; a first answer in {duration(rough)}", "3 s; 0.5 s"


def _averted(scenario, plan, worlds):
    totals = [
        outcomes_of(each, worlds, [1095.0], Progress()).totals[0]
        for each in (scenario, scenario.with_intervention(0, plan))
    ]
    return benefits(*totals)["notified_averted"]


def _provinces(folder):
    """Those of Vietnam's with at least eight cases a month."""
    series = {}
    with (folder / "vietnam" / "chap_VNM_admin1_monthly.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            series.setdefault(row["location"], {})[row["time_period"]] = float(row["disease_cases"] or "nan")
    for name, counts in sorted(series.items()):
        months = np.array([f"{period[:4]}-{period[-2:]}" for period in sorted(counts)], "datetime64[M]")
        starts, afters = (each.astype("datetime64[D]").astype(float) for each in (months, months + 1))
        values = np.array([counts[period] for period in sorted(counts)])
        if np.nanmean(values) >= 8:
            yield Dataset(name, name, "cases", True, starts, afters - 1, values, np.zeros(0))


def whole_records():
    folder = Path(os.environ["AEDESLAB_FIELD_DATA"])
    san_juan = read_data(folder / "sanjuan_weekly_cases.csv", Recipe(value="total_cases"))
    city, early = _city(population=400_000), FitSettings(cases=san_juan, last=datetime.date(1998, 4, 29))
    tests = [fit_whole_record(city, replace(early, seed=seed), Progress()).cases.held_out for seed in (1, 2, 3)]
    seconds, _ = once(lambda: fit_whole_record(city, FitSettings(cases=san_juan), Progress()))
    said = [
        f"{each.inside} in {each.range.low:,.0f}–{each.range.high:,.0f} ({each.range.high / each.range.low:.1f}×)"
        for each in tests
    ]
    yield (
        "San Juan's first 8 seasons: how many of the other 15 the 90% range holds, three seeds",
        "; ".join(said),
        "12, under 20×",
    )
    yield "Calibrating to San Juan's 23 seasons, with its own test", duration(seconds), "15 s"
    plan, ranges = _city(FOG).interventions[0], []
    for exposed in (0.3, 0.5, 0.7):
        calibrated = fit_whole_record(city.with_parameter("exposed", exposed), early, Progress()).proposal()
        ranges.append(Spread.of(_averted(calibrated, plan, Futures(200, 1)), 0.9))
    yield (
        "Cases that yearly fogging averts there, with `exposed` 0.3, 0.5 and 0.7",
        "; ".join(each.in_words() for each in ranges),
        "overlap",
    )
    settings = FitSettings(last=datetime.date(2005, 12, 31), draws=60)
    fits = [
        fit_whole_record(_city(population=1.5e6), replace(settings, cases=each), Progress())
        for each in _provinces(folder)
    ]
    held = [fit.cases.held_out for fit in fits if fit.cases.held_out]
    inside, above, below = (sum(getattr(each, side) for each in held) for side in ("inside", "above", "below"))
    measured = f"{inside} of {inside + above + below} inside, {above} above, {below} below"
    yield (
        f"{len(held)} of Vietnam's provinces: seasons after 2005 in the range from those before",
        measured,
        "about 90%",
    )


def averted_coverage(trials=100):
    """Each truth is a future of the uncalibrated city with a random season. Its next three years have weather of their own."""
    random, held = np.random.default_rng(14), []
    days = np.arange(0, 9 * 365, 7.0)
    for trial in range(trials):
        truth = _city(population=400_000, transmission=_season(random.uniform(0, 0.4), random.uniform(0, 365)))
        plan = _city(FOG if trial % 2 else {**RELEASE, "females": 240_000, "males": 240_000}).interventions[0]
        values = Futures(1, 1000 + trial).values_for(truth.with_intervention(0, plan))
        own = {name: each for name, each in values.items() if "." not in name}
        counts = random.poisson(run_futures(truth, Futures(1, 2000 + trial, own), days, {}, Progress()).notified[0])
        starts = day_count(START) + days[:-1]
        record = Dataset("record", "record", "cases", True, starts, starts + 6, counts.astype(float), np.zeros(0))
        settings = FitSettings(cases=record, last=datetime.date(2017, 12, 31), draws=60, seed=trial)
        calibrated = fit_whole_record(_city(population=400_000), settings, Progress()).proposal()
        expected = Spread.of(_averted(calibrated, plan, Futures(200, 3000 + trial)), 0.9)
        without, planned = (
            outcomes_of(each, Futures(1, 4000 + trial, given), [1095.0], Progress()).totals[0]
            for each, given in ((truth, own), (truth.with_intervention(0, plan), values))
        )
        held.append(expected.low <= benefits(without, planned)["notified_averted"][0] <= expected.high)
    return [
        (
            f"90% ranges of cases averted that hold the truth, after eight simulated years, {trials} trials",
            f"{np.mean(held):.0%}",
            "about 90%",
        )
    ]
