"""The `compare` study, which begins with the baseline's own plans."""

from dataclasses import replace

from projects.campaigns.outcomes import can_be_planned
from projects.futures.ranges import has_futures
from projects.options import Document
from projects.scenarios.scenario import Scenario
from projects.studies.context import Context, other_scenarios
from projects.studies.planning.compare.computing import compare
from projects.studies.planning.compare.over_futures.computing import FEWEST_FUTURES, compare_futures
from projects.studies.planning.compare.over_futures.result import Prospects
from projects.studies.planning.compare.result import Comparison
from projects.studies.planning.compare.settings import CompareSettings
from projects.studies.study import Result, Study
from solvers.progress import Progress
from solvers.wording import phrase


def _its_plans(context: Context) -> Document:
    variants = context.variants
    return {"plans": [variant.id for variant in variants] or list(other_scenarios(context))}


def _compare(scenario: Scenario, settings: CompareSettings, progress: Progress) -> Result:
    if not has_futures(scenario.model):
        return compare(scenario, settings, progress)
    if progress.is_watched and settings.draws >= 5 * FEWEST_FUTURES:
        share = FEWEST_FUTURES / (FEWEST_FUTURES + settings.draws)
        progress.preview = compare_futures(scenario, replace(settings, draws=FEWEST_FUTURES), progress.part(0.0, share))
        progress = progress.part(share, 1.0)
    return compare_futures(scenario, settings, progress)


COMPARE = Study(
    "compare",
    phrase("Compare plans"),
    phrase("Cases averted and cost of each plan against this scenario as the baseline."),
    CompareSettings,
    Comparison,
    _compare,
    other_results=(Prospects,),
    offered=can_be_planned,
    runs_unasked=True,
    on_baseline=True,
    starter=_its_plans,
    spreads=True,
)
