"""A table of districts, and a scenario as it stands in one of them."""

import math
from collections.abc import Iterable, Mapping
from itertools import compress
from typing import NamedTuple

from projects.campaigns.uncertainty import scaled_ranges
from projects.imports.cells import Cell, Source, cell_text
from projects.imports.code_pages import which_encoding
from projects.imports.filters import filtered
from projects.imports.headings import filled
from projects.imports.layout import Layout, find_layout
from projects.imports.numbers import is_blank, is_number, read_numbers
from projects.imports.recipe import Question, Recipe, rows_text
from projects.imports.sheets import read_sheet
from projects.imports.vocabulary import is_total, mentions
from projects.languages import simplified
from projects.scenarios.knobs import knob, knob_names, with_values
from projects.scenarios.scenario import Scenario
from projects.studies.planning.batch.columns import WORDS_FOR_POPULATION
from projects.studies.planning.batch.scaling import scaled_work
from solvers import limits
from solvers.wording import tr

_MOST_DISTRICTS = 200_000
_COUNTS = (*WORDS_FOR_POPULATION, "release")  # in these columns, 50.000 is fifty thousand


class Districts(NamedTuple):
    text: str  # tab-separated, with the names first and plain numbers; a cell that is no number stays as it is
    notes: tuple[str, ...]


def _name_column(layout: Layout) -> int:
    """The first, unless it holds numbers that are no codes and another holds words."""
    if not layout.holds_numbers(0) or mentions(layout.headings[0], "place", "name", "identifier"):
        return 0
    words = [index for index in range(len(layout.headings)) if layout.sample(index) and not layout.holds_numbers(index)]
    return max(words, key=lambda index: len(set(layout.column(index))), default=0)


def _without_totals_and_notes(layout: Layout, names: int) -> Layout:
    has_numbers = [any(map(is_number, row)) for row in layout.rows]
    last = max((place for place, found in enumerate(has_numbers) if found), default=len(has_numbers))
    is_note = [
        (place > last and len(filled(row)) == 1) or all(map(is_blank, row)) for place, row in enumerate(layout.rows)
    ]
    is_sum = [is_total(row[names]) or is_total(row[0]) for row in layout.rows]
    unwanted = [note or total for note, total in zip(is_note, is_sum, strict=True)]
    if not any(unwanted) or all(unwanted):
        return layout
    note = tr("Totals and notes, left out: rows {rows}.", rows=rows_text(list(compress(layout.numbers, unwanted))))
    return layout.keeping([not each for each in unwanted], note)


def read_districts(source: Source, recipe: Recipe) -> Districts:
    """From any table that can be imported."""
    sheet = read_sheet(source, recipe)
    if sheet.other_encodings:
        raise which_encoding(sheet.other_encodings)
    try:
        layout = filtered(find_layout(sheet, recipe), recipe)
        names = _name_column(layout)
        layout = _without_totals_and_notes(layout, names)
        return Districts(_as_text(layout, names, recipe), layout.notes)
    except Question as question:
        raise question.after(recipe) from None


def _is_per_cent(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.rstrip().endswith(("%", "％"))


def _as_text(layout: Layout, names: int, recipe: Recipe) -> str:
    limits.require_at_most(len(layout.rows), _MOST_DISTRICTS, "districts")
    columns = []
    nearby = [cell for row in layout.rows[:100] for cell in row]
    for index in sorted(range(len(layout.headings)), key=lambda index: index != names):
        heading = layout.headings[index]
        cells = layout.column(index)
        numeric = [cell if is_number(cell) and index != names else "" for cell in cells]
        counts = True if simplified(heading).startswith(_COUNTS) else None
        values = read_numbers(numeric, layout.numbers, recipe, counts, nearby).values.tolist()
        values = [value / 100 if _is_per_cent(cell) else value for cell, value in zip(cells, values, strict=True)]
        texts = [cell_text(cell if math.isnan(value) else value) for cell, value in zip(cells, values, strict=True)]
        columns.append([heading, *texts])
    return "\n".join("\t".join(row) for row in zip(*columns, strict=True))


def ratios_to(baseline: Scenario, scenario: Scenario, names: Iterable[str]) -> dict[str, float]:
    """For each of the names that it knows: a plan that has its own level of a value keeps it in proportion."""
    known, shared = set(knob_names(scenario)), set(knob_names(baseline))
    return {
        name: knob(scenario, name).value / level if name in shared and (level := knob(baseline, name).value) else 1.0
        for name in names
        if name in known
    }


def in_district(scenario: Scenario, values: Mapping[str, float], baseline: Scenario, size: float = 1.0) -> Scenario:
    """Ranges move with their values. `size` scales the work, apart from what `values` sets."""
    own = {name: values[name] * ratio for name, ratio in ratios_to(baseline, scenario, values).items()}
    return scaled_ranges(scenario, with_values(scenario if size == 1 else scaled_work(scenario, size), own))
