"""Chooses the window's language, and gives a language its region's way with figures and times."""

import re
from dataclasses import replace

from PySide6.QtCore import QLibraryInfo, QLocale, QTranslator
from PySide6.QtWidgets import QApplication

from htcp_engine.files.catalogues import load_language, nearest_language
from htcp_engine.text.language import ENGLISH, Language, Region, set_language
from htcp_gui.core.preferences import preferences

# Left to itself, Qt may draw Chinese with a Japanese font, in which many characters have another shape.
CHINESE_FONTS = ("Microsoft YaHei UI", "Noto Sans CJK SC")


def chosen_language() -> str:
    """Empty where the window follows the system."""
    return nearest_language(str(preferences().value("language", ""))) or ""


def choose_language(code: str) -> None:
    """From the next start."""
    preferences().setValue("language", code)


def system_language() -> str:
    return next(filter(None, map(nearest_language, QLocale().uiLanguages())), ENGLISH.code)


def region_of(locale: QLocale) -> Region:
    def pattern(text: str) -> str:
        return re.sub("'[^']*'", "", text)

    short = QLocale.FormatType.ShortFormat
    date = pattern(locale.dateFormat(short))
    return Region(
        decimal_mark=locale.decimalPoint(),
        thousands_mark=locale.groupSeparator(),
        twelve_hours="a" in pattern(locale.timeFormat(short)).lower(),
        month_first=date.startswith("M"),
    )


def language_for(locale: str) -> Language:
    """Such as de or en_US, with the region's own customs, so that it reads the same on every PC."""
    language = load_language(nearest_language(locale) or ENGLISH.code)
    # Plain English is not American: it has 24 hours, and the day before the month.
    return language if locale in ("", ENGLISH.code) else replace(language, region=region_of(QLocale(locale)))


def window_language(wanted: str = "") -> Language:
    """The PC's own formats go with the PC's own language. Another language brings its own."""
    code, pc = wanted or chosen_language() or system_language(), QLocale()
    if pc.language() != QLocale.Language.C and code in (system_language(), nearest_language(pc.name())):
        return replace(load_language(code), region=region_of(pc))
    return language_for(code)


def apply_language(app: QApplication, language: Language) -> None:
    """Before any window is made."""
    set_language(language)
    if language.code == ENGLISH.code:
        return
    locale = QLocale(language.code)
    if QLocale().language() == QLocale.Language.C:
        QLocale.setDefault(locale)
    # Qt has words of its own: OK and Cancel, the file chooser, a text field's menu.
    translator = QTranslator(app)
    if translator.load(locale, "qtbase", "_", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        app.installTranslator(translator)
    if locale.language() == QLocale.Language.Chinese:
        font = app.font()
        font.setFamilies([*CHINESE_FONTS, *font.families()])
        app.setFont(font)
