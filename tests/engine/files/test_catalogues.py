from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime

import pytest

from htcp_engine.errors import InputError
from htcp_engine.files.catalogues import language_codes, load_language, nearest_language, own_languages_folder
from htcp_engine.model.clock import on_clock
from htcp_engine.text.language import ENGLISH, Region, in_language
from htcp_engine.text.message import plural
from htcp_engine.text.translation import tr, trc, trn
from htcp_engine.text.units import METRIC, dated, when

POLISH = r"""
msgid ""
msgstr ""
"Content-Type: text/plain; charset=UTF-8\n"
"X-Language-Name: Polski\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\n"

msgid "{count} furnace"
msgid_plural "{count} furnaces"
msgstr[0] "{count} piec"
msgstr[1] "{count} piece"
msgstr[2] "{count} pieców"

msgctxt "verb"
msgid "Plan"
msgstr "Planuj"

#, fuzzy
msgid "Stop"
msgstr "Stopa"
"""
HOLD = "Hold at {c:temperature}."


def added(code, text):
    own_languages_folder().mkdir(parents=True, exist_ok=True)
    (own_languages_folder() / f"{code}.po").write_text(text, encoding="utf-8")
    return load_language(code)


def test_a_shop_adds_a_language_with_its_own_plurals():
    said = plural("a", "{count} furnace", "{count} furnaces", 5)
    with in_language(polish := added("pl", POLISH)):
        assert [trn("{count} furnace", "{count} furnaces", n) for n in (1, 22, 12)] == [
            "1 piec",
            "22 piece",
            "12 pieców",
        ]
        assert (trc("verb", "Plan"), tr("Plan"), tr("Stop"), said.text) == ("Planuj", "Plan", "Stop", "5 pieców")
        with ThreadPoolExecutor() as other_thread:
            assert other_thread.submit(str, said).result() == "5 furnaces"
    assert (polish.name, said.text) == ("Polski", "5 furnaces")
    assert "pl" in language_codes()
    assert [nearest_language(one) for one in ("pl-PL", "en_US", "fi")] == ["pl", "en", None]


@pytest.mark.parametrize("slip", ["Trzymaj.", "Trzymaj {c}.", "Trzymaj {c:temperature.", "{c:temperature} {c.real}"])
def test_an_entry_that_would_lose_or_garble_a_value_is_not_used(slip, caplog):
    with in_language(added("pl", f'{POLISH}\nmsgid "{HOLD}"\nmsgstr "{slip}"\n')):
        assert tr(HOLD, c=920, units=METRIC) == "Hold at 920 °C."
    assert "pl.po, line" in caplog.text


@pytest.mark.parametrize("text", ["Dear colleague,\n", POLISH.replace("n==1 ?", "import ?")])
def test_a_damaged_catalogue_is_named(text):
    with pytest.raises(InputError, match=r"pl\.po"):
        added("pl", text)


def test_figures_and_times_follow_the_region_but_a_temperature_has_no_thousands_mark():
    with in_language(replace(ENGLISH, region=Region(",", "."))):
        assert (METRIC.weight(1210.5), METRIC.temperature(1030.5)) == ("1.210,5 kg", "1030,5 °C")
        assert tr("{n:,} {x:.1f} {name}", n=1200, x=2.5, name="1.0619") == "1.200 2,5 1.0619"
    with in_language(replace(ENGLISH, region=Region(twelve_hours=True, month_first=True))):
        assert when(datetime(2027, 1, 4, 0, 5)) == "Mon Jan 4 12:05 AM"
        assert dated(datetime(2027, 1, 4, 12)) == "Jan 4, 2027 12:00 PM"
        assert when(on_clock(datetime(2027, 10, 31, 2, 30), "Europe/Berlin")) == "Sun Oct 31 2:30 AM CEST"
