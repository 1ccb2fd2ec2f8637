"""The choices for a report."""

from PySide6.QtWidgets import QDialog, QWidget

from gui.forms.fields import Remark, fields_accepted
from gui.forms.options_form import OptionsForm
from gui.shell.choosing import choose_to_open
from gui.widgets import button, column, dialog_buttons, plain_label, row
from projects.options import Document, read_options
from projects.reports.settings import ReportSettings, read_logo
from solvers.wording import tr


class ReportDialog(QDialog):
    def __init__(self, parent: QWidget, settings: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Report"))
        self.settings, self._remark = settings, Remark()
        self.form = OptionsForm(ReportSettings, self._set, keys=("title", "author", "notes", "language", "sections"))
        self._logo = button("", lambda: self._remark.attempt(self._change_logo))
        hint = plain_label(
            tr("Page one is for the decision maker. Results that are out of date are computed first."), "hint"
        )
        self.setLayout(
            column(
                hint,
                self.form,
                row(self._logo, None),
                self._remark,
                None,
                dialog_buttons(self, tr("Save as PDF or Word…")),
                margin=14,
            )
        )
        self.resize(480, 0)
        self._set(settings)

    def _set(self, settings: Document) -> None:
        read_options(ReportSettings, settings)
        self.settings = settings
        self.form.show_document(settings)
        self._logo.setText(tr("Remove the logo") if settings.get("logo") else tr("Add a logo…"))

    def _change_logo(self) -> None:
        if self.settings.get("logo"):
            self._set({key: value for key, value in self.settings.items() if key != "logo"})
        elif path := choose_to_open(self, tr("Logo"), ("png", "jpg", "jpeg", "gif", "bmp")):
            self._set(self.settings | {"logo": read_logo(path)})

    def accept(self) -> None:
        if fields_accepted(self):
            super().accept()
