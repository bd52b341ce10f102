"""The dialog that imports orders."""

from PySide6.QtWidgets import QCheckBox, QWidget

from htcp_engine.files.orders.fields import FIELDS, SIZE_FIELDS, TEMPER_FIELDS
from htcp_engine.model.columns import ALLOY_LIMITS, STEP_HOLDS
from htcp_engine.model.erp_link import QuerySource
from htcp_engine.text.translation import tr, tr_noop, trn
from htcp_gui.importing.changes_page import OrderChangesPage
from htcp_gui.importing.looks import LineLooks
from htcp_gui.importing.questions import OrderQuestions
from htcp_gui.importing.reading import OrderReading
from htcp_gui.importing.session import OrderSession
from htcp_gui.preview.column_header import FieldMenu
from htcp_gui.preview.dialog import PreviewDialog
from htcp_gui.preview.file_page import FilePage

_USUAL = (
    *("id", "quantity", "open_quantity", "weight_kg", "total_weight"),
    *("grade", "treatment_code", "temperature_c", "cooling", "due", "days"),
)
_CASTING = (
    *("part", "description", "customer", "customer_order", "heat_no", "test_bars", "note"),
    *("section_mm", "volume_m3"),
)
_BOX = (*SIZE_FIELDS, "per_basket", "floor_only")
_TREATMENT = (
    *("recipe", "procedure", "treatment", "family", "temperature_min_c", "temperature_max_c", "tolerance"),
    *(*STEP_HOLDS, "min_hold_h", "hold_h_per_25mm", *ALLOY_LIMITS, "hardness", "procedure_revision"),
)
_OF_RECIPE_BOOKS = ("step", "other_names", "usual", "hardness_min", "hardness_max")
_ELSEWHERE = (*_USUAL, *_CASTING, *_BOX, *_TREATMENT, *TEMPER_FIELDS, *_OF_RECIPE_BOOKS)
_FIELDS = FieldMenu(
    _USUAL,
    {
        tr_noop("About the casting"): _CASTING,
        tr_noop("About its size"): _BOX,
        tr_noop("About the treatment"): _TREATMENT,
        tr_noop("About a temper after it"): TEMPER_FIELDS,
        tr_noop("About the plan"): [name for name in FIELDS if name not in _ELSEWHERE],
    },
)


class ImportDialog(PreviewDialog[OrderReading]):
    session: OrderSession

    def __init__(self, session: OrderSession, parent: QWidget | None) -> None:
        file_page, changes = FilePage(session, OrderQuestions(session), _FIELDS, LineLooks), OrderChangesPage(session)
        super().__init__(session, parent, file_page, changes, tr("What changes in the project"))
        self.changes_page = changes
        if session.reading and isinstance(session.reading.fetched.source, QuerySource):
            self.setWindowTitle(tr("Import from the database"))
        self.take_faulty = QCheckBox(tr("&Take faulty rows too, to mend in the table"))
        self._footer.insertWidget(self._footer.indexOf(self.go), self.take_faulty)
        self.setTabOrder(self.go, self.take_faulty)  # the two calls put it just before the button
        self.setTabOrder(self.take_faulty, self.go)
        self.take_faulty.clicked.connect(lambda checked: session.wish(take_faulty=checked))

    def _show_changes(self, reading: OrderReading, first: bool) -> None:
        self.changes_page.show_reading(reading)
        previewed = bool(reading.project.rows)
        self.tabs.tabBar().setVisible(previewed)
        self.tabs.setTabEnabled(1, previewed and reading.ready)
        # Tomorrow's file: there is nothing new to say about how it is read.
        undecided = any((one.offers or one.doubles) and not one.settled for one in reading.cautions)
        if first and reading.known_layout and reading.touches_project and not (reading.faults or undecided):
            self.tabs.setCurrentWidget(self.changes_page)

    def _show_state(self) -> None:
        super()._show_state()
        reading = self.session.reading
        self.take_faulty.setVisible(reading is not None and reading.checked.mendable > 0 and bool(reading.faults))
        if self.session.wishes.recipes_follow:
            self.take_faulty.hide()

    def _status(self, reading: OrderReading) -> str:
        if reading.refusal:
            return reading.refusal
        rows, taken, faulty = len(reading.table.rows), reading.taken, len(reading.faults)
        if not rows and reading.export.closed:
            return tr("All the orders in this file are cancelled or finished.")
        if not rows and isinstance(reading.fetched.source, QuerySource):
            return tr("The query gives no orders, so yours stay as they are.")
        if not rows:
            return tr("There are no orders under these headings.")
        link = reading.project.erp
        if not faulty and reading.fetched.source == link.source and reading.fetched.is_older_than(link):
            return tr("This file is older than the one that you imported last.")
        if not faulty:
            return trn("{count:,} order read, with no faults.", "{count:,} orders read, with no faults.", rows)
        read = trn("{count:,} order read", "{count:,} orders read", rows - faulty)
        if rows > taken:
            return trn(
                "{read}, and {count:,} row with faults: {left:,} will be left out.",
                "{read}, and {count:,} rows with faults: {left:,} will be left out.",
                faulty,
                read=read,
                left=rows - taken,
            )
        return trn(
            "{read}, and {count:,} row with faults, which will be marked in the table.",
            "{read}, and {count:,} rows with faults, which will be marked in the table.",
            faulty,
            read=read,
        )
