"""Explains the selection: a follower's cost and other choices, a leader's cost and route, or else who is late."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy, QWidget

from vtgui.drawing.wording import lateness_text, weekday_time
from vtgui.formatting import hours, money
from vtgui.plan.editor import PlanEditor
from vtgui.plan.wording import choice_price, place_name, saves
from vtgui.selection import Selection
from vtgui.session import Session
from vtgui.widgets.listing import Line, Listing
from vtgui.widgets.parts import column, label
from vtmodel.clock import Clock
from vtmodel.editing.explain import CostSplit, explain_follower, split_cost
from vtmodel.editing.moves import Choice
from vtmodel.i18n import tr
from vtmodel.itinerary import Stop
from vtmodel.plan import Plan
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule


class WhyPanel(QFrame):
    def __init__(self, session: Session, selection: Selection, editor: PlanEditor) -> None:
        super().__init__()
        self._session, self._selection, self._editor = session, selection, editor
        self.title = label(role="heading")
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        advice = tr("Select a follower to see what every other train would cost. Drag it to move it.")
        self._advice = label(advice, "muted", wrap=True)
        self.times = [label(role="muted") for _ in range(3)]
        self.costs = [label() for _ in range(3)]
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        for i, (time, cost) in enumerate(zip(self.times, self.costs, strict=True)):
            grid.addWidget(time, 0, i)
            grid.addWidget(cost, 1, i)
        self._split = QWidget()
        self._split.setLayout(grid)
        self._split.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.choices = Listing((tr("Instead with"), tr("Change in cost")), wide=[1], figures=[1])
        self.route = Listing((tr("Port"), tr("Arrive"), tr("Leave")), wide=[0])
        self.late = Listing((tr("Late vessels"), tr("Late"), tr("Penalty cost")), wide=[0], figures=[1, 2])
        self._listings = self.choices, self.route, self.late
        for listing in self._listings:
            listing.setMinimumHeight(40)
        head = column(self.title, self._advice, self._split, spacing=3, margins=(12, 7, 10, 5))
        self.setLayout(column(head, *self._listings, spacing=0))

        self.choices.opened.connect(self._take)
        self.late.opened.connect(self._select)
        self.late.clicked.connect(self.late.activated)  # not `chosen`: the arrow keys would never get past one line
        # Pricing every train takes a moment in a large fleet, so it waits until the selection has come to rest.
        self._timer = QTimer(self, singleShot=True, interval=40)
        self._timer.timeout.connect(self._explain)
        session.changed.connect(self._timer.start)
        selection.changed.connect(self._timer.start)
        self._explain()

    def take_focus(self) -> None:
        self._explain()
        self.choices.setFocus(Qt.FocusReason.ShortcutFocusReason)
        self.choices.selectRow(0)

    def _explain(self) -> None:
        self._timer.stop()
        snapshot, name = self._session.drawn, self._selection.vessel or self._selection.train or ""
        scenario, plan, schedule = snapshot.scenario, snapshot.plan, snapshot.schedule
        if scenario and plan and schedule and name in scenario.follower_named:
            self._explain_follower(scenario, plan, schedule, name)
        elif scenario and schedule and name in schedule.voyage_of:
            train = next(train for train in schedule.trains if train.leader == name)
            stops = [_stop_line(stop, scenario.clock) for stop in train.itinerary.stops] if train.legs else []
            split = split_cost(scenario, schedule.voyage_of[name])
            self._show(tr("The leader {leader}", leader=name), split, self.route, stops, tr("Stays in"))
        else:
            self._show(tr("Why this train?"), None, self.late, _late_lines(schedule) if schedule else [])

    def _explain_follower(self, scenario: Scenario, plan: Plan, schedule: Schedule, name: str) -> None:
        found = explain_follower(scenario, plan, name, schedule)
        lines = [_choice_line(choice, scenario.settings.currency) for choice in found.choices]
        empty = tr("There is no other train.")
        if len(reasons := {choice.refusal for choice in found.choices}) == 1 and all(reasons):
            lines, empty = [], reasons.pop()  # it is pinned, or its train is locked or has sailed
        if found.voyage is None:
            title = tr("{vessel} is not in the plan.", vessel=name)
        elif found.voyage.leader is None:
            title = tr("Why does {vessel} take a crew?", vessel=name)
        else:
            title = tr("Why is {vessel} with {leader}?", vessel=name, leader=found.voyage.leader)
        self._show(title, found.split, self.choices, lines, empty)

    def _show(self, title: str, split: CostSplit | None, listing: Listing, lines: list[Line], empty: str = "") -> None:
        self.title.setText(title)
        self._advice.setVisible(listing is self.late)
        self._show_split(split)
        listing.horizontalHeader().setVisible(bool(lines))
        listing.show_lines(lines, empty)
        listing.show()
        for other in self._listings:
            if other is not listing:
                if other.hasFocus():  # or the keys would pass to another view, which would select its first row
                    listing.setFocus()
                other.hide()
                other.clearSelection()

    def _show_split(self, split: CostSplit | None) -> None:
        self._split.setVisible(split is not None)
        if split:
            parts = (
                (tr("Direct {hours}", hours=hours(split.direct_h)), split.direct_cost),
                (tr("Detour {hours}", hours=hours(split.detour_h)), split.detour_cost),
                (tr("Late {hours}", hours=hours(split.late_h)), split.lateness_cost),
            )
            for time, cost, (words, amount) in zip(self.times, self.costs, parts, strict=True):
                time.setText(words)
                cost.setText(money(amount))

    def _take(self, choice: Choice) -> None:
        self._editor.move_follower(choice.follower, choice.leader)

    def _select(self, vessel: str) -> None:
        self._selection.select_vessel(vessel, self._session.schedule)


def _choice_line(choice: Choice, currency: str) -> Line:
    if choice.refusal:
        return Line((place_name(choice.leader), choice.refusal), choice, "muted")
    cells = place_name(choice.leader), choice_price(choice, currency)
    return Line(cells, choice, "good" if saves(choice) else "", tr("Double-click or press Enter to move it here."))


def _stop_line(stop: Stop, clock: Clock) -> Line:
    times = ("" if time_h is None else weekday_time(clock, time_h) for time_h in (stop.arrival_h, stop.departure_h))
    return Line((stop.port, *times))


def _late_lines(schedule: Schedule) -> list[Line]:
    late = sorted((schedule.voyage_of[name] for name in schedule.late_vessels), key=lambda voyage: -voyage.late_h)
    return [Line((one.vessel, lateness_text(one.late_h), money(one.penalty_cost)), one.vessel, "error") for one in late]
