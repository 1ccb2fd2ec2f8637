"""What a report says, section by section, from a project whose results are up to date."""

import datetime
from collections.abc import Iterator
from dataclasses import replace

from projects import VERSION
from projects.figures.figure import Figure, line
from projects.figures.painter import render, size_of
from projects.languages import date_of, show_date, show_day
from projects.planning.differences import describe_intervention, describe_setting
from projects.planning.outcomes import costs_of, rounds_of
from projects.planning.timeline import describe_timing, timeline_panel
from projects.reports.blocks import TEXT_WIDTH, Block, NewPage, Picture, Text, grids_of
from projects.reports.settings import SECTIONS, ReportSettings, logo_picture
from projects.scenarios.knobs import knob
from projects.scenarios.project import Project
from projects.scenarios.scenario import Scenario
from projects.studies.catalogue import STUDIES
from projects.studies.compare import Comparison
from projects.studies.curves import time_figure
from projects.studies.run import Trajectory
from projects.studies.study import Result, view_of
from projects.tables.table import Table, table_of_rows
from solvers.progress import Progress
from solvers.wording import amount, tr

_LONGEST_TABLE = 60
_CALIBRATIONS = ("fit", "backtest", "channel")


class Contents:
    def __init__(self, project: Project, settings: ReportSettings, progress: Progress, left_out: list[str]) -> None:
        self._left_out = left_out
        self.project, self.settings, self.progress = project, settings, progress
        self.title = settings.title or project.name or project.scenarios[0].name
        self._warned: set[str] = set()

    def _results(self, *studies: str) -> list[tuple[Scenario, str, Result]]:
        found = [
            (scenario, study, self.project.results.get((scenario.id, study)))
            for scenario in self.project.scenarios
            for study in studies
        ]
        return [(scenario, study, record.result) for scenario, study, record in found if record]

    def _run(self, scenario: Scenario) -> Trajectory:
        result = self.project.results[scenario.id, "run"].result
        assert isinstance(result, Trajectory)
        return result

    def _picture(self, scenario: Scenario, study: str, figure: Figure, height: float | None = None) -> Picture:
        self.progress.check()
        view = replace(view_of(scenario, study, figure.key), size="page", width=TEXT_WIDTH, height=height)
        view = replace(view, height=height or min(size_of(figure, view)[1], 18.0) * 0.85)
        return Picture(render(figure, view, "png", 200), *size_of(figure, view))

    def _warnings(self, result: Result) -> Iterator[Block]:
        for warning in filter(None, [result.failure_message(), *result.warnings()]):
            if warning not in self._warned and warning not in result.sentences():
                self._warned.add(warning)
                yield Text(warning, "warning")

    @staticmethod
    def _table(table: Table) -> Iterator[Block]:
        if 0 < len(table) <= _LONGEST_TABLE:
            yield Text(table.title, "small_heading")
            yield from grids_of(table)

    def _result(self, scenario: Scenario, study: str, result: Result) -> Iterator[Block]:
        yield Text(f"{tr(STUDIES[study].title)}: {scenario.name}", "subheading")
        yield from map(Text, result.sentences())
        yield from self._warnings(result)
        yield from (self._picture(scenario, study, figure) for figure in result.figures())
        yield from (block for table in result.tables()[:1] if len(table) <= 25 for block in self._table(table))

    def first_page(self) -> Iterator[Block]:
        settings, subject = self.settings, self.project.scenarios[0]
        comparisons = [result for _, _, result in self._results("compare") if isinstance(result, Comparison)]
        subject = comparisons[0].scenario if comparisons else subject
        yield from [logo_picture(settings.logo)] if settings.logo else []
        yield Text(self.title, "title")
        yield Text(" · ".join(filter(None, (settings.author, show_date(datetime.date.today(), "long")))), "small")
        yield from [Text(settings.notes)] * bool(settings.notes)
        span = {"first": show_day(0, subject.start), "last": show_day(subject.days, subject.start)}
        yield Text(tr("The question"), "heading")
        if comparisons:
            yield Text(
                tr(
                    "Which plan averts the most dengue for its cost, from {first} to {last}, compared with “{baseline}”?",
                    baseline=subject.name,
                    **span,
                )
            )
            yield Text(tr("The plans"), "heading")
            for plan in comparisons[0].scenarios[1:]:
                own = [item for item in plan.interventions if item not in subject.interventions]
                yield Text(
                    f"{plan.name}. "
                    + (
                        "; ".join(f"{item.title}: {describe_timing(item, plan.start)}" for item in own)
                        or tr("It differs in its parameters")
                    )
                    + ".",
                    "bullet",
                )
        else:
            yield Text(
                tr("What happens from {first} to {last} in “{scenario}”?", scenario=subject.name, **span)
                + " "
                + tr(subject.model.summary)
            )
        yield Text(tr("What the model says"), "heading")
        others = [
            result
            for scenario, _, result in self._results("plan", "threshold", "critical", "fit")
            if scenario.id == subject.id
        ]
        leading: list[Result] = [comparisons[0]] if comparisons else [self._run(subject), *others]
        for result in leading:
            yield from (Text(sentence, "bullet") for sentence in result.sentences())
        warnings = [
            block for result in (*leading, *(others if comparisons else ())) for block in self._warnings(result)
        ]
        warnings += [Text(reason, "warning") for reason in self._left_out]
        yield from [Text(tr("Warnings"), "heading"), *warnings] if warnings else []

    def figures(self) -> Iterator[Block]:
        for scenario, study, result in self._results("compare"):
            yield from (self._picture(scenario, study, figure) for figure in result.figures())
        overlaid = {
            other.scenario.name for scenario in self.project.scenarios for other in self._run(scenario).overlays
        }
        for scenario in self.project.scenarios:
            if scenario.name not in overlaid or self._run(scenario).overlays:
                yield self._picture(scenario, "run", self._run(scenario).figures()[0])

    def comparison(self) -> Iterator[Block]:
        for _, _, result in self._results("compare"):
            yield from (block for table in result.tables() if table.key != "weekly" for block in self._table(table))

    def calendar(self) -> Iterator[Block]:
        for scenario in (scenario for scenario in self.project.scenarios if scenario.interventions):
            responses, rows = self._run(scenario).responses, []
            for item, rounds, cost in zip(
                scenario.interventions, rounds_of(scenario, responses), costs_of(scenario, responses), strict=True
            ):
                ends = (
                    [date_of(day, scenario.start) if scenario.start else day for day in rounds[[0, -1]].tolist()]
                    if len(rounds)
                    else [None, None]
                )
                rows.append([item.title, describe_intervention(item, scenario), *ends, len(rounds), cost])
            headings = [
                tr("Intervention"),
                tr("Details"),
                tr("First round"),
                tr("Last round"),
                tr("Rounds"),
                f"{tr('Cost')} {scenario.currency}".strip(),
            ]
            yield Text(scenario.name, "subheading")
            panel = timeline_panel(scenario, responses)
            whole_run = replace(panel, series=(*panel.series, line("ends", "", [0, scenario.days], [-9, -9])))
            yield self._picture(
                scenario, "calendar", time_figure("calendar", "", scenario, [whole_run]), 2.4 + 0.7 * len(rows)
            )
            yield from grids_of(table_of_rows("", "", [(heading, heading) for heading in headings], rows))

    def calibration(self) -> Iterator[Block]:
        yield from (block for found in self._results(*_CALIBRATIONS) for block in self._result(*found))

    def analyses(self) -> Iterator[Block]:
        others = [study for study in STUDIES if study not in ("run", "compare", *_CALIBRATIONS)]
        yield from (block for found in self._results(*others) for block in self._result(*found))

    def assumptions(self) -> Iterator[Block]:
        for model in dict.fromkeys(scenario.model for scenario in self.project.scenarios):
            yield Text(tr("Model: {title}", title=tr(model.title)), "subheading")
            yield from (Text(paragraph) for paragraph in tr(model.description).split("\n\n") if paragraph)
            yield from (Text(tr(note), "bullet") for note in model.notes)
            yield from [Text(tr("Source: {source}.", source=tr(model.citation).rstrip(".")), "small")] * bool(
                model.citation
            )
        for scenario in self.project.scenarios:
            yield from [Text(f"{scenario.name}: {scenario.notes}")] * bool(scenario.notes)
        if self._results("compare"):
            yield Text(
                tr(
                    "Costs are discounted to the first day; cases are not. Intervals cover only the uncertainty that was entered or calibrated, not that of the model itself."
                )
            )

    def parameters(self) -> Iterator[Block]:
        for scenario in self.project.scenarios:
            baseline, rows = self.project.find(scenario.baseline), []
            for name, about in scenario.model.parameters.items():
                if baseline and baseline.model == scenario.model and baseline.setting(name) == scenario.setting(name):
                    continue
                fitted = scenario.draws is not None and name in scenario.draws.names
                source = (
                    tr("Calibrated") if fitted else tr("Entered") if name in scenario.parameters else tr(about.source)
                )
                spread = (
                    tr("{low} to {high}", low=scenario.ranges[name][0], high=scenario.ranges[name][1])
                    if name in scenario.ranges
                    else ""
                )
                rows.append([about.title, describe_setting(scenario.setting(name)), tr(about.unit), spread, source])
            started = {
                name: value
                for name, value in scenario.initial.items()
                if not baseline or baseline.initial.get(name) != value
            }
            rows += [
                [
                    knob(scenario, name).title,
                    describe_setting(value),
                    tr(scenario.model.states[name].unit),
                    "",
                    tr("Entered"),
                ]
                for name, value in started.items()
            ]
            if rows:
                yield Text(
                    tr("{name}: where it differs from “{baseline}”", name=scenario.name, baseline=baseline.name)
                    if baseline
                    else scenario.name,
                    "subheading",
                )
                yield from grids_of(
                    table_of_rows(
                        "",
                        "",
                        [
                            (text, text)
                            for text in (tr("Parameter"), tr("Value"), tr("Unit"), tr("Range"), tr("Source"))
                        ],
                        rows,
                    )
                )

    def reproduction(self) -> Iterator[Block]:
        yield Text(
            tr(
                "Made with AedesLab {version}. The project file holds every input; the same version and seeds give the same numbers.",
                version=VERSION,
            )
        )
        rows = [
            [
                self.project.scenario(key[0]).name,
                tr(STUDIES[key[1]].title),
                record.version,
                str(record.settings.get("seed", "–")),
                amount(record.result.scenario.tolerance),
            ]
            for key, record in self.project.results.items()
            if self.project.find(key[0])
        ]
        yield from grids_of(
            table_of_rows(
                "",
                "",
                [
                    (text, text)
                    for text in (tr("Scenario"), tr("Result"), tr("Version"), tr("Random seed"), tr("Solver tolerance"))
                ],
                rows,
            )
        )

    def blocks(self) -> list[Block]:
        later: list[Block] = []
        first = list(self.first_page())
        for done, (section, title) in enumerate(SECTIONS.items()):
            self.progress.report(done / len(SECTIONS))
            if section in self.settings.sections and (blocks := list(getattr(self, section)())):
                later += [Text(tr(title), "heading"), *blocks]
        return first + ([NewPage(), *later] if later else [])
