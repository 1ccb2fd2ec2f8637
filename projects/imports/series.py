"""Puts rows in time order, and deals openly with repeats, overlaps, gaps and running totals."""

from dataclasses import dataclass, replace

import numpy as np

from projects.data.dataset import years_and_days
from projects.imports.cells import cell_text
from projects.imports.labels import is_total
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
        return rows_text(list(dict.fromkeys(map(self.layout.numbers.__getitem__, self.index[chosen].tolist()))))


def _units(rows: Rows) -> np.ndarray:
    """For each row, its place in RESOLUTIONS."""
    return np.searchsorted([3, 20, 200], rows.ends - rows.starts + 1)


def _telling_column(rows: Rows, repeated: np.ndarray, used_columns: set[int]) -> Question | None:
    """A column of names that tells rows of one period apart: a district, say, or a disease."""
    layout, later = rows.layout, np.flatnonzero(repeated)[:2000]
    pairs = [
        (layout.rows[a], layout.rows[b])
        for a, b in zip(rows.index[later - 1].tolist(), rows.index[later].tolist(), strict=True)
    ]
    differing = {
        column: [a[column] for a, b in pairs if cell_text(a[column]).lower() != cell_text(b[column]).lower()]
        for column in range(len(layout.headings))
        if column not in used_columns
    }
    telling = [column for column, cells in differing.items() if any(cell_text(c) and not is_number(c) for c in cells)]
    if not telling and repeated.mean() >= 0.25:  # a code: few values, and another in each of a period's rows
        telling = [
            column
            for column, cells in differing.items()
            if len(cells) >= 0.9 * len(pairs) and len(set(layout.column(column))) * 2 <= len(layout.rows)
        ]
    if not telling:
        return None
    heading, names = layout.headings[telling[0]], sorted(set(map(cell_text, set(layout.column(telling[0])))))
    text = tr(
        "Several rows cover the same period (rows {rows}), with a different '{column}'. Which do you want?",
        rows=rows.named(np.array([later[0] - 1, later[0]])),
        column=heading,
    )
    return Question(text, "where", {f"{heading}={name}": name for name in names}, translate=False)


def _repeated(rows: Rows) -> np.ndarray:
    return np.append(False, (np.diff(rows.starts) == 0) & (np.diff(rows.ends) == 0))[: len(rows.starts)]


def _without_totals(rows: Rows) -> Rows:
    """A period's own total must not be added to its parts."""
    layout, repeated = rows.layout, _repeated(rows)
    totals = np.zeros(len(layout.rows), bool)
    for index in range(len(layout.headings)):
        cells = layout.column(index)
        if 0 < len(names := set(filter(is_total, distinct := set(cells)))) < len(distinct):
            totals |= np.fromiter(map(names.__contains__, cells), bool, len(cells))
    totals = totals[rows.index] & (repeated | np.roll(repeated, -1))
    if not totals.any():
        return rows
    return rows.taking(~totals, tr("Rows of totals, left out: {rows}.", rows=rows.named(totals)))


def _one_for_each_period(rows: Rows, choice: str | None, used_columns: set[int]) -> Rows:
    if choice == "sum":
        rows = _without_totals(rows)
    repeated = _repeated(rows)
    if not repeated.any():
        return rows
    firsts = np.flatnonzero(~repeated)
    if choice is None:
        if question := _telling_column(rows, repeated, used_columns):
            raise question
        both = np.column_stack([rows.values, rows.sizes])
        differs = repeated & ~np.isclose(both, np.roll(both, 1, axis=0), rtol=0, atol=0, equal_nan=True).all(axis=1)
        if differs.any():
            named = rows.named(differs | np.roll(differs, -1))
            raise Question(
                tr("These rows give different values for one period: {rows}.", rows=named), "repeats", REPEATS
            )
        return rows.taking(firsts, tr("Exact repeats, counted once: rows {rows}.", rows=rows.named(repeated)))
    note = tr(
        "Repeated periods in rows {rows}: {choice}.", rows=rows.named(repeated), choice=tr(REPEATS[choice]).lower()
    )
    kept = rows.taking(np.append(firsts[1:], len(repeated)) - 1 if choice == "last" else firsts, note)
    if choice == "sum":
        return replace(kept, values=np.add.reduceat(rows.values, firsts), sizes=np.add.reduceat(rows.sizes, firsts))
    return kept


def without_repeats(rows: Rows, recipe: Recipe, used_columns: set[int]) -> Rows:
    """In time order, with no day covered twice."""
    units = _units(rows)
    if recipe.resolution and np.ptp(units):
        wanted = units == list(RESOLUTIONS).index(recipe.resolution)
        if not wanted.any():
            raise InputError(tr("No row has periods of that length."))
        rows = rows.taking(wanted, tr("Rows of other period lengths, left out: {rows}.", rows=rows.named(~wanted)))
    rows = _one_for_each_period(rows.taking(np.lexsort((rows.ends, rows.starts))), recipe.repeats, used_columns)
    present = dict(list(RESOLUTIONS.items())[unit] for unit in np.unique(_units(rows)))
    overlapping = np.append(False, rows.starts[1:] <= np.maximum.accumulate(rows.ends)[:-1])
    if overlapping.any():
        text = tr(
            "These rows overlap the periods of others, and must not be added to them: {rows}.",
            rows=rows.named(overlapping),
        )
        raise Question(text, "resolution", present) if len(present) > 1 else InputError(text)
    if len(present) == 1:
        return rows
    lengths = ", ".join(tr(label).lower() for label in present.values())
    return rows.noting(tr("The periods differ in length: {units}.", units=lengths))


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
    if kind == "cases" and not recipe.cumulative:
        steps = np.diff(values)[np.diff(_years(rows)) == 0] if dated else np.diff(values)
        if np.sum(steps > 0) >= 10 and np.sum(steps < 0) <= len(steps) // 50:
            rows = rows.noting(tr("The values hardly ever fall within a year. If they are running totals, say so."))
    if kind == "wolbachia" and (values > 105).any():
        rows = rows.noting(tr("Shares well over 100%: rows {rows}.", rows=rows.named(values > 105)))
    return rows
