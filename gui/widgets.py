"""Small widgets and dialogs. None of them ever reads a user's text as markup."""

import html
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QStackedLayout,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)
from shiboken6 import isValid

from solvers.wording import tr

Page = TypeVar("Page", bound=QWidget)


def plain_label(text: str = "", role: str = "", wrap: bool = True) -> QLabel:
    """`role` picks a look from the theme: title, heading, hint, error, notice and others."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    label.setProperty("role", role)
    return label


def show_text(label: QLabel, text: str) -> None:
    """Set the text, and hide the label when there is none."""
    label.setText(text)
    label.setVisible(bool(text))


def restyled(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the theme reads, on a widget that may already be on show."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def tip(text: str) -> str:
    return f"<p>{html.escape(text)}</p>".replace("\n", "<br>") if text else ""


def literal(text: str) -> str:
    """For menus, tabs and buttons, where & would mark a shortcut."""
    return text.replace("&", "&&")


def button(text: str, pressed: Callable[[], object], primary: bool = False) -> QPushButton:
    made = QPushButton(literal(text), autoDefault=False)
    made.setProperty("primary", primary)
    made.clicked.connect(lambda: pressed())
    return made


def tool(text: str, hint: str, pressed: Callable[[], object] | None = None) -> QToolButton:
    made = QToolButton(autoRaise=True)
    made.setText(text)
    made.setToolTip(tip(hint))
    made.setAccessibleName(hint)
    if pressed:
        made.clicked.connect(lambda: pressed())
    return made


def menu_tool(text: str, hint: str, menu: QMenu) -> QToolButton:
    """Its arrow is part of its text: the style's own is squeezed against the last letter."""
    made = tool(f"{text} ▾", hint)
    made.setMenu(menu)
    made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    made.setProperty("role", "menu")
    return made


def tab_stops(parent: QWidget) -> list[QWidget]:
    """The widgets in it that Tab can reach, hidden ones too, in the order of its layouts."""
    if parent.focusPolicy() & Qt.FocusPolicy.TabFocus:
        return [parent]
    children = [parent.widget()] if isinstance(parent, QScrollArea) else _widgets_in(parent.layout())
    return [stop for child in children if child for stop in tab_stops(child)]


def order_tabs(parent: QWidget) -> None:
    """A new widget would come last in its window."""
    for before, after in pairwise(tab_stops(parent)):
        QWidget.setTabOrder(before, after)


def _widgets_in(layout: QLayout | None) -> list[QWidget | None]:
    widgets: list[QWidget | None] = []
    for index in range(layout.count() if layout else 0):
        if layout and (item := layout.itemAt(index)):
            widgets += [item.widget()] if item.widget() else _widgets_in(item.layout())
    return widgets


def _filled(layout: QBoxLayout, parts: Sequence[QWidget | QLayout | None], margin: int, spacing: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)


def row(*parts: QWidget | QLayout | None, margin: int = 0, spacing: int = 6) -> QHBoxLayout:
    """None is space that stretches."""
    layout = QHBoxLayout()
    _filled(layout, parts, margin, spacing)
    return layout


def column(*parts: QWidget | QLayout | None, margin: int = 0, spacing: int = 6) -> QVBoxLayout:
    layout = QVBoxLayout()
    _filled(layout, parts, margin, spacing)
    return layout


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(content: QWidget | None = None) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    if content:
        area.setWidget(content)
    return area


@contextmanager
def laid_out_once(widget: QWidget) -> Iterator[None]:
    """Qt lays out the whole window each time that a part of it is shown. In here, that waits for the event loop."""
    layout = widget.layout()
    assert layout
    was_enabled = layout.isEnabled()
    layout.setEnabled(False)
    try:
        yield
    finally:
        layout.setEnabled(was_enabled)


def stacked(pages: QStackedLayout | QStackedWidget, page: Page) -> Page:
    """For a page that is made when it is first wanted. A stack lays out its hidden pages too."""
    pages.addWidget(page)
    return page


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


class Choice(QComboBox):
    """A list that the wheel changes only once it has the focus, and that does not widen to fit its longest entry."""

    def __init__(self, choices: Sequence[tuple[object, str]] = (), current: object = None) -> None:
        super().__init__(minimumContentsLength=12, maxVisibleItems=20)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.offer(choices, current)

    def offer(self, choices: Sequence[tuple[object, str]], current: object) -> None:
        if list(choices) != [(self.itemData(i), self.itemText(i)) for i in range(self.count())]:
            self.clear()
            for value, label in choices:
                self.addItem(label, value)
        self.setCurrentIndex(next((i for i, (value, _) in enumerate(choices) if value == current), 0))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 700))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


def dialog_buttons(dialog: QDialog, accept_text: str) -> QDialogButtonBox:
    box = QDialogButtonBox()
    accept = box.addButton(accept_text, QDialogButtonBox.ButtonRole.AcceptRole)
    accept.setProperty("primary", True)
    accept.setObjectName("accept")
    box.addButton(tr("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    return box


def run_dialog(dialog: QDialog) -> bool:
    """Whether it was accepted. It can still be read afterwards, until control returns to the event loop."""
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    if not isValid(dialog):  # it went with its parent, in the moment between closing and returning
        return False
    dialog.deleteLater()
    return accepted


def ask(
    parent: QWidget | None, text: str, answers: Sequence[str], icon: QMessageBox.Icon = QMessageBox.Icon.Question
) -> int:
    """The index of the answer chosen. The first is the default, and the last is what closing the box means."""
    box = QMessageBox(icon, "AedesLab", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    run_dialog(box)
    clicked = box.clickedButton() if isValid(box) else None
    return next((index for index, made in enumerate(buttons) if made is clicked), len(buttons) - 1)


def tell(parent: QWidget | None, text: str) -> None:
    ask(parent, text, [tr("OK")], QMessageBox.Icon.Warning)
