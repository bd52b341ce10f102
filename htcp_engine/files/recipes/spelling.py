"""Lines share a charge only if their treatments and families are written alike, so an import writes each one way."""

from collections.abc import Sequence

from htcp_engine.files.recipes.steps import Step
from htcp_engine.model.settings import Settings
from htcp_engine.model.treatment_codes import treatment_of


def spell_alike(steps: Sequence[Step], settings: Settings) -> None:
    """As the shop's own recipes have the word, or else an example, a changeover or the first row that has it.

    Only case and spacing count. A shop may well keep "water toughen" apart from "solution anneal".
    """
    recipes = sorted(settings.recipes, key=lambda recipe: recipe.example)
    families = [family for pair in settings.changeovers for family in (pair.before, pair.after)]
    for column, others in (("treatment", []), ("family", families)):
        known = [str(step.get(column, "")) for recipe in recipes for step in recipe.steps] + others
        spellings = {_key(word): word for word in reversed(known) if word}
        for step in steps:
            if word := step.text(column):
                usual = column == "treatment" and treatment_of(step.cells) == word.lower()
                step.cells[column] = spellings.setdefault(_key(word), word.lower() if usual else word)


def _key(word: str) -> str:
    return "".join(word.casefold().replace("-", " ").split())
