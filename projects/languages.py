"""The languages on offer: their catalogues, and how they write numbers and dates."""

import datetime
import unicodedata
from functools import cache

from projects.library import RESOURCES
from solvers.wording import Language, language, tr

NAMES = {"en": "English", "es": "Español", "pt": "Português"}


@cache
def load_language(code: str) -> Language:
    if code == "en":
        return Language()
    from babel import numbers
    from babel.messages.pofile import read_po

    with (RESOURCES / "translations" / f"{code}.po").open("rb") as file:
        catalogue = {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}
    return Language(code, catalogue, numbers.get_decimal_symbol(code), numbers.get_group_symbol(code))


def show_date(date: datetime.date, pattern: str = "d MMM y") -> str:
    """With the month as a word, so that nobody has to guess the order."""
    from babel.dates import format_date

    return format_date(date, pattern, locale=language().code)


def date_of(day: float, start: datetime.date) -> datetime.date:
    ordinal = start.toordinal() + int(day // 1)
    return datetime.date.fromordinal(min(max(ordinal, 1), datetime.date.max.toordinal()))


def show_day(day: float, start: datetime.date | None) -> str:
    if day != day:
        return "–"
    return show_date(date_of(day, start)) if start else tr("day {day}", day=float(day))


def month_names(pattern: str = "MMMM") -> list[str]:
    return [show_date(datetime.date(2001, month, 1), pattern) for month in range(1, 13)]


_MONTHS = (
    "january enero janeiro", "february febrero fevereiro", "march marzo marco", "april abril", "may mayo maio", "june junio junho",
    "july julio julho", "august agosto", "september septiembre setiembre setembro", "october octubre outubro",
    "november noviembre novembro", "december diciembre dezembro",
)  # fmt: skip
_MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in (3, 4, None)
}


def simplified(text: str) -> str:
    """In lower case, without accents or stray spaces."""
    letters = unicodedata.normalize("NFKD", text.lower())
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


def month_number(word: str) -> int | None:
    """From a month's name or its usual short forms, in English, Spanish or Portuguese."""
    return _MONTH_NUMBERS.get(simplified(word).rstrip("."))
