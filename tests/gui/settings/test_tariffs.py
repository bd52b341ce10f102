from datetime import datetime, time

import pytest
from msgspec.structs import replace
from PySide6.QtTest import QTest

from htcp_engine.files.aims import aim_of, weights_of, with_money
from htcp_engine.files.prices.reading import read_prices
from htcp_engine.files.prices.values import Answers
from htcp_engine.model.settings import Period, Shop, Tariff
from htcp_gui.settings.price_loading import loaded_text
from htcp_gui.settings.price_plot import PricePlot
from tests.gui.hands import pick, press
from tests.gui.keyboard import focus_on
from tests.makers import furnace, project, settings

BALANCED = weights_of("balanced")


def shop(*tariffs, **keys):
    furnaces = (furnace(name, power_kw=100, tariff=tariffs[0].name if tariffs else None) for name in ("F1", "F2"))
    made = settings(*furnaces, horizon_days=7, time_zone="Europe/Lisbon", cost=BALANCED, tariffs=tariffs, **keys)
    return replace(made, cost=with_money(BALANCED, made))


def test_a_first_tariff_prices_every_furnace_and_plans_count_a_kwh_once(edit):
    def enter(form):
        form.click("Add a tariff")
        assert "Price of a kWh" in form.refused()
        form.type("tariff[0].price", "0.1")
        assert not form.dialog.message.text()
        form.type("tariff[0].name", "Grid")
        form.type("shop.currency", "EUR")
        form.tab("Hours of the week")
        form.click("Add a period")
        form.type("tariff[0].periods[0].price", "0.34")
        QTest.qWait(5)
        assert "from 0.1 to 0.34" in form.dialog.findChildren(PricePlot)[-1].caption.text()

    made = edit(project([], shop()), enter, "tariffs").project.settings
    assert made.tariffs == (
        Tariff("Grid", 0.1, (Period(("mon", "tue", "wed", "thu", "fri"), time(7), time(21), 0.34),)),
    )
    assert ([one.tariff for one in made.furnaces], made.shop.currency) == (["Grid", "Grid"], "EUR")
    assert (made.cost.per_kwh, made.cost.per_money) == (0, pytest.approx(BALANCED.per_kwh / 0.2))
    assert aim_of(made.cost) == "balanced"


@pytest.mark.parametrize(
    ("steps", "per_kwh", "per_money"),
    [
        (lambda form: form.click("Remove"), 1, 0),
        (lambda form: form.click("Plan for a low energy bill"), 1, 0),
        (lambda form: form.type("tariff[0].price", "20"), 0, 0.05),
        (lambda form: form.click("F2"), 0.5, 2.5),
        (lambda form: (form.choose("Aim"), form.click("On time first")), 0, 5),
        (lambda form: (form.choose("Advanced"), form.type("cost.per_money", "1")), 0, 500),
    ],
)
def test_the_weights_follow_the_tariffs_until_they_are_typed_in(edit, steps, per_kwh, per_money):
    cost = edit(project([], shop(Tariff("Grid", 0.2))), steps, "tariffs").project.settings.cost
    assert (cost.per_kwh, cost.per_money) == pytest.approx((per_kwh * BALANCED.per_kwh, per_money * BALANCED.per_kwh))


def test_tomorrows_file_joins_todays_on_the_shops_clock(edit, tmp_path):
    def file(name, *rows):
        heading = "Datum von;Datum bis;Deutschland/Luxemburg [€/MWh];Belgien [€/MWh]"
        lines = [f"04.01.2027 {begin};04.01.2027 {end};1;{price}" for begin, end, price in rows]
        (tmp_path / name).write_text("\n".join((heading, *lines)), encoding="utf-8")
        return pick(tmp_path / name)

    def belgium(dialog):
        dialog.choice.setCurrentText("Belgien")
        dialog.accept()

    def load(form):
        form.tab("Dated prices")
        form.click("Load prices…")
        assert "missing from 4 Jan 2027 08:00" in form.field("tariff[0].loaded").text()
        form.click("Load prices…")
        focus_on(form.dialog)
        form.type("tariff[0].surcharge", "0.07")

    today = file("a.csv", ("07:00", "08:00", "80"), ("08:00", "09:00", "-"))
    tomorrow = file("b.csv", ("07:30", "07:45", "-5,5"))
    then = (today, belgium, tomorrow, lambda dialog: dialog.accept())
    made = edit(project([], shop(Tariff("Grid", 0.2))), load, "tariffs", then).project.settings
    at = lambda *clock: datetime(2027, 1, 4, *clock)  # noqa: E731
    assert [(one.begin, one.end, one.price) for one in made.tariffs[0].prices] == [
        (at(6), at(6, 30), 0.08),
        (at(6, 30), at(6, 45), -0.0055),
        (at(6, 45), at(7), 0.08),
    ]
    assert (made.shop.currency, made.tariffs[0].surcharge) == ("EUR", 0.07)


@pytest.mark.parametrize(
    ("zone", "day", "past", "shifted"),
    [
        ("Europe/Berlin", 3, False, False),
        ("Europe/Lisbon", 3, False, True),
        ("Europe/Berlin", 5, True, False),
        (None, 6, True, False),
    ],
)
def test_loading_tells_of_prices_that_are_past_or_on_another_clock(tmp_path, zone, day, past, shifted):
    (path := tmp_path / "p.csv").write_text("Time (CET),Price [EUR/MWh]\n2027-01-04 07:00,80")
    said = loaded_text(read_prices(path, Answers()), zone, datetime(2027, 1, day))
    assert ("all in the past" in said, "07:00 is 06:00 on the shop's clock" in said) == (past, shifted)


def test_prices_in_another_currency_are_not_loaded_without_a_word(edit, tmp_path):
    (path := tmp_path / "p.csv").write_text("Time,Price [EUR/MWh]\n2027-01-04 07:00,80")
    before = project([], shop(Tariff("Grid", 0.2), shop=Shop(currency="PLN")))
    steps = lambda form: (form.tab("Dated prices"), form.click("Load prices…"))  # noqa: E731
    assert edit(before, steps, "tariffs", (pick(path), press("Cancel"))).project.settings == before.settings


def test_a_table_that_repeats_central_europes_hour_is_read_on_that_clock(edit, tmp_path):
    rows = (f"2027-10-31 0{hour}:00,{price}" for price, hour in enumerate((2, 2, 3)))
    (path := tmp_path / "p.csv").write_text("\n".join(("Time,EUR/kWh", *rows)))

    def load(form):
        form.tab("Dated prices")
        form.click("Load prices…")
        assert "those of Europe/Berlin" in form.field("tariff[0].loaded").text()

    made = edit(project([], shop(Tariff("Grid", 0.2))), load, "tariffs", (pick(path),)).project.settings
    assert [(one.begin.hour, one.price) for one in made.tariffs[0].prices] == [(1, 0), (1, 1), (2, 2)]
