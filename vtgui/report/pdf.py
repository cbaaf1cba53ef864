"""The printable report: summary, chart and timeline, and then the sailing orders."""

from collections.abc import Sequence
from contextlib import closing
from itertools import zip_longest
from pathlib import Path

from PySide6.QtCore import QBuffer

from vtgui.report.orders import write_orders
from vtgui.report.paper import Paper
from vtgui.report.pictures import Legs, PrintedTimeline, draw_chart, whole_chart
from vtgui.report.summary import leg_name, write_summary
from vtmodel.i18n import tr
from vtmodel.operations.roundtrip import RoundTrip
from vtmodel.plan import Plan
from vtmodel.workbook.atomic import write_atomically

_MOST_PAGES_OPEN = 4


def write_pdf(
    path: Path | str, legs: Legs, *, title: str = "", statuses: Sequence[str] = (), plan: Plan | None = None
) -> None:
    """One leg, or the two of a round trip. A leg that breaks a rule says so, and gets no sailing orders.

    `statuses` says of each leg how good its plan is known to be. `plan`, the first leg's, adds which trains are locked
    or have sailed.
    """
    if not legs:
        raise ValueError("a report needs a plan")
    charts = [whole_chart(*leg) for leg in legs]
    trip = RoundTrip(legs[0][1], legs[1][1]) if len(legs) == 2 and all(leg[1].sailable for leg in legs) else None
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    with closing(Paper(buffer, title or tr("Vessel train plan"))) as paper:
        for (scenario, schedule), chart, status in zip_longest(legs, charts, statuses[: len(legs)]):
            write_summary(paper, scenario, schedule, status, trip)
            paper.new_page(tr("Chart"), leg_name(scenario))
            draw_chart(paper.ink, chart, paper.take(paper.room.height()))
        paper.new_page(tr("Timeline"), "  ·  ".join(leg_name(scenario) for scenario, _ in legs))
        timeline = PrintedTimeline(legs, plan, _MOST_PAGES_OPEN * paper.room.height())
        for i, lines in enumerate(timeline.pages(paper.room.height())):
            if i:
                paper.new_page(tr("Timeline"), tr("continued"))
            timeline.draw(paper.ink, lines, paper.take(timeline.height_px(lines)))
        for (_, schedule), chart in zip(legs, charts, strict=True):
            for route in chart.routes if schedule.sailable else ():
                write_orders(paper, chart, schedule, route)
    write_atomically(path, lambda stream: stream.write(buffer.data().data()))
