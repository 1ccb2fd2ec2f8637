"""The lowest score on a grid too large to visit in full."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import scipy

Cell = tuple[int, ...]


def every_cell(shape: Sequence[int]) -> list[Cell]:
    return list(itertools.product(*map(range, shape)))


def neighbours(cell: Cell, shape: Sequence[int]) -> Iterator[Cell]:
    """Short moves along one axis, and along two at once, since what is saved on one is often spent on another."""
    moves = [{axis: step} for axis in range(len(shape)) for step in (-1, 1, -3, 3)]
    for first, second in itertools.combinations(range(len(shape)), 2):
        moves += [{first: a, second: b} for a in (-2, -1, 1, 2) for b in (-2, -1, 1, 2)]
    for move in moves:
        moved = tuple(index + move.get(axis, 0) for axis, index in enumerate(cell))
        if all(0 <= index < size for index, size in zip(moved, shape, strict=True)):
            yield moved


def explore(
    score: Callable[[list[Cell]], Sequence[float]], shape: Sequence[int], trials: int, seed: int, start: Cell
) -> dict[Cell, float]:
    """Differential evolution and then descent, scoring about `trials` cells, many at a time. Returns all it scored."""
    known: dict[Cell, float] = {}

    def scores(cells: list[Cell]) -> list[float]:
        fresh = [cell for cell in dict.fromkeys(cells) if cell not in known]
        known.update(zip(fresh, score(fresh), strict=True))
        return [known[cell] for cell in cells]

    if math.prod(shape) <= trials:
        scores(every_cell(shape))
        return known
    scores([start, tuple(size - 1 for size in shape)])
    members = max(24, 6 * len(shape))
    scipy.optimize.differential_evolution(
        lambda points: np.array(scores([tuple(cell) for cell in points.T.astype(int).tolist()])),
        [(0, size - 1) for size in shape],
        integrality=[True] * len(shape),
        popsize=math.ceil(members / len(shape)),
        maxiter=max(trials // members, 2),
        strategy="randtobest1bin",
        tol=0,
        polish=False,
        rng=seed,
        vectorized=True,
        updating="deferred",
        x0=start,
    )
    best = None
    while best != (best := min(known, key=known.__getitem__)) and len(known) < 2 * trials:
        scores(list(neighbours(best, shape)))
    return known
