"""What an office can do, in its own terms, and what each thing does to a model."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from projects.options import Context, Day, Document, Kind, day_number, option, options_of, read_options, write_options
from projects.scenarios.coverage import Reach, zones_of
from solvers.errors import InputError, unknown
from solvers.language.fields import Fields
from solvers.language.model import POSITIVE, SHARE, Bounds, Model
from solvers.problem.actions import Action, Timing, Verb
from solvers.problem.forcing import YEAR
from solvers.wording import phrase, tr

_DIVIDE = phrase("You can type a division, such as 400000/5200.")
_ALMOST_ALL = Bounds(high=0.999)


@dataclass(frozen=True)
class Method:
    label: str
    help: str
    roles: tuple[str, ...]  # a model offers the method if it names all of these
    strength: tuple[str, ...]  # the keys that say how strong it is: one of them is required
    more: tuple[str, ...]
    starter: Mapping[str, Any]  # what a new one holds in the window


_LASTING = ("half_life", "duration")
METHODS = {
    "adulticide": Method(
        phrase("Fogging (adulticide)"), phrase("Each round kills a share of all adult mosquitoes at once, those with Wolbachia too."),
        ("adults",), ("kill",), (), {"kill": 0.6, "every": 7, "rounds": 3, "cost_per_round": 8000},
    ),
    "residual": Method(
        phrase("Residual spraying"), phrase("Sprayed walls kill a share of adult mosquitoes every day, less and less as the spray wears off."),
        ("adults",), ("daily_kill",), _LASTING, {"daily_kill": 0.08, "half_life": 60, "coverage": 0.6, "cost_per_round": 150000},
    ),
    "larvicide": Method(
        phrase("Larvicide"), phrase("Treated containers kill a share of larvae every day, less and less as the product wears off."),
        ("larvae",), ("daily_kill",), _LASTING,
        {"daily_kill": 0.4, "half_life": 21, "coverage": 0.6, "every": 30, "rounds": 4, "cost_per_round": 25000},
    ),
    "source_reduction": Method(
        phrase("Source reduction"), phrase("A clean-up removes a share of the breeding sites. They come back over time."),
        ("breeding_sites",), ("reduction",), _LASTING, {"reduction": 0.5, "half_life": 90, "coverage": 0.7, "cost_per_round": 40000},
    ),
    "protection": Method(
        phrase("Personal protection"), phrase("Screens and repellents prevent a share of bites among the people covered."),
        ("biting",), ("reduction",), _LASTING, {"reduction": 0.4, "duration": 120, "coverage": 0.4, "cost_per_round": 100000},
    ),
    "release": Method(
        phrase("Wolbachia release"), phrase("Adds adults that carry Wolbachia. Enough females make it spread and stay."),
        ("released_females",), ("females", "males"), ("cost_per_mosquito",),
        {"every": 14, "rounds": 13, "cost_per_round": 3000, "cost_per_mosquito": 0.3},
    ),
    "male_release": Method(
        phrase("Male-only Wolbachia release"), phrase("Adds carrier males, which make wild eggs fail. The wild mosquitoes return when releases stop."),
        ("released_males",), ("males",), ("cost_per_mosquito",),
        {"every": 7, "rounds": 20, "cost_per_round": 3000, "cost_per_mosquito": 0.02},
    ),
    "imported_cases": Method(
        phrase("Imported cases"), phrase("Residents come home infected. The population stays the same."),
        ("susceptible", "imported"), ("cases",), (), {"cases": 10},
    ),
}  # fmt: skip
TIMING_KEYS = ("first", "every", "rounds", "dates", "yearly", "trigger", "delay")
PRICE_KEYS = (
    "cost_per_round", "cost_per_mosquito", "cost_per_person", "cost_per_house", "cost_per_hectare", "cost_per_crew_day",
    "cost_of_insecticide", "cost_of_fuel", "cost_once", "cost_once_per_person",
)  # fmt: skip
QUANTITY_KEYS = ("people_per_house", "people_per_hectare", "crews", "crew_days", "insecticide", "fuel")
SUPPLY_KEYS = ("crews", "insecticide", "fuel")  # quantities that grow with the place
COST_KEYS = (*PRICE_KEYS, *QUANTITY_KEYS, "placeholders")
PRICES_BY_PEOPLE = ("cost_per_person", "cost_per_house", "cost_per_hectare", "cost_once_per_person")


def _zone_choices(context: Context) -> dict[str, str]:
    return {zone: zone for zone in zones_of(context.scenario.model)}


@dataclass(frozen=True)
class Intervention:
    kind: str = option("", Kind.TEXT, "Kind")
    name: str = option("", Kind.TEXT, "Name")
    kill: float = option(
        0.0,
        Kind.NUMBER,
        "Share killed in each round",
        bounds=SHARE,
        help="Among the mosquitoes that the round reaches.",
    )
    daily_kill: float = option(
        0.0,
        Kind.NUMBER,
        "Share killed each day",
        bounds=_ALMOST_ALL,
        help="While the treatment is fresh, where it reaches.",
    )
    reduction: float = option(
        0.0,
        Kind.NUMBER,
        "Share prevented",
        bounds=_ALMOST_ALL,
        help="Of the breeding sites or bites, where it reaches.",
    )
    females: float = option(0.0, Kind.NUMBER, "Females in each round", bounds=Bounds(), individuals=True)
    males: float = option(0.0, Kind.NUMBER, "Males in each round", bounds=Bounds(), individuals=True)
    cases: float = option(0.0, Kind.NUMBER, "People infected each time", bounds=Bounds())
    coverage: float = option(
        1.0,
        Kind.NUMBER,
        "Coverage",
        bounds=SHARE,
        help="The share of the people that a round reaches. Effect and cost both follow it.",
    )
    zones: tuple[str, ...] = option(
        (), Kind.CHOICES, "In these zones", help="In all of them if none is ticked.", choices=_zone_choices
    )
    half_life: float | None = option(
        None, Kind.NUMBER, "Half worn off after", unit="days", bounds=POSITIVE, empty="never"
    )
    duration: float | None = option(None, Kind.NUMBER, "Ends after", unit="days", bounds=POSITIVE, empty="never")
    first: Day = option(
        0.0, Kind.DAY, "First round", help="A day number or a date. A response rule starts watching then."
    )
    every: float | None = option(None, Kind.NUMBER, "Repeat every", unit="days", bounds=POSITIVE, empty="once only")
    rounds: int | None = option(None, Kind.WHOLE, "Number of rounds", bounds=Bounds(1), empty="without end")
    dates: tuple[Day, ...] = option(
        (), Kind.DAYS, "On these days", help="Dates or day numbers, with spaces between them."
    )
    yearly: bool = option(False, Kind.FLAG, "Do it all again every year")
    trigger: float | None = option(
        None,
        Kind.NUMBER,
        "When weekly cases pass",
        bounds=POSITIVE,
        help="Notified cases in a completed week. The rule can fire again after its last round.",
    )
    delay: float = option(0.0, Kind.NUMBER, "Delay before responding", unit="days", bounds=Bounds())
    cost_per_round: float = option(0.0, Kind.NUMBER, "Cost of a round", bounds=Bounds(), help="At full coverage.")
    cost_per_person: float = option(0.0, Kind.NUMBER, "Cost per person, each round", bounds=Bounds())
    cost_per_house: float = option(0.0, Kind.NUMBER, "Cost per house, each round", bounds=Bounds())
    people_per_house: float = option(4.0, Kind.NUMBER, "People per house", bounds=POSITIVE, help=_DIVIDE)
    cost_per_hectare: float = option(0.0, Kind.NUMBER, "Cost per hectare, each round", bounds=Bounds())
    people_per_hectare: float = option(100.0, Kind.NUMBER, "People per hectare", bounds=POSITIVE, help=_DIVIDE)
    crews: float = option(0.0, Kind.NUMBER, "Crews", bounds=Bounds(), help="At full coverage.")
    crew_days: float = option(0.0, Kind.NUMBER, "Working days in a round", bounds=Bounds())
    cost_per_crew_day: float = option(0.0, Kind.NUMBER, "Cost of a crew for a day", bounds=Bounds())
    insecticide: float = option(
        0.0, Kind.NUMBER, "Insecticide in a round", unit="litres or kg", bounds=Bounds(), help="At full coverage."
    )
    cost_of_insecticide: float = option(0.0, Kind.NUMBER, "Cost of a litre or kg of insecticide", bounds=Bounds())
    fuel: float = option(0.0, Kind.NUMBER, "Fuel in a round", unit="litres", bounds=Bounds(), help="At full coverage.")
    cost_of_fuel: float = option(0.0, Kind.NUMBER, "Cost of a litre of fuel", bounds=Bounds())
    cost_per_mosquito: float = option(0.0, Kind.NUMBER, "Cost of a mosquito", bounds=Bounds())
    cost_once: float = option(0.0, Kind.NUMBER, "Set-up cost", bounds=Bounds(), help="Paid once, at the first round.")
    cost_once_per_person: float = option(
        0.0, Kind.NUMBER, "Set-up cost per person", bounds=Bounds(), help="Paid once, for each person covered."
    )
    # Starting prices that nobody has checked. They are held in US dollars, whatever the scenario's currency.
    placeholders: tuple[str, ...] = option((), Kind.CHOICES, "Placeholder prices")

    def __post_init__(self) -> None:
        for key in self.placeholders:
            if key not in PRICE_KEYS:
                raise unknown("key", key, PRICE_KEYS)
        if self.dates and (self.every or self.rounds or self.first or self.trigger):
            raise InputError(tr("Give either 'dates', or 'first', 'every', 'rounds' and 'trigger', not both."))
        if self.every is None and (self.rounds or 1) > 1:
            raise InputError(tr("Several rounds need an interval: give 'every'."))
        if self.every and self.rounds is None and (self.yearly or self.trigger):
            raise InputError(tr("A yearly campaign or a response must end: give 'rounds'."))
        if self.yearly and self.trigger:
            raise InputError(tr("A response rule is always on watch, so it cannot also be yearly."))
        if self.yearly and self.length >= 365:
            raise InputError(tr("A yearly campaign must fit within a year. Use fewer rounds or a shorter interval."))
        if self.delay and not self.trigger:
            raise InputError(tr("A 'delay' belongs to a response rule: give 'trigger' too."))

    @property
    def method(self) -> Method:
        return METHODS[self.kind]

    @property
    def title(self) -> str:
        return self.name or tr(self.method.label)

    @property
    def length(self) -> float:
        """Days from the first round to the last."""
        return (self.every or 0.0) * ((self.rounds or 1) - 1)

    def with_prices(self, prices: Mapping[str, Any]) -> "Intervention":
        """The office's own, in its own currency, so no longer placeholders."""
        return replace(self, **prices, placeholders=tuple(key for key in self.placeholders if key not in prices))

    def timing(self, start: datetime.date | None, responses: tuple[float, ...] = ()) -> Timing:
        """When the rounds fall. Those of a response rule follow each of the days on which it fired."""
        firsts = [day_number(day, start) for day in self.dates or (self.first,)]
        if min(firsts) < 0:
            raise InputError(
                tr(
                    "'{title}' begins before the scenario does, on day {firsts:g}.",
                    title=self.title,
                    firsts=min(firsts),
                )
            )
        if not (self.yearly or self.trigger):
            return Timing(tuple(sorted(firsts)), self.every, self.rounds)
        if self.trigger:
            firsts = [day + self.delay for day in responses]
        days = tuple(sorted(first + index * (self.every or 0) for first in firsts for index in range(self.rounds or 1)))
        return Timing(days, YEAR if self.yearly else None, calendar=start if self.yearly else None)

    def _targets(self, model: Model, role: str, first_only: bool) -> tuple[str, ...]:
        if role not in model.roles:
            raise InputError(
                tr(
                    "'{title}' cannot act on this model, whose file names nothing as '{role}'.",
                    title=self.title,
                    role=role,
                )
            )
        names = model.roles[role]
        if not first_only:
            return names
        whole = model.states[names[0]].whole
        return tuple(name for name in names if model.states[name].whole == whole) if whole else names[:1]

    def actions(self, reach: Reach, timing: Timing) -> list[Action]:
        def act(verb: Verb, size: float, *roles: str) -> Action:
            counts = verb in (Verb.ADD, Verb.MOVE)
            first, *others = (self._targets(reach.model, role, counts) for role in roles)
            if any(len(other) != len(first) for other in others):
                raise InputError(
                    tr("The states that '{title}' moves people between must have the same members.", title=self.title)
                )
            size *= 1.0 if reach.is_by_part(first) else self.coverage
            weights = reach.shared_out(first) if counts else reach.of_each(first)
            return Action(
                verb,
                sum(others, first),
                -math.log1p(-size) if verb is Verb.KILL else size,
                timing,
                self.duration or math.inf,
                self.half_life or math.inf,
                weights,
            )

        roles = self.method.roles
        match self.method.strength[0]:
            case "kill":
                return [act(Verb.CULL, self.kill, *roles)]
            case "daily_kill":
                return [act(Verb.KILL, self.daily_kill, *roles)]
            case "reduction":
                return [act(Verb.REDUCE, self.reduction, *roles)]
            case "cases":
                return [act(Verb.MOVE, self.cases, *roles)]
        sexes = (("released_females", self.females), ("released_males", self.males))
        return [act(Verb.ADD, count, role) for role, count in sexes if count or role in roles]


def keys_of(kind: str) -> tuple[str, ...]:
    """The settings that a kind of intervention has, in the order of its form."""
    method = METHODS[kind]
    costs = set(COST_KEYS) - {"cost_per_mosquito"}
    wanted = {"name", "coverage", "zones", *costs, *TIMING_KEYS, *method.strength, *method.more}
    return tuple(key for key in options_of(Intervention) if key in wanted)


def kinds_for(model: Model) -> list[str]:
    return [kind for kind, method in METHODS.items() if all(role in model.roles for role in method.roles)]


def read_intervention(document: object) -> Intervention:
    kind = Fields(document, options_of(Intervention)).choice("kind", METHODS)
    given = Fields(document, ("kind", *keys_of(kind)))
    if not any(key in given for key in METHODS[kind].strength):
        raise InputError(tr("'{key}' is missing.", key=METHODS[kind].strength[0]))
    assert isinstance(document, Mapping)
    return read_options(Intervention, document)


def write_intervention(intervention: Intervention) -> Document:
    strength = {key: getattr(intervention, key) for key in intervention.method.strength}
    return write_options(intervention) | strength
