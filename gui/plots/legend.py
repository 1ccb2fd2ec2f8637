"""A panel's caption and legend, as one line of rich text."""

import html

from gui import theme
from projects.figures import palette
from projects.figures.figure import Figure, Panel, Series, Style
from solvers.wording import tr

_UNBROKEN = 45  # characters; a longer label may wrap
_DASH_GLYPHS = dict(zip(palette.DASHES, ("━━", "╍╍", "┅┅", "━╍", "━ ━", "╍┅", "╸╸"), strict=False))


def _key(colour: str, glyph: str, label: str) -> str:
    text = html.escape(label)
    if len(label) < _UNBROKEN:
        text = text.replace(" ", "&nbsp;")
    return f"<span style='color:{colour}'>{glyph}</span>&nbsp;{text}"


def _glyph(series: Series) -> str:
    if series.style is Style.POINTS:
        return "●■◆▲▼"[series.dash % 5]
    if series.style is Style.HOLLOW_POINTS:
        return "○□◇△▽"[series.dash % 5]
    if series.style is Style.LINE:
        return _DASH_GLYPHS.get(palette.dashes(series.colour, series.dash), "╍╍")
    return "■"


def _keys(panel: Panel) -> list[str]:
    dark = theme.is_dark()
    keys = [
        _key(palette.colour(series.colour, dark), _glyph(series), series.label)
        for series in panel.series
        if series.label and series.label != panel.y_label
    ]
    if panel.heat:
        keys += [_key(palette.colour(index, dark), "▒", label) for index, label in enumerate(panel.heat.classes)]
    return keys


def captions(figure: Figure) -> list[str]:
    """One for each panel. A key that several panels share is given once."""
    made: list[str] = []
    seen: set[str] = set()
    for panel in figure.panels:
        parts = [f"<b>{html.escape(panel.y_label)}</b>"] if panel.y_label else []
        if panel.heat and panel.heat.label:
            parts.append(html.escape(tr("Colour: {what}", what=panel.heat.label)))
        keys = [key for key in dict.fromkeys(_keys(panel)) if key not in seen]
        seen.update(keys)
        if not made and figure.shades:
            keys.append(_key("#56B4E9", "▒", figure.shades[0].label))
        if not made and len(figure.marks):
            keys.append(_key(theme.colour("hint"), "╹╹", tr("Pulses")))
        made.append(" &nbsp; &nbsp;".join(parts + keys))
    return made
