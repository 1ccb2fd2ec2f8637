"""Who an intervention reaches in a model with zones, or one that can be cut into covered and uncovered parts.

Coverage c reaches the share c of the people, the same part first for every intervention, and leaves the rest alone.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solvers.errors import InputError, unknown
from solvers.language.model import Model, Quantity
from solvers.language.strata.stratified import StratifiedModel, with_members
from solvers.wording import tr


def set_of(model: Model, role: str) -> str | None:
    """The set that indexes the parameter with this role: the zones for `population`, the parts for `coverage`."""
    name = model.role(role)
    return model.parameters[name].by[0] if name else None


def members_of(model: Model, name: str | None) -> tuple[str, ...]:
    return next((each.members for each in model.sets if each.name == name), ())


def zones_of(model: Model) -> tuple[str, ...]:
    return members_of(model, set_of(model, "population"))


def edges_of(coverages: Iterable[float]) -> list[float]:
    """Where each part ends, as a share of the people."""
    return [*sorted({coverage for coverage in coverages if 0 < coverage < 1}), 1.0]


def cut(model: Model, parts: int) -> Model:
    name = set_of(model, "coverage")
    return with_members(model, {name: [f"part {number + 1}" for number in range(parts)]}) if name else model


def uncut(model: Model) -> Model:
    return cut(model, 1)


def differ_only_in_parts(one: Model, other: Model) -> bool:
    """Without writing either out uncut, which is slow with many zones."""

    def outline(model: Model) -> object:
        parts = set_of(model, "coverage")
        return model.text, [each for each in model.sets if each.name != parts], model.links

    return outline(one) == outline(other)


def portions(model: Model, edges: Sequence[float]) -> dict[str, float]:
    """The value of the coverage parameter for each part."""
    name = model.role("coverage")
    return dict(zip(model.selected(name), np.diff(edges, prepend=0.0).tolist(), strict=True)) if name else {}


def shares_of_people(model: Model, parameters: Mapping[str, object]) -> dict[str, float]:
    """By zone."""
    name = model.role("population")
    if name is None or not isinstance(model, StratifiedModel):
        return {}
    given = {key: value for key, value in parameters.items() if isinstance(value, int | float)}
    values = {**model.defaults, **model.single_values(given)}
    people = np.array([values[single] for single in model.selected(name)])
    return dict(zip(zones_of(model), (people / (people.sum() or 1.0)).tolist(), strict=True))


def areas_of(model: Model, parameters: Mapping[str, object]) -> dict[str, float]:
    name = model.role("area")
    given = {zone: parameters.get(f"{name}[{zone}]", parameters.get(name or "")) for zone in zones_of(model)}
    areas = {zone: float(area) for zone, area in given.items() if isinstance(area, int | float) and area > 0}
    return areas if name and len(areas) == len(given) else {}


@dataclass(frozen=True)
class Reach:
    """Of one intervention. With no `zones` it goes to all."""

    model: Model
    edges: Sequence[float]
    people: Mapping[str, float]
    coverage: float
    zones: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.zones and not self.people:
            raise InputError(tr("This model has no zones, so an intervention cannot name any."))
        for zone in self.zones:
            if zone not in self.people:
                raise unknown("zone", zone, self.people)

    @property
    def share_of_people(self) -> float:
        return self.coverage * (sum(self.people[zone] for zone in set(self.zones)) if self.zones else 1.0)

    def _member(self, target: Quantity, role: str) -> str | None:
        return dict(zip(target.by, target.members, strict=True)).get(set_of(self.model, role) or "")

    def _quantities(self, targets: Sequence[str]) -> list[Quantity]:
        return [self.model.states.get(name) or self.model.single_parameters[name] for name in targets]

    def is_by_part(self, targets: Sequence[str]) -> bool:
        """If not, coverage can only thin the effect evenly."""
        return all(self._member(target, "coverage") for target in self._quantities(targets))

    def _part(self, target: Quantity) -> int | None:
        part = self._member(target, "coverage")
        return None if part is None else members_of(self.model, set_of(self.model, "coverage")).index(part)

    def _reaches(self, target: Quantity, by_part: bool, chosen: frozenset[str]) -> bool:
        zone = self._member(target, "population")
        if chosen and zone is None:
            raise InputError(
                tr("'{name}' is the same in all zones, so it cannot be treated in some.", name=target.name)
            )
        return (not chosen or zone in chosen) and (not by_part or self.edges[self._part(target) or 0] <= self.coverage)

    def of_each(self, targets: Sequence[str]) -> tuple[float, ...]:
        """1 for the targets that it reaches, and 0 for the others."""
        if not self.model.sets:
            return ()
        by_part, chosen = self.is_by_part(targets), frozenset(self.zones)
        return tuple(float(self._reaches(target, by_part, chosen)) for target in self._quantities(targets))

    def shared_out(self, targets: Sequence[str]) -> tuple[float, ...]:
        """The share of an amount meant for everyone that each target gets: by people, and otherwise equally."""
        if not self.model.sets:
            return ()
        sizes, shares = np.diff(self.edges, prepend=0.0).tolist(), []
        places = [(self._member(target, "population"), self._part(target)) for target in self._quantities(targets)]
        sharing = Counter(places)
        for name, (zone, part), reached in zip(targets, places, self.of_each(targets), strict=True):
            share = reached * (1.0 if zone is None else self.people[zone]) * (1.0 if part is None else sizes[part])
            shares.append(share if self.model.states[name].intake else share / sharing[zone, part])
        return tuple(shares)
