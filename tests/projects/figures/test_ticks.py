import datetime

import pytest

from projects.figures import ticks
from solvers.wording import Language, speaking


def test_linear_ticks_are_round_and_reach_both_ends():
    assert [label for _, label in ticks.linear_ticks(0.2, 0.3, 2)] == ["0.2", "0.25", "0.3"]
    assert [label for _, label in ticks.linear_ticks(-1200, 2100, 4)] == ["−1,000", "0", "1,000", "2,000"]


def test_numbers_follow_the_language():
    with speaking(Language("pt", {}, ",", ".")):
        assert ticks.number_label(1234.5) == "1.234,5"


def test_log_ticks_reach_the_smallest_numbers():
    assert ticks.log_ticks(-300, 5, 4) == [(-300, "10⁻³⁰⁰"), (-200, "10⁻²⁰⁰"), (-100, "10⁻¹⁰⁰"), (0, "10⁰")]


@pytest.mark.parametrize(("last", "pattern"), [(5, "%d %b %Y"), (40, "%d %b %Y"), (400, "%b %Y"), (36500, "%Y")])
def test_a_date_label_names_the_day_it_stands_on(last, pattern):
    start = datetime.date(2027, 1, 4)
    marks = ticks.date_ticks(0, last, start, 6)
    assert 2 <= len(marks) <= 7
    for day, label in marks:
        assert datetime.datetime.strptime(label, pattern).date() == start + datetime.timedelta(day)
