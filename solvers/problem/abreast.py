"""Many values of a few numbers, solved side by side, keeping only one column's ends and peak."""

import numpy as np

from solvers.arrays import Floats
from solvers.errors import ComputationError, InputError
from solvers.problem.many_runs import ManyRuns, Numbers, Piece
from solvers.problem.many_starts import settled_starts
from solvers.problem.problem import Problem
from solvers.problem.variations import Variations
from solvers.progress import Progress


def summaries(
    problem: Problem, numbers: Numbers, count: int, days: Floats, column: int, tolerance: float, progress: Progress
) -> Floats:
    """[run, (first, last, peak, day of the peak)]. NaN for a run that fails, and for its neighbours too."""
    found = np.full((count, 4), np.nan)
    varied = Variations(problem, numbers.values, count)
    fine = varied.accepted()
    if not fine.any():
        return found
    try:
        starts = settled_starts(varied.only(fine), progress, tolerance)
    except (ComputationError, InputError):
        return found

    def summary(piece: Piece) -> Floats:
        if piece.failure:
            return found[piece.runs]
        values = np.concatenate([piece.rows[..., 0], piece.jumps[..., 0]], axis=1)
        moments = np.concatenate([days, np.repeat(piece.jump_days, 2)])
        peaks = values.argmax(axis=1)
        return np.column_stack([values[:, 0], piece.rows[:, -1, 0], values[range(len(peaks)), peaks], moments[peaks]])

    watch = np.eye(len(problem.model.columns), 1, -column)
    runs = ManyRuns(problem, starts, 0.0, numbers.slots, watch, tolerance)
    found[fine] = np.concatenate(list(runs.pieces(days, numbers.only(fine), progress, summary)))
    return found
