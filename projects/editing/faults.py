"""What is wrong with a model file, and on which line."""

import re
from dataclasses import dataclass

from projects.scenarios.scenario import Scenario
from solvers.errors import InputError
from solvers.language.expressions import ZERO, substitute
from solvers.language.model import Model
from solvers.language.reader import read_model
from solvers.wording import tr

BLANK_MODEL = """title = "My model"
days = 365

[states]
X = { label = "Mosquitoes", start = 100 }

[parameters]
r = { label = "Birth rate", value = 0.01, unit = "per day" }

[[flows]]
to = "X"
rate = "r * X"
"""


@dataclass(frozen=True)
class Diagnosis:
    """With a model, the message is only a warning."""

    model: Model | None
    message: str = ""
    line: int | None = None


def _line_of(message: str, text: str) -> int | None:
    """Messages begin with the place, such as `flows[3]` or `states.I_h`."""
    lines = text.split("\n")

    def first(pattern: str, after: int = 0, skip: int = 0) -> int | None:
        found = [number for number, line in enumerate(lines, 1) if number > after and re.match(pattern, line.strip())]
        return found[skip] if skip < len(found) else None

    if found := re.search(r"at line (\d+)", message):
        return int(found[1])
    if found := re.match(r"(\w+)\[(\d+)\]", message):
        return first(rf"\[\[{found[1]}\]\]", skip=int(found[2]) - 1)
    if found := re.match(r"(\w+)\.(\w+)", message):
        return first(rf"\[{found[1]}\.{found[2]}\]") or first(rf"{found[2]}\s*=", after=first(rf"\[{found[1]}\]") or 0)
    named = re.search(r"(\w+) →|'(\w+)'", message)
    return first(rf"{named[1] or named[2]}\s*=") if named else None


def doubts_about(model: Model) -> list[str]:
    doubts = []
    for position, flow in enumerate(model.flows, 1):
        if (
            flow.source
            and model.states[flow.source].bounds.low == 0
            and substitute([model.expanded(flow.rate)], {flow.source: ZERO})[0] is not ZERO
        ):
            doubts.append(
                f"flows[{position}]: "
                + tr(
                    "This keeps flowing out of {state} when it is empty, which would make it negative. Multiply the rate by {state}.",
                    state=flow.source,
                )
            )
    if model.infected and not any(flow.infection for flow in model.flows):
        doubts.append(tr("Some states are infected, but no flow is marked as a new infection, so R0 would be 0."))
    return doubts


def diagnose(text: str) -> Diagnosis:
    try:
        model = read_model(text)
        problem = Scenario.of(model).problem
        problem.failed_checks()
        problem.schedule(0.0, 1.0)
        problem.start  # noqa: B018 - computing the start values checks them
    except InputError as error:
        return Diagnosis(None, str(error), _line_of(str(error), text))
    doubts = doubts_about(model)
    return Diagnosis(model, "\n".join(doubts[:3]), _line_of(doubts[0], text) if doubts else None)
