"""The plans side by side: the recommendation, the chosen plan's figures, one chart and one table."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from gui import theme
from gui.route.answer import Answer
from gui.route.step import panel
from gui.widgets import column, plain_label, tip
from projects.figures import palette
from projects.route.answers import plan_figures
from projects.route.charts import plans_chart
from projects.route.decision import doubts_about, footnote, leading_plan, plan_table, warnings_about
from projects.studies.planning.compare.over_futures.recommendation import recommended
from projects.studies.planning.compare.over_futures.result import Prospects
from solvers.wording import tr

_LONGEST_NAME = 24  # in the widths of a digit; a longer one takes two lines


class _PlanTable(QTreeWidget):
    """Asks for the width of its names and figures. The chart beside it takes what is left."""

    def sizeHint(self) -> QSize:
        digit = self.fontMetrics().horizontalAdvance("0")
        names = min(self.sizeHintForColumn(0), _LONGEST_NAME * digit)
        figures = sum(
            max(self.sizeHintForColumn(index), self.header().sectionSizeHint(index))
            for index in range(1, self.columnCount())
        )
        return QSize(names + figures + 3 * digit, super().sizeHint().height())


class ComparisonView(Answer):
    def __init__(self) -> None:
        table = _PlanTable()
        footnote_label = plain_label(role="hint")
        super().__init__(beside=panel(column(table, footnote_label, margin=10)))
        self.table, self._footnote = table, footnote_label
        self.result: Prospects | None = None
        self._caveats: Sequence[str] = ()
        self._whose = plain_label(role="heading")
        self.parts.insertWidget(self.parts.indexOf(self.tiles), self._whose)
        table.setRootIsDecorated(False)
        table.setIconSize(QSize(10, 10))
        table.setWordWrap(True)
        table.setAccessibleName(tr("Plans"))
        table.setProperty("role", "plans")
        table.header().setStretchLastSection(False)
        table.header().setSectionsMovable(False)
        table.currentItemChanged.connect(self._show_chosen)

    def show_result(self, result: Prospects, caveats: Sequence[str]) -> None:
        if (result, caveats) == (self.result, self._caveats):
            return
        self.result, self._caveats = result, caveats
        verdict, reasons = recommended(result)
        self.show_words(verdict, [*reasons, *doubts_about(verdict, result)], warnings_about(result, caveats))
        self.chart.show_figure(plans_chart(result))
        self._fill_table(result)

    def _fill_table(self, result: Prospects) -> None:
        table, (headings, *rows) = self.table, plan_table(result)
        table.clear()
        table.setHeaderLabels(headings)
        items = [QTreeWidgetItem(table, cells) for cells in rows]
        table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for item in (table.headerItem(), *items):
            item.setToolTip(0, tip(item.text(0)))
            for index in range(1, len(headings)):
                item.setTextAlignment(index, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        for colour, item in enumerate(items, 1):
            item.setData(0, Qt.ItemDataRole.DecorationRole, QColor(palette.colour(colour, theme.is_dark())))
        table.updateGeometry()
        table.setCurrentItem(items[result.plans.index(leading_plan(result))])

    def _show_chosen(self) -> None:
        index = self.table.currentIndex().row()
        if self.result and 0 <= index < len(self.result.plans):
            entry = self.result.plans[index]
            self._whose.setText(entry.scenario.name)
            self._footnote.setText(footnote(self.result, entry))
            self.tiles.show_figures(plan_figures(self.result, entry))
