"""Finds groups of followers that outnumber the places open to them (Hall's condition)."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence


def shortages(
    followers: Sequence[str], places: Mapping[str, int], fits: Callable[[str, str], bool]
) -> Iterator[tuple[list[str], list[str]]]:
    """Each group of followers with all the leaders that fit any of them, where those leaders have too few places."""
    seated: dict[str, list[str]] = {leader: [] for leader in places}
    groups: list[tuple[set[str], set[str]]] = []
    for follower in followers:
        if stuck := _seat(follower, seated, places, fits, {name for _, full in groups for name in full}):
            crowd, full = stuck
            for other in [group for group in groups if group[1] & full]:
                groups.remove(other)
                crowd, full = crowd | other[0], full | other[1]
            groups.append((crowd, full))
    for crowd, full in groups:
        yield [name for name in followers if name in crowd], [name for name in places if name in full]


def _seat(
    follower: str,
    seated: dict[str, list[str]],
    places: Mapping[str, int],
    fits: Callable[[str, str], bool],
    closed: set[str],
) -> tuple[set[str], set[str]] | None:
    """Seat the follower, moving others along if need be. If that fails, everyone who was asked to make room.

    The followers of the `closed` leaders have been asked before, in vain.
    """
    wanted_by: dict[str, str] = {}
    seat_of: dict[str, str | None] = {follower: None}
    queue = deque([follower])
    # The leaders with most room come first, since each test of a fit costs a timing.
    leaders = sorted(places, key=lambda leader: len(seated[leader]) - places[leader])
    while queue:
        name = queue.popleft()
        for leader in leaders:
            if leader in wanted_by or not fits(name, leader):
                continue
            wanted_by[leader] = name
            if len(seated[leader]) < places[leader]:
                free: str | None = leader
                while free is not None:
                    mover = wanted_by[free]
                    seated[free].append(mover)
                    if (free := seat_of[mover]) is not None:
                        seated[free].remove(mover)
                return None
            if leader not in closed:
                seat_of.update(dict.fromkeys(seated[leader], leader))
                queue += seated[leader]
    return set(seat_of), set(wanted_by)
