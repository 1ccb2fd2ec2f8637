"""The forms in which offices send a table. Each expected answer is worked out from a calendar."""

import pytest

from projects.imports.cells import Source
from projects.imports.reading import Reading
from projects.imports.recipe import Question, Recipe
from solvers.errors import InputError


def read(text, **choices):
    return Reading(Source("table.csv", text.encode()), Recipe(**choices)).read()


def shown(dataset):
    """As 'first day of the first period, last day of the last: values', with _ for a missing one."""
    starts, ends, values = (column.plain_cells() for column in dataset.table().columns[:3])
    return f"{starts[0]} {ends[-1]}: " + " ".join("_" if value is None else f"{value:.10g}" for value in values)


def lines(text):
    return text.replace(" / ", "\n") + "\n"


WEEKS = "2023-01-15 2023-02-04: 5 7 9"
MONTHS = "2023-01-01 2023-03-31: 5 7 9"
FIRST_WEEKS = "2023-01-01 2023-01-21: 5 7 9"
NEW_YEAR = "2014-12-21 2015-01-10: 5 7 9"

READ_ALONE = {
    "iso": ("date,cases / 2023-01-15,5 / 2023-01-22,7 / 2023-01-29,9", WEEKS),
    "clock": ("date,cases / 2023-01-15T00:00:00Z,5 / 2023-01-22 00:00,7 / 2023-01-29 12:00:00 AM,9", WEEKS),
    "day first": ("fecha;casos / 15/01/2023;5 / 22/01/2023;7 / 29/01/2023;9", WEEKS),
    "month first": ("date\tcases / 1/15/23\t5 / 1/22/23\t7 / 1/29/23\t9", WEEKS),
    "dots": ("Data;Casos / 15.01.2023;5 / 22.01.2023;7 / 29.01.2023;9", WEEKS),
    "compact": ("date,cases / 20230115,5 / 20230122,7 / 20230129,9", WEEKS),
    "excel": ("date,cases / 44941,5 / 44948,7 / 44955,9", WEEKS),
    "excel with time": ("date,cases / 44941.5,5 / 44948.5,7 / 44955.5,9", WEEKS),
    "excel under any heading": ("Periodo,casos / 44941,5 / 44948,7 / 44955,9", WEEKS),
    "english": ('date,cases / "Jan 15, 2023",5 / 22nd January 2023,7 / 29-Jan-23,9', WEEKS),
    "spanish": ("fecha;casos / domingo, 15 de enero de 2023;5 / 22-ene-2023;7 / dom 29 ene. 2023;9", WEEKS),
    "portuguese": ("data;casos / 15 de janeiro de 2023;5 / 22/jan/2023;7 / domingo, 29 de janeiro de 2023;9", WEEKS),
    "three columns": ("Año,Mes,Día,Casos / 2023,1,15,5 / 2023,1,22,7 / 2023,1,29,9", WEEKS),
    "week ending": ("week ending,cases / 2023-01-21,5 / 2023-01-28,7 / 2023-02-04,9", WEEKS),
    "newest first": ("date,cases / 2023-01-29,9 / 2023-01-22,7 / 2023-01-15,5", WEEKS),
    "no headings": ("2023-01-15\t5 / 2023-01-22\t7 / 2023-01-29\t9", WEEKS),
    "no headings, first missing": ("2023-01-15,NA / 2023-01-22,7 / 2023-01-29,9", "2023-01-15 2023-02-04: _ 7 9"),
    "row numbers": ('"","date","cases" / "1",2023-01-15,5 / "2",2023-01-22,7 / "3",2023-01-29,9', WEEKS),
    "dressed": (
        "Boletín 12;; / Casos de dengue, 2023;; / ;; / Fecha ; Casos ; / 2023-01-15 ; 5 ; / ;; / 2023-01-22;7*; / "
        "2023-01-29;9; / Total;21; / ;; / * Provisional;; / Fuente: SIVIGILA, 2023;;",
        WEEKS,
    ),
    "total first": ("date,cases / Total,21 / 2023-01-15,5 / 2023-01-22,7 / 2023-01-29,9", WEEKS),
    "headings repeated": ("date,cases / 2023-01-15,5 / date,cases / 2023-01-22,7 / 2023-01-29,9", WEEKS),
    "units row": ("date,rain / ,mm / 2023-01-15,5 / 2023-01-22,7 / 2023-01-29,9", WEEKS),
    "month names": ("Ano;Mês;Casos / 2023;Janeiro;5 / 2023;Fevereiro;7 / 2023;Março;9", MONTHS),
    "month and year": ("mes,casos / ene-23,5 / feb-23,7 / mar-23,9", MONTHS),
    "year-month": ("period,cases / 2023-01,5 / 2023-02,7 / 2023-03,9", MONTHS),
    "firsts of months": ("date,cases / 2023-01-01,5 / 2023-02-01,7 / 2023-03-01,9", MONTHS),
    "ends of months": ("date,cases / 2023-01-31,5 / 2023-02-28,7 / 2023-03-31,9", MONTHS),
    "merged years": ("Year,Month,Cases / 2023,Jan,5 / ,Feb,7 / ,Mar,9", MONTHS),
    "months under a title": ("Dengue 2023 / Mes,Casos / Enero,5 / Febrero,7 / Marzo,9", MONTHS),
    "four-week periods": (
        "date,cases / 2023-01-01,5 / 2023-01-29,7 / 2023-02-26,9 / 2023-03-26,2",
        "2023-01-01 2023-04-22: 5 7 9 2",
    ),
    "years": ("year,cases / 2020,5 / 2021,7 / 2022,9", "2020-01-01 2022-12-31: 5 7 9"),
    "201453": ("SE,casos / 201452,5 / 201453,7 / 201501,9", NEW_YEAR),
    "201453 as a number": ("SE;casos / 201.452;5 / 201453.0;7 / 201 501;9", NEW_YEAR),
    "a population like 201453": ("year,month,population,cases / 2023,1,201453,5 / 2023,2,201453,7 / 2023,3,201453,9", MONTHS),
    "2014-W53": ("week,cases / 2014-W52,5 / 2014-W53,7 / 2015-W01,9", NEW_YEAR),
    "53/2014": ("semana,casos / 52/2014,5 / 53/2014,7 / 01/2015,9", NEW_YEAR),
    "year and week": ("ANO,SEMANA,casos / 2014,52,5 / 2014,53,7 / 2015,1,9", NEW_YEAR),
    "year with a thousands mark": ("Año;Semana;Casos / 2.014;52;5 / 2.014;53;7 / 2.015;1;9", NEW_YEAR),
    "weeks across new year": ("Dengue 2014-2015 / Semana,Casos / 52,5 / 53,7 / 1,9", NEW_YEAR),
    "Semana 01": ("Casos 2023 / Semana;Casos / Semana 01;5 / Semana 02;7 / Semana 03;9 / Total;21", FIRST_WEEKS),
    "SE 01": ("Dengue,2023 / SE,Casos / SE 01,5 / SE 02,7 / SE 03,9", FIRST_WEEKS),
    "year in the heading": ("Semana,Casos 2023 / SE 01,5 / SE 02,7 / SE 03,9", FIRST_WEEKS),
    "week, month and year": ("year,month,week,cases / 2023,1,1,5 / 2023,1,2,7 / 2023,1,3,9", FIRST_WEEKS),
    "column per week": ("Dengue 2023 / Distrito,SE 01,SE 02,SE 03,Total / Norte,5,7,9,21", FIRST_WEEKS),
    "numbered weeks": ("Casos por semana, 2023 / Distrito;1;2;3 / Norte;5;7;9 / Total;5;7;9", FIRST_WEEKS),
    "column per date": ("place,2023-01-15,2023-01-22,2023-01-29 / North,5,7,9", WEEKS),
    "column per month": ("Year,Jan,Feb,Mar,Total / 2023,5,7,9,21", MONTHS),
    "column per year": (
        "Semana,2014,2015 / 52,1,3 / 53,2, / Total,3,3",
        "2014-12-21 2016-01-02: 1 2 3",
    ),
    "thousands": ("SE;casos / 202301;1.063 / 202302;7 / 202303;12.500", "2023-01-01 2023-01-21: 1063 7 12500"),
    "thousands commas": ('week,cases / 202301,"1,063" / 202302,7 / 202303,1 200', "2023-01-01 2023-01-21: 1063 7 1200"),
    "decimal commas": ("data;chuva / 2023-01-01;,8 / 2023-01-02;1.012,5 / 2023-01-03;3", "2023-01-01 2023-01-03: 0.8 1012.5 3"),
    "counts with zero decimals": ("week,cases / 202301,5.000 / 202302,7.000 / 202303,0.000", "2023-01-01 2023-01-21: 5 7 0"),
    "missing": (
        "date,rain / 2023-01-01,NA / 2023-01-02,null / 2023-01-03,-9999 / 2023-01-04, / 2023-01-05,0",
        "2023-01-01 2023-01-05: _ _ _ _ 0",
    ),
    "day numbers": ("day,cases / 0,5 / 7,7 / 14,9", "0.0 20.0: 5 7 9"),
    "exact repeat": ("date,cases / 2023-01-15,5 / 2023-01-22,7 / 2023-01-22,7 / 2023-01-29,9", WEEKS),
    "day of the year": ("YEAR,DOY,rain / 2023,15,5 / 2023,22,7 / 2023,29,9", WEEKS),
    "rain headed mm": ("date,mm / 2023-01-15,5 / 2023-01-22,7 / 2023-01-29,9", WEEKS),
    "full-width digits": ("date,cases / 2023-01-15,５ / 2023-01-22,7 / 2023-01-29,9", WEEKS),
    "dashes for units": ("Año,Semana,Casos / -,-,- / 2023,1,5 / 2023,2,7 / 2023,3,9", FIRST_WEEKS),
    "station details in two columns": (
        "UF:;MG / CODIGO:;521 / LATITUDE:;-19,88 / LONGITUDE:;-43,96 / ALTITUDE:;854 / Data;Chuva / "
        "2023/01/15;5 / 2023/01/22;7 / 2023/01/29;9 / 2023/02/05;0 / 2023/02/12;1",
        "2023-01-15 2023-02-18: 5 7 9 0 1",
    ),
    "new year, newest first": ("Dengue 2014-2015 / Semana,Casos / 2,1 / 1,9 / 53,7 / 52,5", "2014-12-21 2015-01-17: 5 7 9 1"),
    "week left over": ("Dengue 2015 / Semana,Casos / 53,5 / 1,7 / 2,9 / 3,1", "2014-12-28 2015-01-24: 5 7 9 1"),
    "days across new year": ("Dengue 2014-2015 / Fecha,Casos / 21-dic,5 / 28-dic,7 / 4-ene,9", NEW_YEAR),
    "empty corner": (",2022,2023 / Jan,1,5 / Feb,2,7", "2022-01-01 2023-02-28: 1 2 5 7"),
    "two years of one district": ("Distrito,2022,2023 / Norte,100,500", "2022-01-01 2023-12-31: 100 500"),
}  # fmt: skip


@pytest.mark.parametrize("form", READ_ALONE)
def test_reads_without_help(form):
    text, answer = READ_ALONE[form]
    assert shown(read(lines(text))) == answer


ASKED = {
    "order": ("date,cases / 01/01/2023,5 / 01/02/2023,7 / 01/03/2023,9", "date_order", "dmy", MONTHS),
    "dash as zero": ("week,cases / 202301,5 / 202302,- / 202303,9", "dash", "zero", "2023-01-01 2023-01-21: 5 0 9"),
    "dash as missing": ("week,cases / 202301,5 / 202302,- / 202303,9", "dash", "missing", "2023-01-01 2023-01-21: 5 _ 9"),
    "year": ("Semana,Casos / SE 01,5 / SE 02,7 / SE 03,9", "year", 2023, FIRST_WEEKS),
    "weeks or months": ("period,cases / 202301,5 / 202302,7 / 202303,9", "resolution", "month", MONTHS),
    "iso weeks": ("week,cases / 2015-W52,5 / 2015-W53,7 / 2016-W01,9", "weeks", "iso", "2015-12-21 2016-01-10: 5 7 9"),
    "column": ("week,men,women / 202301,1,5 / 202302,1,7 / 202303,1,9", "value", "women", FIRST_WEEKS),
    "mark": ("date;rain / 2023-01-15;1,250 / 2023-01-22;2,500", "decimal", "comma", "2023-01-15 2023-01-28: 1.25 2.5"),
    "mark in an unnamed column": (
        "date;value / 2023-01-15;1,250 / 2023-01-22;2", "decimal", "comma", "2023-01-15 2023-01-28: 1.25 2",
    ),
    "repeats": ("week,cases / 202301,5 / 202302,3 / 202302,4 / 202303,9", "repeats", "sum", FIRST_WEEKS),
    "district": (
        "week,area,cases / 202301,N,5 / 202301,S,5 / 202302,N,7 / 202302,S,7 / 202303,N,9", "where", ("area=N",), FIRST_WEEKS,
    ),
    "district by code": (
        "week,code,cases / 202301,31,5 / 202301,32,5 / 202302,31,7 / 202302,32,7 / 202303,31,9", "where", ("code=31",), FIRST_WEEKS,
    ),
    "district in a wide table": (
        "2023 / area,SE 1,SE 2,SE 3 / N,5,7,9 / S,1,1,1 / Total,6,8,10", "where", ("area=N",), FIRST_WEEKS,
    ),
    "merged districts": (
        "area,week,cases / N,202301,5 / ,202302,7 / ,202303,9 / S,202301,1 / ,202302,1 / ,202303,1", "where", ("area=N",), FIRST_WEEKS,
    ),
    "mixed resolutions": (
        "start,end,cases / 2023-01-01,2023-12-31,99 / 2023-01-01,2023-01-31,5 / 2023-02-01,2023-02-28,7 / 2023-03-01,2023-03-31,9",
        "resolution", "month", MONTHS,
    ),
    "a row of totals in each week": (
        "week,area,cases / 202301,N,2 / 202301,S,3 / 202301,Total,5 / 202302,N,7 / 202302,Total,7", "where", ("area=Total",),
        "2023-01-01 2023-01-14: 5 7",
    ),
    "Jan 15": ("Dengue 2023 / date,cases / Jan 15,5 / Jan 22,7 / Jan 29,9", "resolution", "week", WEEKS),
    "two dates": (
        "onset,notified,cases / 2023-01-15,2023-01-18,5 / 2023-01-22,2023-01-25,7 / 2023-01-29,2023-02-03,9", "time", ("onset",), WEEKS,
    ),
}  # fmt: skip


@pytest.mark.parametrize("form", ASKED)
def test_asks_and_then_reads(form):
    text, key, reply, answer = ASKED[form]
    with pytest.raises(Question) as asked:
        read(lines(text))
    assert asked.value.key == key
    assert shown(read(lines(text), **{key: reply})) == answer


REFUSED = {
    "": "empty",
    "just some words": "No table",
    "date,cases / 2023-01-15,5 / 2023-02-30,7 / 2023-01-29,9": "Row 3: '2023-02-30'",
    "date,cases / 2023-01-15,#DIV/0! / 2023-01-22,7 / 2023-01-29,9": "Row 2",
    "2023-01-15,about 5 / 2023-01-22,7 / 2023-01-29,9": "Row 1",
    "year,week,cases / about 2023,1,2 / 2023,2,7 / 2023,3,9": "Row 2",
    "date,wMel positive,tested / 2023-01-15,9,8": "more carriers",
    "date,cases / 2023-01-15,5 / ,7 / 2023-01-29,9": "Row 3",
    "date,cases / 2023-01-15,5 / 2023-01-22,seven / 2023-01-29,9": "Row 3: 'seven'",
    "date,cases / 2023-01-15,5 / 2023-01-22,=1+1 / 2023-01-29,9": "Row 3",
    "date,cases / 2023-01-15,5 / 2023-01-22,1e999 / 2023-01-29,9": "Row 3",
    "date,cases / 2023-01-15,5 / 2023-01-22,1,063 / 2023-01-29,9": "more cells",
    "date,cases / 2023-01-15,5 / 2023-01-22,7 / 2023-13-45,NA / 2023-01-29,x": "Row 5",
    'date,cases,note / 2023-01-15,5,"late / 2023-01-22,7, / 2023-01-29,9,': "quotation mark",
    "start,end,cases / 2023-01-15,2023-01-10,5 / 2023-01-22,2023-01-28,7": "end before",
    "year,month,cases / 2023,1,5 / 2023,13,7 / 2023,3,9": "Row 3",
    "year,month,day,rain / 2023,1,1,5 / 2023,1,32,7 / 2023,1,3,9": "Row 3",
    "year,week,cases / 2023,1,5 / 20233,2,7 / 2023,3,9": "Row 3",
}


@pytest.mark.parametrize("text", REFUSED)
def test_refusal_names_the_cause(text):
    with pytest.raises(InputError, match=REFUSED[text]):
        read(lines(text))


def test_repeats_gaps_negatives_and_totals_are_reported_by_row():
    notes = " ".join(read(lines("week,cases / 202301,5 / 202301,5 / 202302,-2 / 202305,9 / 202306, / Total,12")).notes)
    assert "counted once: rows 3" in notes
    assert "kept as they are: rows 4" in notes
    assert "14 days have no row. They come before rows 5" in notes
    assert "Missing values: rows 6" in notes
    assert "left out: rows 7" in notes


def test_a_row_above_the_table_that_holds_data_is_not_dropped():
    text = "date,cases,note / 2023-01-01,1, / 2023-01-08,3, / pending,NA,late / " + " / ".join(
        f"2023-01-{day},{day}," for day in (15, 22, 29)
    )
    assert shown(read(lines(text))) == "2023-01-01 2023-02-04: 1 3 15 22 29"


def test_running_totals_restart_each_year():
    text = "year,week,cases / 2022,51,90 / 2022,52,100 / 2023,1,4 / 2023,2,10"
    assert shown(read(lines(text), cumulative=True)) == "2022-12-18 2023-01-14: 90 10 4 6"


def test_a_missing_running_total_lengthens_the_next_period():
    dataset = read(lines("week,cases / 202301,4 / 202302,NA / 202303,10 / 202304,9"), cumulative=True)
    assert dataset.values.tolist() == [4, 6, -1]
    assert dataset.lengths.tolist() == [7, 14, 7]


def test_running_totals_left_as_they_are_draw_a_remark():
    text = "week,cases\n" + "".join(f"2023{week:02},{week**2}\n" for week in range(1, 20))
    assert "running totals" in read(text).notes[-1]


def test_filters_ignore_case_and_accents_and_suggest_a_near_name():
    text = lines("week,town,disease,cases / 202301,São José,Dengue,5 / 202301,São José,Zika,1 / 202301,Itu,Dengue,2")
    assert read(text, where=("TOWN=sao jose", "disease=dengue")).values.tolist() == [5]
    with pytest.raises(InputError, match="Did you mean 'Dengue'"):
        read(text, where=("disease=Denge",))


def test_trap_data_keep_their_sample_sizes():
    dataset = read(lines("date,wMel %,tested / 2023-01-15,12.5%,80 / 2023-02-12,50%,64"))
    assert (dataset.kind, dataset.shares.tolist(), dataset.sizes.tolist()) == ("wolbachia", [0.125, 0.5], [80, 64])


def test_small_percentages_are_not_taken_for_shares():
    assert read(lines("day,wMel / 0,0.5% / 14,1.25%")).shares.tolist() == [0.005, 0.0125]


def test_counts_of_carriers_become_shares_of_those_tested():
    dataset = read(lines("date,wolbachia positive,tested / 2023-01-15,10,80 / 2023-02-12,32,64 / 2023-03-12,0,0"))
    assert dataset.shares[:2].tolist() == [0.125, 0.5]
    assert shown(dataset).endswith("_")


def test_months_and_weeks_in_one_column_keep_their_lengths():
    dates = ["2022-09-01", "2022-10-01", "2022-11-01", "2022-12-01", "2023-01-01", "2023-01-08", "2023-01-15"]
    dataset = read("date,cases\n" + "".join(f"{date},1\n" for date in dates))
    assert dataset.lengths.tolist() == [30, 31, 30, 31, 7, 7, 7]


def test_adding_districts_up_leaves_out_their_total():
    text = lines("week,area,cases / 202301,N,2 / 202301,S,3 / 202301,Total,5 / 202302,N,7 / 202302,Total,7")
    assert read(text, repeats="sum").values.tolist() == [5, 7]
