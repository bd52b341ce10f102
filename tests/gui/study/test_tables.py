import subprocess
import sys

COPY_AND_QUIT = """
from PySide6.QtWidgets import QApplication
from htcp_engine.search.study.findings import StudyHeading, StudyTable
from htcp_gui.study.tables import TableView

app = QApplication([])
view = TableView()
view.show_table(StudyTable("", (StudyHeading("Order"),), (("00417",),)))
view.copy()
print(app.clipboard().text(), end="")
"""


def test_the_program_ends_cleanly_with_a_copied_table_on_the_clipboard(pytestconfig):
    said = subprocess.check_output([sys.executable, "-c", COPY_AND_QUIT], cwd=pytestconfig.rootpath, text=True)
    assert said == "Order\n00417\n"
