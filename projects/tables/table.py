"""A table of results."""

import datetime
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from projects.languages import show_date
from solvers.wording import amount

Cell = float | int | str | datetime.date | None


@dataclass(frozen=True, eq=False)
class Column:
    """`name` heads the column in a CSV file and is the same in every language; `label` is for people."""

    name: str
    label: str
    cells: Sequence[Cell] | np.ndarray
    unit: str = ""

    @property
    def heading(self) -> str:
        """The label, with the unit unless the label already says it."""
        already_said = re.search(rf"(?<!\w){re.escape(self.unit)}(?!\w)", self.label, re.IGNORECASE)
        return f"{self.label} ({self.unit})" if self.unit and not already_said else self.label

    def plain_cells(self) -> list[Cell]:
        """As Python values, with None for what is missing."""
        cells: list[Any] = self.cells.tolist() if isinstance(self.cells, np.ndarray) else list(self.cells)
        cells = [cell.item() if isinstance(cell, np.generic) else cell for cell in cells]
        return [None if isinstance(cell, float) and math.isnan(cell) else cell for cell in cells]


@dataclass(frozen=True, eq=False)
class Table:
    key: str
    title: str
    columns: tuple[Column, ...]

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    def records(self) -> list[dict[str, Cell]]:
        names = [column.name for column in self.columns]
        return [
            dict(zip(names, row, strict=True))
            for row in zip(*(column.plain_cells() for column in self.columns), strict=True)
        ]


def table_of_rows(key: str, title: str, headings: Sequence[tuple[str, str]], rows: Sequence[Sequence[Cell]]) -> Table:
    """`headings` holds each column's name and label."""
    return Table(
        key, title, tuple(Column(name, label, [row[i] for row in rows]) for i, (name, label) in enumerate(headings))
    )


def show_cell(cell: object, digits: int = 4) -> str:
    """As the window and the reports both show it."""
    if isinstance(cell, np.datetime64):
        cell = cell.item()
    if cell is None:
        return "–"
    if isinstance(cell, datetime.date):
        return show_date(cell)
    if isinstance(cell, float | int | np.number):
        return amount(float(cell) + 0.0, digits)  # adding zero takes the sign off -0.0
    return str(cell)
