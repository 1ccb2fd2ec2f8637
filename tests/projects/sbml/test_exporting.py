import sys

import numpy as np
import pytest

from projects.library import built_in_model, model_texts
from projects.sbml.exporting import sbml_text
from projects.sbml.importing import read_sbml
from projects.scenarios.documents import read_scenario
from projects.scenarios.responses import find_responses
from projects.scenarios.scenario import Scenario
from solvers.errors import InputError
from solvers.language.fields import parse_toml
from solvers.language.reader import read_model
from solvers.problem.simulate import simulate
from solvers.progress import Progress

SINUSOID = 'season = { kind = "sinusoid", mean = 1, amplitude = 0.6, peak = 40 }'
FORCINGS = {
    "sinusoid": SINUSOID,
    "seasons": 'season = { kind = "seasons", starts = [0, 120.5], values = [1.5, 0.4] }',
    "table": 'temperature = { kind = "table", days = [10, 100, 250], values = [21, 31, 24], calendar = true }',
    "held table": 'bite = { kind = "table", days = [0, 50, 51, 200], values = [0.3, 0.9, 0.3, 0.4], between = "hold" }',
}
INTERVENTIONS = {
    "adulticide": "first = 0, every = 7, kill = 0.3",
    "residual": "first = 30, daily_kill = 0.08, half_life = 60, duration = 100",
    "larvicide": "first = 0, every = 30, rounds = 4, daily_kill = 0.4, half_life = 21",
    "source_reduction": "first = 20, reduction = 0.5, half_life = 90, yearly = true",
    "protection": "trigger = 1, reduction = 0.4, duration = 20",
    "release": "first = 10, every = 14, rounds = 13, females = 15000, males = 15000",
    "male_release": "dates = [5, 17.5, 80], males = 100000",
    "imported_cases": "first = 10, cases = 50",
}


def town(parameters, kinds=()):
    listed = ", ".join(f'{{ kind = "{kind}", {INTERVENTIONS[kind]} }}' for kind in kinds)
    text = f'model = "town"\ndays = 400\nstart = 2027-03-04\ninterventions = [{listed}]\n[parameters]\n{parameters}'
    return read_scenario(parse_toml(text), built_in_model)


def quiet(model_id):
    model = built_in_model(model_id)
    silent = {name: 0.0 for formula in model.noise.values() for name in formula.symbols}
    return Scenario(model, min(model.days, 3650), parameters=silent)


@pytest.fixture
def check_export(gap_to_roadrunner):
    libsbml = pytest.importorskip("libsbml")

    def check(scenario):
        text = sbml_text(scenario, Progress())
        document = libsbml.readSBMLFromString(text)
        document.setConsistencyChecks(libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, False)  # only warns, and slowly
        document.checkConsistency()
        faults = [document.getError(i) for i in range(document.getNumErrors())]
        assert [fault.getMessage() for fault in faults if fault.getSeverity() >= libsbml.LIBSBML_SEV_ERROR] == []
        assert document.getLevel() == 3
        problem = scenario.problem_given(find_responses(scenario, Progress()))
        columns = {name: name for name in scenario.model.columns}
        assert gap_to_roadrunner(problem, text, np.arange(scenario.days + 1), columns) < 1e-5

    return check


@pytest.mark.parametrize("model_id", model_texts())
def test_a_built_in_model_matches_in_roadrunner(model_id, check_export):
    check_export(quiet(model_id))


@pytest.mark.parametrize("kind", FORCINGS)
def test_each_kind_of_forcing_matches_in_roadrunner(kind, check_export):
    check_export(town(FORCINGS[kind]))


@pytest.mark.parametrize("kinds", [["adulticide", "release"], ["release", "adulticide"], list(INTERVENTIONS)[1:]])
def test_interventions_match_in_roadrunner(kinds, check_export):
    check_export(town(SINUSOID, kinds))


def test_names_that_sbml_reserves_and_awkward_labels_survive(check_export):
    model = read_model("""
        title = "<b> & \\u0001"
        states.inf = { start = 5e9, label = "a < b\\u0007" }
        states.area = {}
        parameters = { true = { value = 0.1 }, scenario = { value = 2 } }
        flows = [{ from = "inf", to = "area", rate = "true * min(inf, 3000000000) * if(t < 3, 1, -scenario^-2 + 1)" }]
    """)
    check_export(Scenario(model, 20, name=model.title))


@pytest.mark.parametrize("model_id", ["pulsed-culling", "monsoon"])
def test_an_export_imports_again(model_id, tmp_path):
    pytest.importorskip("libsbml")
    scenario, days = quiet(model_id), np.arange(366.0)
    (tmp_path / "a.xml").write_text(sbml_text(scenario, Progress()), "utf-8")
    again = read_model(read_sbml(tmp_path / "a.xml"))
    assert again.notes == ()  # the file says that its time is in days
    ours, theirs = (simulate(Scenario.of(m).problem, days, Progress(), 1e-10).values for m in (scenario.model, again))
    count = len(scenario.model.integrated)
    np.testing.assert_allclose(theirs[:, :count], ours[:, :count], rtol=1e-6, atol=1e-8)


def test_noise_is_refused():
    with pytest.raises(InputError, match="noise"):
        sbml_text(Scenario.of(built_in_model("wolbachia-replacement")), Progress())


def test_a_formula_that_would_fill_the_disk_is_refused():
    pytest.importorskip("libsbml")
    rate = "min(k, " * 50 + "X" + ")" * 50
    model = read_model(
        f'title = ""\nstates.X = {{}}\nparameters.k.value = 1\nflows = [{{ to = "X", rate = "{rate}" }}]'
    )
    with pytest.raises(InputError, match="characters in one formula"):
        sbml_text(Scenario.of(model), Progress())


@pytest.mark.parametrize("arguments", [("export", "town"), ("import", "a.xml")])
def test_without_the_extra_the_message_gives_the_line_that_installs_it(arguments, aedeslab, monkeypatch):
    monkeypatch.setitem(sys.modules, "libsbml", None)
    ended = aedeslab("sbml", *arguments, "--out", "out")
    assert ended.code == 2
    assert "-m pip install python-libsbml" in ended.err
