"""A form for any declared settings. Each kind of setting builds its own control."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from functools import partial
from typing import Any, cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLabel, QListWidget, QListWidgetItem, QWidget

from gui.controls.districts import DistrictsControl
from gui.controls.fields import Field, Remark, text_field, typed_count, typed_day, typed_days, write_day, write_days
from gui.controls.shares import typed_share, write_share
from gui.controls.spans import SpansEditor
from gui.widgets import Choice, column, holding, literal, order_tabs, plain_label, row, tip
from projects.options import Document, Kind, Option, options_of, plain
from projects.studies.context import Context
from projects.typed_numbers import write_count, write_number
from solvers.wording import tr

Show = Callable[[Any], None]
Commit = Callable[[Any], None]


class Checklist(QListWidget):
    def __init__(self, commit: Commit, tall: bool = False) -> None:
        super().__init__()
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._keys: list[str] = []
        self._tall = tall
        self.itemChanged.connect(lambda: commit(self._checked()))

    def _checked(self) -> list[str]:
        return [key for i, key in enumerate(self._keys) if self.item(i).checkState() == Qt.CheckState.Checked]

    def offer(self, choices: Mapping[str, str], chosen: Iterable[str]) -> None:
        self.blockSignals(True)
        if self._keys != list(choices):
            self.clear()
            self._keys = list(choices)
            for _ in choices:
                QListWidgetItem(self).setFlags(
                    Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsUserCheckable | Qt.ItemFlag.ItemIsSelectable
                )
        for index, (key, label) in enumerate(choices.items()):
            self.item(index).setText(label)
            self.item(index).setCheckState(
                Qt.CheckState.Checked if key in chosen or label in chosen else Qt.CheckState.Unchecked
            )
        if not self._tall:
            self.setFixedHeight(min(max(len(choices), 1), 9) * max(self.sizeHintForRow(0), 18) + 8)
        self.blockSignals(False)


def _control(
    declared: Option,
    commit: Commit,
    remark: Remark,
    context: Callable[[], Context],
    choices: Callable[[], Mapping[str, str]],
    empty: Callable[[], str] | None,
) -> tuple[QWidget, Show]:
    """`empty` says what leaving it empty means, for a setting that may be."""

    def attempt(value: object) -> None:
        remark.attempt(partial(commit, value))

    if declared.kind is Kind.TABLE:
        districts = DistrictsControl(commit, remark, context)
        return districts, districts.show_value
    if declared.kind is Kind.FLAG:
        box = QCheckBox(literal(tr(declared.label)))
        box.clicked.connect(attempt)
        return box, box.setChecked
    if declared.kind is Kind.CHOICE:
        choice = Choice()
        choice.activated.connect(lambda: attempt(choice.currentData()))

        def offer(value: object) -> None:
            nothing = [(None, empty())] if empty else []
            choice.offer([*nothing, *choices().items()], value)

        return choice, offer
    if declared.kind is Kind.CHOICES:
        checklist = Checklist(attempt)
        return checklist, lambda value: checklist.offer(choices(), value)
    if declared.kind is Kind.SPANS:
        spans = SpansEditor(declared, commit, remark, context)
        return spans, spans.show_value
    if declared.kind is Kind.TEXT:
        field = text_field(commit, remark, tr(declared.empty))
    elif declared.kind is Kind.DAY:
        field = Field(commit, remark, typed_day, write_day, empty() if empty else None)
    elif declared.kind in (Kind.DAYS, Kind.NUMBERS):
        field = Field(commit, remark, typed_days, write_days)
    elif declared.kind is Kind.NUMBER and declared.bounds.low >= 0 and 0.999 <= declared.bounds.high <= 1:
        field = Field(commit, remark, typed_share, write_share, empty() if empty else None)
    elif declared.kind is Kind.WHOLE or declared.individuals:
        write = write_count if declared.individuals else write_number
        field = Field(commit, remark, typed_count, write, empty() if empty else None)
    else:
        field = Field(commit, remark, empty=empty() if empty else None)
    return field, field.show_value


class OptionsForm(QWidget):
    """`commit` gets the settings that differ from their defaults, and may refuse them with an InputError."""

    def __init__(
        self,
        settings: type,
        commit: Callable[[Document], None],
        context: Callable[[], Context] | None = None,
        keys: Iterable[str] | None = None,
        choices: Mapping[str, Mapping[str, str]] | None = None,  # for settings that declare none
    ) -> None:
        super().__init__()
        self._commit = commit
        self._context = context
        self._document = Document()
        self._guesses = Document()
        self._hidden = set[str]()
        self._choices = {} if choices is None else choices
        self._defaults = {entry.name: plain(entry.default) for entry in fields(settings)}
        self._rows: dict[str, tuple[Option, QWidget, Show]] = {}
        self._controls: dict[str, QWidget] = {}
        self._labels: dict[str, QLabel] = {}
        self._has_document = False
        options = options_of(settings)
        wanted = {key: options[key] for key in (options if keys is None else keys)}
        self._folded_away = {key: declared for key, declared in wanted.items() if declared.advanced}
        everyday = column(*(self._new_row(key, each) for key, each in wanted.items() if not each.advanced), spacing=8)
        self.setLayout(everyday)
        if self._folded_away:
            self._advanced = column(spacing=8)
            everyday.addWidget(folded(tr("Advanced"), holding(self._advanced), self._build_advanced))

    @property
    def controls(self) -> dict[str, QWidget]:
        self._build_advanced()
        return self._controls

    def _build_advanced(self) -> None:
        """Only when they are first wanted."""
        rows, self._folded_away = self._folded_away, {}
        for key, declared in rows.items():
            self._advanced.addWidget(self._new_row(key, declared))
        if rows:
            order_tabs(self)
            if self._has_document:
                self.show_document(self._document, self._hidden, self._guesses)

    def _new_row(self, key: str, declared: Option) -> QWidget:
        remark = Remark()
        context = self._context or (lambda: cast(Context, None))  # settings that ask for none

        def choices() -> Mapping[str, str]:
            return declared.choices(context()) if declared.choices else self._choices.get(key, {})

        def empty() -> str:
            guess = self._guesses.get(key)
            if not guess:
                return tr(declared.empty)
            return f"{tr(declared.empty)}: {choices().get(guess, guess)}"

        control, show = _control(
            declared,
            partial(self._change, key),
            remark,
            context,
            choices,
            empty if self._defaults[key] is None else None,
        )
        control.setObjectName(key)
        control.setAccessibleName(tr(declared.label))
        control.setAccessibleDescription(tr(declared.help))
        unit = f" ({tr(declared.unit)})" if declared.unit else ""
        label = plain_label(tr(declared.label) + unit)
        if declared.kind is Kind.FLAG:
            parts = column(control, remark, spacing=2)
        elif declared.kind in (Kind.NUMBER, Kind.WHOLE, Kind.DAY):
            control.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 15)
            parts = column(row(label, control), remark, spacing=2)
            self._labels[key] = label
        else:
            parts = column(label, control, remark, spacing=2)
        holder = holding(parts)
        holder.setToolTip(tip(tr(declared.help)))
        self._rows[key] = declared, holder, show
        self._controls[key] = control
        return holder

    def relabel(self, key: str, text: str) -> None:
        """For a number or a day whose meaning depends on the other settings."""
        self._labels[key].setText(text)
        self._controls[key].setAccessibleName(text)

    def _change(self, key: str, value: object) -> None:
        document = {other: old for other, old in self._document.items() if other != key}
        try:
            self._commit(
                document if value is None or plain(value) == self._defaults[key] else document | {key: plain(value)}
            )
        finally:
            if not isinstance(self._controls[key], Field | SpansEditor):  # a refused click must not stay on show
                self.show_document(self._document, self._hidden, self._guesses)

    def show_document(
        self, document: Mapping[str, Any], hidden: Iterable[str] = (), guesses: Document | None = None
    ) -> None:
        """`guesses` holds what an automatic setting turned out to be."""
        self._document = dict(document)
        self._has_document = True
        self._guesses = guesses or {}
        self._hidden = set(hidden)
        values = self._defaults | self._document
        for key, (declared, holder, show) in self._rows.items():
            matters = declared.when is None or declared.when(values)
            is_offered = declared.offered is None or self._context is None or declared.offered(self._context())
            holder.setVisible(key not in self._hidden and matters and is_offered)
            show(values[key])


def folded(title: str, content: QWidget, before_opening: Callable[[], None] = lambda: None) -> QWidget:
    """The content behind a switch, closed to begin with."""
    switch = QCheckBox(title)
    switch.setObjectName("unfold")
    switch.toggled.connect(lambda: before_opening())
    switch.toggled.connect(content.setVisible)
    whole = holding(column(switch, content))
    content.hide()
    return whole
