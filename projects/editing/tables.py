"""A model file's sections as rows of text. Writing them back keeps its comments, and the keys that the rows do not show."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import tomlkit

from solvers.errors import InputError
from solvers.language.fields import parse_toml
from solvers.wording import phrase, tr

_YES = ("x", "yes", "true", "1", "sí", "si", "sim", "y", "s")
_FLAGS = ("infected", "infection", "cumulative")
_FORMULAS = ("start", "value", "rate", "formula", "every", "first", "")


@dataclass(frozen=True)
class Section:
    """The key "name" is an entry's name, and the empty key is its whole value."""

    title: str
    columns: Mapping[str, str]

    @property
    def named(self) -> bool:
        return "name" in self.columns


_NAME, _LABEL = {"name": phrase("Name")}, {"label": phrase("Label")}
SECTIONS = {
    "states": Section(
        phrase("States"),
        _NAME | _LABEL | {"group": phrase("Group"), "start": phrase("Start"), "infected": phrase("Infected (x)")},
    ),
    "parameters": Section(
        phrase("Parameters"),
        _NAME | _LABEL | {"value": phrase("Value"), "unit": phrase("Unit"), "range": phrase("Plausible range")},
    ),
    "definitions": Section(phrase("Definitions"), _NAME | {"": phrase("Formula")}),
    "flows": Section(
        phrase("Flows"),
        {"from": phrase("From"), "to": phrase("To"), "rate": phrase("Rate"), "infection": phrase("New infection (x)")}
        | _LABEL,
    ),
    "noise": Section(phrase("Noise"), {"name": phrase("State"), "": phrase("Size, per individual")}),
    "pulses": Section(
        phrase("Pulses"),
        _LABEL
        | {"first": phrase("First"), "every": phrase("Repeat every"), "set": phrase("Changes, as S = 0.5*S; I = 0")},
    ),
    "outputs": Section(
        phrase("Outputs"),
        _NAME
        | _LABEL
        | {"group": phrase("Group"), "formula": phrase("Formula"), "cumulative": phrase("Running total (x)")},
    ),
}


def _cell(key: str, value: object) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name} = {formula}" for name, formula in value.items())
    if isinstance(value, list):
        return " : ".join(map(str, value))
    return "x" * bool(value) if key in _FLAGS else "" if value is None else str(value)


def _number_or_text(text: str) -> object:
    with suppress(ValueError):
        return int(text) if text.isdecimal() else float(text)
    return text


def _value(key: str, cell: str) -> object:
    if key == "set":
        return {
            name.strip(): formula.strip()
            for name, _, formula in (change.partition("=") for change in cell.split(";") if change.strip())
        }
    if key == "range":
        return [_number_or_text(end.strip()) for end in cell.split(":")]
    return cell.lower() in _YES if key in _FLAGS else _number_or_text(cell) if key in _FORMULAS else cell


def _row(section: Section, name: str, entry: object) -> list[str]:
    whole = entry if isinstance(entry, dict) else {"": entry}
    return [name if key == "name" else _cell(key, whole.get(key)) for key in section.columns]


def rows_of(document: Mapping[str, Any], key: str) -> list[list[str]]:
    entries = document.get(key, [])
    named = (
        entries.items()
        if isinstance(entries, dict)
        else [("", entry) for entry in entries]
        if isinstance(entries, list)
        else []
    )
    return [_row(SECTIONS[key], name, entry) for name, entry in named]


def with_rows(text: str, key: str, rows: Sequence[Sequence[str]]) -> str:
    section, before = SECTIONS[key], rows_of(parse_toml(text), key)
    document: Any = tomlkit.parse(text)
    old = list(document[key].values() if section.named else document[key]) if before else []
    names = [row[0] for row in rows]
    if section.named and len(set(names)) < len(names):
        raise InputError(tr("The name '{name}' is used for two things.", name=max(names, key=names.count)))
    entries: Any = tomlkit.table(is_super_table=None) if section.named else tomlkit.aot()
    for position, row in enumerate(rows):
        twins = [
            index
            for index, earlier in enumerate(before)
            if earlier == list(row) or (section.named and earlier[0] == row[0])
        ]
        origin = (
            twins[0]
            if twins and (section.named or len(rows) != len(before))
            else position
            if len(rows) == len(before)
            else None
        )
        entry = old[origin] if origin is not None else tomlkit.inline_table() if section.named else tomlkit.table()
        for column, cell, was in zip(
            section.columns, row, before[origin] if origin is not None else [None] * len(row), strict=True
        ):
            if column == "" and cell != was:
                entry = _value(column, cell)
            elif column not in ("name", "") and cell != was:
                entry.update({column: _value(column, cell)}) if cell else entry.pop(column, None)
        entries.append(row[0], entry) if section.named else entries.append(entry)
    if rows:
        document[key] = entries
    else:
        document.pop(key, None)
    return tomlkit.dumps(document)
