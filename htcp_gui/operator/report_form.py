"""The form for one report, with the blanks of the load sheet. It takes the whole window."""

import socket
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Charge
from htcp_engine.model.clock import as_stored
from htcp_engine.model.columns import MOST_PIECES
from htcp_engine.model.hardness import read_readings
from htcp_engine.model.operator_report import Kind, LeftOff, OperatorReport, new_report_id, shop_time
from htcp_engine.project.execution.reported import less_left_off
from htcp_engine.project.reports.operator_reports import kind_name
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import as_people_count, listed, sentences, when
from htcp_gui.operator.blanks import Blank, BlankError, CountBlank, TimeBlank
from htcp_gui.operator.keypad import TARGET, Keypad, large_button, type_scale
from htcp_gui.operator.sheet_in_hand import SheetInHand
from htcp_gui.widgets.fitted_label import FittedLabel
from htcp_gui.widgets.plain_text import caption, coloured
from htcp_gui.widgets.theme import colours, icon

_COLUMNS = 4
_NOTE_LETTERS = 500
_PROBLEMS = (
    tr_noop("Furnace fault"),
    tr_noop("Power cut"),
    tr_noop("Too cold"),
    tr_noop("Too hot"),
    tr_noop("Late into the quench"),
    tr_noop("Recorder fault"),
    tr_noop("Casting damaged"),
    tr_noop("Cycle broken off"),
)


class ReportForm(QWidget):
    """Enter goes to the next blank and never sends, because a scanner presses it too."""

    closed = Signal()

    def __init__(
        self,
        kind: Kind,
        sheet: SheetInHand,
        plan: ProjectState,
        earlier: Sequence[OperatorReport],
        clock: Callable[[], datetime],
        send: Callable[[OperatorReport], None],
        warning: str,
    ) -> None:
        super().__init__()
        self.kind, self.sheet, self._plan, self._earlier, self._send = kind, sheet, plan, earlier, send
        self._clock, self._now = clock, clock()
        self._charge = sheet.charge(plan.project)
        self._went_in = less_left_off(self._charge, earlier) if self._charge else {}
        self._id = new_report_id()  # so that a second tap on Send can't make a second report
        self.blanks: dict[str, Blank] = {}
        self._times: dict[str, TimeBlank] = {}
        self._lines: dict[str, Blank] = {}
        self._grid, self._cell, self._area = QGridLayout(), 0, QScrollArea(widgetResizable=True)
        self.fault = coloured(sentences(*filter(None, (warning, self._said_before()))), colours().bad, bold=True)
        self.send_button, self.cancel_button, self.keypad = (
            large_button(tr("Send")),
            large_button(tr("Cancel")),
            Keypad(),
        )
        self._add("initials", Blank(tr("Your initials"), most_letters=20))
        self._ask_revision()
        {"in": self._ask_in, "out": self._ask_out, "left_off": self._ask_left_off, "problem": self._ask_problem}[kind]()
        self._lay_out()
        self.send_button.clicked.connect(self._submit)
        self.cancel_button.clicked.connect(self.closed)
        self.keypad.typed.connect(lambda key: self._field().insert(key))
        self.keypad.rubbed_out.connect(lambda: self._field().backspace())
        self.keypad.next_wanted.connect(self._next)
        self.setFocusProxy(self.blanks["initials"].edit)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._focus_moved)

    def report(self) -> OperatorReport:
        """Raises BlankError."""
        initials, charge = self.blanks["initials"].text(required=True).upper(), self._charge
        revision = self.sheet.revision or (charge.revision if charge else 0)
        if "revision" in self.blanks:
            revision = self.blanks["revision"].count(MOST_PIECES, 1)
        times = {
            name: blank.moment() for name, blank in self._times.items() if blank.text() or name != "at_temperature"
        }
        if (in_turn := list(times.values())) != sorted(in_turn):
            raise BlankError(
                self._times["at"], tr("The times must be in order: in, at temperature, out. Check their days.")
            )
        fields: dict[str, Any] = {name: as_stored(moment) for name, moment in ({"at": self._clock()} | times).items()}
        if "pieces" in self.blanks and self.blanks["pieces"].text():
            fields["pieces"] = self._pieces()
        if self.kind == "out":
            fields |= self._of_an_out()
        if self.kind == "left_off":
            fields["left_off"] = self._left_off()
        return OperatorReport(
            id=self._id,
            kind=self.kind,
            number=self.sheet.number,
            revision=revision,
            issued=charge.issued if charge and charge.revision == revision else "",
            initials=initials,
            computer=socket.gethostname(),
            note=self.blanks["note"].text(required=self.kind == "problem" or (self.kind == "left_off" and not charge)),
            **fields,
        )

    def complain(self, text: str) -> None:
        self.fault.setText(text)
        self.fault.show()

    def _pieces(self) -> int:
        pieces, blank = self.blanks["pieces"].count(MOST_PIECES), self.blanks["pieces"]
        if pieces != sum(self._went_in.values()) and self._charge and not self.blanks["note"].text():
            said = tr(
                "The sheet has {pieces} to go in. Report Left off first, or say why under Deviations.",
                pieces=sum(self._went_in.values()),
            )
            raise BlankError(blank, said)
        return pieces

    def _of_an_out(self) -> dict[str, Any]:
        for blank in self._lines.values():
            if not all(reading.scale for reading in read_readings(blank.text())):
                raise BlankError(blank, tr("Give the hardness with its scale, such as 290 HB."))
        units = self._plan.project.settings.units
        bath = self.blanks["bath"].figure(*(units.shown("temperature", limit) for limit in (-200, 1500)))
        return {
            "chart": self.blanks["chart"].text(),
            "transfer_s": self.blanks["transfer"].figure(0, 3600),
            "bath_c": None if bath is None else units.stored("temperature", bath),
            "hardness": {line: blank.text() for line, blank in self._lines.items() if blank.text()},
            "checked_by": self.blanks["checked_by"].text().upper(),
        }

    def _left_off(self) -> tuple[LeftOff, ...]:
        parts = self._charge.pieces if self._charge else ()
        typed = (LeftOff(part.id, self._lines[part.id].count(part.quantity), part.quantity) for part in parts)
        changed = tuple(one for one in typed if one.of - one.pieces != self._went_in[one.id])
        if parts and not changed:
            raise BlankError(next(iter(self._lines.values())), tr("Say how many pieces were left off."))
        return changed

    def _submit(self) -> None:
        try:
            self._send(self.report())
        except InputError as error:
            self.complain(str(error))
            if isinstance(error, BlankError):
                error.blank.edit.setFocus()
                error.blank.edit.selectAll()
        else:
            self.closed.emit()

    def _last(self, kind: Kind) -> OperatorReport | None:
        return next((report for report in reversed(self._earlier) if report.kind == kind), None)

    def _said_before(self) -> str:
        if self.kind not in ("in", "out") or not (last := self._last(self.kind)):
            return ""
        at = when(shop_time(last.at, self._plan.project.settings.planning.time_zone))
        return tr("{initials} has reported this already: {at}.", initials=last.initials, at=at)

    def _ask_revision(self) -> None:
        """Where the barcode has not told it, and there is more than one."""
        if self._charge and self._charge.revision > 1 and not self.sheet.revision:
            went_in = self._last("in")
            known = "" if self.sheet.scanned else str(went_in.revision if went_in else self._charge.revision)
            self._add("revision", Blank(tr("Revision on your sheet"), known))

    def _ask_in(self) -> None:
        self._ask_time("at", tr("Time in"), self._now, filled=True)
        self._ask_pieces()
        self._add("note", Blank(tr("Deviations"), most_letters=_NOTE_LETTERS), _COLUMNS)

    def _ask_out(self) -> None:
        charge, project = self._charge, self._plan.project
        hold = timedelta(hours=self._plan.report.loads[self._plan.positions[charge.key]].hold_h if charge else 0)
        went_in = self._time_in(charge)
        likely = went_in or self._now - (charge.end - charge.loaded if charge else timedelta())
        self._ask_time("time_in", tr("Time in"), likely, filled=went_in is not None)
        self._ask_time("at_temperature", tr("Time at temperature"), likely + (self._now - hold - likely) / 2, False)
        self._ask_time("at", tr("Time out"), self._now, filled=True)
        self._ask_pieces()
        self._add("chart", Blank(tr("Chart number")))
        self._add("transfer", Blank(tr("Quench transfer time (s)")))
        unit = project.settings.units.symbol("temperature")
        self._add("bath", Blank(tr("Bath temperature ({unit})", unit=unit)))
        self._add("checked_by", Blank(tr("Checked by (initials)"), most_letters=20))
        self._add("note", Blank(tr("Deviations"), most_letters=_NOTE_LETTERS), _COLUMNS - self._cell % _COLUMNS)
        for name in sorted((name for name, pieces in self._went_in.items() if pieces), key=as_people_count):
            line, asked = self._plan.book.lines.get(name), tr("Hardness of {line}", line=name)
            asked = f"{asked} ({line.hardness})" if line and line.hardness else asked
            self._lines[name] = self._add(f"hardness {name}", Blank(asked, most_letters=100))

    def _time_in(self, charge: Charge | None) -> datetime | None:
        """Never the planned one: it would pass into the record as a fact."""
        if report := self._last("in"):
            return shop_time(report.at, self._plan.project.settings.planning.time_zone)
        return charge.loaded if charge and charge.state == "running" else None

    def _ask_left_off(self) -> None:
        self._add("note", Blank(tr("Why"), most_letters=_NOTE_LETTERS), _COLUMNS - self._cell)
        for part in sorted(self._charge.pieces if self._charge else (), key=lambda part: as_people_count(part.id)):
            name = tr("{line}: left off, of {pieces}", line=part.id, pieces=part.quantity)
            blank = CountBlank(name, part.quantity - self._went_in[part.id], part.quantity)
            self._lines[part.id] = self._add(f"left off {part.id}", blank)

    def _ask_problem(self) -> None:
        self._add("note", Blank(tr("What is wrong"), most_letters=_NOTE_LETTERS), _COLUMNS - self._cell)
        wrong = (tr('"{kind}" was a mistake', kind=kind_name(kind)) for kind in ("in", "out") if self._last(kind))
        for words in (*map(tr, _PROBLEMS), *wrong):
            choice = large_button(caption(words))
            choice.clicked.connect(partial(self._add_to_note, words))
            self._place(choice, 1)

    def _add_to_note(self, words: str, *_: object) -> None:
        note = self.blanks["note"]
        note.edit.setText(listed(filter(None, (note.text(), words))))

    def _ask_pieces(self) -> None:
        self._add("pieces", Blank(tr("Pieces loaded"), str(sum(self._went_in.values())) if self._charge else ""))

    def _ask_time(self, key: str, name: str, likely: datetime, filled: bool) -> None:
        self._times[key] = TimeBlank(name, likely, self._clock, filled)
        self._add(key, self._times[key])

    def _add(self, key: str, blank: Blank, span: int = 1) -> Blank:
        self.blanks[key] = blank
        blank.edit.returnPressed.connect(self._next)
        self._place(blank, span)
        return blank

    def _place(self, widget: QWidget, span: int) -> None:
        self._cell += -self._cell % _COLUMNS if self._cell % _COLUMNS + span > _COLUMNS else 0
        self._grid.addWidget(widget, *divmod(self._cell, _COLUMNS), 1, span)
        self._cell += span

    def _field(self) -> QLineEdit:
        focus = self.focusWidget()
        return focus if isinstance(focus, QLineEdit) else self.blanks["initials"].edit

    def _next(self) -> None:
        edits = [blank.edit for blank in self.blanks.values()]
        edits[(edits.index(self._field()) + 1) % len(edits)].setFocus(Qt.FocusReason.TabFocusReason)

    def _focus_moved(self, old: QWidget | None, new: QWidget | None) -> None:
        """A glove can't place the cursor, so what is typed replaces what a short blank held."""
        if isinstance(new, QLineEdit) and self.isAncestorOf(new) and (blank := new.parentWidget()):
            self._area.ensureWidgetVisible(blank)
            if old and blank is not self.blanks["note"] and QApplication.mouseButtons() != Qt.MouseButton.NoButton:
                QTimer.singleShot(0, new, new.selectAll)

    def _lay_out(self) -> None:
        about = (kind_name(self.kind), tr("Charge {number}", number=self.sheet.number))
        title, strong = FittedLabel(), self.font()
        title.setText(" · ".join((*about, self._charge.furnace) if self._charge else about))
        strong.setBold(True)
        strong.setPointSizeF(strong.pointSizeF() * 2.4 * type_scale(self))
        title.setFont(strong)
        strong.setPointSizeF(strong.pointSizeF() * 2 / 3)
        self.fault.setFont(strong)
        self.send_button.setFont(title.font())
        self.send_button.setIcon(icon("check-bold", colours().good))
        self.send_button.setIconSize(self.send_button.iconSize() * 2)
        head = QHBoxLayout()
        head.addWidget(title, 1)
        for one in (self.cancel_button, self.send_button):
            one.setMinimumSize(max(160, one.sizeHint().width() + 16), 64)
            head.addWidget(one)
        self.send_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.cancel_button.setShortcut(Qt.Key.Key_Escape)
        page = QWidget()
        page.setLayout(self._grid)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(14)
        self._grid.setRowStretch(self._grid.rowCount(), 1)
        for column in range(_COLUMNS):
            self._grid.setColumnStretch(column, 1)
        self._area.setWidget(page)
        self._area.setMinimumHeight(TARGET)
        self._area.setFrameShape(QFrame.Shape.NoFrame)
        self._area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._area.verticalScrollBar().setStyleSheet("QScrollBar { width: 44px }")
        layout = QVBoxLayout(self)
        layout.addLayout(head)
        layout.addWidget(self.fault)
        self.fault.setVisible(bool(self.fault.text()))
        layout.addWidget(self._area, 1)
        layout.addWidget(self.keypad)
        self.setTabOrder(list(self.blanks.values())[-1].edit, self.send_button)
