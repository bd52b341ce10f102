"""Printing through a stand-in that behaves as the source of Qt's Windows engine does."""

import pytest
from PySide6.QtCore import qWarning
from PySide6.QtGui import QPageSize, QPaintEngine
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QProgressDialog, QWidget

from htcp_engine.project.execution.lifecycle import release
from htcp_gui.sheets import commands, output
from htcp_gui.widgets import progress
from tests.gui.hands import press
from tests.makers import line, project


class Engine(QPaintEngine):
    def __init__(self, printer):
        super().__init__(QPaintEngine.PaintEngineFeature.AllFeatures)
        self.printer, self.warning, self.inch = printer, "", None

    def begin(self, device):
        return True

    def end(self):
        if self.warning:
            qWarning(self.warning)
        return True

    def drawTextItem(self, *_):
        matrix = self.painter().transform()
        self.inch = round(matrix.m11() * 72 * self.printer.stretch_x), round(matrix.m22() * 72)

    def updateState(self, *_):
        pass

    drawPath = drawRects = drawLines = drawPolygon = drawPixmap = updateState


class Printer(QPrinter):
    """It has 1200 dots to the inch across and 600 down."""

    def __init__(self):
        super().__init__()
        self.setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        super().setResolution(600)
        self.stretch_x, self.engine, self.sizes = 1, Engine(self), []

    def setResolution(self, dpi):
        self.stretch_x = 1200 / dpi

    def paintEngine(self):
        return self.engine

    def newPage(self):
        return True


@pytest.fixture
def printer(monkeypatch):
    made = Printer()
    monkeypatch.setattr(output, "printers", lambda: ["Office"])
    monkeypatch.setattr(output, "open_printer", lambda name: made)
    monkeypatch.setattr(output, "paper_sizes", lambda name: made.sizes)
    return made


@pytest.fixture
def print_two(open_document, answer):
    """Gives the revisions that are marked printed, and the message if one is expected."""

    def run(fails):
        made = release(project([line("A"), line("B")], None, ("F1", {"A": 1}), ("F1", {"B": 1})), [1, 2])
        document, parent, said = open_document(made), QWidget(), []
        answer(lambda dialog: (press("Print")(dialog), dialog.reject()))
        if fails:
            answer(press("OK", said))
        commands.print_sheets(document, parent)
        return [charge.printed for charge in document.project.charges], "".join(said)

    return run


def test_an_inch_is_an_inch_on_both_axes(printer, print_two):
    printer.engine.warning = "QFont: some other remark"
    assert print_two(fails=False) == ([1, 1], "")
    assert printer.engine.inch == (1200, 600)


def test_a_job_that_fails_at_its_end_is_not_marked_printed(printer, print_two):
    printer.engine.warning = "QWin32PrintEngine::end: EndDoc failed (The handle is invalid.)"
    printed, said = print_two(fails=True)
    assert (printed, "did not take all the pages" in said) == ([0, 0], True)


def test_paper_that_the_printer_does_not_list_is_refused(printer, print_two):
    printer.sizes = [QPageSize(QPageSize.PageSizeId.A6)]
    printed, said = print_two(fails=True)
    assert (printed, "does not take A4" in said, printer.engine.inch) == ([0, 0], True, None)


def test_cancelling_says_that_the_first_pages_still_come_out(printer, print_two, monkeypatch):
    monkeypatch.setattr(progress, "PATIENCE", 0)
    monkeypatch.setattr(progress, "_BEAT", 0)
    monkeypatch.setattr(QProgressDialog, "wasCanceled", lambda _: printer.engine.inch is not None)
    printed, said = print_two(fails=True)
    assert (printed, "already has the first pages" in said) == ([0, 0], True)
