"""What happens in each zone of a city, in each future."""

from dataclasses import dataclass

import numpy as np

from projects.campaigns.outcomes import ESTABLISHED_SHARE
from projects.futures.courses import Courses, Watch
from projects.futures.drawing import Futures
from projects.futures.running import run_futures
from projects.scenarios.coverage import members_of, set_of, zones_of
from projects.scenarios.scenario import Scenario
from solvers.arrays import Floats
from solvers.progress import Progress


@dataclass(frozen=True, eq=False)
class ZoneOutcome:
    illnesses: Floats  # [future, zone], up to the horizon
    lost: Floats  # [zone]: the share of futures in which released Wolbachia took hold and then went; empty with none


def is_by_zone(scenario: Scenario) -> bool:
    return "zone_illnesses" in scenario.model.roles and len(zones_of(scenario.model)) > 1


def illness_watch(scenario: Scenario) -> Watch:
    columns = scenario.model.roles["zone_illnesses"]
    return {f"illnesses {place}": {column: 1.0} for place, column in enumerate(columns)}


def released_in(scenario: Scenario) -> dict[str, float]:
    """The zones where females are released, each with the widest coverage."""
    reached: dict[str, float] = {}
    for item in scenario.interventions:
        for zone in (item.zones or zones_of(scenario.model)) if item.females * item.coverage else ():
            reached[zone] = max(reached.get(zone, 0.0), item.coverage)
    return reached


def share_watch(scenario: Scenario) -> Watch:
    """Wolbachia's share in each zone: in the part with releases, if it has any."""
    model = scenario.model
    reached = released_in(scenario)
    zones, parts = set_of(model, "population") or "", set_of(model, "coverage") or ""
    edges = dict(zip(members_of(model, parts), scenario.edges, strict=False))
    portions = dict(zip(edges, np.diff(scenario.edges, prepend=0.0).tolist(), strict=False))
    watch: dict[str, dict[str, float]] = {zone: {} for zone in zones_of(model)}
    for name in model.roles["local_share"]:
        members = dict(zip(model.columns[name].by, model.columns[name].members, strict=True))
        zone, part = members[zones], members.get(parts, "")
        if edges.get(part, 0.0) <= reached.get(zone, 1.0):
            watch[zone][name] = portions.get(part, 1.0) / reached.get(zone, 1.0)
    return {f"share {place}": weights for place, weights in enumerate(watch.values())}


def _gained(courses: Courses, watch: Watch, row: int) -> Floats:
    """[future, zone], from the first day to that one."""
    return np.stack([courses.watched[name][:, row] - courses.watched[name][:, 0] for name in watch], axis=-1)


def zone_watch(scenario: Scenario) -> Watch:
    if not is_by_zone(scenario):
        return {}
    return {**illness_watch(scenario), **(share_watch(scenario) if released_in(scenario) else {})}


def zone_outcome(scenario: Scenario, courses: Courses) -> ZoneOutcome:
    """From courses that begin on day 0 and kept `zone_watch`. Wolbachia is followed as far as they go."""
    illnesses = _gained(courses, illness_watch(scenario), int(courses.days.searchsorted(scenario.days)))
    released = released_in(scenario)
    if not released:
        return ZoneOutcome(illnesses, np.zeros(0))
    holds = np.stack([courses.watched[name] >= ESTABLISHED_SHARE for name in share_watch(scenario)], axis=-1)
    lost = (holds.any(axis=1) & ~holds[:, -1]).mean(axis=0)
    return ZoneOutcome(illnesses, lost * [zone in released for zone in zones_of(scenario.model)])


def zone_outcome_of(scenario: Scenario, futures: Futures, progress: Progress) -> ZoneOutcome:
    days = np.append(np.arange(0.0, scenario.days, 28.0), scenario.days)
    return zone_outcome(scenario, run_futures(scenario, futures, days, zone_watch(scenario), progress))


def illnesses_by_zone(scenario: Scenario, futures: Futures, last: float, progress: Progress) -> Floats:
    """[future, zone], from day 0 to that one."""
    watch = illness_watch(scenario)
    return _gained(run_futures(scenario, futures, np.array([0.0, last]), watch, progress), watch, 1)
