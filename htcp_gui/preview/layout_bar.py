"""The choices that hold for a whole file: its sheet, its row of headings, its dates and its decimal mark."""

from collections.abc import Mapping

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QSpinBox, QWidget

from htcp_engine.files.orders.answers import DATE_ORDERS, DECIMAL_MARKS
from htcp_engine.files.orders.columns import FileColumn
from htcp_engine.model.choices import Choices
from htcp_engine.text.translation import tr, trc
from htcp_gui.preview.reading import FileReading
from htcp_gui.preview.session import FileSession, R
from htcp_gui.widgets.plain_text import label


class LayoutBar(QWidget):
    def __init__(self, session: FileSession[R]) -> None:
        super().__init__()
        self._session = session
        self.sheet, self.dates, self.mark = QComboBox(), QComboBox(), QComboBox()
        self.head_row = QSpinBox()
        self.head_row.setSpecialValueText(trc("row of headings", "none"))
        self.head_row.setKeyboardTracking(False)
        self._labels = {}
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(10)
        controls = {
            trc("import", "&Sheet"): self.sheet,
            tr("&Headings in row"): self.head_row,
            trc("import", "&Dates"): self.dates,
            trc("import", "N&umbers"): self.mark,
        }
        for text, control in controls.items():
            self._labels[control] = name = label(text)
            name.setBuddy(control)
            layout.addWidget(name)
            layout.addWidget(control)
        for box in (self.sheet, self.dates, self.mark):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.setPlaceholderText(tr("Choose"))
        self._memory, self._afresh = (
            label(tr("Read as last time"), muted=True),
            QPushButton(tr("Start afresh"), autoDefault=False),
        )
        self._afresh.setToolTip(tr("Sets aside what was chosen for files with these headings."))
        self._afresh.clicked.connect(lambda: session.choose(Choices()))
        self._memory.setMinimumWidth(1)  # it gives way on a narrow screen
        layout.addStretch()
        layout.addWidget(self._memory)
        layout.addWidget(self._afresh)
        self.sheet.activated.connect(self._choose_sheet)
        self.head_row.valueChanged.connect(lambda row: session.wish(head_row=row, choices=None))
        self.dates.activated.connect(lambda: self._choose(date_order=self.dates.currentData()))
        self.mark.activated.connect(lambda: self._choose(decimal_mark=self.mark.currentData()))

    def show_reading(self, reading: FileReading) -> None:
        table = reading.table
        self.sheet.clear()
        self.sheet.addItems(
            [tr("{name} (hidden)", name=sheet.name) if sheet.hidden else sheet.name for sheet in reading.sheets]
        )
        self.sheet.setCurrentIndex(reading.sheets.index(table.sheet))
        self._reveal(self.sheet, len(reading.sheets) > 1)
        self.head_row.blockSignals(True)
        self.head_row.setMaximum(len(table.sheet.rows))
        self.head_row.setValue(table.head.rows.start + 1 if table.head.rows else 0)
        self.head_row.blockSignals(False)
        asked = {question.about for question in table.questions}
        written = [column for column in table.columns if column.evidence.shown or column.evidence.doubtful]
        dated = {one.style.order: one for one in written if one.field.kind == "date"}
        self._offer(self.dates, {way: tr(text) for way, text in DATE_ORDERS.items()}, dated, "date_order" in asked)
        marked = {one.style.mark: one for one in written if one.field.kind != "date"}
        self._offer(self.mark, DECIMAL_MARKS, marked, "decimal_mark" in asked)
        for widget in (self._memory, self._afresh):
            widget.setVisible(reading.known_layout and reading.wishes.choices is None)

    def _offer(self, box: QComboBox, ways: Mapping[str, str], in_use: Mapping[str, FileColumn], asked: bool) -> None:
        box.clear()
        for way, text in ways.items():
            box.addItem(text, way)
        open_ways = [way for way, column in in_use.items() if not column.evidence.settled]
        box.setCurrentIndex(-1 if asked else box.findData(next(iter(open_ways or in_use), "")))
        box.setEnabled(asked or bool(open_ways))
        box.setToolTip("" if box.isEnabled() else tr("The file's own cells can be read in no other way."))
        self._reveal(box, bool(in_use))

    def _reveal(self, box: QComboBox, shown: bool) -> None:
        box.setVisible(shown)
        self._labels[box].setVisible(shown)

    def _choose_sheet(self, index: int) -> None:
        if reading := self._session.reading:
            self._session.wish(sheet=reading.sheets[index], head_row=None, choices=None)

    def _choose(self, **changes: str) -> None:
        if reading := self._session.reading:
            self._session.choose(reading.table.choices.but(**changes))
