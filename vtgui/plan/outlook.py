"""What the list of trains and "Why this train?" say about margins and the chance of being on time."""

import math

from vtgui.formatting import percent
from vtgui.risk.watch import RiskWatch
from vtmodel.i18n import tr
from vtmodel.waits import duration_text

SURE = 0.995
"""A chance from here on would read as 100%, and is left out of the list of trains."""


def margin_text(watch: RiskWatch, train: str) -> str:
    """Empty where nothing limits the train."""
    margin = watch.margins.trains.get(train) if watch.margins else None
    if margin is None or math.isinf(margin.hours):
        return ""
    if margin.hours < 1 / 60:
        return tr("no margin")
    return tr("margin {hours}", hours=duration_text(math.floor(margin.hours) if margin.hours >= 10 else margin.hours))


def chance_text(watch: RiskWatch, train: str | None, vessel: str | None) -> str:
    """That a vessel, or without one the whole train, is in by its Due. The train's row says what the figure is."""
    if watch.risk is None:
        return ""
    chance = watch.risk.on_time.get(vessel) if vessel else watch.risk.train_on_time.get(train or "")
    if chance is None or chance >= SURE:
        return ""
    return percent(chance, 0) if vessel else tr("{chance} on time", chance=percent(chance, 0))


def outlook_text(watch: RiskWatch, key: str) -> str:
    """For a leader, its train's margin. For a follower, how long she is worth waiting for."""
    sentences = []
    if watch.margins and (found := watch.margins.trains.get(key) or watch.margins.wait_for(key)):
        sentences.append(found.text)
    if watch.risk and (chance := watch.risk.on_time.get(key, 1.0)) < SURE:
        sentences.append(tr("With delays, the chance that she is on time is {chance}.", chance=percent(chance, 0)))
    if watch.risk and (chance := watch.risk.past_latest.get(key, 0.0)) > 1 - SURE:
        sentences.append(tr("The chance that she misses her Latest is {chance}.", chance=percent(chance, 0)))
    return " ".join(sentences)
