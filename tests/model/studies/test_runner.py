import multiprocessing
import os
import subprocess
import sys
import threading
from dataclasses import dataclass

import pytest

from tests.fleets import four_vessels
from vtmodel.studies.catalogue import make_study
from vtmodel.studies.options import Options
from vtmodel.studies.runner import StudyProgress, run_studies
from vtmodel.studies.workers import WorkerError, Workers


@dataclass(frozen=True)
class Chore:
    kind: str

    def run(self, stop):
        if self.kind == "fail":
            raise ValueError("no good")
        if self.kind == "die":
            os._exit(1)
        if self.kind == "hang":
            threading.Event().wait()
        return os.getpid()


def test_stop_keeps_what_is_done_and_a_second_run_carries_on(study_here, monkeypatch):
    monkeypatch.setattr("vtmodel.studies.runner._REPORT_EVERY_S", 0)
    study, stop, known = make_study("cost-ratio", four_vessels(), Options()), threading.Event(), {}

    def stop_after_two(progress):
        if progress.done >= 2:
            stop.set()

    [stopped] = run_studies([study], workers=1, stop=stop, on_progress=stop_after_two, known=known)
    assert len(known) == 2 and 0.5 in list(stopped.solves.cost_ratio) and not stopped.complete
    assert not multiprocessing.active_children()

    reports, wanted = [], len(set(next(study.rounds({}))))
    [result] = run_studies([study], workers=2, on_progress=reports.append, known=known)
    assert result.complete and reports[-1].done == reports[-1].total == wanted - 2
    assert result.summary.equals(study_here("cost-ratio", four_vessels()).summary)


def test_stop_ends_even_a_worker_that_does_not_listen():
    stop, pids = threading.Event(), []
    with Workers(2, stop) as workers:
        for landed in workers.run([Chore("hang"), Chore("answer")]):
            if pids := pids + [pid for _, pid in landed]:
                stop.set()
        assert len(multiprocessing.active_children()) == 2
    assert pids != [os.getpid()] and not multiprocessing.active_children()


@pytest.mark.parametrize(("kind", "error"), [("fail", ValueError), ("die", WorkerError)])
def test_a_workers_failure_reaches_the_caller(kind, error):
    with pytest.raises(error), Workers(1, threading.Event()) as workers:
        list(workers.run([Chore(kind)]))
    assert not multiprocessing.active_children()


def test_workers_end_when_their_parent_is_killed(pytestconfig):
    script = f"""
import threading
from {__name__} import Chore, Workers
workers = Workers(1, threading.Event())
for _ in workers.run([Chore("answer"), Chore("hang")]):
    if workers.warm:
        print("running", flush=True)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, cwd=pytestconfig.rootpath) as parent:
        for _ in range(4):
            assert parent.stdout.readline().strip() == b"running"
        parent.kill()
        parent.communicate(timeout=60)  # the worker holds the same pipe, so this returns only when it has gone too


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(None, "3 of 9 solves"), (12, "3 of 9 solves, about 15 s left"), (200, "3 of 9 solves, about 3 minutes left")],
)
def test_progress_says_how_long_is_left(seconds, text):
    assert StudyProgress(done=3, total=9, seconds_left=seconds, starting=False, results=list).text == text
