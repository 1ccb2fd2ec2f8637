"""Start values for an outbreak that is already under way."""

import numpy as np

from solvers.analysis.disease_free import infection_origins
from solvers.analysis.infection import infection_of
from solvers.arrays import Floats
from solvers.errors import ComputationError
from solvers.integration.driver import Integrator
from solvers.problem.derived_systems import watching
from solvers.problem.problem import Problem
from solvers.progress import Progress
from solvers.wording import tr


def start_with_incidence(
    problem: Problem, start: Floats, infections_a_day: float, progress: Progress
) -> dict[str, float]:
    """The infected in the proportions that an outbreak settles into, and as many as give this count of new infections."""
    model, infection, system = problem.model, infection_of(problem.equations), problem.equations.system
    counted = system.rates[system.states.index(str(model.role("infections")))]
    probe = Integrator(
        watching(system, (*infection.formulas, counted)),
        start,
        problem.slots,
        problem.schedule(0, 0),
        np.zeros(1),
        progress,
    )
    row = probe.solve().complete()[0, :, len(start) :].copy()
    new, leaving = infection.matrices(row[:, :-1])
    rates, modes = np.linalg.eig(np.nan_to_num(new.sum(axis=0)[0] - leaving[0]))
    mode = np.abs(modes[:, rates.real.argmax()])
    probe.starts[0, [system.states.index(name) for name in model.infected]] = mode
    gained = probe.solve().complete()[0, 0, -1] - row[0, -1]
    if not gained > 0:
        raise ComputationError(tr("No outbreak can be under way with these values."))
    values = dict(zip(model.infected, (mode * infections_a_day / gained).tolist(), strict=True))
    for infected, origin in infection_origins(model).items():
        if not model.states[origin].settles:
            values[origin] = values.get(origin, float(start[system.states.index(origin)])) - values[infected]
    return values
