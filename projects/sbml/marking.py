"""Adds what SBML does not say: where the infection is."""

from collections.abc import Collection
from typing import Any

import tomlkit

from solvers.errors import InputError
from solvers.language.names import require_known
from solvers.language.reader import read_model
from solvers.wording import phrase, tr

_GROUPS = '\n[groups]\npeople = { label = "People", host = true }\nmosquitoes = { label = "Mosquitoes" }\n'


def with_infection(
    text: str, infected: Collection[str], hosts: Collection[str], infections: Collection[int] | None = None
) -> str:
    """Mark the infected states, those that are people, and by position the flows that are new infections."""
    document: Any = tomlkit.parse(text)
    require_known(phrase("state"), [*infected, *hosts], list(document["states"]))
    for name, state in document["states"].items():
        if name in infected:
            state["infected"] = True
            state.pop("signed", None)
        if hosts:
            state["group"] = "people" if name in hosts else "mosquitoes"
    flows = document.get("flows", [])
    for position in likely_infections(text, infected) if infections is None else infections:
        if not 0 <= position < len(flows):
            raise InputError(tr("There is no flow number {position}.", position=position + 1))
        flows[position]["infection"] = True
    return read_model(tomlkit.dumps(document) + (_GROUPS if hosts else "")).text


def likely_infections(text: str, infected: Collection[str]) -> list[int]:
    """Flows into an infected state that the infected cause, and that are not the infected themselves moving on."""
    model, positions = read_model(text), []
    for position, flow in enumerate(model.flows):
        causes = model.expanded(flow.rate).symbols.intersection(model.states)
        if flow.target in infected and flow.source not in infected and not causes.isdisjoint(infected):
            may_be_progression = flow.source is None and causes.issubset(infected)
            if not may_be_progression:
                positions.append(position)
    return positions
