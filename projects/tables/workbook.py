"""Tables as an Excel workbook, with a sheet of the inputs that made them."""

import datetime
import io
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from projects import VERSION
from projects.planning.differences import inputs_of
from projects.scenarios.project import unused_name
from projects.scenarios.scenario import Scenario
from projects.storage.files import write_file
from projects.tables.table import Table, table_of_rows
from solvers import limits
from solvers.wording import tr

_SHEET_ROWS = 1_048_575


def inputs_table(scenarios: Sequence[Scenario]) -> Table:
    rows = []
    for scenario in scenarios:
        for key, (label, value, words) in inputs_of(scenario).items():
            about = scenario.model.parameters.get(key)
            cell = value if about and isinstance(value, float) else words
            rows.append(
                [
                    scenario.name,
                    label,
                    cell,
                    tr(about.unit) if about else "",
                    tr(about.source) if about and key not in scenario.parameters else "",
                ]
            )
    rows.append(["", "AedesLab", VERSION, "", ""])
    headings = [
        ("scenario", tr("Scenario")),
        ("input", tr("Input")),
        ("value", tr("Value")),
        ("unit", tr("Unit")),
        ("source", tr("Source")),
    ]
    return table_of_rows("inputs", tr("Inputs"), headings, rows)


def _write_sheet(book: Any, sheet: Any, table: Table) -> None:
    limits.require_at_most(len(table), _SHEET_ROWS, "rows in a sheet", "Export it as CSV instead.")
    heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
    as_date = book.add_format({"num_format": "yyyy-mm-dd"})
    sheet.freeze_panes(1, 0)
    for index, column in enumerate(table.columns):
        cells = column.plain_cells()
        sheet.set_column(
            index, index, min(max([16, *(len(cell) + 2 for cell in cells[:200] if isinstance(cell, str))]), 70)
        )
        sheet.write_string(0, index, column.heading, heading)
        for row, cell in enumerate(cells, 1):
            if isinstance(cell, datetime.date) and cell.year >= 1900:
                sheet.write_datetime(row, index, cell, as_date)
            elif isinstance(cell, int | float) and math.isfinite(cell):
                sheet.write_number(row, index, cell)
            elif cell is not None:
                sheet.write_string(row, index, str(cell))  # never `write`, which would take =1+1 for a formula


def export_workbook(tables: Sequence[Table], scenarios: Sequence[Scenario], path: Path) -> None:
    import xlsxwriter

    image, names = io.BytesIO(), list[str]()
    with xlsxwriter.Workbook(image, {"in_memory": True}) as book:
        for table in [*tables, *([inputs_table(scenarios)] if scenarios else [])]:
            name = re.sub(r"[\[\]:*?/\\']", " ", table.title)[:26].strip() or table.key
            names.append(unused_name(name.capitalize(), names))
            _write_sheet(book, book.add_worksheet(names[-1]), table)
    write_file(path, image.getvalue())
