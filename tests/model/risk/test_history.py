from datetime import datetime, timedelta

from vtmodel.inputs.fields import TableName
from vtmodel.inputs.tables import Inputs, Table, make_row
from vtmodel.risk.history import estimate_delays

MONDAY = datetime(2027, 3, 1)


def history(*readies):
    rows = (make_row(TableName.HISTORY, name="A", ready=first, final_ready=last) for first, last in readies)
    return Inputs(history=Table(tuple(rows)))


def test_the_figures_are_the_share_of_late_voyages_and_their_mean_delay():
    dated = [(MONDAY, MONDAY + timedelta(hours=hours)) for hours in (2, 10, -3, 0, 0, 0, 0, 0, 0)]
    unusable = [(None, None), (MONDAY, "soon"), (MONDAY, 4.0)]
    assert estimate_delays(history(*dated, *unusable)) is None
    estimate = estimate_delays(history(*dated, *unusable, (1.0, 4.0)))
    assert (estimate.chance, estimate.mean_h) == (0.3, 5)
    assert estimate.text == "Of the 10 voyages in the history, 3 (30%) were ready late, by 5.0 h on average."


def test_a_history_without_delays_invents_none():
    estimate = estimate_delays(history(*[(MONDAY, MONDAY)] * 12))
    assert (estimate.chance, estimate.mean_h, estimate.text[:14]) == (0, 0, "None of the 12")
