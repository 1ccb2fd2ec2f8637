"""An SBML file as a model file. What cannot be carried over is refused by name."""

import math
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit

from projects.files.access import read_text
from projects.options import Document
from projects.sbml.document import event_targets, open_document, quantities, time_unit_note
from projects.sbml.event_reading import Context
from projects.sbml.events import events_as_pulses
from projects.sbml.flows import Change, changes_in, per_volume, transfers
from projects.sbml.library import require_libsbml
from projects.sbml.mathematics import Translator
from solvers.errors import InputError
from solvers.language.expressions import ONE, ZERO, Expr, evaluate, number, substitute, symbol
from solvers.language.fields import located
from solvers.language.model import Pulse
from solvers.language.names import RESERVED
from solvers.language.printing import formula_text
from solvers.language.reader import in_order_of_use, read_model
from solvers.wording import tr


def _given(value: float, key: str) -> Expr:
    if not math.isfinite(value):
        raise InputError(tr("'{key}' has no value in the SBML file.", key=key))
    return number(value)


def _expanded(formulas: Mapping[str, Expr], known: Mapping[str, Expr]) -> dict[str, Expr]:
    """Each formula with the others, and the `known` names, written out in it."""
    expanded = dict(known)
    for name, formula in in_order_of_use(formulas).items():
        expanded[name] = substitute([formula], expanded)[0]
    return expanded


class _Conversion:
    """A species becomes a state holding what its name means in formulas: its concentration, or else its amount."""

    def __init__(self, model: Any) -> None:
        self.model, self._translator = model, Translator(model)
        self.things = {each.getId(): each for each in quantities(model)}
        self._labels = Counter(each.getName() for each in self.things.values())
        self.rules = {rule.getVariable(): rule for rule in model.getListOfRules()}
        self.assigned = {key for key, rule in self.rules.items() if rule.isAssignment()}
        self.changing = {*self.rules, *event_targets(model)} - self.assigned
        self.changing |= {
            each.getId()
            for each in model.getListOfSpecies()
            if not (each.getBoundaryCondition() or each.getConstant() or each.getId() in self.rules)
        }
        keys = [*self.things, *(reaction.getId() for reaction in model.getListOfReactions())]
        self._taken = {*RESERVED, *keys}
        self.names = {
            key: symbol(key if key[0].isalpha() and key not in RESERVED else self._new_name(key)) for key in keys
        }
        self.sections: dict[str, dict[str, Any]] = {"states": {}, "parameters": {}, "definitions": {}, "outputs": {}}
        self.flows: list[Document] = []
        self.notes = [note] if (note := time_unit_note(model)) else []
        self._used: set[str] = set()

        self.rates = {each.getId(): self._rate(each) for each in model.getListOfReactions()}
        self.firsts = {key: self._first_value(key) for key in self.things}
        formulas = {self._name(key): formula for key, formula in (self.firsts | self.rates).items()}
        varying = {self._name(key) for key in (*self.changing, *self.assigned, *self.rates)}
        defined = {self._name(key) for key in (*self.assigned, *self.rates)}
        locals_ = {name: number(entry["value"]) for name, entry in self.sections["parameters"].items()}
        self._at_start = _expanded({name: formulas[name] for name in formulas if name in varying}, {"t": ZERO})
        self._numbers = _expanded(formulas, {"t": ZERO, "pi": number(math.pi), **locals_})
        self._definitions = _expanded({name: formulas[name] for name in formulas if name in defined}, {})
        self._moving = frozenset({"t", *map(self._name, self.changing)})

    def _new_name(self, wanted: str) -> str:
        name = wanted if wanted[0].isalpha() else f"x{wanted}"
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def _name(self, key: str) -> str:
        return self.names[key].name

    def _translate(self, tree: Any) -> Expr:
        return self._translator(tree, self.names)

    def _text(self, formula: Expr) -> str | float:
        self._used |= formula.symbols
        return formula.value if formula.op == "number" else formula_text(formula)

    def _written_out(self, formula: Expr) -> Expr:
        return substitute([formula], self._definitions)[0]

    def _depends_on(self, formula: Expr) -> frozenset[str]:
        return self._written_out(formula).symbols & self._moving

    def _starting(self, formula: Expr) -> Expr:
        """The formula on day 0, in terms of the parameters."""
        return substitute([formula], self._at_start)[0]

    def _value_of(self, formula: Expr) -> float:
        return evaluate(substitute([formula], self._numbers)[0], {})

    def _volume(self, key: str) -> Expr:
        """What an amount is divided by to give the state."""
        species = self.things[key]
        dimensionless = self.things[species.getCompartment()].getSpatialDimensionsAsDouble() == 0
        return ONE if species.getHasOnlySubstanceUnits() or dimensionless else self.names[species.getCompartment()]

    def _first_value(self, key: str) -> Expr:
        thing = self.things[key]
        if given := self.rules[key] if key in self.assigned else self.model.getInitialAssignment(key):
            return self._translate(given.getMath())
        if self.model.getCompartment(key):
            return _given(thing.getSize(), key) if thing.isSetSize() else ONE
        if not self.model.getSpecies(key):
            return _given(thing.getValue() if thing.isSetValue() else math.nan, key)
        if thing.isSetInitialAmount():
            return _given(thing.getInitialAmount(), key) / self._volume(key)
        concentration = _given(thing.getInitialConcentration() if thing.isSetInitialConcentration() else math.nan, key)
        return concentration * self.names[thing.getCompartment()] if self._volume(key) is ONE else concentration

    def _add_parameter(self, name: str, label: str, value: float) -> None:
        self.sections["parameters"][name] = {"label": label, "value": value}
        if value < 0:
            self.sections["parameters"][name]["signed"] = True

    def _rate(self, reaction: Any) -> Expr:
        """Its local parameters become the model's, named after the reaction."""
        law, names = reaction.getKineticLaw(), dict(self.names)
        if law is None:
            return self._translate(None)
        for local in law.getListOfParameters() if law.getLevel() < 3 else law.getListOfLocalParameters():
            key = local.getId()
            names[key] = symbol(self._new_name(f"{key}_{reaction.getId()}"))
            value = _given(local.getValue() if local.isSetValue() else math.nan, key).value
            self._add_parameter(names[key].name, f"{key} ({reaction.getId()})", value)
        return self._translator(law.getMath(), names)

    def _add_quantity(self, key: str) -> None:
        name, label, is_species = self._name(key), self.things[key].getName(), bool(self.model.getSpecies(key))
        if not label or self._labels[label] > 1:  # two curves called "Susceptible" could not be told apart
            label = key
        first = self._starting(self.firsts[key])
        if key in self.changing:
            self.sections["states"][name] = {"label": label, "start": self._text(first)}
            if not is_species or self._value_of(first) < 0:  # only a species is surely an amount
                self.sections["states"][name]["signed"] = True
        elif key in self.assigned and self.firsts[key].symbols:
            self.sections["definitions"][name] = self._text(self.firsts[key])
            if is_species:
                self.sections["outputs"][self._new_name(f"{name}_value")] = {"label": label, "formula": name}
        elif first.op == "number":
            self._add_parameter(name, label, first.value)
        else:
            self.sections["definitions"][name] = self._text(first)

    def _add_flows(self, label: str, changes: list[Change]) -> None:
        for source, target, rate in transfers(changes):
            given = {key: text for key, text in (("label", label), ("from", source), ("to", target)) if text}
            self.flows.append({**given, "rate": self._text(rate)})

    def _conversion_factor(self, key: str) -> Expr:
        factor = self.things[key].getConversionFactor() or self.model.getConversionFactor()
        return self.names[factor] if factor else ONE

    def _add_reaction(self, reaction: Any) -> None:
        net: dict[str, float] = {}
        for sign, references in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
            for each in references:
                count = 1.0 if math.isnan(each.getStoichiometry()) else each.getStoichiometry() / each.getDenominator()
                net[each.getSpecies()] = net.get(each.getSpecies(), 0.0) + sign * count
        rate = self.rates[reaction.getId()]
        changes = [
            Change(
                self._name(key),
                count > 0,
                per_volume(rate, self._volume(key)) * abs(count) * self._conversion_factor(key),
            )
            for key, count in net.items()
            if count and key in self.changing and not self.things[key].getBoundaryCondition()
        ]
        self._add_flows(reaction.getName() or reaction.getId(), changes)

    def _pulse_entry(self, pulse: Pulse, unused: set[str]) -> Document:
        entry: Document = {"label": pulse.label}
        if pulse.when:
            entry["when"] = self._text(pulse.when)
        else:
            entry["first"] = self._text(pulse.first)
        if pulse.every:
            entry["every"] = self._text(pulse.every)
        if pulse.at_start:
            entry["at_start"] = True
        entry["set"] = tomlkit.inline_table()
        entry["set"].update({name: self._text(value) for name, value in pulse.changes.items() if name not in unused})
        return entry

    def _pulses(self) -> list[Document]:
        context = Context(
            translate=self._translate,
            name_of=self._name,
            new_name=self._new_name,
            expanded=self._written_out,
            depends_on=self._depends_on,
            at_start=self._starting,
            value_of=self._value_of,
            flowing={flow[end] for flow in self.flows for end in ("from", "to") if end in flow},
        )
        added = events_as_pulses(self.model, context)
        self.notes += added.notes
        self.sections["states"] |= added.states
        self.sections["definitions"] |= {name: self._text(formula) for name, formula in added.definitions.items()}
        for pulse in added.pulses:
            read = [formula for name, formula in pulse.changes.items() if name not in added.clocks]
            self._used.update(*(formula.symbols for formula in (*read, pulse.when or ZERO)))
        unused = added.clocks - self._used
        for clock in unused:  # a state that only grows has no equilibrium
            del self.sections["states"][clock]
        return [self._pulse_entry(pulse, unused) for pulse in added.pulses]

    def convert(self) -> Document:
        for key in self.things:
            self._add_quantity(key)
        for reaction in self.model.getListOfReactions():
            self._add_reaction(reaction)
        changes = []
        for key, rule in self.rules.items():
            if rule.isRate():
                changes += changes_in(self._name(key), self._translate(rule.getMath()))
        self._add_flows("", changes)
        pulses = self._pulses()
        rates = {self._name(key): rate for key, rate in self.rates.items()}
        for name, rate in reversed(in_order_of_use(rates).items()):
            if name in self._used:  # a reaction's id stands for its rate
                self.sections["definitions"][name] = self._text(rate)
        parts = {"notes": self.notes, **self.sections, "flows": self.flows, "pulses": pulses}
        return {
            "title": self.model.getName() or self.model.getId() or "SBML",
            "summary": tr("Imported from SBML."),
            **{key: part for key, part in parts.items() if part},
        }


def read_sbml(path: Path) -> str:
    """The text of a model file, with nothing yet marked as infected."""
    require_libsbml()
    text = read_text(path)
    with located(path.name):
        document = open_document(text)
        return read_model(tomlkit.dumps(_Conversion(document.getModel()).convert())).text
