"""Every study. One that is listed here gets a page in the window, a command and a place in the project file."""

from projects.studies.backtest import BACKTEST
from projects.studies.batch import BATCH
from projects.studies.bifurcation import BIFURCATION
from projects.studies.channel import CHANNEL
from projects.studies.compare import COMPARE
from projects.studies.critical import CRITICAL
from projects.studies.ensemble import ENSEMBLE
from projects.studies.fit import FIT
from projects.studies.orbit import ORBIT
from projects.studies.plan import PLAN
from projects.studies.run import RUN
from projects.studies.sensitivity import SENSITIVITY
from projects.studies.sweep import SWEEP
from projects.studies.threshold import THRESHOLD

STUDIES = {
    study.id: study
    for study in (
        RUN,
        COMPARE,
        PLAN,
        FIT,
        BACKTEST,
        CHANNEL,
        THRESHOLD,
        CRITICAL,
        ORBIT,
        BIFURCATION,
        SWEEP,
        SENSITIVITY,
        ENSEMBLE,
        BATCH,
    )
}
