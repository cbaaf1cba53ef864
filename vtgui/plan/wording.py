"""What the plan's side of the window says about a plan, a train and a choice."""

from dataclasses import dataclass

from vtgui.formatting import money, money_change, percent
from vtgui.widgets.notes import Level
from vtmodel.document.document import Snapshot
from vtmodel.editing.moves import Choice
from vtmodel.i18n import tr, tr_n
from vtmodel.replanning.changes import Changes
from vtmodel.solution import PROOF_GAP, Status


@dataclass(frozen=True)
class Verdict:
    level: Level
    title: str
    detail: str = ""


def verdict(snapshot: Snapshot) -> Verdict:
    """What can honestly be said of a plan."""
    schedule = snapshot.schedule
    if snapshot.plan is None:
        return Verdict("info", tr("No plan yet"))
    if schedule is None:
        return Verdict("warning", tr("Out of date"), tr("The input has errors. Mend them in the tables on the left."))
    if snapshot.out_of_date:
        detail = tr("The input has changed. These figures are the old plan's on the new input.")
        return Verdict("warning", tr("Out of date"), detail)
    if snapshot.status == Status.INFEASIBLE:
        return Verdict("error", tr("No plan serves every vessel"), _left_out(len(schedule.unserved)))
    if schedule.unserved:
        return Verdict("error", tr("Not every vessel is served"), _left_out(len(schedule.unserved)))
    if not schedule.sailable:
        return Verdict("error", tr("Cannot be sailed"), schedule.broken_rules[0].message)
    return _proof_verdict(snapshot, schedule.objective)


def _left_out(count: int) -> str:
    return tr_n("{n} vessel is left out of these figures.", "{n} vessels are left out of these figures.", count)


def _proof_verdict(snapshot: Snapshot, objective: float) -> Verdict:
    bound, gap, proof = snapshot.lower_bound, snapshot.gap, snapshot.proof
    if bound is None or gap is None or proof is None or (bound <= 0 and gap > PROOF_GAP):
        return Verdict("info", tr("Can be sailed"), tr("Solve to see how far it is from the optimum."))
    kept = bool(proof.kept.trains or proof.kept.crewed)
    if snapshot.status == Status.OPTIMAL:
        detail = tr("With the locked and sailed trains kept.") if kept else ""
        return Verdict("good", tr("Proven optimal"), detail)
    above = money(objective - bound, snapshot.scenario.settings.currency if snapshot.scenario else "")
    if proof.status == Status.OPTIMAL:
        detail = tr("{amount} above the optimum (gap {gap}).", amount=above, gap=percent(gap, 2))
        return Verdict("info", tr("Edited by hand"), detail)
    detail = tr("At most {amount} above the optimum (gap {gap}).", amount=above, gap=percent(gap, 2))
    return Verdict("info", tr("Can be sailed, not proven optimal"), detail)


def cost_change_text(changes: Changes, currency: str) -> str:
    old, new = money(changes.cost_before), money(changes.cost_after, currency)
    return tr(
        "The cost goes from {old} to {new} ({change}).", old=old, new=new, change=money_change(changes.cost_change)
    )


def place_name(leader: str | None) -> str:
    return tr("With a crew, alone") if leader is None else leader


def move_label(follower: str, leader: str | None) -> str:
    if leader is None:
        return tr("Give {vessel} a crew", vessel=follower)
    return tr("Move {vessel} to {leader}", vessel=follower, leader=leader)


def choice_price(choice: Choice, currency: str = "") -> str:
    price = money_change(choice.cost_change, currency)
    if round(choice.change_price):
        return tr("{price} (change {change})", price=price, change=money_change(choice.change_price))
    return price


def saves(choice: Choice) -> bool:
    """By enough to show, once the price per change is paid."""
    return round(choice.cost_change + choice.change_price) < 0
