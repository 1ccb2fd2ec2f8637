import pytest

from projects.editing.faults import BLANK_MODEL, diagnose
from projects.editing.tables import SECTIONS, rows_of, with_rows
from projects.library import model_texts
from solvers.errors import InputError
from solvers.language.fields import parse_toml

STYLES = {
    "headers": """title = '''A
[[flows]]'''
[states.A] # first
start = 1
hidden = true
# about B
[states."B"]
label = "b # ["
[definitions]
# about d
d = "A" # beside d
e = "B"
[[flows]]
to = "A"
rate = 1
route = "one"
# about the second
[[flows]]
to = "B"
rate = "d"
route = "two"
""",
    "inline": """title = "T"
states = { A = { start = 1, hidden = true }, B = {} }
definitions = { d = "A", e = "B" }
flows = [
    { to = "A", rate = 1, route = "one" },
    { to = "B", rate = "d", route = "two" },
]
""",
    "scattered": """title = "T"
[states.A]
start = 1
hidden = true
[[flows]]
to = "A"
rate = 1
route = "one"
[states.B]
[[flows]]
to = "B"
rate = "d"
route = "two"
""",
    "dotted": """title = "T"
states.A.start = 1
states.A.hidden = true
states.B.start = 2
flows = [{ to = "A", rate = 1, route = "one" }, { to = "B", rate = "d", route = "two" }]
""",
}


def rows(text, key):
    return rows_of(parse_toml(text), key)


def comments(text):
    return [line for line in text.splitlines() if line.startswith("#")]


@pytest.mark.parametrize("model_id", model_texts())
def test_every_table_of_a_built_in_model_takes_an_edit_and_gives_it_back(model_id):
    text = model_texts()[model_id]
    for key, section in SECTIONS.items():
        before = rows(text, key)
        assert with_rows(text, key, before) == text
        edited = [list(row) for row in before]
        for row in edited[:1]:
            row[1] = "changed"
        edited.append(["new", "1"] + [""] * (len(section.columns) - 2))
        changed = with_rows(text, key, edited)
        assert rows(changed, key) == edited
        restored = with_rows(changed, key, before)
        assert {name: part for name, part in parse_toml(restored).items() if part != {}} == parse_toml(text)
        assert comments(restored) == comments(text)


@pytest.mark.parametrize("style", STYLES)
def test_a_renamed_row_keeps_the_keys_that_the_table_does_not_show(style):
    edited = rows(STYLES[style], "states")
    edited[0][:2] = "Z", 'a "label" \\'
    states = parse_toml(with_rows(STYLES[style], "states", edited))["states"]
    assert states.keys() == {"Z", "B"}
    assert states["Z"] == {"start": 1, "hidden": True, "label": 'a "label" \\'}


@pytest.mark.parametrize("style", STYLES)
def test_deleting_a_row_leaves_its_neighbour_whole(style):
    text = STYLES[style]
    for key in ("flows", "states"):
        text = with_rows(text, key, rows(text, key)[1:])
    assert parse_toml(text)["flows"] == [{"to": "B", "rate": "d", "route": "two"}]
    assert list(parse_toml(text)["states"]) == ["B"]
    assert comments(text) == comments(STYLES[style])


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("key", SECTIONS)
def test_a_row_can_be_added_in_any_style_of_file(style, key):
    text = STYLES[style]
    edited = [*rows(text, key), ["new", "1"] + [""] * (len(SECTIONS[key].columns) - 2)]
    after = parse_toml(with_rows(text, key, edited))
    assert sorted(rows_of(after, key)) == sorted(edited)
    assert after | {key: None} == parse_toml(text) | {key: None}


def test_a_changed_formula_keeps_its_comments():
    text = with_rows(STYLES["headers"], "definitions", [["d", "2 * A"], ["f", "B"]])
    assert '# about d\nd = "2 * A" # beside d\nf = "B"\n' in text


def test_a_model_can_be_built_in_the_tables_alone():
    text = BLANK_MODEL
    for key, typed in (
        ("states", [["S", "", "", "990", ""], ["", "Ill", "", "", ""]]),  # the label is typed before the name
        ("states", [["S", "", "", "990", ""], ["I", "Ill", "", "10", "✓"]]),
        ("parameters", [["inf", "", "1/4", "", "0.1 : 1"]]),
        ("flows", [["S", "I", "inf * S * I / 1000", "x", ""]]),
        ("noise", [["I", "inf"]]),
        ("pulses", [["", "5", "", "S = 0.5 * S; I = 0"]]),
        ("outputs", [["total", "", "", "S + I", "no"]]),
    ):
        text = with_rows(text, key, typed)
    found = diagnose(text)
    assert found.message == ""
    assert (found.model.infected, found.model.defaults) == (("I",), {"inf": 0.25})
    assert (found.model.noise["I"].name, list(found.model.pulses[0].changes)) == ("inf", ["S", "I"])
    assert not found.model.outputs["total"].cumulative


def test_a_repeated_name_is_refused():
    with pytest.raises(InputError, match="'X' is used for two things"):
        with_rows(BLANK_MODEL, "states", rows(BLANK_MODEL, "states") * 2)


@pytest.mark.parametrize("text", ["states = 3", "states.X = 3", "states = [{}]"])
def test_a_section_of_the_wrong_shape_is_left_for_the_text(text):
    with pytest.raises(InputError, match="under Text"):
        with_rows(text, "states", [["X", "a", "", "", ""]])
