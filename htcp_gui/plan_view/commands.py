"""Help with the hand work. Each command takes the document and the parent of its dialogs."""

from PySide6.QtWidgets import QWidget

from htcp_engine.model.charge import Charge
from htcp_engine.project.editing import advice
from htcp_engine.project.reports import lateness
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import as_sentence, sentences
from htcp_gui.core.document import Document
from htcp_gui.lifecycle.asking import ask_moment
from htcp_gui.plan_view import apply_move
from htcp_gui.plan_view.fill_bar import fullness
from htcp_gui.plan_view.places_dialog import choose_place
from htcp_gui.plan_view.quote_dialog import QuoteDialog
from htcp_gui.plan_view.selection import picks_at, spots_selected
from htcp_gui.plan_view.wording import effect_text, pieces_text
from htcp_gui.widgets.dialogs import run
from htcp_gui.widgets.prompts import agrees, inform

_LISTED = 6


def toggle_pin(document: Document, parent: QWidget | None) -> None:
    apply_move.toggle_pins(document, document.selected_charges)


def top_up(document: Document, parent: QWidget | None) -> None:
    if (charge := _selected(document)) is None:
        return
    state, units = document.state, document.units
    position = state.positions[charge.key]
    name, before = state.name(position), state.report.loads[position]
    verdict = advice.top_up(state, document.now(), charge.key)
    if not verdict.allowed or (after := verdict.load) is None:
        inform(parent, str(verdict.refusal))
        return
    held = {part.id: part.quantity for part in charge.pieces}
    added = [(spec.line, more) for spec, n in after.contents if (more := n - held.get(spec.line.id, 0))]
    listed = [f"{line.id}:  {pieces_text(line, pieces, units)}" for line, pieces in added]
    if len(listed) > _LISTED + 1:
        listed[_LISTED:] = [trn("and {count:,} more line", "and {count:,} more lines", len(listed) - _LISTED)]
    fills = tr(
        "It goes from {before:.0f} % to {after:.0f} % full.", before=fullness(before) * 100, after=fullness(after) * 100
    )
    outcome = sentences(fills, as_sentence(effect_text(verdict)))
    text = "\n".join((tr("These waiting castings can top up {name}:", name=name), "", *listed, "", outcome))
    if agrees(parent, text, tr("Top up")):
        said = trn("Added {count:,} line to {name}.", "Added {count:,} lines to {name}.", len(added), name=name)
        apply_move.make(document, parent, tr("Top up {name}", name=name), verdict, said)


def move_to_time(document: Document, parent: QWidget | None) -> None:
    if charge := _selected(document):
        mover = apply_move.mover_of(document)
        text = tr(
            "{name} stays on {furnace}.",
            name=mover.state.name(mover.state.positions[charge.key]),
            furnace=charge.furnace,
        )
        if at := ask_moment(parent, tr("Move to a time"), text, tr("&Load it no sooner than"), charge.loaded):
            apply_move.move_charge(document, parent, mover.move_charge(charge.key, charge.furnace, at))


def work_out_again(document: Document, parent: QWidget | None) -> None:
    if charge := _selected(document):
        verdict = apply_move.mover_of(document).work_out_again(charge.key)
        apply_move.make(
            document, parent, tr("Work a charge out again"), verdict, tr("Its set point and times fit its lines again.")
        )


def where_can_this_go(document: Document, parent: QWidget | None) -> None:
    if picks := picks_at(document.state, spots_selected(document)):
        choose_place(document, parent, picks)
    else:
        inform(parent, tr("Nothing of this is left to plan: it is done, or its row has a fault."))


def why_late(document: Document, parent: QWidget | None) -> None:
    """Of several selected lines, the first that is late."""
    lines, state = document.selected_lines, document.state
    if lines:
        line = next((line for line in lines if line in state.report.late), lines[0])
        first, *rest = lateness.why_late(state, document.now(), line)
        inform(parent, "\n".join((f"{first}\n", *(f"•  {text}" for text in rest))).strip())


def when_could_it_ship(document: Document, parent: QWidget | None) -> None:
    dialog = QuoteDialog(document, parent)
    if not (run(dialog) and (found := dialog.quote)):
        return
    way = dialog.way if dialog.rushed else None
    if document.edit(tr("Add {order}", order=found.order), (way or found).made_from):
        document.select(lines=found.lines[:1])
        if way or found.keeps_rules:
            document.notice.emit(tr("Added {order} to the orders and to the plan.", order=found.order))
            document.page_wanted.emit("timetable")
        else:
            document.notice.emit(tr("Added {order} to the orders. It waits for the next plan.", order=found.order))


def _selected(document: Document) -> Charge | None:
    keys = document.selected_charges
    return document.project.charges[document.state.positions[keys[0]]] if keys else None
