"""Sets a report as an editable Word file."""

import io
from collections.abc import Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.shared import Cm, Pt, RGBColor

from projects.reports.blocks import Block, Grid, NewPage, Picture, Text, printable

_STYLES = {
    "title": "Title",
    "heading": "Heading 1",
    "subheading": "Heading 2",
    "small_heading": "Heading 3",
    "bullet": "List Bullet",
}


def _add_grid(document: Any, grid: Grid) -> None:
    table, widths = document.add_table(len(grid.rows), len(grid.numeric), "Light List Accent 1"), grid.widths
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Cm(width)
    for index, (row, texts) in enumerate(zip(table.rows, grid.rows, strict=True)):
        # python-docx has no switches for these two: a row stays on one page, and the headings repeat on each.
        row._tr.get_or_add_trPr().extend(
            OxmlElement(f"w:{name}") for name in ("cantSplit", "tblHeader")[: 1 if index else 2]
        )
        for cell, text, right, width in zip(row.cells, texts, grid.numeric, widths, strict=True):
            cell.width, paragraph = Cm(width), cell.paragraphs[0]
            run = paragraph.add_run(text)
            run.font.size, run.font.bold = Pt(8.5), not index
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if right else WD_ALIGN_PARAGRAPH.LEFT
            paragraph.paragraph_format.keep_with_next = not index
    document.add_paragraph().paragraph_format.space_after = Pt(0)


def as_word(blocks: Sequence[Block], title: str, author: str) -> bytes:
    document: Any = docx.Document()
    properties, page, normal = document.core_properties, document.sections[0], document.styles["Normal"]
    properties.title, properties.author, properties.comments = printable(title)[:250], printable(author)[:250], ""
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(2)
    normal.font.name, normal.font.size = "Calibri", Pt(10.5)
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(5), 1.0
    document.styles["Heading 1"].paragraph_format.space_before = Pt(12)
    new_page = False
    for block in blocks:
        if isinstance(block, Text):
            paragraph = document.add_paragraph(style=_STYLES.get(block.style))
            paragraph.paragraph_format.page_break_before = new_page
            run = paragraph.add_run("⚠ " * (block.style == "warning") + printable(block.text))
            if block.style in ("warning", "small"):
                run.font.color.rgb = RGBColor.from_string("6B4600" if block.style == "warning" else "555555")
        elif isinstance(block, Picture):
            document.add_picture(io.BytesIO(block.png), Cm(block.width))
        elif isinstance(block, Grid):
            _add_grid(document, block)
        new_page = isinstance(block, NewPage)
    image = io.BytesIO()
    document.save(image)
    return image.getvalue()
