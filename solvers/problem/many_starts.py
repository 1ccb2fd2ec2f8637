"""The settled start values of runs that differ in some numbers."""

import hashlib
from dataclasses import replace
from functools import partial

import numpy as np

from solvers.arrays import Floats
from solvers.problem.forcing import YEAR
from solvers.problem.many_runs import ManyRuns
from solvers.problem.remembered import Remembered
from solvers.problem.simulate import (
    LEAD_IN_YEARS,
    by_settling,
    calm_key,
    settled_start,
    settles_with_infection,
    settling_states,
)
from solvers.problem.variations import Variations
from solvers.progress import Progress

_settled = Remembered()


def _settle(varied: Variations, settling: list[int], progress: Progress, tolerance: float) -> Floats:
    model, calm = varied.problem.model, replace(varied.problem, actions=())

    def run(of: Variations, origins: Floats, first: float, days: Floats) -> Floats:
        """[day, run, settling state]"""
        nothing, reached = np.zeros((len(model.columns), 0)), []
        runs = ManyRuns(of.problem, origins, first, of.numbers.slots, nothing, tolerance)
        for day in days:
            runs.until(np.array([day]), of.numbers, progress.silent())
            reached.append(runs.states[:, settling])
        return np.array(reached)

    if settles_with_infection(model):
        values = {name: each for name, each in varied.values.items() if name not in varied.given_starts}
        usual = Variations(replace(calm, initial={}), values, varied.count)
        return np.asarray(run(usual, usual.starts, -LEAD_IN_YEARS * YEAR, np.zeros(1))[0])
    values = {name: each for name, each in varied.values.items() if name not in model.without_importation}
    closed = Variations(calm.with_parameters(model.without_importation), values, varied.count)
    origins = varied.starts * [name in model.states and not model.states[name].infected for name in model.integrated]
    return by_settling(varied.problem, partial(run, closed, origins), tolerance)


def settled_starts(varied: Variations, progress: Progress, tolerance: float) -> Floats:
    """[run, state], as `settled_start` gives them for each run alone."""
    integrated, starts = varied.problem.model.integrated, varied.starts.copy()
    own = {**varied.numbers.values, **varied.numbers.factors, **varied.given_starts}
    if not own:
        return np.tile(settled_start(varied.problem, progress, tolerance), (varied.count, 1))
    if settling := [index for index in settling_states(varied.problem) if integrated[index] not in varied.given_starts]:
        digest = hashlib.sha256(b"".join(own[name].tobytes() for name in sorted(own))).digest()
        key = calm_key(varied.problem, tolerance), tuple(sorted(own)), varied.count, digest
        starts[:, settling] = _settled.get(key, partial(_settle, varied, settling, progress, tolerance))
    return starts
