"""The main window in each language, and the menu that chooses one."""

import re
import string
from datetime import datetime

import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QApplication, QLabel, QMenu, QPushButton, QToolButton

from htcp_engine.files.catalogues import own_languages_folder
from htcp_engine.files.samples import sample_project
from htcp_engine.model.words import treatment_name
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.text.language import ENGLISH, set_language
from htcp_engine.text.translation import tr
from htcp_gui.core.language import chosen_language, language_for
from htcp_gui.core.notation import Notation
from htcp_gui.core.preferences import preferences
from htcp_gui.operator.blanks import TimeBlank
from htcp_gui.operator.keypad import Keypad
from htcp_gui.timetable.ground import hour_label
from htcp_gui.widgets.fitted_label import FittedLabel
from htcp_gui.widgets.ink import Ink
from htcp_gui.widgets.moment_edit import MomentEdit
from tests.gui.proofreading import texts_of
from tests.makers import START, furnace, line, project, settings


@pytest.fixture
def speak():
    yield lambda locale: set_language(language_for(locale))
    set_language(ENGLISH)


def language_entries(window):
    menu = window.findChild(QMenu, "Language")
    menu.aboutToShow.emit()
    return {action.text(): action for action in menu.actions()}


def test_the_menu_stores_a_language_and_answers_in_it(open_window, answer):
    window, said = open_window(), []
    entries = language_entries(window)
    assert list(entries) == ["As the system has it", "English", "Deutsch", "简体中文"]
    assert entries["As the system has it"].isChecked()
    for name, code in (("Deutsch", "de"), ("As the system has it", "")):
        answer(lambda box: (said.append(box.text()), box.accept()))
        language_entries(window)[name].trigger()
        assert chosen_language() == code
        assert language_entries(window)[name].isChecked()
    assert re.search("nächsten Start.*Sprachmodell", said[0], re.DOTALL)
    assert said[1] == "The language changes when you next start HTCP."


@pytest.mark.parametrize("damage", [b'msgid "Plan"\nnonsense\n', b'msgid "Plan"\nmsgstr "\xff\xfe"\n'])
def test_a_damaged_catalogue_is_listed_but_not_taken(open_window, answer, damage):
    own_languages_folder().mkdir(parents=True)
    (own_languages_folder() / "fr.po").write_bytes(damage)
    window, said = open_window(), []
    entries = language_entries(window)
    assert "Deutsch" in entries
    answer(lambda box: (said.append(box.text()), box.accept()))
    entries["fr.po (can't be read)"].trigger()
    assert (chosen_language(), "fr.po" in said[0]) == ("", True)
    assert ("Save it again with the encoding UTF-8" in said[0]) == (b"\xff" in damage)


@pytest.mark.parametrize("code", ["en", "de", "zh"])
def test_each_menu_has_a_mnemonic_once(open_window, speak, code):
    speak(code)
    bar, twice = open_window().menuBar(), []
    for menu in (bar, *bar.findChildren(QMenu)):
        texts = [action.text() for action in menu.actions() if "&" in action.text()]
        letters = [text.partition("&")[2][0].lower() for text in texts]
        twice += (text for text, letter in zip(texts, letters, strict=True) if letters.count(letter) > 1)
    assert twice == []


@pytest.mark.parametrize("code", ["de", "zh"])
@pytest.mark.parametrize("width", [1366, 910])  # the same screen at 150 %
def test_every_page_with_the_toolbar_and_the_totals_fits_a_small_screen(open_window, speak, code, width):
    speak(code)
    window = open_window(sample_project("foundry", START))
    window.resize(width, 452)
    QApplication.processEvents()
    for page in window.pages:
        window.show_page(page)
        QApplication.processEvents()
        assert window.width() == width, page
    assert window.toolbar.sizeHint().width() <= width
    assert [one.text() for one in window.toolbar.findChildren(QToolButton) if re.search(r"\(\w\)", one.text())] == []
    *figures, _period = (one for one in window.totals.findChildren(QLabel) if one.isVisible())
    assert all(one.width() >= one.sizeHint().width() for one in figures)


@pytest.mark.parametrize(("words", "whole"), [(22, True), (60, False)])
def test_a_long_notice_takes_a_second_line_before_it_is_cut(open_window, words, whole):
    window = open_window(project([line("A")]))
    window.resize(910, 452)
    window.banner.show_folder_trouble(text := " ".join(["Ordner"] * words))
    QApplication.processEvents()
    shown = window.banner.findChild(FittedLabel)
    assert shown.fontMetrics().horizontalAdvance(text) > shown.width()
    assert shown.shown() == text if whole else shown.shown().endswith("…")


def test_the_effort_is_stored_in_english_whatever_the_window_speaks(open_window, speak):
    speak("de")
    window = open_window(project([line("A")]))
    window.bars.effort.setCurrentText("Gründlich")
    assert (window.planner.effort, preferences().value("effort")) == ("Thorough", "Thorough")
    speak("zh")
    assert open_window().bars.effort.currentText() == "深入"


@pytest.mark.parametrize(
    ("locale", "field", "axis"),
    [
        ("en", "4 Jan 2027  18:05", ["06", "12", "18"]),
        ("en_US", "Jan 4, 2027  6:05 PM", ["6 AM", "12 PM", "6 PM"]),
        ("de", "04.01.2027  18:05", ["06", "12", "18"]),
        ("zh", "2027年1月4日  18:05", ["06", "12", "18"]),
    ],
)
def test_time_fields_and_the_time_axis_keep_the_custom(qtbot, speak, locale, field, axis):
    speak(locale)
    edit = MomentEdit(moment := datetime(2027, 1, 4, 18, 5))
    qtbot.addWidget(edit)
    assert (edit.text(), edit.moment()) == (field, moment)
    assert [hour_label(hour) for hour in (6, 12, 18)] == axis


@pytest.mark.parametrize(("code", "water"), [("de", "Wasser"), ("zh", "水冷")])
def test_a_cell_shows_a_translated_word_and_reads_it_back(speak, code, water):
    speak(code)
    notation = Notation(sample_project("foundry", START).settings)
    assert notation.typed("cooling", "water") == water
    for column, cell in (("cooling", "water"), ("treatment", "temper"), ("on_hold", True), ("customer", "air")):
        assert notation.read(column, [notation.typed(column, cell)])[0][column] == cell


def test_a_chinese_sentence_that_is_too_long_is_cut_though_it_has_no_spaces(qtbot):
    class Pen(QPainter):
        def drawText(self, box, flags, text):
            drawn.append(text)

    drawn, widget, paper = [], QLabel(), QPixmap(100, 40)
    qtbot.addWidget(widget)
    with Pen(paper) as painter:
        Ink(painter, widget).wrapped(QRectF(paper.rect()), "等待同类铸件凑满一炉" * 9)
    assert re.fullmatch(r"等待同类\w{1,30}…", drawn[0])


def test_a_released_card_keeps_a_long_treatment_whole(open_window, speak):
    speak("de")
    lines = [line("A", cooling="water", treatment="solution anneal")]
    shop = settings(*(furnace(f"F{number}") for number in range(1, 6)))
    window = open_window(release(project(lines, shop, ("F1", {"A": 1})), [1], overrule=True))
    assert "Lösungsglühen" in texts_of(window)


def test_a_german_sentence_that_ends_in_a_month_has_one_stop(speak):
    speak("de")
    said = [tr("The estimate for it is then {day:day}.", day=datetime(2027, month, 17)) for month in (1, 5)]
    assert said == ["Die Schätzung dafür ist dann So 17. Jan.", "Die Schätzung dafür ist dann Mo 17. Mai."]


def test_an_operator_may_type_with_a_chinese_keyboard(qtbot):
    qtbot.addWidget(blank := TimeBlank("", START, lambda: START, filled=False))
    blank.edit.setText("5：45")
    assert blank.moment() == START.replace(hour=5, minute=45)
    blank.edit.setText("32。5")
    assert blank.figure(0, 100) == 32.5


def test_another_spelling_of_a_treatment_is_translated_but_a_shops_own_word_is_not(speak):
    words = ["Stress relieve", "Normalizing", "tempered", "Ageing", "soft anneal", "Weichglühen", ""]
    assert list(map(treatment_name, words)) == words
    speak("zh")
    assert list(map(treatment_name, words)) == ["去应力退火", "正火", "回火", "时效", *words[4:]]


def test_the_operators_keys_are_those_of_the_language(qtbot, speak):
    speak("de")
    qtbot.addWidget(keypad := Keypad())
    keys = "".join(key.text() for key in keypad.findChildren(QPushButton))
    assert "QWERTZ" in keys
    assert set(keys) >= set(string.ascii_uppercase + "ÄÖÜ:,.-/")
