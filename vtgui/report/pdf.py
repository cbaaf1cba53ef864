"""The company's report: summary, chart and timeline."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from vtgui.report.orders import NoticePrinter
from vtgui.report.paper import Paper
from vtgui.report.pictures import PrintedTimeline, charts_by_direction, draw_chart, file_buffer
from vtgui.report.summary import write_summary
from vtgui.timeline.outlook import outlook_of
from vtmodel.document.document import Snapshot
from vtmodel.i18n import tr
from vtmodel.sailing_orders.notice import Notice

_MOST_PAGES_OPEN = 4


def write_pdf(path: Path | str, snapshot: Snapshot, title: str = "", notices: Sequence[Notice] = ()) -> None:
    """Any notices follow the company's pages."""
    if snapshot.scenario is None or snapshot.plan is None:
        raise ValueError("a report needs a plan")
    outlook = outlook_of(snapshot)
    with file_buffer(path) as buffer, closing(Paper(buffer, title or tr("Vessel train plan"))) as paper:
        write_summary(paper, snapshot, outlook)
        for name, chart in charts_by_direction(snapshot):
            paper.new_page(tr("Chart"), name)
            draw_chart(paper.ink, chart, paper.take(paper.room.height()))
        paper.new_page(tr("Timeline"), tr("By ship") if snapshot.scenario.voyage_before else tr("By train"))
        timeline = PrintedTimeline(snapshot, outlook, _MOST_PAGES_OPEN * paper.room.height())
        for i, lines in enumerate(timeline.pages(paper.room.height())):
            if i:
                paper.new_page(tr("Timeline"), tr("continued"))
            timeline.draw(paper.ink, lines, paper.take(timeline.height_px(lines)))
        NoticePrinter(snapshot, title).add_to(paper, notices)
