"""The tree, the form for the place chosen in it, and the page beside them."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from gui.controls.fields import fields_accepted
from gui.forms.base import Form
from gui.forms.futures_form import FuturesForm
from gui.forms.interventions import CampaignForm, InterventionForm
from gui.forms.members import MembersForm
from gui.forms.scenario_form import GeneralForm, StudyForm, UncertaintyForm
from gui.forms.studies_form import StudiesForm
from gui.forms.values import ParametersForm, StartValuesForm
from gui.pages.data_page import DataForm, DataPage
from gui.pages.importing import import_files
from gui.pages.map_form import MapForm
from gui.pages.map_page import MapPage
from gui.pages.model_page import ModelPage
from gui.pages.result_page import ResultPage
from gui.pages.verdict import Verdict
from gui.pages.week_form import WeekForm
from gui.pages.week_page import WeekPage
from gui.plots.figure_view import FigureView
from gui.plots.table_view import TableView
from gui.session import Session
from gui.shell.tree import PROJECT, Place, Tree
from gui.solving import Solving
from gui.widgets import button, clear, column, holding, row, scrolling, stacked, tab_stops
from projects.editing.member_tables import sets_with_a_choice
from projects.futures.ranges import has_futures
from projects.options import Document
from projects.scenarios.converting import is_town
from projects.scenarios.scenario import Scenario
from projects.studies.catalogue import STUDIES
from projects.studies.dynamics.ensemble.settings import INDIVIDUALS
from projects.studies.dynamics.ensemble.study import ENSEMBLE
from projects.studies.run.study import RUN
from solvers.caching import once
from solvers.wording import tr

_WITH_VERDICT = ("scenario", "parameters", "start", "interventions", "intervention")


def _outline(scenario: Scenario, place: Place) -> object:
    """What a form is laid out from. It must not be built anew under the user's hands by an edit made in it."""
    model = scenario.model
    return model.text, None if place.kind == "members" else [each.name for each in sets_with_a_choice(model)]


class Workspace(QSplitter):
    moved = Signal()
    model_edit_wanted = Signal()
    conversion_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(childrenCollapsible=False)
        self._session, self.place = session, PROJECT
        self.form: Form | None = None
        self._built_for: object = None
        self._is_resting = False
        self.solving = Solving(session, self)
        self.tree = Tree()
        self.verdict = Verdict(session)
        self.results = ResultPage(session, self.solving)
        self.results.conversion_wanted.connect(self.conversion_wanted)
        self._form_place = column()
        self.pages = QStackedWidget()
        self._forms = scrolling(holding(self._form_place))
        self._forms.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        side = column(column(self.verdict, self.results.findings, margin=6), self._forms, spacing=0)
        side.setStretch(1, 1)
        self._side = holding(side)
        self._side.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 44)
        for page in (QWidget(), self.results):
            self.pages.addWidget(page)
        for part in (self.tree, self._side, self.pages):
            self.addWidget(part)
        self.setStretchFactor(2, 1)
        roomy = self.screen().availableSize().width() >= 1200
        self.setSizes([225, 350, 790] if roomy else [165, 300, 495])
        self.tree.chosen.connect(self.go)
        self.results.intervention_chosen.connect(self._open_intervention)
        self.results.whole_individuals_wanted.connect(self._run_whole_individuals)
        session.added.connect(self._open_added)
        session.edited.connect(self._follow_edit)
        session.results_changed.connect(self._refresh_tree)

    @once
    def model_page(self) -> ModelPage:
        page = ModelPage(self._session.jobs)
        self._convert = button(tr("Convert to a city…"), self.conversion_wanted.emit, primary=True)
        edit_model = button(tr("Edit the model…"), self.model_edit_wanted.emit)
        page.setCornerWidget(holding(row(self._convert, edit_model)))
        return stacked(self.pages, page)

    @once
    def data_page(self) -> DataPage:
        return stacked(self.pages, DataPage(self._session))

    @once
    def week_page(self) -> WeekPage:
        return stacked(self.pages, WeekPage(self._session))

    @once
    def map_page(self) -> MapPage:
        return stacked(self.pages, MapPage(self._session))

    @property
    def scenario(self) -> Scenario | None:
        """The one that commands apply to: the one chosen, or else the first."""
        project = self._session.project
        return project.find(self.place.owner) or next(iter(project.scenarios), None)

    def reset(self) -> None:
        """For a project that has just been opened."""
        self._built_for = None
        self.place = Place("")
        self.tree.forget()
        self._follow_edit()

    def rest(self) -> None:
        """While the route is on show it solves nothing and follows no edit. Going to any place wakes it."""
        self._is_resting = True
        self._built_for = self.form = None
        clear(self._form_place)
        self.verdict.follow(None)
        self.results.show_study(None)

    def _follow_edit(self) -> None:
        if not self._is_resting:
            self.refresh()

    def run_current(self) -> None:
        if self.form is None or fields_accepted(self.form):
            self.results.run_again()

    def focus_next_pane(self) -> None:
        panes = [pane for pane in (self.tree, self._side, self.pages) if pane.isVisible()]
        focus = self.window().focusWidget()
        current = next(
            (index for index, pane in enumerate(panes) if focus and (pane is focus or pane.isAncestorOf(focus))), -1
        )
        self._focus_in(panes[(current + 1) % len(panes)])

    def _focus_in(self, pane: QWidget) -> None:
        stops = tab_stops(self.form if pane is self._side and self.form else pane)
        if first := next((stop for stop in stops if stop.isVisibleTo(pane) and stop.isEnabled()), None):
            first.setFocus(Qt.FocusReason.TabFocusReason)

    def go(self, place: Place) -> None:
        if self.form and place != self.place:
            fields_accepted(self.form)
        self.place = place
        self.refresh()

    def _open_added(self, added: str) -> None:
        scenario = self._session.project.find(added)
        self.go(
            Place("dataset", added)
            if scenario is None
            else Place("interventions" if scenario.interventions else "parameters", added)
        )

    def _open_intervention(self, scenario_id: str, position: int) -> None:
        self.go(Place("intervention", scenario_id, str(position)))

    def open_study(self, study_id: str, run: bool = False) -> None:
        """Give the scenario that study if it lacks it, and show its page. A comparison belongs to the baseline."""
        session = self._session
        scenario = self.scenario
        study = STUDIES[study_id]
        if scenario is None:
            return
        if study.on_baseline and not session.project.variants_of(scenario.id):
            scenario = session.project.find(scenario.baseline) or scenario
        if study_id not in scenario.studies and study_id != RUN.id:
            settings = study.starter(session.project.context(scenario))
            session.edit_scenario(scenario.id, tr(study.title), lambda old: old.with_study(study_id, settings))
        self.go(Place("study", scenario.id, study_id))
        if (run or study.runs_unasked) and not study.live and not self.solving.is_current((scenario.id, study_id)):
            self.results.run_again()

    def _run_whole_individuals(self) -> None:
        if scenario := self.scenario:
            settings = scenario.studies.get(ENSEMBLE.id, {}) | {"chance": INDIVIDUALS}
            self._session.edit_scenario(
                scenario.id, tr(ENSEMBLE.title), lambda old: old.with_study(ENSEMBLE.id, settings)
            )
            self.open_study(ENSEMBLE.id, run=True)

    def _ask_of_data(self, scenario_id: str, study_id: str, data: Document) -> None:
        project = self._session.project
        study = STUDIES[study_id]
        scenario = project.scenario(scenario_id)
        only_that = replace(
            project, datasets=tuple(dataset for dataset in project.datasets if dataset.id in data.values())
        )
        settings = scenario.studies.get(study_id) or study.starter(only_that.context(scenario))
        self._session.edit_scenario(scenario_id, tr(study.title), lambda old: old.with_study(study_id, settings | data))
        self.place = Place("scenario", scenario_id)
        self.open_study(study_id, run=True)

    def current_view(self) -> FigureView | TableView | None:
        page = self.pages.currentWidget()
        if isinstance(page, ModelPage):
            return page.diagram
        if isinstance(page, MapPage | WeekPage):
            return page.outputs.current
        return page.current if isinstance(page, DataPage) else self.results.outputs.current

    def _refresh_tree(self) -> None:
        if not self._is_resting:
            self.tree.show_project(self._session.project)

    def _make_form(self, place: Place) -> Form | None:
        session, owner = self._session, place.owner
        match place.kind:
            case "scenario":
                return GeneralForm(session, owner)
            case "members":
                return MembersForm(session, owner, place.detail)
            case "parameters":
                return ParametersForm(session, owner)
            case "start":
                return StartValuesForm(session, owner)
            case "interventions":
                return CampaignForm(session, owner, partial(self._open_intervention, owner))
            case "intervention":
                return InterventionForm(session, owner, int(place.detail))
            case "uncertainty":
                over_futures = has_futures(session.project.scenario(owner).model)
                return (FuturesForm if over_futures else UncertaintyForm)(session, owner)
            case "results":
                return StudiesForm(session, owner, self.open_study)
            case "study":
                return StudyForm(
                    session, owner, place.detail, self.results.run_again, partial(import_files, self, session)
                )
            case "dataset":
                return DataForm(session, owner, self._ask_of_data, partial(self.go, Place("week", owner)))
            case "map":
                return MapForm(session, self.map_page)
            case "week":
                return WeekForm(session, owner, self.week_page)
        return None

    def refresh(self) -> None:
        self._is_resting = False
        self._refresh_tree()
        fallbacks = (
            self.place,
            Place("interventions" if self.place.kind == "intervention" else "results", self.place.owner),
        )
        first = [Place("parameters", scenario.id) for scenario in self._session.project.scenarios[:1]]
        first += [place for place in self.tree.items if place.kind in ("week", "map")]
        self.place = place = next(each for each in (*fallbacks, *first, PROJECT) if each in self.tree.items)
        if self.tree.place != place or not self.tree.currentItem():
            self.tree.select(place)
        scenario = self.scenario
        kinds = [item.kind for item in scenario.interventions] if scenario and place.kind == "intervention" else None
        built_for = place, scenario and (_outline(scenario, place), scenario.baseline), kinds
        if self._built_for != built_for:
            self._built_for = built_for
            self._replace_form(place)
        elif self.form:
            self.form.refresh()
        self._side.setVisible(self.form is not None)
        self.verdict.follow(scenario if place.kind in _WITH_VERDICT else None)
        self._show_page(place, scenario)
        self.moved.emit()

    def _replace_form(self, place: Place) -> None:
        focus = self.window().focusWidget()
        old = self.form
        had_focus = old is not None and focus is not None and old.isAncestorOf(focus)
        self.form = None
        if had_focus:
            self.tree.setFocus()
        clear(self._form_place)
        self.form = form = self._make_form(place)
        if form:
            form.refresh()
            self._form_place.addWidget(form)
            form.show()
            self._forms.verticalScrollBar().setValue(0)
            # A new widget comes last for Tab, after the plot's controls.
            for before, after in pairwise([self.tree, *tab_stops(form)]):
                self.setTabOrder(before, after)
            if had_focus:
                self._focus_in(self._side)

    def _show_page(self, place: Place, scenario: Scenario | None) -> None:
        key = None
        if place.kind == "dataset":
            self.data_page.show_dataset(self._session.project.dataset(place.owner))
            self.pages.setCurrentWidget(self.data_page)
        elif place.kind == "week":
            self.week_page.show_dataset(self._session.project.dataset(place.owner))
            self.pages.setCurrentWidget(self.week_page)
        elif place.kind == "map":
            self.map_page.refresh()
            self.pages.setCurrentWidget(self.map_page)
        elif scenario is None:
            self.pages.setCurrentIndex(0)
        elif place.kind == "model":
            self.pages.setCurrentWidget(self.model_page)
            self.model_page.show_model(scenario.model)
            self._convert.setVisible(is_town(scenario.model))
        else:
            self.pages.setCurrentWidget(self.results)
            key = scenario.id, place.detail if place.kind == "study" else RUN.id
        self.results.show_study(key)
