"""The list of operators' reports, where the planner settles those that wait."""

from collections.abc import Callable
from functools import partial, reduce

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPlainTextEdit, QVBoxLayout, QWidget

from htcp_engine.errors import InputError
from htcp_engine.model.operator_report import Receipt, shop_time
from htcp_engine.model.project import Project
from htcp_engine.project.execution import intake
from htcp_engine.project.execution.reported import floor_charge, record_of
from htcp_engine.project.reports.operator_reports import blanks_of, kind_name, standing
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import when
from htcp_gui.core.document import Document, user_name
from htcp_gui.lifecycle.commands import ask_results
from htcp_gui.widgets.dialogs import button, fit_screen, run
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.prompts import agrees
from htcp_gui.widgets.tables import Listing
from htcp_gui.widgets.theme import colours


def show_reports(document: Document, parent: QWidget | None) -> None:
    run(ReportsDialog(document, parent))


class ReportsDialog(QDialog):
    """Those that need the planner come first: problems, then the oldest, since settling one often frees the next."""

    def __init__(self, document: Document, parent: QWidget | None) -> None:
        super().__init__(parent)
        self._document = document
        self._receipts: list[Receipt] = []
        self.setWindowTitle(tr("Operators' reports"))
        headings = (
            trc("column heading", "Charge"),
            trc("column heading", "Report"),
            trc("column heading", "Time"),
            trc("column heading", "By"),
            trc("column heading", "What became of it"),
        )
        self.table, self._summary = Listing(headings), label(bold=True)
        self.details = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.details.setAccessibleName(tr("The chosen report"))
        self._seen = button(tr("&Noted"), partial(self._edit, tr("Note a report"), intake.mark_seen))
        self._take = button(tr("&Take it in anyway"), partial(self._edit, tr("Take a report in"), intake.take_anyway))
        self._results = button(tr("Record r&esults…"), self._record_results)
        self._correct = button(tr("&Correct the record…"), self._correct_record)
        self._aside = button(tr("Put it &aside"), self._put_aside)
        self._all_aside = button(tr("Put aside all on &withdrawn and unknown charges"), self._put_all_aside)
        foot = QHBoxLayout()
        for one in (self._seen, self._take, self._results, self._correct, self._aside, self._all_aside):
            foot.addWidget(one)
        foot.addStretch()
        foot.addWidget(button(tr("Close"), self.accept))
        layout = QVBoxLayout(self)
        layout.addWidget(self._summary)
        layout.addWidget(self.table, 3)
        layout.addWidget(self.details, 2)
        layout.addLayout(foot)
        self.table.itemSelectionChanged.connect(self._show_chosen)
        self._show_all()
        fit_screen(self, 1050, 620)

    @property
    def _chosen(self) -> Receipt | None:
        return self._receipts[self.table.currentRow()] if 0 <= self.table.currentRow() < len(self._receipts) else None

    def _show_all(self) -> None:
        project, shades = self._document.project, colours()
        zone, waiting = project.settings.planning.time_zone, [one for one in project.reports if one.is_open]
        waiting.sort(key=lambda one: not (one.report and one.report.kind == "problem"))
        self._receipts = []
        self.table.setRowCount(0)
        self._receipts = [*waiting, *(one for one in reversed(project.reports) if not one.is_open)]
        for receipt in self._receipts:
            report, said = receipt.report, standing(project, receipt)
            if report and receipt.state == "taken" and report.note:
                said = f"{said} {report.note}"
            cells = (str(report.number), kind_name(report.kind)) if report else ("", "")
            at = when(shop_time(report.at if report else receipt.read, zone))
            for item in self.table.add(*cells, at, report.initials if report else "", said):
                if receipt.is_open:
                    item.setBackground(
                        QColor(shades.bad_soft if report and report.kind == "problem" else shades.warning_soft)
                    )
        needs = tr("The coloured reports need you. Choose one, and settle it below.")
        self._summary.setText(needs if waiting else tr("No report needs you. These are the latest."))
        self.table.setCurrentCell(0, 0)
        self._show_chosen()

    def _show_chosen(self) -> None:
        receipt, project = self._chosen, self._document.project
        report = receipt.report if receipt else None
        lines = [standing(project, receipt)] if receipt else []
        if report:
            lines += (f"{name}: {value}" for name, value in blanks_of(report, project))
            sheet = {"revision": report.revision or "?", "computer": report.computer or "?"}
            lines.append(tr("From revision {revision} of the sheet, at the PC {computer}.", **sheet))
        self.details.setPlainText("\n".join(lines))
        waits, kind = bool(receipt and receipt.state == "waiting"), report.kind if report else ""
        on_floor = bool(report and floor_charge(project, report.number))
        recorded = bool(report and record_of(project, report.number))
        made_a_record = bool(receipt and intake.recorded_by(project, receipt))
        offered = {
            self._seen: bool(receipt and receipt.is_open and not waits),
            self._take: waits and ((on_floor and kind != "out") or (recorded and kind == "in")),
            self._results: waits and on_floor and kind == "out",
            self._correct: recorded,
            self._aside: waits or bool(receipt and intake.started_by(project, receipt)) or made_a_record,
            self._all_aside: len(self._without_charge()) > 1,
        }
        for one, applies in offered.items():
            one.setVisible(applies)
            one.setEnabled(not self._document.read_only)

    def _edit(self, name: str, change: Callable[[Project, str], Project]) -> None:
        if receipt := self._chosen:
            self._document.edit(name, lambda project: change(project, receipt.id))
            self._show_all()

    def _put_aside(self) -> None:
        if self._chosen and (record := intake.recorded_by(self._document.project, self._chosen)):
            question = tr(
                "Is charge {number} not out after all? It then goes back to the board, and its record is taken back, "
                "with a note of that. If only a time or a figure is wrong, correct the record instead.",
                number=record.charge.number,
            )
            if not agrees(self, question, tr("It is not out")):
                return
        self._edit(tr("Put a report aside"), partial(intake.put_aside, by=user_name(), at=self._document.now()))

    def _put_all_aside(self) -> None:
        ids = [one.id for one in self._without_charge()]
        self._document.edit(tr("Put reports aside"), lambda project: reduce(intake.put_aside, ids, project))
        self._show_all()

    def _without_charge(self) -> list[Receipt]:
        """An old backup leaves many of these: the reports on every charge that was released since."""
        project = self._document.project
        return [
            one
            for one in project.reports
            if one.state == "waiting" and one.report and one.report.kind != "problem"
            if not (floor_charge(project, one.report.number) or record_of(project, one.report.number))
        ]

    def _record_results(self) -> None:
        project, receipt = self._document.project, self._chosen
        if receipt and receipt.report and (charge := floor_charge(project, receipt.report.number)):
            try:
                record = intake.reported_record(project, receipt.report, charge)
            except InputError as error:
                self._document.refused.emit(str(error))
                return
            ask_results(self._document, self, record, partial(intake.record_with_report, id=receipt.id))
            self._show_all()

    def _correct_record(self) -> None:
        receipt = self._chosen
        if receipt and receipt.report and (record := record_of(self._document.project, receipt.report.number)):
            ask_results(self._document, self, record)
            self._show_all()
