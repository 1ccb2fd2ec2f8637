"""A scenario's inputs in words, and what differs between scenarios."""

from collections.abc import Sequence
from typing import NamedTuple

from projects.campaigns.placeholders import as_placeholder
from projects.campaigns.timeline import describe_timing
from projects.languages import show_date
from projects.options import options_of
from projects.scenarios.coverage import differ_only_in_parts, uncut
from projects.scenarios.interventions import TIMING_KEYS, Intervention, keys_of
from projects.scenarios.knobs import intervention_keys, knob, stated_parameters
from projects.scenarios.scenario import Scenario
from projects.tables.table import Table, table_of_rows
from solvers.problem.forcing import Setting, Sinusoid
from solvers.problem.forcing import Table as ForcingTable
from solvers.wording import amount, tr


def describe_setting(setting: Setting) -> str:
    if isinstance(setting, Sinusoid):
        return tr(
            "Wave: {mean} ± {size:.0%}, peak on day {peak}",
            mean=setting.mean,
            size=setting.amplitude,
            peak=setting.peak,
        )
    if isinstance(setting, ForcingTable) and setting.names:
        return "; ".join(f"{name} {amount(value)}" for name, value in zip(setting.names, setting.values, strict=True))
    if isinstance(setting, ForcingTable):
        return tr(
            "Table of {count:,} values, from {low} to {high}",
            count=len(setting.values),
            low=setting.extremes[0],
            high=setting.extremes[1],
        )
    return amount(setting, 6)


def describe_intervention(item: Intervention, scenario: Scenario) -> str:
    declared = options_of(Intervention)
    blank = Intervention(item.kind)
    item = scenario.priced(item)
    keys = [
        key
        for key in keys_of(item.kind)
        if key not in ("name", "zones", "placeholders", *TIMING_KEYS) and getattr(item, key) != getattr(blank, key)
    ]
    details = []
    for key in keys:
        detail = f"{tr(declared[key].label)}: {amount(float(getattr(item, key)))} {tr(declared[key].unit)}".strip()
        details.append(as_placeholder(detail, scenario) if key in item.placeholders else detail)
    if item.zones:
        details.append(f"{tr(declared['zones'].label)}: {', '.join(item.zones)}")
    return ". ".join([describe_timing(item, scenario.start), *details])


class Input(NamedTuple):
    label: str
    value: object
    words: str


def inputs_of(scenario: Scenario) -> dict[str, Input]:
    model = scenario.model
    found = {
        "#model": Input(tr("Model"), uncut(model), tr(model.title)),
        "#days": Input(tr("Length of the run"), scenario.days, tr("{days} days", days=float(scenario.days))),
        "#start": Input(tr("Start date"), scenario.start, show_date(scenario.start) if scenario.start else "–"),
        "#discount": Input(tr("Discount rate"), scenario.discount, tr("{rate:.1%} a year", rate=scenario.discount)),
    }
    for name in stated_parameters(scenario):
        setting = scenario.setting(name)
        title = knob(scenario, name).label
        label = as_placeholder(title, scenario) if name in scenario.placeholder_parameters else title
        found[name] = Input(label, setting, describe_setting(setting))
    for name, value in scenario.initial.items():
        found[name] = Input(knob(scenario, name).label, value, amount(value, 6))
    for key, item in zip(intervention_keys(scenario), scenario.interventions, strict=True):
        found[f"#{key}"] = Input(tr(item.method.label), item, describe_intervention(item, scenario))
    return found


def differences(scenarios: Sequence[Scenario]) -> Table:
    each = [inputs_of(scenario) for scenario in scenarios]
    labels = {key: entry.label for inputs in each for key, entry in inputs.items()}
    rows = []
    for key, label in labels.items():
        entries = [inputs.get(key, Input(label, None, "–")) for inputs in each]
        if any(entry.value != entries[0].value for entry in entries):
            rows.append([label, *(entry.words for entry in entries)])
    headings = [("input", tr("Input")), *((scenario.name, scenario.name) for scenario in scenarios)]
    return table_of_rows("differences", tr("What differs"), headings, rows)


def _besides_interventions(scenario: Scenario) -> dict[str, Input]:
    inputs = {key: each for key, each in inputs_of(scenario).items() if not isinstance(each.value, Intervention)}
    del inputs["#days"]  # a comparison runs all for as long
    return inputs


def _plainly_alike(one: Scenario, other: Scenario) -> bool:
    """In all that `_besides_interventions` lists. Most plans are, and listing it is slow with many zones."""
    stated = ("start", "discount", "parameters", "initial", "currency", "dollar_rate")
    is_stated_alike = all(getattr(one, key) == getattr(other, key) for key in stated)
    return is_stated_alike and differ_only_in_parts(one.model, other.model)


def foreign_differences(scenarios: Sequence[Scenario]) -> list[str]:
    """For each plan that differs from the first scenario in anything but its interventions, a sentence that says so."""
    plans = [plan for plan in scenarios[1:] if not _plainly_alike(scenarios[0], plan)]
    baseline, said = _besides_interventions(scenarios[0]) if plans else {}, []
    for plan in plans:
        own = _besides_interventions(plan)
        keys = [
            key
            for key in baseline | own
            if key not in own or key not in baseline or own[key].value != baseline[key].value
        ]
        if "#model" in keys:
            keys = ["#model"]
        if keys:
            said.append(
                tr(
                    "“{name}” differs from the baseline in more than its interventions: {inputs}. The effect of that is counted as the plan's.",
                    name=plan.name,
                    inputs="; ".join((baseline | own)[key].label for key in keys),
                )
            )
    return said


def money(value: float, scenario: Scenario) -> str:
    return f"{amount(float(value))} {scenario.currency}".strip()
