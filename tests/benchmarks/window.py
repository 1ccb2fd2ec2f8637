"""How quickly the window answers. It needs a display. Every measure has a fresh process and empty preferences."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_AFTERMATH = 0.15  # seconds without a job, after which nothing more is going to be built or drawn


def _in_a_fresh_process(name, *arguments):
    with tempfile.TemporaryDirectory() as home:
        settings = os.environ | {"AEDESLAB_HOME": home, "OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(ROOT)}
        if settings.pop("PYTHONDONTWRITEBYTECODE", None):  # an installed program has its bytecode
            settings.setdefault("PYTHONPYCACHEPREFIX", str(Path(tempfile.gettempdir()) / "aedeslab-bytecode"))
        command = [sys.executable, __file__, name, *map(str, arguments)]
        ran = subprocess.run(command, env=settings, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(ran.stdout.splitlines()[-1])


def _ms(seconds):
    return f"{seconds * 1e3:.0f} ms"


def _peak_megabytes():
    """The most that was ever resident, with the libraries' own pages."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def start_up():
    _, *warm = (_in_a_fresh_process("start", time.time()) for _ in range(4))  # the first fills the caches
    usable, plotted = (statistics.median(times) for times in zip(*warm, strict=True))
    return [
        ("Start to a usable window", f"{usable:.1f} s", "2 s"),
        ("Start to the first plot", f"{plotted:.1f} s", "2.5 s"),
    ]


def slider():
    return [("Slider move to repainted plot, town over five years", _ms(_in_a_fresh_process("slider")), "50 ms")]


def jobs():
    from tests.benchmarks.stalls import VISITS, write_projects

    stalls, cancelling, megabytes = _in_a_fresh_process("jobs")
    with tempfile.TemporaryDirectory() as folder:
        write_projects(folder)
        for visit in VISITS:
            stalls |= _in_a_fresh_process("visit", visit, folder)
    for name, (stall, busy) in stalls.items():
        print(f"{name}: {_ms(stall)}; the window's thread was busy for at most {_ms(busy)}", file=sys.stderr)
    worst, busiest = (max(stalls, key=lambda name, clock=clock: stalls[name][clock]) for clock in (0, 1))
    return [
        ("Longest stall of the event loop", f"{_ms(stalls[worst][0])} ({worst})", "100 ms"),
        ("The same, in CPU time of the window's thread", f"{_ms(stalls[busiest][1])} ({busiest})", "100 ms"),
        ("Cancel, at its slowest", _ms(cancelling), "200 ms"),
        ("Peak memory over these jobs", f"{megabytes:.0f} MB", "500 MB"),
    ]


def pan_and_zoom():
    century, overlays = _in_a_fresh_process("frames")
    return [
        ("Pan and zoom, 100 years", f"{century:.0f} frames a second", "30"),
        ("Pan and zoom, 20 overlaid scenarios", f"{overlays:.0f} frames a second", "30"),
    ]


def random_walk(actions=5000, seed=1):
    faults, missed, megabytes = _in_a_fresh_process("walk", actions, seed)
    print(*faults, sep="\n", file=sys.stderr)
    return [
        (f"Random walk of {actions:,} actions", f"{len(faults)} errors", "0"),
        ("Pages that it did not reach", ", ".join(missed) or "none", "none"),
        ("Its peak memory", f"{megabytes:.0f} MB", "600 MB"),
    ]


class _Measures:
    """The program, started as its launcher starts it. Qt is imported here so that the start is part of the time."""

    def __init__(self):
        from gui.launch import new_application

        self.qt, self.application = new_application()
        self.window, self.session = self.application.window, self.application.session
        self.page = self.window.workspace.results
        self.canvas = self.page.outputs.figure_view.canvas
        self.wait(lambda: self.window.windowHandle().isExposed())
        self.application.start(None)

    def wait(self, until=None):
        from PySide6.QtCore import QEventLoop, QTimer

        until = until or (lambda: not self.session.jobs.running)
        loop, timer = QEventLoop(), QTimer(interval=1)
        timer.timeout.connect(lambda: loop.quit() if until() else None)
        timer.start()
        loop.exec()
        timer.stop()
        self.qt.processEvents()  # whatever is waiting to be painted

    def open(self, source, **changes):
        from projects.project.sources import open_source

        project = open_source(source)
        self.session.open(project.editing(replace(project.scenarios[0], **changes)))

    def settle(self):
        ready = time.perf_counter() + 1.2
        self.wait(lambda: time.perf_counter() > ready and not self.session.jobs.running)

    def start(self, launched):
        usable = time.time() - float(launched)
        self.window.open_source("town")
        self.wait(lambda: self.page.result is not None and self.canvas.is_drawn)
        return usable, time.time() - float(launched)

    def slider(self):
        self.open("town", days=1825.0)
        self.settle()
        handle, times = self.window.workspace.form.rows["density"].slider, []
        handle.setSliderDown(True)
        for step in range(100, 220, 2):
            before, began = self.page.result, time.perf_counter()
            handle.setValue(step)
            self.wait(lambda before=before: self.page.result is not before)
            times.append(time.perf_counter() - began)
        return statistics.median(times)

    def jobs(self):
        """A stall is counted from the click until the result has been drawn."""
        from tests.benchmarks.stalls import STUDIES, along_the_route, on_the_map

        stalls, cancels = {}, []
        for source, study in STUDIES:
            stalls[f"opening {source}"] = self._longest_stall(partial(self.open, source), 90)
            self.settle()
            stalls[source] = self._longest_stall(partial(self.window.workspace.open_study, study, run=True), 90)
            self.window.cancel_studies()
            self.wait()
            self._longest_stall(self.page.run_again, 0.3)
            began = time.perf_counter()
            self.window.cancel_studies()
            self.wait(lambda: self.page.key not in self.session.jobs.running)
            cancels.append(time.perf_counter() - began)
        for name, ask in chain(along_the_route(self), on_the_map(self)):
            stalls[name] = self._longest_stall(ask, 90)
        return stalls, max(cancels), _peak_megabytes()

    def visit(self, name, folder):
        from tests.benchmarks.stalls import VISITS

        stalls = {f"{name}: the welcome page": self._longest_stall(lambda: None, 90, least_seconds=3)}
        for what, ask in VISITS[name](self.application, folder):
            stalls[f"{name}: {what}"] = self._longest_stall(ask, 90)
        return stalls

    def _longest_stall(self, ask, most_seconds, least_seconds=0):
        """On the clock, and in this thread's CPU time, which other programs do not disturb.

        A dialog that opens is measured too, and closed once it is at rest.
        """
        from PySide6.QtCore import QTimer

        beats = []
        began = last_busy = time.perf_counter()

        def is_over():
            now = time.perf_counter()
            return now > began + most_seconds or beats[-1][0] > max(last_busy + _AFTERMATH, began + least_seconds)

        def beat():
            nonlocal last_busy
            beats.append((time.perf_counter(), time.thread_time()))
            if self.session.jobs.running or (len(beats) > 1 and beats[-1][0] - beats[-2][0] > 0.01):
                last_busy = beats[-1][0]
            if is_over() and (dialog := self.qt.activeModalWidget()):
                dialog.reject()

        heart = QTimer(interval=1)
        heart.timeout.connect(beat)
        heart.start()
        beat()
        ask()
        self.wait(is_over)
        heart.stop()
        beat()  # after the last paint
        return [max(later - earlier for earlier, later in pairwise(clock)) for clock in zip(*beats, strict=True)]

    def frames(self):
        from projects.naming import new_id

        self.open("seasonal-vertical", days=36_500.0)
        century = self._frame_rate()
        self.open("town", days=1825.0)
        project = self.session.project
        first = project.scenarios[0]
        for number in range(19):
            project = project.adding(replace(first.with_parameter("density", 2.1 + number / 10), id=new_id()))
        overlay = {"overlay": [scenario.id for scenario in project.scenarios[1:]]}
        self.session.open(project.editing(first.with_study("run", overlay)))
        return century, self._frame_rate()

    def _frame_rate(self):
        self.settle()
        box, began, frames = self.canvas.plots[0].box, time.perf_counter(), 90
        for frame in range(frames):
            if frame // 15 % 2:
                box.translateBy(x=box.viewRect().width() * 0.004)
            else:
                box.scaleBy(x=0.98)
            box.sigRangeChangedManually.emit([True, False])  # as the mouse does
            self.qt.processEvents()
            self.qt.processEvents()  # the scene asks for its repaint one round later
        return frames / (time.perf_counter() - began)

    def walk(self, actions, seed):
        from tests.benchmarks.errands import ERRANDS, PAGES
        from tests.benchmarks.random_walk import Walk

        del self.window, self.page, self.canvas  # the walk replaces the window
        with tempfile.TemporaryDirectory() as folder:
            walk = Walk(self.application, Path(folder), int(seed), ERRANDS)
            return walk.run(int(actions)), sorted(PAGES - walk.seen), _peak_megabytes()


if __name__ == "__main__":
    measures = _Measures()
    measured = getattr(measures, sys.argv[1])(*sys.argv[2:])
    measures.session.jobs.close()
    print(json.dumps(measured))
