"""Solves a PuLP model with HiGHS, where CBC cannot run: PuLP ships none for Apple silicon or Windows on ARM."""

import math

import highspy
import numpy as np
import pulp

from vtmodel.solver.base.run import Run
from vtmodel.solver.mip.answer import INTEGER_TOLERANCE, Answer


def minimise(problem: pulp.LpProblem, run: Run, *, cutoff: float = math.inf, max_nodes: int | None = None) -> Answer:
    """Like `cbc.minimise`, in this process and without a file."""
    variables = problem.variables()
    highs = highspy.Highs()
    highs.silent()
    _load(highs, problem, variables)
    if run.over:
        return Answer()
    highs.setOptionValue("time_limit", float(run.seconds_left))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_feasibility_tolerance", INTEGER_TOLERANCE)
    highs.setOptionValue("objective_bound", float(cutoff))
    if max_nodes is not None:
        highs.setOptionValue("mip_max_nodes", max(1, max_nodes))
    for interrupt in (highs.cbMipInterrupt, highs.cbSimplexInterrupt):
        interrupt.subscribe(lambda event: event.interrupt(run.over))
    found_s: list[float] = []
    highs.cbMipImprovingSolution.subscribe(lambda _: found_s.append(run.seconds))
    # HiGHS keeps one pool of workers and refuses a model that asks for another size; 0 accepts the pool as it is.
    for threads in (1, 0):
        highs.setOptionValue("threads", threads)
        if highs.run() != highspy.HighsStatus.kError:
            break

    status, info = highs.getModelStatus(), highs.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Answer(infeasible=True)
    proven = status == highspy.HighsModelStatus.kOptimal
    bound = info.objective_function_value if proven else info.mip_dual_bound
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Answer(lower_bound=bound if math.isfinite(bound) else -math.inf)
    values = {v.name: value for v, value in zip(variables, highs.getSolution().col_value, strict=True) if value}
    return Answer(values, lower_bound=bound, proven=proven, first_found_s=min(found_s, default=run.seconds))


def _load(highs: highspy.Highs, problem: pulp.LpProblem, variables: list[pulp.LpVariable]) -> None:
    def limits(values: list[float | None], blank: float) -> np.ndarray:
        return np.array([blank if value is None else value for value in values], dtype=float)

    count, rows = len(variables), problem.constraints()
    columns = np.arange(count, dtype=np.int32)
    index = {variable.name: j for j, variable in enumerate(variables)}
    highs.addVars(
        count, limits([v.lowBound for v in variables], -math.inf), limits([v.upBound for v in variables], math.inf)
    )
    highs.changeColsCost(count, columns, limits([problem.objective.get(v) for v in variables], 0.0))
    highs.changeColsIntegrality(count, columns, np.array([v.cat == pulp.LpInteger for v in variables], dtype=np.uint8))
    starts = np.cumsum([0, *(len(row) for row in rows)], dtype=np.int32)
    highs.addRows(
        len(rows),
        limits([row.getLb() for row in rows], -math.inf),
        limits([row.getUb() for row in rows], math.inf),
        int(starts[-1]),
        starts[:-1],
        np.array([index[variable.name] for row in rows for variable, _ in row.items()], dtype=np.int32),
        np.array([value for row in rows for _, value in row.items()], dtype=float),
    )
