"""Colours and dashes that both painters use. The hues are Okabe and Ito's, safe for colour-blind readers."""

from projects.figures.figure import GREY, INK

_ON_LIGHT = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#5B4B8A", "#333333")
_ON_DARK = ("#56B4E9", "#F0803C", "#2EC49A", "#E091C0", "#F0E442", "#3C8FD6", "#B4A7E5", "#DDDDDD")
GREYS = ("#000000", "#777777", "#444444")
# On and off lengths, in line widths.
DASHES: tuple[tuple[float, ...], ...] = (
    (),
    (4, 2),
    (1, 1.5),
    (6, 1.5, 1, 1.5),
    (9, 2.5),
    (4, 1.5, 1, 1.5, 1, 1.5),
    (2.5, 3.5),
)


def colour(index: int, dark: bool = False) -> str:
    if index == INK:
        return "#E6E6E6" if dark else "#222222"
    if index == GREY:
        return "#8C9196"
    return (_ON_DARK if dark else _ON_LIGHT)[index % len(_ON_LIGHT)]


def dashes(colour_index: int, dash: int) -> tuple[float, ...]:
    """When the colours run out and begin again, the dash changes."""
    return DASHES[(dash + max(colour_index, 0) // len(_ON_LIGHT)) % len(DASHES)]
