"""What a step shows while a study runs, or when it gave no result."""

from collections.abc import Callable

from PySide6.QtWidgets import QProgressBar, QWidget

from gui.jobs import Jobs
from gui.route.step import action, panel
from gui.widgets import column, plain_label, row, show_text
from projects.project.project import ResultKey
from projects.route.decision import first_answer
from projects.studies.planning.compare.over_futures.result import Prospects
from solvers.wording import tr


def slim_bar() -> QProgressBar:
    bar = QProgressBar(maximum=1000, textVisible=False)
    bar.setFixedHeight(8)
    bar.setProperty("role", "slim")
    return bar


class Working(QWidget):
    def __init__(self, jobs: Jobs, start_text: str, start: Callable[[], object]) -> None:
        super().__init__()
        self._jobs = jobs
        self._key: ResultKey | None = None
        self.heading = plain_label(role="title")
        self.words = plain_label(role="hint")
        self.words.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 46)
        self.first_answer = plain_label()
        self.first_answer.hide()
        self._previewed: object = None
        self._bar = slim_bar()
        self.start = action(start_text, start, primary=True)
        self.start.setVisible(False)
        self._can_start = bool(start_text)
        self._cancel = action(tr("Cancel"), lambda: jobs.cancel(self._key))
        buttons = row(self.start, self._cancel, None)
        parts = column(None, self.heading, self.words, self._bar, self.first_answer, buttons, None, spacing=14)
        self.setLayout(column(panel(row(None, parts, None, margin=24))))
        jobs.ticked.connect(self._show_progress)

    def show_state(self, key: ResultKey, heading: str, words: str) -> None:
        self._key = key
        self.heading.setText(heading)
        show_text(self.words, words)
        self._show_progress()

    def _show_progress(self) -> None:
        job = self._jobs.running.get(self._key)
        preview = job.progress.preview if job and not job.progress.cancelled else None
        if preview is not self._previewed:
            self._previewed = preview
            show_text(self.first_answer, first_answer(preview) if isinstance(preview, Prospects) else "")
        self._bar.setVisible(job is not None)
        self._cancel.setVisible(job is not None)
        self.start.setVisible(job is None and self._can_start)
        self._bar.setValue(round(1000 * job.progress.fraction) if job else 0)
