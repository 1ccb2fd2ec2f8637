"""Ten years of the city with 200 sets of numbers, against the peers' ways of doing many runs."""

import contextlib
import datetime
import importlib.util

import numpy as np

from projects.futures.drawing import Futures
from projects.library import built_in_model
from projects.scenarios.documents import read_scenario
from solvers.compiler.emit import LANES
from solvers.language.expressions import evaluate
from solvers.problem.lean import lasting_zeros
from solvers.problem.many_runs import ManyRuns, Numbers
from solvers.problem.variations import Variations
from solvers.progress import Progress
from tests.benchmarks import peers
from tests.benchmarks.timing import best_time, duration, on_cores, second_core_gain

COUNT, CHECKED, ERROR = 200, 20, 1e-4
WEEKS = np.arange(0, 3648, 7.0)
DRAWN = ("exposed", "density", "hidden", "imported", "away", "influx", "blocking", "tau", "mortality_w")
SEASON = {"kind": "sinusoid", "mean": 1, "amplitude": 0.5, "peak": 200}


class Work:
    """Each simulator gives the infectious people as [run, week, 1], for the first `count` runs."""

    def __init__(self, initial, count=COUNT):
        document = {"model": "city", "start": datetime.date(2010, 1, 4), "days": 3650, "initial": initial}
        self.scenario = read_scenario(document | {"parameters": {"season": SEASON}}, built_in_model)
        self.problem = self.scenario.problem
        self.size = len(self.scenario.model.states)
        self.shown = list(self.scenario.model.states).index("I_h")
        drawn = Futures(count, 1).values_for(self.scenario)
        self.values = {name: drawn[name] for name in DRAWN}
        self.starts = Variations(self.problem, self.values, count).starts

    def ours(self, tolerance, count):
        numbers = Numbers({name: each[:count] for name, each in self.values.items()})
        watch = np.eye(len(self.problem.model.columns))[:, [self.shown]]
        return lambda: ManyRuns(self.problem, self.starts[:count], 0.0, numbers.slots, watch, tolerance).until(
            WEEKS, numbers, Progress()
        )

    def roadrunner(self, floor):
        setup = peers.roadrunner(self.scenario, True, floor)
        runner = setup.runner
        names = [*DRAWN, *runner.timeCourseSelections]
        runner.timeCourseSelections = ["I_h"]

        def at(tolerance, count):
            setup(tolerance)

            def solve():
                found = []
                for run in range(count):
                    runner.model.setTime(0.0)
                    runner.setValues(
                        names, [*(self.values[name][run] for name in DRAWN), *self.starts[run, : self.size]]
                    )
                    found.append(np.array(runner.simulate(0, WEEKS[-1], len(WEEKS))))
                return np.array(found)

            return solve

        return at

    def heyoka(self):
        """It is given the equations without the states that stay zero, and with the fixed parts worked out."""
        import heyoka

        system = self.problem.equations.system
        empty = frozenset(name for name, column in zip(system.states, self.starts.T, strict=True) if not column.any())
        zeros = lasting_zeros(system, empty)
        kept = [index for index, name in enumerate(system.states[: self.size]) if name not in zeros]
        variables = {system.states[index]: heyoka.make_vars(f"y{index}") for index in kept}
        rates, fixed = peers.heyoka_formulas([system.rates[index] for index in kept], variables, zeros)
        slots = dict(zip(self.problem.equations.slots, self.problem.slots.tolist(), strict=True))
        own = [slots | {name: each[run] for name, each in self.values.items()} for run in range(COUNT)]
        pars = np.array([[evaluate(part, values) for values in own] for part in fixed])
        grid = np.repeat(WEEKS[:, None], LANES, axis=1)

        def at(tolerance, count):
            batch = heyoka.taylor_adaptive_batch(
                list(zip(variables.values(), rates, strict=True)), np.ones((len(kept), LANES)), tol=tolerance
            )

            def solve():
                found = np.zeros((count, len(WEEKS), 1))
                for first in range(0, count, LANES):
                    runs = slice(first, first + LANES)
                    batch.set_time(0.0)
                    batch.state[:], batch.pars[:] = self.starts[runs, kept].T, pars[:, runs]
                    found[runs, :, 0] = batch.propagate_grid(grid)[-1][:, kept.index(self.shown)].T
                return found

            return solve

        return at


def error_of(solve, exact):
    """The largest in any week of any run checked, as a share of its peak."""
    return (np.abs(solve() - exact) / (np.abs(exact).max(axis=1, keepdims=True) + 1e-300)).max()


def loosest(solve_at, exact):
    for tolerance in 10.0 ** np.arange(-2, -10, -0.5):
        with contextlib.suppress(RuntimeError):
            if error_of(solve_at(tolerance, CHECKED), exact) < ERROR:
                return tolerance
    raise RuntimeError("No tolerance is tight enough.")


def futures_against_peers():
    for label, initial in (("no Wolbachia", {}), ("Wolbachia spreading", {"S_w": 50_000, "M_w": 30_000})):
        work = Work(initial)
        exact = work.ours(1e-12, CHECKED)()
        error = error_of(work.ours(None, CHECKED), exact)
        one = on_cores(1, work.ours(None, COUNT))
        yield f"200 ten-year runs of city, {label}, one core", f"{duration(one)}, error {error:.0e}", "1e-4"
        yield "", f"two cores: {second_core_gain(work.ours(None, COUNT)):.2f}× one", "1.8×"
        many = Work(initial, 10 * COUNT).ours(None, 10 * COUNT)
        yield "", f"two cores, ten times the runs: {second_core_gain(many, 9):.2f}× one", "1.8×"
        loops = [work.roadrunner(floor) for floor in (1.0, 1e-3)]
        theirs = min(best_time(loop(loosest(loop, exact), CHECKED), least=2) for loop in loops)
        theirs *= COUNT / CHECKED
        yield "", f"{theirs / one:.1f}× a libroadrunner loop ({duration(theirs)}, from {CHECKED} runs)", "10×"
        if importlib.util.find_spec("heyoka"):
            batch = work.heyoka()
            theirs = best_time(batch(loosest(batch, exact), COUNT), least=2)
            yield "", f"{theirs / one:.1f}× heyoka's batch mode ({duration(theirs)})", "1×"
