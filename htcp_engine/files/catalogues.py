"""Reads a language from its gettext catalogue, `CODE.po`: HTCP's own, or one that the shop has added."""

import gettext
import logging
import re
from functools import cache
from pathlib import Path

from htcp_engine.errors import InputError
from htcp_engine.places import resource, user_folder
from htcp_engine.text.language import ENGLISH, Key, Language
from htcp_engine.text.styles import fields
from htcp_engine.text.translation import tr

_log = logging.getLogger(__name__)


def own_languages_folder() -> Path:
    return user_folder("data") / "languages"


def language_codes() -> list[str]:
    found = {path.stem for folder in _folders() for path in folder.glob("*.po")}
    return [ENGLISH.code, *sorted(found - {ENGLISH.code})]


def nearest_language(wanted: str) -> str | None:
    """The code that serves a locale such as de-AT or zh_Hans_CN."""
    codes = {code.lower(): code for code in language_codes()}
    parts = re.split("[-_]", wanted.lower())
    tries = ("_".join(parts), f"{parts[0]}_{parts[-1]}", parts[0])
    return next((codes[one] for one in tries if one in codes), None)


def load_language(code: str) -> Language:
    """The shop's entries go before HTCP's, so its catalogue may hold only the words that it wants changed."""
    paths = [path for folder in _folders() if (path := folder / f"{code}.po").is_file()]
    return _merged(code, tuple((path, path.stat().st_mtime_ns) for path in paths)) if paths else ENGLISH


def _folders() -> tuple[Path, Path]:
    return resource("languages"), own_languages_folder()


@cache
def _merged(code: str, files: tuple[tuple[Path, int], ...]) -> Language:
    import polib

    entries: dict[Key, tuple[str, ...]] = {}
    header: dict[str, str] = {}
    plural_form = ENGLISH.plural_form
    for path, _ in files:
        try:
            catalogue = polib.pofile(str(path))
            if rule := re.search("plural=([^;]+)", catalogue.metadata.get("Plural-Forms", "")):
                plural_form = gettext.c2py(rule[1])
        except UnicodeDecodeError:
            said = tr("{path}: it is not UTF-8 text. Save it again with the encoding UTF-8.", path=path)
            raise InputError(said) from None
        except (OSError, ValueError) as error:
            raise InputError(tr("The language file {path} can't be read: {cause}", path=path, cause=error)) from None
        header |= catalogue.metadata
        for entry in catalogue.translated_entries():
            forms = tuple(text for _, text in sorted(entry.msgstr_plural.items())) or (entry.msgstr,)
            if fault := translation_fault((entry.msgid, entry.msgid_plural), forms):
                _log.warning("%s, line %s: %s. The entry is not used.", path, entry.linenum, fault)
            else:
                entries[entry.msgctxt or "", entry.msgid] = forms
    return Language(code, header.get("X-Language-Name", code), entries, plural_form)


def translation_fault(english: tuple[str, str], forms: tuple[str, ...]) -> str:
    """Why it can't be used: a sheet must not lose a temperature to a slip in a catalogue. Empty if it is sound."""
    if not any("{" in text or "}" in text for text in (*english, *forms)):
        return ""
    offered = fields(english[0]) | fields(english[1])
    # The singular may leave out what the plural has, as in "One charge is late."
    needed = fields(english[0]) & fields(english[1] or english[0])
    for form in forms:
        try:
            used = fields(form)
        except ValueError:
            return "a brace is not closed"
        if wrong := (used - offered) | (needed - used):
            return f"{{{min(wrong)[0]}}} is not as in the English text"
    return ""
