"""python-libsbml, which is an extra."""

from typing import Any

from solvers.errors import missing_extra


def libsbml() -> Any:
    try:
        import libsbml as module
    except ImportError:
        raise missing_extra("SBML", "python-libsbml") from None
    return module
