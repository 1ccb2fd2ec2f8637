"""A seeded random walk over the real window: menus, route, tree, fields, sliders, plots and whatever dialog opens."""

import random
import re
import sys
import time
import traceback
from collections import deque
from contextlib import ExitStack
from unittest.mock import patch

from PySide6.QtCore import QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QDesktopServices, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDateEdit,
    QFileDialog,
    QLineEdit,
    QListWidget,
    QPlainTextEdit,
    QProgressDialog,
    QSlider,
    QTabBar,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QTreeWidget,
    QWidget,
)

from gui.plots.map_canvas import MapCanvas
from gui.plots.panel_plot import PanelPlot
from tests.benchmarks.errands import PAGES, PATIENCE, write_files

TEXTS = (
    "0", "1", "2", "7", "30", "0.5", "0,25", "1,500", "1/14.5", "5.15e-7", "40%", "-1", "1e300", "1e-300", "nan", "1/0",
    "", " ", "2027-06-01", "2027-13-45", "10 20 30", "15 Aug", "<b>x</b> & y", "=1+1", "{0} %1", "São João",
)  # fmt: skip
CONTROLS = (
    QAbstractButton, QComboBox, QDateEdit, QLineEdit, QListWidget, QPlainTextEdit, QSlider, QTabBar, QTableWidget, PanelPlot,
    MapCanvas, QTreeWidget,
)  # fmt: skip
LEFT_ALONE = ("quit", "scheduler")  # the walk must go on, and must never name a host
# Menu actions and buttons that are slow, or of which there are many alike.
SELDOM = (
    "theme", "language", "add ", "export", "copy", "manual", "glossary", "published", "report", "edit_model", "new_model",
    "Copy", "Export", "Change over time",
)  # fmt: skip
LONGEST_JOB_SECONDS = 0.3
CALM_SECONDS = 0.7  # with no job for this long, none is about to start


class Walk:
    """Each step is a timer's event, so the walk goes on inside the dialogs that it opens."""

    def __init__(self, application, folder, seed, errands=()):
        """The errands come in a random order, evenly spread over the walk."""
        self.application, self.folder, self.random = application, folder, random.Random(seed)
        self.taken, self.faults, self._mouse_busy = 0, [], False
        self.seen, self.next_files = set(), []
        self._recent, self._loop, self._wanted = deque(maxlen=6), QEventLoop(), 0
        self._errands, self._errands_begun = self.random.sample(errands, len(errands)), 0
        self._errand, self._calm_since, self._stay_until = None, None, 0
        write_files(folder)

    @property
    def window(self):
        return self.application.window

    def run(self, count):
        """The faults met, each with the actions that led to it."""
        self._wanted = count
        with ExitStack() as patches:
            for owner, name, stand_in in (
                (sys, "excepthook", self._note_fault),
                (QDesktopServices, "openUrl", lambda _url: True),  # the walk starts no other program
                (QFileDialog, "getOpenFileName", lambda *asked: (self._any_file(asked[-1]), "")),
                (QFileDialog, "getOpenFileNames", lambda *asked: ([self._any_file(asked[-1])], "")),
                (QFileDialog, "getSaveFileName", lambda *_: (self._new_file(), "")),
                (QFileDialog, "getExistingDirectory", lambda *_: ""),
            ):
                patches.enter_context(patch.object(owner, name, stand_in))
            QTimer.singleShot(0, self._step)
            self._loop.exec()
        return self.faults

    def _any_file(self, kinds):
        """Mostly one of a kind that the chooser asks for."""
        if self.next_files:
            return str(self.folder / self.next_files.pop(0))
        files = sorted(path for path in self.folder.iterdir() if path.is_file())
        suited = [path for path in files if path.suffix in re.findall(r"\*(\.\w+)", kinds)]
        return str(self.random.choice(suited if suited and self.random.random() < 0.7 else files))

    def _new_file(self):
        return self.random.choice(["", str(self.folder / "one"), str(self.folder / "two")])

    def _note_fault(self, kind, error, trace):
        self.faults.append(f"after {list(self._recent)}\n{''.join(traceback.format_exception(kind, error, trace))}")

    def _step(self):
        jobs, dialog = self.application.session.jobs, QApplication.activeModalWidget()
        if self.taken >= self._wanted and dialog is None and not jobs.blocking and not self._errand:
            jobs.cancel_all()
            self._loop.quit()
            return
        QTimer.singleShot(30 if jobs.blocking or self._calm_since else 0, self._step)
        if self._errand:
            self._go_on_with_the_errand()
            return
        for key, job in list(jobs.running.items()):
            if isinstance(key, tuple) and job.age > LONGEST_JOB_SECONDS:
                jobs.cancel(key)
        if isinstance(dialog, QProgressDialog):
            dialog.canceled.emit()
        elif jobs.blocking or (self._mouse_busy and dialog is None):  # nobody can click now
            return
        elif self.taken >= self._wanted:
            dialog.done(0)  # not reject: the model editor would ask, be refused, and ask again for ever
        elif dialog is None and self._errand_is_due():
            self._errand = self._errands[self._errands_begun](self)
            self._errands_begun += 1
        else:
            self.taken += 1
            if self.taken % 20 == 0:
                self._note_what_is_on_show()
            self._act(dialog)

    def _errand_is_due(self):
        return self._errands_begun + 0.5 < self.taken / self._wanted * len(self._errands)

    def _go_on_with_the_errand(self):
        jobs = self.application.session.jobs
        if self._calm_since and (jobs.running or time.monotonic() < self._calm_since + CALM_SECONDS):
            self._calm_since = time.monotonic() if jobs.running else self._calm_since
        elif not jobs.blocking:
            self._note_what_is_on_show()
            errand, self._errand, self._calm_since = self._errand, None, None  # it ends if it raises
            turn = next(errand)
            if isinstance(turn, int):
                self._stay_until = self.taken + turn
                return
            self._errand = errand
            self._recent.append(f"errand {errand.__name__}")
            if turn is PATIENCE:
                self._calm_since = time.monotonic()
            else:
                turn()

    def _note_what_is_on_show(self):
        wanted = PAGES - self.seen
        new = [each for each in QApplication.allWidgets() if type(each).__name__ in wanted]
        shown = [each for each in new if each.isVisible()]
        results = [record.result for record in self.application.session.project.results.values()]
        self.seen.update(type(each).__name__ for each in (*shown, *results))

    def _act(self, dialog):
        window, chance = self.application.window, self.random.random()
        if window.commands.manual:
            window.commands.manual.hide()
        evidence = window.commands.evidence  # a window of its own, but not a modal one
        dialog = dialog or (evidence if evidence and evidence.isVisible() else None)
        if self.taken <= self._stay_until:
            self._use_a_control(dialog or window.centralWidget())
        elif dialog is not None and chance < 0.2:
            self._recent.append(f"leave {type(dialog).__name__}")
            accept = dialog.findChild(QAbstractButton, "accept")
            if accept and chance < 0.14:
                accept.click()
            else:
                dialog.close()
        elif dialog is not None:
            self._use_a_control(dialog)
        elif chance < 0.14:
            self._use_a_menu(window)
        elif chance < 0.17:
            window.menus.actions[self.random.choice(["undo", "undo", "redo"])].trigger()
        elif chance < 0.32 and window.in_workspace:
            tree = window.workspace.tree
            place = self.random.choice(list(tree.items))
            self._recent.append(f"go {place.kind} {place.detail}")
            tree.setCurrentItem(tree.items[place])
        elif chance < 0.32:
            self._go_along_the_route(window)
        else:
            self._use_a_control(window.centralWidget())

    def _go_along_the_route(self, window):
        """Chance alone would seldom type a population."""
        step = self.random.choice(list(window.route.rail.stops))
        self._recent.append(f"step {step}")
        if not window.on_route:
            window.show_route()
        if window.route.current == "city":
            window.route.step.basics.controls["population"].setText("50000")
        window.route.rail.stops[step].click()

    def _use_a_menu(self, window):
        actions = window.menus.actions
        names = [name for name, action in actions.items() if action.isEnabled() and name not in LEFT_ALONE]
        weights = [0.1 if name.startswith(SELDOM) else 2 if name == "welcome" else 1 for name in names]
        name = self.random.choices(names, weights)[0]
        self._recent.append(f"menu {name}")
        actions[name].trigger()
        QApplication.sendPostedEvents(self.application)  # a new window comes before anyone could click the old one

    def _use_a_control(self, parent):
        usable = [each for each in parent.findChildren(QWidget) if isinstance(each, CONTROLS)]
        usable = [each for each in usable if each.isVisible() and each.isEnabled()]
        if not usable:
            return
        weights = [0.1 if each.accessibleName().startswith(SELDOM) else 1 for each in usable]
        control, text = self.random.choices(usable, weights)[0], self.random.choice(TEXTS)
        self._recent.append(f"{type(control).__name__} {control.objectName()} {control.accessibleName()} {text!r}")
        if isinstance(control, QToolButton) and control.menu():
            control.menu().aboutToShow.emit()
            if entries := control.menu().actions():
                self.random.choice(entries).trigger()
        elif isinstance(control, QAbstractButton):
            control.click()
        elif isinstance(control, QComboBox) and control.count():
            control.setCurrentIndex(self.random.randrange(control.count()))
            control.activated.emit(control.currentIndex())
        elif isinstance(control, QDateEdit):
            control.setDate(control.date().addDays(self.random.randint(-400, 400)))
        elif isinstance(control, QLineEdit):
            control.setText(text)
            QTest.keyClick(control, self.random.choice([Qt.Key.Key_Return] * 5 + [Qt.Key.Key_Escape]))
        elif isinstance(control, QPlainTextEdit) and not control.isReadOnly():
            control.insertPlainText(text)
        elif isinstance(control, QSlider):
            control.setValue(self.random.choice([0, control.maximum(), self.random.randint(0, control.maximum())]))
        elif isinstance(control, QTabBar) and control.count():
            control.setCurrentIndex(self.random.randrange(control.count()))
        elif isinstance(control, QListWidget) and control.count():
            control.setCurrentRow(self.random.randrange(control.count()))
            QTest.keyClick(control, Qt.Key.Key_Space)
        elif isinstance(control, QTableWidget) and control.rowCount():
            cell = self.random.randrange(control.rowCount()), self.random.randrange(control.columnCount())
            control.setItem(*cell, QTableWidgetItem(text))
        elif isinstance(control, QTreeWidget) and control.topLevelItemCount():
            control.setCurrentItem(control.topLevelItem(self.random.randrange(control.topLevelItemCount())))
        elif isinstance(control, PanelPlot | MapCanvas):
            self._mouse_busy = True  # QTest runs the event loop in the middle of a gesture
            try:
                self._use_the_mouse(control.viewport() if isinstance(control, PanelPlot) else control)
            finally:
                self._mouse_busy = False

    def _use_the_mouse(self, area):
        start, end = (QPoint(self.random.randint(1, area.width()), self.random.randint(1, area.height())) for _ in "se")
        gesture, left = self.random.choice(["click", "drag", "wheel"]), Qt.MouseButton.LeftButton
        QTest.mouseMove(area, start)
        if gesture == "click":
            QTest.mouseClick(area, left, pos=start)
        elif gesture == "drag":
            QTest.mousePress(area, left, pos=start)
            QTest.mouseMove(area, end)
            QTest.mouseRelease(area, left, pos=end)
        else:
            turn_wheel(area, start, self.random.choice([-1200, -120, 120, 6000]))


def turn_wheel(area, point, angle):
    event = QWheelEvent(
        QPointF(point),
        QPointF(area.mapToGlobal(point)),
        QPoint(),
        QPoint(0, angle),
        Qt.MouseButton.NoButton,
        Qt.KeyboardModifier.NoModifier,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(area, event)
