import pytest
from PySide6.QtCore import QLocale

from htcp_engine.text.language import Region
from htcp_gui import app
from htcp_gui.core import language
from htcp_gui.core.language import choose_language, chosen_language, window_language
from htcp_gui.shell import startup

GERMAN_WAYS = Region(",", ".")


@pytest.mark.parametrize(
    ("pc", "code", "ways"),
    [
        ("de_AT", "de", Region(",", "\N{NO-BREAK SPACE}")),
        ("zh_CN", "zh", Region()),
        ("en_US", "en", Region(twelve_hours=True, month_first=True)),
        ("en_GB", "en", Region()),
        ("it_IT", "en", GERMAN_WAYS),  # no catalogue, but its figures are still its own
        ("C", "en", Region()),
    ],
)
def test_the_window_follows_the_system(region, pc, code, ways):
    region(pc)
    assert (window_language().code, window_language().region) == (code, ways)


def test_an_english_windows_with_german_formats_speaks_english_with_a_decimal_comma(region, monkeypatch):
    class EnglishWindows(QLocale):
        def uiLanguages(self):
            return ["en-US", "de-DE"]

    region("de_DE")
    monkeypatch.setattr(language, "QLocale", EnglishWindows)
    assert (window_language().code, window_language().region) == ("en", GERMAN_WAYS)


def test_the_setting_goes_before_the_system_and_the_flag_before_both(region):
    region("en_US")
    choose_language("de")
    assert (window_language().code, window_language().region) == ("de", GERMAN_WAYS)
    assert window_language("zh").code == "zh"
    assert window_language("en").region.twelve_hours
    choose_language("")
    assert window_language().code == "en"


def test_a_chosen_language_whose_catalogue_is_gone_gives_way_to_the_system(region):
    region("de_DE")
    choose_language("fr")
    assert (chosen_language(), window_language().code) == ("", "de")


@pytest.mark.parametrize(("typed", "code"), [("de", "de"), ("ZH", "zh"), ("de-AT", "de"), ("en", "en")])
def test_the_flag_holds_for_one_run(monkeypatch, typed, code):
    runs = []
    monkeypatch.setattr(app, "start_log", lambda: None)
    monkeypatch.setattr(startup, "run", lambda *arguments: runs.append(arguments[-1]) or 0)
    assert (app.main(["--language", typed]), runs, chosen_language()) == (0, [code], "")


def test_a_wrong_code_is_refused_with_the_right_ones(capsys):
    with pytest.raises(SystemExit, match="2"):
        app.main(["--language", "xx"])
    assert "--language must be one of en, de, zh" in capsys.readouterr().err
