"""What the plan under edit averts. A rough answer follows each edit at once, and the full one soon after."""

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QHideEvent

from gui.jobs import Jobs, message_for
from gui.route.answer import Answer
from gui.route.working import slim_bar
from projects.route.answers import plan_figures
from projects.route.charts import plan_chart
from projects.route.decision import long_run, plan_sentence, warnings_about, without_action
from projects.scenarios.scenario import Scenario
from projects.studies.planning.compare.over_futures.computing import compare_futures
from projects.studies.planning.compare.over_futures.result import Prospects
from projects.studies.planning.compare.settings import CompareSettings
from solvers.errors import Cancelled
from solvers.wording import tr

_ROUGH_FUTURES = 40
_REMEMBERED = 12
_QUIET_SECONDS = 0.7  # an answer that comes sooner shows no progress bar


class PlanEffect(Answer):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self.more.setMinimumHeight(2 * self.fontMetrics().lineSpacing())  # the chart must not jump under a drag
        self._asked: tuple[Scenario, CompareSettings] | None = None
        self._question: object = None
        self._answers: list[tuple[object, Prospects]] = []
        self.result: Prospects | None = None
        self.bar = slim_bar()
        self.bar.setParent(self.chart)  # over its top edge and outside the layout, so that nothing jumps
        self.bar.setAccessibleName(tr("Working out what this plan averts…"))
        self.bar.hide()
        jobs.ticked.connect(self._show_progress)

    def _show_progress(self) -> None:
        job = self._jobs.running.get(self)
        if job and not job.progress.cancelled and job.age > _QUIET_SECONDS:
            self.bar.setGeometry(0, 0, self.chart.width(), self.bar.height())
            self.bar.setValue(round(1000 * job.progress.fraction))
            self.bar.show()
        else:
            self.bar.hide()

    def hideEvent(self, event: QHideEvent) -> None:
        """With many zones it would take half the processor from the next step for minutes."""
        if not event.spontaneous() and self in self._jobs.running:
            self._question = None
            self._jobs.cancel(self)

    def follow(self, city: Scenario, plan: Scenario, settings: CompareSettings) -> None:
        """With the comparison's own settings, so that the full answer is the one that Decide gives."""
        question = city.inputs, plan.inputs, plan.id, replace(settings, plans=())
        if question == self._question:
            return
        self._question = question
        self._asked = city, replace(settings, plans=(plan,))
        if known := next((result for asked, result in self._answers if asked == question), None):
            self._jobs.cancel(self)
            self._show(known)
            return
        if self.result is None or self.result.plans[0].scenario.id != plan.id:
            self._show_nothing(tr("Working out what this plan averts…"))
        self.tiles.setEnabled(False)  # greyed while they are out of date
        self._start(min(_ROUGH_FUTURES, settings.draws))

    def _start(self, futures: int) -> None:
        if self._asked:
            city, settings = self._asked
            work = partial(compare_futures, city, replace(settings, draws=futures))
            self._jobs.start(self, work, partial(self._done, self._question), partial(self._failed, self._question))

    def _done(self, question: object, result: Prospects) -> None:
        if question != self._question or self._asked is None:
            return
        self._show(result)
        if result.draws < self._asked[1].draws:
            self._start(self._asked[1].draws)
        else:
            self._answers = [(question, result), *self._answers[:_REMEMBERED]]

    def _failed(self, question: object, error: Exception) -> None:
        if question == self._question:
            self._question = None
            if not isinstance(error, Cancelled):
                self._show_nothing(message_for(error))

    def _show_nothing(self, why: str) -> None:
        self.result = None
        self.show_words(why)
        self.tiles.show_figures([figure._replace(value="…", detail=" ") for figure in self.tiles.figures])
        self.chart.canvas.hide()

    def _show(self, result: Prospects) -> None:
        self.result = result
        (entry,) = result.plans
        is_rough = self._asked is not None and result.draws < self._asked[1].draws
        more = [
            *long_run(result, entry),
            tr("These are rough figures: the full ones follow in a moment, and may differ.")
            if is_rough
            else without_action(result),
        ]
        self.show_words(plan_sentence(result, entry), more, warnings_about(result)[:1])
        self.tiles.setEnabled(True)
        self.tiles.show_figures(plan_figures(result, entry))
        self.chart.show_figure(plan_chart(result, entry))
        self.chart.canvas.show()
