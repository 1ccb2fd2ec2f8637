"""The choices for a report, beside its pages."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QDialog, QLabel, QPlainTextEdit, QWidget

from gui.choosing import choose_to_open
from gui.controls.fields import Remark, fields_accepted
from gui.controls.options_form import OptionsForm
from gui.jobs import Jobs, message_for
from gui.pages.report_preview import ReportPreview
from gui.widgets import button, column, dialog_buttons, holding, plain_label, row, scrolling
from projects.options import Document, options_of, read_options
from projects.project.project import Project
from projects.reports.settings import ReportSettings, logo_picture, read_logo
from projects.reports.writing import composed
from solvers.errors import InputError
from solvers.progress import Progress
from solvers.wording import tr

_LOGO_SIZE = QSize(160, 40)
_PAUSE = 500  # milliseconds without a change, before the preview is made again


def _usable(settings: Document) -> Document:
    """Without any that cannot be read, so that a damaged file does not bar the way to a report."""
    kept = {}
    for key, value in settings.items():
        with suppress(InputError):
            if logo := read_options(ReportSettings, {key: value}).logo:
                logo_picture(logo)
            kept[key] = value
    return kept


def _preview_of(project: Project, progress: Progress) -> tuple[Project, bytes]:
    import pypdfium2  # noqa: F401 - here, so that the window need not wait for it

    return composed(project, "pdf", progress)


class ReportDialog(QDialog):
    """`project` gains the results that the preview had to compute."""

    def __init__(self, parent: QWidget, jobs: Jobs, project: Project) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Report"))
        self.project = project
        self.settings = _usable(project.report)
        self._jobs = jobs
        self.preview = ReportPreview()
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._pause.timeout.connect(self._compose)
        self._remark = Remark()
        self.form = OptionsForm(ReportSettings, self._set, keys=("title", "author", "language", "one_page", "sections"))
        notes_label = tr(options_of(ReportSettings)["notes"].label)
        self.notes = QPlainTextEdit(tabChangesFocus=True)
        self.notes.setAccessibleName(notes_label)
        self.notes.setPlainText(self.settings.get("notes", ""))
        self.notes.textChanged.connect(lambda: self._change("notes", self.notes.toPlainText().strip()))
        self._logo = button("", lambda: self._remark.attempt(self._change_logo))
        self._logo_preview = QLabel()
        hint = plain_label(
            tr("Page one is for the decision maker. Results that are out of date are computed first."), "hint"
        )
        self.notes.setMaximumHeight(70)
        logo = row(self._logo, self._logo_preview, None)
        choices = scrolling(holding(column(hint, self.form, plain_label(notes_label), self.notes, logo, None)))
        choices.setFixedWidth(360)
        both = row(choices, self.preview, spacing=16)
        both.setStretch(1, 1)
        self.setLayout(column(both, self._remark, dialog_buttons(self, tr("Save as PDF or Word…")), margin=14))
        room = self.screen().availableSize()
        self.resize(min(1130, room.width() - 40), min(900, room.height() - 70))
        self._set(self.settings)
        self._pause.start(0)
        self._show_logo()

    def _set(self, settings: Document) -> None:
        read_options(ReportSettings, settings)
        self.settings = settings
        self.form.show_document(settings)
        self.form.controls["sections"].setEnabled(not settings.get("one_page"))
        self.preview.say(tr("Preparing the preview…"))
        self._pause.start(_PAUSE)

    def _compose(self) -> None:
        asked = self.settings

        def show(answer: tuple[Project, bytes]) -> None:
            self.project, document = answer
            if asked is self.settings:
                self.preview.show_document(document)

        work = partial(_preview_of, replace(self.project, report=asked))
        self._jobs.start(self, work, show, lambda error: self.preview.say(message_for(error)))

    def _change(self, key: str, text: str) -> None:
        others = {other: value for other, value in self.settings.items() if other != key}
        self._set(others | {key: text} if text else others)

    def _show_logo(self) -> None:
        logo = self.settings.get("logo")
        picture = QPixmap()
        if logo:
            picture = QPixmap.fromImage(QImage.fromData(logo_picture(logo).png)).scaled(
                _LOGO_SIZE, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            )
        self._logo_preview.setPixmap(picture)
        self._logo.setText(tr("Remove the logo") if logo else tr("Add a logo…"))

    def _change_logo(self) -> None:
        if self.settings.get("logo"):
            self._change("logo", "")
        elif path := choose_to_open(self, tr("Logo"), ("png", "jpg", "jpeg", "gif", "bmp")):
            self._change("logo", read_logo(path))
        self._show_logo()

    def accept(self) -> None:
        if fields_accepted(self):
            super().accept()

    def done(self, result: int) -> None:
        self._pause.stop()
        self._jobs.abandon(lambda key: key is self)
        super().done(result)
