"""The choices that go into reading a table. Each is guessed unless it is given."""

from collections.abc import Mapping
from dataclasses import dataclass

from projects.data.dataset import KINDS
from projects.options import Fixed, Kind, option
from solvers.errors import InputError
from solvers.language.model import Bounds
from solvers.wording import phrase, tr

SEPARATORS = {
    ",": phrase("Comma"),
    ";": phrase("Semicolon"),
    "tab": phrase("Tab"),
    "|": phrase("Vertical bar"),
    "space": phrase("Spaces"),
}
DATE_ORDERS = {"dmy": phrase("Day first"), "mdy": phrase("Month first"), "ymd": phrase("Year first")}
DECIMAL_MARKS = {"point": phrase("Point (1,234.5)"), "comma": phrase("Comma (1.234,5)")}
DASHES = {"zero": phrase("Zero"), "missing": phrase("Missing")}
REPEATS = {"first": phrase("Keep the first"), "last": phrase("Keep the last"), "sum": phrase("Add them up")}
RESOLUTIONS = {"day": phrase("Days"), "week": phrase("Weeks"), "month": phrase("Months"), "year": phrase("Years")}
WEEKS = {"sunday": phrase("Sunday (epidemiological weeks)"), "iso": phrase("Monday (ISO weeks)")}
_ENCODINGS = {
    "utf-8": "UTF-8",
    "cp1252": "Windows-1252",
    "utf-16": "UTF-16",
    "cp850": "DOS (850)",
    "mac-roman": "Mac Roman",
}
_MARKS = {"start": phrase("Its first day"), "end": phrase("Its last day")}


@dataclass(frozen=True)
class Recipe:
    value: str | None = option(None, Kind.CHOICE, "Column of values", empty="automatic")
    kind: str | None = option(None, Kind.CHOICE, "The values are", choices=Fixed(KINDS), empty="automatic")
    where: tuple[str, ...] = option((), Kind.CHOICES, "Keep only rows where", help="COLUMN=TEXT")
    cumulative: bool = option(False, Kind.FLAG, "The values are running totals")
    year: int | None = option(
        None, Kind.WHOLE, "Year, if the rows have none", bounds=Bounds(1800, 2200), empty="from the title"
    )
    weeks: str = option("sunday", Kind.CHOICE, "Weeks begin on", choices=Fixed(WEEKS))
    time: tuple[str, ...] = option((), Kind.CHOICES, "Columns that give the time", advanced=True)
    sample: str | None = option(None, Kind.CHOICE, "Column of mosquitoes tested", empty="automatic", advanced=True)
    date_order: str | None = option(
        None, Kind.CHOICE, "Dates are written", choices=Fixed(DATE_ORDERS), empty="automatic", advanced=True
    )
    date_marks: str | None = option(
        None, Kind.CHOICE, "A period's date is", choices=Fixed(_MARKS), empty="automatic", advanced=True
    )
    resolution: str | None = option(
        None, Kind.CHOICE, "Periods", choices=Fixed(RESOLUTIONS), empty="automatic", advanced=True
    )
    decimal: str | None = option(
        None, Kind.CHOICE, "Decimal mark", choices=Fixed(DECIMAL_MARKS), empty="automatic", advanced=True
    )
    dash: str | None = option(None, Kind.CHOICE, "A lone dash is", choices=Fixed(DASHES), empty="ask me", advanced=True)
    repeats: str | None = option(
        None, Kind.CHOICE, "Different values for one period", choices=Fixed(REPEATS), empty="ask me", advanced=True
    )
    sheet: str | None = option(None, Kind.CHOICE, "Sheet", empty="automatic", advanced=True)
    header_row: int | None = option(
        None, Kind.WHOLE, "Row of headings (0 for none)", bounds=Bounds(), empty="automatic", advanced=True
    )
    separator: str | None = option(
        None, Kind.CHOICE, "Separator", choices=Fixed(SEPARATORS), empty="automatic", advanced=True
    )
    encoding: str | None = option(
        None, Kind.CHOICE, "Encoding", choices=Fixed(_ENCODINGS), empty="automatic", advanced=True
    )


class Question(InputError):
    """The table can be read in several ways. `answers` maps the values of one of the recipe's keys to their labels."""

    def __init__(self, text: str, key: str, answers: Mapping[str, str] | None = None, translate: bool = True) -> None:
        super().__init__(text)
        self.key, self.answers = (
            key,
            {value: tr(label) if translate else label for value, label in (answers or {}).items()},
        )


def rows_text(rows: list[int], most: int = 8) -> str:
    return ", ".join(map(str, rows[:most])) + (f" … (+{len(rows) - most})" if len(rows) > most else "")
