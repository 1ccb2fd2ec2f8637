import threading
from types import SimpleNamespace

import pytest

from solvers import progress


@pytest.mark.parametrize(("late_by", "resumes_at"), [(0.005, 0.005), (0.1, 0.4), (3.0, 3.0)])
def test_a_worker_pauses_for_a_late_window_but_not_for_ever(monkeypatch, late_by, resumes_at):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds)
    monkeypatch.setattr(progress, "time", clock)
    monkeypatch.setattr(progress, "right_of_way", type(progress.right_of_way)())
    progress.right_of_way.beat()
    clock.now = late_by
    worker = threading.Thread(target=progress.Progress().check)
    worker.start()
    worker.join()
    assert clock.now == pytest.approx(resumes_at, abs=0.005)
