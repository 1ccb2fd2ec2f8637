"""python-libsbml, which is an extra."""

import sys
from typing import Any

from solvers.errors import missing_extra


def libsbml() -> Any:
    try:
        import libsbml as module
    except ImportError:
        raise missing_extra("SBML", "python-libsbml", sys.executable) from None
    return module
