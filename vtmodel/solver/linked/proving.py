"""Sets the search tree to work: first on whether any whole plan exists, if that is in doubt, and then on its cost."""

import math

from vtmodel.solver.base.run import Run
from vtmodel.solver.linked.ascent import ascend
from vtmodel.solver.linked.columns import Columns
from vtmodel.solver.linked.generation import Generation
from vtmodel.solver.linked.kernels.annealing import time_all
from vtmodel.solver.linked.kernels.model import Array, Model
from vtmodel.solver.linked.master import Master
from vtmodel.solver.linked.plans import Draft, table_of
from vtmodel.solver.linked.pricer import Pricer
from vtmodel.solver.linked.record import Record
from vtmodel.solver.linked.relaxed import free_of_cost, relaxed_model
from vtmodel.solver.linked.search import Search
from vtmodel.solver.linked.tree import Tree

ASCENT_ROUNDS, MOST_ASCENT_ROUNDS = 40, 200
"""There are more of them where there are more links."""
SMALL_FLEET = 24
"""Up to so many voyages, the LP needs no ascent before it."""
POLISH_MOVES = 300
"""For each voyage, on a plan that is rounded from an LP solution."""


class _Found(Exception):
    """A whole plan exists."""


class Proof:
    """It keeps its own best plan and counts its effort, so a proof always ends with the same plan."""

    def __init__(self, search: Search, record: Record, run: Run, halt: Array) -> None:
        self.problem, self.search, self.record, self.run = search.problem, search, record, run
        self.pricer = Pricer(self.problem, halt)
        self.drafts, self.cost, self.is_whole = search.drafts, search.cost, search.is_whole
        self.suggestion: list[Draft] | None = None
        """The last plan rounded from an LP solution. Another search may take it."""
        self._visits = 0

    def has_no_plan(self) -> bool:
        """Whether it is proven that no plan serves everyone."""

        def try_plan(drafts: list[Draft], is_plan: bool) -> float:
            self._try(*((self.record.drafts, True) if self.record.is_whole else (drafts, is_plan)))
            if self.is_whole:
                raise _Found
            return math.inf

        if self.is_whole:
            return False
        model = free_of_cost(relaxed_model(self.problem)[0])
        tree = Tree(self._generation(model, 1.0, 1.0), 1e-5, try_plan, lambda _bound: None)
        try:
            tree.explore()
        except _Found:
            return False
        return math.isinf(tree.floor)

    def find_optimum(self) -> None:
        model, paid = relaxed_model(self.problem)
        direct = self.problem.direct_costs()
        scale = max(self.cost / len(direct), 1e-6)
        generation = self._generation(model, scale, 10 * scale)

        def on_bound(bound: float) -> None:
            self.record.raise_bound(bound + paid)

        if len(direct) > SMALL_FLEET and direct.any():
            rounds = min(ASCENT_ROUNDS + int((model.voyages["before"] >= 0).sum()) // 5, MOST_ASCENT_ROUNDS)
            ascend(generation, direct, self.cost - paid, rounds, on_bound)
        Tree(generation, self.cost - paid, lambda *trial: self._try(*trial) - paid, on_bound).explore()

    def _generation(self, model: Model, scale: float, slack_cost: float) -> Generation:
        """It begins with the best plan's trains, and with each leader alone, which is how an escort can stay in."""
        problem, parts = self.problem, []
        for drafts in ([], self.drafts):
            table, order = table_of(problem, drafts)
            time_all(model, problem.waters, table, self.search.desk, order)
            parts.append(Columns.of_table(table, order[table.states["cost"][order] < model.unserved_cost]))
        return Generation(Master(model, parts[0].joined(parts[1]), scale, slack_cost, self.run), self.pricer)

    def _try(self, drafts: list[Draft], is_plan: bool) -> float:
        """Returns the least cost known. Fractional solutions are annealed, ever more rarely."""
        self._visits += not is_plan
        self.suggestion = drafts
        if is_plan or math.isqrt(self._visits) ** 2 == self._visits:
            search = self.search
            search.begin(drafts, self.run)
            for _ in search.cool(0 if is_plan else POLISH_MOVES * len(self.problem.rows), 0.1, 0.01, self.run):
                pass
            if search.cost < self.cost * (1 - 1e-12):
                self.drafts, self.cost, self.is_whole = search.drafts, search.cost, search.is_whole
                self.record.offer(search)
        return self.cost
