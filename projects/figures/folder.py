"""Writes every figure of a project to a folder."""

from contextlib import suppress
from pathlib import Path

from projects.figures.painter import export_figure
from projects.scenarios.project import Project, unused_name
from projects.storage.files import file_stem
from projects.studies.catalogue import STUDIES
from projects.studies.refresh import refreshed
from projects.studies.study import view_of
from solvers.progress import Progress
from solvers.wording import tr


def export_all(
    project: Project, folder: Path, file_format: str, progress: Progress
) -> tuple[Project, list[Path], list[str]]:
    """Results that are missing or out of date are computed first. No file already in the folder is replaced.

    Returns the project with those results, the files written, and what had to be left out.
    """
    (project, left_out), written = refreshed(project, progress), []
    with suppress(OSError):  # writing the first figure will say why
        folder.mkdir(parents=True, exist_ok=True)
    taken = [path.stem.lower() for path in folder.glob(f"*.{file_format}")]
    for (scenario_id, study), record in project.results.items():
        scenario = project.find(scenario_id)
        if scenario is None:
            continue
        for figure in record.result.figures():
            progress.check()
            stem = f"{file_stem(scenario.name)} - {file_stem(tr(STUDIES[study].title))} - {figure.key}"
            taken.append(unused_name(stem.lower(), taken))
            written.append(folder / f"{stem}{taken[-1].removeprefix(stem.lower())}.{file_format}")
            export_figure(figure, view_of(scenario, study, figure.key), written[-1])
    return project, written, left_out
