from dataclasses import replace

from projects.library import built_in_model
from projects.scenarios.interventions import Intervention
from projects.scenarios.remodelling import with_model
from projects.scenarios.scenario import Scenario
from solvers.language.reader import read_model


def test_what_still_applies_is_kept_and_the_rest_is_named():
    model = built_in_model("ross-macdonald")
    fogging, cases = Intervention("adulticide", "Fog", kill=0.5), Intervention("imported_cases", "Visit", cases=3)
    scenario = replace(
        Scenario.of(model),
        parameters={"a": 0.4, "n": 12.0, "m": 20.0},
        initial={"I_h": 5.0, "I_m": 2.0},
        interventions=(fogging, cases),
        ranges={"a": (0.2, 0.5), "n": (8.0, 14.0)},
    )
    text = model.text.replace("I_m", "V").replace("parameters.n]", "parameters.eip]").replace("g * n)", "g * eip)")
    text = text.replace("value = 3\n", "value = 3\nmax = 10\n").replace('imported = ["I_h"]', "")
    moved, lost = with_model(scenario, read_model(text))
    assert (moved.parameters, moved.initial, moved.interventions) == ({"a": 0.4}, {"I_h": 5}, (fogging,))
    assert moved.ranges == {"a": (0.2, 0.5)}
    assert sorted(lost) == ["I_m", "Visit", "m", "n", "the range of n"]
