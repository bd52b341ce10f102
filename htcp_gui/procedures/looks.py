"""How the steps as read are shown, with a row for each row of the file."""

from htcp_engine.model.columns import COLUMNS, Cell, Cells
from htcp_engine.model.recipe_book import title_of
from htcp_engine.model.words import word_name
from htcp_engine.text.translation import tr, tr_noop, trc
from htcp_engine.text.units import listed
from htcp_gui.core.notation import Notation
from htcp_gui.preview.grid import CellLook
from htcp_gui.preview.looks import unread_row, with_limits
from htcp_gui.procedures.session import ProcedureReading
from htcp_gui.widgets.theme import colours, cooling_icon, icon

_FIRST = ("treatment", "temperature_c", "cooling", "hold_h")
_SHOWN_WITH = {
    "temperature_c": ("temperature_min_c", "temperature_max_c"),
    "hold_h": ("min_hold_h", "hold_h_per_25mm"),
    "recipe": ("grade", "treatment_code", "other_names", "usual", "step", ""),
}


def _shown(notation: Notation, name: str, cell: Cell | None) -> str:
    """A treatment is translated even before the shop's recipes have it."""
    return word_name(name, notation.shown(name, cell))


def with_unit(notation: Notation, name: str, cell: Cell) -> str:
    measure = COLUMNS[name].measure
    return f"{_shown(notation, name, cell)} {notation.units.symbol(measure) if measure else ''}".strip()


def hold_text(notation: Notation, step: Cells) -> str:
    words = {"hold_h": "{hold}", "hold_h_per_25mm": "{hold}/25 mm", "min_hold_h": tr_noop("min {hold}")}
    return listed(tr(text, hold=with_unit(notation, name, step[name])) for name, text in words.items() if name in step)


class StepLooks:
    def __init__(self, reading: ProcedureReading) -> None:
        self._table, self._faults = reading.table, reading.faults
        self._notation, self._shades = Notation(reading.settings), colours()
        self._names: dict[int, CellLook] = {}
        self._steps: dict[int, list[Cells]] = {}
        self._unread: dict[tuple[int, str], str] = {}
        for procedure, recipe in reading.procedures.read:
            name = tr("{name}, any grade", name=recipe.name) if recipe.any_grade else title_of(recipe)
            hints = [name, tr("Also called {names:list}", names=recipe.other_names)] if recipe.other_names else [name]
            left_out = not self._faults.keys().isdisjoint(procedure.rows)
            hints += [tr("It is left out.")] * left_out
            named = CellLook(name, self._shades.muted if left_out else "", hint="\n".join(hints))
            self._names |= dict.fromkeys(procedure.rows, CellLook(tr("(with the step above)"), self._shades.muted))
            self._names[procedure.rows[0]] = named._replace(bold=True)
            for number, (step, cells) in enumerate(zip(procedure.steps, recipe.steps, strict=True), 1):
                self._steps.setdefault(step.row, []).append(cells)
                self._unread |= {(step.row, name): unread.text for name, unread in step.unread.items()}
                numbered = len(procedure.steps) > 1 and procedure.rows.count(step.row) == 1
                self._names[step.row] = named._replace(
                    text=tr("{name}, step {number}", name=name, number=number) if numbered else name,
                    bold=number == 1 or not numbered,
                )
        used = {name for steps in self._steps.values() for step in steps for name in step} | {
            name for _, name in self._unread
        }
        used -= {name for names in _SHOWN_WITH.values() for name in names}
        self.columns = [
            "recipe",
            *_FIRST,
            *(name for name in COLUMNS if name in used and name not in (*_FIRST, "recipe")),
        ]
        self.headings = [COLUMNS[name].heading(self._notation.units).replace(" (", "\n(") for name in self.columns]
        self.headings[self.columns.index("hold_h")] = COLUMNS["hold_h"].label

    def __call__(self, row: int, column: int) -> CellLook:
        if row not in self._names:
            return unread_row(self._table, row, column)
        name, shades, causes = self.columns[column], self._shades, self._faults.get(row, {})
        steps = self._steps.get(row, [])
        if column:
            texts = [self._text(step, name) for step in steps]
            text = "".join(texts[:1]) if len(set(texts)) < 2 else " → ".join(text or "–" for text in texts)
            look = CellLook(text, right=COLUMNS[name].kind == "number" and name not in _FIRST)
        else:
            look = self._names[row]._replace(icon=icon("alert-circle", shades.bad) if causes else None)
        if cause := next((causes[one] for one in (name, *_SHOWN_WITH.get(name, ())) if one in causes), ""):
            text = self._unread.get((row, name)) or look.text or trc("a cell", "missing")
            return look._replace(text=text, colour=shades.bad, behind=shades.bad_soft, hint=cause)
        if name == "cooling" and look.text:
            return look._replace(icon=cooling_icon(str(steps[0].get(name, ""))))
        return look

    def _text(self, step: Cells, name: str) -> str:
        if name == "hold_h":
            return hold_text(self._notation, step)
        text = _shown(self._notation, name, step.get(name))
        if name == "temperature_c":
            low, high = (self._notation.shown(limit, step.get(limit)) for limit in _SHOWN_WITH[name])
            return with_limits(text, low, high)
        return text
