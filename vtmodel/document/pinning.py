"""Pins a follower on one leg of a workbook, and keeps whatever the last proof still says."""

from dataclasses import replace

from vtmodel.document.document import Snapshot
from vtmodel.inputs.edits import set_field
from vtmodel.inputs.fields import TableName
from vtmodel.solution import Status


def set_pin(leg: Snapshot, follower: str, leader: str | None) -> Snapshot:
    """Pin an unpinned follower, or with None clear its pin. A plan that was up to date stays so.

    A pin only takes plans away, so the bound stands; the optimum stays known only if this plan is it. Clearing one
    may open cheaper plans, so the proof goes.
    """
    pinned = replace(leg, inputs=set_field(leg.inputs, TableName.FOLLOWERS, follower, "leader", leader))
    if leg.out_of_date:
        return pinned
    proof = leg.proof if leader else None
    if proof and proof.status == Status.OPTIMAL and leg.status != Status.OPTIMAL:
        proof = replace(proof, status=Status.FEASIBLE)
    return replace(pinned.with_plan(leg.plan), proof=proof)
