"""Translates a sentence that was filled in and stored in English, by finding the template that it was made from."""

import re
from functools import lru_cache

from htcp_engine.text.language import Language, current_language


def template_of(context: str, english: str) -> tuple[str, dict[str, str]] | None:
    """Its template in the current language, and the text of each field. None where that language has none."""
    for pattern, template in _patterns(current_language(), context):
        if found := pattern.fullmatch(english):
            return template, found.groupdict()
    return None


@lru_cache(maxsize=8)
def _patterns(language: Language, context: str) -> list[tuple[re.Pattern[str], str]]:
    """The longest first, since a short one may also fit a long one's sentence."""
    templates = {english: forms[0] for (of, english), forms in language.entries.items() if of == context}
    return [
        (re.compile(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.*?)", re.escape(english)), re.DOTALL), templates[english])
        for english in sorted(templates, key=len, reverse=True)
    ]
