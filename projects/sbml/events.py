"""SBML's timed events as pulses."""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from projects.sbml.document import unsupported
from solvers import limits
from solvers.language.expressions import COMPARISONS, TIME, ZERO, Expr
from solvers.language.model import Pulse
from solvers.wording import phrase, tr

_MOST_EVENTS = 2000


@dataclass(frozen=True)
class Context:
    """What reading an event needs from the rest of the model."""

    translate: Callable[[Any], Expr]
    name_of: Callable[[str], str]
    depends_on: Callable[[Expr], frozenset[str]]  # the states in a formula, and t, through any definitions
    at_start: Callable[[Expr], Expr]
    value_of: Callable[[Expr], float]
    flowing: Collection[str]  # the states that change between events


@dataclass(frozen=True)
class TimedEvent:
    pulse: Pulse
    day: float
    priority: float
    reads_before_others: bool  # useValuesFromTriggerTime
    clock: str | None  # the variable that holds a repeating event's next time


def _interval(clock: Expr, advance: Expr, context: Context) -> Expr | None:
    """In `clock := clock + interval` or `clock := time + interval`."""
    if advance.op == "+":
        for now, interval in (advance.args, advance.args[::-1]):
            if now in (clock, TIME) and not context.depends_on(interval):
                return interval
    return None


def _read(event: Any, context: Context, assignments: Counter[str]) -> TimedEvent:
    label = event.getName() or event.getId() or tr("Pulse")
    untimed = unsupported(tr("the event '{name}', whose trigger is not a fixed time", name=label))
    trigger = context.translate(event.getTrigger().getMath() if event.isSetTrigger() else None)
    if trigger.op not in COMPARISONS:
        raise untimed
    later, moment = trigger.args if trigger.op in (">", ">=") else trigger.args[::-1]
    if later is not TIME:
        raise untimed
    changes = {
        context.name_of(each.getVariable()): context.translate(each.getMath())
        for each in event.getListOfEventAssignments()
    }
    every = None
    if context.depends_on(moment):
        every = _interval(moment, changes.get(moment.name, ZERO), context)
        if every is None or assignments[moment.name] > 1 or moment.name in context.flowing:
            raise untimed
    first = context.at_start(moment)
    day = context.value_of(first)
    if not day >= 0 or (day == 0 and trigger.op in (">=", "<=") and event.getTrigger().getInitialValue()):
        raise unsupported(tr("the event '{name}', whose trigger is true from the start", name=label))
    priority = context.translate(event.getPriority().getMath()) if event.isSetPriority() else ZERO
    if context.depends_on(priority):
        raise unsupported(tr("the event '{name}', whose priority changes", name=label))
    return TimedEvent(
        Pulse(label, every, first, changes),
        day,
        context.value_of(priority),
        event.getUseValuesFromTriggerTime(),
        moment.name if every else None,
    )


def timed_events(model: Any, context: Context) -> list[TimedEvent]:
    """In the order in which they act when they fall together."""
    limits.require_at_most(model.getNumEvents(), _MOST_EVENTS, phrase("events"))
    assignments = Counter(
        context.name_of(each.getVariable())
        for event in model.getListOfEvents()
        for each in event.getListOfEventAssignments()
    )
    events = [_read(event, context, assignments) for event in model.getListOfEvents()]
    events.sort(key=lambda event: -event.priority)
    for position, second in enumerate(events):
        if not second.reads_before_others:
            continue
        # A pulse sees what earlier pulses did, whereas this event would not.
        read = frozenset[str]().union(*map(context.depends_on, second.pulse.changes.values()))
        for first in events[:position]:
            may_coincide = first.day == second.day or first.clock or second.clock
            if may_coincide and not read.isdisjoint(first.pulse.changes):
                raise unsupported(
                    tr(
                        "the events '{first}' and '{second}', which can fall together with useValuesFromTriggerTime",
                        first=first.pulse.label,
                        second=second.pulse.label,
                    )
                )
    return events
