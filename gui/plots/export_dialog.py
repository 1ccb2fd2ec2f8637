"""The one dialog through which any figure leaves the program."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage, QPixmap
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QWidget

from gui.forms.fields import Remark, fields_accepted
from gui.forms.options_form import OptionsForm
from gui.jobs import Jobs
from gui.shell.choosing import choose_to_save, reporting_errors
from gui.solving import message_for
from gui.widgets import button, column, dialog_buttons, holding, row, scrolling
from projects.figures.figure import Figure, View
from projects.options import Document, options_of, read_options, write_options
from solvers.errors import Cancelled
from solvers.progress import Progress
from solvers.wording import phrase, tr

_PREVIEW = (600, 500)
FIGURE_FILES = {"png": phrase("PNG picture"), "svg": phrase("SVG drawing"), "pdf": phrase("PDF document")}


def _picture(figure: Figure, view: View, fit_into: tuple[float, float] | None, _progress: Progress) -> bytes:
    from projects.figures import painter  # matplotlib is slow to import: do it off the window's thread

    width, height = painter.size_of(figure, view)
    return painter.render(
        figure, view, "png", 2.54 * min(fit_into[0] / width, fit_into[1] / height) if fit_into else None
    )


def copy_figure(parent: QWidget, jobs: Jobs, figure: Figure, view: View) -> None:
    with reporting_errors(parent):
        QGuiApplication.clipboard().setImage(
            QImage.fromData(jobs.wait_for(parent, tr("Drawing…"), partial(_picture, figure, view, None)))
        )


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, jobs: Jobs, figure: Figure, view: View) -> None:
        super().__init__(parent)
        self._jobs, self._figure, self.view = jobs, figure, view
        self.setWindowTitle(tr("Export the figure"))
        self.form = OptionsForm(
            View, self._set, keys=[key for key in options_of(View) if key not in ("switched", "zoom", "log")]
        )
        self.preview, self._remark = (
            QLabel(
                tr("Drawing…"),
                alignment=Qt.AlignmentFlag.AlignCenter,
                wordWrap=True,
                textFormat=Qt.TextFormat.PlainText,
            ),
            Remark(),
        )
        self.preview.setMinimumSize(*_PREVIEW)
        buttons = dialog_buttons(self, tr("Save…"))
        buttons.addButton(button(tr("Copy"), self._copy), QDialogButtonBox.ButtonRole.ActionRole)
        settings = scrolling(holding(column(self.form, None, margin=2)))
        settings.setFixedWidth(310)
        self.setLayout(column(row(settings, self.preview, spacing=12), self._remark, buttons, margin=12))
        self.finished.connect(lambda: jobs.cancel(self))
        self._set(write_options(view))

    def _set(self, document: Document) -> None:
        self.view = replace(read_options(View, document), zoom=self.view.zoom)
        self.form.show_document(document)
        scale = self.devicePixelRatioF()
        work = partial(_picture, self._figure, self.view, (_PREVIEW[0] * scale, _PREVIEW[1] * scale))
        self._jobs.start(self, work, self._show, self._failed)

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, Cancelled):
            self.preview.setText(message_for(error))

    def _show(self, png: bytes) -> None:
        picture = QPixmap.fromImage(QImage.fromData(png))
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        self.preview.setPixmap(picture)

    def _copy(self) -> None:
        if fields_accepted(self):
            copy_figure(self, self._jobs, self._figure, self.view)
            super().accept()

    def accept(self) -> None:
        path = (
            choose_to_save(self, self.view.title or self._figure.title, FIGURE_FILES) if fields_accepted(self) else None
        )
        if path is None:
            return
        figure, view = self._figure, self.view

        def write(_progress: Progress) -> None:
            from projects.figures.painter import export_figure

            export_figure(figure, view, path)

        if self._remark.attempt(lambda: self._jobs.wait_for(self, tr("Drawing…"), write, cancellable=False)):
            super().accept()
