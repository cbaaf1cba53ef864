"""The network at each speed, with the spans of anchors that pricing searches one by one."""

import numpy as np

from vtmodel.solver.kernels.completion import LEVELS, Way
from vtmodel.solver.kernels.fleet import Array, Fleet

VESSELS_PER_SPAN = 10
MOST_SPANS = 600
CROWDED = 250
"""A span whose search looks at this many routes is halved: two tighter bounds then cost less than one loose one."""


def ways(fleet: Fleet) -> list[Way]:
    made = []
    vessels = np.concatenate([fleet.followers, fleet.leaders])
    call_h = fleet.call_h[:, None] * (1 - np.eye(len(fleet.nm)))
    for kn, factor, listed in fleet.speeds.tolist():
        hours = fleet.nm / kn
        sea_h = np.maximum(0, hours[0, :, None] + hours - hours[0])
        level_h = max(1e-3, 1.5 * hours[0, vessels["port"]].mean()) / (LEVELS - 1) ** 2
        reached_h = level_h * np.arange(LEVELS)[:, None] ** 2 + (sea_h + call_h)[:, None, :]
        spans = _spans(vessels, hours[0], fleet.back)
        way = Way(
            kn=kn,
            factor=factor,
            listed=bool(listed),
            level_h=float(level_h),
            direct_h=hours[0].copy(),
            detour_h=sea_h + call_h,
            paid_h=factor * sea_h + call_h,
            next_level=np.minimum(LEVELS - 1, np.sqrt(reached_h / level_h + 1e-9)).astype(np.int8),
            spans=spans,
            searched=np.zeros(len(spans), np.int64),
        )
        made.append(way)
    return made


def _spans(vessels: Array, direct_h: Array, back: bool) -> Array:
    anchors_h = np.unique(vessels["ready_h"] + back * direct_h[vessels["port"]])
    if not _timed(vessels):
        return np.array([[anchors_h[0], np.inf]])
    parts = int(np.clip(len(vessels) // VESSELS_PER_SPAN, 1, min(100, len(anchors_h))))
    if not back:  # a train leaves at somebody's ready time, so the hours between those need no span
        return np.array([(part[0], part[-1]) for part in np.array_split(anchors_h, parts)])
    # A detour makes a train arrive later than any direct voyage would, so the spans go on past the last of those.
    edges_h = np.quantile(anchors_h, np.linspace(0, 1, parts + 1))
    edges_h = np.unique([*edges_h, edges_h[-1] + 0.2 * direct_h.mean(), np.inf])
    return np.column_stack([edges_h[:-1], edges_h[1:]])


def _timed(vessels: Array) -> bool:
    """Whether the anchor matters to anyone."""
    return bool((np.isfinite(vessels["latest_h"]) | np.isfinite(vessels["due_h"]) & (vessels["penalty"] > 0)).any())


def refined(fleet: Fleet, way: Way) -> Way:
    """The way with its crowded spans halved."""
    if way.searched.max() < CROWDED or len(way.spans) >= MOST_SPANS:
        return way
    vessels, spans = np.concatenate([fleet.followers, fleet.leaders]), []
    ready_h, timed = np.unique(vessels["ready_h"]), _timed(vessels)
    for (early_h, late_h), routes in zip(way.spans.tolist(), way.searched, strict=True):
        inside_h = ready_h[(early_h <= ready_h) & (ready_h <= late_h)]
        if routes < CROWDED or not timed or (late_h - early_h < way.level_h if fleet.back else len(inside_h) < 2):
            spans.append((early_h, late_h))
        elif fleet.back:
            middle_h = early_h + 50 * way.level_h if np.isinf(late_h) else (early_h + late_h) / 2
            spans += [(early_h, middle_h), (middle_h, late_h)]
        else:
            spans += [(half[0], half[-1]) for half in np.array_split(inside_h, 2)]
    return way._replace(spans=np.array(spans), searched=np.zeros(len(spans), np.int64))
