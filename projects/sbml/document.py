"""Opens SBML text, and refuses by name what a model file cannot hold."""

import math
import re
from collections import Counter
from typing import Any
from xml.parsers import expat

from projects.sbml.hierarchy import flatten
from projects.sbml.library import libsbml
from projects.sbml.refusals import invalid, require_no_errors, unsupported
from solvers.wording import tr

_PACKAGES = ("comp", "layout", "render", "groups", "l3v2extendedmath")
_DEEPEST = 1000
_DAY_IN_SECONDS = 86400


def _check_xml(text: str) -> None:
    """libsbml would expand entities, and overflow its stack on deep elements. It nests a long sum term by term."""
    depths, summing = [0], [False]

    def opened(name: str, _attributes: object) -> None:
        if summing[-1]:
            depths[-1] += 1
        depths.append(depths[-1] + 1)
        summing.append(name.rpartition(":")[2] == "apply")
        if depths[-1] > _DEEPEST:
            raise unsupported(tr("a formula or element with more than {count} levels or terms", count=_DEEPEST))

    def closed(_name: str) -> None:
        depths.pop()
        summing.pop()

    def doctype(*_details: object) -> None:
        raise unsupported("DOCTYPE")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.StartDoctypeDeclHandler = opened, closed, doctype
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise invalid(expat.ErrorString(error.code), error.lineno) from None


def open_document(text: str) -> Any:
    """The text is already decoded, so whatever encoding it declares no longer applies."""
    text = '<?xml version="1.0" encoding="UTF-8"?>' + re.sub(r"^\s*<\?xml\s.*?\?>", "", text, flags=re.DOTALL)
    _check_xml(text)
    document = libsbml().readSBMLFromString(text)
    for package in (document.getPlugin(i).getPackageName() for i in range(document.getNumPlugins())):
        if package not in _PACKAGES:
            raise unsupported(tr("the package '{name}'", name=package))
    for index in range(document.getNumUnknownPackages()):
        if document.getPackageRequired(document.getUnknownPackageURI(index)):
            raise unsupported(tr("the package '{name}'", name=document.getUnknownPackagePrefix(index)))
    require_no_errors(document)
    if document.getModel() is None:
        raise invalid(tr("it holds no model"))
    if document.getPlugin("comp"):
        flatten(document)
    _check_references(document.getModel())
    _refuse_what_is_unsupported(document.getModel())
    return document


def quantities(model: Any) -> list[Any]:
    return [*model.getListOfCompartments(), *model.getListOfSpecies(), *model.getListOfParameters()]


def event_targets(model: Any) -> list[str]:
    return [each.getVariable() for event in model.getListOfEvents() for each in event.getListOfEventAssignments()]


def _participants(model: Any) -> list[Any]:
    return [
        each
        for reaction in model.getListOfReactions()
        for each in (*reaction.getListOfReactants(), *reaction.getListOfProducts())
    ]


def _check_references(model: Any) -> None:
    ids = [each.getId() for each in (*quantities(model), *model.getListOfReactions())]
    ruled = [rule.getVariable() for rule in model.getListOfRules() if not rule.isAlgebraic()]
    assigned = [each.getSymbol() for each in model.getListOfInitialAssignments()]
    for names in (ids, ruled, assigned):
        for name, count in Counter(names).items():
            if count > 1:
                raise invalid(tr("'{name}' is defined twice", name=name))
    participants = _participants(model)
    known = {each.getId() for each in (*quantities(model), *participants)}
    missing = [name for name in (*ruled, *assigned, *event_targets(model)) if name not in known]
    missing += [each.getSpecies() for each in participants if model.getSpecies(each.getSpecies()) is None]
    compartments = [species.getCompartment() for species in model.getListOfSpecies()]
    missing += [name for name in compartments if model.getCompartment(name) is None]
    factors = [each.getConversionFactor() for each in (model, *model.getListOfSpecies())]
    missing += [name for name in factors if name and model.getParameter(name) is None]
    if missing:
        raise invalid(tr("'{name}' is used but never defined", name=missing[0]))
    for name in (each.getSpecies() for each in participants):
        if name in ruled and not model.getSpecies(name).getBoundaryCondition():
            raise invalid(tr("both a rule and a reaction change '{name}'", name=name))


def _refuse_what_is_unsupported(model: Any) -> None:
    changed = {rule.getVariable() for rule in model.getListOfRules()} | set(event_targets(model))
    assigned = changed | {each.getSymbol() for each in model.getListOfInitialAssignments()}
    found = {
        "algebraicRule": any(rule.isAlgebraic() for rule in model.getListOfRules()),
        "constraint": model.getNumConstraints(),
        "fast reaction": any(reaction.isSetFast() and reaction.getFast() for reaction in model.getListOfReactions()),
        "variable conversionFactor": any(
            each.getConversionFactor() in changed for each in (model, *model.getListOfSpecies())
        ),
        "variable stoichiometry": any(
            each.isSetStoichiometryMath() or (each.isSetId() and each.getId() in assigned)
            for each in _participants(model)
        ),
        "variable compartment size": any(each.getId() in changed for each in model.getListOfCompartments()),
    }
    if any(found.values()):
        raise unsupported(", ".join(name for name, present in found.items() if present))


def time_unit_note(model: Any) -> str:
    """Many files declare the wrong unit or none, so nothing is converted: the user is told."""
    name = model.getTimeUnits() if model.getLevel() >= 3 else "time"
    definition = model.getUnitDefinition(name)
    seconds = 1.0 if name == "second" else None
    if definition and definition.getNumUnits() == 1 and (unit := definition.getUnit(0)).isSecond():
        seconds = unit.getMultiplier() * 10.0 ** min(unit.getScale(), 300)
    if seconds is None:
        return tr("The SBML file gives no unit of time. Its rates are read as per day.")
    if math.isclose(seconds, _DAY_IN_SECONDS):
        return ""
    return tr(
        "The SBML file's unit of time is {seconds:g} s, not a day. Nothing was converted: each 'day' is one such unit.",
        seconds=seconds,
    )
