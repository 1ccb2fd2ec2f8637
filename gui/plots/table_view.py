"""A table on screen, with copying and export."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from gui import preferences
from gui.choosing import choose_to_save, reporting_errors
from gui.jobs import Jobs
from gui.widgets import Choice, column, row, tip, tool
from projects.campaigns.inputs import with_inputs
from projects.scenarios.scenario import Scenario
from projects.tables.delimited import delimited_text, export_csv
from projects.tables.table import Column, Table, show_cell
from projects.tables.workbook import export_workbook
from solvers.progress import Progress
from solvers.wording import language, phrase, tr

Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()
# Looked up once: a table asks for every role of every cell that it measures or paints.
_TEXT, _TIP, _ALIGNMENT = (
    role.value for role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole, Qt.ItemDataRole.TextAlignmentRole)
)
_LEFT, _RIGHT = (
    Qt.AlignmentFlag.AlignVCenter | side for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)
_MOST_FITTED = 80  # columns; measuring thousands would stall the window
_MOST_FITTED_ROWS = 60
TABLE_FILES = {"xlsx": phrase("Excel workbook"), "csv": phrase("CSV text")}
_DIALECTS = {
    ",.": phrase("CSV with commas: 1.5"),
    ";,": phrase("CSV with semicolons: 1,5"),
    ";.": phrase("CSV with semicolons: 1.5"),
    "\t.": phrase("CSV with tabs: 1.5"),
    "\t,": phrase("CSV with tabs: 1,5"),
}


class TableModel(QAbstractTableModel):
    """A table with few rows and many columns reads better turned on its side."""

    def __init__(self) -> None:
        super().__init__()
        self.table = Table("", "", (Column("", "", ()),))
        self.turned = False

    def show_table(self, table: Table, may_turn: bool = True) -> None:
        self.beginResetModel()
        is_wide = 0 < len(table) <= 6 < len(table.columns)
        self.table = table
        self.turned = may_turn and is_wide and isinstance(table.columns[0].cells[0], str)
        self.endResetModel()

    def rowCount(self, parent: Index = _TOP) -> int:
        return len(self.table.columns) - 1 if self.turned else len(self.table)

    def columnCount(self, parent: Index = _TOP) -> int:
        return len(self.table) if self.turned else len(self.table.columns)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role not in (_TEXT, _TIP, _ALIGNMENT):
            return None
        field, record = (index.row() + 1, index.column()) if self.turned else (index.column(), index.row())
        cell = self.table.columns[field].cells[record]
        if role == _TEXT:
            return show_cell(cell)
        if role == _TIP:
            return tip(cell if isinstance(cell, str) else show_cell(cell, 12))
        return _LEFT if isinstance(cell, str) and not self.turned else _RIGHT

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        across = orientation == Qt.Orientation.Horizontal
        if role != _TEXT or section >= (self.columnCount() if across else self.rowCount()):
            return None
        if across:
            return wrapped(
                str(self.table.columns[0].cells[section]) if self.turned else self.table.columns[section].heading
            )
        return self.table.columns[section + 1].heading if self.turned else section + 1


def _usual_dialect() -> str:
    chosen = preferences.recall("csv")
    if chosen in _DIALECTS:
        return chosen
    return ";," if language().decimal_mark == "," else ",."


@lru_cache(256)
def wrapped(heading: str) -> str:
    return textwrap.fill(heading, max(18, len(heading) // 3 + 4))


class TableView(QWidget):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self.model = TableModel()
        self._is_fitted = True
        self._all: Sequence[Table] = ()
        self._scenarios: Sequence[Scenario] = ()
        self.cells = QTableView()
        self.cells.setAlternatingRowColors(True)
        self.cells.setTabKeyNavigation(False)
        self.cells.setModel(self.model)
        self.cells.horizontalHeader().setResizeContentsPrecision(30)
        self.cells.horizontalHeader().setMaximumSectionSize(340)
        self.cells.horizontalHeader().sectionResized.connect(self._fit_rows)
        self.cells.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.dialect = Choice([(key, tr(label)) for key, label in _DIALECTS.items()], _usual_dialect())
        self.dialect.setAccessibleName(tr("Separator and decimal mark"))
        self.dialect.activated.connect(lambda: preferences.remember("csv", self.dialect.currentData()))
        self.dialect.setMinimumContentsLength(24)
        self.copying = tool(tr("Copy"), tr("Copy the selected rows, or all, for a spreadsheet"), self.copy)
        self.exporting = tool(tr("Export…"), tr("Export the table"), self.export)
        bar = row(None, self.copying, self.dialect, self.exporting)
        self.setLayout(column(bar, self.cells, spacing=2))
        QShortcut(
            QKeySequence.StandardKey.Copy, self.cells, self.copying.click, context=Qt.ShortcutContext.WidgetShortcut
        )

    def show_table(self, table: Table, among: Sequence[Table], scenarios: Sequence[Scenario]) -> None:
        """A workbook holds all the tables that this one is `among`, and the scenarios' inputs."""
        self._all, self._scenarios = among, scenarios
        self._is_fitted = False
        self.model.show_table(table)
        rows = self.cells.verticalHeader()
        for index in range(min(rows.count(), _MOST_FITTED_ROWS)):  # or they keep the last table's heights
            rows.resizeSection(index, rows.defaultSectionSize())
        rows.setVisible(self.model.turned)
        if self.isVisible():
            self._fit_columns()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self._is_fitted:
            self._fit_columns()

    def _fit_columns(self) -> None:
        for index in range(min(self.model.columnCount(), _MOST_FITTED)):
            self.cells.resizeColumnToContents(index)
        self._is_fitted = True
        self._fit_rows()

    def _fit_rows(self) -> None:
        """Left to fit themselves, they would be measured again at every layout, hidden or not."""
        if self._is_fitted and len(self.model.table) < _MOST_FITTED_ROWS:
            self.cells.resizeRowsToContents()

    def copy(self) -> None:
        table = self.model.table
        rows = sorted({index.row() for index in self.cells.selectionModel().selectedIndexes()})
        if rows and not self.model.turned:
            table = replace(
                table, columns=tuple(replace(each, cells=[each.cells[row] for row in rows]) for each in table.columns)
            )
        _, decimal_mark = self.dialect.currentData()
        QGuiApplication.clipboard().setText(delimited_text(table, "\t", decimal_mark, headings=True))

    def export(self) -> None:
        table, tables, scenarios = self.model.table, self._all, self._scenarios
        separator, decimal_mark = self.dialect.currentData()
        path = choose_to_save(self, table.title, TABLE_FILES)
        if path is None:
            return

        def write(_progress: Progress) -> None:
            if path.suffix.lower() == ".csv":
                export_csv(table, path, separator, decimal_mark)
            else:
                export_workbook(with_inputs(tables, scenarios), path)

        with reporting_errors(self):
            self._jobs.wait_for(self, tr("Saving…"), write, cancellable=False)
