"""What the import would do to the project: changed, missing and new lines, and the charges that they touch."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QHeaderView, QRadioButton, QVBoxLayout, QWidget

from htcp_engine.model.charge import charge_names
from htcp_engine.model.columns import COLUMNS
from htcp_engine.model.words import state_name
from htcp_engine.project.orders.merge import Merge
from htcp_engine.project.orders.off_plan import OffPlan, pieces_off
from htcp_engine.project.orders.row_update import Entry, Order
from htcp_engine.project.state.book import rows_by_id
from htcp_engine.project.state.ledger import tallies
from htcp_engine.project.state.past import Tally
from htcp_engine.text.language import pgettext
from htcp_engine.text.translation import tr, trc, trc_noop, trn
from htcp_engine.text.units import listed, sentences
from htcp_gui.core.notation import Notation
from htcp_gui.importing.change_words import about_open, closed_as, why_off
from htcp_gui.importing.looks import entry_text
from htcp_gui.importing.reading import OrderReading
from htcp_gui.importing.session import OrderSession
from htcp_gui.preview.grid import CellLook, Grid
from htcp_gui.widgets.plain_text import coloured, label
from htcp_gui.widgets.tables import striped
from htcp_gui.widgets.theme import colours, icon

_ICONS = {  # by the kind of change
    trc_noop("kind of change", "Off the plan"): "alert",
    trc_noop("kind of change", "Other recipe"): "alert",
    trc_noop("kind of change", "Open pieces"): "counter",
    trc_noop("kind of change", "Changed"): "pencil",
    trc_noop("kind of change", "Not taken"): "lock-outline",
    trc_noop("kind of change", "Your edit"): "account-edit",
    trc_noop("kind of change", "Missing"): "minus-circle-outline",
    trc_noop("kind of change", "New"): "plus-circle-outline",
}


class _Entry(NamedTuple):
    kind: str
    order: Order
    off: OffPlan | None = None


class OrderChangesPage(QWidget):
    def __init__(self, session: OrderSession) -> None:
        super().__init__()
        self.summary, self.charges = label(bold=True, scale=1.15), label(wrap=True)
        self.off_plan = coloured("", colours().warning, bold=True)
        self.listing = Grid(tr("Changes"))
        striped(self.listing)
        self.listing.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self._missing, self._about_missing = QWidget(), label()
        self.remove, self.keep = QRadioButton(tr("&Remove them: finished or cancelled")), QRadioButton(tr("&Keep them"))
        self.overwrite = QCheckBox()
        self.keep_pieces = QCheckBox(tr("Keep untreated &pieces on the plan where the file has fewer"))
        row = QHBoxLayout(self._missing)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self._about_missing, self.remove, self.keep):
            row.addWidget(widget)
        row.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 8, 0, 0)
        for part in (self.summary, self.off_plan, self.charges, self._missing, self.keep_pieces, self.overwrite):
            layout.addWidget(part)
        layout.addWidget(self.listing)
        self.remove.clicked.connect(lambda: session.wish(remove_missing=True))
        self.keep.clicked.connect(lambda: session.wish(remove_missing=False))
        self.keep_pieces.clicked.connect(lambda checked: session.wish(keep_pieces=checked))
        self.overwrite.clicked.connect(lambda checked: session.wish(keep_edits=not checked))

    def show_reading(self, reading: OrderReading) -> None:
        if (merge := reading.merge) is None:
            return
        changes = _Changes(reading, merge)
        self.summary.setText(reading.outcome)
        orders = trn("in {count:,} order", "in {count:,} orders", len(merge.off_plan))
        self.off_plan.setText(
            trn(
                "{count:,} untreated piece is taken off the plan, {in_orders}.",
                "{count:,} untreated pieces are taken off the plan, {in_orders}.",
                pieces_off(merge.off_plan),
                in_orders=orders,
            )
        )
        self.off_plan.setVisible(bool(merge.off_plan))
        self.keep_pieces.setVisible(any(off.way == "fewer" for off in merge.off_plan) or reading.wishes.keep_pieces)
        self.charges.setText(changes.about_charges())
        removable = sum(not order.stays for order in merge.missing)
        self._missing.setVisible(bool(removable))
        self._about_missing.setText(
            trn(
                "{count:,} order no longer open in the file:", "{count:,} orders no longer open in the file:", removable
            )
        )
        (self.remove if reading.removing else self.keep).setChecked(True)
        self.overwrite.setText(tr("Let the file &overwrite the cells that I changed by hand"))
        self.overwrite.setVisible(any(order.edits for order in merge.found) or not reading.wishes.keep_edits)
        self.listing.fill(
            ("", COLUMNS["id"].label, tr("What happens"), tr("Charges")), len(changes.entries), changes.look
        )
        self.listing.keep_whole(1)
        self.listing.fit_columns(range(len(changes.entries)), (130, 110, 0, 190))
        self.listing.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)


class _Changes:
    def __init__(self, reading: OrderReading, merge: Merge) -> None:
        project = reading.project
        self._removing, self._notation, self._tallies = reading.removing, Notation(project.settings), tallies(project)
        self._charges, self._names = project.charges, charge_names(project.charges, project.last_number)
        self._places: dict[str, list[int]] = {}
        for position, charge in enumerate(project.charges):
            for part in charge.pieces:
                self._places.setdefault(part.id, []).append(position)
        # What may do harm comes first.
        orders = {order.name: order for order in (*merge.found, *merge.missing)}
        self._in_file, rows = set(orders), rows_by_id(project.rows)
        self.entries = [
            _Entry("Off the plan", orders.get(off.order) or Order(off.order, tuple(rows[n] for n in off.lines)), off)
            for off in merge.off_plan
        ]
        off_plan = {off.order for off in merge.off_plan}
        counted = [one for one in (*merge.found, *merge.new) if one.open_count and about_open(one.open_count)]
        changed = [order for order in merge.changed if order.stays or not order.other_recipe]
        for kind, some in (
            ("Other recipe", (order for order in merge.changed if order.other_recipe and not order.stays)),
            ("Not taken", (order for order in merge.found if order.stays)),
            ("Changed", filter(self._released, changed)),
            ("Missing", (order for order in merge.missing if order.name not in off_plan)),
            ("Your edit", (order for order in merge.found if order.edits)),
            ("Changed", (order for order in changed if not self._released(order))),
            ("Open pieces", (order for order in counted if order.name not in off_plan)),
            ("New", merge.new),
        ):
            self.entries += (_Entry(kind, order) for order in some)
        self._touched = [*merge.changed, *(one for one in merge.missing if self._removing and not one.stays)]

    def about_charges(self) -> str:
        positions = {position for order in self._touched for position in self._positions(order)}
        numbers = [str(self._charges[at].number) for at in sorted(positions) if self._charges[at].on_floor]
        if not positions:
            return tr("No charge is touched.")
        text = trn("It touches {count:,} charge.", "It touches {count:,} charges.", len(positions))
        if numbers:
            released = trn(
                "Charge {numbers:list} is already released.",
                "Charges {numbers:list} are already released.",
                len(numbers),
                numbers=numbers,
            )
            text = sentences(
                text,
                released,
                tr("A released charge keeps its pieces and set point: check it, and print its sheet again."),
            )
        return text

    def look(self, row: int, column: int) -> CellLook:
        (kind, order, off), shades = self.entries[row], colours()
        if column == 0:
            warns = kind in ("Off the plan", "Other recipe", "Missing", "Not taken")
            colour = shades.warning if warns else shades.good if kind == "New" else shades.accent
            return CellLook(
                pgettext("kind of change", kind), icon=icon(_ICONS[kind], colour), bold=warns and kind != "Missing"
            )
        if column == 1:
            return CellLook(order.id)
        if column == 2 and off:
            return CellLook(why_off(off, order if off.order in self._in_file else None))
        if column == 2:
            return CellLook(self._what_happens(kind, order))
        names = listed(self._name(position) for position in self._positions(order))
        return CellLook(
            names, icon=icon("alert", shades.warning) if kind == "Changed" and self._released(order) else None
        )

    def _positions(self, order: Order) -> list[int]:
        return sorted({position for row in order.rows for position in self._places.get(row.id, ())})

    def _released(self, order: Order) -> bool:
        return any(self._charges[position].on_floor for position in self._positions(order))

    def _name(self, position: int) -> str:
        charge = self._charges[position]
        return self._names[position] + (f" ({state_name(charge.state)})" if charge.fixed else "")

    def _what_happens(self, kind: str, order: Order) -> str:
        if kind == "New":
            cells = order.rows[0].cells
            parts = [f"{cells.get('quantity', 1)} × {self._value('weight_kg', cells.get('weight_kg'))}"]
            parts += (self._value(name, cells[name]) for name in ("grade", "temperature_c", "cooling") if name in cells)
            parts += [tr("due {date}", date=self._value("due", cells["due"]))] if "due" in cells else []
            if self._has_history(order):
                return tr("{facts:list}. What History has under this id counts as treated.", facts=parts)
            return listed(parts)
        if kind == "Open pieces" and order.open_count:
            return about_open(order.open_count)
        if kind == "Missing":
            return self._fate_of_missing(order)
        if kind == "Not taken":
            keeps = tr("It keeps its steps, because {stays}.", stays=order.stays)
            if order.asks_for:
                return sentences(
                    tr("The file now asks for {code}.", code=order.asks_for),
                    keeps,
                    tr("If that is to follow, use Edit ▸ Add a step."),
                )
            return sentences(tr("The file gives it another treatment."), keeps)
        if kind == "Your edit":
            return "; ".join(
                tr(
                    "{column} stays {old} (the file has {new})",
                    column=COLUMNS[name].label,
                    old=self._value(name, old),
                    new=self._value(name, new),
                )
                for name, old, new in order.edits
            )
        text = "; ".join(
            f"{COLUMNS[name].label} {self._value(name, old)} → {self._value(name, new)}"
            for name, old, new in order.changes
        )
        if kind == "Other recipe":
            soaks = " → ".join(self._value("temperature_c", row.entry("temperature_c")) for row in order.rows)
            had = all("temperature_c" in row.cells for row in order.rows)
            return sentences(
                tr("It will no longer get {soaks}, of which nothing is recorded.", soaks=soaks) * had, text
            )
        return self._with_caution(text, order)

    def _fate_of_missing(self, order: Order) -> str:
        if order.stays:
            fate = tr("It stays, because {stays}.", stays=order.stays)
        elif any(self._tallies.get(row.id, Tally(left=1)).left for row in order.rows):
            fate = (
                tr("It leaves the order table, not yet treated.")
                if self._removing
                else tr("It stays, not yet treated.")
            )
        elif self._removing:
            return tr("Finished. It leaves the order table, and its history is kept.")
        else:
            return tr("Finished. It stays, and its history is kept.")
        return sentences(closed_as(order), fate)

    def _has_history(self, order: Order) -> bool:
        return any(self._tallies.get(name, Tally()).settled for name in (order.id, f"{order.id}/1"))

    def _with_caution(self, changes: str, order: Order) -> str:
        names = {change.column for change in order.changes}
        treated = self._tallies.get(order.rows[0].id, Tally()).settled
        if "quantity" not in names or not treated:
            return changes
        return trn(
            "{changes}. That counts the {count:,} piece already treated.",
            "{changes}. That counts the {count:,} pieces already treated.",
            treated,
            changes=changes,
        )

    def _value(self, name: str, entry: Entry) -> str:
        text, measure = entry_text(self._notation, name, entry), COLUMNS[name].measure
        if measure and isinstance(entry, int | float):
            return f"{text} {self._notation.units.symbol(measure)}"
        return text or ("1" if name == "quantity" else trc("a cell", "empty"))
