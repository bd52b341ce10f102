"""The language of what goes on paper. It is the shop's setting, whatever the window speaks."""

from contextlib import AbstractContextManager
from functools import cache

from htcp_engine.errors import InputError
from htcp_engine.files.catalogues import language_codes, nearest_language
from htcp_engine.model.settings import Settings
from htcp_engine.text.language import ENGLISH, Language, current_language, in_language
from htcp_engine.text.translation import tr
from htcp_gui.core.language import language_for

AMERICAN = "en_US"


def in_sheet_language(settings: Settings) -> AbstractContextManager[None]:
    return in_language(_language(settings.shop.language) or ENGLISH)


def language_note(settings: Settings) -> str:
    """For the sheet itself, which may be read far from the PC that made it. Empty if all is well."""
    if _language(locale := settings.shop.language):
        return ""
    return tr('This is in English: the shop\'s language, "{code}", is missing or damaged on this PC.', code=locale)


def window_locale() -> str:
    """The setting that makes sheets read as this window does. Empty for plain English."""
    language = current_language()
    if language.code != ENGLISH.code:
        return language.code
    return AMERICAN if language.region.twelve_hours and language.region.month_first else ""


def language_choices(present: str) -> dict[str, str]:
    """By locale, each under its own name. The present one stays on offer where this PC lacks it."""
    choices = {"": ENGLISH.name, AMERICAN: "English (US, 2:30 PM)"}
    choices |= {code: found.name for code in language_codes()[1:] if (found := _language(code))}
    if present not in choices:
        found = _language(present)
        choices[present] = f"{found.name} ({present})" if found else tr("{code} (not on this PC)", code=present)
    return choices


@cache
def _language(locale: str) -> Language | None:
    """Cached, because sheets are worded after every edit, and finding a catalogue goes to the disk."""
    try:
        return language_for(locale) if nearest_language(locale or ENGLISH.code) else None
    except InputError:
        return None
