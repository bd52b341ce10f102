"""The pieces in the planner's hand, and what each place would say to them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from htcp_engine.project.editing.advice import Place, is_plain_no, place
from htcp_engine.project.editing.moves import Mover, Target
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.state.verdict import Verdict
from htcp_engine.rules.load import Load
from htcp_engine.text.translation import tr
from htcp_engine.text.units import Units
from htcp_gui.core.document import Document
from htcp_gui.plan_view.backlog import Backlog
from htcp_gui.plan_view.wording import Feedback, feedback_on, feedback_on_swap, picks_text


class PiecesDrag:
    """The place that is aimed at is judged at once. The others that are in view follow, as the window has time."""

    def __init__(self, document: Document, picks: Sequence[Pick], places: Backlog[Target, Place]) -> None:
        self.picks = picks
        self.mover = Mover(document.state, document.now())
        self.title = _title(self.mover, picks, document.units)
        self.target: Target = picks[0].source
        self.astray = False  # it is over nothing that could take it, and `target` means nothing
        self.over: Pick | None = None  # the line of the target that it is held over
        self.must_swap = False  # the keys asked for a swap, whether or not there is room for a move
        self._swap_with = cache(partial(self.mover.swap, picks))
        self._sources = {pick.source for pick in picks}
        self._can_swap = len(self._sources) == 1 and None not in self._sources
        self._places = places
        places.begin(partial(place, self.mover, picks))

    def is_home(self, target: Target) -> bool:
        return self._sources == {target}

    def aims_at(self, target: Target) -> bool:
        return not self.astray and target == self.target

    def aimed(self) -> Place | None:
        return None if self.astray or self.is_home(self.target) else self._places.now(self.target)

    def swap(self) -> tuple[Pick, Verdict] | None:
        """Held over a line of a charge that can't take them all, the pieces change places with that line."""
        found, other = self.aimed(), self.over
        if found is None or other is None:
            return None
        if self.must_swap:
            return other, self._swap_with(other)
        if found.verdict.allowed or not self._can_swap:
            return None
        verdict = self._swap_with(other)
        return (other, verdict) if verdict.allowed or (found.verdict.depends_on_pieces and not found.part) else None

    def word(self) -> Feedback | None:
        """On a drop where it is aimed."""
        if swap := self.swap():
            return feedback_on_swap(swap[1], swap[0])
        if (found := self.aimed()) is None:
            return None
        word = feedback_on(found)
        if found.verdict.depends_on_pieces and isinstance(self.target, int) and self._can_swap:
            return replace(word, details=(*word.details, tr("To swap, drop it on one of the lines.")))
        return word

    def word_on(self, target: Target) -> Feedback | None:
        """None for where the pieces are, and for a place that has not been judged yet."""
        if self.is_home(target):
            return None
        if self.aims_at(target):
            return self.word()
        at_once = target in self._places.answers or is_plain_no(self.mover, self.picks, target)
        found = self._places.now(target) if at_once else self._places.soon(target)
        return feedback_on(found) if found else None

    def load_after(self, key: int) -> Load | None:
        """What a charge would hold after a drop on it, where that is known and allowed."""
        if self.aims_at(key) and (swap := self.swap()):
            return swap[1].load if swap[1].allowed else None
        found = self._places.answers.get(key)
        return found.best.load if found and found.best.allowed else None


def _title(mover: Mover, picks: Sequence[Pick], units: Units) -> str:
    specs = mover.state.report.specs
    grams = sum(specs[pick.line].grams * pick.quantity for pick in picks if pick.line in specs)
    return f"{picks_text(picks)} · {units.weight(grams / 1000)}"
