"""A study that solves a fixed grid of points, on the same draws at each."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean, stdev
from typing import Any

import pandas as pd

from vtmodel.i18n import tr, tr_n
from vtmodel.scenario import Scenario
from vtmodel.solution import PROOF_GAP, Status
from vtmodel.studies.columns import COLUMNS
from vtmodel.studies.printed import PrintedTrial
from vtmodel.studies.results import Result
from vtmodel.studies.sweep_charts import Panel, draw_panels
from vtmodel.studies.trials import Draw, Known, Measure, Task, Trial

Point = Mapping[str, Any]
"""The value of each varied factor, by its column's key."""

SOLVE_COLUMNS = (
    *("status", "saving", "penalty_share", "sailing_cost", "penalty_cost", "waiting_cost"),
    *("total_cost", "lower_bound", "conventional_cost", "seconds"),
)
_PROVEN = (Status.OPTIMAL, Status.INFEASIBLE)
_PRINTED_COLUMNS = ("status", "saving", "penalty_share", "sailing_cost", "seconds")


@dataclass(frozen=True, kw_only=True, eq=False)
class Sweep:
    key: str
    title: str
    setup: str
    points: Sequence[Point]
    build: Callable[[Point, int], Scenario | Draw]
    """The fleet for a point and a seed."""
    panels: Sequence[Panel]
    time_limit_s: float
    seeds: Sequence[int] = (0,)
    printed: bool = False
    """Also solve the paper's model as printed."""
    as_it_stands: Scenario | None = None
    """The user's unchanged scenario, drawn as a guide. With it there are no random draws."""
    _built: dict[tuple[int, int], list[Task]] = field(default_factory=dict, init=False, repr=False)

    def rounds(self, known: Known) -> Iterator[list[Task]]:
        for seed in self.seeds:  # draw by draw, so that after a Stop the points have (nearly) the same draws
            for i, point in enumerate(self.points):
                fleet = self.build(point, seed)
                self._built[i, seed] = [Trial(fleet, self.time_limit_s)]
                if self.printed and isinstance(fleet, Draw):
                    self._built[i, seed].append(PrintedTrial(fleet, self.time_limit_s))
        yield self._tasks()

    def tasks_expected(self) -> int:
        return len(self._reference) + len(self.points) * len(self.seeds) * (2 if self.printed else 1)

    def result(self, known: Known) -> Result:
        solves = [list(self._solves(i, known)) for i in range(len(self.points))]
        rows = [row for at_point in solves for row in at_point]
        summary = pd.DataFrame([self._summarise(*pair) for pair in zip(self.points, solves, strict=True)])
        reference = next((known[trial] for trial in self._reference if trial in known), None)
        seed = [] if self.as_it_stands else ["seed"]
        return Result(
            key=self.key,
            title=self.title,
            setup=self.setup,
            findings=(*self._headlines(summary), *self._findings(rows)),
            summary=summary,
            solves=pd.DataFrame(
                rows, columns=[*self.points[0], *seed, *SOLVE_COLUMNS, *self._printed(_PRINTED_COLUMNS)]
            ),
            charts=draw_panels(self.panels, summary.to_dict("records"), reference),
            complete=sum(task in known for task in self._tasks()) == self.tasks_expected(),
        )

    @cached_property
    def _reference(self) -> list[Trial]:
        return [Trial(self.as_it_stands, self.time_limit_s)] if self.as_it_stands else []

    def _tasks(self) -> list[Task]:
        return [*self._reference, *(task for tasks in self._built.values() for task in tasks)]

    def _printed(self, keys: Sequence[str]) -> list[str]:
        return [f"printed_{key}" for key in keys if self.printed]

    def _solves(self, i: int, known: Known) -> Iterator[dict[str, Any]]:
        for seed in self.seeds:
            measures: list[Any] = [known.get(trial) for trial in self._built.get((i, seed), ())]
            if measures and all(measures):
                row = {**self.points[i], "seed": seed, **solve_row(measures[0])}
                for printed in measures[1:]:
                    row |= {f"printed_{key}": value for key, value in solve_row(printed).items()}
                yield row

    def _summarise(self, point: Point, solves: list[dict[str, Any]]) -> dict[str, Any]:
        row = dict(point)
        shown = list(dict.fromkeys(panel.y for panel in self.panels))
        for key in (*shown, *self._printed(shown)):
            values = [solve[key] for solve in solves if not math.isnan(solve[key])]
            row[key] = fmean(values) if values else math.nan
            if len(self.seeds) > 1 and f"{key}_ci" in COLUMNS:
                row[f"{key}_ci"] = confidence_margin(values)
        return row | status_counts(solves)

    def _headlines(self, summary: pd.DataFrame) -> Iterator[str]:
        if "saving" not in summary or summary.saving.count() < 2:
            return
        low, high = summary.saving.min(), summary.saving.max()
        yield tr("The saving runs from {low:z.1%} to {high:z.1%}.", low=low, high=high)
        if self.as_it_stands and "max_followers" in summary and summary.proven.all():
            enough = summary.max_followers[summary.saving > high - PROOF_GAP].min()
            yield tr("A Max followers of {limit} is enough for all of it.", limit=enough)

    def _findings(self, rows: list[dict[str, Any]]) -> Iterator[str]:
        if not rows:
            return
        proven = sum(row["status"] in _PROVEN for row in rows)
        yield tr_n("{proven} of {n} solve is proven.", "{proven} of {n} solves are proven.", len(rows), proven=proven)
        if proven < len(rows):
            yield tr("The others were searched until the time limit; their savings may be a little too low.")
        if infeasible := sum(row["status"] == Status.INFEASIBLE for row in rows):
            yield tr_n("In one of them no plan exists.", "In {n} of them no plan exists.", infeasible)
        if cut_short := sum(row.get("printed_status") == Status.BOUND for row in rows):
            yield tr_n(
                "The printed model reached the time limit once; its saving may be a little too high.",
                "The printed model reached the time limit {n} times; its savings may be a little too high.",
                cut_short,
            )
        if len(self.seeds) > 1:
            yield tr("Points are means over the draws that have a plan; bars are 95% confidence intervals.")


def confidence_margin(values: Sequence[float]) -> float:
    """Half the width of the 95% confidence interval of the mean, by Student's t. NaN for fewer than two values."""
    from scipy.special import stdtrit  # slow to import, and not needed until a study has results

    n = len(values)
    return float(stdtrit(n - 1, 0.975)) * stdev(values) / math.sqrt(n) if n > 1 else math.nan


def status_counts(solves: Sequence[Mapping[str, Any]]) -> dict[str, int]:
    return {
        "solves": len(solves),
        "proven": sum(solve["status"] in _PROVEN for solve in solves),
        "infeasible": sum(solve["status"] == Status.INFEASIBLE for solve in solves),
    }


def solve_row(measure: Measure) -> dict[str, Any]:
    row = {key: getattr(measure, key) for key in SOLVE_COLUMNS}
    bound = math.nan if measure.status == Status.INFEASIBLE else measure.lower_bound
    return row | {"status": measure.status.value, "lower_bound": bound}
