"""From a file or pasted cells to a data set."""

import re
from dataclasses import dataclass, field
from pathlib import PurePath

import numpy as np

from projects.data.dataset import Dataset
from projects.imports import series
from projects.imports.cells import Sheet, Source, cell_text, read_sheet
from projects.imports.labels import mentions, read_label
from projects.imports.layout import Layout, filtered, find_layout, melted
from projects.imports.numbers import is_blank, is_number, read_numbers
from projects.imports.periods import lengths_from_spacing, read_periods, time_columns, time_roles, unreadable_time
from projects.imports.recipe import Question, Recipe, rows_text
from projects.options import Document
from projects.scenarios.scenario import new_id
from solvers.errors import InputError
from solvers.wording import tr


@dataclass
class Reading:
    """Filled in step by step, so that a dialog can show how far it got before a question or an error."""

    source: Source
    recipe: Recipe
    sheet: Sheet | None = None
    layout: Layout | None = None
    guesses: Document = field(default_factory=dict)

    def _value_column(self, layout: Layout, timing: set[int]) -> int:
        if layout.melted:
            return len(layout.headings) - 1
        if self.recipe.value:
            return layout.find(self.recipe.value)
        samples = {index: layout.sample(index) for index in range(len(layout.headings)) if index not in timing}
        numeric = [index for index, cells in samples.items() if cells and sum(map(is_number, cells)) * 2 >= len(cells)]
        meanings = (
            [self.recipe.kind]
            if self.recipe.kind not in (None, "other")
            else ["cases", "wolbachia", "rain", "temperature"]
        )
        likely = [
            index for index in numeric if any(mentions(layout.headings[index], str(meaning)) for meaning in meanings)
        ]
        if len(numeric) == 1 or len(likely) == 1:
            return (likely or numeric)[0]
        if not numeric:
            raise InputError(tr("No column of numbers was found beside the time."))
        raise Question(
            tr("Several columns hold numbers. Which do you want?"),
            "value",
            {layout.headings[i]: layout.headings[i] for i in numeric},
            translate=False,
        )

    def _kind(self, layout: Layout, heading: str) -> str | None:
        for text in (heading, layout.title, self.source.name):
            kinds = [
                kind
                for kind in ("temperature", "wolbachia", "rain", "cases")
                if mentions(text, kind) or (kind == "wolbachia" and "%" in text and not mentions(text, "cases"))
            ]
            if self.recipe.kind or (kinds and (text is heading or len(kinds) == 1)):
                return self.recipe.kind or kinds[0]
        return None

    def _long_table(self) -> Layout:
        recipe = self.recipe
        self.sheet = sheet = self.sheet or read_sheet(self.source, recipe)
        self.layout = layout = find_layout(sheet, recipe)
        self.guesses |= {"sheet": sheet.name or None, "separator": sheet.separator, "header_row": layout.header_row}
        layout = melted(filtered(layout, recipe.where), recipe)
        if layout.melted and recipe.value and recipe.value.strip() not in self.layout.headings:  # it names a row
            holders = [
                heading
                for index, heading in enumerate(layout.headings[:-2])
                if recipe.value in map(cell_text, layout.column(index))
            ]
            layout = filtered(layout, [f"{holders[0]}={recipe.value}"]) if holders else layout
        if not layout.rows:
            raise InputError(tr("There are no rows below the headings."))
        return layout

    def filters(self, most: int) -> dict[str, str]:
        """Conditions worth offering: each value of the columns that hold a few names, or years."""
        found: dict[str, str] = {}
        for index, heading in enumerate(self.layout.headings if self.layout else ()):
            assert self.layout is not None
            sample = self.layout.sample(index)
            names = not any(is_number(cell) or read_label(cell) for cell in sample) or mentions(heading, "year")
            values = sorted({cell_text(cell) for cell in set(self.layout.column(index))} - {""}) if names else []
            if 1 < len(values) <= min(most - len(found), len(self.layout.rows) / 2) and max(map(len, values)) < 50:
                found |= {f"{heading}={value}": f"{heading} = {value}" for value in values}
        return found

    def read(self) -> Dataset:
        recipe, layout = self.recipe, self._long_table()
        columns = time_columns(layout, recipe)
        self.guesses["time"] = [layout.headings[index] for index in columns.values()]
        timing = set(columns.values()) | {
            index for index, role in time_roles(layout, Recipe()).items() if role != "number"
        }
        value = self._value_column(layout, timing)
        heading, kind = layout.headings[value], self._kind(layout, layout.headings[value])
        self.guesses["value"] = None if layout.melted else heading
        periods = read_periods(layout, columns, recipe)
        self.guesses["date_order"] = periods.date_order

        readable, skipped = np.isfinite(periods.starts), []
        for row in np.flatnonzero(~readable).tolist():
            cells = layout.rows[row]
            is_total = any(isinstance(cell, str) and mentions(cell[:20], "total") for cell in cells)
            nothing_lost = not is_number(cells[value]) or (
                layout.melted and cell_text(cells[value]) == "0" and re.search("53", str(cells))
            )
            if not (is_total or nothing_lost):
                raise unreadable_time(layout, columns, row, recipe)
            skipped += [layout.numbers[row]] * (not all(map(is_blank, cells)) and not (layout.melted and not is_total))
        if not readable.any():
            raise InputError(tr("There are no rows below the headings."))
        if not readable.all():
            layout = layout.keeping(
                readable.tolist(),
                tr("Totals and notes, left out: rows {rows}.", rows=rows_text(sorted(set(skipped)))) * bool(skipped),
            )

        nearby = [cell for row in layout.rows[:100] for index, cell in enumerate(row) if index not in timing]
        values = read_numbers(
            layout.column(value), layout.numbers, recipe, None if kind in (None, "other") else kind == "cases", nearby
        )
        known = values[np.isfinite(values)]
        self.guesses["kind"] = kind = kind or ("cases" if not (known % 1).any() else "other")
        tested = (
            [layout.find(recipe.sample)]
            if recipe.sample
            else [
                i
                for i, name in enumerate(layout.headings)
                if kind == "wolbachia" and i != value and mentions(name, "sample")
            ]
        )
        sizes = (
            read_numbers(layout.column(tested[0]), layout.numbers, recipe, True)
            if tested
            else np.full(len(values), np.nan)
        )
        self.guesses["sample"] = layout.headings[tested[0]] if tested else None

        starts, ends = periods.starts[readable], None if periods.ends is None else periods.ends[readable]
        if ends is None:
            marks_end = recipe.date_marks == "end" or (recipe.date_marks is None and "end" in columns)
            starts, ends = (
                (starts, starts)
                if kind == "wolbachia"
                else lengths_from_spacing(starts, recipe.resolution, marks_end, periods.dated)
            )
        rows = series.Rows(layout, np.arange(len(values)), starts, ends, values, sizes, layout.notes + periods.notes)
        if (ends < starts).any():
            raise InputError(tr("These rows end before they begin: {rows}.", rows=rows.named(ends < starts)))
        rows = series.without_repeats(rows, recipe, set(columns.values()) | {value})
        if not len(rows.values):
            raise InputError(tr("No row has periods of that length."))
        rows = series.with_remarks(
            series.differenced(rows, periods.dated) if recipe.cumulative else rows, kind, recipe, periods.dated
        )
        subject = [condition.partition("=")[2] for condition in recipe.where] or [PurePath(self.source.name).stem]
        name = ", ".join(subject) + ("" if layout.melted else f": {heading}")
        return Dataset(
            new_id(),
            name,
            kind,
            periods.dated,
            rows.starts,
            rows.ends,
            rows.values,
            rows.sizes if tested else np.zeros(0),
            self.source.name,
            rows.notes,
        )
