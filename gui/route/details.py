"""Everything that a result has to say, for whoever asks."""

from functools import partial

from PySide6.QtWidgets import QDialog, QWidget

from gui.jobs import Jobs
from gui.pages.outputs import Outputs, Sentences
from gui.pages.trust_mark import TrustMark
from gui.telling import telling
from gui.widgets import button, column, row, run_dialog
from projects.studies.study import Result, Study, view_of
from solvers.wording import tr


class DetailsDialog(QDialog):
    def __init__(self, parent: QWidget, jobs: Jobs, study: Study, result: Result) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Details"))
        room = self.screen().availableSize()
        self.resize(min(1240, room.width() - 40), min(660, room.height() - 70))
        self.sentences = Sentences(tallest=self.height() - 90)
        self.sentences.setFixedWidth(self.width() * 3 // 10)
        self.outputs = Outputs(jobs)
        mark = TrustMark()
        foot = row(mark, button(tr("Close"), self.accept), spacing=16)
        foot.setStretch(0, 1)
        layout = column(row(column(self.sentences, None), self.outputs, spacing=16), foot, margin=16, spacing=10)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        shown = result.applied or result.scenario
        mark.show_trust([shown] if result.applied else result.scenarios)
        sentences, warnings, items = telling(result)
        self.sentences.show_sentences(sentences, warnings)
        self.outputs.show_items(items, partial(view_of, shown, study.id), result.scenarios)


def show_details(parent: QWidget, jobs: Jobs, study: Study, result: Result | None) -> None:
    if result:
        run_dialog(DetailsDialog(parent, jobs, study, result))
