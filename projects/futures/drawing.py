"""Draws the futures. Future number i is the same world for every plan, whatever else is or is not uncertain."""

import math
import re
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from projects.futures.ranges import Origin, calibrated_values, ranges_of
from projects.scenarios.scenario import Scenario
from solvers.arrays import Floats
from solvers.problem.forcing import YEAR
from solvers.problem.simulate import LEAD_IN_YEARS

CORRELATION_DAYS = 120.0
KNOT_DAYS = YEAR / 24
LEAD_IN_DAYS = LEAD_IN_YEARS * YEAR


def _random(seed: int, name: str) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(name.encode())])


@lru_cache(maxsize=128)
def _latin_column(seed: int, name: str, count: int) -> Floats:
    random = _random(seed, name)
    column = (random.permutation(count) + random.uniform(size=count)) / count
    column.flags.writeable = False
    return column


@dataclass(frozen=True, eq=False)
class Futures:
    count: int
    seed: int
    given: Mapping[str, Floats] = field(default_factory=dict)  # values to use in place of those drawn
    weather: Floats | None = None  # [future, knot]: the years to use in place of those drawn, from `anomalies`
    prices_as_shown: bool = False  # placeholders keep their values, as a search needs to fill a budget

    def quantiles(self, name: str) -> Floats:
        """A second fogging is as strong as the first, so `adulticide2` shares its column."""
        return _latin_column(self.seed, re.sub(r"\d+\.", ".", name), self.count)

    def values_for(self, scenario: Scenario) -> dict[str, Floats]:
        """By the names that `knob` knows. A calibration's draws keep their correlations."""
        ranges = ranges_of(scenario)
        values = {}
        for name, each in ranges.items():
            if each.origin is not Origin.PLACEHOLDER:
                if each.low < each.high:
                    values[name] = each.at(self.quantiles(name))
            elif not self.prices_as_shown:  # an intervention's prices are high or low together
                values[name] = each.at(self.quantiles(name.partition(".")[0] + ".prices"))
        rows = self.quantiles("calibration")
        for name, draws in calibrated_values(scenario).items():
            values[name] = draws[(rows * len(draws)).astype(int)]
        return values | dict(self.given)

    def anomalies(self, last: float) -> tuple[Floats, Floats]:
        """Days from the start of the lead-in, and on each a Gaussian process of variance 1. A longer run begins alike."""
        days = -LEAD_IN_DAYS + KNOT_DAYS * np.arange(math.ceil((last + LEAD_IN_DAYS) / KNOT_DAYS) + 2)
        if self.weather is not None:
            return days, self.weather[:, : len(days)]
        kept = math.exp(-KNOT_DAYS / CORRELATION_DAYS)
        process = _random(self.seed, "years").standard_normal((len(days), self.count))
        process[1:] *= math.sqrt(1 - kept * kept)
        for knot in range(1, len(days)):
            process[knot] += kept * process[knot - 1]
        return days, np.ascontiguousarray(process.T)

    def only(self, chosen: np.ndarray, scenario: Scenario, last: float) -> "Futures":
        """Some of these futures, as that scenario meets them up to that day."""
        values = {name: each[chosen] for name, each in self.values_for(scenario).items()}
        return replace(self, count=len(chosen), given=values, weather=self.anomalies(last)[1][chosen])
