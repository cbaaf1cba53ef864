"""Answers "Why this train?": what the selected vessel costs, and a follower's other choices or a leader's route."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy, QWidget

from vtgui.drawing.stops import Stop, stops_of
from vtgui.drawing.wording import weekday_time
from vtgui.formatting import hours, money
from vtgui.plan.editor import PlanEditor
from vtgui.plan.wording import choice_price, place_name
from vtgui.selection import Selection
from vtgui.session import Session
from vtgui.shell.listing import Line, Listing
from vtgui.shell.parts import column, label
from vtmodel.clock import Clock
from vtmodel.i18n import tr
from vtmodel.operations.editing import Choice
from vtmodel.operations.explain import CostSplit, explain_follower, split_cost


class WhyPanel(QFrame):
    def __init__(self, session: Session, selection: Selection, editor: PlanEditor) -> None:
        super().__init__()
        self._session, self._selection, self._editor = session, selection, editor
        self.title = label(role="heading")
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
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
        self.choices.setMinimumHeight(40)
        self.choices.opened.connect(self._take)
        self.route = Listing((tr("Port"), tr("Arrive"), tr("Leave")), wide=[0])
        self.route.setMinimumHeight(40)
        head = column(self.title, self._split, spacing=3, margins=(12, 7, 10, 5))
        self.setLayout(column(head, self.choices, self.route, spacing=0))
        # Pricing every train takes a moment in a large fleet, so it waits until the selection has come to rest.
        self._timer = QTimer(self, singleShot=True, interval=40)
        self._timer.timeout.connect(self._show)
        session.changed.connect(self._timer.start)
        selection.changed.connect(self._timer.start)
        self._show()

    def take_focus(self) -> None:
        self._show()
        self.choices.setFocus(Qt.FocusReason.ShortcutFocusReason)
        self.choices.selectRow(0)

    def _show(self) -> None:
        self._timer.stop()
        scenario, plan, schedule = self._session.scenario, self._session.plan, self._session.schedule
        name = self._selection.vessel or self._selection.train or ""
        title, split, lines, route = tr("Why this train?"), None, [], []
        empty = tr("Select a follower to see what every other train would cost. Drag it to move it.")
        if scenario and plan and schedule and name in scenario.follower_named:
            found = explain_follower(scenario, plan, name, schedule)
            split, empty = found.split, tr("There is no other train.")
            lines = [_line(choice, scenario.settings.currency) for choice in found.choices]
            if len(reasons := {choice.refusal for choice in found.choices}) == 1 and all(reasons):
                lines, empty = [], reasons.pop()  # it is pinned, or its train is locked or has sailed
            if found.voyage is None:
                title = tr("{vessel} is not in the plan.", vessel=name)
            elif found.voyage.leader is None:
                title = tr("Why does {vessel} take a crew?", vessel=name)
            else:
                title = tr("Why is {vessel} with {leader}?", vessel=name, leader=found.voyage.leader)
        elif scenario and schedule and name in schedule.voyage_of:
            title, split = tr("The leader {leader}", leader=name), split_cost(scenario, schedule.voyage_of[name])
            train = next(train for train in schedule.trains if train.leader == name)
            route = [_stop_line(stop, scenario.clock) for stop in stops_of(train)] if train.legs else []
        self.title.setText(title)
        self._show_split(split)
        self.choices.horizontalHeader().setVisible(bool(lines))
        self.choices.show_lines(lines, empty)
        self.route.show_lines(route)
        self.choices.setVisible(not route)
        self.route.setVisible(bool(route))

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


def _line(choice: Choice, currency: str) -> Line:
    colour = "muted" if choice.refusal else "good" if choice.cost_change + choice.change_price < -0.5 else ""
    cells = place_name(choice.leader), choice.refusal or choice_price(choice, currency)
    return Line(cells, choice, colour, "" if choice.refusal else tr("Double-click or press Enter to move it here."))


def _stop_line(stop: Stop, clock: Clock) -> Line:
    times = ("" if time_h is None else weekday_time(clock, time_h) for time_h in (stop.arrival_h, stop.departure_h))
    return Line((stop.port, *times))
