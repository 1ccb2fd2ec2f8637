"""One step of an explicit Runge-Kutta method, and its dense output."""

from collections.abc import Callable, Sequence

from llvmlite import ir

from solvers.compiler.emit import LANES, PACK, WHOLE, Value, combination
from solvers.integration.scanning import nested_value
from solvers.integration.shared_memory import LOWEST, NEW_SLOPE, SCRATCH, STATE, TRIAL, WEIGHT, Kernel
from solvers.integration.tableau import PRECISE, Method

Terms = Callable[[Kernel, Value], list[Value]]


def _blend(k: Kernel, weights: Sequence[float], i: Value) -> Value:
    stages = [k.row(stage).packs[i] if weight else None for stage, weight in enumerate(weights)]
    blended: Value = combination(weights, stages)
    return blended


def _point_row(method: Method, stage: int) -> int:
    """A method that carries its moves needs its last two points, so they take turns."""
    if stage == 0:
        return STATE
    return TRIAL if stage == NEW_SLOPE or (method.carried and stage % 2 == 0) else SCRATCH


def _base(k: Kernel, method: Method, stage: int, i: Value) -> Value:
    if not method.carried or stage == 1:
        return k.row(STATE).packs[i]
    last, before = (k.row(_point_row(method, stage - back)).packs[i] for back in (1, 2))
    return (last - before) * method.carried[stage] + last


def _stage(k: Kernel, method: Method, stage: int) -> None:
    step, point = k.shared.step, k.row(_point_row(method, stage)).packs
    *earlier, newest = method.stages[stage]
    with k.loop(k.width, step=LANES) as i:
        # Only one operation has to wait for the slope that is still being computed.
        ready = _base(k, method, stage, i)
        ready = ready + _blend(k, earlier, i) * step if any(earlier) else ready
        point[i] = k.row(len(earlier)).packs[i] * (step * newest) + ready
    k.slope(stage, point, k.row(stage))


def emit_step(module: ir.Module, weigh: Kernel, method: Method) -> Kernel:
    """From STATE and its slope in row 0, fill TRIAL and NEW_SLOPE, and estimate the error and the stiffness."""
    k = Kernel(module, "explicit_step")
    k.set_clock(method.nodes)
    for stage in range(1, NEW_SLOPE + 1):
        _stage(k, method, stage)
    k.invoke(weigh)

    sums = [k.variable(0.0, PACK) for _ in range(len(method.errors) + 2)]
    with k.loop(k.width, step=LANES) as i:
        weight = k.row(WEIGHT).packs[i]
        # The last two stages stand at the same time, so their differences measure the Jacobian.
        slope_gap = k.row(NEW_SLOPE).packs[i] - k.row(NEW_SLOPE - 1).packs[i]
        state_gap = k.row(TRIAL).packs[i] - k.row(SCRATCH).packs[i]
        rates = [*(_blend(k, weights, i) for weights in method.errors), slope_gap]
        for total, term in zip(sums, [rate * k.shared.step for rate in rates] + [state_gap], strict=True):
            weighted = term * weight
            total.add(weighted * weighted)
    fine, *coarse, slopes, states = (total.get().sum_of_lanes() for total in sums)
    k.shared.error = fine / (fine + coarse[0] * 0.01 + 1e-300).sqrt() if coarse else fine.sqrt()
    k.shared.stiffness = (slopes / (states + 1e-300)).sqrt()
    k.leave()
    return k


def dense_stages(k: Kernel, method: Method = PRECISE) -> None:
    """The further stages that `dense_terms` needs."""
    for stage in range(NEW_SLOPE + 1, len(method.stages)):
        _stage(k, method, stage)


def cubic_terms(k: Kernel, i: Value) -> list[Value]:
    """Of the polynomial that has the states and slopes of the step's two ends."""
    state, step = k.row(STATE).packs[i], k.shared.step
    change = k.row(TRIAL).packs[i] - state
    first, last = k.row(0).packs[i] * step, k.row(NEW_SLOPE).packs[i] * step
    return [state, change, first - change, change * 2 - first - last]


def dense_terms(k: Kernel, i: Value, method: Method = PRECISE) -> list[Value]:
    return cubic_terms(k, i) + [_blend(k, weights, i) * k.shared.step for weights in method.dense]


def emit_dense_rows(module: ir.Module, method: Method) -> Kernel:
    """Write the states of the table's rows from `row` up to a given one, which lie inside the step just taken.

    Sets `error` to the number of values that came out below their lower limit.
    """
    k = Kernel(module, "dense_rows", WHOLE)
    dense_stages(k, method)
    shared, faults = k.shared, k.variable(0.0, PACK)
    step, times, columns, first_row = shared.step, shared.times, shared.columns, shared.row
    table, origin, elapsed, pace = (
        shared.table + shared.run * shared.rows * columns,
        shared.origin,
        shared.elapsed,
        1 / step,
    )
    first_cell = shared.dense_first
    # The last pack spills into the next row, so it goes first and the others overwrite what it spilt.
    with k.loop(shared.dense_width, step=LANES) as from_end:
        i = first_cell + shared.dense_width - LANES - from_end
        lowest, terms = k.row(LOWEST).packs[i], dense_terms(k, i, method)
        with k.loop(k.arguments[1], start=first_row) as row:
            share = Value(k, k.cast((times[row] - origin - elapsed) * pace, PACK))
            (table + row * columns).packs[i - first_cell] = value = nested_value(terms, share)
            faults.add((value >= lowest).choose(0.0, 1.0))
    shared.error = faults.get().sum_of_lanes()
    k.leave()
    return k
