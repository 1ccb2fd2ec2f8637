"""An SBML file as a model file. What cannot be carried over is refused by name."""

import math
import re
from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

import tomlkit

from projects.options import Document
from projects.sbml.library import libsbml
from projects.sbml.mathematics import Translator, unsupported
from projects.storage.files import read_text
from solvers.errors import InputError, unknown
from solvers.language.expressions import ONE, TIME, ZERO, Expr, node, number, substitute, symbol
from solvers.language.fields import located
from solvers.language.printing import formula_text
from solvers.language.reader import RESERVED, read_model
from solvers.wording import tr

_DRAWING_PACKAGES = ("layout", "render", "groups", "l3v2extendedmath")


def _open(text: str) -> Any:
    library = libsbml()
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise unsupported("DOCTYPE")
    depth = 0
    for tag in re.finditer(r"<(/?)[A-Za-z][^<>]*?(/?)>", text):
        depth += -1 if tag[1] else 0 if tag[2] else 1
        if depth > 500:  # the library would overflow its stack
            raise unsupported(tr("elements nested more than 500 deep"))
    document = library.readSBMLFromString(
        '<?xml version="1.0" encoding="UTF-8"?>' + re.sub(r"^\s*<\?xml.*?\?>", "", text, flags=re.DOTALL)
    )
    faults = [
        document.getError(i)
        for i in range(document.getNumErrors())
        if document.getError(i).getSeverity() >= library.LIBSBML_SEV_ERROR
    ]
    if faults or document.getModel() is None:
        reason = (
            f"{tr('Row {row}', row=faults[0].getLine())}: {faults[0].getShortMessage()}"
            if faults
            else tr("it holds no model")
        )
        raise InputError(tr("This is not valid SBML: {reason}.", reason=reason))
    for package in (document.getPlugin(i).getPackageName() for i in range(document.getNumPlugins())):
        if package not in _DRAWING_PACKAGES:
            raise unsupported(tr("the package '{name}'", name=package))
    return document


def _refuse_what_is_unsupported(model: Any) -> None:
    references = [
        each for r in model.getListOfReactions() for each in (*r.getListOfReactants(), *r.getListOfProducts())
    ]
    variable_ids = {rule.getVariable() for rule in model.getListOfRules()} | {
        a.getVariable() for e in model.getListOfEvents() for a in e.getListOfEventAssignments()
    }
    assigned = variable_ids | {each.getSymbol() for each in model.getListOfInitialAssignments()}
    found = {
        "algebraicRule": any(rule.isAlgebraic() for rule in model.getListOfRules()),
        "constraint": model.getNumConstraints(),
        "fast reaction": any(reaction.isSetFast() and reaction.getFast() for reaction in model.getListOfReactions()),
        "conversionFactor": model.isSetConversionFactor()
        or any(each.isSetConversionFactor() for each in model.getListOfSpecies()),
        "variable stoichiometry": any(
            each.isSetStoichiometryMath() or (each.isSetId() and each.getId() in assigned) for each in references
        ),
        "variable compartment size": any(each.getId() in variable_ids for each in model.getListOfCompartments()),
        "event delay": any(event.isSetDelay() for event in model.getListOfEvents()),
    }
    if any(found.values()):
        raise unsupported(", ".join(name for name, present in found.items() if present))


def _terms(formula: Expr, sign: int = 1) -> list[tuple[int, Expr]]:
    """A sum as its terms, each with its sign."""
    a, b = (*formula.args, ZERO, ZERO)[:2]
    if formula.op in ("+", "-"):
        return _terms(a, sign) + _terms(b, sign if formula.op == "+" else -sign)
    if formula.op == "negate" or (formula.op == "number" and formula.value < 0):
        return _terms(a if formula.args else -formula, -sign)
    if formula.op in ("*", "/") and len(inner := _terms(a, sign)) == 1 and inner[0][0] != sign:
        return [(-sign, b if inner[0][1] is ONE and formula.op == "*" else node(formula.op, inner[0][1], b))]
    return [] if formula is ZERO else [(sign, formula)]


class _Conversion:
    """A species becomes a state holding what its name means in formulas: its concentration, or else its amount."""

    def __init__(self, model: Any) -> None:
        self.model, self.translate = model, Translator(model)
        self.things = {
            each.getId(): each
            for each in (*model.getListOfCompartments(), *model.getListOfSpecies(), *model.getListOfParameters())
        }
        self.taken = set(RESERVED)
        self.names = {key: symbol(self._new_name(key)) for key in self.things}
        self.names |= {
            each.getId(): symbol(self._new_name(each.getId())) for each in model.getListOfReactions() if each.isSetId()
        }
        self.rules = {rule.getVariable(): rule for rule in model.getListOfRules()}
        self.document: dict[str, Any] = {
            "states": {},
            "parameters": {},
            "definitions": {},
            "outputs": {},
            "flows": [],
            "pulses": [],
        }
        self._rates: dict[str, Expr] = {}
        self._used: set[str] = set()

    def _new_name(self, wanted: str) -> str:
        name = wanted if wanted[0].isalpha() else f"x{wanted}"
        while name in self.taken:
            name += "_"
        self.taken.add(name)
        return name

    def _text(self, formula: Expr) -> str | float:
        self._used |= formula.symbols
        return formula.value if formula.op == "number" else formula_text(formula)

    def _volume(self, key: str) -> Expr:
        """What an amount is divided by to give the state."""
        species = self.model.getSpecies(key)
        dimensionless = self.model.getCompartment(species.getCompartment()).getSpatialDimensionsAsDouble() == 0
        return ONE if species.getHasOnlySubstanceUnits() or dimensionless else self.names[species.getCompartment()]

    def _first_value(self, key: str) -> Expr:
        thing, assignment, rule = self.things[key], self.model.getInitialAssignment(key), self.rules.get(key)
        if given := assignment or (rule if rule and rule.isAssignment() else None):
            return self.translate(given.getMath(), self.names)
        if self.model.getSpecies(key):
            volume = self._volume(key)
            if thing.isSetInitialAmount():
                return number(thing.getInitialAmount()) / volume
            value, scale = thing.getInitialConcentration(), self.names[thing.getCompartment()] if volume is ONE else ONE
        else:
            value, scale = (
                (thing.getSize() if thing.isSetSize() else 1.0) if self.model.getCompartment(key) else thing.getValue(),
                ONE,
            )
        if not math.isfinite(value):
            raise InputError(tr("'{key}' has no value in the SBML file.", key=key))
        return number(value) * scale

    def _values(self, changing: set[str]) -> None:
        firsts = {self.names[key].name: self._first_value(key) for key in self.things}
        ruled = {key for key, rule in self.rules.items() if rule.isAssignment()}
        at_start: dict[str, Expr] = {"t": ZERO}
        varying = {self.names[key].name for key in changing | ruled}
        try:
            for name in TopologicalSorter(
                {name: formula.symbols & firsts.keys() for name, formula in firsts.items()}
            ).static_order():
                firsts[f"{name}#0"] = substitute([firsts[name]], at_start)[0]
                at_start |= {name: firsts[f"{name}#0"]} if name in varying else {}
        except CycleError as error:
            raise InputError(
                tr("These definitions depend on each other in a circle: {args}.", args=" → ".join(error.args[1]))
            ) from None
        for key, thing in self.things.items():
            name = self.names[key].name
            label, first = thing.getName() or key, firsts[f"{name}#0"]
            if key in ruled:
                self.document["definitions"][name] = self._text(firsts[name])
                if self.model.getSpecies(key):
                    self.document["outputs"][self._new_name(f"{name}_value")] = {"label": label, "formula": name}
            elif key in changing:
                self.document["states"][name] = {"label": label, "start": self._text(first)} | (
                    {"signed": True} if first.value < 0 else {}
                )
            elif first.op == "number":
                self.document["parameters"][name] = {"label": label, "value": first.value} | (
                    {"signed": True} if first.value < 0 else {}
                )
            else:
                self.document["definitions"][name] = self._text(first)

    def _add_flows(self, label: str, changes: list[tuple[str, int, Expr]]) -> None:
        """Each change is a state, a sign and a rate. A loss and a gain at one rate are one flow."""
        gains = [(name, rate) for name, sign, rate in changes if sign > 0]
        flows: list[tuple[str | None, str | None, Expr]] = []
        for drained, rate in ((name, rate) for name, sign, rate in changes if sign < 0):
            match = next((gain for gain in gains if gain[1] is rate and gain[0] != drained), None)
            flows.append((drained, match[0] if match else None, rate))
            if match:
                gains.remove(match)
        for source, target, rate in [*flows, *((None, name, rate) for name, rate in gains)]:
            ends = {"label": label, "from": source, "to": target}
            self.document["flows"].append(
                {key: value for key, value in ends.items() if value} | {"rate": self._text(rate)}
            )

    def _reaction(self, reaction: Any, changing: set[str]) -> None:
        law, names = reaction.getKineticLaw(), dict(self.names)
        for local in (
            law.getListOfParameters() if law and law.getLevel() < 3 else law.getListOfLocalParameters() if law else ()
        ):
            name = self._new_name(f"{local.getId()}_{reaction.getId()}")
            names[local.getId()] = symbol(name)
            self.document["parameters"][name] = {
                "label": f"{local.getId()} ({reaction.getId()})",
                "value": local.getValue(),
                "signed": local.getValue() < 0,
            }
        rate, net = self.translate(law.getMath() if law else None, names), dict[str, float]()
        if reaction.isSetId():
            self._rates[self.names[reaction.getId()].name] = rate
        for sign, references in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
            for each in references:
                count = each.getStoichiometry()
                net[each.getSpecies()] = net.get(each.getSpecies(), 0.0) + sign * (1.0 if math.isnan(count) else count)
        changes = []
        for key, count in net.items():
            if (
                count
                and key in changing
                and key not in self.rules
                and not self.model.getSpecies(key).getBoundaryCondition()
            ):
                volume = self._volume(key)
                each_rate = rate.args[1] if rate.op == "*" and rate.args[0] is volume else rate / volume
                changes.append((self.names[key].name, 1 if count > 0 else -1, each_rate * abs(count)))
        self._add_flows(reaction.getName() or reaction.getId(), changes)

    def _event(self, event: Any, varying: set[str]) -> tuple[float, Document]:
        trigger = self.translate(event.getTrigger().getMath() if event.isSetTrigger() else None, self.names)
        later, earlier = (
            trigger.args[:: 1 if trigger.op in (">", ">=") else -1]
            if trigger.op in (">", ">=", "<", "<=")
            else (ZERO, ZERO)
        )
        changes = {
            self.names[each.getVariable()].name: self.translate(each.getMath(), self.names)
            for each in event.getListOfEventAssignments()
        }
        pulse: Document = {"label": event.getName() or event.getId() or "Event"}
        advance = changes.get(earlier.name, ZERO)
        if (
            later is TIME
            and advance.op == "+"
            and advance.args[0] is earlier
            and advance.args[1].symbols.isdisjoint(varying)
        ):
            pulse |= {"first": self.document["states"][earlier.name]["start"], "every": self._text(advance.args[1])}
        elif later is TIME and earlier.symbols.isdisjoint(varying):
            if earlier is ZERO and trigger.op in (">=", "<=") and event.getTrigger().getInitialValue():
                raise unsupported(tr("the event '{name}', whose trigger is true from the start", name=pulse["label"]))
            pulse["first"] = self._text(earlier)
        else:
            raise unsupported(tr("the event '{name}', whose trigger is not a fixed time", name=pulse["label"]))
        priority = self.translate(event.getPriority().getMath(), self.names) if event.isSetPriority() else ZERO
        if priority.symbols:
            raise unsupported("event priority")
        return -priority.value, pulse | {"set": {name: self._text(formula) for name, formula in changes.items()}}

    def convert(self) -> dict[str, Any]:
        model = self.model
        changing = {key for key, rule in self.rules.items() if rule.isRate()} | {
            a.getVariable() for e in model.getListOfEvents() for a in e.getListOfEventAssignments()
        }
        changing |= {
            each.getId()
            for each in model.getListOfSpecies()
            if not (each.getBoundaryCondition() or each.getConstant() or each.getId() in self.rules)
        }
        if stray := (changing | self.rules.keys()) - self.things.keys():
            raise unsupported(tr("a formula that refers to '{name}'", name=min(stray)))
        self._values(changing)
        for reaction in model.getListOfReactions():
            self._reaction(reaction, changing)
        rates = {
            self.names[key].name: self.translate(rule.getMath(), self.names)
            for key, rule in self.rules.items()
            if rule.isRate()
        }
        self._add_flows("", [(name, sign, term) for name, rate in rates.items() for sign, term in _terms(rate)])
        varying = {"t", *(self.names[key].name for key in changing | self.rules.keys())}
        self.document["pulses"] = [
            pulse
            for _, pulse in sorted(
                (self._event(event, varying) for event in model.getListOfEvents()), key=lambda pair: pair[0]
            )
        ]
        self.document["definitions"] |= {
            name: self._text(rate) for name, rate in self._rates.items() if name in self._used
        }
        return {
            "title": model.getName() or model.getId() or "SBML",
            "summary": tr("Imported from SBML."),
            **{key: part for key, part in self.document.items() if part},
        }


def read_sbml(path: Path) -> str:
    """The text of a model file, with nothing yet marked as infected."""
    libsbml()
    text = read_text(path)
    with located(path.name):
        document = _open(text)
        _refuse_what_is_unsupported(document.getModel())
        return read_model(tomlkit.dumps(_Conversion(document.getModel()).convert())).text


def with_infection(
    text: str, infected: Collection[str], hosts: Collection[str], infections: Collection[int] | None = None
) -> str:
    """Mark the infected states, those that are people, and by position the flows that are new infections."""
    document: Mapping[str, Any] = tomlkit.parse(text)
    for name in (*infected, *hosts):
        if name not in document["states"]:
            raise unknown("state", name, document["states"])
    for name, state in document["states"].items():
        state.update({"infected": True} if name in infected else {})
        state.update({"group": "people" if name in hosts else "mosquitoes"} if hosts else {})
    flows = document.get("flows", [])
    for position in likely_infections(text, infected) if infections is None else infections:
        if not 0 <= position < len(flows):
            raise InputError(tr("There is no flow number {position}.", position=position + 1))
        flows[position]["infection"] = True
    groups = '\n[groups]\npeople = { label = "People", host = true }\nmosquitoes = { label = "Mosquitoes" }\n' * bool(
        hosts
    )
    return read_model(tomlkit.dumps(document) + groups).text


def likely_infections(text: str, infected: Collection[str]) -> list[int]:
    """Flows into an infected state that the infected cause, and that are not the infected themselves moving on."""
    model = read_model(text)
    causes = [model.expanded(flow.rate).symbols & model.states.keys() for flow in model.flows]
    return [
        position
        for position, (flow, states) in enumerate(zip(model.flows, causes, strict=True))
        if flow.target in infected
        and flow.source not in infected
        and not states.isdisjoint(infected)
        and (flow.source or not states <= set(infected))
    ]
