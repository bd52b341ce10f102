import pytest
from PySide6.QtWidgets import QApplication

from htcp_engine.project.execution.lifecycle import release
from htcp_gui.lifecycle import commands
from htcp_gui.lifecycle.asking import BreakdownDialog, ask_moment
from htcp_gui.widgets.dialogs import run
from htcp_gui.widgets.prompts import choose
from tests.makers import START, furnace, line, project, settings

OPENERS = {
    "question": lambda document, name: choose(None, f"Withdraw {name}?", f"Keep {name}", "Cancel"),
    "moment": lambda document, name: ask_moment(None, name, f"When did {name} go in?", "In", START),
    "breakdown": lambda document, name: run(BreakdownDialog(document, None)),
    "results": lambda document, name: commands.record_results(document, None),
}


@pytest.mark.parametrize("name", ["W" * 400, "Long name " * 40 + "1"], ids=["one word", "many words"])
@pytest.mark.parametrize("kind", OPENERS)
def test_no_name_makes_a_dialog_wider_than_the_screen(open_document, answer, kind, name):
    made = project([line(name, treatment=name)], settings(furnace(name)), (name, {name: 1}))
    document, widths = open_document(release(made, [1])), []
    document.select(charges=[1])
    answer(lambda dialog: (QApplication.processEvents(), widths.append(dialog.width()), dialog.close()))
    OPENERS[kind](document, name)
    assert widths[0] <= QApplication.primaryScreen().availableSize().width()
