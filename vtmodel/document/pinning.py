"""Pins a follower in the open plan, and keeps whatever the last proof still says."""

from dataclasses import replace

from vtmodel.document.document import Snapshot
from vtmodel.inputs.edits import set_field
from vtmodel.inputs.fields import TableName
from vtmodel.solution import Status


def set_pin(snapshot: Snapshot, follower: str, leader: str | None) -> Snapshot:
    """Pin an unpinned follower, or with None clear its pin. A plan that was up to date stays so.

    A pin only takes plans away, so the bound stands; the optimum stays known only if this plan is it. Clearing one
    may open cheaper plans, so the proof goes.
    """
    pinned = replace(snapshot, inputs=set_field(snapshot.inputs, TableName.FOLLOWERS, follower, "leader", leader))
    if snapshot.out_of_date:
        return pinned
    proof = snapshot.proof if leader else None
    if proof and proof.status == Status.OPTIMAL and snapshot.status != Status.OPTIMAL:
        proof = replace(proof, status=Status.FEASIBLE)
    return replace(pinned.with_plan(snapshot.plan), proof=proof)
