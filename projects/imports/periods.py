"""Which columns give the time, and the period that each row covers."""

import datetime
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from epiweeks import Week

from projects.data.dataset import ORIGIN, as_dates
from projects.imports.cells import Cell, cell_text
from projects.imports.labels import Label, full_year, mentions, read_label
from projects.imports.layout import Layout
from projects.imports.numbers import is_blank, is_number, read_numbers
from projects.imports.recipe import DATE_ORDERS, RESOLUTIONS, WEEKS, Question, Recipe
from solvers.arrays import Floats
from solvers.errors import InputError
from solvers.wording import tr

_ORIGIN = ORIGIN.toordinal()
_EXCEL_ORIGIN = datetime.date(1899, 12, 30).toordinal() - _ORIGIN
_RANGES = {"year": (0, 2200), "month": (1, 12), "week": (1, 53), "day": (1, 31)}
# The sets of roles that give a time, the most exact first. A missing year can come from the title.
_COMBINATIONS = (
    ("date", "end"),
    ("date",),
    ("end",),
    ("year", "month", "day"),
    ("month", "day"),
    ("full",),
    ("year", "week"),
    ("year", "month"),
    ("week",),
    ("month",),
    ("year",),
    ("number",),
)


@dataclass(frozen=True)
class Periods:
    """NaN for a row whose time cannot be read. `ends` is None when only a date is given, and says nothing of length."""

    starts: Floats
    ends: Floats | None
    dated: bool = True
    notes: tuple[str, ...] = ()
    date_order: str | None = None


def _whole(cell: Cell) -> int | None:
    text = cell_text(cell).strip("'*").removesuffix(".0").removesuffix(",0")
    return int(text) if text.isdecimal() and len(text) < 10 else None


def _role(heading: str, cells: list[Cell], forced: bool) -> str | None:
    labels = [label for cell in cells if (label := read_label(cell))]
    form, count = (*Counter(label.form for label in labels).most_common(1), ("", 0))[0]
    if count * 2 >= len(cells) > 0 and not (all(map(is_number, cells)) and mentions(heading, "cases")):
        if form in ("date", "slashes"):
            return "end" if mentions(heading, "end") and not mentions(heading, "start") else "date"
        return "full" if labels[0].year else form
    wholes = [value for cell in cells if (value := _whole(cell)) is not None]
    numbers = [cell for cell in cells if is_number(cell)]
    if len(wholes) * 2 >= len(cells) > 0 and len(wholes) == len(numbers) and not mentions(heading, "cases"):
        for role, (low, high) in _RANGES.items():
            if mentions(heading, role) and (
                low <= min(wholes) and max(wholes) <= high if role != "week" else np.median(wholes) <= high
            ):
                return role
        if (
            min(wholes) > 20_000
            and max(wholes) < 80_000
            and (forced or any(mentions(heading, word) for word in ("date", "start", "week")))
        ):
            return "date"
        if forced and min(wholes) >= 1900 and max(wholes) <= 2100 and not mentions(heading, "day"):
            return "year"
    timely = forced or mentions(heading, "day") or mentions(heading, "date") or heading.lower() in ("t", "x")
    return "number" if timely and len(numbers) * 2 >= len(cells) > 0 else None


def time_roles(layout: Layout, recipe: Recipe) -> dict[int, str]:
    candidates = [layout.find(name) for name in recipe.time] or range(len(layout.headings))
    roles = {index: _role(layout.headings[index], layout.sample(index), bool(recipe.time)) for index in candidates}
    return {index: role for index, role in roles.items() if role}


def time_columns(layout: Layout, recipe: Recipe) -> dict[str, int]:
    roles = time_roles(layout, recipe)
    if not roles and not recipe.time and layout.header_row == 0:
        roles = {0: role} if (role := _role("", layout.sample(0), True)) else {}
    first = {role: index for index, role in reversed(roles.items())}
    if "day" in first and "month" not in first:
        first.setdefault("number", first["day"])
    for combination in _COMBINATIONS:
        if set(combination) <= first.keys():
            rivals = [layout.headings[index] for index, role in roles.items() if role == combination[0] == "date"]
            if len(rivals) > 1 and sum(mentions(heading, "start") for heading in rivals) != 1:
                raise Question(
                    tr("Several columns hold dates. Which one gives the time?"),
                    "time",
                    dict(zip(rivals, rivals, strict=True)),
                    translate=False,
                )
            if len(rivals) > 1:
                first["date"] = layout.find(next(heading for heading in rivals if mentions(heading, "start")))
            return {role: first[role] for role in combination}
    raise Question(
        tr("No column of dates, weeks, months or day numbers was recognised. Which one gives the time?"),
        "time",
        {name: name for name in layout.headings},
        translate=False,
    )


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


def _dates(cells: list[Cell], recipe: Recipe, year: Callable[[], int]) -> tuple[Floats, str | None]:
    quick: dict[Cell, float] = {}
    labels: dict[Cell, Label | None] = {}
    for cell in dict.fromkeys(cells):
        try:
            if not (isinstance(cell, str) and len(cell) == 10 and cell[7] == "-" and cell[5] != "W"):
                raise ValueError
            quick[cell] = datetime.date.fromisoformat(cell).toordinal() - _ORIGIN
        except ValueError:
            labels[cell] = read_label(cell)
    order = _date_order(labels, recipe)
    for cell, label in labels.items():
        if label and label.form in ("date", "slashes"):
            quick[cell] = (
                _day(label.year or year(), label.part, label.day)
                if label.form == "date"
                else _slashed_day(label, order or "dmy")
            )
        else:
            serial = _whole(cell) or 0
            quick[cell] = serial + _EXCEL_ORIGIN if 20_000 < serial < 80_000 else np.nan
    return np.fromiter(map(quick.__getitem__, cells), float, len(cells)), order


def _part(role: str, cell: Cell) -> float:
    if (whole := _whole(cell)) is not None:
        return full_year(whole) if role == "year" else whole
    label = read_label(cell)
    return label.part if label and label.form == role else np.nan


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
    except ValueError:
        return np.nan


def _calendar_periods(parts: dict[str, Floats], weeks: str) -> tuple[Floats, Floats]:
    unit = "day" if "day" in parts else next((unit for unit in ("week", "month") if unit in parts), "year")
    columns = (
        np.nan_to_num(parts.get(role, np.ones(len(parts["year"])))).astype(int).tolist()
        for role in ("year", "week" if unit == "week" else "month", "day")
    )
    keys = list(zip(*columns, strict=True))
    if unit == "week":
        starts = _each(keys, lambda key: _week_start(key[0], key[1], weeks))
        return starts, starts + 6
    starts = _each(keys, lambda key: _day(*key))
    if unit == "day":
        return starts, starts
    following = as_dates(np.nan_to_num(starts)).astype("datetime64[Y]" if unit == "year" else "datetime64[M]") + 1
    return starts, following.astype("datetime64[D]").astype(float) - 1 + 0 * starts


def read_periods(layout: Layout, columns: dict[str, int], recipe: Recipe) -> Periods:
    cells, notes = {role: layout.column(index) for role, index in columns.items()}, []

    def only_year(wraps: bool = False) -> int:
        found = sorted(set(map(int, re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", layout.title))))
        if not recipe.year and not (len(found) == 1 or (wraps and len(found) == 2 and found[1] - found[0] == 1)):
            raise Question(
                tr("The rows have no year, and the title does not name exactly one. Which year is it?"),
                "year",
                {str(year): str(year) for year in found},
                translate=False,
            )
        return recipe.year or found[0]

    if "number" in cells:
        readable = [cell if is_number(cell) else "" for cell in cells["number"]]
        days = read_numbers(readable, layout.numbers, recipe, None, [cell for row in layout.rows[:50] for cell in row])
        return Periods(days, None, dated=False, notes=(tr("The times are day numbers, not dates."),))
    if "date" in cells or "end" in cells:
        both = [cell for role in ("date", "end") for cell in cells.get(role, ())]
        days, order = _dates(both, recipe, only_year)
        starts, ends = days[: len(layout.rows)], days[len(layout.rows) :]
        return Periods(starts + 0 * ends if len(ends) else starts, ends if len(ends) else None, date_order=order)
    if "full" in cells:
        labels = {
            cell: label
            for cell in dict.fromkeys(cells["full"])
            if (label := read_label(cell)) and label.year and not label.day
        }
        unit = _unit_of_full_labels(layout.headings[columns["full"]], list(labels.values()), cells["full"], recipe)
        parts = {
            "year": _each(cells["full"], lambda cell: labels[cell].year if cell in labels else np.nan),
            unit: _each(cells["full"], lambda cell: labels[cell].part if cell in labels else np.nan),
        }
    else:
        parts = {role: _each(column, lambda cell, role=role: _part(role, cell)) for role, column in cells.items()}
    if "year" not in parts:
        steps = np.diff(
            np.nan_to_num(finest := parts.get("week", parts.get("month", np.zeros(0))), nan=np.nanmax(finest))
        )
        wraps = np.flatnonzero(steps < -np.nanmax(finest) * 0.8)
        wraps = (
            wraps
            if len(wraps) == 1 and np.sum(steps < 0) == 1 and finest[0] > np.nanmax(finest[wraps[0] + 1 :])
            else wraps[:0]
        )
        parts["year"] = only_year(len(wraps) > 0) + (
            np.arange(len(finest)) > wraps[0] if len(wraps) else np.zeros(len(finest))
        )
        notes.append(
            tr("The year is taken to be {year}.", year=" / ".join(f"{year:.0f}" for year in np.unique(parts["year"])))
        )
    elif (
        len(parts) > 1
        and "year" in cells
        and (blank := np.isnan(parts["year"]) & _each(cells["year"], is_blank).astype(bool)).any()
    ):
        parts["year"] = parts["year"][np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))]
        notes.append(tr("An empty year is taken from the row above."))
    if "week" in parts:
        notes.append(
            tr("Weeks are ISO weeks, from Monday.")
            if recipe.weeks == "iso"
            else tr("Weeks are epidemiological weeks, from Sunday.")
        )
    starts, ends = _calendar_periods(parts, recipe.weeks)
    return Periods(starts, None if "day" in parts else ends, notes=tuple(notes))


def lengths_from_spacing(days: Floats, resolution: str | None, marks_end: bool, dated: bool) -> tuple[Floats, Floats]:
    """First and last days for rows that have only one date each. A period reaches the next, unless a gap lies between."""
    distinct = np.unique(days)
    gaps = np.diff(distinct)
    usual = {"day": 1, "week": 7, "month": 30, "year": 365}.get(resolution or "") or (
        float(np.quantile(gaps, 0.25, method="lower")) if len(gaps) else 1
    )
    if not dated and (days % 1).any():
        return days, days
    if dated and (28 <= usual <= 31 or usual in (365, 366)):
        unit = as_dates(days).astype("datetime64[M]" if usual < 32 else "datetime64[Y]")
        return unit.astype("datetime64[D]").astype(float), (unit + 1).astype("datetime64[D]").astype(float) - 1
    lengths = np.where(gaps <= usual * 1.3, gaps, usual)
    lengths = (np.append(usual, lengths) if marks_end else np.append(lengths, usual))[distinct.searchsorted(days)]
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
