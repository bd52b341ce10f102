"""The tariffs: what a kWh costs and when, which furnaces pay it, and whether plans care."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import time
from functools import partial

import msgspec
from PySide6.QtCore import QSignalBlocker, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QTabWidget, QVBoxLayout, QWidget

from htcp_engine.files.prices.merging import merged
from htcp_engine.model.clock import as_stored, on_clock
from htcp_engine.model.problem import now
from htcp_engine.model.settings import WEEKDAYS, DatedPrice, Period, Shop, Tariff
from htcp_engine.text.translation import tr, trn
from htcp_gui.core.pc_zone import pc_zone
from htcp_gui.settings import keys
from htcp_gui.settings.draft import SettingsDraft, TomlTable, unused_name
from htcp_gui.settings.fields import DraftTable, field, named
from htcp_gui.settings.layouts import (
    ScrollingPage,
    Shelf,
    change_rows,
    clock_letters,
    form,
    note,
    rows,
    side_by_side,
    sized,
    tick,
    ticks,
    weekdays,
)
from htcp_gui.settings.price_loading import ask_for_prices, loaded_text
from htcp_gui.settings.price_plot import PricePlot
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.plain_text import label


class TariffPage(QWidget):
    def __init__(self, draft: SettingsDraft) -> None:
        super().__init__()
        self._draft, shelf = draft, _Tariffs(draft)
        self._cares = tick(tr("Plan for a low energy bill"), False)
        help = tr("Charges then wait for cheap hours where that is worth it. Lateness counts as much as before.")
        named(self._cares, "tariff.cares", self._cares.text(), help)
        self._cares.toggled.connect(draft.care_for_money)
        currency = field(DraftTable(draft.table["shop"], "shop", Shop, draft.notation), keys.CURRENCY)
        self._foot = QWidget()
        row = QHBoxLayout(self._foot)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(label(tr("Currency")))
        row.addWidget(sized(currency, 8))
        row.addSpacing(16)
        row.addWidget(self._cares)
        row.addWidget(note(help), 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(shelf, 1)
        layout.addWidget(self._foot)
        shelf.restocked.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        self._foot.setVisible(bool(self._draft.table["tariff"]))
        with QSignalBlocker(self._cares):
            self._cares.setChecked(self._draft.cares_for_money)


class _Tariffs(Shelf):
    restocked = Signal()

    def __init__(self, draft: SettingsDraft) -> None:
        super().__init__(draft, "tariff", tr("Tariffs"), tr("Add a tariff"))
        self.nothing_yet = tr(
            "With a tariff, HTCP estimates the energy bill of each charge and order, and runs charges in cheap hours. "
            "It may be one price, as for gas, or change with the hour of the week, or come from a file of day-ahead "
            "prices."
        )
        self._tab = 2 if any(one.get("prices") for one in self.tables) else 0  # loading them is the daily job
        sized(self.names, 16)
        self.restock()

    def new(self) -> TomlTable:
        if self.tables:
            return {"name": unused_name(self.tables, tr("Tariff"))}
        self.draft.care_for_money(True)
        name = tr("Electricity")
        for furnace in self.draft.table["furnace"]:
            furnace["tariff"] = name
        return {"name": name}

    def restock(self, place: int | None = None) -> None:
        names = {table.get("name") for table in self.tables}
        for furnace in self.draft.table["furnace"]:
            if furnace.get("tariff") not in names:
                furnace.pop("tariff", None)
        super().restock(place)
        self.restocked.emit()

    def details(self, table: TomlTable, path: str) -> QWidget:
        details = _Details(self.draft, DraftTable(table, path, Tariff, self.draft.notation))
        details.tabs.setCurrentIndex(self._tab if "price" in table else 0)
        details.tabs.currentChanged.connect(self._keep_tab)
        details.renamed.connect(self.retitle)
        return details

    def _keep_tab(self, tab: int) -> None:
        self._tab = tab


class _Details(QWidget):
    """One tariff's fields, and below them its plot, which follows the typing."""

    renamed = Signal()

    def __init__(self, draft: SettingsDraft, place: DraftTable) -> None:
        super().__init__()
        self._draft, self._place, self._table = draft, place, place.table
        self._payers = [one for one in draft.table["furnace"] if one.get("tariff", "") == self._table.get("name")]
        self._said, zone = "", self._zone
        self._prices = tuple(
            DatedPrice(on_clock(one["from"], zone), on_clock(one["to"], zone), one["price"])
            for one in self._table.get("prices", ())
        )
        self._redraw = QTimer(self, singleShot=True, interval=0)
        self._redraw.timeout.connect(self._draw)
        self.plot, self.tabs = PricePlot(), QTabWidget()
        for title, build in (
            (tr("Price and furnaces"), self._price),
            (tr("Hours of the week"), self._periods),
            (tr("Dated prices"), self._dated),
        ):
            self.tabs.addTab(ScrollingPage(partial(self._watched, build)), title)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tabs, 5)
        layout.addWidget(self.plot, 4)

    @property
    def _zone(self) -> str | None:
        zone = self._draft.table["planning"].get("time_zone")
        return zone if isinstance(zone, str) else None

    def _watched(self, build: Callable[[ScrollingPage], list[QWidget]], pane: ScrollingPage) -> list[QWidget]:
        parts = build(pane)
        for part in parts:
            for entry in part.findChildren(QLineEdit):
                entry.textChanged.connect(self._outdate)
            for box in part.findChildren(QCheckBox):
                box.toggled.connect(self._outdate)
        self._outdate()
        return parts

    def _outdate(self) -> None:
        self._redraw.start()

    def _price(self, pane: ScrollingPage) -> list[QWidget]:
        furnaces, fields = self._draft.table["furnace"], form(self._place, keys.TARIFF, 18)
        if name := fields.findChild(QLineEdit, f"{self._place.path}.name"):
            name.textChanged.connect(self._rename)

        def pay(ticked: Sequence[bool]) -> None:
            for furnace in self._payers:
                furnace.pop("tariff", None)
            self._payers = [furnace for furnace, on in zip(furnaces, ticked, strict=True) if on]
            self._rename()

        boxes = [tick(one.get("name", ""), any(one is payer for payer in self._payers)) for one in furnaces]
        parts = [fields, *ticks(boxes, f"{self._place.path}.furnaces", tr("Furnaces that pay it"), pay)]
        if names := [one.get("name", "") for one in furnaces if not one.get("power_kw")]:
            said = tr("With no power under Furnaces, a charge costs nothing: {names:some}.", names=names)
            parts.append(label(said, wrap=True))
        return parts

    def _rename(self) -> None:
        for furnace in self._payers:
            furnace["tariff"] = self._table.get("name")
        self.renamed.emit()

    def _periods(self, pane: ScrollingPage) -> list[QWidget]:
        periods, path = self._table.setdefault("periods", []), f"{self._place.path}.periods"

        def cells(number: int) -> list[QWidget]:
            place = replace(self._place, table=periods[number], path=f"{path}[{number}]", model=Period)
            begin, end, price = (field(place, key) for key in keys.PERIOD)
            return [weekdays(place), sized(begin, clock_letters()), sized(end, clock_letters()), sized(price, 7)]

        new = {"days": list(WEEKDAYS[:5]), "from": time(7), "to": time(21)}
        add = partial(change_rows, pane, lambda: periods.insert(0, new), f"{path}[0].price")  # so that it counts
        about = tr(
            "Hours that have a price of their own. Where two rows fit, the upper one counts. A period may run past "
            "midnight."
        )
        listed = rows(pane, periods, (tr("Days"), tr("From"), tr("To"), tr("A kWh")), cells)
        return [note(about), listed, side_by_side(button(tr("Add a period"), add))]

    def _dated(self, pane: ScrollingPage) -> list[QWidget]:
        prices = self._prices
        about = tr(
            "Day-ahead prices from ENTSO-E, SMARD or any table of times and prices. They count before all others. "
            "Each file adds to those that are here."
        )
        buttons = [button(tr("Load prices…"), partial(self._load, pane))]
        named(buttons[0], f"{self._place.path}.prices", tr("Load prices…"))
        held = ""
        if prices:
            buttons.append(button(tr("Remove them all"), partial(self._keep, (), "", pane)))
            held = trn(
                "{count:,} price, from {begin:dated} to {end:dated}.",
                "{count:,} prices, from {begin:dated} to {end:dated}.",
                len(prices),
                begin=min(one.begin for one in prices),
                end=max(one.end for one in prices),
            )
        said = named(label(self._said, wrap=True), f"{self._place.path}.loaded", "")
        return [note(about), side_by_side(*buttons, label(held)), form(self._place, keys.SURCHARGE, 10), said]

    def _keep(self, prices: Sequence[DatedPrice], said: str, pane: ScrollingPage) -> None:
        self._prices, self._said = tuple(prices), said
        self._table["prices"] = [
            {"from": as_stored(one.begin), "to": as_stored(one.end), "price": one.price} for one in prices
        ]
        pane.rebuild(f"{self._place.path}.prices")

    def _load(self, pane: ScrollingPage) -> None:
        shop, clock = self._draft.table["shop"], self._zone or pc_zone() or ""
        if not (found := ask_for_prices(self, clock, shop.get("currency", ""))):
            return
        if not shop.get("currency") and (entry := self.window().findChild(QLineEdit, "shop.currency")):
            entry.setText(found.currency)
        prices = merged(self._prices, found.prices, self._zone, now(self._zone))
        self._keep(prices, loaded_text(found, self._zone, now(self._zone)), pane)

    def _draw(self) -> None:
        try:
            usual = msgspec.convert(self._table | {"name": "-", "prices": ()}, Tariff)
        except msgspec.ValidationError:
            self.plot.show_tariff(None, None, now())
        else:
            tariff = msgspec.structs.replace(usual, prices=self._prices)
            self.plot.show_tariff(tariff, self._zone, now(self._zone))
