"""R0 by a second method: the next-infection operator as a matrix on equally spaced nodes (Posny and Wang, 2014)."""

import numpy as np
import scipy

from solvers.analysis.threshold import Threshold
from solvers.arrays import Floats
from solvers.errors import ComputationError
from solvers.language.expressions import evaluate
from solvers.wording import tr


def _survival(threshold: Threshold, leaving: Floats, states: Floats) -> Floats:
    """For each gap between nodes, the matrix that carries the infected across it. A pulse acts at the next node."""
    regime, schedule, problem = threshold.regime, threshold.equation.one_period, threshold.regime.problem
    gap = regime.period / len(leaving)
    carried: Floats = scipy.linalg.expm(-leaving * gap)
    for day, kind in zip(schedule.times.tolist(), schedule.kinds.tolist(), strict=True):
        if kind >= 0 and (entries := threshold.infection.pulses[kind]) is not None:
            node = min(max(int(np.ceil((day - regime.begins) / gap - 1e-9)) - 1, 0), len(leaving) - 1)
            values = dict(zip(problem.equations.slots, problem.slots, strict=True)) | dict(
                zip(threshold.names, states[node], strict=True)
            )
            values |= {"t": day, **{name: problem.values_on(day, frozenset([name]))[name] for name in problem.forcings}}
            values |= {
                slot: 0.0 for slot in values if slot.endswith(("#amplitude", "#slope"))
            }  # already in the day's value
            pulse = np.zeros(leaving.shape[1:])
            for place, entry in entries.items():
                pulse[place] = evaluate(entry, values)
            carried[node] = pulse @ carried[node]
    return carried


def posny_wang(threshold: Threshold, nodes: int) -> tuple[float, float]:
    """The spectral radius with the published weights, whose error falls as 1/nodes, and with trapezoid weights.

    The dense matrix is never formed: its sum over all past periods is one sparse solve.
    """
    rows, n, m = threshold.cycle(2 * nodes)[1], len(threshold.names), threshold.infection.size
    new, leaving = threshold.infection.matrices(rows[:, n:])
    gap = threshold.regime.period / nodes
    order = np.arange(nodes)

    def blocks(data: Floats, columns: np.ndarray) -> object:
        return scipy.sparse.bsr_array((data, columns, np.arange(nodes + 1)), shape=(nodes * m, nodes * m))

    infections = scipy.sparse.csr_array(blocks(new.sum(axis=0)[:-1:2] * gap, order))
    carried = blocks(np.roll(_survival(threshold, leaving[1::2], rows[1::2, :n]), 1, axis=0), np.roll(order, 1))

    def radius(own_weight: float) -> float:
        def apply(vector: Floats) -> Floats:
            born = infections @ vector
            return np.asarray(accumulate.solve(born) - (1 - own_weight) * born)

        operator = scipy.sparse.linalg.LinearOperator((nodes * m,) * 2, apply, dtype=float)
        found = scipy.sparse.linalg.eigs(
            operator, 1, which="LR", v0=np.ones(nodes * m), tol=1e-8, maxiter=300, return_eigenvectors=False
        )
        return float(found[0].real)

    try:
        accumulate = scipy.sparse.linalg.splu(scipy.sparse.csc_array(scipy.sparse.eye_array(nodes * m) - carried))
        return radius(1.0), radius(0.5)
    except RuntimeError:
        raise ComputationError(tr("The Posny–Wang matrix has no dominant eigenvalue that could be found.")) from None
