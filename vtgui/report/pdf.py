"""The printable report: summary, chart and timeline, and then the sailing orders."""

from contextlib import closing
from pathlib import Path

from vtgui.report.orders import write_orders
from vtgui.report.paper import Paper
from vtgui.report.pictures import Legs, PrintedTimeline, draw_chart, file_buffer, timed, whole_chart
from vtgui.report.summary import leg_name, write_summary
from vtmodel.i18n import tr

_MOST_PAGES_OPEN = 4


def write_pdf(path: Path | str, legs: Legs, title: str = "") -> None:
    """A leg that breaks a rule says so, and gets no sailing orders."""
    legs = [leg for leg in legs if leg.schedule]
    if not legs:
        raise ValueError("a report needs a plan")
    charts, schedules = [whole_chart(*leg) for leg in timed(legs)], [schedule for _, schedule in timed(legs)]
    with file_buffer(path) as buffer, closing(Paper(buffer, title or tr("Vessel train plan"))) as paper:
        for leg, chart in zip(legs, charts, strict=True):
            write_summary(paper, leg)
            paper.new_page(tr("Chart"), leg_name(chart.scenario))
            draw_chart(paper.ink, chart, paper.take(paper.room.height()))
        paper.new_page(tr("Timeline"), "  ·  ".join(leg_name(chart.scenario) for chart in charts))
        timeline = PrintedTimeline(legs, _MOST_PAGES_OPEN * paper.room.height())
        for i, lines in enumerate(timeline.pages(paper.room.height())):
            if i:
                paper.new_page(tr("Timeline"), tr("continued"))
            timeline.draw(paper.ink, lines, paper.take(timeline.height_px(lines)))
        for schedule, chart in zip(schedules, charts, strict=True):
            for route in chart.routes if schedule.sailable else ():
                write_orders(paper, chart, schedule, route)
