"""A lane for each train, which opens into its vessels."""

from collections.abc import Collection, Sequence
from functools import partial
from itertools import pairwise

from vtgui.drawing import wording
from vtgui.timeline.rows import CREWED, UNSERVED, Bar, Mark, Part, Row, Sign, Strip, Style
from vtmodel.clock import SLACK_H
from vtmodel.i18n import tr, tr_n
from vtmodel.plan import Plan
from vtmodel.schedule import Leg, TimedTrain


def train_lanes(parts: Sequence[Part], plan: Plan | None) -> list[Row]:
    """The lanes are those of the first part. The other leg's voyages go beside those of the same vessels."""
    scenario, schedule = parts[0].scenario, parts[0].schedule
    legs = [_Strips(part) for part in parts]
    broken = {rule.vessel for rule in schedule.broken_rules}
    sailed = {alone.follower for alone in plan.crewed if alone.sailed_h is not None} if plan else set()

    def vessel_row(name: str, train: str | None = None, colour: int | None = None) -> Row:
        vessel = scenario.leader_named.get(name) or scenario.follower_named[name]
        icon = "ship" if name in sailed else "pin" if getattr(vessel, "pinned_to", None) else ""
        return Row(
            ("vessel", name),
            name,
            tr("leader") if name == train else vessel.port,
            [strip for leg in legs if (strip := leg.vessel(name))],
            colour=colour,
            icon="warning" if name in broken else icon,
            train=train,
            vessel=name,
            inner=True,
        )

    lanes = []
    if schedule.unserved:
        rows = [vessel_row(name) for name in schedule.unserved]
        lanes.append(Row(UNSERVED, tr("Not served"), str(len(rows)), children=rows, icon="warning"))
    decided = {train.leader: train for train in plan.trains} if plan else {}
    speeds_vary = any(train.speed_kn != scenario.settings.speed_kn for train in schedule.trains if train.legs)
    for i, train in enumerate(schedule.trains):
        own, remarks, icon = decided.get(train.leader), [], ""
        if own and own.fixed:
            icon = "lock" if own.sailed_h is None else "ship"
        if scenario.leader_named[train.leader].port == scenario.hub:
            remarks.append(tr("escort"))
        remarks.append(tr_n("{n} follower", "{n} followers", len(train.followers)))
        speed = [tr("{speed:g} kn", speed=train.speed_kn)] if speeds_vary and train.legs else []
        lanes.append(
            Row(
                ("train", train.leader),
                train.leader,
                " · ".join([*remarks, *speed]),
                [strip for leg in legs if (strip := leg.train(train.leader))],
                [vessel_row(voyage.vessel, train.leader, i) for voyage in train.voyages],
                colour=i,
                icon="warning" if train.broken_rules else icon,
                train=train.leader,
                brief=" · ".join([f"+{len(train.followers)}", *speed]),
            )
        )
    if schedule.crewed or any(follower.crewed_cost_per_h is not None for follower in scenario.followers):
        rows = [vessel_row(voyage.vessel) for voyage in schedule.crewed]
        lanes.append(Row(CREWED, tr("With a crew"), str(len(rows)), children=rows))
    return lanes


class _Strips:
    """Makes the strips of one leg."""

    def __init__(self, part: Part) -> None:
        self._part, self._scenario = part, part.scenario
        self._trains = {train.leader: (i, train) for i, train in enumerate(part.schedule.trains)}
        ports = {part.scenario.hub, *(vessel.port for vessel in part.scenario.voyages)}
        self._spellings = {port: _spellings(port, ports) for port in ports}

    def train(self, leader: str) -> Strip | None:
        if leader not in self._trains:
            return None
        colour, train = self._trains[leader]
        strip = Strip(self._part, partial(wording.train_details, self._scenario, train))
        ready_h = self._scenario.leader_named[leader].ready_h
        strip.marks.append(Mark(ready_h, Sign.READY))
        if not train.legs:
            strip.note = "" if train.followers else tr("stays in port")
            return strip
        strip.bars = [Bar(ready_h, train.departure_h, Style.WAITING), *self._under_way(train, train.legs, colour, True)]
        late = [voyage for voyage in train.voyages if voyage.late_h]
        strip.bars += (Bar(v.arrival_h - v.late_h, v.arrival_h, Style.LATE) for v in late)
        if late:
            duration = wording.lateness_text(sum(voyage.late_h for voyage in late))
            strip.note, strip.alarm = tr("{n} late · {duration}", n=len(late), duration=duration), True
        return strip

    def vessel(self, name: str) -> Strip | None:
        scenario, schedule = self._scenario, self._part.schedule
        vessel = scenario.leader_named.get(name) or scenario.follower_named.get(name)
        if vessel is None:
            return None
        strip = Strip(self._part, partial(wording.vessel_details, scenario, schedule, name))
        times = ((vessel.ready_h, Sign.READY), (vessel.due_h, Sign.DUE), (vessel.latest_h, Sign.LATEST))
        strip.marks = [Mark(time_h, sign) for time_h, sign in times if time_h is not None]
        voyage = schedule.voyage_of.get(name)
        if voyage is None:
            strip.note, strip.alarm = tr("not in the plan"), True
            return strip
        if voyage.leader != name or self._trains[name][1].legs:  # an escort that stays in waits for nothing
            strip.bars.append(Bar(vessel.ready_h, voyage.departure_h, Style.WAITING))
        if voyage.leader is None:
            texts = (f"{voyage.destination} · " + tr("{speed:g} kn", speed=voyage.speed_kn), voyage.destination)
            strip.bars.append(Bar(voyage.departure_h, voyage.arrival_h, Style.ALONE, None, texts))
        else:
            colour, train = self._trains[voyage.leader]
            own = [leg for leg in train.legs if name == train.leader or name in leg.followers]
            strip.bars += self._under_way(train, own, colour, False)
        if voyage.late_h:
            strip.bars.append(Bar(voyage.arrival_h - voyage.late_h, voyage.arrival_h, Style.LATE))
            strip.note, strip.alarm = f"+{wording.lateness_text(voyage.late_h)}", True
        return strip

    def _under_way(self, train: TimedTrain, legs: Sequence[Leg], colour: int, named: bool) -> list[Bar]:
        bars = [Bar(a.arrival_h, b.departure_h, Style.CALL, colour) for a, b in pairwise(legs)]
        for leg in legs:
            style = Style.SAILING if leg.followers else Style.ALONE
            bars.append(Bar(leg.departure_h, leg.arrival_h, style, colour, self._texts(train, leg) if named else ()))
        return bars

    def _texts(self, train: TimedTrain, leg: Leg) -> tuple[str, ...]:
        """A leg is named after the call where it ends (outbound) or begins (backhaul)."""
        back = self._scenario.backhaul
        port, time_h = (leg.origin, leg.departure_h) if back else (leg.destination, leg.arrival_h)
        count = sum(len(c.followers) for c in train.calls if c.port == port and abs(c.time_h - time_h) < SLACK_H)
        if not count:
            return self._spellings[port]
        handed = f"{wording.hand_over_sign(self._scenario)}{count}"
        return *(f"{name} {handed}" for name in self._spellings[port]), handed


def _spellings(name: str, names: Collection[str]) -> tuple[str, ...]:
    """Ever shorter, but never so short that it could be another port: "Qin." would be Qingdao or Qinhuangdao."""
    starts = (name[:n] for n in (8, 5, 4, 3) if n < len(name) - 1)
    return name, *(f"{start.rstrip()}." for start in starts if sum(other.startswith(start) for other in names) == 1)
