"""What a model file says, as immutable data."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from solvers import limits
from solvers.arrays import Flags, Floats
from solvers.errors import InputError, unknown
from solvers.language.expressions import MOST_NAMES, ZERO, Expr, number, substitute
from solvers.language.fields import located
from solvers.language.loops import Loop
from solvers.wording import in_full, phrase, tr

_MOST_LISTED = 100  # columns


@dataclass(frozen=True)
class Bounds:
    """Hard limits. With `open_below`, the lower limit itself is excluded."""

    low: float = 0.0
    high: float = math.inf
    open_below: bool = False

    def describe(self) -> str:
        parts = []
        if math.isfinite(self.low):
            low = in_full(self.low)
            parts.append(tr("above {low}", low=low) if self.open_below else tr("at least {low}", low=low))
        if math.isfinite(self.high):
            parts.append(tr("at most {high}", high=in_full(self.high)))
        return tr(" and ").join(parts) or tr("a finite number")

    def admits(self, value: float) -> bool:
        above = value > self.low if self.open_below else value >= self.low
        return above and value <= self.high and math.isfinite(value)

    def admits_each(self, values: Floats) -> Flags:
        above = values > self.low if self.open_below else values >= self.low
        return above & (values <= self.high) & (abs(values) < math.inf)

    def require(self, value: float, what: str) -> None:
        if not self.admits(value):
            limits = self.describe()
            raise InputError(
                tr("{what} must be {limits}, not {value}.", what=what, limits=limits, value=in_full(value))
            )


POSITIVE = Bounds(open_below=True)
SHARE = Bounds(high=1.0)
ANY = Bounds(low=-math.inf)


@dataclass(frozen=True)
class Group:
    """States and outputs that share a panel and a unit."""

    name: str
    label: str
    unit: str
    individuals: bool
    host: bool


@dataclass(frozen=True)
class Quantity:
    name: str
    label: str
    symbol: str
    unit: str
    help: str
    by: tuple[str, ...] = field(default=(), kw_only=True)  # the sets that it is indexed by
    # Of one member of an indexed quantity: that quantity's name, and its member of each set in `by`.
    whole: str = field(default="", kw_only=True)
    members: tuple[str, ...] = field(default=(), kw_only=True)

    @property
    def caption(self) -> str:
        """Its label in the language in force, with the members that tell it from its siblings."""
        _, bracket, members = self.name.partition("[")
        return f"{tr(self.label)}: {re.sub(', ?', ', ', members[:-1])}" if bracket else tr(self.label)

    @property
    def title(self) -> str:
        return self.name if self.label == self.name else f"{tr(self.label)} ({self.name})"


@dataclass(frozen=True)
class State(Quantity):
    group: str
    start: Expr
    bounds: Bounds
    infected: bool
    counter: bool
    settles: bool
    shown: bool
    intake: Expr | None = None  # the share of a release that arrives in it


@dataclass(frozen=True)
class Parameter(Quantity):
    value: float
    bounds: Bounds
    plausible: tuple[float, float]
    section: str
    source: str
    advanced: bool
    importation: bool
    values: Mapping[str, float] = field(default_factory=dict)  # of the members that differ from `value`
    futures: tuple[float, float] | None = None  # the range that futures draw it from
    log: bool = False  # whether they draw evenly in its logarithm


@dataclass(frozen=True)
class Output(Quantity):
    group: str
    formula: Expr
    shown: bool
    cumulative: bool  # the formula is a rate, and the output its total since day 0


@dataclass(frozen=True)
class Flow:
    source: str | None
    target: str | None
    rate: Expr
    label: str
    infection: bool
    route: str
    source_at: tuple[str, ...] = ()  # what stands in brackets after each end
    target_at: tuple[str, ...] = ()


@dataclass(frozen=True)
class Seasons:
    """Each season begins `starts[i]` days into every period, and lasts until the next begins."""

    period: Expr
    names: tuple[str, ...]
    labels: tuple[str, ...]
    starts: tuple[Expr, ...]


@dataclass(frozen=True)
class Pulse:
    label: str
    every: Expr | None  # None for one that falls once
    first: Expr
    changes: Mapping[str, Expr]
    when: Expr | None = None  # if given, it falls whenever this becomes true, and on no set day
    at_start: bool = False  # and on day 0, if it is true then
    delay: Expr | None = None
    once: bool = False


@dataclass(frozen=True)
class Check:
    """A condition on the parameters and start values; when false it warns, or refuses the run."""

    condition: Expr
    message: str
    refuse: bool


@dataclass(frozen=True)
class Condition:
    """A published criterion: a formula of the parameters, and what its sign means."""

    label: str
    formula: Expr
    positive: str
    otherwise: str


@dataclass(frozen=True)
class MemberSet:
    name: str
    label: str
    members: tuple[str, ...]
    supplied: bool  # a scenario may give its own members


@dataclass(frozen=True)
class Link:
    """Weighted pairs among the members of one set."""

    name: str
    label: str
    set: str
    pairs: tuple[tuple[str, str, float], ...]
    one_way: bool


@dataclass(frozen=True)
class Model:
    """Two models are equal when their files, sets and links are."""

    text: str
    title: str = field(compare=False)
    summary: str = field(compare=False)
    description: str = field(compare=False)
    citation: str = field(compare=False)
    notes: tuple[str, ...] = field(compare=False)
    days: float = field(compare=False)
    groups: Mapping[str, Group] = field(compare=False)
    states: Mapping[str, State] = field(compare=False)
    parameters: Mapping[str, Parameter] = field(compare=False)
    definitions: Mapping[str, Expr] = field(compare=False)  # each after those it uses
    flows: Sequence[Flow] = field(compare=False)
    noise: Mapping[str, Expr] = field(compare=False)
    seasons: Seasons | None = field(compare=False)
    pulses: tuple[Pulse, ...] = field(compare=False)
    outputs: Mapping[str, Output] = field(compare=False)  # the cumulative ones first
    checks: tuple[Check, ...] = field(compare=False)
    conditions: Mapping[str, Condition] = field(compare=False)
    roles: Mapping[str, tuple[str, ...]] = field(compare=False)  # what interventions act on, and what is counted
    presets: Mapping[str, Mapping[str, float]] = field(compare=False)
    sets: tuple[MemberSet, ...] = ()
    links: tuple[Link, ...] = ()
    stated_pulses: tuple[Pulse, ...] = field(default=(), compare=False)  # before `delay` and `once` became counters
    loop: Loop | None = None  # if some of its names stand for every member of a set at once

    @property
    def written(self) -> "Model":
        """As its file has it, with one entry for all the members of a quantity."""
        return self

    def selected(self, name: str) -> list[str]:
        """The states or the parameters that a name stands for. An unknown name stands for none."""
        return [name] if name in self.states or name in self.parameters else []

    def parameter(self, name: str) -> Parameter:
        if name not in self.parameters:
            raise unknown("parameter", name, self.parameters)
        return self.parameters[name]

    def state(self, name: str) -> State:
        """The state of that name, or one that stands for the total of the members that the name selects."""
        singles = self.selected(name)
        if not singles or singles[0] not in self.states:
            raise unknown("state", name, self.states if "[" in name else self.written.states)
        return self.states[name] if name in self.states else replace(self.states[singles[0]], name=name)

    @property
    def single_parameters(self) -> Mapping[str, Parameter]:
        """Those that the written-out formulas name: an indexed parameter's members stand in its place."""
        return self.parameters

    def __repr__(self) -> str:
        return f"Model({self.title!r})"

    @cached_property
    def columns(self) -> Mapping[str, State | Output]:
        """What a trajectory holds, in order."""
        return {**self.states, **self.outputs}

    @cached_property
    def overview(self) -> Mapping[str, State | Output]:
        """The columns that are not one member among several, in the order of the file: totals stand for their members."""
        return {name: self.columns[name] for name in self.written.columns if name in self.columns}

    @property
    def listed_columns(self) -> Mapping[str, State | Output]:
        """To choose from: the overview, and then the members too if they are few."""
        return {**self.overview, **self.columns} if len(self.columns) <= _MOST_LISTED else self.overview

    def members_named(self, name: str) -> Mapping[str, str]:
        """By set, the members that a name such as `S[North,0]` lists. Empty unless it can be read in just one way."""
        return {}

    @cached_property
    def integrated(self) -> tuple[str, ...]:
        """The columns that the solver integrates: the states, then the cumulative outputs."""
        return (*self.states, *(name for name, output in self.outputs.items() if output.cumulative))

    def role(self, role: str) -> str | None:
        return next(iter(self.roles.get(role, ())), None)

    @property
    def notifiable(self) -> str | None:
        """The running count of which a share is notified: illnesses if it tells them apart, or else infections."""
        return self.role("illnesses") or self.role("infections")

    @cached_property
    def infected(self) -> tuple[str, ...]:
        return tuple(name for name, state in self.states.items() if state.infected)

    @cached_property
    def without_importation(self) -> Mapping[str, float]:
        """The parameter values that keep infection from entering from outside."""
        every = {**self.parameters, **self.single_parameters}
        return {name: 0.0 for name, parameter in every.items() if parameter.importation}

    @cached_property
    def timings(self) -> tuple[Expr, ...]:
        """The formulas, expanded, that say when its pulses fall and its seasons change."""
        formulas = [formula for pulse in self.pulses for formula in (pulse.first, pulse.every) if formula]
        formulas += [self.seasons.period, *self.seasons.starts] if self.seasons else []
        return tuple(map(self.expanded, formulas))

    @cached_property
    def defaults(self) -> Mapping[str, float]:
        return {name: parameter.value for name, parameter in {**self.parameters, **self.single_parameters}.items()}

    @cached_property
    def _expanded_definitions(self) -> Mapping[str, Expr]:
        expanded = {"pi": number(math.pi)}
        for name, formula in self.definitions.items():
            expanded[name] = substitute([formula], expanded)[0]
            with located(f"definitions.{name}"):
                limits.require_at_most(len(expanded[name].symbols), MOST_NAMES, phrase("names in one formula"))
        return expanded

    def expand(self, formulas: Sequence[Expr]) -> tuple[Expr, ...]:
        """The formulas with every definition written out."""
        return substitute(formulas, self._expanded_definitions)

    @cached_property
    def _expansions(self) -> dict[Expr, Expr]:
        return {}

    def expanded(self, formula: Expr) -> Expr:
        """`expand` for one of the model's own formulas, remembered."""
        if formula not in self._expansions:
            self._expansions[formula] = self.expand([formula])[0]
        return self._expansions[formula]

    def net_rates(self, flows: Sequence[Flow]) -> tuple[Expr, ...]:
        """Each state's inflow less its outflow, over the flows given."""
        rates = dict.fromkeys(self.states, ZERO)
        for flow in flows:
            if flow.target:
                rates[flow.target] += flow.rate
        for flow in flows:
            if flow.source:
                rates[flow.source] -= flow.rate
        return tuple(rates.values())
