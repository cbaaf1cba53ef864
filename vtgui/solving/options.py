"""The time limit and the method, and the menus that choose them."""

from PySide6.QtCore import QObject, Signal

from vtgui.storage import preferences
from vtgui.widgets.parts import choice_menu
from vtmodel.i18n import mark, tr
from vtmodel.solution import Method

TIME_LIMITS_S = (2, 10, 30, 60, 300, 1800)
DEFAULT_LIMIT_S = 30
METHODS = {
    Method.AUTO: mark("Automatic (recommended)"),
    Method.COMPACT: mark("Compact model (a slow cross-check)"),
    Method.PRINTED: mark("The paper's model as printed (a bound, not a plan)"),
}


def limit_text(seconds: int) -> str:
    return tr("{seconds} s", seconds=seconds) if seconds < 60 else tr("{minutes} min", minutes=seconds // 60)


class SolveOptions(QObject):
    """The time limit is remembered. The method is not: a cross-check left on would slow down next week's work."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        limits = {str(seconds): limit_text(seconds) for seconds in TIME_LIMITS_S}
        stored = str(preferences().value("time_limit_s", ""))
        self.time_limit_s = int(stored) if stored in limits else DEFAULT_LIMIT_S
        self.method = Method.AUTO
        self.limit_menu = choice_menu(tr("Time &limit"), limits, str(self.time_limit_s), self._choose_limit)
        methods = {method.value: tr(text) for method, text in METHODS.items()}
        self.method_menu = choice_menu(tr("Met&hod"), methods, self.method, self._choose_method)

    @property
    def summary(self) -> str:
        limit = limit_text(self.time_limit_s)
        if self.method == Method.COMPACT:
            return tr("Compact model, up to {limit}", limit=limit)
        if self.method == Method.PRINTED:
            return tr("Printed model, up to {limit}", limit=limit)
        return tr("Up to {limit}", limit=limit)

    def use_automatic(self) -> None:
        self.method_menu.actions()[0].trigger()

    def _choose_limit(self, seconds: str) -> None:
        self.time_limit_s = int(seconds)
        preferences().setValue("time_limit_s", seconds)
        self.changed.emit()

    def _choose_method(self, method: str) -> None:
        self.method = Method(method)
        self.changed.emit()
