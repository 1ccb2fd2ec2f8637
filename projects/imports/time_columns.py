"""Which columns give the time."""

from collections import Counter
from statistics import median

from projects.imports.cells import Cell
from projects.imports.labels import mentions, read_label
from projects.imports.layout import Layout
from projects.imports.numbers import excel_day, is_number, whole_number, year_number
from projects.imports.recipe import Question, Recipe
from solvers.wording import tr

_HIGHEST = {"year": 2200, "month": 12, "week": 53, "day": 366}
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
    ("year", "day"),
    ("week",),
    ("month",),
    ("number",),
    ("year",),
)


def _role(heading: str, cells: list[Cell], chosen: bool) -> str | None:
    """Most of the cells decide, so that a mistyped one is reported by its row and does not hide its column."""

    def most(count: int) -> bool:
        return count * 2 >= len(cells) > 0

    numbers = sum(map(is_number, cells))
    if numbers == len(cells) and mentions(heading, "cases") and not chosen:
        return None
    date = "end" if mentions(heading, "end") and not mentions(heading, "start") else "date"
    labels = [label for cell in cells if (label := read_label(cell))]
    if most(len(labels)):
        form = Counter(label.form for label in labels).most_common(1)[0][0]
        if form in ("date", "slashes"):
            return date
        return "full" if labels[0].year else form
    for role, highest in _HIGHEST.items():
        if mentions(heading, role):
            read = year_number if role == "year" else whole_number
            wholes = [value for cell in cells if (value := read(cell)) is not None]
            if most(len(wholes)) and len(wholes) >= 0.9 * numbers and median(wholes) <= highest:
                return role
    timely = chosen or mentions(heading, "day") or mentions(heading, "date") or heading.lower() in ("t", "x")
    if most(sum(excel_day(cell) is not None for cell in cells)):
        return date if timely or any(mentions(heading, word) for word in ("start", "end", "week", "month")) else None
    if chosen and not mentions(heading, "day") and most(sum(1900 <= (whole_number(c) or 0) <= 2100 for c in cells)):
        return "year" if all(1900 <= (whole_number(cell) or 1900) <= 2100 for cell in cells) else "number"
    return "number" if timely and most(numbers) else None


def time_roles(layout: Layout, recipe: Recipe) -> dict[int, str]:
    """The columns that say something about time, and what each says."""
    candidates = [layout.find(name) for name in recipe.time] or list(range(len(layout.headings)))
    if not recipe.time and (layout.melted or recipe.value):
        candidates.remove(len(layout.headings) - 1 if layout.melted else layout.find(str(recipe.value)))
    roles = {index: _role(layout.headings[index], layout.sample(index), bool(recipe.time)) for index in candidates}
    if not any(roles.values()) and 0 in candidates:
        role = _role("", layout.sample(0), True)
        if role == "date" or layout.header_row == 0:
            roles[0] = role
    return {index: role for index, role in roles.items() if role}


def time_columns(layout: Layout, roles: dict[int, str]) -> dict[str, int]:
    first = {role: index for index, role in reversed(roles.items())}
    if "day" in first and "month" not in first:
        first.setdefault("number", first["day"])
    dates = [index for index, role in roles.items() if role == "date"]
    if len(dates) > 1:
        starts = [index for index in dates if mentions(layout.headings[index], "start")]
        if len(starts) != 1:
            raise _which(tr("Several columns hold dates. Which one gives the time?"), layout, dates)
        first["date"] = starts[0]
    if "full" in first and "year" in first:  # a code or a population can look like 201453
        names_weeks = mentions(layout.headings[first["full"]], "week")
        if "week" in first or ("month" in first and not names_weeks):
            del first["full"]
    for combination in _COMBINATIONS:
        if set(combination) <= first.keys():
            return {role: first[role] for role in combination}
    text = tr("No column of dates, weeks, months or day numbers was recognised. Which one gives the time?")
    raise _which(text, layout, list(range(len(layout.headings))))


def _which(text: str, layout: Layout, columns: list[int]) -> Question:
    names = {layout.headings[index]: layout.headings[index] for index in columns}
    return Question(text, "time", names, translate=False)
