"""The things a user asks for whose stalls are measured: each is a name and the function that asks."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox

from gui.shell.tree import MAP, Place
from projects.project.sources import open_source

STUDIES = (
    ("wolbachia-suppression", "compare"),
    ("three-year-budget", "plan"),
    ("culling-map", "sweep"),
    ("yang-3", "ensemble"),
    ("synthetic-calibration", "fit"),
    ("city-choices", "compare"),
    ("city-calibration", "fit"),
    ("city-budget", "plan"),
    ("city-zones", "compare"),
)


def _map_with_cases(count, across, years):
    from projects.commands.data import read_data
    from projects.imports.recipe import Recipe
    from projects.maps.reading import Choices, ZoneReader
    from tests import made_up_maps

    names = [f"Zone {number}" for number in range(count)]
    with tempfile.TemporaryDirectory() as folder:
        rings = made_up_maps.squares(across, across)[:count]
        boundaries = made_up_maps.geojson(Path(folder, "map.geojson"), rings, names)
        people = made_up_maps.people_csv(Path(folder, "people.csv"), names)
        atlas = ZoneReader().draft(Choices(boundaries=boundaries, people=people)).atlas
        return atlas, read_data(made_up_maps.cases_csv(Path(folder, "cases.csv"), names, years), Recipe(zone="zone"))


def along_the_route(measures):
    """Each step as it is first reached, with the work that it starts."""
    window = measures.window
    for source, steps in (
        ("city-calibration", ("city", "data", "fit")),
        ("city-choices", ("plans", "decide", "report")),
    ):
        measures.open(source)
        measures.settle()
        for step in steps:
            yield f"the step {step}", partial(window.show_route, step)


def on_the_map(measures):
    """A map of 400 zones, with four years of cases in each."""
    atlas, cases = _map_with_cases(400, 20, 4)
    measures.open("ross-macdonald")
    measures.session.edit("Import", replace(measures.session.project, atlas=atlas, datasets=(cases,)))
    measures.settle()
    yield "the map", partial(measures.window.workspace.go, MAP)


def write_projects(folder):
    """For the visits to open. Another process writes them, so that what they need is not yet imported."""
    from projects.maps.city import with_zones
    from projects.project.project import Project
    from projects.project.storage.project_writer import write_project
    from projects.route.plans import comparing_all, new_plan
    from projects.scenarios.starters import new_intervention
    from projects.studies.planning.compare.over_futures.computing import FEWEST_FUTURES
    from tests.benchmarks.errands import write_files

    write_files(Path(folder))
    atlas, cases = _map_with_cases(94, 10, 8)
    few_futures = {"compare": {"draws": FEWEST_FUTURES}}  # more would take minutes, all of them on other threads
    city = with_zones(replace(open_source("city-choices").scenarios[0], studies=few_futures), atlas)
    project = Project("Zones", (city,), datasets=(cases,), atlas=atlas, opens_at="city")
    for kind, zones in (("release", atlas.names[:30]), ("adulticide", ())):
        project = project.adding(new_plan(project, city, [replace(new_intervention(kind, city), zones=zones)]))
    write_project(comparing_all(project, city), Path(folder, "zones.h5"), None)
    plans = replace(open_source("city-choices"), datasets=open_source("city-calibration").datasets, opens_at="plans")
    write_project(plans, Path(folder, "plans.h5"), None)


def _menu(application, name):
    return lambda: application.window.menus.actions[name].trigger()


def _typing(field, text):
    field.setText(text)
    return field.finish


def a_new_city(application, folder):
    window = application.window
    yield "a shelf of the gallery", partial(window.welcome.gallery.show_shelf, "models")
    yield "Plan for my city", window.plan_for_city
    window.route.step.basics.controls["population"].setText("50000")
    yield "on to Data", window.route.onward.click
    yield "reading a case file", partial(window.import_data, Path(folder, "cases.csv"))
    yield "on to Plans", window.route.onward.click
    yield "a first plan", window.route.step.cards["release"].click
    yield "on to Decide", window.route.onward.click
    yield "the budget", partial(window.route.step.tabs.setCurrentIndex, 1)
    yield "on to Report", window.route.onward.click
    yield "the manual", _menu(application, "manual")
    yield "the field evidence", _menu(application, "evidence")


def a_saved_project(application, folder):
    window = application.window
    yield "opening it at Plans", partial(window.files.open, Path(folder, "plans.h5"))
    yield "another plan", partial(window.route.step.tabs.setCurrentIndex, 1)
    yield "Decide", partial(window.show_route, "decide")
    yield "its details", window.route.step.details.click
    yield "the report's preview", window.write_report
    yield "saving", window.files.save
    yield "Spanish", _menu(application, "language es")
    yield "the modeller's view", _menu(application, "model_view")
    yield "the dark look", _menu(application, "theme dark")
    yield "This week", _menu(application, "week")
    yield "back to the route", _menu(application, "route")


def a_city_of_94_zones(application, folder):
    window = application.window
    yield "opening it", partial(window.files.open, Path(folder, "zones.h5"))
    yield "its map", window.route.step.zones.click
    yield "Data", partial(window.show_route, "data")
    yield "Plans", partial(window.show_route, "plans")
    yield "choosing zones", window.route.step.editor.form.on_map.click
    yield "Where first", window.route.step.where.click
    yield "another plan", partial(window.route.step.tabs.setCurrentIndex, 1)
    yield "another coverage", _typing(window.route.step.editor.form.effect.controls["coverage"], "55%")
    yield "the choice of a new plan", window.route.step.another.click
    yield "a new plan", window.route.step.cards["residual"].click
    yield "combining it", window.route.step.editor.adding.actions()[0].trigger
    yield "Decide", partial(window.show_route, "decide")
    yield "its details", window.route.step.details.click
    yield "who gains", window.route.step.gains.click
    yield "Report", partial(window.show_route, "report")
    yield "This week", _menu(application, "week")
    yield "the modeller's view", partial(window.workspace.go, Place("parameters", window.workspace.scenario.id))


def a_model(application, _folder):
    window = application.window
    yield "opening it", partial(window.open_source, "town")
    scenario = window.workspace.scenario.id
    for kind in ("model", "start", "interventions", "results", "parameters"):
        yield kind, partial(window.workspace.go, Place(kind, scenario))
    yield "the advanced parameters", window.workspace.form.findChild(QCheckBox, "unfold").click
    yield "an example on the route", partial(window.open_source, "city-fogging")


# Each begins at the welcome page of a process of its own, so that it pays for all that it is the first to use.
VISITS = {
    "a new city": a_new_city,
    "a saved project": a_saved_project,
    "a city of 94 zones": a_city_of_94_zones,
    "a model": a_model,
}
