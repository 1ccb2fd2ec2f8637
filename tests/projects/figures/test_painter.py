import datetime
import io
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image
from pypdf import PdfReader

from projects.figures.figure import Figure, Heat, Panel, Shade, Style, View, in_logarithms, line
from projects.figures.painter import export_figure, painted, render
from solvers.errors import InputError
from tests.benchmarks.gallery import layout_faults, pdf_pages, svg_text

NAMES = ["=1+1", "<b>x</b> & y", "$5 to $10", "_draft", "../a/b", "Niterói – 2027", "β R₀ São ñ"]
DAYS = np.arange(0.0, 731)


def curves(names=NAMES, **more):
    series = tuple(line(name, name, DAYS, (i + 1) * DAYS, i) for i, name in enumerate(names))
    return Figure("curves", "Cases", "Day", (Panel("People", series),), **more)


def test_names_stay_text_as_typed_in_svg_and_pdf():
    assert set(NAMES) <= set(svg_text(render(curves(), View(), "svg")))
    (page,) = pdf_pages(render(curves(), View(), "pdf"))
    assert [name for name in NAMES if name not in page] == []


def test_control_characters_do_not_break_the_svg():
    assert "a b" in svg_text(render(curves(["a\x07b", "c"]), View(title="x\x00y"), "svg"))


@pytest.mark.parametrize(
    ("size", "centimetres"), [("column", (8.5, 7.5)), ("page", (17, 11.5)), ("slide", (25.4, 14.3))]
)
def test_a_preset_gives_its_size(size, centimetres):
    box = PdfReader(io.BytesIO(render(curves(), View(size=size), "pdf"))).pages[0].mediabox
    assert (box.width * 2.54 / 72, box.height * 2.54 / 72) == pytest.approx(centimetres)


def test_size_and_resolution_give_the_pixels():
    picture = Image.open(io.BytesIO(render(curves(), View(width=12.7, height=5.08, dpi=100), "png")))
    assert picture.size == (500, 200)


def test_type_and_lines_grow_together():
    def weights(size):
        with painted(curves(), View(size=size)) as sheet:
            return np.array([sheet.axes[0].xaxis.label.get_fontsize(), sheet.axes[0].lines[0].get_linewidth()])

    type_growth, line_growth = weights("slide") / weights("column")
    assert type_growth > 1.4
    assert line_growth == pytest.approx(type_growth)


def test_a_picture_too_large_for_memory_is_refused():
    with pytest.raises(InputError, match="million pixels"):
        render(curves(), View(width=60, height=60, dpi=600), "png")


def test_it_keeps_what_the_screen_shows():
    figure = curves(["A", "B"], start=datetime.date(2027, 1, 1), marks=np.array([40.0]), shades=(Shade(30, 60, "Wet"),))
    view = View(switched=("B",), log=True, zoom=(31, 151, 1, 3), title="Mine", x_label="When", y_label="Who")
    texts = set(svg_text(render(figure, view, "svg")))
    assert {"Mine", "When", "Who", "A", "Wet", "Pulses", "Feb 2027", "Jun 2027", "10", "100", "1,000"} <= texts
    assert not {"B", "Jan 2027", "Jul 2027", "Cases"} & texts
    with painted(figure, view) as sheet:
        assert sheet.axes[0].lines[0].get_ydata()[100] == pytest.approx(2)


def test_on_a_log_axis_a_band_from_zero_is_still_drawn():
    band = line("a", "a", [0, 1], [10, 10], low=np.array([0.0, 0.1]), high=np.array([100.0, 100.0]))
    assert in_logarithms(Panel("", (band,))).series[0].low == pytest.approx([-1, -1])


def test_in_greys_no_two_lines_look_alike_and_each_keeps_its_look_in_every_panel():
    figure = curves([f"Plan {i}" for i in range(12)])
    figure = replace(figure, panels=(figure.panels[0], Panel("Fewer", figure.panels[0].series[5:])))
    with painted(figure, View(greyscale=True)) as sheet:
        upper, lower = (
            [(to_rgb(each.get_color()), str(each._dash_pattern)) for each in axes.lines] for axes in sheet.axes
        )
    assert len(set(upper)) == 12
    assert lower == upper[5:]


@pytest.mark.parametrize("classes", [(), ("Dies out", "Persists")])
def test_greyscale_has_no_colour(classes):
    heat = Heat(np.arange(3.0), np.arange(2.0), np.array([[0, 1, 0], [1, 0, 1.0]]), "R0", classes)
    band = line("b", "Band", [0, 2], [0, 0], 1, style=Style.BAND, low=np.zeros(2), high=np.ones(2))
    figure = Figure(
        "", "Map", "x", (Panel("y", (band, line("g", "Grey", [0, 2], [0, 1], -2)), heat),), shades=(Shade(0, 1, "Wet"),)
    )
    pixels = np.array(Image.open(io.BytesIO(render(figure, View(greyscale=True), "png", 60))).convert("RGB"))
    assert np.ptp(pixels, axis=2).max() == 0


@pytest.mark.parametrize("legend", ["above", "right", "inside", "none"])
@pytest.mark.parametrize("size", ["column", "slide"])
def test_long_names_and_wide_numbers_are_neither_clipped_nor_overlapping(size, legend):
    names = [f"Suppression, then a small release in district {i}" for i in range(5)]
    wide = Panel(
        "Notified cases a week in the whole town",
        tuple(line(n, n, [-1e5, 7e5], [0, 1e6 * i], i) for i, n in enumerate(names)),
    )
    rows = Panel("", (line("bars", "", [1, 2, 3], [0, 1, 2], style=Style.BARS),), rows=tuple(names[:3]), height=0.2)
    figure = Figure(
        "", "A title that is far too long for one line of a narrow column", "Infections averted", (wide, rows)
    )
    assert layout_faults(figure, View(size=size, legend=legend)) == []


def test_a_date_at_the_very_end_of_the_axis_is_not_clipped():
    panel = Panel("Cases", (line("a", "a", [0, 1095], [0, 1.4]),))
    assert layout_faults(Figure("", "Cases", "Date", (panel,), datetime.date(2020, 1, 6)), View(size="column")) == []


@pytest.mark.filterwarnings("ignore:constrained_layout not applied")
def test_the_layout_check_sees_a_crowded_figure():
    assert layout_faults(curves([f"Plan {i}" for i in range(40)]), View(width=5, height=4, legend="inside"))


@pytest.mark.parametrize("values", [[], [np.nan, np.nan], [0, 0], [1e-300, 1e-295]])
@pytest.mark.parametrize("log", [False, True])
def test_empty_and_extreme_curves_are_drawn(values, log):
    figure = Figure("", "Odd", "Day", (Panel("People", (line("a", "a", range(len(values)), values),)),))
    assert "Odd" in svg_text(render(figure, View(log=log, zoom=(5, 5)), "svg"))


def test_svg_lines_are_vectors():
    paths = ElementTree.fromstring(render(curves(["A"]), View(), "svg")).iterfind(".//{*}path")
    assert any(re.search("stroke: #0072b2", path.get("style", "")) for path in paths)


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        export_figure(curves(), View(), tmp_path / "a.jpg")
    assert not list(tmp_path.iterdir())
