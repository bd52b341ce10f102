"""The settings dialog in English, German and Chinese."""

import dataclasses
import re
from datetime import time

import pytest
from msgspec.structs import replace
from PySide6.QtGui import QFont
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QLineEdit, QScrollArea, QTabWidget

from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.settings import Changeover
from htcp_engine.model.typical_furnaces import SHIFTS, typical_furnace
from htcp_engine.text.language import Region, in_language
from htcp_engine.text.units import time_of_day
from htcp_gui.core.language import CHINESE_FONTS, language_for
from htcp_gui.settings.dialog import SettingsDialog
from htcp_gui.settings.draft import SettingsDraft
from htcp_gui.settings.fold import Fold
from htcp_gui.settings.pages import PAGES
from htcp_gui.settings.reading import read_clock
from tests.gui.settings.test_dialog import full_settings

LANGUAGES = ("en", "en_US", "de", "zh")


def shop():
    """Its first furnace has assumed values, and its first recipe has two steps."""
    full = full_settings()
    recipes = tuple(one for one in shop_template().recipes if len(one.steps) == 2)
    return replace(
        full, furnaces=(replace(typical_furnace("box", "Box"), shifts=SHIFTS["two"]), *full.furnaces), recipes=recipes
    )


@pytest.fixture
def show(qtbot):
    def show(page="furnaces"):
        dialog = SettingsDialog(SettingsDraft(shop()), None, page)
        qtbot.addWidget(dialog, before_close_func=SettingsDialog.hide)
        dialog.show()
        return dialog

    return show


def views(dialog):
    """Shows each page and tab in turn, first as it opens and then unfolded."""
    for row, name in enumerate(PAGES):
        dialog.pages.setCurrentRow(row)
        QTest.qWait(1)
        tabs = next((one for one in dialog.findChildren(QTabWidget) if one.isVisible()), None)
        for tab in range(tabs.count() if tabs else 1):
            if tabs:
                tabs.setCurrentIndex(tab)
            for folds in ((), dialog.findChildren(Fold)):
                for fold in filter(Fold.isVisible, folds):
                    fold.click()
                QTest.qWait(1)
                yield name, tab


def cut_words(dialog):
    """A label wraps between words, so one that is longer than its line is cut off."""
    for label in filter(QLabel.isVisible, dialog.findChildren(QLabel)):
        for word in re.findall(r"[A-Za-zÄÖÜäöüß]+", label.text()):
            if label.fontMetrics().horizontalAdvance(word) > label.width():
                yield word


@pytest.mark.parametrize("size", [(1140, 610), (894, 430)], ids=["100 %", "150 %"])
@pytest.mark.parametrize("code", LANGUAGES)
def test_every_page_fits_the_width_of_a_1366_by_768_screen(show, code, size):
    with in_language(language_for(code)):
        dialog = show()
        if code == "zh":
            dialog.setFont(QFont([*CHINESE_FONTS, *dialog.font().families()], dialog.font().pointSize()))
        dialog.resize(*size)
        for view in views(dialog):
            assert dialog.size().toTuple() == size, view
            assert not any(pane.horizontalScrollBar().isVisible() for pane in dialog.findChildren(QScrollArea)), view
            assert not list(cut_words(dialog)), view
        assert not dialog.draft.changed


@pytest.mark.parametrize(("code", "water"), [("de", "Wasser"), ("zh", "水冷")])
def test_translated_words_are_stored_in_english(show, code, water):
    with in_language(language_for(code)):
        dialog = show("recipes")
        assert dialog.findChild(QLineEdit, "recipe[0].steps[0].cooling").text() == water
        dialog.findChild(QLineEdit, "recipe[0].steps[1].cooling").setText(water)
        dialog.pages.setCurrentRow(list(PAGES).index("changeovers"))
        carbon = dialog.findChild(QLineEdit, "changeover[0].from").text()
        assert carbon != "carbon"
        dialog.findChild(QLineEdit, "changeover[0].to").setText(carbon)
        dialog.findChild(QLineEdit, "changeover[0].from").clear()
        dialog.accept()
    settings, _ = dialog.answer
    assert settings.recipes[0].steps[1]["cooling"] == "water"
    assert settings.changeovers == (Changeover("", "carbon", 1, 0.5),)


@pytest.mark.parametrize(("code", "morning"), [("en", "6:00 AM"), ("de", "6:00 vorm."), ("zh", "上午6:00")])
def test_a_shift_is_shown_and_read_back_in_twelve_hours(show, code, morning):
    with in_language(dataclasses.replace(language_for(code), region=Region(twelve_hours=True))):
        dialog = show()
        assert dialog.findChild(QLineEdit, "furnace[0].shifts[0].from").text() == morning
        for hour in range(24):
            assert read_clock(time_of_day(time(hour, 30))) == time(hour, 30)
        assert read_clock("14:00") == read_clock("2 pm") == time(14)


@pytest.mark.parametrize(("typed", "kg"), [("７５００。５", 7500.5), ("7500,5", 7500.5), ("7’500", 7500)])
def test_a_figure_is_read_as_each_keyboard_types_it(show, typed, kg):
    dialog = show()
    dialog.findChild(QLineEdit, "furnace[0].capacity_kg").setText(typed)
    dialog.findChild(QLineEdit, "furnace[0].shifts[0].to").setText("21：30")
    dialog.accept()
    furnace = dialog.answer[0].furnaces[0]
    assert (furnace.capacity_kg, furnace.shifts[0].end) == (kg, time(21, 30))


def test_an_objection_names_the_field_in_german(show):
    with in_language(language_for("de")):
        dialog = show()
        dialog.findChild(QLineEdit, "furnace[0].capacity_kg").setText("viel")
        dialog.accept()
        assert dialog.message.text() == "Box, Kapazität: Der Wert muss eine Zahl sein."
