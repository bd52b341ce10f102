import pytest
from hypothesis import given
from hypothesis import settings as trials
from hypothesis import strategies as st
from PySide6.QtCore import QLocale

from htcp_engine.model.settings import Shop
from htcp_gui.core.notation import Notation
from tests.makers import settings

REGIONS = ("C", "en_US", "en_GB", "en_IN", "de_DE", "de_CH", "fr_FR", "sv_SE", "hu_HU", "zh_CN", "ko_KR", "ar_EG")


def test_in_every_region_a_date_reads_back_as_it_is_written(region):
    locales = QLocale.matchingLocales(
        QLocale.Language.AnyLanguage, QLocale.Script.AnyScript, QLocale.Country.AnyCountry
    )
    for locale in locales:
        region(locale)
        notation = Notation(settings())
        for cell in ("2027-02-03", "2027-11-12T06:05"):
            assert notation.read("due", [notation.typed("due", cell)]) == [{"due": cell}], locale.name()


@pytest.mark.parametrize("units", ["metric", "imperial"])
@trials(max_examples=200)
@given(name=st.sampled_from(REGIONS), grams=st.integers(1, 10**9))
def test_a_weight_reads_back_as_it_is_written(region, units, name, grams):
    region(name)
    notation = Notation(settings(shop=Shop(units=units)))
    (cells,) = notation.read("weight_kg", [notation.typed("weight_kg", grams / 1000)])
    assert cells["weight_kg"] == pytest.approx(grams / 1000, rel=1e-9, abs=1e-6)
