"""Fields that read what people type, and explain a refusal where it happened."""

import datetime
import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from PySide6.QtCore import QDate, QLocale, Qt
from PySide6.QtGui import QAction, QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QDateEdit, QLabel, QLineEdit, QWidget

from gui import theme
from gui.widgets import button, clear, column, holding, plain_label, row, show_text, tab_stops
from projects.languages import show_date
from projects.options import Day
from projects.typed_dates import WORDED_DATE, looks_dated, read_date
from projects.typed_numbers import AmbiguousNumber, read_count, read_number, write_number
from solvers.caching import once
from solvers.errors import InputError
from solvers.wording import language, tr


def _points_group_thousands() -> bool:
    return "," in (QLocale.system().decimalPoint(), QLocale().decimalPoint(), language().decimal_mark)


def typed_number(text: str) -> float:
    return read_number(text, _points_group_thousands())


def typed_count(text: str) -> float:
    return read_count(text, _points_group_thousands())


def typed_day(text: str) -> Day:
    return read_date(text) if looks_dated(text) else typed_number(text)


def typed_days(text: str) -> list[Day]:
    text = WORDED_DATE.sub(r"\1-\2-\3", text)  # its spaces part nothing
    try:
        return [typed_day(part) for part in re.split(r"[,;]?\s+|;", text.strip()) if part]
    except AmbiguousNumber as error:  # told, not asked: an answer would take the place of the whole list
        raise InputError(str(error)) from None


def write_day(day: Day | str) -> str:
    if isinstance(day, str):
        return show_date(read_date(day)) if looks_dated(day) else day
    return show_date(day) if isinstance(day, datetime.date) else write_number(day)


def write_days(days: Iterable[Day | str]) -> str:
    return "; ".join(map(write_day, days))


class Remark(QWidget):
    """Under a field: why its text was refused, or which number it meant."""

    def __init__(self) -> None:
        super().__init__()
        self._asked = ""
        self.hide()

    @once
    def label(self) -> QLabel:
        """A form has dozens of remarks, and most are never made."""
        label = plain_label(role="error")
        self._answers = row()
        self.setLayout(column(label, holding(self._answers), spacing=2))
        return label

    def dismiss(self) -> None:
        if not self.isHidden():
            self.hide()
            self.label.clear()

    def attempt(
        self,
        action: Callable[[], object],
        choose: Callable[[float], object] | None = None,
        write: Callable[[float], str] = write_number,
    ) -> bool:
        """Whether the action went through. With `choose`, an ambiguous number becomes a question."""
        try:
            action()
        except InputError as error:
            if self._asked == str(error) and not self.isHidden():
                return False  # the field is asking again as it loses the focus to an answer, which must stay
            self._asked = str(error)
            show_text(self.label, str(error))
            clear(self._answers)
            if isinstance(error, AmbiguousNumber) and choose:
                self.label.setText(tr("Which do you mean?"))
                for reading in error.readings:
                    self._answers.addWidget(button(write(reading), partial(self.attempt, partial(choose, reading))))
                self._put_answers_next_for_tab()
            self.show()
            return False
        self.dismiss()
        return True

    def _put_answers_next_for_tab(self) -> None:
        if focus := self.window().focusWidget():
            for answer in reversed(tab_stops(self)):
                self.setTabOrder(focus, answer)


class Field(QLineEdit):
    """Hands on its value when Enter is pressed or it is left. Text that was refused stays, to be mended; Escape drops it."""

    def __init__(
        self,
        commit: Callable[[Any], object],
        remark: Remark,
        read: Callable[[str], Any] = typed_number,
        write: Callable[[Any], str] = write_number,
        empty: str | None = None,
    ) -> None:
        super().__init__(placeholderText=empty or "")
        self._commit, self._read, self._write = commit, read, write
        self._optional = empty is not None
        self.remark = remark
        self._shown: str | None = None
        if write is not str:
            self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.editingFinished.connect(self.finish)

    def show_value(self, value: object) -> None:
        text = "" if value is None else self._write(value)
        if text != self._shown:
            self._shown = text
            self._restore()

    def _restore(self) -> None:
        self.setText(self._shown or "")
        if not self.hasFocus():
            self.setCursorPosition(0)
        self.remark.dismiss()

    def _take(self, value: object) -> None:
        before = self._shown
        self._commit(value)
        if self._shown == before:
            self.show_value(value)
        self._restore()

    def finish(self) -> bool:
        """Whether the field now holds an accepted value."""
        text = self.text()
        if text == (self._shown or ""):  # what is on show may be rounded: reading it back would change it
            self.remark.dismiss()
            return True

        def take_text() -> None:
            left_empty = self._optional and not text.strip()
            self._take(None if left_empty else self._read(text))

        return self.remark.attempt(take_text, self._take, self._write)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """The value goes in before Tab picks the next field, since it may bring a new one into view."""
        self.finish()
        return super().focusNextPrevChild(forward)

    def _is_for_the_project(self, event: QKeyEvent) -> bool:
        """Qt keeps the keys of Undo and Redo for a field, even with no typing to take back or repeat."""
        if event.matches(QKeySequence.StandardKey.Undo):
            return not self.isUndoAvailable()
        return event.matches(QKeySequence.StandardKey.Redo) and not self.isRedoAvailable()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.text() != (self._shown or ""):
            self._restore()
        elif self._is_for_the_project(event):
            for action in self.window().findChildren(QAction, options=Qt.FindChildOption.FindDirectChildrenOnly):
                if QKeySequence(event.keyCombination()) in action.shortcuts():
                    action.trigger()
        else:
            super().keyPressEvent(event)


def text_field(commit: Callable[[str], object], remark: Remark, empty: str = "") -> Field:
    field = Field(commit, remark, str.strip, str)
    field.setPlaceholderText(empty)
    return field


def fields_accepted(form: QWidget) -> bool:
    """Hand on whatever is still being typed in a form, and say whether all of it was accepted."""
    return all([field.finish() for field in form.findChildren(Field) if field.isVisibleTo(form)])  # noqa: C419 - every field gets its say


class DateField(QDateEdit):
    def __init__(self, commit: Callable[[datetime.date], object], pattern: str = "d MMM yyyy") -> None:
        super().__init__()
        self.setCalendarPopup(True)
        self.setDisplayFormat(pattern)
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.dateChanged.connect(lambda date: commit(date.toPython()))

    def show_value(self, date: datetime.date) -> None:
        self.blockSignals(True)
        self.setDate(QDate(date.year, date.month, date.day))
        self.blockSignals(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Fusion's own outline is lost on a dark ground, and a style sheet would cost the arrow its look."""
        super().paintEvent(event)
        if theme.is_dark():
            with QPainter(self) as painter:
                painter.setPen(QColor(theme.colour("accent" if self.hasFocus() else "edge")))
                painter.drawRoundedRect(self.rect().adjusted(0, 0, -1, -1), 2, 2)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
