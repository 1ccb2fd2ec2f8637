"""Opens the window, or says why it cannot."""

import sys
from pathlib import Path

from gui.system_libraries import advice_on_missing_libraries, has_display


def open_window(path: Path | None) -> int:
    if not has_display():
        print(
            "There is no display here, so the window cannot open. The commands work without one: try", file=sys.stderr
        )
        print("  aedeslab examples\n  aedeslab run monsoon --plot monsoon.png\n  aedeslab --help", file=sys.stderr)
        return 2
    if advice := advice_on_missing_libraries():
        print(advice, file=sys.stderr)
        return 2

    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from gui.application import Application

    qt = QApplication(["aedeslab"])
    qt.setApplicationName("AedesLab")
    qt.setDesktopFileName("aedeslab")
    application = Application()
    application.guard_process()
    QTimer.singleShot(0, lambda: application.start(path))
    code = qt.exec()
    application.session.jobs.close()
    return code
