"""Draws the card of a charge."""

from collections.abc import Collection, Container
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from htcp_engine.model.charge import Pieces
from htcp_engine.model.words import state_title, treatment_name
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.load import Load
from htcp_engine.text.translation import tr, trc, trn
from htcp_engine.text.units import Units, sentences, when
from htcp_gui.board.arrangement import Card
from htcp_gui.board.drag import PiecesDrag
from htcp_gui.plan_view import wording
from htcp_gui.plan_view.fill_bar import draw_fill
from htcp_gui.plan_view.selection import Spot
from htcp_gui.widgets.ink import LATE_ICON, PAD, SPACE, TONE_ICONS, Ink, faded, tone_colours
from htcp_gui.widgets.theme import cooling_icon, icon

_BAR_HEIGHT = 7
_WIDE = 20  # in heights of a row: from here on a card has room to say what its castings are


@dataclass(frozen=True)
class Marks:
    """What stands out on the cards."""

    chosen: Container[Spot]
    cursor: Spot | None
    found: Container[str]  # lines that match the search, or are on the route of the selected one
    keys: Collection[int]  # the selected charges


def draw_card(ink: Ink, state: ProjectState, card: Card, marks: Marks, drag: PiecesDrag | None, seen: QRectF) -> None:
    """`seen` is the part of the board that is in view."""
    shades, key = ink.shades, card.charge.key
    word = drag.word_on(key) if drag else None
    ink.box(card.rect, shades.surface, shades.line)
    if Spot(key) in marks.chosen:
        ink.box(card.head.adjusted(1, 1, -1, -2), shades.selected)
    _draw_head(ink, state, card, drag.load_after(key) if drag else None)
    _draw_rows(ink, state, card, marks, seen)
    if drag and word:
        swap = drag.swap() if drag.aims_at(key) else None
        _draw_word(ink, card, word, seen, aimed=drag.aims_at(key), swapping=swap is not None)
        if swap and (index := card.index_of(swap[0].line)) is not None:
            ink.box(card.row_rect(index).adjusted(3, 0, -3, 0), edge=tone_colours(word.tone)[0], width=2)
    elif key in marks.keys or (drag and drag.aims_at(key)):
        ink.box(card.rect, edge=shades.accent, width=2)
    if marks.cursor and marks.cursor.key == key:
        index = card.index_of(marks.cursor.line)
        rect = card.head.adjusted(0, 3, 0, -3) if index is None else card.row_rect(index)
        ink.box(rect.adjusted(3, 0, -3, 0), edge=shades.accent, dashed=True)


def _draw_head(ink: Ink, state: ProjectState, card: Card, after: Load | None) -> None:
    shades, charge, load = ink.shades, card.charge, state.report.loads[card.position]
    units = state.project.settings.units
    first = QRectF(card.rect.left() + PAD, card.rect.top() + PAD / 2, card.rect.width() - 2 * PAD, ink.row)
    second, third = first.translated(0, ink.row), first.translated(0, 2 * ink.row)
    ink.left(first, state.name(card.position), face="bold")
    period = wording.period(charge)
    ink.right(first, period if ink.width(period, "small") <= first.width() else when(charge.loaded), face="small")
    sign = icon(wording.STATE_ICONS[charge.state], shades.accent if charge.fixed else shades.muted)
    ink.icon(second, sign, right=True)
    ink.icon(second, cooling_icon(load.cooling))
    ink.left(second, wording.programme(load, units))
    ink.narrowed(second, treatment_name(load.treatment), shades.muted, "small")
    # Where room is short the sign alone gives the state, so that the treatment stays whole.
    if charge.fixed and ink.width(standing := state_title(charge.state), "small") <= second.width():
        ink.right(second, standing, shades.accent, "small")
    figures = fill_figures(after or load, units)
    room = max(ink.width(figures, "small"), ink.width("8,888 / 8,888 kg", "small")) + SPACE
    draw_fill(ink, QRectF(third.left(), round(third.center().y() - 3), third.width() - room, _BAR_HEIGHT), load, after)
    ink.right(third, figures, shades.text if after else shades.muted, "small")


def fill_figures(load: Load, units: Units) -> str:
    """Those of whichever is fuller, as the bar shows."""
    if (floor := load.floor_fill) <= load.fill:
        return wording.fill_text(load, units)
    return tr("{weight} · floor {percent:.0f} %", weight=units.text("weight", load.kg, 0), percent=floor * 100)


def _draw_rows(ink: Ink, state: ProjectState, card: Card, marks: Marks, seen: QRectF) -> None:
    shades = ink.shades
    for index, part in enumerate(card.pieces[: card.shown]):
        rect = card.row_rect(index)
        if rect.intersects(seen):
            if Spot(card.charge.key, part.id) in marks.chosen:
                ink.fill(rect.adjusted(1, 0, -1, 0), shades.selected)
            elif part.id in marks.found:
                ink.fill(rect.adjusted(1, 0, -1, 0), faded(shades.selected, 0.5))
                ink.fill(QRectF(rect.left() + 1, rect.top(), 3, rect.height()), shades.accent)
            _draw_pieces(ink, state, card, part, rect.adjusted(PAD, 0, -PAD, 0))
    if card.folds:
        row, hidden = card.row_rect(card.shown).adjusted(PAD, 0, -PAD, 0), len(card.pieces) - card.shown
        text = trn("{count:,} more line", "{count:,} more lines", hidden) if hidden else tr("Fewer lines")
        ink.left(row, text, shades.accent, "small")
        ink.icon(row, icon("chevron-down" if hidden else "chevron-up", shades.accent))
    if found := wording.warnings(state, card.position):
        (tone, text), foot = found[0], card.rect.adjusted(1, card.rect.height() - ink.row - 1, -1, -1)
        ink.box(foot, tone_colours(tone)[1])
        foot.adjust(PAD - 2, 0, -PAD, 0)
        ink.right(foot, f"+{len(found) - 1}" if found[1:] else "", tone_colours(tone)[0], "small")
        ink.toned(foot, tone, text)


def _draw_pieces(ink: Ink, state: ProjectState, card: Card, part: Pieces, row: QRectF) -> None:
    shades, spec = ink.shades, state.report.specs.get(part.id)
    if spec is None:
        ink.whole(row, part.id, face="small")
        ink.right(row, tr("its row has a fault"), shades.bad, "small")
        return
    line, late = spec.line, spec.due is not None and card.charge.end > spec.due
    tab = row.left() + 2.5 * ink.row  # so that what follows short names lines up
    ink.whole(row, part.id, shades.bad if late else "", "small")
    if spec.due:
        due = QRectF(row)
        ink.right(due, wording.due_text(state, line), shades.bad if late else shades.muted, "small")
    row.setRight(row.right() - ink.width(trc("the widest date, only to measure", "28 May"), "small") - SPACE)
    ink.right(row, wording.pieces_text(line, part.quantity, state.project.settings.units), face="small")
    row.setLeft(max(row.left(), tab))
    if late:
        ink.icon(row, icon(LATE_ICON, shades.bad))
    if part.quantity < line.quantity:
        ink.icon(row, icon("circle-half-full", shades.muted), right=True)
    ink.fitting(row, (line.grade,), shades.muted, "small")
    if line.temperature_c != card.charge.set_point_c:
        ink.fitting(row, (state.project.settings.units.temperature(line.temperature_c),), shades.muted, "small")
    if card.rect.width() > _WIDE * ink.row:
        ink.left(row, line.description or line.part, shades.muted, "small")


def _draw_word(ink: Ink, card: Card, word: wording.Feedback, seen: QRectF, *, aimed: bool, swapping: bool) -> None:
    """Where a swap may be wanted it covers the head, and leaves the lines free. It is always in view."""
    tone = "quiet" if word.refused and not aimed else word.tone
    strong, soft = tone_colours(tone)
    height = ink.row * (2 if word.refused else 1) + 2
    wanted = card.head.top() + ink.row + 2 if swapping else card.head.bottom() - (height if word.refused else 2)
    top = min(max(wanted, seen.top()), card.rect.bottom() - height - 1)
    strip = QRectF(card.rect.left() + 1, top, card.rect.width() - 2, height)
    if word.refused:
        ink.box(card.rect, faded(ink.shades.window, 0.62))
    ink.fill(strip, soft)
    row = strip.adjusted(PAD - 2, 0, -PAD / 2, 0)
    if word.refused:
        ink.icon(row, icon(TONE_ICONS[tone], strong))
        text, room = sentences(*word.details), row.height() - 2
        spare = max(0, room - ink.wrapped_height(row.width() - 2, text))
        ink.wrapped(row.adjusted(2, min(spare / 2, ink.row) + 1, 0, 0), text, strong)
    else:
        ink.toned(row, tone, word.headline, "bold")
    if aimed or not word.refused:
        ink.box(card.rect, edge=strong, width=3 if aimed else 1.5)
