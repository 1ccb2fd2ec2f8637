"""One step of the explicit Runge-Kutta method of order 8, and its dense output."""

from collections.abc import Sequence

from llvmlite import ir

from solvers.compiler.emit import LANES, PACK, REAL, Value, combination
from solvers.integration import tableau
from solvers.integration.shared_memory import DENSE, NEW_SLOPE, SCRATCH, STATE, TRIAL, WEIGHT, Kernel


def _blend(k: Kernel, weights: Sequence[float], i: Value) -> Value:
    stages = [k.row(stage).packs[i] if weight else None for stage, weight in enumerate(weights)]
    blended: Value = combination(weights, stages)
    return blended


def _stage(k: Kernel, stage: int, into: int) -> None:
    step, state, point = k.shared.step, k.row(STATE).packs, k.row(into).packs
    with k.loop(k.width, step=LANES) as i:
        point[i] = state[i] + _blend(k, tableau.STAGES[stage], i) * step
    k.slope(k.shared.elapsed + step * tableau.NODES[stage], point, k.row(stage))


def emit_step(module: ir.Module, weigh: Kernel) -> Kernel:
    """From STATE and its slope in row 0, fill TRIAL and NEW_SLOPE, and estimate the error and the stiffness."""
    k = Kernel(module, "explicit_step")
    for stage in range(1, NEW_SLOPE):
        _stage(k, stage, SCRATCH)
    _stage(k, NEW_SLOPE, TRIAL)
    k.invoke(weigh)

    sums = [k.variable(0.0, PACK) for _ in range(4)]
    with k.loop(k.width, step=LANES) as i:
        weight = k.row(WEIGHT).packs[i]
        # The last two stages stand at the same time, so their differences measure the Jacobian.
        slope_gap = k.row(NEW_SLOPE).packs[i] - k.row(NEW_SLOPE - 1).packs[i]
        state_gap = k.row(TRIAL).packs[i] - k.row(SCRATCH).packs[i]
        rates = [_blend(k, tableau.ERROR_5, i), _blend(k, tableau.ERROR_3, i), slope_gap]
        for total, term in zip(sums, [rate * k.shared.step for rate in rates] + [state_gap], strict=True):
            weighted = term * weight
            total.add(weighted * weighted)
    fifth, third, slopes, states = (total.get().sum_of_lanes() for total in sums)
    k.shared.error = fifth / (fifth + third * 0.01 + 1e-300).sqrt()
    k.shared.stiffness = (slopes / (states + 1e-300)).sqrt()
    k.leave()
    return k


def emit_prepare_dense(module: ir.Module) -> Kernel:
    k = Kernel(module, "prepare_dense")
    for stage in range(NEW_SLOPE + 1, len(tableau.STAGES)):
        _stage(k, stage, SCRATCH)
    step = k.shared.step
    with k.loop(k.width, step=LANES) as i:
        change = k.row(TRIAL).packs[i] - k.row(STATE).packs[i]
        first, last = k.row(0).packs[i] * step, k.row(NEW_SLOPE).packs[i] * step
        terms = [change, first - change, change * 2 - first - last]
        terms += [_blend(k, weights, i) * step for weights in tableau.DENSE]
        for index, term in enumerate(terms):
            k.row(DENSE + index).packs[i] = term
    k.leave()
    return k


def emit_interpolate(module: ir.Module) -> Kernel:
    """Fill SCRATCH with the state a given share of the way through the step."""
    k = Kernel(module, "interpolate", REAL)
    share = k.arguments[1]
    with k.loop(k.width, step=LANES) as i:
        value = k.row(DENSE + 6).packs[i] * share
        for index in range(5, -1, -1):
            value = (value + k.row(DENSE + index).packs[i]) * (1 - share if index % 2 else share)
        k.row(SCRATCH).packs[i] = k.row(STATE).packs[i] + value
    k.leave()
    return k
