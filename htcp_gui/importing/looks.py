"""How the lines as read are shown, with a row for each row of the file."""

from htcp_engine.model.columns import COLUMNS, from_iso
from htcp_engine.model.row import Row
from htcp_engine.model.words import word_name
from htcp_engine.project.orders.row_update import Entry
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import dated, sentences
from htcp_gui.core.notation import Notation
from htcp_gui.importing.reading import OrderReading
from htcp_gui.preview.grid import CellLook
from htcp_gui.preview.looks import unread_row, with_limits
from htcp_gui.widgets.theme import colours, cooling_icon, icon

_ALWAYS = ("id", "quantity", "weight_kg", "temperature_c", "cooling", "due")
_LIMITS = ("temperature_min_c", "temperature_max_c")


def entry_text(notation: Notation, name: str, entry: Entry) -> str:
    """The month is a word, so that the planner sees at once if it was swapped with the day."""
    if COLUMNS[name].kind != "date" or not isinstance(entry, str) or COLUMNS[name].fault(entry):
        return word_name(name, notation.shown(name, entry))
    return dated(from_iso(entry))


class LineLooks:
    def __init__(self, reading: OrderReading) -> None:
        self._table, self._steps, self._faults = reading.table, reading.checked.steps, reading.faults
        self._notation, self._shades = Notation(reading.project.settings), colours()
        used = reading.checked.filled.difference(_LIMITS)
        first = [name for name in _ALWAYS if name != "due" or "due" in used or "days" not in used]
        self.columns = first + [name for name in COLUMNS if name in used and name not in first]
        self.headings = [COLUMNS[name].heading(self._notation.units).replace(" (", "\n(") for name in self.columns]

    def __call__(self, row: int, column: int) -> CellLook:
        name, shades = self.columns[column], self._shades
        if row not in self._steps:
            return unread_row(self._table, row, column)
        steps, causes = self._steps[row], self._faults.get(row, {})
        look = CellLook(self._text(steps, name), right=COLUMNS[name].kind in ("whole", "number"))
        if causes and not column:
            look = look._replace(icon=icon("alert-circle", shades.bad), hint=sentences(*causes.values()))
        related = (name, *_LIMITS) if name == "temperature_c" else (name,)
        if cause := next((causes[one] for one in related if one in causes), ""):
            return look._replace(
                text=look.text or trc("a cell", "missing"), colour=shades.bad, behind=shades.bad_soft, hint=cause
            )
        if name == "cooling" and look.text:
            look = look._replace(icon=cooling_icon(str(steps[0].cells.get(name, ""))))
        if column and name in steps[-1].from_recipe:
            return look._replace(colour=shades.accent, hint="\n".join((look.text, tr("From its recipe."))))
        return look

    def _text(self, steps: list[Row], name: str) -> str:
        if name == "id":
            return steps[0].order or self._cell(steps[0], name).removesuffix("/1" if len(steps) > 1 else "")
        if name == "after":
            return self._cell(steps[0], name)
        texts = [self._cell(step, name) for step in steps]
        if name == "quantity" and not texts[0]:
            return "1"
        if name == "temperature_c" and name not in steps[0].from_recipe:
            low, high = (self._cell(steps[0], limit) for limit in _LIMITS)
            first = with_limits(texts[0], low, high)
            return " → ".join((first, *texts[1:])) if not steps[0].order else first
        return texts[0] if len(set(texts)) == 1 else " → ".join(text or "–" for text in texts)

    def _cell(self, step: Row, name: str) -> str:
        return entry_text(self._notation, name, step.entry(name))
