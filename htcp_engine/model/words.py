"""HTCP's own words, which a project stores in English, as the user reads them. The shop's own words stay as typed."""

import re
from dataclasses import dataclass

from htcp_engine.model.charge import State
from htcp_engine.model.settings import Settings
from htcp_engine.text.language import pgettext
from htcp_engine.text.translation import trc, trc_noop

# By column, which is also their context in the catalogues.
OWN_WORDS = {
    "cooling": (
        trc_noop("cooling", "air"),
        trc_noop("cooling", "furnace"),
        trc_noop("cooling", "oil"),
        trc_noop("cooling", "water"),
    ),
    "treatment": (
        trc_noop("treatment", "normalise"),
        trc_noop("treatment", "harden"),
        trc_noop("treatment", "temper"),
        trc_noop("treatment", "anneal"),
        trc_noop("treatment", "solution anneal"),
        trc_noop("treatment", "stress relief"),
        trc_noop("treatment", "post-weld heat treatment"),
        trc_noop("treatment", "age"),
        trc_noop("treatment", "homogenise"),
    ),
    "family": (trc_noop("family", "carbon"), trc_noop("family", "stainless"), trc_noop("family", "manganese")),
}


def _stem(word: str) -> str:
    return re.sub("(e?ing|ed|e)$", "", word.casefold().replace("iz", "is").replace("relief", "reliev"))


_BY_STEM = {_stem(word): word for word in OWN_WORDS["treatment"]}


def word_name(column: str, word: str) -> str:
    return pgettext(column, word) if word in OWN_WORDS.get(column, ()) else word


@dataclass(frozen=True)
class Word:
    """As an argument of a message, which may be worded later and in another language."""

    column: str
    word: str

    def __str__(self) -> str:
        return word_name(self.column, self.word)


def cooling_name(cooling: str) -> str:
    return word_name("cooling", cooling)


def treatment_name(treatment: str) -> str:
    """Another English form of one of HTCP's words, such as "Normalizing", is translated as that word."""
    own = _BY_STEM.get(_stem(treatment), "")
    name = word_name("treatment", own)
    return treatment if name == own else name


def family_name(family: str) -> str:
    return word_name("family", family)


def shop_words(column: str, settings: Settings) -> set[str]:
    """The coolings, treatments or families that the settings name."""
    if column == "cooling":
        return set(settings.coolings)
    words = {str(step.get(column, "")) for recipe in settings.recipes for step in recipe.steps}
    if column == "family":
        words.update(family for pair in settings.changeovers for family in (pair.before, pair.after))
    return words - {""}


def cell_word(column: str, word: str, settings: Settings) -> str:
    """For a cell that is edited or exported. It is translated only where the importer will read it back as it was."""
    name = word_name(column, word)
    if name == word:
        return word
    known = shop_words(column, settings)
    return name if word in known and name not in known else word


def yes_or_no(flag: bool) -> str:
    return trc("in a cell", "yes") if flag else trc("in a cell", "no")


def state_name(state: State) -> str:
    """Among other words."""
    return {
        "draft": trc("a charge's state", "draft"),
        "pinned": trc("a charge's state", "pinned"),
        "released": trc("a charge's state", "released"),
        "running": trc("a charge's state", "running"),
        "done": trc("a charge's state", "done"),
        "aborted": trc("a charge's state", "aborted"),
    }[state]


def state_title(state: State) -> str:
    """By itself."""
    return {
        "draft": trc("a charge's state", "Draft"),
        "pinned": trc("a charge's state", "Pinned"),
        "released": trc("a charge's state", "Released"),
        "running": trc("a charge's state", "Running"),
        "done": trc("a charge's state", "Done"),
        "aborted": trc("a charge's state", "Aborted"),
    }[state]
