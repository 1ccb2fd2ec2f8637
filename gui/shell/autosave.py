"""Keeps a recovery copy of unsaved work, and offers it after a crash or a power cut."""

import datetime
import logging
import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from gui.session import Session
from gui.shell.choosing import reporting_errors
from gui.widgets import ask
from projects.languages import show_date
from projects.scenarios.sources import open_source
from projects.storage.files import DamagedProject, FileError, cause_of, own_folder
from solvers.errors import Cancelled
from solvers.progress import Progress
from solvers.wording import tr

INTERVAL_MS = 10_000


def _lock_for(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only if its process has gone, however old it is
    return lock


class Autosave(QObject):
    """A copy belongs to the window that holds its lock. One whose lock can be taken was left by a window that died."""

    failed = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self.path = session, own_folder() / "recovery" / f"{uuid.uuid4().hex}.h5"
        self._lock, self._timer = _lock_for(self.path), QTimer(self, singleShot=True, interval=INTERVAL_MS)
        self._timer.timeout.connect(self.save_now)
        for signal in (session.edited, session.state_changed):
            signal.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()
        if not self._session.unsaved and not self._session.jobs.running.get(self):
            self._remove()

    def _remove(self) -> None:
        with suppress(OSError):
            self.path.unlink()

    def save_now(self) -> None:
        project, path = self._session.project, self.path
        if not self._session.unsaved:
            self._remove()
            return

        def write(_progress: Progress) -> None:
            from projects.storage.project_writer import write_project  # h5py is slow to import

            write_project(project, path)

        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            self._report(FileError(cause_of(error)))
            return
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        self._session.jobs.start(self, write, lambda _: None, self._report)

    def _report(self, error: Exception) -> None:
        if not isinstance(error, Cancelled):
            logging.getLogger(__name__).warning("The recovery copy failed: %s", error)
            self.failed.emit(tr("No recovery copy could be made, so save your work. {reason}", reason=error))

    def close(self) -> None:
        """After the jobs have ended, when the user has saved or chosen not to."""
        self._timer.stop()
        self._remove()
        self._lock.unlock()

    def offer_recovery(self, parent: QWidget) -> bool:
        for path in sorted(self.path.parent.glob("*.h5"), key=lambda path: -path.stat().st_mtime):
            lock = _lock_for(path)
            if path == self.path or not lock.tryLock(0):
                continue
            with reporting_errors(parent):
                try:
                    project = open_source(str(path))
                except DamagedProject as damage:
                    project = damage.salvaged
                when = datetime.datetime.fromtimestamp(path.stat().st_mtime)
                question = tr(
                    "AedesLab did not close properly. Unsaved work on “{name}” from {date}, {time} can be recovered.",
                    name=project.name,
                    date=show_date(when.date()),
                    time=f"{when:%H:%M}",
                )
                answer = ask(parent, question, [tr("Recover"), tr("Discard"), tr("Ask me next time")])
                if answer == 0:
                    self._session.open(project, unsaved=True)
                    self.path, self._lock = path, lock
                    return True
                if answer == 1:
                    path.unlink(missing_ok=True)
            lock.unlock()
        return False
