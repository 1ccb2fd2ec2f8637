"""The period that each row covers."""

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import pairwise
from typing import cast

import numpy as np
from epiweeks import Week

from projects.data.dataset import ORIGIN, as_dates, years_and_days
from projects.imports.cells import Cell, cell_text
from projects.imports.labels import Label, full_year, mentions, read_label
from projects.imports.layout import Layout
from projects.imports.numbers import excel_day, is_blank, is_number, read_numbers, whole_number, year_number
from projects.imports.recipe import DATE_ORDERS, RESOLUTIONS, WEEKS, Question, Recipe
from solvers.arrays import Floats
from solvers.errors import InputError
from solvers.wording import tr

_ORIGIN = ORIGIN.toordinal()
_EXCEL_ORIGIN = datetime.date(1899, 12, 30).toordinal() - _ORIGIN


@dataclass(frozen=True)
class Periods:
    """NaN for a row whose time cannot be read. `ends` is None when only a date is given, and says nothing of length."""

    starts: Floats
    ends: Floats | None
    dated: bool = True
    notes: tuple[str, ...] = ()
    date_order: str | None = None


def _day(year: int, month: int, day: int) -> float:
    try:
        return datetime.date(year, month, day).toordinal() - _ORIGIN
    except (ValueError, OverflowError):
        return np.nan


def _each(cells: Sequence[object], meaning: Callable[..., float]) -> Floats:
    known = {cell: meaning(cell) for cell in dict.fromkeys(cells)}
    return np.fromiter(map(known.__getitem__, cells), float, len(cells))


def _date_order(labels: dict[Cell, Label | None], recipe: Recipe) -> str | None:
    slashed = {cell: label for cell, label in labels.items() if label and label.form == "slashes"}
    if recipe.date_order or not slashed:
        return recipe.date_order
    orders = ["dmy", "mdy"] + ["ymd"] * all(
        label.year < 32 and "/" not in str(cell) and "." not in str(cell) for cell, label in slashed.items()
    )
    readings = {order: [_slashed_day(label, order) for label in slashed.values()] for order in orders}
    faults = {order: int(np.isnan(days).sum()) for order, days in readings.items()}
    best = [order for order in orders if faults[order] == min(faults.values())]
    if all(np.array_equal(readings[order], readings[best[0]], equal_nan=True) for order in best):
        return best[0]
    example = next(
        cell for cell, one, other in zip(slashed, readings[best[0]], readings[best[-1]], strict=True) if one != other
    )
    raise Question(
        tr("Dates such as '{text}' can be read in more than one order.", text=cell_text(example)),
        "date_order",
        {order: DATE_ORDERS[order] for order in best},
    )


def _slashed_day(label: Label, order: str) -> float:
    parts = dict(zip(order, (label.part, label.day, label.year), strict=True))
    return _day(full_year(parts["y"]), parts["m"], parts["d"])


def _iso_dates(cells: list[Cell]) -> Floats | None:
    """The quick way, for a column that holds nothing else."""
    texts = cast(list[str], cells)  # joining them fails if they are not
    try:
        joined = "".join(texts)
        if set(map(len, texts)) != {10} or set(joined[4::10] + joined[7::10]) != {"-"}:
            return None
        days = map(datetime.date.toordinal, map(datetime.date.fromisoformat, texts))
        return np.fromiter(days, np.float64, len(texts)) - _ORIGIN
    except (TypeError, ValueError):
        return None


def _named_year(layout: Layout, recipe: Recipe, wraps: bool) -> int:
    """The one year that the user, the title or a heading gives; for a table that crosses a new year, the first of two."""
    if recipe.year:
        return recipe.year
    for text in (layout.title, " ".join(layout.headings)):
        found = sorted(set(map(int, re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text))))
        if len(found) == 1 or (wraps and len(found) == 2 and found[1] - found[0] == 1):
            return found[0]
        if found:
            break
    raise Question(
        tr("The rows have no year, and the title does not name exactly one. Which year is it?"),
        "year",
        {str(year): str(year) for year in found},
        translate=False,
    )


def _supplied_years(places: Floats, layout: Layout, recipe: Recipe) -> tuple[Floats, str]:
    """For rows that give only their place in the year. They may run once over a new year, in either order."""
    rows = np.flatnonzero(np.isfinite(places))
    if np.sum(np.diff(places[rows]) < 0) > np.sum(np.diff(places[rows]) > 0):
        rows = rows[::-1]
    ordered, later = places[rows], np.zeros(len(places))
    falls = np.flatnonzero(np.diff(ordered) < 0)
    wraps = len(falls) == 1 and ordered[falls[0] + 1] < 0.2 * ordered[falls[0]] and ordered[-1] <= ordered[0]
    if wraps:
        later[rows[falls[0] + 1 :]] = 1
    first = _named_year(layout, recipe, wraps)
    if wraps and falls[0] == 0 and len(rows) > 3 and str(first + 1) not in layout.title:
        first -= 1  # one period left over from the year before
    years = first + later
    return years, tr("The year is taken to be {year}.", year=" / ".join(f"{year:.0f}" for year in np.unique(years)))


def _dates(cells: list[Cell], layout: Layout, recipe: Recipe) -> Periods:
    if (quick := _iso_dates(cells)) is not None:
        return Periods(quick, None)
    labels = {cell: read_label(cell) for cell in dict.fromkeys(cells)}
    order = _date_order(labels, recipe)

    def day_of(cell: Cell) -> float:
        label = labels[cell]
        if label is None:
            return (excel_day(cell) or np.nan) + _EXCEL_ORIGIN
        if label.form == "slashes":
            return _slashed_day(label, order or "dmy")
        return _day(label.year, label.part, label.day) if label.form == "date" else np.nan

    days = _each(cells, day_of)
    yearless = {cell: label for cell, label in labels.items() if label and label.form == "date" and not label.year}
    if yearless:
        found = _days_without_years(cells, yearless, layout, recipe)
        return Periods(np.where(np.isnan(days), found.starts, days), None, notes=found.notes, date_order=order)
    serial = any(label is None and excel_day(cell) for cell, label in labels.items())
    notes = (tr("Numbers in the column of dates are read as Excel's dates."),) if serial else ()
    return Periods(days, None, notes=notes, date_order=order)


def _days_without_years(cells: list[Cell], labels: dict[Cell, Label], layout: Layout, recipe: Recipe) -> Periods:
    months = _each(cells, lambda cell: labels[cell].part if cell in labels else np.nan)
    days = _each(cells, lambda cell: labels[cell].day if cell in labels else np.nan)
    years, note = _supplied_years(31 * (months - 1) + days, layout, recipe)
    return Periods(_calendar_periods({"year": years, "month": months, "day": days}, "")[0], None, notes=(note,))


def _part(role: str, cell: Cell) -> float:
    if role == "year":
        year = year_number(cell)
        return np.nan if year is None else full_year(year)
    if (whole := whole_number(cell)) is not None:
        return whole
    label = read_label(cell)
    return label.part if label and label.form == role else np.nan


def _are_days_of_months(labels: dict[Cell, Label], recipe: Recipe) -> bool:
    """'Jan 15' is a day if its neighbours are of the same month, and January 2015 if they are of the same year."""
    if any(label.form != "month" or re.search(r"\d{4}", cell_text(cell)) for cell, label in labels.items()):
        return False
    if recipe.resolution:
        return recipe.resolution in ("day", "week")
    same_month = sum(one.part == other.part for one, other in pairwise(labels.values()))
    if same_month * 2 < len(labels) or any(not 1 <= label.year % 100 <= 31 for label in labels.values()):
        return False
    raise Question(
        tr(
            "The number in '{text}' could be a day or a year. How long are the periods?",
            text=cell_text(next(iter(labels))),
        ),
        "resolution",
        {unit: RESOLUTIONS[unit] for unit in ("day", "week", "month")},
    )


def _unit_of_full_labels(heading: str, labels: list[Label], cells: list[Cell], recipe: Recipe) -> str:
    forms = {label.form for label in labels} - {"year_part"}
    named = [
        unit for unit in ("week", "month") if unit in forms or mentions(heading, unit) or unit == recipe.resolution
    ]
    if len(named) == 1 or max(label.part for label in labels) > 12:
        return named[0] if len(named) == 1 else "week"
    if not any(cell_text(cell).isdecimal() for cell in cells[:20]):
        return "month"
    raise Question(
        tr("Labels such as '{text}' could be weeks or months.", text=cell_text(cells[0])),
        "resolution",
        {unit: RESOLUTIONS[unit] for unit in ("week", "month")},
    )


@cache
def _week_start(year: int, week: int, weeks: str) -> float:
    try:
        return Week(year, week, "iso" if weeks == "iso" else "cdc").startdate().toordinal() - _ORIGIN
    except (ValueError, OverflowError):
        return np.nan


def _calendar_periods(parts: dict[str, Floats], weeks: str) -> tuple[Floats, Floats]:
    """First and last days, from a year with a week, a month, a month and a day, a day of the year, or nothing."""
    years = np.where((parts["year"] >= 1) & (parts["year"] <= 9999), parts["year"], np.nan)
    if "week" in parts:
        keys = np.nan_to_num(years * 100 + np.where(parts["week"] <= 53, parts["week"], 0))
        starts = _each(keys.astype(int).tolist(), lambda key: _week_start(key // 100, key % 100, weeks))
        return starts, starts + 6
    months = parts.get("month", np.ones(len(years)))
    counted = (years - 1970) * 12 + np.where((months >= 1) & (months <= 12), months - 1, np.nan)

    def first_day(count: Floats) -> Floats:
        month = np.nan_to_num(count).astype(np.int64).astype("datetime64[M]")
        return np.where(np.isnan(count), np.nan, month.astype("datetime64[D]").astype(float))

    starts, ends = first_day(counted), first_day(counted + (1 if "month" in parts else 12)) - 1
    if "day" not in parts:
        return starts, ends
    days = starts + parts["day"] - 1
    days = np.where((days >= starts) & (days <= ends), days, np.nan)
    return days, days


def _day_numbers(cells: list[Cell], layout: Layout, recipe: Recipe) -> Periods:
    nearby = [cell for row in layout.rows[:50] for cell in row]
    plain = [cell if (isinstance(cell, str) and cell.isdecimal()) or is_number(cell) else "" for cell in cells]
    days = read_numbers(plain, layout.numbers, recipe, None, nearby).values
    days[np.abs(days) > 1e9] = np.nan
    return Periods(days, None, dated=False, notes=(tr("The times are day numbers, not dates."),))


def _dated_periods(cells: dict[str, list[Cell]], layout: Layout, recipe: Recipe) -> Periods:
    if len(cells) == 1:
        return _dates(next(iter(cells.values())), layout, recipe)
    order = None
    if any(_iso_dates(column) is None for column in cells.values()):  # either column may settle the order for both
        order = _date_order({cell: read_label(cell) for cell in dict.fromkeys(cells["date"] + cells["end"])}, recipe)
    first, last = (_dates(cells[role], layout, replace(recipe, date_order=order)) for role in ("date", "end"))
    return replace(first, starts=np.where(np.isnan(last.starts), np.nan, first.starts), ends=last.starts)


def read_periods(layout: Layout, columns: dict[str, int], recipe: Recipe) -> Periods:
    cells, notes = {role: layout.column(index) for role, index in columns.items()}, []
    if "number" in cells:
        return _day_numbers(cells["number"], layout, recipe)
    if "date" in cells or "end" in cells:
        return _dated_periods(cells, layout, recipe)
    if column := cells.get("full"):
        labels = {
            cell: label
            for cell in dict.fromkeys(column)
            if (label := read_label(cell)) and label.year and not label.day
        }
        if not labels:
            return Periods(np.full(len(column), np.nan), None)
        if _are_days_of_months(labels, recipe):
            days = {cell: Label("date", 0, label.part, label.year % 100) for cell, label in labels.items()}
            return _days_without_years(column, days, layout, recipe)
        unit = _unit_of_full_labels(layout.headings[columns["full"]], list(labels.values()), column, recipe)
        parts = {
            "year": _each(column, lambda cell: labels[cell].year if cell in labels else np.nan),
            unit: _each(column, lambda cell: labels[cell].part if cell in labels else np.nan),
        }
    else:
        parts = {role: _each(each, partial(_part, role)) for role, each in cells.items()}
    if "year" not in parts:
        parts["year"], note = _supplied_years(parts["week"] if "week" in parts else parts["month"], layout, recipe)
        notes.append(note)
    elif recipe.year and (parts["year"][np.isfinite(parts["year"])] != recipe.year).any():
        notes.append(tr("The rows give their own years, so the year {year} was not used.", year=str(recipe.year)))
    if len(parts) > 1 and "year" in cells and (blank := _each(cells["year"], is_blank).astype(bool)).any():
        parts["year"] = parts["year"][np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))]
        notes.append(tr("An empty '{column}' is taken from the row above.", column=layout.headings[columns["year"]]))
    if "week" in parts:
        notes.append(
            tr("Weeks are ISO weeks, from Monday.")
            if recipe.weeks == "iso"
            else tr("Weeks are epidemiological weeks, from Sunday.")
        )
    starts, ends = _calendar_periods(parts, recipe.weeks)
    return Periods(starts, None if "day" in parts else ends, notes=tuple(notes))


def _calendar_unit(distinct: Floats, usual: float, resolution: str | None) -> str | None:
    """NumPy's name for months or years, if the dates stand for whole ones."""
    if 28 <= usual <= 31:
        day, next_day = (as_dates(days) - as_dates(days).astype("datetime64[M]") for days in (distinct, distinct + 1))
        if resolution or (day == day[0]).all() or not next_day.any():
            return "datetime64[M]"
    if usual in (365, 366) and (resolution or np.isin(years_and_days(distinct)[1], (0, 364, 365)).all()):
        return "datetime64[Y]"
    return None


def _whole_units_apart(distinct: Floats) -> np.ndarray:
    """Which gaps belong to a stretch of whole months or years, in a table that is otherwise finer."""
    dates, found = as_dates(distinct), np.zeros(len(distinct) - 1, bool)
    for unit in ("datetime64[M]", "datetime64[Y]"):
        units = dates.astype(unit)
        whole = (units == dates)[:-1] & (units == dates)[1:] & (np.diff(units).astype(int) == 1)
        found |= whole & (np.append(False, whole[:-1]) | np.append(whole[1:], False))
    return found


def lengths_from_spacing(days: Floats, resolution: str | None, marks_end: bool, dated: bool) -> tuple[Floats, Floats]:
    """First and last days for rows that have only one date each. A period reaches the next, unless a gap lies between."""
    distinct = np.unique(days)
    if not dated and (days % 1).any():
        return days, days
    gaps = np.diff(distinct)
    usual = {"day": 1.0, "week": 7.0, "month": 30.0, "year": 365.0}.get(resolution or "")
    if usual is None:
        usual = float(np.quantile(gaps, 0.25, method="lower")) if len(gaps) else 1.0
    if dated and (unit := _calendar_unit(distinct, usual, resolution)):
        units = as_dates(days).astype(unit)
        return units.astype("datetime64[D]").astype(float), (units + 1).astype("datetime64[D]").astype(float) - 1
    reaches = gaps <= usual * 1.3
    if dated and not marks_end and not reaches.all():
        reaches |= _whole_units_apart(distinct)
    lengths = np.where(reaches, gaps, usual)
    beside = lengths[0 if marks_end else -1] if len(lengths) else usual
    outermost = beside if beside < usual / 2 else usual
    lengths = np.append(outermost, lengths) if marks_end else np.append(lengths, outermost)
    lengths = lengths[distinct.searchsorted(days)]
    return (days - lengths + 1, days) if marks_end else (days, days + lengths - 1)


def unreadable_time(layout: Layout, columns: dict[str, int], row: int, recipe: Recipe) -> InputError:
    text = " ".join(cell_text(layout.rows[row][index]) for index in columns.values())[:60]
    if re.search(r"53\b", text) and columns.keys() & {"week", "full"}:
        return Question(
            tr(
                "Row {row}: '{text}' is week 53 of a year that has none. Check the year, and whether the weeks are ISO weeks.",
                row=layout.numbers[row],
                text=text,
            ),
            "weeks",
            {key: label for key, label in WEEKS.items() if key != recipe.weeks},
        )
    return InputError(
        tr(
            "Row {row}: '{text}' cannot be read as a time. Correct it or remove the row.",
            row=layout.numbers[row],
            text=text,
        )
    )
