"""Paints a Figure with matplotlib, for files. It needs no display."""

import io
import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure as Sheet
from matplotlib.patches import Patch

from projects.figures import palette, ticks
from projects.figures.axis_ticks import set_ticks, settle_ticks
from projects.figures.figure import Figure, Heat, Panel, View, as_viewed, in_logarithms, size_of
from projects.figures.layout import HANDLE, SMALL, TITLE, Layout, Legend, PanelLayout, lay_out
from projects.figures.map_painter import paint_map
from projects.figures.pens import Pens
from projects.files.access import write_file
from solvers.errors import InputError
from solvers.wording import tr

FORMATS = ("png", "svg", "pdf")
# matplotlib's settings and font caches are global.
PAINTING = threading.Lock()
_MOST_PIXELS = 80_000_000


def _style(points: float) -> dict[Any, Any]:
    """Every length follows the size of the type."""
    small, rule = points * SMALL, points / 14
    return {
        "font.size": points, "figure.titlesize": points * TITLE, "legend.fontsize": small,
        "xtick.labelsize": small, "ytick.labelsize": small, "lines.markersize": points * 0.55,
        "lines.markeredgewidth": points / 9, "axes.linewidth": rule, "hatch.linewidth": points / 20,
        "xtick.major.width": rule, "ytick.major.width": rule, "grid.linewidth": points / 20, "grid.color": "#DDDDDD",
        "xtick.major.size": points / 3, "ytick.major.size": points / 3, "axes.labelpad": points / 2.5,
        "xtick.major.pad": points / 3, "ytick.major.pad": points / 3,
        "figure.constrained_layout.h_pad": points / 190, "figure.constrained_layout.w_pad": points / 150,
        "figure.constrained_layout.hspace": 0,
        "axes.spines.top": False, "axes.spines.right": False, "axes.axisbelow": True, "axes.xmargin": 0.02,
        "legend.frameon": False, "legend.columnspacing": 1.2, "legend.labelspacing": 0.35, "legend.handlelength": HANDLE,
        "text.parse_math": False,  # "$5 to $10" is a name, not mathematics
        "svg.fonttype": "none", "pdf.fonttype": 42, "agg.path.chunksize": 5000,
    }  # fmt: skip


def _is_range(ends: tuple[float, ...]) -> bool:
    return len(ends) == 2 and 0 < ends[1] - ends[0] < math.inf


class _Painter:
    def __init__(self, figure: Figure, view: View, layout: Layout, sheet: Sheet) -> None:
        self._figure = figure
        self._view = view
        self._layout = layout
        self._sheet = sheet
        self._pens = Pens(figure, view.greyscale, layout.points)
        self._tick_size = layout.points * SMALL

    def paint(self) -> None:
        figure, layout, sheet = self._figure, self._layout, self._sheet
        heights = [panel.height for panel in layout.panels]
        all_axes = list(sheet.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0])
        for index, axes in enumerate(all_axes):
            self._panel(axes, index)
        self._x_axis(all_axes[-1])
        if layout.title:
            sheet.suptitle(layout.title, fontweight="bold")
        sheet.align_ylabels([axes for axes, panel in zip(all_axes, figure.panels, strict=True) if not panel.rows])

    def _x_axis(self, axes: Axes) -> None:
        start = self._figure.start
        zoom = self._view.zoom[:2]
        axes.set_xlabel(self._layout.x_label)
        if _is_range(zoom):
            axes.set_xlim(zoom[0], zoom[1])

        def make(low: float, high: float, most: int) -> list[tuple[float, str]]:
            return ticks.date_ticks(low, high, start, most) if start else ticks.linear_ticks(low, high, most)

        set_ticks(axes.xaxis, make, self._tick_size, across=True)

    def _panel(self, axes: Axes, index: int) -> None:
        panel, layout = self._figure.panels[index], self._layout.panels[index]
        log = self._view.log and self._figure.can_be_logarithmic and not panel.rows
        if log:
            panel = in_logarithms(panel)
        handles = self._heat(axes, panel.heat, layout.heat_label) if panel.heat else {}
        for series in panel.series:
            handles.setdefault(series.label, self._pens.draw(axes, series))
        if panel.level is not None:
            axes.axhline(panel.level, color="#555555", linewidth=self._layout.points / 12, linestyle=":")
        handles = self._time_marks(axes, with_pulses=index == 0) | handles
        self._y_axis(axes, panel, layout, log, self._view.zoom[2 + 2 * index : 4 + 2 * index])
        self._legend(axes, layout.legend, handles)

    def _y_axis(self, axes: Axes, panel: Panel, layout: PanelLayout, log: bool, zoom: tuple[float, ...]) -> None:
        if _is_range(zoom):
            axes.set_ylim(zoom[0], zoom[1])
        elif panel.from_zero and not log:
            axes.update_datalim([(0.0, 0.0)], updatex=False)
            axes.autoscale_view()
        if self._figure.bare:
            axes.set_axis_off()
            axes.set_aspect("equal")
            return
        axes.set_ylabel(layout.y_label)
        axes.grid(not panel.heat)
        if panel.rows:
            axes.set_yticks(range(len(panel.rows)), layout.rows)
            axes.set_ylim(len(panel.rows) - 0.4, -0.6)
            axes.grid(False, axis="y")
        else:
            set_ticks(axes.yaxis, ticks.log_ticks if log else ticks.linear_ticks, self._tick_size)

    def _time_marks(self, axes: Axes, with_pulses: bool) -> dict[str, Any]:
        figure = self._figure
        handles = dict[str, Any]()
        colour = "#888888" if self._view.greyscale else "#56B4E9"
        for stretch in figure.shades:
            handles[stretch.label] = axes.axvspan(stretch.first, stretch.last, zorder=0, color=colour, alpha=0.14, lw=0)
        if with_pulses and len(figure.marks):
            along_the_top = np.full(len(figure.marks), 0.985)
            place = axes.get_xaxis_transform()
            (handles[tr("Pulses")],) = axes.plot(
                figure.marks, along_the_top, "|", color="#555555", transform=place, scaley=False
            )
        return handles

    def _heat(self, axes: Axes, heat: Heat, label: str) -> dict[str, Any]:
        place: dict[str, Any] = {"origin": "lower", "extent": heat.extent, "aspect": "auto", "interpolation": "nearest"}
        greyscale = self._view.greyscale
        count = len(heat.classes)
        if count:
            colours = [str(1 - index / count) if greyscale else palette.colour(index) for index in range(count)]
            opacity = 0.6 if greyscale else 0.22
            axes.imshow(heat.z, cmap=ListedColormap(colours), vmin=-0.5, vmax=count - 0.5, alpha=opacity, **place)
            return {
                name: Patch(facecolor=(colour, opacity), edgecolor="#999999", linewidth=self._layout.points / 20)
                for colour, name in zip(colours, heat.classes, strict=True)
            }
        shades = ListedColormap(matplotlib.colormaps["gray"](np.linspace(0.35, 1, 128))) if greyscale else "viridis"
        image = axes.imshow(heat.z, cmap=shades, vmin=heat.levels[0], vmax=heat.levels[1], **place)
        bar = self._sheet.colorbar(image, label=label, pad=0.02)
        set_ticks(bar.ax.yaxis, ticks.linear_ticks, self._tick_size)
        return {}

    def _legend(self, axes: Axes, legend: Legend, handles: dict[str, Any]) -> None:
        if not legend.texts:
            return
        places: dict[str, dict[str, Any]] = {
            "above": {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": legend.columns, "borderaxespad": 0.1},
            "right": {"loc": "upper left", "bbox_to_anchor": (1, 1), "borderaxespad": 0.2},
            "inside": {"loc": "best", "frameon": True, "framealpha": 0.85, "edgecolor": "none"},
        }
        entries = [handles[name] for name in legend.texts]
        drawn = axes.legend(entries, ["x"] * len(entries), **places[self._view.legend])
        for text, words in zip(drawn.get_texts(), legend.texts.values(), strict=True):
            text.set_text(words)  # given to legend() itself, a name such as "_draft" would be dropped


@contextmanager
def painted(figure: Figure, view: View, points: float | None = None) -> Iterator[Sheet]:
    """The sheet, for use inside the block only. `points` is the size of the type; left out, it follows the figure's."""
    width, height = size_of(figure, view)
    points = points or max(min(4.5 + 0.28 * width, 3 + 0.75 * height), 6.5)
    figure = as_viewed(figure, view)
    figure = replace(figure, panels=figure.panels or (Panel("", ()),))
    with PAINTING, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a user's own script may be one that the font lacks
        layout = lay_out(figure, view, width / 2.54 * 72, height / 2.54 * 72, points)
        with matplotlib.rc_context(_style(layout.points)):
            sheet = Sheet((width / 2.54, height / 2.54), layout="constrained")
            if figure.map:
                paint_map(sheet, figure.map, figure.title, view, layout.points)
            else:
                _Painter(figure, view, layout, sheet).paint()
            settle_ticks(sheet)
            yield sheet


def render(
    figure: Figure, view: View, file_format: str, dpi: float | None = None, points: float | None = None
) -> bytes:
    dpi = dpi or view.dpi
    buffer = io.BytesIO()
    pixels = math.prod(size_of(figure, view)) * (dpi / 2.54) ** 2
    if file_format == "png" and pixels > _MOST_PIXELS:
        raise InputError(
            tr(
                "This picture would have {count:,.0f} million pixels, and the most is {most:,.0f}. Lower the size or the resolution, or save it as SVG or PDF.",
                count=pixels / 1e6,
                most=_MOST_PIXELS / 1e6,
            )
        )
    if file_format != "png":
        dpi = min(dpi, dpi * math.sqrt(_MOST_PIXELS / 10 / pixels))  # it matters only to a heat map's cells
    with painted(figure, view, points) as sheet:
        canvas = FigureCanvasAgg(sheet)
        sheet.savefig(buffer, format=file_format, dpi=dpi)
        if file_format == "png":  # the sheet refers to itself, so its pixels would wait for a collection
            vars(canvas.renderer).clear()
    return buffer.getvalue()


def format_of(path: Path) -> str:
    file_format = path.suffix.lower().lstrip(".")
    if file_format not in FORMATS:
        raise InputError(tr("A figure's file must end in .png, .svg or .pdf, and '{name}' does not.", name=path.name))
    return file_format


def export_figure(figure: Figure, view: View, path: Path) -> None:
    write_file(path, render(figure, view, format_of(path)))
