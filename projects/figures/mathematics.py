"""Turns TeX into pictures, with matplotlib's own typesetter."""

from functools import lru_cache

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser
from numpy.typing import NDArray

from projects.figures.painter import PAINTING

_LONGEST = 2000
_ELLIPSIS = r"$\ldots$"
_parser = MathTextParser("agg")


@lru_cache(maxsize=1024)
def typeset(tex: str, pixels: int) -> tuple[NDArray[np.uint8], int]:
    """The ink of a formula whose letters are `pixels` high, and how many rows of it lie below the baseline."""
    font = FontProperties(size=pixels, math_fontfamily="stix")
    with PAINTING:
        try:
            parsed = _parser.parse(f"${tex}$" if len(tex) < _LONGEST else _ELLIPSIS, 72, font)
        except (ValueError, RecursionError):
            parsed = _parser.parse(_ELLIPSIS, 72, font)
    return np.array(parsed.image, np.uint8), round(parsed.depth)
