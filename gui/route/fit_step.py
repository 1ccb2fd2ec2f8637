"""The third step: it calibrates the city to its record unasked, and takes the result up."""

import datetime

from PySide6.QtWidgets import QStackedLayout, QWidget

from gui.route.answer import Answer
from gui.route.details import show_details
from gui.route.step import Step, action, invitation
from gui.route.working import Working
from gui.session import Session
from gui.solving import Solving
from gui.widgets import Choice, column, holding, plain_label, row
from projects.project.project import ResultKey
from projects.route.answers import BAD_YEARS_ADD_UP, fit_figures, gravest
from projects.route.city import city_of
from projects.route.record import checked_against, current_fit, is_fitted, old_record_warning, record_of, with_fit
from projects.route.steps import years_in
from projects.studies.surveillance.fit.study import FIT
from projects.studies.surveillance.fit.whole_record.result import RecordFit
from solvers.wording import tr


class FitStep(Step):
    def __init__(self, session: Session, solving: Solving) -> None:
        super().__init__(session, solving)
        self.awaited: ResultKey | None = None
        self._shown: RecordFit | None = None
        self._add_file = action(tr("Add a case file"), lambda: self.step_wanted.emit("data"), primary=True)
        self._asking = invitation(
            tr("There is no case file to check against"),
            tr("You can go on without one. The numbers of cases will then be marked as illustrative."),
            self._add_file,
        )
        self.working = Working(session.jobs, tr("Check the fit"), self.check)
        self.answer = Answer()
        self.since = Choice()
        self.since.setAccessibleName(tr("Use the record from"))
        self.since.setMinimumContentsLength(14)
        self.since.activated.connect(self._set_first_year)
        self._details = action(tr("Details…"), lambda: show_details(self, session.jobs, FIT, self._shown))
        self._pages = QStackedLayout()
        for page in (self._asking, self.working, self.answer):
            self._pages.addWidget(page)
        since = plain_label(tr("Use the record from"), wrap=False)
        self._choices = holding(row(since, self.since, None, self._details, spacing=10))
        layout = column(self._pages, self._choices, spacing=10)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        session.results_changed.connect(self._take_up)

    def question(self) -> str:
        return tr("Does the program's city behave like yours?")

    @property
    def _key(self) -> ResultKey:
        return self.city.id, FIT.id

    def is_waiting_for_user(self) -> bool:
        return record_of(self.project) is None

    def first_stop(self) -> QWidget | None:
        return self._add_file if self.is_waiting_for_user() else None

    def arrive(self) -> None:
        if self._key in self.session.jobs.running:
            self.awaited = self._key
        elif not is_fitted(self.project, self.city):
            self.check()

    def check(self) -> None:
        if record := record_of(self.project):
            self.session.edit_scenario(self.city.id, tr("Case counts"), lambda old: checked_against(old, record))
            self.awaited = self._key
            if current_fit(self.project, self.city):
                self.session.jobs.cancel(self._key)  # one for settings since put back: its end takes this up
                self._take_up()
            else:
                self.solving.run(self._key)
            self.changed.emit()

    def _take_up(self) -> None:
        """Once for each check, so that Undo holds. It also happens after the user has gone on."""
        city = city_of(self.project)
        if city is None or self.awaited != (city.id, FIT.id) or self.awaited in self.session.jobs.running:
            return
        self.awaited = None
        if (fit := current_fit(self.project, city)) and not fit.is_in_use_by(city):
            self.session.edit(tr("Check the fit"), with_fit(self.project, city, fit))

    def _set_first_year(self) -> None:
        settings = {key: value for key, value in self.city.studies.get(FIT.id, {}).items() if key != "first"}
        if year := self.since.currentData():
            settings["first"] = datetime.date(year, 1, 1).isoformat()
        self.session.edit_scenario(self.city.id, tr("Check the fit"), lambda old: old.with_study(FIT.id, settings))
        self.check()

    def _show_fit(self, fit: RecordFit) -> None:
        if fit.cases:
            sentence = tr("The city now follows your record, and every plan uses it.")
            more = tr(
                "It tells how large good and bad years are, not which year will be bad. Your routine control is already included, so plan only what would be new."
            )
            self.answer.show_words(
                sentence, [more, tr(BAD_YEARS_ADD_UP)], gravest(fit, first=old_record_warning(self.project))
            )
            self.answer.tiles.show_figures(fit_figures(fit.cases))
            if fit is not self._shown:
                self._shown = fit
                self.answer.chart.show_figure(fit.figures()[0])
        self._pages.setCurrentWidget(self.answer)

    def _show_work(self) -> None:
        self._pages.setCurrentWidget(self.working)
        if self._key in self.session.jobs.running:
            heading = tr("Checking the fit…")
            words = tr(
                "The city is matched to your record, then tested on seasons that it has not seen. You can go on meanwhile."
            )
        elif problem := self.solving.problem(self._key):
            heading = tr("The fit was not checked")
            words = f"{problem}\n\n{tr('Try again, use another file under Data, or go on without the check.')}"
        else:
            heading, words = (
                tr("The fit needs checking"),
                tr("The city or its record has changed since the last check."),
            )
        self.working.show_state(self._key, heading, words)

    def refresh(self) -> None:
        record, city = record_of(self.project), self.city
        self._choices.setVisible(record is not None)
        if record is None:
            self._pages.setCurrentWidget(self._asking)
            return
        first = str(city.studies.get(FIT.id, {}).get("first", ""))[:4]
        years = [(year, str(year)) for year in years_in(record)[1:]]
        self.since.offer([(None, tr("its beginning")), *years], int(first) if first.isdecimal() else None)
        fit = current_fit(self.project, city) if is_fitted(self.project, city) else None
        self._details.setVisible(fit is not None)
        if fit:
            self._show_fit(fit)
        else:
            self._show_work()
