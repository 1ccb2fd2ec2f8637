"""The ways in which files reach a project's data, for any page or menu to call."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from gui.choosing import choose_several_to_open, reporting_errors
from gui.session import Session
from gui.widgets import run_dialog
from projects.data.dataset import Dataset
from projects.imports.cells import SUFFIXES, Source
from solvers.wording import tr


def import_sources(
    parent: QWidget, session: Session, sources: Sequence[Source], onto: Dataset | None = None
) -> Dataset | None:
    """Through the dialog, as a new data set or as an addition to one. None if the user gives up."""
    from gui.pages.import_dialog import ImportDialog  # the start does not wait for the readers

    dialog = ImportDialog(parent, session.jobs, sources, onto, session.project.atlas)
    if not (run_dialog(dialog) and (dataset := dialog.dataset)):
        return None
    session.edit(tr("Import"), session.project.with_dataset(dataset.id, dataset))
    return dataset


def _opened(paths: Sequence[Path]) -> list[Source]:
    import projects.imports.adding  # noqa: F401 - here, so that the dialog need not wait for the readers

    return [Source.of(path) for path in paths]


def import_files(
    parent: QWidget, session: Session, paths: Sequence[Path] = (), onto: Dataset | None = None
) -> Dataset | None:
    """Asks for them if none is given: an office often keeps one a year."""
    chosen = paths or choose_several_to_open(parent, tr("Tables"), SUFFIXES)
    if chosen:
        with reporting_errors(parent):
            sources = session.jobs.wait_for(parent, tr("Opening…"), lambda _: _opened(chosen))
            return import_sources(parent, session, sources, onto)
    return None


def add_files(parent: QWidget, session: Session, dataset_id: str, paths: Sequence[Path] = ()) -> bool:
    """Add this week's file: asks for it if none is given, and shows what it changes. Whether it was added."""
    return import_files(parent, session, paths, session.project.dataset(dataset_id)) is not None
