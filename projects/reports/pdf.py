"""Sets a report as PDF."""

import io
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from reportlab import platypus
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import cm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from projects.reports.blocks import TEXT_WIDTH, Block, Grid, Picture, Text, printable

_BLUE = "#0b5d8f"


@cache
def _styles() -> dict[str, Any]:
    """In the figures' own font, which has Greek letters and subscripts; the standard PDF fonts do not."""
    for name in ("DejaVuSans", "DejaVuSans-Bold"):
        pdfmetrics.registerFont(TTFont(name, str(Path(matplotlib.get_data_path()) / "fonts" / "ttf" / f"{name}.ttf")))

    def style(size: float, bold: bool = False, **more: Any) -> Any:
        font = "DejaVuSans-Bold" if bold else "DejaVuSans"
        return ParagraphStyle(
            "", fontName=font, bulletFontName=font, fontSize=size, leading=size * 1.35, **({"spaceAfter": 4} | more)
        )

    return {
        "title": style(19, True, textColor=_BLUE),
        "heading": style(12.5, True, textColor=_BLUE, spaceBefore=11, keepWithNext=True),
        "subheading": style(10.5, True, spaceBefore=8, keepWithNext=True),
        "small_heading": style(9, True, spaceBefore=6, keepWithNext=True),
        "body": style(9.5),
        "small": style(8.5, textColor="#555555"),
        "bullet": style(9.5, leftIndent=12),
        "warning": style(9.5, leftIndent=14, textColor="#6b4600"),
        **{
            f"cell {head} {right}": style(7.8, head, alignment=2 * right, spaceAfter=0)
            for head in (False, True)
            for right in (False, True)
        },
    }


def _paragraph(text: str, style: str) -> Any:
    return platypus.Paragraph(
        escape(printable(text)).replace("\n", "<br/>"),
        _styles()[style],
        bulletText={"bullet": "•", "warning": "⚠"}.get(style),
    )


def _flowable(block: Block) -> Any:
    if isinstance(block, Text):
        return _paragraph(block.text, block.style)
    if isinstance(block, Picture):
        picture = platypus.Image(io.BytesIO(block.png), block.width * cm, block.height * cm, hAlign="LEFT")
        picture.spaceAfter = 8
        return picture
    if isinstance(block, Grid):
        cells = [
            [_paragraph(cell, f"cell {not index} {right}") for cell, right in zip(row, block.numeric, strict=True)]
            for index, row in enumerate(block.rows)
        ]
        look = [
            ("BACKGROUND", (0, 0), (-1, 0), "#e3f0f9"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.3, "#b8c2cb"),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ]
        look += [(side, (0, 0), (-1, -1), 4) for side in ("LEFTPADDING", "RIGHTPADDING")]
        return platypus.Table(
            cells,
            [width * cm for width in block.widths],
            style=look,
            repeatRows=1,
            spaceAfter=8,
            splitInRow=len(str(block.rows)) > 20_000,
        )
    return platypus.PageBreak()


def as_pdf(blocks: Sequence[Block], title: str, author: str) -> bytes:
    def footer(canvas: Any, document: Any) -> None:
        canvas.setFont("DejaVuSans", 7.5)
        canvas.setFillColor("#555555")
        canvas.drawString(2 * cm, 1.2 * cm, printable(title).replace("\n", " ")[:90])
        canvas.drawRightString(A4[0] - 2 * cm, 1.2 * cm, str(document.page))

    image, side = io.BytesIO(), (A4[0] - TEXT_WIDTH * cm) / 2 - 6  # a frame pads itself by six points
    document = platypus.SimpleDocTemplate(
        image,
        pagesize=A4,
        leftMargin=side,
        rightMargin=side,
        topMargin=1.6 * cm,
        bottomMargin=1.8 * cm,
        title=title,
        author=author,
        creator="AedesLab",
    )
    document.build([_flowable(block) for block in blocks], onFirstPage=footer, onLaterPages=footer)
    return image.getvalue()
