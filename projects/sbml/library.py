"""python-libsbml, which is an extra."""

from importlib.util import find_spec
from typing import Any

from solvers.errors import missing_extra


def require_libsbml() -> None:
    """Without loading it: it takes 50 MB for as long as the program runs."""
    if find_spec("libsbml") is None:
        raise missing_extra("SBML", "python-libsbml")


def libsbml() -> Any:
    try:
        import libsbml as module
    except ImportError:
        raise missing_extra("SBML", "python-libsbml") from None
    return module
