import pytest

from htcp_engine.text.language import in_language
from htcp_gui.core.language import language_for
from htcp_gui.operator.blanks import TimeBlank
from tests.makers import START

NOW = START.replace(hour=15)


@pytest.mark.parametrize(
    ("locale", "typed", "hour", "shown"),
    [
        ("en_US", "230", 14, "Mon 2:30 PM"),
        ("en_US", "1430", 14, "Mon 2:30 PM"),
        ("en_US", "11:30", 11, "Mon 11:30 AM"),
        ("en_US", "0530", 5, "Mon 5:30 AM"),
        ("en", "530", 5, "Mon 4 Jan"),
    ],
)
def test_a_time_is_read_as_the_shops_clocks_show_it(qtbot, locale, typed, hour, shown):
    with in_language(language_for(locale)):
        qtbot.addWidget(blank := TimeBlank("Time out", NOW, lambda: NOW, filled=False))
        qtbot.keyClicks(blank.edit, typed)
        assert (blank.moment(), blank.day.text()) == (NOW.replace(hour=hour, minute=30), shown)
