"""Finding lines by what is typed in a search box."""

from collections.abc import Collection

from htcp_engine.model.words import cooling_name, family_name, treatment_name
from htcp_engine.project.state.cache import cache_by_identity
from htcp_engine.rules.evaluator import Evaluator


def matching(evaluator: Evaluator, typed: str) -> Collection[str] | None:
    """The lines that have every word somewhere, in the order of the book. None if nothing is typed."""
    words = typed.casefold().split()
    if not words:
        return None
    found = _texts(evaluator)
    for word in words:
        found = {name: text for name, text in found.items() if word in text}
    return found.keys()


@cache_by_identity
def _texts(evaluator: Evaluator) -> dict[str, str]:
    shown = evaluator.settings.units.shown
    return {
        line.id: " ".join(
            (
                *(line.id, line.part, line.description, line.grade, line.customer, line.heat_no, line.note),
                *(cooling_name(line.cooling), treatment_name(line.treatment), family_name(line.family)),
                *(*line.kind, f"{shown('temperature', line.temperature_c):g}"),
            )
        ).casefold()
        for line in evaluator.problem.lines
    }
