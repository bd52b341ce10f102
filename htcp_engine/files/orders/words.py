"""The words of resources/import-words.toml, and how a planner's text is compared with them."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import Any

from htcp_engine.model.settings import Settings
from htcp_engine.model.words import OWN_WORDS, shop_words, word_name
from htcp_engine.places import resource

_WORD = re.compile(r"[\u3400-\u9fff]+|[^\W_\u3400-\u9fff]+")
_ACCENTS = re.compile(r"[\u0300-\u036f\u00ad]")
_UMLAUT_E = re.compile(r"(?<=[aou])e")
_LONGEST_COMPOUND = 50


@lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[str, ...]:
    """Its words, with letter case, accents and punctuation gone."""
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", text.replace("#", " no ").replace("Â°", "°")).casefold())
    return tuple(_WORD.findall(_UMLAUT_E.sub("", plain)))


def key(text: str) -> str:
    """Equal for two spellings of the same words."""
    return _UMLAUT_E.sub("", "".join(tokens(text)))


@cache
def section(name: str) -> dict[str, Any]:
    table: dict[str, Any] = _vocabulary()[name]
    return table


def entries(listing: str) -> list[str]:
    return [entry.strip() for entry in listing.split(",")]


@cache
def meanings(name: str) -> dict[str, str]:
    """A section turned round: from the key of each spelling to what it means."""
    return {key(entry): meaning for meaning, listing in section(name).items() for entry in entries(listing)}


@cache
def listed(name: str) -> frozenset[str]:
    """The keys of one list under [words]."""
    return frozenset(map(key, entries(section("words")[name])))


@cache
def spelled(name: str) -> frozenset[str]:
    """One list under [words] as it is written, for entries whose punctuation counts."""
    return frozenset(entries(section("words")[name]))


def mentions(text: str, name: str) -> bool:
    """Whether one of a list's words stands in the text. Chinese has no spaces, so there a part of a word counts."""
    words, found = listed(name), tokens(text)
    if key(text) in words or not words.isdisjoint(found):
        return True
    return any(word in token for token in found if not token.isascii() for word in words if not word.isascii())


def made_of(words: Iterable[str], others: Iterable[str]) -> re.Pattern[str]:
    """Matches the key of a text that is one of the words and any of the others, as German and Chinese join them."""
    word, other = ("|".join(sorted(set(map(key, some)), key=len, reverse=True)) for some in (words, others))
    return re.compile(f"(?=.{{,{_LONGEST_COMPOUND}}}$)(?:{other}){{,4}}({word})(?:{other}){{,4}}")


def cooling_meant(text: str, names: tuple[str, ...]) -> str | None:
    """The shop's name for a cooling. A word that is merely like a known one is unknown."""
    return text if text in names else _cooling_meant(text[:200], names)


@lru_cache(maxsize=1024)
def _cooling_meant(text: str, names: tuple[str, ...]) -> str | None:
    if "?" in text:
        return None
    known = _coolings_by_key(names)
    if key(text) in known:
        return known[key(text)]
    fillers = listed("cooling_fillers")
    rest = [token for token in tokens(text) if token not in fillers]
    if not rest:
        return None
    if "".join(rest) in known:
        return known["".join(rest)]
    if joined := _joined_cooling().fullmatch("".join(rest)):
        return known[joined[1]]
    meant = {known.get(token) for token in rest}  # "Oil (OQ)" says one thing twice
    return meant.pop() if len(meant) == 1 else None


def stored_word(column: str, text: str, settings: Settings) -> str:
    """Undoes `cell_word`, for the current language and those that come with HTCP."""
    for word in OWN_WORDS[column]:
        if text != word and text in (word_name(column, word), *translations(column, word)):
            known = shop_words(column, settings)
            return word if word in known and text not in known else text
    return text


def translations(group: str, name: str) -> list[str]:
    """How HTCP itself writes a heading, a treatment or a family in the languages that come with it."""
    return list(section("translated").get(group, {}).get(name, ()))


def cooling_hinted(text: str, coolings: Iterable[str]) -> str | None:
    """What an unknown phrase such as "oil, 60 °C" may mean. It is only ever put to the planner."""
    known = _coolings_by_key(coolings)
    meant = {known[token] for token in tokens(text) if token in known}
    meant = meant or {known[word] for word in get_close_matches(key(text), known, cutoff=0.8)}
    return meant.pop() if len(meant) == 1 else None


def _coolings_by_key(names: Iterable[str]) -> dict[str, str]:
    return meanings("cooling") | {key(name): name for name in names if key(name)}


@cache
def _joined_cooling() -> re.Pattern[str]:
    """Only with the longer fillers: short ones could spell another word by chance."""
    fillers = (word for word in listed("cooling_fillers") if len(word) > 3 or not word.isascii())
    return made_of(meanings("cooling"), fillers)


@cache
def _vocabulary() -> dict[str, Any]:
    return tomllib.loads(resource("import-words.toml").read_text(encoding="utf-8"))
