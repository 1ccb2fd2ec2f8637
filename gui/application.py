"""The running program: its one session, its window, and its last line of defence."""

import logging
import logging.handlers
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QLibraryInfo, QLocale, QObject, Qt, QTimer, QTranslator, Signal
from PySide6.QtWidgets import QApplication

from gui import preferences
from gui.controls.fields import fields_accepted
from gui.memory import Sweeper
from gui.plots.loading import preparing_to_plot
from gui.session import Session
from gui.shell.autosave import Autosave
from gui.theme import apply_theme
from gui.turns import Turns
from gui.widgets import tell
from gui.window import Window
from projects.files.access import own_folder
from projects.languages import load_language, month_names
from projects.library import built_in_model
from solvers.caching import forget_derived
from solvers.integration.loop import compiled_loop
from solvers.integration.sturdy_tableau import STURDY
from solvers.progress import Progress
from solvers.wording import set_language, tr

_LANGUAGE = "language"  # the key of a job
_QUIET_SECONDS = 30  # a fault that comes back at every repaint must leave time to save


def _read_for_first_pages(progress: Progress) -> None:
    month_names()
    progress.check()
    built_in_model("city")


def _prepare_for_analyses(progress: Progress) -> None:
    compiled_loop(method=STURDY)
    progress.check()
    import contourpy  # noqa: F401
    import scipy.linalg
    import scipy.optimize  # noqa: F401


class Application(QObject):
    _crashed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.session = Session()
        self.session.opened.connect(forget_derived)  # the last project's formulas and code, before any page asks anew
        self._translator = QTranslator(self)
        self._telling = False
        self._told: dict[str, float] = {}
        self.autosave = Autosave(self.session)
        self._next_window: Window | None = None
        self._changeover = Turns(self)
        self.window = self._new_window()
        self.window.take_usual_size()
        self.window.show_project()
        self.window.show()
        self._crashed.connect(self._report_crash, Qt.ConnectionType.QueuedConnection)

    def _new_window(self) -> Window:
        code = preferences.language_code()
        set_language(load_language(code))
        QLocale.setDefault(QLocale(code))
        QApplication.removeTranslator(self._translator)
        if self._translator.load(
            f"qtbase_{'pt_BR' if code == 'pt' else code}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
        ):
            QApplication.installTranslator(self._translator)
        apply_theme(preferences.recall("theme", "system"))
        window = Window(self.session)
        window.preferences_changed.connect(self._follow_preferences)
        window.closed.connect(self.autosave.close)
        window.closed.connect(self._drop_next_window)
        self.autosave.failed.connect(window.statusBar().showMessage)
        return window

    def _follow_preferences(self) -> None:
        """A new language or look gets a new window over the same session, history and all. The old one serves while
        the language is read and the new one is built."""
        code = preferences.language_code()
        self.session.jobs.start(
            _LANGUAGE, lambda _: load_language(code), self._build_next_window, self._build_next_window
        )

    def _build_next_window(self, _outcome: object) -> None:
        self._drop_next_window()
        self._next_window = self._new_window()
        self._changeover.soon(self._replace_window)

    def _drop_next_window(self) -> None:
        if self._next_window:
            self._next_window.deleteLater()
            self._next_window = None

    def _replace_window(self) -> None:
        if self._next_window is None:
            return
        if QApplication.activeModalWidget() or self.session.jobs.blocking:  # it would go down with the old window
            QTimer.singleShot(100, self, self._replace_window)
            return
        old, place = self.window, self.window.workspace.place
        self.session.jobs.abandon(lambda key: isinstance(key, QObject) and key is not self.autosave)
        fields_accepted(old)
        preferences.remember_geometry(old)
        self.window, self._next_window = self._next_window, None
        self.window.take_usual_size()
        self.window.workspace.solving.take_over(old.workspace.solving)
        self.window.route.take_over(old.route)
        if old.in_workspace:
            self.window.workspace.go(place)
        elif old.on_route:
            self.window.show_route(old.route.current)
        else:
            self.window.workspace.place = place
            self.window.show_project()
            self.window.show_welcome()
        self.window.show()
        old.retiring = True
        old.close()
        old.workspace.rest()
        old.route.hide()  # so that neither follows an edit meanwhile
        Turns(old).soon(old.deleteLater)  # after the new one has been painted

    def start(self, path: Path | None) -> None:
        # While the user reads the first page, and in the order of need, so that the first click is answered at once.
        self._warm_up(lambda _: compiled_loop())
        QTimer.singleShot(200, self, lambda: Turns(self).begin(self._preparing_to_plot()))
        QTimer.singleShot(2500, self, lambda: self._warm_up(_prepare_for_analyses))
        if not self.autosave.offer_recovery(self.window) and path:
            self.window.files.open(path)

    def _preparing_to_plot(self) -> Iterator[None]:
        yield from preparing_to_plot()
        self._warm_up(_read_for_first_pages)

    def _warm_up(self, work: Callable[[Progress], object]) -> None:
        self.session.jobs.start(work, work, lambda _: None, lambda _: None)

    def guard_process(self) -> None:
        """Log what nobody foresaw and carry on; and collect garbage only on this thread, where Qt objects may die."""
        with suppress(OSError):
            own_folder().mkdir(parents=True, exist_ok=True)
            handler = logging.handlers.RotatingFileHandler(
                self._log_path(), maxBytes=1_000_000, backupCount=1, encoding="utf-8"
            )
            handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
            logging.getLogger().addHandler(handler)
        sys.excepthook = self.on_crash
        threading.excepthook = lambda crash: self.on_crash(
            crash.exc_type, crash.exc_value or crash.exc_type(), crash.exc_traceback
        )
        sys.setswitchinterval(0.001)  # the window needs the interpreter many times in each repaint
        Sweeper(self.session.jobs, self).start()

    @staticmethod
    def _log_path() -> Path:
        return own_folder() / "aedeslab.log"

    def on_crash(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        logging.getLogger(__name__).error("Unexpected error", exc_info=(kind, error, trace))
        self._crashed.emit(f"{kind.__name__}: {error}"[:300])

    def _report_crash(self, summary: str) -> None:
        if self._telling or time.monotonic() < self._told.get(summary, 0):
            return
        self._telling = True
        self.autosave.save_now()
        tell(
            self.window,
            tr(
                "Something went wrong that should not have. Your work is still here.\n\n{summary}\n\nThe details are in {log}",
                summary=summary,
                log=self._log_path(),
            ),
        )
        self._telling = False
        self._told[summary] = time.monotonic() + _QUIET_SECONDS
