"""Response rules written into a system, so that runs side by side can each fire on their own weeks with no Python between.

What a rule remembers is held in further states, which only its jumps change. Every run stops on every day on which a
round could fall, and the round has no size in the runs that did not fire.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solvers.arrays import Flags, Floats
from solvers.caching import once
from solvers.language.expressions import ONE, TIME, ZERO, Expr, apply, number, symbol

NOT_YET = -1.0  # the start of a rule's memory. A state of zero would have to be exact to the last bit
COUNTED = "rule#counted"  # the count at the latest look
_SAME_DAY = 6e-7  # the days of rounds have six decimals
_SETTINGS = ("first", "delay", "every", "rounds", "rest", "duration")


@dataclass(frozen=True, eq=False)
class Rule:
    """It fires on one of the `weeks` if the count has risen by more than its `limit` slot since the one before."""

    actions: tuple[int, ...]  # positions in the problem, where they have no days of their own
    weeks: Floats
    last: float  # no round falls later
    first: float
    delay: float
    every: float
    rounds: int
    rest: float  # from firing until it looks again: longer than its rounds take
    duration: float

    def _rounds_after(self, weeks: Floats) -> Floats:
        return np.asarray((weeks[:, None] + self.delay + self.every * np.arange(self.rounds)).round(6))

    @once
    def days(self) -> Floats:
        """On which a round could fall."""
        days = np.unique(self._rounds_after(self.weeks))
        return days[days <= self.last]

    def falls(self, fires: Flags) -> Flags:
        """From [run, week] to [run, day]."""
        (runs, weeks), days = np.nonzero(fires), self.days
        falls = np.zeros((len(fires), len(days) + 1), bool)
        falls[runs[:, None], days.searchsorted(self._rounds_after(self.weeks[weeks]))] = True
        return falls[:, :-1]

    def settings(self, index: int) -> dict[str, float]:
        return {own_name(index, name): getattr(self, name) for name in _SETTINGS}

    def jump_days(self, lasts: bool) -> tuple[Floats, Floats, Floats]:
        """Of its three jumps: looking, and the end and the beginning of a round that lasts."""
        days = self.days if lasts else np.zeros(0)
        return self.weeks, days + self.duration, days


def own_name(index: int, part: str) -> str:
    return f"rule {index}#{part}"


def slots_of(count: int) -> list[str]:
    return [own_name(index, name) for index in range(count) for name in (*_SETTINGS, "limit")]


def memory_of(count: int) -> tuple[str, ...]:
    """For each rule, the day on which it last fired, the day of its latest round, and 1 while that round is in force."""
    names = [own_name(index, part) for index in range(count) for part in ("fired", "latest", "on")]
    return (*names, COUNTED) if names else ()


def _own(index: int, *parts: str) -> Sequence[Expr]:
    return [symbol(own_name(index, part)) for part in parts]


def _is_today(day: Expr) -> Expr:
    return apply("<", apply("abs", TIME - day), number(_SAME_DAY))


def round_falls(index: int) -> Expr:
    """1 or 0."""
    fired, delay, every, rounds = _own(index, "fired", "delay", "every", "rounds")
    nearest = apply("floor", (TIME - fired - delay) / every + 0.5)
    is_due = apply(">=", nearest, ZERO) * apply("<", nearest, rounds)
    return apply(">", fired, ZERO) * is_due * _is_today(fired + delay + nearest * every)


def in_force(index: int) -> Expr:
    """1 or 0, with no switch for a solver to watch."""
    return (symbol(own_name(index, "on")) - NOT_YET) / (1 - NOT_YET)


def jumps_of(count: int, counter: str) -> Iterator[dict[str, Expr]]:
    """Three for each rule, and one that then notes the count."""
    for index in range(count):
        fired, latest, on = _own(index, "fired", "latest", "on")
        limit, first, rest, duration = _own(index, "limit", "first", "rest", "duration")
        has_rested = apply("or", apply("<", fired, ZERO), apply(">=", TIME, fired + rest))
        fires = apply(">", symbol(counter) - symbol(COUNTED), limit) * apply(">=", TIME, first) * has_rested
        falls = round_falls(index)
        yield {fired.name: apply("select", fires, TIME, fired)}
        yield {on.name: apply("select", _is_today(latest + duration), number(NOT_YET), on)}
        yield {latest.name: apply("select", falls, TIME, latest), on.name: apply("select", falls, ONE, on)}
    if count:
        yield {COUNTED: symbol(counter)}
