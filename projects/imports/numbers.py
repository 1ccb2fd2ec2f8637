"""A column of cells as numbers. Missing is never zero."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from projects.imports.cells import Cell, cell_text
from projects.imports.recipe import DASHES, DECIMAL_MARKS, Question, Recipe
from solvers.arrays import Floats
from solvers.errors import InputError
from solvers.wording import tr

_MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "#n/d",
    "nan",
    "null",
    "none",
    "nd",
    "n/d",
    "n.d.",
    "s/d",
    "sd",
    "s/i",
    ".",
    "..",
    "...",
    "…",
    "?",
    "missing",
    "sin dato",
    "sin datos",
    "sem dados",
}
_DASHES = {"-", "--", "–", "—"}
_SENTINELS = (-9999.0, -999.0, -999.9, -99999.0)
_NUMBER = re.compile(r"[-+]?(?:[0-9][0-9.,]*|[.,][0-9]+)(?:e[-+]?[0-9]+)?")
_DRESSING = re.compile(r"(?<=[0-9])[ '’](?=[0-9]{3}(?![0-9]))|^'|(?<=[0-9]) ?(%|\*+|[†‡¹²³]+|mm|°c|\([a-z]\))$")
_VALID = {
    name: re.compile(
        rf"[-+]?(?:[1-9][0-9]{{0,2}}(?:\{group}[0-9]{{2,3}})*\{group}[0-9]{{3}}|[0-9]*)(?:\{mark}[0-9]*)?(?:e[-+]?[0-9]+)?"
    )
    for name, mark, group in (("point", ".", ","), ("comma", ",", "."))
}


def bare(cell: Cell) -> str:
    return _DRESSING.sub("", cell_text(cell).lower().replace("−", "-"))


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(_NUMBER.fullmatch(bare(cell))))


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and bare(cell) in _MISSING | _DASHES


def _possible_marks(texts: Iterable[str]) -> set[str]:
    marked = [text for text in texts if ("," in text or "." in text) and _NUMBER.fullmatch(text)]
    return {name for name, valid in _VALID.items() if all(map(valid.fullmatch, marked))}


def _decimal_mark(
    texts: dict[str, str],
    cells: Sequence[Cell],
    rows: Sequence[int],
    recipe: Recipe,
    counts: bool | None,
    nearby: Sequence[Cell],
) -> str:
    """From the column itself; else a count has no fractions; else from the rest of the table."""
    possible = _possible_marks(texts.values())
    doubtful = next(
        (cell for cell, text in texts.items() if ("," in text or "." in text) and _NUMBER.fullmatch(text)), None
    )
    if recipe.decimal or doubtful is None or len(possible) == 1:
        return recipe.decimal or min(possible, default="point")
    whole_too = any(text.isdecimal() and text != "0" for text in texts.values())
    elsewhere = _possible_marks(bare(cell) for cell in nearby if isinstance(cell, str))
    if possible and (counts or (counts is None and whole_too and len(elsewhere) != 1)):
        return "comma" if "." in doubtful else "point"
    if possible and len(elsewhere) == 1:
        return elsewhere.pop()
    where = {"row": rows[cells.index(doubtful)], "text": doubtful.strip()}
    raise Question(
        tr("Row {row}: the mark in '{text}' could be a decimal mark or a thousands mark.", **where)
        if possible
        else tr("The column mixes decimal points and decimal commas, as in '{text}' in row {row}.", **where),
        "decimal",
        DECIMAL_MARKS,
    )


def read_numbers(
    cells: Sequence[Cell], rows: Sequence[int], recipe: Recipe, counts: bool | None = None, nearby: Sequence[Cell] = ()
) -> Floats:
    """`counts` says whether the values are known to be counts, known not to be, or neither."""
    distinct = dict.fromkeys(cells)
    texts = {
        cell: cell if cell.replace(".", "", 1).isdecimal() and cell.isascii() else bare(cell)
        for cell in distinct
        if isinstance(cell, str)
    }
    decimal = _decimal_mark(texts, cells, rows, recipe, counts, nearby)
    mark, group = ".," if decimal == "point" else ",."
    meaning: dict[Cell, float] = {}
    for cell in distinct:
        text = texts.get(cell) if isinstance(cell, str) else None
        if isinstance(cell, float):
            meaning[cell] = cell
        elif text in _DASHES and recipe.dash is None:
            raise Question(
                tr("Row {row} holds a lone dash, which could mean zero or missing.", row=rows[cells.index(cell)]),
                "dash",
                DASHES,
            )
        elif text in _MISSING or text in _DASHES:
            meaning[cell] = 0.0 if text in _DASHES and recipe.dash == "zero" else math.nan
        elif text and (text.isdecimal() or (_NUMBER.fullmatch(text) and _VALID[decimal].fullmatch(text))):
            meaning[cell] = float(text.replace(group, "").replace(mark, "."))
        if math.isinf(meaning.get(cell, math.inf)):
            raise InputError(
                tr(
                    "Row {row}: '{text}' is not a number. Correct it, or empty the cell if it is unknown.",
                    row=rows[cells.index(cell)],
                    text=cell_text(cell)[:40],
                )
            )
    values = np.fromiter(map(meaning.__getitem__, cells), float, len(cells))
    return np.where(np.isin(values, _SENTINELS), np.nan, values)
