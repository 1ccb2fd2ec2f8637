import csv
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from projects.cluster import on_scheduler
from projects.futures.drawing import Futures
from projects.futures.outcomes import outcomes_of
from projects.futures.trust import Level
from projects.imports.cells import Source
from projects.imports.recipe import Recipe
from projects.languages import load_language
from projects.library import built_in_model
from projects.options import Span
from projects.project.project import Project
from projects.project.sources import open_source
from projects.project.storage.project_reader import read_project
from projects.project.storage.project_writer import write_project
from projects.scenarios.interventions import Intervention
from projects.scenarios.scenario import Draws, Scenario
from projects.studies.dynamics.sweep.computing import sweep
from projects.studies.dynamics.sweep.settings import SweepSettings
from projects.studies.planning.batch.columns import matched_columns, used_columns
from projects.studies.planning.batch.computing import run_batch
from projects.studies.planning.batch.districts import read_districts
from projects.studies.planning.batch.settings import BatchSettings
from projects.studies.planning.compare.computing import compare
from projects.studies.planning.compare.settings import CompareSettings
from projects.studies.study import Record
from solvers.errors import Cancelled, InputError
from solvers.progress import Progress

TOWN = Scenario(built_in_model("town"), 730)


def districts(count):
    return BatchSettings(
        "name\tpopulation\tdensity\n" + "\n".join(f"D{i}\t{20_000 + 100 * i}\t{1.5 + i / count}" for i in range(count))
    )


def test_districts_are_ranked_and_a_bad_row_does_not_stop_the_rest(aedeslab):
    Path("districts.csv").write_text(
        "Município;population;density;region\nNiterói;50.000;2,5;SE\nEmpty;0;2;N\n=1+1;120.000;2,2;S\nTypo;lots;2;N\n",
        "cp1252",
    )
    found = aedeslab("batch", "town", "--districts", "districts.csv", "--csv", "ranked.csv", "--json").data
    rows = list(csv.DictReader(Path("ranked.csv").read_text("utf-8-sig").splitlines()))
    assert [row["district"] for row in rows] == ["'=1+1", "Niterói", "Empty", "Typo"]
    alone = aedeslab("run", "town", "--set", "population=50000", "--set", "density=2.5", "--json").data
    assert float(rows[1]["infections"]) == pytest.approx(alone["final"]["cases"], rel=1e-8)
    assert ["Population" in rows[2]["error"], "lots" in rows[3]["error"], "region" in found["warnings"][-1]] == [
        True
    ] * 3


def test_a_bad_cell_is_named_by_its_label():
    result = run_batch(TOWN, BatchSettings("name\tpopulation\nA\tlots\nB\t\nC\t9000"), Progress())
    assert result.errors == ("Population is 'lots', which is not a number.", "Population is empty.", "")


def test_a_misspelt_column_is_not_ignored(aedeslab):
    Path("districts.csv").write_text("name,populaton,density\nA,1000,2\nB,2000,2\n")
    assert "Did you mean 'population'" in aedeslab("batch", "town", "--districts", "districts.csv").err


def test_each_district_gets_its_comparison_or_its_plan(aedeslab):
    Path("districts.csv").write_text("name,population\nSmall,50000\nUsual,100000\n")
    compared = aedeslab(
        "batch", "wolbachia-suppression", "--districts", "districts.csv", "--task", "compare", "--json"
    ).data["districts"]
    direct = aedeslab("compare", "wolbachia-suppression", "--draws", 0, "--json").data["scenarios"][2]
    usual = next(row for row in compared if row["district"] == "Usual")
    assert (usual["plan"], usual["averted"]) == (direct["name"], pytest.approx(direct["averted"]))
    Path("plan.toml").write_text('model = "town"\ndays = 500\n[studies.plan]\nvary = ["release.size=2000:20000:10"]')
    small, large = aedeslab(
        "batch", "plan.toml", "--districts", "districts.csv", "--task", "plan", "--rank-by", "cost", "--json"
    ).data["districts"]
    alone = [
        aedeslab("plan", "plan.toml", "--set", f"population={people}", "--json").data for people in (50_000, 100_000)
    ]
    assert [small["cost"], large["cost"]] == [each["cost"] for each in alone]
    assert small["plan"] == f"release.size = {alone[0]['values']['release.size']:g}"


class Interrupting(Progress):
    def report(self, fraction):
        if fraction > 0.4:
            raise Cancelled


def test_an_interrupted_batch_resumes_even_from_a_torn_line(tmp_path):
    settings, journal = districts(60), tmp_path / "answers.csv"
    with pytest.raises(Cancelled):
        run_batch(TOWN, settings, Interrupting(), journal)
    journal.write_bytes(journal.read_bytes()[:-40])
    resumed = run_batch(TOWN, settings, Progress(), journal)
    assert resumed.resumed == 31
    assert np.array_equal(resumed.values, run_batch(TOWN, settings, Progress()).values, equal_nan=True)
    assert run_batch(TOWN.with_parameter("bite", 0.31), settings, Progress(), journal).resumed == 0


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two worker processes, on loopback."""
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address=None) as local:
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            local.scheduler_address,
            "--host",
            "127.0.0.1",
            "--nthreads",
            "1",
            "--no-nanny",
            "--no-dashboard",
            "--local-directory",
            str(tmp_path),
        ]
        workers = [
            subprocess.Popen(command, cwd=Path(__file__).parents[4], stderr=subprocess.DEVNULL) for _ in range(2)
        ]
        try:
            with distributed.Client(local, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=120)
            yield local.scheduler_address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_cluster_gives_the_local_results_even_when_a_worker_is_killed(cluster):
    (address, workers), settings, progress = cluster, districts(3000), Progress()
    grid = SweepSettings((Span("density", (1, 3), 8), Span("bite", (0.2, 0.4), 8)), "r0")
    fogging = Intervention("adulticide", kill=0.5, trigger=3.0, cost_per_round=10.0)
    city = Scenario(built_in_model("city"), 200, interventions=(fogging,))
    uncertain = replace(TOWN, days=200, ranges={"density": (2, 3)})
    plans = CompareSettings((replace(uncertain, interventions=(fogging,)),), draws=300)
    with on_scheduler(address, progress), ThreadPoolExecutor(1) as pool:
        swept = sweep(TOWN, grid, progress)
        spread = outcomes_of(city, Futures(22, 1), [200.0], progress)
        drawn = compare(uncertain, plans, progress).entries[1].drawn
        progress.report(0)
        batch = pool.submit(run_batch, TOWN, settings, progress)
        while not progress.fraction and not batch.done():
            time.sleep(0.002)
        workers[0].kill()
        killed_at = progress.fraction
        remote = batch.result()
    assert 0 < killed_at < 1
    local = outcomes_of(city, Futures(22, 1), [200.0], Progress())
    assert np.array_equal(spread.weekly, local.weekly)
    assert spread.totals[0].cost == pytest.approx(local.totals[0].cost) and local.totals[0].cost.any()
    assert np.array_equal(remote.values, run_batch(TOWN, settings, Progress()).values, equal_nan=True)
    assert np.array_equal(drawn, compare(uncertain, plans, Progress()).entries[1].drawn, equal_nan=True)
    assert np.array_equal(swept.values, sweep(TOWN, grid, Progress()).values)


@pytest.mark.parametrize(
    "headings",
    [
        ["District", "Population", "Nine-year-olds ever infected"],
        ["Barrio", "POBLACIÓN (personas)", "{es}"],
        ["Bairro", "habitantes", "{pt}"],
    ],
)
def test_columns_are_matched_by_label_in_any_language(headings):
    labels = {code: load_language(code).catalogue["Nine-year-olds ever infected"] for code in ("es", "pt")}
    city = Scenario(built_in_model("city"), 365)
    assert used_columns([each.format(**labels) for each in headings], [city]) == ({"population": 1, "exposed": 2}, ())


def test_a_column_in_other_units_or_given_twice_is_not_guessed():
    assert matched_columns(["name", "Población (miles)"], [TOWN]) == {}
    assert matched_columns(["name", "Población (2010)", "Población (2020)"], [TOWN]) == {}
    with pytest.raises(InputError, match="no column of names"):
        used_columns(["Población", "density"], [TOWN])


def test_the_command_scales_costs_with_population_only_when_asked(aedeslab):
    Path("districts.csv").write_text("Barrio;Población\nSame;100.000\nQuarter;25.000\n", "utf-8")

    def costs(*flags):
        arguments = ("--districts", "districts.csv", "--csv", "ranked.csv")
        assert aedeslab("batch", "wolbachia-suppression", *arguments, "--scenario", plan, *flags).code == 0
        rows = csv.DictReader(Path("ranked.csv").read_text("utf-8-sig").splitlines())
        return {row["district"]: float(row["cost"]) for row in rows}

    plan = open_source("wolbachia-suppression").scenarios[1].name
    fixed, scaled = costs(), costs("--scale")
    assert fixed["Quarter"] == fixed["Same"] > 0
    assert scaled["Quarter"] == pytest.approx(scaled["Same"] / 4)


def test_a_per_cent_sign_makes_a_share(tmp_path):
    (tmp_path / "d.csv").write_text("name;exposed\nA;60%\nB;0,5 %\nC;0,4\n")
    text = read_districts(Source.of(tmp_path / "d.csv"), Recipe()).text
    assert [line.split("\t")[1] for line in text.splitlines()[1:]] == ["0.6", "0.005", "0.4"]


def test_districts_borrow_no_mark_of_trust_and_name_the_plans_placeholders(tmp_path):
    city, plan, *_ = open_source("city-choices").scenarios
    settings = BatchSettings("name\tpopulation\nA\t5000", "compare", (plan,), futures=20)
    record = Record(run_batch(city, settings, Progress()), {})
    write_project(Project(scenarios=(city, plan)).with_result((city.id, "batch"), record), tmp_path / "p.h5")
    result = read_project(tmp_path / "p.h5").results[city.id, "batch"].result
    assert plan.interventions[0].title in result.all_warnings()[-1]
    checked = replace(city, draws=Draws(("reporting",), ((0.1,),), held_out=(3, 3)))
    assert replace(result, scenario=checked).own_trust().level is Level.ILLUSTRATIVE


def test_a_ranking_by_cost_names_its_currency():
    result = run_batch(replace(TOWN, currency="BRL"), replace(districts(2), rank_by="cost"), Progress())
    assert result.figures()[0].x_label == "Cost (BRL)"
