"""Every page and dialog in German and Chinese: no English is left, nothing is cut off, and no mnemonic comes twice."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtGui import QFontDatabase, QPainter
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from htcp_gui.core.language import CHINESE_FONTS
from tests.gui.proofreading import cut_off, shared_mnemonics, texts_of


@pytest.mark.parametrize("room", [(1366, 728), (910, 472)], ids=["100 %", "150 %"])  # less the task bar
@pytest.mark.parametrize("locale", ["de_DE", "zh_CN"])
def test_a_proofreader_marks_nothing(tmp_path, locale, room):
    if locale == "zh_CN" and not set(CHINESE_FONTS) & set(QFontDatabase.families()):
        pytest.skip("needs a Chinese font")
    command = [sys.executable, "-m", "tests.gui.tour", locale, *map(str, room)]
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    tour = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=900)
    assert tour.returncode == 0, tour.stderr
    found = json.loads(tour.stdout)
    assert found["marks"] == {}, f"The pictures are in {tmp_path}"
    assert found["views"] > 60


def test_the_proofreader_sees_what_is_painted_cut_or_shared(qtbot):
    class Painted(QWidget):
        def paintEvent(self, event):
            with QPainter(self) as painter:
                painter.drawText(0, 90, "Painted")

    qtbot.addWidget(window := Painted())
    QLabel("Spannungsarmglühen", window, toolTip="<p>A tip</p>").resize(30, 20)
    for text in ("&Drucken", "&Datei"):
        QPushButton(text, window)
    window.show()
    assert {"Painted", "A tip"} <= texts_of(window)
    assert list(cut_off(window)) == ["Spannungsarmglühen"]
    assert shared_mnemonics(window) == ["&Datei / &Drucken"]
