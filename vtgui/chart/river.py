"""A river as a line, with the trains' levels above it and the ports' names below."""

from collections.abc import Iterable, Sequence

import numpy as np
from PySide6.QtCore import QRectF

from vtgui.chart.labels import Label
from vtgui.chart.tracks import Track
from vtgui.drawing.ink import RIGHT, Ink, faded, mixed, text_width

_SLANT_DEG, _APART_PX, _LONGEST_PX = 48, 16.0, 92.0


def names_px(names: Iterable[str]) -> float:
    """The room for the trains' names, left of the river."""
    return min(max([48.0, *(text_width(name, 10) for name in names)]), 130.0)


def draw_river(ink: Ink, ports: np.ndarray, tracks: Sequence[Track], height_px: float) -> None:
    scheme, (west, y), east = ink.scheme, ports.min(axis=0), ports[:, 0].max()
    top = min((leg[:, 1].min() for track in tracks for leg in track.legs), default=y + 8) - 8
    for x in ports[:, 0]:
        ink.line(x, y, x, top, scheme.border, 1, (2, 3))
    ink.box(QRectF(west - 10, y - 6, east - west + 20, 12), mixed(scheme.accent, scheme.stripe, 0.25), 6)
    for track in tracks if len(tracks) <= height_px / 19 else ():
        (x, y), width = min(np.vstack(track.legs).tolist()), names_px([track.route.key])
        ink.text(QRectF(x - 11 - width, y - 7, width, 14), track.route.key, scheme.muted, 10, align=RIGHT)


def in_order(placed: Sequence[tuple[Label, QRectF]]) -> bool:
    """Whether names that lie flat follow each other as their ports do, so that no two pointers cross."""
    ends = [min(max(label.x, rect.left()), rect.right()) for label, rect in sorted(placed, key=lambda each: each[0].x)]
    return ends == sorted(ends)


def slanted(labels: Sequence[Label], rect: QRectF) -> list[tuple[Label, float]]:
    """Where each name starts, for names too many to lie flat. Earlier labels are kept if there is no room for all."""
    left, right = rect.left() + 8, rect.right() - 56
    kept = sorted(labels[: max(int((right - left) / _APART_PX), 1)], key=lambda label: label.x)
    # With the gaps taken out, the places need only rise: halfway between pushing all right and pushing all left.
    gaps = _APART_PX * np.arange(len(kept))
    wanted = np.array([label.x for label in kept]) - gaps
    places = (np.maximum.accumulate(wanted) + np.minimum.accumulate(wanted[::-1])[::-1]) / 2
    return list(zip(kept, (places.clip(left, right - gaps[-1]) + gaps).tolist(), strict=True))


def draw_slanted(ink: Ink, label: Label, x: float) -> None:
    scheme = ink.scheme
    ink.line(label.x, label.y + 4, x, label.y + 14, faded(scheme.muted, 0.8), 0.8)
    ink.painter.save()
    ink.painter.translate(x, label.y + 14)
    ink.painter.rotate(_SLANT_DEG)
    colour = scheme.muted if label.faint else scheme.text
    width = min(ink.text(QRectF(3, -7, _LONGEST_PX, 14), label.port, colour, 11, label.bold), _LONGEST_PX)
    ink.text(QRectF(width + 7, -7, 40, 14), label.count, scheme.muted, 10)
    ink.painter.restore()
