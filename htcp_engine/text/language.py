"""The language and the region that text is worded for just now. It is English until the window sets another."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

Key = tuple[str, str]  # gettext's msgctxt, which is mostly empty, and msgid


@dataclass(frozen=True)
class Region:
    """How figures and times are written."""

    decimal_mark: str = "."
    thousands_mark: str = ","
    twelve_hours: bool = False
    month_first: bool = False  # in English; another language's catalogue has its own order


@dataclass(frozen=True, eq=False)
class Language:
    code: str = "en"
    name: str = "English"  # as its own speakers write it
    entries: Mapping[Key, tuple[str, ...]] = field(default_factory=dict)  # a text, or each of its plural forms
    plural_form: Callable[[int], int] = lambda count: int(count != 1)
    region: Region = Region()


ENGLISH = Language()
_usual = ENGLISH
_for_now: ContextVar[Language | None] = ContextVar("language", default=None)


def current_language() -> Language:
    return _for_now.get() or _usual


def set_language(language: Language) -> None:
    """For every thread."""
    global _usual
    _usual = language


@contextmanager
def in_language(language: Language) -> Iterator[None]:
    """For this thread alone, such as while it words a sheet in the shop's language."""
    token = _for_now.set(language)
    try:
        yield
    finally:
        _for_now.reset(token)


def gettext(text: str) -> str:
    return pgettext("", text)


def pgettext(context: str, text: str) -> str:
    found = current_language().entries.get((context, text))
    return found[0] if found else text


def ngettext(one: str, many: str, count: int) -> str:
    language = current_language()
    if forms := language.entries.get(("", one)):
        return forms[min(language.plural_form(int(count)), len(forms) - 1)]
    return one if count == 1 else many
