"""Times the import of made-up workbooks, a merge, and the refusals. Run: python -m tests.benchmarks.bench_import"""

import os
import random
import tempfile
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from time import monotonic, process_time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from htcp_engine.errors import InputError
from htcp_engine.files.orders import read_orders
from htcp_engine.model.settings import COOLINGS
from htcp_engine.project.orders.merge import merge_orders
from htcp_gui.core.document import Document
from htcp_gui.importing.dialog import ImportDialog
from htcp_gui.importing.session import OrderSession
from tests.benchmarks.quick import size
from tests.makers import START, project
from tests.order_files import HEADINGS, SHOP, rewrite, text_file, xlsx_file

ROWS, TOO_MANY_ROWS = size(20_000, 200), size(300_000, 0)
COLUMNS = [*HEADINGS, "Part", "Grade", "Customer"]


def made_up_rows(how_many):
    dice = random.Random(1)
    return [
        [
            *(f"WO{n}", dice.randint(1, 40), dice.randint(20, 6000) / 2, dice.randrange(600, 1100, 10)),
            *(dice.choice(COOLINGS), date(2027, 1, 4) + timedelta(days=dice.randint(0, 60))),
            *(f"P-{dice.randint(1, 900)}", "WCB", f"Customer {dice.randint(1, 80)}"),
        ]
        for n in range(how_many)
    ]


def timed(job, *arguments):
    began = process_time()
    try:
        result = job(*arguments)
    except InputError as error:
        result = error
    return process_time() - began, result


def into_project(path, made):
    return merge_orders(made, read_orders(path, SHOP).export, START).project


def longest_pause(path):
    """Of the window, by the clock, while the dialog reads the file."""
    application = QApplication([])
    session, beats = OrderSession(Document(project([], SHOP)), path), []
    dialog = ImportDialog(session, None)
    timer = QTimer(interval=10, timeout=lambda: beats.append(monotonic()))
    timer.start()
    session.changed.connect(lambda: QTimer.singleShot(100, dialog.reject))
    session.begin()
    dialog.exec()
    application.shutdown()
    return max(after - before for before, after in pairwise(beats))


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as name:
        os.environ["HTCP_HOME"], folder, rows = name, Path(name), made_up_rows(ROWS)
        print(f"Seconds of processor time, {len(COLUMNS)} columns, from the file into a project:")
        small, _ = timed(into_project, xlsx_file(folder, [COLUMNS, *rows[: ROWS // 10]]), project([], SHOP))
        print(f"{small:6.2f}  {ROWS // 10:,} rows of xlsx")
        path = xlsx_file(folder, [COLUMNS, *rows])
        large, made = timed(into_project, path, project([], SHOP))
        print(f"{large:6.2f}  {len(made.rows):,} rows of xlsx (target: under 5)")
        print(f"{large / small:6.1f}  times the cost for ten times the rows (target: about 10)")
        print(f"{timed(into_project, path, made)[0]:6.2f}  the same file again, merged by id")
        print(f"{longest_pause(path):6.2f}  the dialog's longest pause meanwhile, by the clock")
        text = text_file(folder, *(";".join(map(str, row)) for row in (COLUMNS, *rows)))
        print(f"{timed(into_project, text, project([], SHOP))[0]:6.2f}  {ROWS:,} rows of text")
        if not TOO_MANY_ROWS:
            return
        row = b"<row>" + b"<c><v>1</v></c>" * len(COLUMNS) + b"</row>"
        rewrite(
            path,
            "xl/worksheets/sheet1.xml",
            lambda xml: xml.replace(b"</sheetData>", row * TOO_MANY_ROWS + b"</sheetData>"),
        )
        for too_long in (path, text_file(folder, *[";".join(map(str, rows[0]))] * TOO_MANY_ROWS)):
            seconds, refusal = timed(read_orders, too_long, SHOP)
            print(f"{seconds:6.2f}  to refuse a {too_long.suffix} file: {str(refusal).rpartition(': it has ')[2]}")


if __name__ == "__main__":
    main()
