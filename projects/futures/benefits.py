"""A plan against its baseline, future by future."""

import numpy as np

from projects.futures.outcomes import Totals
from projects.futures.spread import Spread
from solvers.arrays import Floats

OWN_MEASURES = (
    "cost",
    "infections",
    "illnesses",
    "notified",
    "admissions",
    "deaths",
    "dalys",
    "treatment",
    "established",
)
_COSTS_OF = {
    "cost_per_case_averted": "averted",
    "cost_per_notified_case_averted": "notified_averted",
    "cost_per_daly": "dalys_averted",
}
_NOTICEABLE = 1e-4  # of the baseline's illnesses; less may be the solver's error
_ROUNDING = 1e-5  # the tolerance of a run


def _for_each(cost: Floats, gained: Floats, helps: np.ndarray) -> Floats:
    counts = helps & (gained > 0)
    return np.where(counts, cost / np.where(counts, gained, 1.0), np.nan)


def has_fewer_illnesses(one: Totals, other: Totals) -> np.ndarray:
    return np.asarray(other.illnesses - one.illnesses > _NOTICEABLE * other.illnesses)


def saved(before: Floats | float, after: Floats | float) -> Floats:
    """Exactly zero where the plan did nothing, as when a response rule never fires."""
    return np.where(np.abs(before - after) <= _ROUNDING * np.abs(before), 0.0, before - after)


def benefits(baseline: Totals, plan: Totals) -> dict[str, Floats]:
    """The plan's own totals, what it averts, and what that costs. A cost for each is NaN where nothing is averted."""
    found = {measure: getattr(plan, measure) for measure in OWN_MEASURES}
    found["averted"] = saved(baseline.infections, plan.infections)
    for measure in ("illnesses", "notified", "admissions", "deaths", "dalys"):
        found[f"{measure}_averted"] = saved(getattr(baseline, measure), getattr(plan, measure))
    found["averted_share"] = found["illnesses_averted"] / np.where(baseline.illnesses > 0, baseline.illnesses, 1.0)
    found["treatment_saved"] = saved(baseline.treatment, plan.treatment)
    extra_cost, helps = plan.cost - baseline.cost, has_fewer_illnesses(plan, baseline)
    found["net_cost"] = extra_cost - found["treatment_saved"]
    found["cost_per_case_averted"] = _for_each(extra_cost, found["averted"], helps)
    found["cost_per_notified_case_averted"] = _for_each(extra_cost, found["notified_averted"], helps)
    found["cost_per_daly"] = _for_each(extra_cost, found["dalys_averted"], helps)
    found["net_cost_per_daly"] = _for_each(found["net_cost"], found["dalys_averted"], helps)
    return found


def _middle_cost(totals: Totals) -> float:
    return Spread.of(totals.cost if totals.cost_as_shown is None else totals.cost_as_shown).median


def spreads_of(baseline: Totals, plan: Totals) -> dict[str, Spread]:
    """The middle cost is that at the prices shown, so that it agrees with the work schedule and the budget.

    The middle cost of each case is that cost over the middle number of cases, as a reader would check it.
    """
    spreads = {measure: Spread.of(values) for measure, values in benefits(baseline, plan).items()}
    spreads["cost"] = spreads["cost"]._replace(median=_middle_cost(plan))
    extra_cost = spreads["cost"].median - _middle_cost(baseline)
    for measure, gain in _COSTS_OF.items():
        each, gained = spreads[measure], spreads[gain].median
        if np.isfinite(each.median) and gained > 0:
            spreads[measure] = each._replace(median=min(max(extra_cost / gained, each.low), each.high))
    return spreads
