"""Solves scenarios with the code of any checkout, so that two versions can take turns in one run.

Run as a script, it reads one job from each line of its input and answers with one line. It uses only the public API of
the first release.
"""

import json
import os
import subprocess
import sys
import time
import warnings
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

VOYAGE = ("name", "port", "ready_h", "cost_per_h", "due_h", "penalty_per_h")


class Solved(NamedTuple):
    seconds: float
    cpu_seconds: float
    proven: bool
    cost: float
    bound: float


@contextmanager
def solver_of(checkout):
    """A function that solves a scenario of the paper's kind, with size limits, in a process of that checkout."""
    env = {**os.environ, "PYTHONPATH": str(checkout), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-P", __file__]
    with subprocess.Popen(command, env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
        used = child.stdout.readline().strip()
        if not used or not Path(used).samefile(checkout):
            child.stdin.close()
            raise SystemExit(f"{checkout} is not a checkout of this project that runs here.")

        def solve(scenario, limit_s):
            print(json.dumps([_described(scenario), limit_s]), file=child.stdin, flush=True)
            return Solved(*json.loads(child.stdout.readline()))

        yield solve


def _described(scenario):
    return {
        "ports": [port.name for port in scenario.ports],
        "hub": scenario.hub,
        "distances_nm": scenario.distances_nm,
        "leaders": [{key: getattr(v, key) for key in (*VOYAGE, "max_followers")} for v in scenario.leaders],
        "followers": [{key: getattr(v, key) for key in VOYAGE} for v in scenario.followers],
        "direction": scenario.settings.direction,
        "speed_kn": scenario.settings.speed_kn,
    }


def _serve():
    import vtmodel

    warnings.filterwarnings("error", "the lower bound")
    print(Path(vtmodel.__file__).parents[1], flush=True)
    for line in sys.stdin:
        case, limit_s = json.loads(line)
        scenario = vtmodel.Scenario(
            ports=tuple(map(vtmodel.Port, case["ports"])),
            hub=case["hub"],
            distances_nm=tuple(map(tuple, case["distances_nm"])),
            leaders=tuple(vtmodel.Leader(**fields) for fields in case["leaders"]),
            followers=tuple(vtmodel.Follower(**fields) for fields in case["followers"]),
            settings=vtmodel.Settings(direction=vtmodel.Direction(case["direction"]), speed_kn=case["speed_kn"]),
        )
        began, cpu_began = time.perf_counter(), time.process_time()
        solution = vtmodel.solve(scenario, time_limit_s=limit_s)
        times = time.perf_counter() - began, time.process_time() - cpu_began
        answer = *times, solution.status == "optimal", solution.schedule.objective, solution.lower_bound
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    _serve()
