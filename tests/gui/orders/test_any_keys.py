import random

import pytest
from PySide6.QtWidgets import QApplication

from htcp_engine.files.settings_file import shop_template
from tests.gui.keyboard import hit, write
from tests.makers import line, project, settings

KEYS = (
    *("Up", "Down", "Left", "Right", "Tab", "Backtab", "Return", "Ctrl+Return", "Home", "Ctrl+Down", "F2", "F8", "Esc"),
    *("Del", "Ctrl+C", "Ctrl+X", "Ctrl+V", "Ctrl+D", "Ins", "Ctrl+-", "Ctrl+Shift+D", "Shift+Down", "Shift+Space"),
)
TEXTS = ("LCC", "A", "12", "-3", "1e400", "880-920", "oil", "25/1/2027", "1/1/0001", "9" * 19)


@pytest.mark.parametrize("seed", range(4))
def test_whatever_is_typed_every_row_is_shown_once_and_undo_brings_back_the_start(open_desk, seed):
    chance, shop = random.Random(seed), settings(recipes=shop_template().recipes)
    start = project([line("A"), line("B", after="A"), line("C")], shop, ("F1", {"A": 1, "C": 1}))
    desk = open_desk(start)
    QApplication.clipboard().setText("D\t\tLCC\t2\t50\n")
    desk.click_heading("weight_kg")
    for _ in range(80):
        if chance.random() < 0.7:
            hit(chance.choice(KEYS))
        else:
            write(chance.choice(TEXTS) + chance.choice("\t\n"))
        assert sorted(desk.shown("id")) == sorted(row.id for row in desk.document.project.rows)
    hit("Esc", "Esc")
    assert desk.steps > 5
    desk.document.undo_stack.setIndex(0)
    assert (desk.document.project, desk.shown("id")) == (start, ["A", "B", "C"])
