"""This week's answer for a case record: the alert level, what it means, and the figures and tables behind it."""

from functools import partial

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from gui.jobs import message_for
from gui.pages.outputs import Outputs
from gui.session import Session
from gui.telling import Telling
from gui.widgets import column, plain_label, show_text
from projects.data.dataset import Dataset
from projects.figures.figure import Figure, View
from projects.maps.atlas import Atlas
from projects.options import read_options
from projects.studies.surveillance.forecast import wording
from projects.studies.surveillance.forecast.computing import this_week
from projects.studies.surveillance.forecast.figures import alert_maps, figures
from projects.studies.surveillance.forecast.numbers import Outlook, ThisWeek
from projects.studies.surveillance.forecast.settings import ForecastSettings, kept_settings
from projects.studies.surveillance.forecast.tables import tables
from projects.tables.table import Table
from solvers.errors import Cancelled
from solvers.forecasting.alerts import Level
from solvers.progress import Progress
from solvers.wording import tr

# Background and text. They are the same in both looks, as on a traffic light.
_BANNERS = {
    Level.UNKNOWN: ("#59646e", "#ffffff"),
    Level.NORMAL: ("#00704f", "#ffffff"),
    Level.WATCH: ("#f0e442", "#1c2329"),
    Level.WARNING: ("#f5a623", "#1c2329"),
    Level.OUTBREAK: ("#b3261e", "#ffffff"),
}


def _tell(week: ThisWeek, place: int, atlas: Atlas | None) -> Telling:
    outlook = week.places[place]
    first, *others = figures(week, outlook)
    found = tables(week, outlook)
    zones = found[:1] if week.ranked_zones else []
    items: list[Figure | Table] = [first, *alert_maps(week, atlas), *zones, *others, *found[len(zones) :]]
    return Telling(wording.sentences(week, outlook), wording.warnings(week, outlook), items)


class WeekPage(QWidget):
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._jobs = session.jobs
        self._session = session
        self._atlas = session.project.atlas
        self._asked: Dataset | None = None
        self._views: dict[str, View] = {}
        self.week: ThisWeek | None = None
        self.place = 0
        self.banner = plain_label(role="title")
        self.notice = plain_label(role="notice")
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self.outputs = Outputs(session.jobs)
        self.outputs.sentences.tallest = 190
        layout = column(self.banner, self.notice, self._bar, self.outputs, margin=8)
        layout.setStretch(3, 1)
        self.setLayout(layout)
        self.outputs.view_changed.connect(self._views.__setitem__)
        self.outputs.table_view.cells.doubleClicked.connect(self._open_zone)
        session.jobs.ticked.connect(self._show_progress)

    @property
    def outlook(self) -> Outlook | None:
        return self.week.places[self.place] if self.week else None

    def show_dataset(self, dataset: Dataset) -> None:
        """The old answer goes at once: a bulletin must never be printed from last week's file."""
        had_atlas, self._atlas = self._atlas, self._session.project.atlas
        if dataset is self._asked:
            if self.week and had_atlas is not self._atlas:
                self._show(self.week)
            return
        if self._asked is None or (self._asked.id, self._asked.zones) != (dataset.id, dataset.zones):
            self.place = 0
        self._asked = dataset
        self._views.clear()
        self._show(None, tr("Forecasting, and testing the method on your past…"))
        settings = read_options(ForecastSettings, kept_settings(dataset))
        place, atlas = self.place, self._atlas

        def work(progress: Progress) -> tuple[ThisWeek, Telling]:
            week = this_week(dataset, settings, progress)
            return week, _tell(week, place, atlas)

        def done(answer: tuple[ThisWeek, Telling]) -> None:
            week, told = answer
            if dataset is self._asked:
                self._show(week, told=told if place == self.place and atlas is self._atlas else None)

        self._jobs.start(self, work, done, partial(self._failed, dataset))

    def show_place(self, place: int) -> None:
        self.place = place
        self._show(self.week)

    def _failed(self, dataset: Dataset, error: Exception) -> None:
        if dataset is self._asked:
            if isinstance(error, Cancelled):
                self._asked = None
            self._show(None, message_for(error))

    def _show_progress(self) -> None:
        job = self._jobs.running.get(self)
        self._bar.setVisible(job is not None)
        self._bar.setValue(round(1000 * job.progress.fraction) if job else 0)

    def _open_zone(self, index: QModelIndex) -> None:
        model = self.outputs.table_view.model
        if self.week and model.table.key == "zones":
            zone = self.week.ranked_zones[index.column() if model.turned else index.row()]
            self.show_place(self.week.places.index(zone))
            self.outputs.tabs.setCurrentIndex(0)

    def _show(self, week: ThisWeek | None, notice: str = "", told: Telling | None = None) -> None:
        self.week = week
        outlook = self.outlook
        show_text(self.notice, notice)
        self.banner.setVisible(outlook is not None)
        self.outputs.figure_view.canvas.zoomed = False
        if week and outlook:
            background, text = _BANNERS[outlook.level]
            self.banner.setStyleSheet(f"background: {background}; color: {text}; border-radius: 6px; padding: 8px")
            self.banner.setText(f"{outlook.name}  ·  {wording.headline(outlook)}")
            sentences, warnings, items = told or _tell(week, self.place, self._atlas)
            self.outputs.sentences.show_sentences(sentences, warnings)
            self.outputs.sentences.fit()
            self.outputs.show_items(items, lambda key: self._views.get(key, View()))
        else:
            self.outputs.sentences.show_sentences([], [])
            self.outputs.show_items([], lambda _key: View())
        self.changed.emit()
