"""The questions that can be asked of a scenario."""

from collections.abc import Callable
from functools import partial

from gui.forms.base import ScenarioForm
from gui.session import Session
from gui.widgets import button, column, plain_label
from projects.studies.catalogue import STUDIES
from solvers.wording import tr


class StudiesForm(ScenarioForm):
    def __init__(self, session: Session, scenario_id: str, open_study: Callable[[str], None]) -> None:
        super().__init__(session, scenario_id, tr("What do you want to know?"))
        for study in STUDIES.values():
            if study.offered(self.scenario):
                self.add(
                    column(
                        button(tr(study.title), partial(open_study, study.id)),
                        plain_label(tr(study.help), "hint"),
                        spacing=1,
                    )
                )

    def refresh(self) -> None:
        """It holds nothing that an edit can change."""
