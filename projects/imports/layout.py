"""Finds the table in a sheet: its title, headings and rows. A wide table is turned into a long one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress, pairwise

from projects.imports.cells import Cell, Row, Sheet, cell_text
from projects.imports.labels import mentions, read_label
from projects.imports.numbers import is_blank, is_number
from projects.imports.recipe import RESOLUTIONS, Question, Recipe, rows_text
from projects.languages import simplified
from projects.scenarios.project import unused_name
from solvers.errors import InputError, unknown
from solvers.wording import tr

_LOOKED_AT = 300


@dataclass(frozen=True)
class Layout:
    title: str
    headings: tuple[str, ...]
    rows: list[Row]  # each as long as the headings
    numbers: list[int]  # of those rows, as a spreadsheet shows them
    header_row: int
    notes: tuple[str, ...] = ()
    melted: bool = False

    def column(self, index: int) -> list[Cell]:
        return [row[index] for row in self.rows]

    def sample(self, index: int) -> list[Cell]:
        """Some filled cells from all through the column."""
        rows = self.rows[:100] + self.rows[100 :: len(self.rows) // 200 + 1]
        return [row[index] for row in rows if not is_blank(row[index])]

    def find(self, name: str) -> int:
        """By its heading, whatever the case and accents; by a part of it that fits only one; or by its number."""
        wanted, known = simplified(name), [simplified(heading) for heading in self.headings]
        if name in self.headings or wanted in known:
            return self.headings.index(name) if name in self.headings else known.index(wanted)
        if wanted.isdecimal() and 1 <= int(wanted) <= len(known):
            return int(wanted) - 1
        partly = [index for index, heading in enumerate(known) if wanted and wanted in heading]
        if len(partly) != 1:
            raise unknown("column", name, self.headings)
        return partly[0]

    def keeping(self, wanted: Sequence[bool], note: str = "") -> "Layout":
        rows, numbers = list(compress(self.rows, wanted)), list(compress(self.numbers, wanted))
        return replace(self, rows=rows, numbers=numbers, notes=self.notes + (note,) * bool(note))


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row if cell_text(cell)]


def _is_datum(cell: Cell) -> bool:
    return is_number(cell) or read_label(cell) is not None


def _time_heading(cell: Cell) -> str | None:
    """What a column is a column for, if its heading is a time."""
    if re.fullmatch(r"(?:[A-Za-zñ]+[ _]?)?(19|20)\d\d", cell_text(cell)) and read_label(cell) is None:
        return "year"
    label = read_label(cell)
    return label.form if label else "count" if re.fullmatch(r"0?[1-9]|[1-4]\d|5[0-3]", cell_text(cell)) else None


def _heads_its_run(first: Row, following: list[Row], has_other_heading: bool) -> bool:
    """Whether a row with numbers or times in it is nevertheless the headings of the rows below."""
    words = [i for i, cell in enumerate(first) if not _is_datum(cell) and not is_blank(cell)]
    if following and any(all(i < len(row) and _is_datum(row[i]) for row in following) for i in words):
        return True
    times = [cell for cell in first if _time_heading(cell)]
    counted = [int(cell_text(cell)) for cell in times if cell_text(cell).isdecimal()]
    in_order = len(counted) >= 3 and all(abs(b - a) == 1 for a, b in pairwise(counted))
    return (len(times) - len(counted) >= 3 or (len(times) == 2 and not counted and not has_other_heading)) or (
        in_order and not has_other_heading
    )


def _header_index(rows: list[Row]) -> int:
    """The row above the longest run of rows that hold data, or -1."""
    runs: list[tuple[int, list[int]]] = [(-1, [])]
    seen = set()
    for index, row in enumerate(rows[:_LOOKED_AT]):
        if len(_filled(row)) < 2 or row in seen:
            continue
        if any(map(_is_datum, row)):
            runs[-1][1].append(index)
            continue
        seen.add(row)
        above, members = runs[-1]
        is_units = (
            above >= 0 and not members and (len(_filled(row)) < len(_filled(rows[above])) and not cell_text(row[0]))
        )
        if not is_units and not (len(members) >= 3 and above >= 0):
            runs.append((index, []))
    above, members = max(runs, key=lambda run: len(run[1]))
    if not members:
        raise InputError(tr("No table was found: it needs a column of dates, weeks or days and a column of numbers."))
    widest = max(len(_filled(rows[index])) for index in members[:20])
    has_heading = above >= 0 and len(_filled(rows[above])) >= widest - 1
    for position, index in enumerate(members[:10]):
        if _heads_its_run(rows[index], [rows[other] for other in members[position + 1 : position + 3]], has_heading):
            return index
        if has_heading or len(_filled(rows[index])) >= widest:
            break
    return above


def find_layout(sheet: Sheet, recipe: Recipe) -> Layout:
    if not any(map(_filled, sheet.rows)):
        raise InputError(tr("The file is empty."))
    header = _header_index(sheet.rows) if recipe.header_row is None else recipe.header_row - 1
    if header >= len(sheet.rows) - 1:
        raise InputError(tr("There are no rows below the headings."))
    top = sheet.rows[header] if header >= 0 else ()
    numbered = [
        (number, row) for number, row in enumerate(sheet.rows[header + 1 :], header + 2) if any(row) or 0.0 in row
    ]
    width = len(top) or max(len(row) for _, row in numbered[:_LOOKED_AT])
    spilling = [number for number, row in numbered if len(row) > width and any(map(is_number, row[width:]))]
    if spilling:
        raise Question(
            tr(
                "These rows have more cells than there are headings: {rows}. A number may hold the separator.",
                rows=rows_text(spilling),
            ),
            "separator",
        )
    headings: list[str] = []
    for index in range(width):
        headings.append(
            unused_name(
                (cell_text(top[index]).lstrip("# ") if top else "") or tr("Column {number}", number=index + 1), headings
            )
        )
    kept = [
        (number, row if len(row) == width else (row + ("",) * width)[:width]) for number, row in numbered if row != top
    ]
    title = " ".join(cell_text(cell) for row in sheet.rows[: max(header, 0)] for cell in _filled(row))
    return Layout(
        f"{title} {sheet.name}".strip(),
        tuple(headings),
        [row for _, row in kept],
        [number for number, _ in kept],
        header + 1,
    )


def filtered(layout: Layout, conditions: Sequence[str]) -> Layout:
    """Conditions on one column are alternatives; those on different columns must all hold."""
    wanted: dict[int, list[str]] = {}
    for condition in conditions:
        name, found, text = condition.partition("=")
        if not found:
            raise InputError(tr("Write the condition '{condition}' as COLUMN=TEXT.", condition=condition))
        wanted.setdefault(layout.find(name), []).append(text)
    for index, texts in wanted.items():
        cells = layout.column(index)
        plain = {cell: simplified(cell_text(cell)) for cell in dict.fromkeys(cells)}
        for text in texts:
            if simplified(text) not in plain.values():
                raise InputError(
                    f"{layout.headings[index]}: {unknown('value', text, [cell_text(cell) for cell in list(plain)[:40]])}"
                )
        accepted = {cell for cell, text in plain.items() if text in map(simplified, texts)}
        layout = layout.keeping([cell in accepted for cell in cells])
    return layout


def melted(layout: Layout, recipe: Recipe) -> Layout:
    """A table with a column for each week, month or year, as rows of a period and a value. Others are returned as they are."""
    forms = {index: form for index, heading in enumerate(layout.headings) if (form := _time_heading(heading))}
    others = [
        index
        for index in range(len(layout.headings))
        if index not in forms and not mentions(layout.headings[index], "total")
    ]
    has_dates = any((label := read_label(cell)) and label.year for index in others for cell in layout.sample(index)[:3])
    if not forms or has_dates or (len(forms) == 1 and "year" not in forms.values()):
        return layout
    name = "year" if set(forms.values()) == {"year"} else "period"
    if set(forms.values()) == {"count"}:
        named = [unit for unit in ("week", "month") if mentions(layout.title, unit)]
        name = recipe.resolution or (
            named[0] if len(named) == 1 else "week" if len(forms) > 12 else "month" if len(forms) == 12 else ""
        )
        if not name:
            raise Question(
                tr("The numbered columns could be weeks or months."),
                "resolution",
                {unit: RESOLUTIONS[unit] for unit in ("week", "month")},
            )
    labels = {index: layout.headings[index][-4:] if name == "year" else layout.headings[index] for index in forms}
    if len(set(labels.values())) < len(labels):
        return layout
    chosen = [
        index for index in forms if recipe.value and simplified(recipe.value) == simplified(layout.headings[index])
    ] or list(forms)
    totals = [
        any(isinstance(row[i], str) and re.match(r"(sub)?tota", simplified(str(row[i]))) for i in others)
        for row in layout.rows
    ]
    notes = (tr("Each of {count} columns is a period.", count=len(forms)),)
    if any(totals) and not all(totals):
        layout = layout.keeping(
            [not total for total in totals],
            tr("Rows of totals, left out: {rows}.", rows=rows_text(list(compress(layout.numbers, totals)))),
        )
    layout = layout.keeping([any(cell_text(row[index]) for index in forms) for row in layout.rows])
    rows: list[Row] = [
        (*(row[i] for i in others), labels[index], row[index]) for row in layout.rows for index in chosen
    ]
    headings = (*(layout.headings[index] for index in others), name, "value")
    return replace(
        layout,
        headings=headings,
        rows=rows,
        numbers=[number for number in layout.numbers for _ in chosen],
        notes=layout.notes + notes,
        melted=True,
    )
