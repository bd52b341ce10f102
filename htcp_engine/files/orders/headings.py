"""What the text of one heading says: its column, its unit, and how its dates are written."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from htcp_engine.files.orders.dimensions import sides_named
from htcp_engine.files.orders.fields import FIELDS, fits, unit_named
from htcp_engine.files.orders.words import entries, key, listed, made_of, meanings, section, tokens, translations
from htcp_engine.model.columns import COLUMNS
from htcp_engine.text.language import Language, current_language, in_language
from htcp_engine.text.units import IMPERIAL, METRIC

LIMITS = ("temperature_min_c", "temperature_max_c", "tolerance")  # the fields that belong to a temperature
_LONGEST = 80
_VAGUEST = 9
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_DATE_PATTERN = re.compile(r"\b(dd?|tt|mm?|yyyy|jjjj)[./-](dd?|tt|mm?)[./-](yy|jj|yyyy|jjjj|dd|tt)\b", re.IGNORECASE)
_LANGUAGES = re.compile(r"[/\n|]|(?<=[\u3400-\u9fff])\s*(?=[A-Za-z]{4})|(?<=[A-Za-z]{2})\s*(?=[\u3400-\u9fff])")

Ranks = dict[str, int]  # the fields that a heading may stand for; the lower, the surer


@dataclass(frozen=True)
class Heading:
    text: str
    ranks: Ranks
    unit: str = ""  # a known unit, or the words that stand where one should
    date_order: str = ""
    in_full: str = ""  # with both of its rows, where `text` may have only one. A layout is known by `text`

    @property
    def own(self) -> bool:
        """Whether it is written just as this application writes it."""
        return bool(self.own_column)

    @property
    def own_column(self) -> str:
        return _own_headings(current_language()).get(self.text, ("", ""))[0]

    @property
    def own_in_english(self) -> bool:
        return self.own and self.text.partition(" (")[0] in (self.own_column, COLUMNS[self.own_column].english_label)


def read_heading(text: str) -> Heading:
    heading = _read_heading(text)
    name, unit = _own_headings(current_language()).get(text, ("", ""))
    # HTCP's translations are understood even where the lists of headings lack them.
    return Heading(text, {name: 0}, unit) if name and not heading.ranks else heading


@lru_cache(maxsize=4096)
def _read_heading(text: str) -> Heading:
    if len(text) > _LONGEST or not text:
        return Heading(text, {})
    order = ""
    if pattern := _DATE_PATTERN.search(text):
        order = {"d": "dmy", "t": "dmy", "m": "mdy"}.get(pattern[1][0].lower(), "")
    name = _DATE_PATTERN.sub("", text)
    ranks, unit = _meaning(name)
    if not ranks:
        ranks, unit = _meaning(_CAMEL.sub(" ", name))
    if not ranks:
        ranks, unit = _spelt_out(_CAMEL.sub(" ", name))
    if not ranks:
        ranks, unit = _in_two_languages(name)
    if not ranks:
        ranks, unit = _naming_sides(name)
    return Heading(text, ranks, unit or ("" if ranks else _any_unit(name)), order)


def hints_at(text: str, field: str) -> bool:
    """Whether an unknown heading holds a word of that field, as "Qty poured" does."""
    words = [key(word) for word in entries(section("hints").get(field, "")) if word]
    found = tokens(_CAMEL.sub(" ", text))
    return any(word in found or (word in key(text) and (len(word) > 3 or not word.isascii())) for word in words)


def limit_meant(text: str) -> str:
    """What "Min", "To" or "±" stands for, beside a temperature."""
    if text.replace(" ", "") in ("±", "+/-", "+-"):
        return "tolerance"
    return next((name for name in LIMITS if key(text) in _with_unit()[name]), "")


def is_vaguely(text: str, field: str) -> bool:
    return meanings("vague").get(key(text)) == field


def _meaning(text: str) -> tuple[Ranks, str]:
    words = tokens(text)
    if ranks := _synonyms().get(key(text)):
        return ranks, ""
    readings = []
    for size in (3, 2, 1):
        for at in reversed(range(len(words) - size + 1)):
            if not (unit := unit_named("".join(words[at : at + size]))):
                continue
            rest = words[:at] + words[at + size :]
            ranks = _by_unit(rest, text) | _ranks(rest)
            if unit == "days" and "due" in ranks and words[at] not in ("day", "tag"):
                return {"days": ranks["due"]}, ""
            if ranks := {name: rank for name, rank in ranks.items() if fits(unit, FIELDS[name])}:
                readings.append((ranks, unit))
    # "Weight each" is known without a unit, and the "of" in "Temperature of casting" is no °F.
    plain = _ranks(words)
    if plain and (not readings or (readings[0][1] in ("°F", "in") and words[-1] not in ("f", "of", "in"))):
        return plain, readings[0][1] if readings and not {"of", "in"} & set(words) else ""
    return readings[0] if readings else ({}, "")


def _ranks(words: tuple[str, ...]) -> Ranks:
    joined = key("".join(words))
    if ranks := _synonyms().get(joined) or _in_any_order().get(_bag(words)):
        return ranks
    ranks = {name: rank for name, rank, pattern in _compounds() if pattern.fullmatch(joined)}
    # "Total" alone may be money, or pieces.
    return {} if "total_weight" in ranks and not hints_at(" ".join(words), "weight_kg") else ranks


def _by_unit(rest: tuple[str, ...], text: str) -> Ranks:
    if not rest:
        return dict.fromkeys(("weight_kg", "temperature_c"), _VAGUEST) if len(text) > 1 or text == "℃" else {}
    return {name: 1 for name, keys in _with_unit().items() if "".join(rest) in keys}


def _spelt_out(text: str) -> tuple[Ranks, str]:
    """Without its abbreviations. It counts as vaguer than a heading that is written in full."""
    words = tokens(text)
    whole = tuple(meanings("abbreviations").get(word, word) for word in words)
    ranks, unit = _meaning(" ".join(whole)) if whole != words else ({}, "")
    return {name: rank + (name != "id") for name, rank in ranks.items()}, unit


def _in_two_languages(text: str) -> tuple[Ranks, str]:
    parts = [_meaning(part) for part in _LANGUAGES.split(text) if key(part)]
    units = {unit for _, unit in parts if unit}
    if len(parts) != 2 or len(units) > 1:
        return {}, ""
    (first, _), (second, _) = parts
    return {name: min(first[name], second[name]) for name in first if name in second}, "".join(units)


def _naming_sides(text: str) -> tuple[Ranks, str]:
    """As "L x W x H (mm)" or "Abmessungen LxBxH" does."""
    sides, rest = sides_named(text)
    for reading in (f"dimensions {rest}", rest, f"dimensions {rest.partition(' ')[2]}") if sides else ():
        ranks, unit = _meaning(reading)
        if "size" in ranks:
            return {"size": 0}, unit
    return {}, ""


def _any_unit(text: str) -> str:
    """For a column that the planner assigns by hand: "Peso (lb)" is in pounds."""
    words = tokens(text)
    return next((unit for size in (3, 2, 1) if (unit := unit_named("".join(words[-size:])))), "")


def _bag(words: tuple[str, ...]) -> tuple[str, ...]:
    fillers = listed("heading_fillers")
    return tuple(sorted(word for word in words if word not in fillers))


@cache
def _ranked_entries() -> list[tuple[str, str, int]]:
    return [
        (entry, name, rank)
        for name, lists in section("headings").items()
        for rank, listing in enumerate(lists)
        for entry in entries(listing)
    ]


@cache
def _synonyms() -> dict[str, Ranks]:
    synonyms: dict[str, Ranks] = {}
    for entry, name, rank in _ranked_entries():
        synonyms.setdefault(key(entry), {}).setdefault(name, rank)
    return synonyms


@cache
def _in_any_order() -> dict[tuple[str, ...], Ranks]:
    """Only entries that have no filler in them: "heat number" without its "heat" is something else."""
    bags: dict[tuple[str, ...], Ranks] = {}
    for entry, name, rank in _ranked_entries():
        if len(bag := _bag(tokens(entry))) == len(tokens(entry)):
            bags.setdefault(bag, {}).setdefault(name, rank)
    return bags


@cache
def _compounds() -> list[tuple[str, int, re.Pattern[str]]]:
    """A compound id is still surer than a running number."""
    return [
        (
            name,
            3 if name == "id" else len(section("headings")[name]),
            made_of(entries(parts["words"]), entries(parts["with"])),
        )
        for name, parts in section("compounds").items()
    ]


@cache
def _with_unit() -> dict[str, set[str]]:
    return {name: set(map(key, entries(listing))) for name, listing in section("headings_with_unit").items()}


@lru_cache(maxsize=8)
def _own_headings(language: Language) -> dict[str, tuple[str, str]]:
    """The column and the unit of each: in English, in the languages that come with HTCP, and in this one."""
    with in_language(language):
        return {name: (name, "") for name in COLUMNS} | {
            column.with_unit(label, units): (name, units.symbol(column.measure) if column.measure else "")
            for name, column in COLUMNS.items()
            for label in (column.label, *translations("column", name), column.english_label)
            for units in (METRIC, IMPERIAL)
        }
