from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from projects.languages import load_language
from projects.options import Span
from projects.typed_numbers import AmbiguousNumber, read_number, write_number
from solvers.errors import InputError
from solvers.wording import set_language


@pytest.fixture(params=[".", ","])
def mark(request):
    set_language(replace(load_language("en"), decimal_mark=request.param))
    yield request.param
    set_language(load_language("en"))


def test_numbers_read_the_same_under_either_decimal_mark(mark):
    meanings = {
        "5.15e-7": 5.15e-7, "5,15E-7": 5.15e-7, "1e-7": 1e-7, "1/14.5": 1 / 14.5, "1/14,5": 1 / 14.5, "0,5": 0.5,
        "0.5": 0.5, ",5": 0.5, "0.125": 0.125, "0,125": 0.125, "1,5": 1.5, "1,5000": 1.5, "1234,567": 1234.567,
        "1,500e3": 1500, "12 000": 12000, "12\u00a0000,5": 12000.5, "1,500,000": 1.5e6, "1.500.000": 1.5e6,
        "1,234.5": 1234.5, "1.234,5": 1234.5, "40%": 0.4, "2,5 %": 0.025, " -3 ": -3, "−3": -3, "2^10": 1024,
    }  # fmt: skip
    assert {text: read_number(text, points_group_thousands=mark == ",") for text in meanings} == meanings


@pytest.mark.parametrize(
    ("text", "readings"),
    [("1,500", (1.5, 1500)), ("-12,000", (-12, -12000)), ("3/1,500", (2, 0.002)), ("1,500*1e3", (1500, 1.5e6))],
)
def test_a_comma_before_three_digits_is_asked_about(text, readings):
    with pytest.raises(AmbiguousNumber) as caught:
        read_number(text)
    assert caught.value.readings == readings


def test_a_point_is_doubtful_only_where_points_group_thousands():
    assert read_number("1.500") == 1.5
    with pytest.raises(AmbiguousNumber):
        read_number("1.500", points_group_thousands=True)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "%",
        "abc",
        "nan",
        "inf",
        "1e999",
        "1/0",
        "1,2,3",
        "1.2.3",
        "1 2",
        "1,23.4",
        "1,234.567,8",
        "__import__('os')",
    ],
)
def test_what_is_not_a_finite_number_is_refused(text):
    with pytest.raises(InputError):
        read_number(text)


def test_what_a_field_shows_reads_back_without_a_question(mark):
    @given(st.floats(-1e300, 1e300, allow_subnormal=False) | st.integers(-999_999, 999_999).map(lambda n: n / 1000))
    def check(value):
        shown = write_number(value)
        assert read_number(shown, points_group_thousands=mark == ",") == pytest.approx(value, rel=5e-6, abs=0)

    check()


@given(st.floats(-1e9, 1e9), st.floats(1e-3, 1e9), st.none() | st.integers(2, 1000))
def test_a_span_reads_back_exactly(low, width, count):
    span = Span("bite", (low, low + width), count)
    assert Span.read(str(span)) == span
