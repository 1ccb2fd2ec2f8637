"""Puts rows in time order, and deals openly with repeats, overlaps, gaps and running totals."""

from dataclasses import dataclass, replace

import numpy as np

from projects.data.dataset import years_and_days
from projects.imports.cells import cell_text
from projects.imports.layout import Layout
from projects.imports.numbers import is_number
from projects.imports.recipe import REPEATS, RESOLUTIONS, Question, Recipe, rows_text
from solvers.arrays import Floats, Integers
from solvers.errors import InputError
from solvers.wording import tr


@dataclass(frozen=True)
class Rows:
    layout: Layout
    index: Integers  # into the layout's rows
    starts: Floats
    ends: Floats
    values: Floats
    sizes: Floats
    notes: tuple[str, ...] = ()

    def taking(self, chosen: np.ndarray, note: str = "") -> "Rows":
        arrays = {name: getattr(self, name)[chosen] for name in ("index", "starts", "ends", "values", "sizes")}
        return replace(self, **arrays).noting(note)

    def noting(self, note: str) -> "Rows":
        return replace(self, notes=(*self.notes, note)) if note else self

    def named(self, chosen: np.ndarray) -> str:
        return rows_text([self.layout.numbers[index] for index in self.index[chosen].tolist()])


def _units(rows: Rows) -> np.ndarray:
    return np.array(list(RESOLUTIONS))[np.searchsorted([3, 20, 200], rows.ends - rows.starts + 1)]


def _telling_column(rows: Rows, repeated: np.ndarray, time_columns: set[int]) -> Question | None:
    """A column of names that tells rows of one period apart: a district, say, or a disease."""
    layout, later = rows.layout, np.flatnonzero(repeated)[:2000]
    pairs = [
        (layout.rows[a], layout.rows[b])
        for a, b in zip(rows.index[later - 1].tolist(), rows.index[later].tolist(), strict=True)
    ]
    for column, heading in enumerate(layout.headings):
        differing = [a[column] for a, b in pairs if cell_text(a[column]).lower() != cell_text(b[column]).lower()]
        if (
            column not in time_columns
            and differing
            and not all(is_number(cell) or not cell_text(cell) for cell in differing)
        ):
            names = sorted({cell_text(cell) for cell in set(layout.column(column))})
            text = tr(
                "Several rows cover the same period (rows {rows}), with a different '{column}'. Which do you want?",
                rows=rows.named(np.array([later[0] - 1, later[0]])),
                column=heading,
            )
            return Question(text, "where", {f"{heading}={name}": name for name in names}, translate=False)
    return None


def without_repeats(rows: Rows, recipe: Recipe, time_columns: set[int]) -> Rows:
    units = _units(rows)
    if recipe.resolution and len(np.unique(units)) > 1:
        rows = rows.taking(
            units == recipe.resolution,
            tr("Rows of other period lengths, left out: {rows}.", rows=rows.named(units != recipe.resolution)),
        )
    rows = rows.taking(np.lexsort((rows.ends, rows.starts)))
    repeated = np.append(False, (np.diff(rows.starts) == 0) & (np.diff(rows.ends) == 0))[: len(rows.starts)]
    if repeated.any():
        if recipe.repeats is None and (question := _telling_column(rows, repeated, time_columns)):
            raise question
        before = np.roll(rows.values, 1)
        differs = repeated & (rows.values != before) & ~(np.isnan(rows.values) & np.isnan(before))
        if recipe.repeats is None and differs.any():
            raise Question(
                tr(
                    "These rows give different values for one period: {rows}.",
                    rows=rows.named(differs | np.roll(differs, -1)),
                ),
                "repeats",
                REPEATS,
            )
        firsts = np.flatnonzero(~repeated)
        if recipe.repeats is None:
            rows = rows.taking(firsts, tr("Exact repeats, counted once: rows {rows}.", rows=rows.named(repeated)))
        else:
            note = tr(
                "Repeated periods in rows {rows}: {choice}.",
                rows=rows.named(repeated),
                choice=tr(REPEATS[recipe.repeats]).lower(),
            )
            totals = np.add.reduceat(rows.values, firsts)
            rows = rows.taking(np.append(firsts[1:], len(repeated)) - 1 if recipe.repeats == "last" else firsts, note)
            rows = replace(rows, values=totals) if recipe.repeats == "sum" else rows
    units, overlapping = (
        _units(rows),
        np.append(False, rows.starts[1:] <= np.maximum.accumulate(rows.ends)[:-1])[: len(rows.starts)],
    )
    present = {unit: RESOLUTIONS[unit] for unit in RESOLUTIONS if unit in units}
    if overlapping.any():
        text = tr(
            "These rows overlap the periods of others, and must not be added to them: {rows}.",
            rows=rows.named(overlapping),
        )
        raise Question(text, "resolution", present) if len(present) > 1 else InputError(text)
    return rows.noting(
        tr("The periods differ in length: {units}.", units=", ".join(tr(label).lower() for label in present.values()))
        * (len(present) > 1)
    )


def _years(rows: Rows) -> np.ndarray:
    return years_and_days((rows.starts + rows.ends) / 2)[0]


def differenced(rows: Rows, dated: bool) -> Rows:
    """A total that falls as a new year begins has started again. After a missing total, the next covers both periods."""
    known = np.flatnonzero(np.isfinite(rows.values))
    if not len(known):
        return rows
    totals, years = rows.values[known], _years(rows)[known] * dated
    restarts = np.append(True, (np.diff(years) != 0) & (np.diff(totals) < 0))
    restarts |= np.append(True, np.diff(years) != 0) & restarts[1:].any()
    values, starts = rows.values.copy(), rows.starts.copy()
    values[known] = np.where(restarts, totals, np.diff(totals, prepend=0.0))
    stretched = ~restarts[1:] & (starts[known[1:]] > rows.ends[known[:-1]] + 1)
    starts[known[1:][stretched]] = rows.ends[known[:-1][stretched]] + 1
    late = known[restarts & (years_and_days(rows.starts[known])[1] % 358 > 7) & (totals > 0) & dated]
    following = np.minimum(known.searchsorted(np.arange(len(values))), len(known) - 1)
    absorbed = np.isnan(values) & (starts[known[following]] <= starts) & (known[following] > np.arange(len(values)))
    rows = replace(rows, values=values, starts=starts)
    if stretched.any():
        rows = rows.noting(
            tr(
                "A running total is missing before rows {rows}, so each of them covers a longer period.",
                rows=rows.named(known[1:][stretched]),
            )
        )
    if len(late):
        rows = rows.noting(
            tr(
                "Running totals begin after the year does in rows {rows}, which may include earlier cases.",
                rows=rows.named(late),
            )
        )
    return rows.taking(~absorbed)


def with_remarks(rows: Rows, kind: str, recipe: Recipe, dated: bool) -> Rows:
    values, gaps = rows.values, np.append(False, rows.starts[1:] > rows.ends[:-1] + 1)
    if gaps.any() and kind in ("cases", "rain", "temperature"):
        days = int((rows.starts[1:] - rows.ends[:-1] - 1)[gaps[1:]].sum())
        rows = rows.noting(
            tr("Gaps: {days:,} days have no row. They come before rows {rows}.", days=days, rows=rows.named(gaps))
        )
    if np.isnan(values).any():
        rows = rows.noting(tr("Missing values: rows {rows}.", rows=rows.named(np.isnan(values))))
    if kind != "temperature" and (values < 0).any():
        rows = rows.noting(tr("Negative values, kept as they are: rows {rows}.", rows=rows.named(values < 0)))
    if kind == "cases" and (fractions := np.nan_to_num(values) % 1 != 0).any():
        rows = rows.noting(tr("Counts that are not whole numbers: rows {rows}.", rows=rows.named(fractions)))
    steps = np.diff(values)[np.diff(_years(rows) * dated) == 0]
    if kind == "cases" and not recipe.cumulative and np.sum(steps > 0) >= 10 and np.sum(steps < 0) <= len(steps) // 50:
        rows = rows.noting(tr("The values hardly ever fall within a year. If they are running totals, say so."))
    return rows
