import numpy as np
import pytest

from solvers.compiler.system import System
from solvers.integration.driver import Integrator
from solvers.integration.schedule import NO_STOPS
from solvers.language.parser import parse
from solvers.language.reader import read_model
from solvers.progress import Progress


@pytest.fixture
def solve():
    """Integrates equations given as {state: rate}, from day 0."""

    def run(rates, start, days, progress=None, signed=False, **options):
        system = System(tuple(rates), (), tuple(map(parse, rates.values())), signed=frozenset(rates if signed else ()))
        return Integrator(
            system,
            np.array(start, float),
            np.zeros(0),
            NO_STOPS,
            np.array(days, float),
            progress or Progress(),
            **options,
        ).solve()

    return run


@pytest.fixture
def small_model():
    """A model from start values, parameters and flows written as "from > to: rate". A * marks the infected and infections."""

    def build(starts, parameters, *flows, more=""):
        lines = ['title = "Test"', "[states]"]
        lines += [
            f"{name.strip('*')} = {{ start = {value}, infected = {str('*' in name).lower()} }}"
            for name, value in starts.items()
        ]
        lines += ["[parameters]", *(f"{name} = {{ value = {value} }}" for name, value in parameters.items())]
        for flow in flows:
            ends, rate = flow.split(":")
            source, target = (end.strip(" *") for end in ends.split(">"))
            lines += [
                "[[flows]]",
                f'from = "{source}"',
                f'to = "{target}"',
                f'rate = "{rate}"',
                f"infection = {str('*' in ends).lower()}",
            ]
        return read_model("\n".join([*lines, more]))

    return build
