"""What each scenario of a comparison cost and achieved, as entered and in each draw."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from projects.futures.benefits import saved
from projects.scenarios.scenario import Scenario
from projects.studies.planning.compare.compared import Compared
from solvers.arrays import Floats

MEASURES = ("cost", "infections", "notified", "admissions", "peak_week", "established")

INTERVAL_QUANTILES = (0.025, 0.975)


class Band(NamedTuple):
    """By week."""

    central: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Entry:
    scenario: Scenario
    central: Floats  # by MEASURES, with the values as entered
    drawn: Floats  # [draw, measure]
    curves: Floats  # [weekly cases or Wolbachia share, (central, low, high), week]
    response_rules: Floats
    response_days: Floats
    advice: tuple[str, ...] = ()

    def __getitem__(self, measure: str) -> Floats:
        """The central value, then the value in each draw."""
        return np.append(self.central[MEASURES.index(measure)], self.drawn[:, MEASURES.index(measure)])

    def as_entered(self, measure: str) -> float:
        return float(self.central[MEASURES.index(measure)])

    def in_draws(self, measure: str) -> Floats:
        return self.drawn[:, MEASURES.index(measure)]

    @property
    def weekly_cases(self) -> Band:
        cases, _ = self.curves
        return Band(*cases)

    @property
    def wolbachia_share(self) -> Band:
        _, share = self.curves
        return Band(*share)

    def chance_of_beating(self, other: "Entry") -> float:
        return float((saved(other.in_draws("infections"), self.in_draws("infections")) > 0).mean())


def interval_of(values: Floats) -> tuple[float, float]:
    """Of the draws. One that has no value (never established, nothing averted) counts as infinite."""
    if len(values) < 2:
        return math.nan, math.nan
    low, high = np.quantile(np.nan_to_num(values[1:], nan=np.inf, posinf=np.inf), INTERVAL_QUANTILES, method="nearest")
    return float(low), float(high)


@dataclass(frozen=True, eq=False)
class ComparisonNumbers(Compared[Entry]):
    entries: tuple[Entry, ...]

    @property
    def draws(self) -> int:
        return len(self.baseline.drawn)

    def numbers(self, entry: Entry) -> dict[str, Floats]:
        """Each is the central value, then the value in each draw."""
        baseline = self.baseline

        def cost_for_each(averted: Floats) -> Floats:
            helps = averted > 0
            return np.where(helps, (entry["cost"] - baseline["cost"]) / np.where(helps, averted, 1.0), np.nan)

        found = {measure: entry[measure] for measure in MEASURES}
        found["averted"] = saved(baseline["infections"], entry["infections"])
        found["notified_averted"] = saved(baseline["notified"], entry["notified"])
        found["cost_per_case_averted"] = cost_for_each(found["averted"])
        found["cost_per_notified_case_averted"] = cost_for_each(found["notified_averted"])
        return found

    def numbers_as_entered(self, entry: Entry) -> dict[str, float]:
        return {key: float(values[0]) for key, values in self.numbers(entry).items()}

    def dominated(self, entry: Entry) -> bool:
        """Another costs no more and has no more infections, and is better in one of the two."""
        gaps = [
            [other.as_entered(key) - entry.as_entered(key) for key in ("cost", "infections")] for other in self.entries
        ]
        return any(max(gap) <= 0 and min(gap) < 0 for gap in gaps)

    def chances(self, entry: Entry) -> dict[str, float]:
        if not self.draws:
            return {}
        found = {"beats_baseline": entry.chance_of_beating(self.baseline)}
        if "wolbachia_share" in entry.scenario.model.roles:
            found["established"] = float(np.isfinite(entry.in_draws("established")).mean())
        if self.cap:
            found["under_cap"] = float((entry.in_draws("notified") < self.cap).mean())
        return found
