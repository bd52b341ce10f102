"""The words of resources/procedure-words.toml."""

import tomllib
from functools import cache

from htcp_engine.files.orders.words import entries, key, tokens
from htcp_engine.places import resource


@cache
def section(name: str) -> dict[str, list[str]]:
    table = tomllib.loads(resource("procedure-words.toml").read_text(encoding="utf-8"))[name]
    return {meaning: entries(listing) for meaning, listing in table.items()}


@cache
def meanings(name: str) -> dict[str, str]:
    """From the key of each spelling to what it means."""
    return {key(word): meaning for meaning, words in section(name).items() for word in words}


def means_any_grade(text: str) -> bool:
    return text.strip() == "*" or meanings("words").get(key(text)) == "any_grade"


def means_withdrawn(text: str) -> bool:
    return any(key(text[:60]).startswith(key(word)) for word in section("words")["withdrawn"])


def names_a_preheat(text: str) -> bool:
    return any(key(text[:60]).startswith(key(word)) for word in section("words")["preheat"])


def gaps_meant(heading: str) -> tuple[str, ...]:
    """The gaps that a heading such as "Max time to next step" may stand for."""
    meant = {meanings("words").get(word) for word in tokens(heading)}
    if "gap" not in meant and not any(key(phrase) in key(heading) for phrase in section("words")["gap_of_a_temper"]):
        return ()
    return ("gap_max_h",) if "most" in meant else ("gap_min_h",) if "least" in meant else ("gap_max_h", "gap_min_h")


def is_ditto(text: str) -> bool:
    return text.strip() in ('"', "''", "〃", "”", "″", '-"-') or meanings("words").get(key(text)) == "ditto"
