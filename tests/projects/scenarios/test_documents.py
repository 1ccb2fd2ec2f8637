import copy
import datetime
import math
import re
import tomllib
from pathlib import Path

import pytest

from projects.library import built_in_model
from projects.options import options_of
from projects.scenarios import documents
from projects.scenarios.documents import read_scenario, read_setting, write_scenario
from projects.scenarios.interventions import METHODS, Intervention
from solvers import limits
from solvers.errors import InputError
from solvers.problem.forcing import Sinusoid, Table

MANUAL = (Path(__file__).parents[3] / "docs" / "files.md").read_text("utf-8")
EXAMPLE = tomllib.loads(re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1])


def test_the_manuals_example_means_what_it_says():
    scenario = read_scenario(EXAMPLE, built_in_model)
    assert (scenario.days, scenario.start) == (1095, datetime.date(2027, 1, 4))
    assert scenario.parameters["mu_a"] == 1 / 14.5
    assert [(item.kind, item.first, item.rounds) for item in scenario.interventions] == [
        ("adulticide", datetime.date(2027, 3, 5), 3),
        ("release", 90, 13),
    ]
    assert read_scenario(write_scenario(scenario, "town"), built_in_model) == scenario


def test_the_manual_names_every_key_and_limit():
    forcing_keys = [key for keys in documents._FORCING_KEYS.values() for key in keys]
    keys = [*documents._INPUT_KEYS, *documents._OTHER_KEYS, *forcing_keys, *options_of(Intervention), *METHODS]
    assert [key for key in keys if f"`{key}`" not in MANUAL] == []
    sizes = {name: size for name, size in vars(limits).items() if name.isupper()}
    assert [name for name, size in sizes.items() if f" {size:,} " not in MANUAL] == []


@pytest.mark.parametrize(
    ("document", "setting"),
    [
        ("1/4", 0.25),
        ({"kind": "sinusoid", "mean": 2, "amplitude": 0.5, "peak": 10}, Sinusoid(2, 0.5, 365, 10)),
        ({"kind": "table", "days": [0, 9], "values": [1, 2], "between": "hold"}, Table((0, 9), (1, 2), False)),
        (
            {"kind": "seasons", "starts": [0, 90], "values": [1, 2], "names": ["wet", "dry"]},
            Table((0, 90), (1, 2), False, 365, ("wet", "dry")),
        ),
    ],
)
def test_each_kind_of_setting(document, setting):
    assert read_setting(document) == setting


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dayz": 3}, "Did you mean 'days'"),
        ({"parameters": {"densty": 1}}, "Did you mean 'density'"),
        ({"parameters": {"density": math.nan}}, "parameters.density: A finite number"),
        ({"parameters": {"bite": -1}}, r"\(bite\) must be"),
        ({"parameters": {"population": 0}}, r"\(population\) must be"),
        ({"parameters": {"I_h": 1}}, r"under \[initial\]"),
        ({"parameters": {"season": {"kind": "sinusoid", "mean": 1, "amplitude": 1.5}}}, r"\(season\) must be"),
        ({"initial": {"I_h": math.inf}}, "initial: I_h: A finite number"),
        ({"interventions": [{"kind": "adulticide", "kil": 0.5}]}, "Intervention 1: .*Did you mean 'kill'"),
        ({"ranges": {"density": [3, 2]}}, "the smaller first"),
        ({"ranges": {"densty": [2, 3]}}, "Did you mean 'density'"),
        ({"start": "04/01/2027"}, "year-month-day"),
    ],
)
def test_a_mistake_is_named(change, message):
    with pytest.raises(InputError, match=message):
        read_scenario(copy.deepcopy(EXAMPLE) | change, built_in_model)
