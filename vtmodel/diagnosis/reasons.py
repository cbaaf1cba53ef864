"""Says why no plan serves every vessel: the few vessels and rules that conflict, and the cure.

Each check is a proof by itself, and a vessel that one check has named is not blamed again. The last
resort proves nothing and claims nothing beyond what the best plan shows.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import islice

from vtmodel.diagnosis import wording
from vtmodel.diagnosis.sharing import hours_over, missed_latest, smallest_clash
from vtmodel.diagnosis.shortage import shortages
from vtmodel.evaluation.evaluator import evaluate
from vtmodel.evaluation.rules import known_part
from vtmodel.evaluation.timing import time_crewed, time_train
from vtmodel.plan import Plan, Train
from vtmodel.scenario import Scenario
from vtmodel.solution import Conflict
from vtmodel.voyages import Follower

MAX_CLASH_TRIALS = 20_000
"""Caps the search for followers that cannot share a train, which would else take minutes in a large fleet."""


def diagnose(scenario: Scenario, plan: Plan | None, over: Callable[[], bool] = lambda: False) -> tuple[Conflict, ...]:
    """`plan` is the best found for the rest, with its locked and sailed trains. Empty if that plan is sailable.

    Once `over` says so, it makes do with what it has found.
    """
    plan, _ = known_part(scenario, plan or Plan())
    schedule = evaluate(scenario, plan)
    if schedule.sailable:
        return ()
    return proven_conflicts(scenario, plan, over) or (wording.left_over(scenario, plan, schedule),)


def proven_conflicts(scenario: Scenario, plan: Plan, over: Callable[[], bool] = lambda: False) -> tuple[Conflict, ...]:
    """Each proves that no plan keeps this one's fixed trains and serves all. Finding none proves nothing."""
    plan, _ = known_part(scenario, plan)
    search = _Search(scenario, plan, over)
    found: list[Conflict] = []
    with suppress(TimeoutError):
        for check in (
            search.fixed_trains,
            search.out_of_reach,
            search.pins,
            search.places,
            search.no_leader,
            search.shortages,
        ):
            found.extend(check())
        if not found:
            found.extend(search.clashes(scenario.follower_named.keys() - plan.escorts()))
    return tuple(found)


class _Search:
    def __init__(self, scenario: Scenario, plan: Plan, over: Callable[[], bool]) -> None:
        self.over = over
        self.scenario = scenario
        self.fixed = {train.leader: train for train in plan.trains if train.fixed}
        self.gone = [alone for alone in plan.crewed if alone.sailed_h is not None]
        taken = Plan(tuple(self.fixed.values()), tuple(self.gone)).escorts()
        self.leaders = {name: leader for name, leader in scenario.leader_named.items() if name not in self.fixed}
        self.waiting = {name: follower for name, follower in scenario.follower_named.items() if name not in taken}
        """Followers that need a place and that no conflict has named yet."""
        self.all_needy = self._needy()
        self.late_leaders: set[str] = set()
        self.hours_over = cache(self._hours_over)

    def fixed_trains(self) -> Iterator[Conflict]:
        for train in self.fixed.values():
            for broken in time_train(self.scenario, train).broken_rules:
                yield wording.fixed_train(train, broken)
        for alone in self.gone:
            yield from map(wording.sailed_alone, time_crewed(self.scenario, alone)[1])

    def out_of_reach(self) -> Iterator[Conflict]:
        for leader in self.leaders.values():
            if time_train(self.scenario, Train(leader.name)).broken_rules:
                self.late_leaders.add(leader.name)
                yield wording.out_of_reach(self.scenario, leader)
        for follower in list(self.waiting.values()):
            if wording.hours_short(self.scenario, follower):
                del self.waiting[follower.name]
                yield wording.out_of_reach(self.scenario, follower)

    def pins(self) -> Iterator[Conflict]:
        for name, leader in self.scenario.leader_named.items():
            pinned = [follower for follower in self.waiting.values() if follower.pinned_to == name]
            if not pinned:
                continue
            if name in self.fixed:
                yield wording.pinned_to_fixed(self.fixed[name], pinned)
            elif leader.max_followers is not None and len(pinned) > leader.max_followers:
                yield wording.pins_over_limit(leader, pinned)
            elif name not in self.late_leaders and (clash := smallest_clash(self.scenario, leader, pinned)):
                yield wording.pins_clash(leader, clash, missed_latest(self.scenario, leader, clash))
            else:
                continue
            for follower in pinned:
                del self.waiting[follower.name]

    def places(self) -> Iterator[Conflict]:
        # Those already named count too: they will need a place once their own conflict is cured.
        needy, places = self.all_needy, sum(self._places().values())
        if len(needy) > places and self._needy():
            self.waiting.clear()
            yield wording.too_few_places(self.scenario, needy, places, list(self.fixed))

    def no_leader(self) -> Iterator[Conflict]:
        for follower in self._needy():
            if not any(self._fits(follower.name, leader) for leader in self.leaders):
                del self.waiting[follower.name]
                nearest = sorted(self.leaders, key=partial(self.hours_over, follower.name))
                tried = (name for name in nearest if self.leaders[name].max_followers != 0)
                missed = {
                    name: missed_latest(self.scenario, self.leaders[name], [follower]) for name in islice(tried, 2)
                }
                yield wording.no_leader(follower, {name: broken for name, broken in missed.items() if broken})

    def shortages(self) -> Iterator[Conflict]:
        places = self._places()
        for crowd, leaders in shortages([follower.name for follower in self._needy()], places, self._fits):
            yield wording.shortage(self.scenario, crowd, leaders, sum(places[leader] for leader in leaders))

    def clashes(self, unserved: set[str]) -> Iterator[Conflict]:
        """Followers of whom no two can share a train, and who outnumber the leaders open to them."""
        needy, trials = self._needy(), 0
        for first in (follower for follower in needy if follower.name in unserved):
            group, leaders = [first], self._open_to(first)
            for other in sorted(needy, key=lambda follower: (follower.latest_h is None, follower.pinned_to is None)):
                trials += 1 + len(leaders)
                if trials > MAX_CLASH_TRIALS:
                    return
                if other not in group and all(self._clash(other, member) for member in group):
                    group.append(other)
                    leaders |= self._open_to(other)
                    if len(group) > len(leaders):
                        yield wording.cannot_share(group, [name for name in self.leaders if name in leaders])
                        return

    def _needy(self) -> list[Follower]:
        """Those that cannot take a crew instead."""
        return [f for f in self.waiting.values() if f.crewed_cost_per_h is None or f.pinned_to is not None]

    def _places(self) -> dict[str, int]:
        everyone = len(self.scenario.followers)
        return {name: everyone if v.max_followers is None else v.max_followers for name, v in self.leaders.items()}

    def _hours_over(self, follower: str, leader: str) -> float:
        return hours_over(self.scenario, self.leaders[leader], [self.scenario.follower_named[follower]])

    def _fits(self, follower: str, leader: str) -> bool:
        if self.over():
            raise TimeoutError
        if self.scenario.follower_named[follower].pinned_to not in (None, leader):
            return False
        # A leader that is late even alone has been named; its followers are not blamed for it as well.
        return self.leaders[leader].max_followers != 0 and (
            leader in self.late_leaders or not self.hours_over(follower, leader)
        )

    def _open_to(self, follower: Follower) -> set[str]:
        return {leader for leader in self.leaders if self._fits(follower.name, leader)}

    def _clash(self, one: Follower, other: Follower) -> bool:
        return all(
            leader.max_followers == 1 or hours_over(self.scenario, leader, [one, other])
            for name, leader in self.leaders.items()
            if self._fits(one.name, name) and self._fits(other.name, name)
        )
