import pytest

from projects.editing.faults import BLANK_MODEL, diagnose
from projects.library import model_texts

TEXT = """title = "SIR"
days = 100
[states]
S = { start = "N - 1" }
I = { start = 1, infected = true }
R = {}
[parameters.beta]
value = 0.5
[parameters.N]
label = "People"
value = 1000
[definitions]
share_ill = "I / N"
force = "beta * share_ill"
[[flows]]
from = "S"
to = "I"
rate = "force * S"
infection = true
[[flows]]
from = "I"
to = "R"
rate = "I / 5"
[[pulses]]
every = 7
set = { S = "0.9 * S" }
"""


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [
        ('"force * S"', '"forse * S"', "Did you mean 'force'?"),
        ('"I / 5"', '"I / 0,5"', "decimals with a point"),
        ('"I / 5"', '"0.2"', "Multiply the rate by I"),
        ('"I / N"', '"force / N"', "in a circle"),
        ('to = "R"', 'to = "R"  ]', "not valid TOML"),
        ('to = "R"', 'to = "r"', "Did you mean 'R'?"),
        ('to = "I"', 'to = "R" ', "'infected = true', and 'R' is not"),
        ("value = 1000", "valeu = 1000", "Did you mean 'value'?"),
        ("value = 1000", 'value = "many"', "not a finite number"),
        ('"N - 1"', '"1 - N"', "must be at least 0"),
        ("R = {}", "R = { stat = 1 }", "Did you mean 'start'?"),
        ("days = 100", "days = -1", "must be at least"),
        ("days = 100", "dais = 100", "Did you mean 'days'?"),
        ('{ S = "0.9', '{ s = "0.9', "Did you mean 'S'?"),
        ("[[pulses]]\nevery = 7", "[[pulses]]\nevery = 0", "must be above 0"),
    ],
)
def test_a_fault_is_placed_and_a_fix_suggested(old, new, advice):
    found = diagnose(TEXT.replace(old, new))
    assert advice in found.message
    assert found.line == TEXT[: TEXT.index(old)].count("\n") + 1


@pytest.mark.parametrize("rate", ["min(I, beta)", "I^beta", "N * (1 - exp(-beta * I))", "if(I > beta, N, 0)"])
def test_an_outflow_that_vanishes_with_its_state_draws_no_warning(rate):
    assert diagnose(TEXT.replace("I / 5", rate)).message == ""


def test_infected_states_without_an_infection_draw_a_warning():
    found = diagnose(TEXT.replace("infection = true", ""))
    assert found.model is not None
    assert "R0 would be 0" in found.message


@pytest.mark.parametrize("model_id", ["blank", *model_texts()])
def test_our_own_models_have_no_fault(model_id):
    assert diagnose(model_texts().get(model_id, BLANK_MODEL)).message == ""
