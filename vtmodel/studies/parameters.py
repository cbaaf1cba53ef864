"""The Recipe's numbers as the dialog and the command line offer them."""

from dataclasses import dataclass

from vtmodel.i18n import mark
from vtmodel.studies.generator import Recipe


@dataclass(frozen=True)
class Parameter:
    """The texts are untranslated."""

    key: str
    flag: str
    label: str
    help: str
    most: int
    step: float = 1
    decimals: int = 0

    @property
    def whole(self) -> bool:
        return not self.decimals

    @property
    def default(self) -> float | None:
        return getattr(Recipe, self.key)


_MOST_VESSELS = 2000

PARAMETERS = (
    Parameter("leaders", "--leaders", mark("Leaders"), mark("How many manned ships."), _MOST_VESSELS),
    Parameter("followers", "--followers", mark("Followers"), mark("How many autonomous ships."), _MOST_VESSELS),
    Parameter(
        "max_followers",
        "--max-followers",
        mark("Max followers"),
        mark("How many followers one leader can take."),
        _MOST_VESSELS,
    ),
    Parameter("speed_kn", "--speed", mark("Speed (kn)"), mark("The speed of every ship, in knots."), 100, 1, 1),
    Parameter(
        "leader_cost_per_h",
        "--leader-cost",
        mark("Leader cost per hour"),
        mark("The cost per hour of a leader, and of a conventional ship."),
        10**9,
        50,
        2,
    ),
    Parameter(
        "cost_ratio",
        "--cost-ratio",
        mark("Cost ratio α"),
        mark("A follower's cost per hour over a leader's."),
        1000,
        0.05,
        3,
    ),
    Parameter(
        "penalty_ratio",
        "--penalty-ratio",
        mark("Penalty ratio ρ"),
        mark("The penalty per hour late over a leader's cost per hour."),
        1000,
        0.1,
        3,
    ),
    Parameter(
        "ready_span_h",
        "--ready-span",
        mark("Ready within (h)"),
        mark("Ready times are spread evenly over this many hours."),
        10_000,
        6,
        1,
    ),
    Parameter(
        "slack",
        "--slack",
        mark("Slack δ"),
        mark("The mean time from Ready to Due over the direct sailing time."),
        100,
        0.1,
        2,
    ),
    Parameter(
        "slack_spread",
        "--slack-spread",
        mark("Slack spread Δ"),
        mark("Each vessel's slack lies within this of the mean."),
        100,
        0.1,
        2,
    ),
)
