"""How figures and users' text are shown."""

import html
from collections.abc import Iterable
from itertools import accumulate, pairwise

from vtmodel.i18n import tr


def money(amount: float, currency: str = "") -> str:
    """Whole units with thousands separators: "43,350 USD"."""
    return f"{round(amount):,} {currency}".strip().replace("-", "−", 1 if round(amount) < 0 else 0)


def money_change(amount: float, currency: str = "") -> str:
    """A difference, always with its sign: "+1,200", "−350", "±0"."""
    sign = "±" if round(amount) == 0 else "+" if amount > 0 else "−"
    return sign + money(abs(amount), currency)


def whole_parts(parts: Iterable[float], start: float = 0.0) -> list[int]:
    """Each part in whole units, rounded so that they add up to the rounded total less the rounded start."""
    return [round(after) - round(before) for before, after in pairwise(accumulate(parts, initial=start))]


def hours(duration_h: float) -> str:
    return tr("{hours:.1f} h", hours=duration_h)


def percent(share: float, decimals: int = 1) -> str:
    """0.129 is "12.9%"."""
    return f"{share:z.{decimals}%}".replace("-", "−")


def unbroken(text: str) -> str:
    """For text that wraps: a line must not break before a voyage's label."""
    return text.replace("/", "/\u2060")


def escape(text: str) -> str:
    """Users' text, to be put inside rich text."""
    return html.escape(text).replace("\n", "<br>")


def tooltip(text: str) -> str:
    """Plain text for a place where Qt guesses whether it is rich text, such as a tooltip. Long lines wrap."""
    if not text:
        return ""
    wrap = "pre-wrap" if max(map(len, text.splitlines())) > 70 else "pre"
    return f'<p style="white-space:{wrap}">{escape(text)}</p>'


def menu_text(text: str) -> str:
    """Users' text for a menu, tab or button, where & would mark a shortcut."""
    return text.replace("&", "&&").replace("\t", " ")
