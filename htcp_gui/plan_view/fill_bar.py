"""The bar that shows how full a charge is."""

from PySide6.QtCore import QRectF

from htcp_engine.rules.load import Load
from htcp_gui.widgets.ink import Ink, faded
from htcp_gui.widgets.theme import cooling_colour


def fullness(load: Load) -> float:
    """By weight or by floor, whichever is fuller."""
    return max(load.fill, load.floor_fill)


def draw_fill(ink: Ink, bar: QRectF, load: Load, after: Load | None = None) -> None:
    """Below the notch it is light by weight. `after` adds what a drop would bring."""
    full = fullness(load)
    colour = cooling_colour(load.cooling) if full <= 1 else ink.shades.bad
    ink.box(bar, faded(ink.shades.line, 0.6))
    for share, fill in ((fullness(after) if after else 0, faded(colour, 0.4)), (full, faded(colour, 1))):
        if share > 0:
            ink.box(QRectF(bar.left(), bar.top(), bar.width() * min(1, share), bar.height()), fill)
    if full == load.fill and (least := min(1, load.light_below_kg / load.room_kg)):
        notch = QRectF(round(bar.left() + bar.width() * least) - 1, bar.top() - 3, 2, bar.height() + 6)
        ink.fill(notch.adjusted(-1, 3, 1, -3), ink.shades.surface)
        ink.fill(notch, ink.shades.text)
