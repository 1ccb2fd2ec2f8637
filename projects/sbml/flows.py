"""Finds the flows in what SBML gives: reactions' rates, and rate rules that only say how each state changes."""

from collections import Counter
from functools import reduce
from typing import NamedTuple

from solvers.language.expressions import ONE, ZERO, Expr, node


class Change(NamedTuple):
    state: str
    gain: bool
    rate: Expr


class Transfer(NamedTuple):
    source: str | None
    target: str | None
    rate: Expr


def _operands(formula: Expr, op: str) -> list[Expr]:
    found, pending = [], [formula]
    while pending:
        part = pending.pop()
        if part.op == op:
            pending += reversed(part.args)
        else:
            found.append(part)
    return found


def _product(factors: list[Expr]) -> Expr:
    return reduce(Expr.__mul__, factors, ONE)


def per_volume(rate: Expr, volume: Expr) -> Expr:
    """A reaction's rate usually has the volume as a factor, which then cancels."""
    factors = _operands(rate, "*")
    if volume not in factors:
        return rate / volume
    factors.remove(volume)
    return _product(factors)


def changes_in(state: str, rate: Expr) -> list[Change]:
    """The terms of a rate rule, each without its sign."""
    changes, pending = [], [(rate, True)]
    while pending:
        part, gain = pending.pop()
        if part.op in ("+", "-"):
            pending += [(part.args[1], gain if part.op == "+" else not gain), (part.args[0], gain)]
        elif part.op == "negate":
            pending.append((part.args[0], not gain))
        elif part is not ZERO:
            negative, size = _without_sign(part)
            changes.append(Change(state, gain != negative, size))
    return changes


def _without_sign(term: Expr) -> tuple[bool, Expr]:
    """The sign of a product or quotient stands on its first factor, as in -k * X."""
    steps, first = [], term
    while first.op in ("*", "/"):
        steps.append(first)
        first = first.args[0]
    if first.op != "negate" and first.value >= 0:
        return False, term
    size = -first
    for step in reversed(steps):
        size = size * step.args[1] if step.op == "*" else node("/", size, step.args[1])
    return True, size


def _likeness(rate: Expr) -> frozenset[tuple[Expr, int]]:
    """Equal for products whose factors differ only in order."""
    return frozenset(Counter(_operands(rate, "*")).items())


def _multiplied_out(rate: Expr) -> list[Expr]:
    """(a + b) * X as a * X and b * X."""
    factors = _operands(rate, "*")
    for position, factor in enumerate(factors):
        if factor.op == "+":
            return [_product([*factors[:position], term, *factors[position + 1 :]]) for term in _operands(factor, "+")]
    return [rate]


def transfers(changes: list[Change]) -> list[Transfer]:
    """A loss and a gain at one rate are one flow. A loss is split if part of it is another state's gain."""
    gains: dict[object, list[Change]] = {}
    for change in changes:
        if change.gain:
            gains.setdefault(_likeness(change.rate), []).append(change)

    def partner(state: str, rate: Expr) -> Change | None:
        return next((gain for gain in gains.get(_likeness(rate), ()) if gain.state != state), None)

    found = []
    for state, _, whole in (change for change in changes if not change.gain):
        parts = _multiplied_out(whole)
        if partner(state, whole) or not any(partner(state, part) for part in parts):
            parts = [whole]
        for rate in parts:
            gain = partner(state, rate)
            if gain:
                gains[_likeness(rate)].remove(gain)
            found.append(Transfer(state, gain.state if gain else None, rate))
    return found + [Transfer(None, gain.state, gain.rate) for alike in gains.values() for gain in alike]
