"""Draws the delays that a plan is sailed under."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from vtmodel.i18n import tr
from vtmodel.scenario import Scenario
from vtmodel.voyages import Voyage

Draws = NDArray[np.float64]
"""One value for each draw. In a table of them, each column is a draw."""

USUAL_DRAWS = 1000
MOST_DRAWS = 100_000


def delay_figures(scenario: Scenario, voyage: Voyage) -> tuple[float, float]:
    """The chance that a voyage is ready late, and by how many hours on average if it is."""
    chance = scenario.settings.delay_chance if voyage.delay_chance is None else voyage.delay_chance
    return chance, scenario.settings.mean_delay_h if voyage.mean_delay_h is None else voyage.mean_delay_h


def has_delays(scenario: Scenario) -> bool:
    """Whether any voyage has both figures."""
    return any(all(delay_figures(scenario, voyage)) for voyage in scenario.voyages)


def no_delays_text() -> str:
    return tr("No delays are given. Fill in both Delay chance and Mean delay (h) in Settings.")


def draw_delays(scenario: Scenario, draws: int, seed: int, purpose: str = "") -> dict[str, Draws]:
    """The hours of delay for each voyage that can have one, by its key.

    They depend only on the seed, the purpose and that key, so all plans of a fleet meet the same delays whatever the
    order of its rows. A search names a purpose of its own, and so never sees the draws that its plan is judged on.
    """
    delays = {}
    for voyage in scenario.voyages:
        chance, mean_h = delay_figures(scenario, voyage)
        if chance and mean_h:
            luck = _evenly_spread(f"{purpose}/{seed}/{voyage.key}", draws)
            delays[voyage.key] = mean_h * np.maximum(0.0, np.log(chance / luck))
    return delays


def _evenly_spread(name: str, count: int) -> Draws:
    """One random number from each of `count` equal parts of (0, 1], in random order (Latin hypercube sampling).

    Every voyage then gets its fair share of delays, which makes a mean much steadier than plain draws would.
    """
    # NumPy promises that the raw bits stay the same in every version, which its distributions may not.
    bits = np.random.PCG64(int.from_bytes(hashlib.sha256(name.encode(errors="replace")).digest()[:16]))
    part = np.argsort(bits.random_raw(count), kind="stable")
    return (part + ((bits.random_raw(count) >> 11) + 1) / 2.0**53) / count
