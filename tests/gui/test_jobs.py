from PySide6.QtCore import QThread

from vtgui.jobs import JobRunner


def until_stopped(report, stop):
    report("begun")
    stop.wait()
    report("ending")
    return "best so far"


def listening():
    runner, heard = JobRunner(), []
    for signal in (runner.progressed, runner.finished, runner.failed):
        signal.connect(heard.append)
    return runner, heard


def test_a_stopped_job_still_lands(qtbot):
    runner, heard = listening()
    runner.start(until_stopped)
    runner.stop()
    qtbot.waitUntil(lambda: not runner.running)
    assert heard == ["begun", "ending", "best so far"]


def test_a_job_that_another_has_replaced_cannot_land(qtbot):
    runner, heard = listening()
    runner.start(until_stopped)
    runner.start(lambda report, stop: "second")
    qtbot.waitUntil(lambda: not runner.findChildren(QThread))
    assert heard == ["second"]


def test_an_error_is_handed_over(qtbot):
    runner, heard = listening()
    runner.start(lambda report, stop: 1 / 0)
    qtbot.waitUntil(lambda: not runner.running)
    assert [type(error) for error in heard] == [ZeroDivisionError]
