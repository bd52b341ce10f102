"""Makes a move that has been judged: asks what must be asked, edits the document, and says what happened."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from htcp_engine.project.editing.advice import Place
from htcp_engine.project.editing.moves import Mover, NewCharge, Target, with_pins
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.state.verdict import Verdict
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import as_sentence, sentences
from htcp_gui.core.document import Document
from htcp_gui.plan_view.how_many import how_many
from htcp_gui.plan_view.wording import effect_text, picks_text, target_text
from htcp_gui.widgets.prompts import agrees


def mover_of(document: Document) -> Mover:
    return Mover(document.state, document.now())


def may_edit(document: Document) -> bool:
    if document.read_only:
        document.notice.emit(document.read_only)
    return not document.read_only


def make(document: Document, parent: QWidget | None, label: str, verdict: Verdict, said: str) -> bool:
    """One step of undo. `said` is the sentence for the status bar, before the effect."""
    if verdict.allowed and verdict.released and not document.read_only and not _may_revise(parent, verdict):
        return False
    made = document.edit(label, verdict.made_from)
    if made:
        document.notice.emit(sentences(said, as_sentence(effect_text(verdict)), *(flag.text for flag in verdict.flags)))
    return made


def move(document: Document, parent: QWidget | None, picks: Sequence[Pick], target: Target) -> bool:
    if all(pick.source == target for pick in picks):
        return False
    return make_move(document, parent, picks, target, mover_of(document).move(picks, target))


def make_move(
    document: Document, parent: QWidget | None, picks: Sequence[Pick], target: Target, verdict: Verdict
) -> bool:
    what = picks_text([pick for pick in picks if pick.source != target])
    if isinstance(target, NewCharge):
        said = tr("Moved {what} to a new charge on {furnace}.", what=what, furnace=target.furnace)
    elif target is not None and verdict.basis:
        said = tr("Moved {what} to {charge}.", what=what, charge=target_text(verdict.basis, target))
    else:
        said = tr("Moved {what} to waiting.", what=what)
    made = make(document, parent, tr("Move {what}", what=what), verdict, said)
    if made:
        document.select(() if verdict.key is None else [verdict.key], dict.fromkeys(pick.line for pick in picks))
        if target is None:
            document.sent_back.emit([pick.line for pick in picks])
    return made


def swap(document: Document, parent: QWidget | None, picks: Sequence[Pick], other: Pick, verdict: Verdict) -> None:
    lines = [pick.line for pick in picks]
    said = tr("Swapped {lines:some} with {other}.", lines=lines, other=other.line)
    if not verdict.allowed:
        document.notice.emit(tr("Not swapped. {cause}", cause=verdict.refusal))
    elif make(document, parent, tr("Swap lines"), verdict, said):
        document.select(() if verdict.key is None else [verdict.key], lines)


def drop(document: Document, parent: QWidget, mover: Mover, picks: Sequence[Pick], found: Place, *, ask: bool) -> None:
    """It asks how many pieces if `ask` says so, and when only some of them fit."""
    verdict = found.verdict
    if not found.best.allowed and not (ask and len(picks) == 1 and verdict.depends_on_pieces):
        document.notice.emit(tr("Not moved. {why}", why=verdict.refusal))
        return
    if len(picks) == 1 and picks[0].quantity > 1 and (ask or found.part):
        pieces = how_many(parent, mover, picks[0], found.target, found.fitting or picks[0].quantity)
        if pieces is None:
            return
        picks = [replace(picks[0], quantity=pieces)]
        verdict = mover.move(picks, found.target)
    make_move(document, parent, picks, found.target, verdict)


def move_charge(document: Document, parent: QWidget | None, verdict: Verdict) -> None:
    charge = verdict.charge
    said = tr("Moved to {loaded:when} on {furnace}.", loaded=charge.loaded, furnace=charge.furnace) if charge else ""
    make(document, parent, tr("Move a charge"), verdict, said)


def toggle_pins(document: Document, keys: Collection[int]) -> None:
    """Pins them all, unless all are pinned already."""
    charges = [charge for charge in document.project.charges if charge.key in keys and not charge.on_floor]
    if charges:
        pin, many = not all(charge.fixed for charge in charges), len(charges)
        if pin:
            label = trn("Pin {count:,} charge", "Pin {count:,} charges", many)
            said = trn(
                "Pinned {count:,} charge: planning leaves it as it is.",
                "Pinned {count:,} charges: planning leaves them as they are.",
                many,
            )
        else:
            label = trn("Unpin {count:,} charge", "Unpin {count:,} charges", many)
            said = trn("Unpinned {count:,} charge.", "Unpinned {count:,} charges.", many)
        if document.edit(label, lambda project: with_pins(project, keys, pin)):
            document.notice.emit(said)


def _may_revise(parent: QWidget | None, verdict: Verdict) -> bool:
    changed = [name for name in verdict.released if name not in verdict.emptied]
    said = []
    if changed:
        said.append(
            tr(
                "This changes released work: {names:some}. The revision rises, and the sheet must be printed again.",
                names=changed,
            )
        )
    if verdict.emptied:
        said.append(
            tr("This empties released work: {names:some}. Take the paper back from the floor.", names=verdict.emptied)
        )
    return agrees(parent, "\n\n".join(said), tr("Change it"))
