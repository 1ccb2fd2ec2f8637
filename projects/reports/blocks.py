"""What a report is made of. All text in it is plain: each writer escapes it for its own format."""

import re
from dataclasses import dataclass

from projects.tables.table import Table, show_cell

TEXT_WIDTH = 17.0  # centimetres, on A4
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _CONTROL.sub(" ", text)


@dataclass(frozen=True)
class Text:
    text: str
    style: str = "body"  # title, heading, subheading, body, small, bullet or warning


@dataclass(frozen=True)
class Picture:
    png: bytes
    width: float  # centimetres
    height: float


@dataclass(frozen=True)
class Grid:
    """The first row holds the headings."""

    rows: list[list[str]]
    numeric: list[bool]

    @property
    def widths(self) -> list[float]:
        """In centimetres: room for each column's longest word, and the rest shared by how much each has to say."""
        columns = list(zip(*self.rows, strict=True))
        least = [
            0.5 + 0.18 * min(max(len(word) for cell in cells for word in cell.split() or [""]), 22) for cells in columns
        ]
        wanted = [
            max(0.17 * min(max(map(len, cells[1:] or cells)), 80) + 0.5 - low, 0.3)
            for cells, low in zip(columns, least, strict=True)
        ]
        spare = max(TEXT_WIDTH - sum(least), 0)
        widths = [low + spare * want / sum(wanted) for low, want in zip(least, wanted, strict=True)]
        return [width * TEXT_WIDTH / sum(widths) for width in widths]


@dataclass(frozen=True)
class NewPage:
    pass


Block = Text | Picture | Grid | NewPage


def grids_of(table: Table) -> list[Grid]:
    """With the same cells as the window shows. A wide table is turned on its side, and split if it is still too wide."""
    columns = [[column.heading, *map(show_cell, column.plain_cells())] for column in table.columns]
    numeric = [not any(isinstance(cell, str) for cell in column.cells) for column in table.columns]
    if len(table) < len(columns) > 6:
        columns, numeric = [list(row) for row in zip(*columns, strict=True)], [False] + [True] * len(table)
    parts = [[0, *range(first, min(first + 5, len(columns)))] for first in range(1, len(columns), 5)]
    return [
        Grid([[printable(columns[i][row]) for i in part] for row in range(len(columns[0]))], [numeric[i] for i in part])
        for part in parts
    ]
