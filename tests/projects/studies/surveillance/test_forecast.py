import csv
import datetime
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from epiweeks import Week
from pypdf import PdfReader

from projects.data.dataset import as_dates, day_count
from projects.data.joining import updated
from projects.reports.bulletin import write_bulletin
from projects.studies.surveillance.forecast import wording
from projects.studies.surveillance.forecast.computing import past_forecasts, this_week
from projects.studies.surveillance.forecast.figures import figures
from projects.studies.surveillance.forecast.record import case_record
from projects.studies.surveillance.forecast.reporting import reporting_of
from projects.studies.surveillance.forecast.settings import ForecastSettings
from projects.studies.surveillance.forecast.tables import chap_table, latest_hubverse_table, tables
from solvers.errors import InputError
from solvers.forecasting.alerts import Level
from solvers.forecasting.draws import HIGH, LOW, MEDIAN
from solvers.progress import Progress
from tests.made_up_cases import as_cases, weekly_counts, with_reports, write_cases

COUNTS = weekly_counts(230)


def week_of(dataset, **settings):
    return this_week(dataset, ForecastSettings(**settings), Progress())


def forecasts(dataset, *origins):
    reporting = reporting_of(case_record(dataset), dataset, 0)
    return past_forecasts(reporting, np.array([0]), np.array(origins), Progress())[0]


def latest(values):
    return forecasts(as_cases(values), len(values) - 1)[0]


def width(quantiles):
    return np.log((quantiles[..., HIGH] + 1) / (quantiles[..., LOW] + 1))


@pytest.fixture(scope="module")
def zoned():
    zones = np.array([weekly_counts(230, seed, 20) for seed in (1, 2, 3)] + [np.full(230, np.nan)])
    zones[1, -4:] = zones[1].max() * np.array([1, 1.2, 1.5, 2]) // 1
    names = ("Centre", "<b>Río & Mar</b>", "=North", "No counts")
    return week_of(as_cases(np.nansum(zones, axis=0), zones=names, zone_values=zones))


def test_later_counts_change_no_earlier_forecast():
    changed = np.r_[COUNTS[:151], 30 * COUNTS[151:][::-1]]
    changed[160:170] = np.nan
    before = forecasts(as_cases(COUNTS), 60, 150, 151)
    after = forecasts(as_cases(changed), 60, 150, 151)
    assert np.array_equal(before[:2], after[:2])
    assert not np.array_equal(before[2], after[2])
    assert before[1] == pytest.approx(week_of(as_cases(COUNTS[:151])).whole.forecast)


def test_later_reports_change_no_earlier_forecast():
    dataset = with_reports(as_cases(COUNTS[:120]))
    replayed = forecasts(dataset.as_of(dataset.ends[-1]), 100)
    assert replayed == pytest.approx(forecasts(dataset.as_of(dataset.ends[100]), 100))


def test_it_beats_both_baselines_with_honest_ranges():
    near, far = week_of(as_cases(weekly_counts(420))).whole.track.skills
    assert (near.first, near.last, far.first, far.last) == (1, 4, 5, 13)
    assert max(near.against_flat, far.against_flat, near.against_seasonal) < 0.85
    assert 0.85 < near.inside_90 < 0.97
    assert 0.8 < far.inside_90 < 0.98


def test_when_it_loses_it_says_so_and_shows_the_baseline():
    week = week_of(as_cases(np.tile(np.repeat([5, 200, 20, 400], 13), 4)))
    assert "seasonal" in dict.fromkeys(baseline for _, baseline in week.whole.defeats)
    assert any("done worse" in warning for warning in wording.warnings(week, week.whole))
    assert "seasonal" in [series.key for series in figures(week, week.whole)[0].panels[0].series]


def test_gaps_zeros_and_short_records_widen_the_ranges():
    usual = width(latest(COUNTS))
    assert width(latest(np.r_[COUNTS[:-9], [np.nan] * 8, COUNTS[-1]]))[0] > usual[0]
    assert width(latest(np.r_[COUNTS[:-3], 0, 0, 0]))[0] > 1.3 * usual[0]
    assert width(latest(COUNTS[-12:]))[-1] > 1.3 * usual[-1]


@pytest.mark.parametrize("weeks", [2, 5, 12])
@pytest.mark.parametrize("share", [0, 0.1])
def test_a_sudden_lasting_fall_is_inside_the_range(weeks, share):
    values = weekly_counts(230, usual=800)
    low = values[-1] * share // 1
    assert latest(np.r_[values, [low] * weeks])[0, LOW] <= low


def test_one_week_with_no_report_is_not_the_end_of_the_season():
    week = week_of(as_cases(np.r_[COUNTS[:-1], 0]))
    assert week.whole.forecast[0, MEDIAN] == pytest.approx(latest(COUNTS[:-1])[1, MEDIAN], rel=0.25)
    assert any("mark it as incomplete" in warning for warning in wording.warnings(week, week.whole))


def test_a_week_that_is_always_counted_short_is_expected_to_be():
    values = np.full(52 * 8 - 2, 500.0)
    record = case_record(as_cases(values))
    slots = record.counts(np.array([0])).slots
    values[slots[: len(values)] == slots[len(values) + 1]] = 350
    first, holiday, third = latest(values)[:3, MEDIAN]
    assert holiday < 0.9 * min(first, third)


@pytest.mark.parametrize("values", [[0] * 60, [0] * 59 + [300], [3e6] * 9, [5] * 20 + [np.nan] * 300 + [7]])
def test_odd_records_give_ordered_finite_quantiles(values):
    week = week_of(as_cases(values))
    assert (np.diff(week.whole.forecast, prepend=0) >= 0).all()
    assert "nan" not in " ".join(wording.sentences(week, week.whole) + wording.warnings(week, week.whole))
    assert figures(week, week.whole)
    assert tables(week, week.whole)


@pytest.mark.parametrize(
    ("dataset", "cause"),
    [
        (as_cases([4] * 7), "at least 8"),
        (as_cases([np.nan] * 30), "there are 0"),
        (as_cases([4] * 30, days=14), "14 days"),
        (replace(as_cases([4] * 30), dated=False), "needs dates"),
        (replace(as_cases([4] * 30), kind="rain"), "case counts"),
    ],
)
def test_refusals_name_the_cause(dataset, cause):
    with pytest.raises(InputError, match=cause):
        week_of(dataset)


def test_days_are_added_into_whole_weeks_and_absent_rows_are_gaps():
    record = case_record(as_cases(np.ones(73), days=1))
    assert record.values.tolist() == [[7] * 10]
    whole = as_cases(COUNTS[:20])
    kept = np.arange(20) != 5
    record = case_record(replace(whole, starts=whole.starts[kept], ends=whole.ends[kept], values=whole.values[kept]))
    assert np.flatnonzero(np.isnan(record.values)).tolist() == [5]
    assert record.ends[:20].tolist() == whole.ends.tolist()


def test_the_nowcast_from_report_dates():
    full = with_reports(as_cases(weekly_counts(110, usual=100)))
    errors = []
    inside = []
    for last in range(20, 100, 10):
        seen = full.as_of(full.ends[last])
        nowcast = week_of(seen).whole.nowcast[-3:]
        truth = full.values[last - 2 : last + 1]
        errors.append(np.abs([nowcast[:, MEDIAN] - truth, seen.values[-3:] - truth]))
        inside.append((nowcast[:, LOW] <= truth) & (truth <= nowcast[:, HIGH]))
        assert (nowcast[:, 0] >= seen.values[-3:]).all()
    ours, raw = np.sum(errors, axis=0)
    assert (ours < 0.4 * raw).all()
    assert np.mean(inside) > 0.8


def test_one_misdated_report_does_not_make_the_last_weeks_look_complete():
    full = with_reports(as_cases(COUNTS[:60]))
    seen = full.as_of(full.ends[-1])
    seen.reports.days[0] += 3650
    assert reporting_of(case_record(seen), seen, 0).now.share[0, 0] == pytest.approx(0.1, abs=0.04)


def test_the_nowcast_from_earlier_versions():
    full = with_reports(as_cases(weekly_counts(70, usual=300)))
    dataset, *newer = (replace(full.as_of(end), reports=None) for end in full.ends[-8:])
    for each in newer:
        dataset = updated(dataset, each).dataset
    week = week_of(dataset)
    assert week.reporting.source == "versions"
    assert week.reporting.now.share[0, :3] == pytest.approx([0.1, 0.5, 0.8], abs=0.03)
    assert week.whole.nowcast[-2:, MEDIAN] == pytest.approx(full.values[-2:], rel=0.2)


def test_weeks_marked_incomplete_are_not_taken_for_a_fall():
    week = week_of(as_cases(np.r_[COUNTS[:98], COUNTS[98:100] // 4]), incomplete=2)
    assert week.whole.forecast[:4, MEDIAN] == pytest.approx(latest(COUNTS[:98])[2:6, MEDIAN], rel=0.1, abs=1)
    assert (week.whole.nowcast[:, 0] >= COUNTS[98:100] // 4).all()


def test_week_53_has_a_line_and_the_rule_can_be_changed():
    weeks = int(day_count(Week(2020, 53).startdate()) - day_count(datetime.date(2015, 1, 4))) // 7 + 1
    dataset = as_cases(np.r_[np.full(weeks - 2, 20), 60, 60])
    week = week_of(dataset)
    assert wording.sentences(week, week.whole)[0].startswith("Week 53 of 2020")
    assert (week.whole.bounds_now[-1], week.whole.zone, week.whole.level) == (20, "epidemic", Level.OUTBREAK)
    assert week_of(dataset, weeks_above=3).whole.level == Level.WARNING
    assert week_of(dataset, fewest_cases=1000).whole.level == Level.NORMAL


def test_zones_are_ranked_and_exported(zoned):
    assert [zone.name for zone in zoned.ranked_zones[::3]] == ["<b>Río & Mar</b>", "No counts"]
    assert zoned.ranked_zones[0].level == Level.OUTBREAK
    assert len(latest_hubverse_table(zoned)) == 3 * 13 * 23
    first = chap_table(zoned).records()[0]
    assert list(first)[:3] == ["time_period", "location", "sample_0"]
    assert first["time_period"] == "2019-06-02/2019-06-08"
    assert np.median(list(first.values())[2:]) == pytest.approx(zoned.places[1].forecast[0, MEDIAN], abs=1)


@pytest.mark.parametrize(("code", "title"), [("en", "bulletin"), ("es", "Boletín"), ("pt", "Boletim")])
def test_the_bulletin_is_one_page(zoned, tmp_path, code, title):
    write_bulletin(zoned, zoned.whole, tmp_path / "a.pdf", code)
    (page,) = PdfReader(tmp_path / "a.pdf").pages
    assert title in page.extract_text()
    assert "<b>Río & Mar</b>" in " ".join(page.extract_text().split())


def test_the_command_writes_rolling_hubverse_quantiles(aedeslab):
    write_cases(Path("cases.csv"), COUNTS[:60])
    said = aedeslab("forecast", "--data", "cases.csv", "--rolling", 5, "--every", 2, "--csv", "f.csv", "--json").data
    assert (said["reference_date"], len(said["forecast"]), said["alert"]["level"]) == ("2016-02-27", 13, "unknown")
    headings, *rows = csv.reader(Path("f.csv").read_text().splitlines())
    assert ",".join(headings) == "reference_date,horizon,target_end_date,location,output_type,output_type_id,value"
    assert sorted({row[0] for row in rows}) == ["2016-01-23", "2016-02-06", "2016-02-20"]
    assert (len(rows), rows[-1][1:3], rows[-1][4:6]) == (3 * 13 * 23, ["13", "2016-05-21"], ["quantile", "0.99"])
    assert "at most 52 periods" in aedeslab("forecast", "--data", "cases.csv", "--rolling", 59, "--csv", "f.csv").err


def test_the_command_nowcasts_a_list_of_patients_as_of_a_date(aedeslab):
    full = with_reports(as_cases(weekly_counts(40)))
    onsets, reported = as_dates(full.starts[full.reports.periods]), as_dates(full.reports.days)
    rows = [f"{onset},{day}\n" * int(n) for onset, day, n in zip(onsets, reported, full.reports.counts, strict=True)]
    Path("list.csv").write_text("began,told\n" + "".join(rows))
    command = ("forecast", "--data", "list.csv", "--count", "--time", "began", "--json")
    latest = aedeslab(*command, "--reported", "told", "--as-of", "2015-05-23").data["nowcast"][-1]
    assert (latest["start"], latest["reported"]) == ("2015-05-17", full.as_of(full.ends[19]).values[-1])
    expected = week_of(full.as_of(full.ends[19])).whole.nowcast[-1, [LOW, MEDIAN, HIGH]]
    assert [latest["low"], latest["median"], latest["high"]] == np.rint(expected).tolist()
    Path("list.csv").write_text("began,sex\n" + "".join(f"{day},F\n" * 3 for day in onsets))
    assert "seldom complete" in " ".join(aedeslab(*command).data["warnings"])


def test_the_command_on_months(aedeslab):
    rows = "".join(f"{2015 + month // 12},{month % 12 + 1},{count:.0f}\n" for month, count in enumerate(COUNTS[:200:4]))
    Path("cases.csv").write_text("year,month,cases\n" + rows)
    said = aedeslab("forecast", "--data", "cases.csv", "--samples", "s.csv", "--json").data
    assert [row["end"] for row in said["forecast"]] == ["2019-03-31", "2019-04-30", "2019-05-31"]
    assert Path("s.csv").read_text().splitlines()[1].startswith("2019-03,")
    assert "at most 3 months" in aedeslab("forecast", "--data", "cases.csv", "--ahead", 4).err


def ending_after_today(values, weeks):
    dataset = as_cases(values)
    shift = day_count(datetime.date.today()) - dataset.starts[-1 - weeks] - 3
    return replace(dataset, starts=dataset.starts + shift, ends=dataset.ends + shift)


def test_zeros_filled_in_advance_are_no_fall_in_cases():
    record = case_record(ending_after_today(np.r_[COUNTS[:30], np.zeros(10)], 10))
    assert record.values[0].tolist() == COUNTS[:30].tolist()
    assert "not yet begun" in record.remarks[0]
    assert "dated after today" in case_record(ending_after_today(COUNTS[:30], 2)).remarks[0]


def test_a_zone_that_has_not_reported_is_not_passed_over():
    zones = np.array([COUNTS[:30], np.r_[COUNTS[:29], np.nan]])
    week = week_of(as_cases(np.nansum(zones, axis=0), zones=("A", "B"), zone_values=zones))
    assert any("no count for the latest period: 1" in said for said in wording.warnings(week, week.whole))
    assert not any("In outbreak: 0" in said for said in wording.sentences(week, week.whole))  # none has a level


def test_an_outbreak_is_worded_by_what_is_known():
    week = week_of(as_cases(np.r_[COUNTS[:178], 900, 900]))
    assert wording.headline(week.whole) == "Outbreak: cases are above the epidemic line"
    assert "goes on or returns" in wording.sentences(week, week.whole)[1]
    assert "counted from 31 Dec 2017" in wording.track_sentences(week, week.whole)[-1]
    estimated = replace(week.whole, values=np.r_[week.whole.values[:-1], 0])
    assert "likely above" in wording.headline(estimated)


def test_a_month_is_drawn_within_itself():
    months = np.arange("2020-01", "2021-02", dtype="datetime64[M]").astype("datetime64[D]").astype(float)
    week = week_of(replace(as_cases(COUNTS[:12]), starts=months[:-1], ends=months[1:] - 1))
    assert figures(week, week.whole)[0].panels[0].series[0].x[-1] == day_count(datetime.date(2020, 12, 16))


def test_the_size_of_the_lots_changes_no_number(monkeypatch):
    dataset = as_cases(COUNTS[:90])
    in_lots = forecasts(dataset, *range(60, 90))
    monkeypatch.setattr("solvers.forecasting.draws._VALUES_AT_ONCE", 10**9)
    np.testing.assert_array_equal(forecasts(dataset, *range(60, 90)), in_lots)
