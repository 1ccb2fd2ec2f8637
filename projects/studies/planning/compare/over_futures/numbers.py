"""Each plan's totals in every future, at the chosen horizon and at ten years."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from projects.futures.benefits import benefits, has_fewer_illnesses, spreads_of
from projects.futures.by_zone import ZoneOutcome
from projects.futures.outcomes import Totals
from projects.futures.spread import Spread
from projects.futures.years import KindsOfYear, kinds_of_year
from projects.scenarios.scenario import Scenario
from projects.studies.planning.compare.compared import Compared
from solvers.arrays import Floats
from solvers.caching import once

CHOSEN, LONG = 0, -1  # among the horizons


@dataclass(frozen=True, eq=False)
class Prospect:
    scenario: Scenario
    totals: tuple[Totals, ...]  # at the chosen horizon, then at ten years if that is another
    yearly: Floats  # [future, year]: notified cases
    weekly: Floats  # [(median, low, high), week]: notified cases
    share: Floats  # likewise, with Wolbachia where it was released
    advice: tuple[str, ...] = ()
    by_zone: ZoneOutcome | None = None

    @property
    def releases_females(self) -> bool:
        return any(item.females * item.coverage for item in self.scenario.interventions)


class Band(NamedTuple):
    median: Floats
    low: Floats
    high: Floats


class Lead(NamedTuple):
    """The plan that does best by the median, the next, and the share of futures in which the first beats the second."""

    first: Prospect
    second: Prospect
    share: float


@dataclass(frozen=True, eq=False)
class ProspectNumbers(Compared[Prospect]):
    entries: tuple[Prospect, ...]

    @property
    def draws(self) -> int:
        """How many futures."""
        return len(self.baseline.yearly)

    @property
    def has_long_horizon(self) -> bool:
        return len(self.baseline.totals) > 1

    @property
    def kinds_of_year(self) -> KindsOfYear:
        return kinds_of_year(self.baseline.yearly, self.scenario.days)

    def numbers(self, entry: Prospect, horizon: int = CHOSEN) -> dict[str, Floats]:
        return benefits(self.baseline.totals[horizon], entry.totals[horizon])

    @once
    def _spreads(self) -> dict[tuple[Prospect, int], dict[str, Spread]]:
        """A page asks for the same ones dozens of times."""
        return {}

    def spreads(self, entry: Prospect, horizon: int = CHOSEN) -> dict[str, Spread]:
        if (entry, horizon) not in self._spreads:
            self._spreads[entry, horizon] = spreads_of(self.baseline.totals[horizon], entry.totals[horizon])
        return dict(self._spreads[entry, horizon])

    def in_years(self, entry: Prospect) -> dict[str, tuple[Spread, Spread]]:
        """For typical and for bad years: the notified cases in one, and how many fewer than the baseline's."""
        averted = self.baseline.yearly - entry.yearly
        kinds = self.kinds_of_year._asdict()
        return {kind: (Spread.of(entry.yearly[years]), Spread.of(averted[years])) for kind, years in kinds.items()}

    @staticmethod
    def beats(one: Prospect, other: Prospect, horizon: int = CHOSEN) -> float:
        return float(has_fewer_illnesses(one.totals[horizon], other.totals[horizon]).mean())

    def better_value(self, one: Prospect, other: Prospect, horizon: int = CHOSEN) -> float:
        """The share of futures in which each illness averted costs less."""
        first, second = (self._cost_of_an_illness(entry, horizon) for entry in (one, other))
        return float((first < second).mean())

    def _cost_of_an_illness(self, entry: Prospect, horizon: int) -> Floats:
        each = self.numbers(entry, horizon)["cost_per_notified_case_averted"]
        return np.where(np.isnan(each), np.inf, each)

    def most_averted(self, horizon: int = CHOSEN) -> Lead:
        """There must be two plans or more."""
        first, second, *_ = sorted(self.plans, key=lambda entry: -self.spreads(entry, horizon)["averted_share"].median)
        return Lead(first, second, self.beats(first, second, horizon))

    def best_value(self, horizon: int = CHOSEN) -> Lead | None:
        """Among two plans or more, if all have costs and one of them helps."""
        shown = {entry: self.spreads(entry, horizon)["cost_per_notified_case_averted"].median for entry in self.plans}
        costs = {entry: np.inf if np.isnan(cost) else cost for entry, cost in shown.items()}
        first, second, *_ = sorted(costs, key=costs.__getitem__)
        if not 0 < costs[first] < np.inf:
            return None
        return Lead(first, second, self.better_value(first, second, horizon))

    def outdone_by(self, entry: Prospect) -> tuple[Prospect, float] | None:
        """Another that costs no more and has fewer illnesses in most futures, with that share."""
        own = entry.totals[CHOSEN]
        shares = {
            other: float(
                (has_fewer_illnesses(other.totals[CHOSEN], own) & (other.totals[CHOSEN].cost <= own.cost)).mean()
            )
            for other in self.entries
        }
        best = max(shares, key=shares.__getitem__)
        return (best, shares[best]) if shares[best] > 0.5 else None

    def chances(self, entry: Prospect, horizon: int = CHOSEN) -> dict[str, float]:
        totals = entry.totals[horizon]
        found = {"beats_baseline": self.beats(entry, self.baseline, horizon)}
        if "wolbachia_share" in entry.scenario.model.roles:
            found["established"] = float(np.isfinite(totals.established).mean())
        if np.isfinite(totals.treatment).all():
            found["pays_for_itself"] = float((self.numbers(entry, horizon)["net_cost"] < 0).mean())
        if self.cap and horizon == CHOSEN:
            found["under_cap"] = float((totals.notified < self.cap).mean())
        return found

    def success(self, entry: Prospect) -> float:
        """The share of futures under the cap or, with no cap, in which a quarter of illnesses are averted."""
        if self.cap:
            return self.chances(entry)["under_cap"]
        return float((self.numbers(entry)["averted_share"] >= 0.25).mean())
