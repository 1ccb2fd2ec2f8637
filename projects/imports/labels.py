"""What a single cell or heading says about time."""

import datetime
import re
from typing import NamedTuple

from projects.imports.cells import Cell
from projects.languages import month_number, simplified

_WEEK = r"(?:s\.?e\.?|sem\.?|semana(?: epi\w*)?|w|wk|ew|(?:epi\w* ?)?week|s)"
_CLOCK = re.compile(r"[t ]\d{1,2}:\d{2}(:\d{2}(\.\d+)?)? ?(z|utc|[ap]\.? ?m\.?|[-+]\d{2}:?\d{2})?$")
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/. ]) ?(\d{1,2})\2 ?(\d{1,4})\.?")
_YEAR_WEEK = re.compile(rf"(?P<year>\d{{4}}) ?[-/_ ]? ?{_WEEK} ?[-_]?(?P<week>\d{{1,2}})")
_WEEK_YEAR = re.compile(rf"{_WEEK} ?[-_]?(?P<week>\d{{1,2}})(?:(?: ?[-/_,] ?| | de | of )(?P<year>\d{{4}}))?")
_YEAR_AND_PART = re.compile(
    r"(?P<year>(?:19|20)\d\d)(?P<mark>[-/._ m]?)(?P<part>\d{1,2})|(?P<part2>\d{1,2})[-/](?P<year2>(?:19|20)\d\d)"
)
_SPELLED_AS_NUMBER = re.compile(r"(19|20)\d[., ]?\d{3}([.,]0+)?")  # 201453 as 201.453 or 201453.0
_FILLERS = re.compile(
    r"de|del|of|st|nd|rd|th|o|mon|tue|wed|thu|fri|sat|sun|[a-z]+day"
    r"|dom(ingo)?|lun(es)?|martes|mie(rcoles)?|jue(ves)?|vie(rnes)?|sab(ado)?"
    r"|seg(unda)?|ter(ca)?|qua(rta)?|qui(nta)?|sex(ta)?|feira"
)
_TOTAL = re.compile(r"\W*((sub|grand |gran )?tota(l|les|ls|is)|sum|suma|soma|all|todos|todas)\b", re.IGNORECASE)
_HEADINGS = {
    "year": r"year|yr|yyyy|yy|ano|anio|anno|epiyear",
    "month": r"month|mo|mm|mes",
    "day": r"day|days|dd|dy|doy|dia|dias",
    "week": r"week|weeks|wk|ew|epiweek|yearweek|semana|semanas|sem|se",
    "date": r"date|fecha|data|dt|time",
    "start": r"start|starting|begin|beginning|from|inicio|inicial|desde|ini\w*",
    "end": r"end|ending|ended|to|fin|final|fim|hasta|ate",
    "total": r"total|totals|totales|totais|subtotal|sum|suma|soma|mean|average|media|promedio|acumulado",
    "cases": r"cases?|casos?|dengue|notifi\w+|confirm\w+|counts?",
    "rain": r"rain\w*|prcp|precip\w*|lluvias?|chuvas?|pluvi\w+|mm",
    "temperature": r"temp\w*|tavg|tmax|tmin|tmean|tmed",
    "wolbachia": r"wolbachia|wmel|walbb|percent\w*|porcent\w+|share|prevalenc\w+|pct",
    "carriers": r"positiv\w+|pos|carriers|infected|infectad\w+",
    "percent": r"percent\w*|porcent\w+|pct|share|prevalenc\w+|propor\w+|frequenc\w+",
    "sample": r"n|tested|sample|samples|sampled|screened|muestra|amostra|analizados|testados",
}
_PATTERNS = {meaning: re.compile(rf"(?<![a-z])(?:{words})(?![a-z])") for meaning, words in _HEADINGS.items()}


class Label(NamedTuple):
    """The parts of a time that a cell gives. Zero is a part that it does not give."""

    form: str  # date, slashes, week, month, or year_part for a year with a number that may be a week or a month
    year: int = 0
    part: int = 0  # the month or week; for slashes, the first number
    day: int = 0  # for slashes, the second number


def mentions(heading: str, meaning: str) -> bool:
    words_apart = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    return bool(_PATTERNS[meaning].search(simplified(f"{heading} {words_apart}")))


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.match(cell))


def full_year(year: int) -> int:
    return year if year >= 100 else year + (2000 if year < 60 else 1900)


def _with_month_name(text: str) -> Label | None:
    words = [word for word in re.findall(r"[a-z]+|\d{1,8}", text) if not _FILLERS.fullmatch(word)]
    names, numbers = [word for word in words if word.isalpha()], [word for word in words if word.isdecimal()]
    if len(names) == 2 and names[0] == "mar":  # martes, not marzo
        del names[0]
    month = month_number(names[0]) if len(names) == 1 else None
    if month is None or len(numbers) > 2:
        return None
    if len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return Label("date", full_year(int(year)), month, int(day))
    if numbers and len(numbers[0]) < 4 and words[0].isdecimal() and int(numbers[0]) <= 31:
        return Label("date", 0, month, int(numbers[0]))
    return Label("month", full_year(int(numbers[0])) if numbers else 0, month)


def read_label(cell: Cell) -> Label | None:
    """None for a plain number, and for whatever is not a time."""
    if isinstance(cell, datetime.date):
        return Label("date", cell.year, cell.month, cell.day)
    text = repr(cell).removesuffix(".0") if isinstance(cell, float) else cell
    if not _NUMERIC_DATE.fullmatch(text):
        text = _CLOCK.sub("", simplified(text).strip("'*\u200b\ufeff"))
    if found := _NUMERIC_DATE.fullmatch(text):
        first, second, third = int(found[1]), int(found[3]), int(found[4])
        return Label("date", first, second, third) if len(found[1]) == 4 else Label("slashes", third, first, second)
    if _SPELLED_AS_NUMBER.fullmatch(text):
        text = re.sub(r"\D", "", text)[:6]
    if re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d", text):
        return Label("date", int(text[:4]), int(text[4:6]), int(text[6:]))
    if found := _YEAR_WEEK.fullmatch(text) or _WEEK_YEAR.fullmatch(text):
        return Label("week", int(found["year"] or 0), int(found["week"]))
    if (found := _YEAR_AND_PART.fullmatch(text)) and (found["mark"] not in ("", ".") or len(found["part"]) == 2):
        label = Label("year_part", int(found["year"] or found["year2"]), int(found["part"] or found["part2"]))
        if found["mark"] == "m":
            return label._replace(form="month")
        return label if 1 <= label.part <= 53 else None
    return _with_month_name(text) if len(text) < 60 else None
