"""The choice of colour scheme and language. Both follow the system until the user chooses."""

from PySide6.QtCore import QLibraryInfo, QLocale, QObject, Qt, QTranslator, Signal
from PySide6.QtWidgets import QApplication

from vtgui import theme
from vtgui.storage import preferences
from vtgui.widgets.parts import choice_menu
from vtmodel.i18n import LANGUAGES, language, mark, set_language, tr

SCHEMES = {"system": mark("Follow the system"), "light": mark("Light"), "dark": mark("Dark")}

_qt_texts: list[QTranslator] = []


def preferred_language() -> str:
    system = "zh_CN" if QLocale.system().language() == QLocale.Language.Chinese else "en"
    chosen = str(preferences().value("language", system))
    return chosen if chosen in LANGUAGES else system


def use_language(code: str) -> None:
    """For the product's texts, and for Qt's own: standard buttons, file dialogs and calendars."""
    set_language(code)
    QLocale.setDefault(QLocale("en_GB" if code == "en" else code))
    while _qt_texts:
        QApplication.removeTranslator(_qt_texts.pop())
    translator = QTranslator()
    if translator.load(f"qtbase_{code}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        QApplication.installTranslator(translator)
        _qt_texts.append(translator)


class Appearance(QObject):
    language_chosen = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._scheme = str(preferences().value("scheme", "system"))
        schemes = {key: tr(text) for key, text in SCHEMES.items()}
        self.scheme_menu = choice_menu(tr("&Colours"), schemes, self._scheme, self._choose_scheme)
        # Each language is named in itself, so that it can be found by someone who cannot read the one in use.
        names = LANGUAGES | {"zh_CN": f"{LANGUAGES['zh_CN']}（模型翻译, model-translated）"}
        self.language_menu = choice_menu(tr("&Language"), names, language(), self._choose_language)
        QApplication.styleHints().colorSchemeChanged.connect(self._apply)
        self._choose_scheme(self._scheme)

    def _choose_scheme(self, key: str) -> None:
        self._scheme = key
        preferences().setValue("scheme", key)
        asked = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}.get(key, Qt.ColorScheme.Unknown)
        QApplication.styleHints().setColorScheme(asked)  # the title bar follows, where the system allows it
        self._apply()

    def _apply(self) -> None:
        theme.apply({"light": theme.LIGHT, "dark": theme.DARK}.get(self._scheme) or theme.system_scheme())

    def _choose_language(self, code: str) -> None:
        preferences().setValue("language", code)
        if code != language():
            self.language_chosen.emit(code)
