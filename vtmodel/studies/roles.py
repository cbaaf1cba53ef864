"""Choosing which vessels lead, turned into a problem that the ordinary solver proves.

A crew adds the same premium to any vessel's rate. The best leader for a train is then a vessel of its outermost call:
any other would sail on past its own port. So every voyage is entered as a follower, and each train is led by a
stand-in that costs just the premium and ends at a dummy port, no distance from anywhere. A vessel of the outermost
call then takes over the stand-in's role at the same cost.
"""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from statistics import fmean, median_low
from typing import Any

from vtmodel.evaluation.departures import cheapest
from vtmodel.evaluation.route import Route
from vtmodel.evaluation.speeds import speed_choices
from vtmodel.i18n import tr
from vtmodel.scenario import Port, Scenario
from vtmodel.solution import Status
from vtmodel.studies.trials import Measure
from vtmodel.voyages import Follower, Leader, Voyage

_DUMMY = "\0"
"""No workbook can give a port or a vessel a name with this in it."""


@dataclass(frozen=True)
class Roles:
    """Pure escorts keep their role. Pins and crewed rates are dropped: a crewed follower is a lone leader."""

    scenario: Scenario

    @cached_property
    def escorts(self) -> tuple[Leader, ...]:
        return tuple(leader for leader in self.scenario.leaders if leader.port == self.scenario.hub)

    @cached_property
    def own_leaders(self) -> frozenset[str]:
        return frozenset(leader.name for leader in self.scenario.leaders if leader not in self.escorts)

    @cached_property
    def premium_per_h(self) -> float:
        """The leaders' mean rate less the followers', but never more than the cheapest leader's whole rate."""
        rates = [leader.cost_per_h for leader in self._typical_leaders]
        return min(fmean(rates) - fmean(follower.cost_per_h for follower in self.scenario.followers), *rates)

    @cached_property
    def usual_limit(self) -> float:
        """Max followers for a follower that becomes a leader."""
        return median_low(_limit(leader) for leader in self._typical_leaders)

    @cached_property
    def voyages(self) -> tuple[Follower, ...]:
        """Every vessel but the pure escorts, as a follower."""
        return tuple(
            Follower(**_shared(vessel, -self.premium_per_h if isinstance(vessel, Leader) else 0.0))
            for vessel in self.scenario.voyages
            if vessel.port != self.scenario.hub
        )

    def check(self) -> None:
        if self.premium_per_h <= 0:
            raise ValueError(tr("The followers cost no less per hour than the leaders, so every vessel should lead."))

    def led_by(self, names: frozenset[str]) -> Scenario:
        leaders = (self._as_leader(voyage) for voyage in self.voyages if voyage.name in names)
        followers = tuple(voyage for voyage in self.voyages if voyage.name not in names)
        return replace(self.scenario, leaders=(*self.escorts, *leaders), followers=followers)

    def with_stand_ins(self, count: int, *, optional: bool = False) -> Scenario:
        """A stand-in without followers sails to the nearest port, unless it is optional; then it costs nothing."""
        scenario, shortest_nm = self.scenario, self.scenario.network.shortest_nm.tolist()
        table = [[nm if math.isfinite(nm) else None for nm in row] for row in shortest_nm]
        far_nm = max(nm or 0.0 for row in table for nm in row)  # so no way between real ports leads through the dummy
        used = {voyage.port for voyage in self.voyages} | ({scenario.hub} if optional else set())
        onward = [0.0 if port.name in used else far_nm for port in scenario.ports]
        back = [far_nm] * len(onward)
        to_dummy, from_dummy = (back, onward) if scenario.backhaul else (onward, back)
        stand_ins = (
            Leader(
                f"{_DUMMY}{i}",
                _DUMMY,
                ready_h=min(voyage.ready_h for voyage in self.voyages) - self._longest_call_h,
                cost_per_h=self.premium_per_h,
                max_followers=None if math.isinf(self.usual_limit) else int(self.usual_limit) + 1,
            )
            for i in range(count)
        )
        return replace(
            scenario,
            ports=(*scenario.ports, Port(_DUMMY)),
            distances_nm=(*((*row, nm) for row, nm in zip(table, to_dummy, strict=True)), (*from_dummy, 0.0)),
            leaders=(*self.escorts, *stand_ins),
            followers=self.voyages,
        )

    def bound(self, draft: Measure, count: int) -> float:
        """What the solve with stand-ins says of every real choice of `count` leaders: none costs less than this."""
        if any(self.limit_of(name) > self.usual_limit for name in self.own_leaders):
            return 0.0
        if draft.status == Status.INFEASIBLE:
            return math.inf
        # Unlike a real leader, a stand-in pays for its outermost call.
        return draft.lower_bound - count * self.premium_per_h * self._longest_call_h

    def direct_bound(self, count: int) -> float:
        """The cost if no vessel ever waited or made a detour, and the crews went where they cost least."""
        as_follower, as_leader = self._direct_costs
        extra = sorted(crewed - bare for bare, crewed in zip(as_follower, as_leader, strict=True))
        return sum(as_follower) + sum(extra[:count])

    def limit_of(self, name: str) -> float:
        """How many followers this vessel could lead."""
        own = self.scenario.leader_named.get(name)
        return _limit(own) if own else self.usual_limit

    def _as_leader(self, voyage: Follower) -> Leader:
        limit = None if math.isinf(self.usual_limit) else int(self.usual_limit)
        promoted = Leader(**_shared(voyage, self.premium_per_h), max_followers=limit)
        return self.scenario.leader_named.get(voyage.name, promoted)

    @cached_property
    def _typical_leaders(self) -> list[Leader]:
        return [leader for leader in self.scenario.leaders if leader.name in self.own_leaders] or list(self.escorts)

    @cached_property
    def _longest_call_h(self) -> float:
        return max(self.scenario.port_named[voyage.port].call_time_h for voyage in self.voyages)

    @cached_property
    def _direct_costs(self) -> list[list[float]]:
        scenario = self.scenario
        # In a train a vessel may be held to a slower member's Max speed, which it could not choose alone.
        speeds = {speed for vessel in scenario.voyages for speed in speed_choices(scenario.settings, [vessel])}
        return [
            [
                min(
                    cheapest(
                        Route(scenario, voyage, cost_per_h=voyage.cost_per_h + premium),
                        [scenario.ready_h(voyage)],
                        speed,
                    ).rank[1]
                    for speed in speeds
                    if speed <= (voyage.max_speed_kn or math.inf)
                )
                for voyage in self.voyages
            ]
            for premium in (0.0, self.premium_per_h)
        ]


def is_stand_in(leader: str) -> bool:
    return leader.startswith(_DUMMY)


def _limit(leader: Leader) -> float:
    return math.inf if leader.max_followers is None else leader.max_followers


def _shared(vessel: Voyage, more_per_h: float) -> dict[str, Any]:
    values = {field.name: getattr(vessel, field.name) for field in fields(Voyage)}
    return values | {"cost_per_h": vessel.cost_per_h + more_per_h}
