"""How soon a large model runs after an edit, and what many edits leave in memory."""

import gc
import statistics
import time

import numpy as np
import psutil

from projects.editing.faults import diagnose
from projects.editing.tables import rows_of, with_rows
from projects.scenarios.scenario import Scenario
from solvers.language.fields import parse_toml
from solvers.problem.simulate import simulate
from solvers.progress import Progress

ROUNDS, EDITS = 4, 250


def patches(count):
    """A ring of districts that infect their neighbours, with five states each."""
    lines = ['title = "Districts"', "[states]"]
    for n in range(count):
        lines += [f"S{n}.start = 1000", f"I{n} = {{ start = 1, infected = true }}", f"R{n}.start = 0"]
        lines += [f"M{n}.start = 2000", f"V{n}.infected = true"]
    lines += ["[parameters]", "beta.value = 2e-4", "gamma.value = 0.15", "nu.value = 0.1"]
    for n in range(count):
        for source, target, rate in (
            (f"S{n}", f"I{n}", f"beta * S{n} * (V{n} + 0.1 * V{(n + 1) % count})"),
            (f"I{n}", f"R{n}", f"gamma * I{n}"),
            (f"M{n}", f"V{n}", f"beta * M{n} * I{n}"),
            ("", f"M{n}", "nu * 2000 * (1 + 0.3 * cos(2 * pi * t / 365))"),
            (f"M{n}", "", f"nu * M{n}"),
            (f"V{n}", "", f"nu * V{n}"),
        ):
            lines += ["[[flows]]", f'from = "{source}"', f'to = "{target}"', f'rate = "{rate}"']
            if target.startswith(("I", "V")):
                lines.append("infection = true")
    return "\n".join(lines) + "\n"


def edit_and_run(text, number):
    """Each edit gives a formula not seen before, so each needs new machine code."""
    rows = rows_of(parse_toml(text), "flows")
    rows[1][2] = f"gamma * I0 * {1 + number / 1000}"
    model = diagnose(with_rows(text, "flows", rows)).model
    assert simulate(Scenario.of(model).problem, np.arange(366.0), Progress()).failure is None


def megabytes():
    gc.collect()
    return psutil.Process().memory_info().rss / 1e6


def editing():
    large, small, seconds = patches(20), patches(1), []
    edit_and_run(small, 0)  # the integrator itself is compiled once, before any edit
    for number in range(5):
        began = time.perf_counter()
        edit_and_run(large, number)
        seconds.append(time.perf_counter() - began)
    sizes = []
    for first in range(0, ROUNDS * EDITS, EDITS):
        for number in range(first, first + EDITS):
            edit_and_run(small, number)
        sizes.append(f"{megabytes():.0f}")
    return [
        ("100-state model: edit, compile and run a year", f"{statistics.median(seconds):.2f} s", "under 2 s"),
        (f"Memory after each {EDITS} edits of a 5-state model", f"{', '.join(sizes)} MB", "levels off"),
    ]
