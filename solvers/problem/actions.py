"""What is done to a model from outside, and when."""

import datetime
import math
from dataclasses import dataclass
from enum import Enum

import numpy as np

from solvers import limits
from solvers.arrays import Floats, Integers

_LAST_DATED_DAY = 1e12  # no run gets so far, and a much later day would not fit in a date


class Verb(Enum):
    CULL = "cull"  # at once, remove a share of the target states
    ADD = "add"  # at once, add a number to the target state
    MOVE = "move"  # at once, move up to a number from the first target state to the second
    KILL = "kill"  # for a while, add a death rate to the target states
    REDUCE = "reduce"  # for a while, cut the target parameters by a share

    @property
    def lasts(self) -> bool:
        return self in (Verb.KILL, Verb.REDUCE)


def _anniversaries(days: Floats, start: datetime.date, years: Integers) -> Floats:
    """The same month and day in later years; 29 February becomes 1 March."""
    origin = np.datetime64(start)
    whole = np.floor(days).clip(max=_LAST_DATED_DAY)
    dates = origin + whole.astype(np.int64)
    months = dates.astype("datetime64[M]")
    later = (months + 12 * years).astype("datetime64[D]") + (dates - months)
    return np.asarray((later - origin).astype(float) + (days - whole))


@dataclass(frozen=True)
class Timing:
    """The `days`, and again every `cycle` days, `repeats` times in all or for ever."""

    days: tuple[float, ...]
    cycle: float | None = None
    repeats: int | None = None
    calendar: datetime.date | None = None  # the date of day 0, if the cycle is a year that keeps its dates

    @property
    def endless(self) -> bool:
        return self.cycle is not None and self.repeats is None and bool(self.days)

    @property
    def last(self) -> float:
        """The last day on which anything new happens: for an endless timing, the end of its first cycle."""
        return max(self.days, default=0.0) + (self.cycle or 0.0) * ((self.repeats or 1) - 1)

    def until(self, last: float) -> Floats:
        days = np.array(self.days, float)
        if self.cycle is not None and self.days:
            reachable = max((last - min(self.days)) / self.cycle + 2, 0)
            count = reachable if self.repeats is None else min(reachable, self.repeats)
            limits.require_at_most(count * len(days), limits.STOPS, "rounds", "Use a longer interval.")
            cycles = np.arange(math.floor(count))[:, None]
            days = (
                _anniversaries(days, self.calendar, cycles) if self.calendar else cycles * self.cycle + days
            ).ravel()
        return np.sort(days[days <= last + 1e-13 * abs(last)])


@dataclass(frozen=True)
class Action:
    """A lasting action starts each round at full `size`, fades with its half-life, and ends after its duration.

    With `weights`, each target feels that share of the size. A MOVE lists all its sources, then a target for each.
    """

    verb: Verb
    targets: tuple[str, ...]
    size: float
    timing: Timing
    duration: float = math.inf
    half_life: float = math.inf
    weights: tuple[float, ...] = ()
