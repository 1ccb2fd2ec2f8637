"""What a model is: its description, source, equations and flow diagram, all from its file."""

import html
from functools import partial

import numpy as np
from PySide6.QtCore import QUrl
from PySide6.QtGui import QColor, QImage, QTextDocument
from PySide6.QtWidgets import QFrame, QTabWidget, QTextBrowser

from gui import theme
from gui.forms.value_row import symbol_html
from gui.jobs import Jobs, message_for
from gui.plots.figure_view import FigureView
from projects.figures.figure import View
from projects.figures.flow_diagram import flow_diagram
from projects.scenarios.converting import OVERSTATES, is_town
from solvers.errors import Cancelled
from solvers.language.model import Model
from solvers.language.typeset import equations, subscripts
from solvers.progress import Progress
from solvers.wording import tr

_MOST_STATES_DRAWN = 300  # as written: one with sets counts once
Sections = list[tuple[str, list[list[QImage]]]]


def _typeset(model: Model, pixels: int, ink: QColor, progress: Progress) -> Sections:
    """Each term is a picture of its own, centred on the line's axis, so that a long equation wraps."""
    from projects.figures.mathematics import typeset  # matplotlib is slow to import: do it off the window's thread

    shades = [cover << 24 | ink.rgb() & 0xFFFFFF for cover in range(256)]

    def picture(tex: str) -> QImage:
        progress.check()
        alpha, depth = typeset(tex, pixels)
        below = depth + pixels // 4
        half = max(below, len(alpha) - below) + 3
        height, width = 2 * half, alpha.shape[1] + pixels // 4
        cover = np.zeros((height, width), np.uint8)
        cover[half + below - len(alpha) : half + below, : alpha.shape[1]] = alpha
        image = QImage(cover.data, width, height, width, QImage.Format.Format_Indexed8).copy()
        image.setColorTable(shades)
        return image

    titles = (tr("Subscripts"), tr("Rates of change"), tr("Where"), tr("Pulses"))
    return [
        (title, [[picture(tex) for tex in (each.left, *each.terms)] for each in part])
        for title, part in zip(titles, (subscripts(model), *equations(model)), strict=True)
        if part
    ]


def _description(model: Model) -> str:
    def text(words: str) -> str:
        return html.escape(tr(words))

    parts = [f"<h2>{text(model.title)}</h2><p><i>{text(model.summary)}</i></p>"]
    if is_town(model):
        parts.append(f"<p><b>{text(OVERSTATES)}</b></p>")
    parts += [f"<p>{html.escape(paragraph)}</p>" for paragraph in tr(model.description).split("\n\n")]
    if model.citation:
        parts.append(f"<h3>{tr('Source')}</h3><p>{text(model.citation)}</p>")
    if model.notes:
        notes = "".join(f"<li>{text(note)}</li>" for note in model.notes)
        parts.append(f"<h3>{tr('Good to know')}</h3><ul>{notes}</ul>")
    for title, quantities in ((tr("States"), model.states), (tr("Parameters"), model.parameters)):
        rows = [
            f"<tr><td>{symbol_html(each.symbol)}</td><td>{text(each.label)}</td><td>{text(each.unit)}</td></tr>"
            for each in quantities.values()
        ]
        parts.append(f"<h3>{title}</h3><table cellpadding=3 cellspacing=0>{''.join(rows)}</table>")
    return "".join(parts)


def _browser() -> QTextBrowser:
    browser = QTextBrowser(openLinks=False)
    browser.setFrameShape(QFrame.Shape.NoFrame)
    browser.setTabChangesFocus(True)
    browser.document().setDocumentMargin(14)
    browser.setAcceptDrops(False)
    return browser


class ModelPage(QTabWidget):
    def __init__(self, jobs: Jobs, described: bool = True) -> None:
        super().__init__(documentMode=True)
        self._jobs = jobs
        self._model: Model | None = None
        self.about = _browser()
        self.equations = _browser()
        self.diagram = FigureView(jobs)
        if described:
            self.addTab(self.about, tr("Description"))
        self.addTab(self.equations, tr("Equations"))
        self.addTab(self.diagram, tr("Flow diagram"))

    def show_model(self, model: Model) -> None:
        model = model.written
        if self._model and model.text == self._model.text:
            return
        if self._model is None or self._model.title != model.title:
            self.equations.setPlainText(tr("Typesetting…"))
        self._model = model
        self.about.setHtml(_description(model))
        is_drawn = len(model.states) <= _MOST_STATES_DRAWN
        self.setTabEnabled(self.indexOf(self.diagram), is_drawn)
        if not is_drawn:
            self._jobs.cancel(self)
            note = tr("Equations and the flow diagram are drawn for up to {most} states.", most=_MOST_STATES_DRAWN)
            self.equations.setPlainText(note)
            return
        self.diagram.show_figure(flow_diagram(model), View())
        pixels = round(self.fontMetrics().height() * 1.2 * self.devicePixelRatioF())
        self._jobs.start(
            self, partial(_typeset, model, pixels, QColor(theme.colour("text"))), self._show_equations, self._failed
        )

    def _failed(self, error: Exception) -> None:
        self._model = None
        if not isinstance(error, Cancelled):
            self.equations.setPlainText(message_for(error))

    def _show_equations(self, sections: Sections) -> None:
        place = self.equations.verticalScrollBar().value()
        scale = self.devicePixelRatioF()
        parts = []
        self.equations.clear()
        for title, lines in sections:
            parts.append(f"<h3>{title}</h3>")
            for pictures in lines:
                parts.append("<p style='margin:2px 0 2px 40px; text-indent:-30px'>")
                for picture in pictures:
                    name = f"term{len(parts)}"
                    self.equations.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), picture)
                    parts.append(
                        f"<img src='{name}' width={picture.width() / scale} height={picture.height() / scale} style='vertical-align:middle'> "
                    )
                parts.append("</p>")
        self.equations.setHtml("".join(parts))
        self.equations.verticalScrollBar().setValue(place)
