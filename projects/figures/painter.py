"""Paints a Figure with matplotlib, for files. It needs no display."""

import io
import textwrap
import threading
import warnings
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure as Sheet
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from projects.figures import palette, ticks
from projects.figures.figure import GREY, INK, SIZES, Figure, Heat, Panel, Series, Style, View, as_viewed, in_logarithms
from projects.storage.files import write_file
from solvers.errors import InputError
from solvers.wording import tr

FORMATS = ("png", "svg", "pdf")
# matplotlib's settings and font caches are global.
PAINTING = threading.Lock()
_MARKERS = "osD^vP"


def _style(points: float) -> dict[Any, Any]:
    return {
        "font.size": points, "axes.titlesize": points, "figure.titlesize": points * 1.2, "legend.fontsize": points * 0.9,
        "xtick.labelsize": points * 0.9, "ytick.labelsize": points * 0.9, "lines.linewidth": points / 6,
        "lines.markersize": points * 0.55, "axes.linewidth": points / 14, "grid.linewidth": points / 20,
        "xtick.major.width": points / 14, "ytick.major.width": points / 14, "grid.color": "#DDDDDD",
        "axes.spines.top": False, "axes.spines.right": False, "axes.axisbelow": True, "axes.xmargin": 0.02,
        "legend.frameon": False, "legend.columnspacing": 1.2, "legend.handlelength": 2.4,
        "text.parse_math": False,  # "$5 to $10" is a name, not mathematics
        "svg.fonttype": "none", "pdf.fonttype": 42, "agg.path.chunksize": 5000,
    }  # fmt: skip


class _Painter:
    def __init__(self, figure: Figure, view: View, width: float, height: float, points: float) -> None:
        self.figure, self.view, self.points = figure, view, points
        self.letters_across = int(width / 2.54 * 72 / (points * 0.56))
        self.letters_up = int(
            height / 2.54 * 72 / (points * 0.62) * 0.72 / sum(panel.height for panel in figure.panels)
        )
        self.sheet = Sheet((width / 2.54, height / 2.54), layout="constrained")
        self.legends: list[tuple[Axes, list[tuple[Any, str]]]] = []

    def paint(self) -> Sheet:
        figure, view = self.figure, self.view
        ratios = [panel.height for panel in figure.panels]
        all_axes = list(self.sheet.subplots(len(ratios), sharex=True, squeeze=False, height_ratios=ratios)[:, 0])
        own_labels = [label.strip() for label in view.y_label.split(";")] + [""] * len(ratios)
        for index, (axes, panel) in enumerate(zip(all_axes, figure.panels, strict=True)):
            self._panel(axes, panel, own_labels[index] or panel.y_label, view.zoom[2 + 2 * index : 4 + 2 * index])
        self._x_axis(all_axes[-1])
        if not view.untitled:
            self.sheet.suptitle(
                textwrap.fill(view.title or figure.title, int(self.letters_across / 1.4)), fontweight="bold"
            )
        self.sheet.align_ylabels([axes for axes, panel in zip(all_axes, figure.panels, strict=True) if not panel.rows])
        self._legends()
        return self.sheet

    def _x_axis(self, axes: Axes) -> None:
        figure, zoom = self.figure, self.view.zoom
        axes.set_xlabel(textwrap.fill(self.view.x_label or figure.x_label, int(self.letters_across * 0.8)))
        if len(zoom) >= 2:
            axes.set_xlim(zoom[0], zoom[1])
        if figure.start:
            marks = ticks.date_ticks(*axes.get_xlim(), figure.start, max(self.letters_across // 14, 3))
            axes.set_xticks([day for day, _ in marks], [label for _, label in marks])
        else:
            axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 2.5, 5, 10]))
            axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: ticks.number_label(value)))

    def _panel(self, axes: Axes, panel: Panel, y_label: str, y_zoom: tuple[float, ...]) -> None:
        log = self.view.log and self.figure.can_be_logarithmic and not panel.rows
        panel = in_logarithms(panel) if log else panel
        entries = self._heat(axes, panel.heat) if panel.heat else []
        looks: dict[tuple[int, int], int] = {}
        for series in panel.series:
            order = looks.setdefault((series.colour, series.dash), len(looks))
            handle = self._series(axes, series, order)
            if series.label and series.label != y_label:
                entries.append((handle, series.label))
        if panel.level is not None:
            axes.axhline(
                panel.level,
                color="#555555",
                linewidth=self.points / 12,
                linestyle=":",
            )
        entries += self._time_marks(axes, first=not self.legends)
        self.legends.append((axes, entries))
        if len(y_zoom) == 2:
            axes.set_ylim(y_zoom[0], y_zoom[1])
        elif panel.from_zero and not log:
            axes.update_datalim([(axes.get_xlim()[0], 0.0)], updatex=False)
            axes.autoscale_view()
        if self.figure.bare:
            axes.set_axis_off()
            axes.set_aspect("equal")
            return
        axes.set_ylabel(textwrap.fill(y_label, max(int(self.letters_up * panel.height), 14)))
        axes.grid(not panel.heat)
        if panel.rows:
            axes.set_yticks(
                range(len(panel.rows)),
                [
                    textwrap.fill(
                        row,
                        self.letters_across // 2 if len(self.figure.panels) == 1 else 18,
                        max_lines=2,
                        placeholder="…",
                    )
                    for row in panel.rows
                ],
            )
            axes.set_ylim(len(panel.rows) - 0.4, -0.6)
            axes.grid(False, axis="y")
        elif log:
            marks = ticks.log_ticks(*axes.get_ylim(), max(self.letters_up // 4, 3))
            axes.set_yticks([exponent for exponent, _ in marks], [label for _, label in marks])
        else:
            axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: ticks.number_label(value)))

    def _time_marks(self, axes: Axes, first: bool) -> list[tuple[Any, str]]:
        figure = self.figure
        shade: dict[str, Any] = {
            "color": "#888888" if self.view.greyscale else "#56B4E9",
            "alpha": 0.14,
            "linewidth": 0,
        }
        for stretch in figure.shades:
            axes.axvspan(stretch.first, stretch.last, zorder=0, **shade)
        if not first:
            return []
        entries: list[tuple[Any, str]] = [(Patch(**shade), figure.shades[0].label)] if figure.shades else []
        if len(figure.marks):
            place = axes.get_xaxis_transform()
            (marks,) = axes.plot(
                figure.marks, np.full(len(figure.marks), 0.985), "|", color="#555555", transform=place, scaley=False
            )
            entries.append((marks, tr("Pulses")))
        return entries

    def _heat(self, axes: Axes, heat: Heat) -> list[tuple[Any, str]]:
        place: dict[str, Any] = {"origin": "lower", "extent": heat.extent, "aspect": "auto", "interpolation": "nearest"}
        if heat.classes:
            count = len(heat.classes)
            colours = [str(0.9 * i / count) if self.view.greyscale else palette.colour(i) for i in range(count)]
            axes.imshow(heat.z, cmap=ListedColormap(colours), vmin=-0.5, vmax=count - 0.5, alpha=0.22, **place)
            return [
                (Patch(color=colour, alpha=0.22), label) for colour, label in zip(colours, heat.classes, strict=True)
            ]
        shades = (
            ListedColormap(matplotlib.colormaps["gray"](np.linspace(0.35, 1, 128)))
            if self.view.greyscale
            else "viridis"
        )
        image = axes.imshow(heat.z, cmap=shades, vmin=heat.levels[0], vmax=heat.levels[1], **place)
        bar = self.sheet.colorbar(
            image,
            label=textwrap.fill(heat.label, self.letters_up),
            format=FuncFormatter(lambda value, _: ticks.number_label(value)),
        )
        bar.ax.yaxis.set_minor_locator(NullLocator())
        return []

    def _series(self, axes: Axes, series: Series, order: int) -> Any:
        colour, dashes = palette.colour(series.colour), palette.dashes(series.colour, series.dash)
        if self.view.greyscale and series.colour not in (INK, GREY):
            colour, dashes = palette.GREYS[order % len(palette.GREYS)], palette.DASHES[order % len(palette.DASHES)]
        x, y, low, high, style = series.x, series.y, series.low, series.high, series.style
        if style is Style.BARS:
            bars = axes.barh(y, x, 0.7 if not series.thin else 0.36, color=colour)
            if low is not None and high is not None:
                axes.hlines(
                    y, low, high, color="#222222" if colour != "#000000" else "#999999", linewidth=self.points / 9
                )
            axes.axvline(0, color="#555555", linewidth=self.points / 14)
            return bars
        if style is Style.STRETCHES and low is not None and high is not None:
            return axes.barh(
                y,
                high - low,
                0.6,
                low,
                color=colour,
                edgecolor=colour,
                linewidth=self.points / 10,
                alpha=0.35 if series.thin else 1,
            )
        handle: Any = None
        if low is not None and high is not None:
            handle = axes.fill_between(x, low, high, color=colour, alpha=0.2, linewidth=0)
        if style is Style.LINE:
            width, opacity = (self.points / 13, 0.75) if series.thin else (self.points / 6, 1)
            (handle,) = axes.plot(
                x, y, color=colour, linestyle=(0, dashes) if dashes else "-", linewidth=width, alpha=opacity
            )
        elif style in (Style.POINTS, Style.HOLLOW_POINTS):
            marker = _MARKERS[(order if self.view.greyscale else series.dash) % len(_MARKERS)]
            face = "white" if style is Style.HOLLOW_POINTS else colour
            size = self.points * (0.28 if series.thin else 0.7)
            (handle,) = axes.plot(x, y, marker, color=colour, markerfacecolor=face, markersize=size, zorder=3)
        self._texts(axes, series, colour)
        return handle

    def _texts(self, axes: Axes, series: Series, colour: str) -> None:
        middle = np.average(axes.dataLim.intervalx, weights=[1, 6])
        for text, x, y in zip(series.texts, series.x, series.y, strict=False):
            if series.style is Style.TEXT:
                axes.text(
                    x,
                    y,
                    text,
                    ha="center",
                    va="center",
                    color=colour,
                    fontsize=self.points * (0.65 if series.thin else 1),
                )
            elif np.isfinite(x + y):
                side = -1 if x > middle else 1
                axes.annotate(
                    text,
                    (x, y),
                    (5 * side, 5),
                    textcoords="offset points",
                    ha="right" if side < 0 else "left",
                    fontsize=self.points * 0.85,
                )

    def _legends(self) -> None:
        place, seen = self.view.legend, list[set[str]]()
        for axes, entries in self.legends:
            names = [label for _, label in entries]
            if place == "none" or not entries or any(set(names) <= earlier for earlier in seen):
                continue
            seen.append(set(names))
            room = int(self.letters_across * (0.25 if place == "right" else 0.75))
            labels = [textwrap.fill(name, max(room, 12)) for name in names]
            where: dict[str, Any] = {"loc": "best", "frameon": True, "framealpha": 0.85, "edgecolor": "none"}
            if place == "right":
                where = {"loc": "upper left", "bbox_to_anchor": (1.25 if axes.images else 1.01, 1), "borderaxespad": 0}
            elif place == "above":
                columns = max(int(self.letters_across * 0.95 // (min(max(map(len, names)), room) + 7)), 1)
                where = {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": columns, "borderaxespad": 0.1}
            legend = axes.legend([handle for handle, _ in entries], ["x"] * len(labels), **where)
            for text, label in zip(legend.get_texts(), labels, strict=True):
                text.set_text(label)  # given to legend() itself, a name such as "_draft" would be dropped


def size_of(figure: Figure, view: View) -> tuple[float, float]:
    """Width and height in centimetres. On paper, a figure with many panels or rows grows taller."""
    width, height = SIZES.get(view.size, SIZES["page"])
    if view.size != "slide":
        panels = as_viewed(figure, view).panels
        needed = sum(0.5 * len(panel.rows) + 1 if panel.rows else 5.2 * panel.height for panel in panels) + 1.5
        height = min(max(height, needed), 21.0)
    return view.width or width, view.height or height


def render(figure: Figure, view: View, file_format: str, dpi: float | None = None) -> bytes:
    width, height = size_of(figure, view)
    points = min(max(4.5 + width * 0.28, 6), 0.75 * height + 3)
    buffer = io.BytesIO()
    with PAINTING, matplotlib.rc_context(_style(points)), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a user's own script may be one that the font lacks
        _Painter(as_viewed(figure, view), view, width, height, points).paint().savefig(
            buffer, format=file_format, dpi=dpi or view.dpi
        )
    return buffer.getvalue()


def format_of(path: Path) -> str:
    file_format = path.suffix.lower().lstrip(".")
    if file_format not in FORMATS:
        raise InputError(tr("A figure's file must end in .png, .svg or .pdf, and '{name}' does not.", name=path.name))
    return file_format


def export_figure(figure: Figure, view: View, path: Path) -> None:
    write_file(path, render(figure, view, format_of(path)))
