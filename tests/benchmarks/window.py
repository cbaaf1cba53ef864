"""How long the whole window is held up by each everyday step, on a very large fleet beside a small one.

python -m tests.benchmarks.window [WORKBOOK]      the workbook takes the place of the large fleet

Set QT_QPA_PLATFORM to use a real screen.
"""

import os
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from tests.gui.window.driving import write_fleet
from vtgui.shell.main_window import MainWindow
from vtmodel.inputs.edits import set_field
from vtmodel.inputs.fields import TableName
from vtmodel.solver import warm_up
from vtmodel.studies.generator import Recipe, generate

SOLVE_S = 10


def longest_stall_ms(step, busy=lambda: False):
    """The longest wait between two ticks of a fast timer, from the step until all has been quiet for a moment."""
    ticks, loop, timer = [time.perf_counter()], QEventLoop(), QTimer(interval=2)
    quiet = []

    def tick():
        ticks.append(time.perf_counter())
        quiet[:] = [] if busy() else [*quiet, ticks[-1]]
        if quiet and quiet[-1] - quiet[0] > 0.3:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    step()
    loop.exec()
    return 1000 * max(later - earlier for earlier, later in pairwise(ticks))


def measure(path):
    window = MainWindow()
    window.show()
    session, solver, autosave = window.session, window.solver, window.autosave
    longest_stall_ms(lambda: None)
    yield "open", longest_stall_ms(lambda: window.opener.open_path(path))
    solver.options.time_limit_s = SOLVE_S
    yield "solve, and draw the plan", longest_stall_ms(solver.solve, lambda: solver.jobs.running)
    name = session.scenario.followers[0].name
    yield "select a follower", longest_stall_ms(lambda: window.selection.select_vessel(name, session.schedule))
    yield "price every train", longest_stall_ms(lambda: window.editor.prices(name))
    other = next(one.leader for one in window.editor.prices(name).values() if one.allowed and not one.current)
    yield "move a follower", longest_stall_ms(lambda: window.editor.move_follower(name, other))
    yield "undo", longest_stall_ms(session.undo_stack.undo)
    dearer = set_field(session.inputs, TableName.FOLLOWERS, name, "cost", 999.0)
    yield "edit a cell", longest_stall_ms(lambda: session.edit_inputs("", dearer))
    yield "autosave", longest_stall_ms(autosave.write_soon, lambda: autosave.jobs.running)
    yield "save", longest_stall_ms(window.saver.save)
    window.shut_down()


def main():
    with tempfile.TemporaryDirectory() as home:
        os.environ["VESSELTRAIN_HOME"] = home
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        application = QApplication([])
        warm_up()
        small = write_fleet(Path(home, "small.xlsx"), generate(Recipe(leaders=6, followers=24)))
        large = Path(home, "large.xlsx")
        if sys.argv[1:]:
            large.write_bytes(Path(sys.argv[1]).read_bytes())
        else:
            write_fleet(large, generate(Recipe(leaders=120, followers=640, max_followers=8)))
        rows = list(zip(list(measure(small)), list(measure(large)), strict=True))
        print(f"{'longest stall (ms)':28}{'6 x 24':>8}{'large':>8}   on {application.platformName()}")
        for (step, small_ms), (_, large_ms) in rows:
            print(f"{step:28}{small_ms:8.0f}{large_ms:8.0f}")


if __name__ == "__main__":
    main()
