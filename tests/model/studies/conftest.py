import threading

import pytest

from vtmodel.studies.catalogue import make_study
from vtmodel.studies.options import Options


@pytest.fixture(scope="session")
def study_here():
    """Runs a study in this process, which is quicker than starting workers."""

    def run(key, subject, **options):
        study, known = make_study(key, subject, Options(**options)), {}
        for tasks in study.rounds(known):
            for task in tasks:
                if task not in known:
                    known[task] = task.run(threading.Event())
        return study.result(known)

    return run
