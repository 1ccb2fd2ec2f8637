"""Parameters that change over time."""

import datetime
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvers import limits
from solvers.arrays import Floats
from solvers.errors import InputError
from solvers.language.model import POSITIVE, Bounds
from solvers.wording import tr

YEAR = 365.2425
NEW_YEAR = datetime.date(2000, 1, 1)  # the epoch of everything that follows the calendar


def lag(epoch: datetime.date | None, start: datetime.date | None) -> float:
    """Days from a forcing's own day 0 to the run's. Without both dates, the two coincide."""
    return float((start - epoch).days) if epoch and start else 0.0


def wave_at(since_peak: Floats, mean: float, amplitude: Floats | float, period: float) -> Floats:
    return mean * (1 + amplitude * np.cos(2 * math.pi * since_peak / period))


@dataclass(frozen=True)
class Sinusoid:
    """mean × (1 + amplitude × cos(2π(day − peak)/period))"""

    mean: float
    amplitude: float
    period: float = 365.0
    peak: float = 0.0
    epoch: datetime.date | None = None

    def __post_init__(self) -> None:
        Bounds(low=1e-3).require(self.period, tr("The period"))
        Bounds().require(self.amplitude, tr("The amplitude"))

    @property
    def extremes(self) -> tuple[float, float]:
        return self.mean * (1 - self.amplitude), self.mean * (1 + self.amplitude)

    @property
    def constant(self) -> bool:
        return self.mean * self.amplitude == 0

    def with_mean(self, mean: float) -> "Sinusoid":
        return replace(self, mean=mean)

    def with_amplitude(self, amplitude: float) -> "Sinusoid":
        return replace(self, amplitude=amplitude)

    def with_peak(self, day: float) -> "Sinusoid":
        return replace(self, peak=day)

    def at(self, days: Floats) -> Floats:
        return wave_at(days - self.peak, self.mean, self.amplitude, self.period)


@dataclass(frozen=True)
class Table:
    """Values on given days, held or joined by straight lines. With `names`, each row is a season.

    Beyond its ends a table repeats if it has a period; otherwise it follows `beyond`, or holds its end values.
    """

    days: tuple[float, ...]
    values: tuple[float, ...]
    linear: bool = True
    period: float | None = None
    names: tuple[str, ...] = ()
    epoch: datetime.date | None = None
    beyond: "Table | None" = None

    def __post_init__(self) -> None:
        if not self.days or len(self.values) != len(self.days) or len(self.names) not in (0, len(self.days)):
            raise InputError(tr("A table needs at least one row, and one value for each day or season."))
        if np.any(np.diff(self.days) <= 0):
            raise InputError(tr("The days must increase from each row to the next."))
        if self.period is not None:
            POSITIVE.require(self.period, tr("The period"))
            if self.days[0] < 0 or self.days[-1] >= self.period:
                raise InputError(
                    tr("Every day must be at least 0 and less than the period of {period:g} days.", period=self.period)
                )
        if self.beyond and (self.period or not self.beyond.period or self.beyond.linear != self.linear):
            raise InputError(
                tr("'beyond' must be a repeating table of the same kind, inside one that does not repeat.")
            )

    @cached_property
    def _rows(self) -> tuple[Floats, Floats]:
        return np.array(self.days, float), np.array(self.values, float)

    @cached_property
    def extremes(self) -> tuple[float, float]:
        values = self.values + (self.beyond.values if self.beyond else ())
        return min(values), max(values)

    @property
    def constant(self) -> bool:
        return self.extremes[0] == self.extremes[1]

    @cached_property
    def mean(self) -> float:
        days, values = self._rows
        if self.period:
            days, values = np.append(days, days[0] + self.period), np.append(values, values[0])
        if len(days) == 1:
            return self.values[0]
        heights = (values[:-1] + values[1:]) / 2 if self.linear else values[:-1]
        return float(np.average(heights, weights=np.diff(days)))

    def with_mean(self, mean: float) -> "Table":
        if mean == self.mean:
            return self
        return self._mapped(mean / self.mean, 0.0) if self.mean else self._mapped(1.0, mean)

    @property
    def is_wave(self) -> bool:
        """Whether it is a repeating curve, which has an amplitude and a peak as a sinusoid does."""
        return bool(self.period) and self.linear and not self.names and not self.constant and self.extremes[0] >= 0

    @property
    def amplitude(self) -> float:
        """How far the trough lies below the mean, as a share of it."""
        return 1 - self.extremes[0] / self.mean

    @property
    def peak(self) -> float:
        return self.days[int(self._rows[1].argmax())]

    def with_amplitude(self, amplitude: float) -> "Table":
        """The same shape about the same mean."""
        values = self.mean + (self._rows[1] - self.mean) * (amplitude / self.amplitude)
        return replace(self, values=tuple(values.clip(0).tolist()))

    def with_peak(self, day: float) -> "Table":
        period = self.period or YEAR
        days = (self._rows[0] + (day - self.peak)) % period % period  # the first can round up to the period itself
        order = days.argsort()
        return replace(self, days=tuple(days[order].tolist()), values=tuple(self._rows[1][order].tolist()))

    def _mapped(self, factor: float, shift: float) -> "Table":
        values = tuple((self._rows[1] * factor + shift).tolist())
        return replace(self, values=values, beyond=self.beyond and self.beyond._mapped(factor, shift))

    def knots(self, first: float, last: float) -> tuple[Floats, Floats]:
        """Rows that reach from `first` or before to past `last`, with repeats and what lies beyond written out."""
        days, values = self._rows
        if self.period:
            lowest, highest = math.floor(first / self.period) - 1, math.floor(last / self.period) + 1
            limits.require_at_most((highest - lowest) * len(days), limits.STOPS, "changes of value")
            cycles = np.arange(lowest, highest + 1)
            return (cycles[:, None] * self.period + days).ravel(), np.tile(values, len(cycles))
        if self.beyond:
            shift = lag(self.beyond.epoch, self.epoch)
            outer_days, outer_values = self.beyond.knots(min(first, days[0]) + shift, max(last, days[-1]) + shift)
            outer_days = outer_days - shift
        else:
            outer_days, outer_values = np.array([min(first, days[0]) - 1, max(last, days[-1]) + 1]), values[[0, -1]]
        before, after = outer_days < days[0], outer_days > days[-1]
        return (
            np.concatenate([outer_days[before], days, outer_days[after]]),
            np.concatenate([outer_values[before], values, outer_values[after]]),
        )

    def at(self, days: Floats) -> Floats:
        known_days, values = self.knots(float(days.min()), float(days.max()))
        if self.linear:
            return np.asarray(np.interp(days, known_days, values))
        return values[np.searchsorted(known_days, days, "right") - 1]


Forcing = Sinusoid | Table
Setting = float | Forcing


def mean_of(setting: Setting) -> float:
    return setting.mean if isinstance(setting, Forcing) else setting


def values_on(setting: Setting, days: Floats, start: datetime.date | None) -> Floats:
    if isinstance(setting, Forcing):
        return setting.at(days + lag(setting.epoch, start))
    return np.full(len(days), float(setting))
