"""Asks for a price file, and for what it leaves open, and says what was loaded."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QDialog, QVBoxLayout, QWidget

from htcp_engine.errors import InputError
from htcp_engine.files.prices.reading import PriceFile, read_prices
from htcp_engine.files.prices.values import CENTRAL_EUROPE, Answers, OpenQuestion
from htcp_engine.model.clock import on_clock, wall
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import number, sentences
from htcp_gui.core.preferences import preferences
from htcp_gui.widgets.dialogs import dialog_buttons, run
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.progress import Cancelled, wait_for
from htcp_gui.widgets.prompts import agrees, file_to_open, warn

_LAST_ZONE = "price_zone"
_MOST_NOTES = 4


class PriceQuestion(QDialog):
    def __init__(self, question: OpenQuestion, path: Path, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Load prices"))
        self.choice = QComboBox()
        for answer, words in question.choices.items():
            self.choice.addItem(words, answer)
        text = str(question).replace(str(path), path.name)
        if question.name == "zone":
            text = tr("{file} has prices for several bidding zones. Which is yours?", file=path.name)
            self.choice.setCurrentIndex(max(0, self.choice.findData(preferences().value(_LAST_ZONE))))
        self.choice.setAccessibleName(text)
        layout = QVBoxLayout(self)
        for part in (label(text, wrap=True), self.choice, dialog_buttons(self, tr("&Load"))):
            layout.addWidget(part)
        self.setMinimumWidth(30 * self.fontMetrics().height())


def ask_for_prices(parent: QWidget, time_zone: str, currency: str) -> PriceFile | None:
    kinds = tr("Price files (*.csv *.xlsx *.xls *.ods *.txt);;All files (*)")
    path = file_to_open(parent, tr("Load prices"), kinds)
    found = _settled(parent, path, Answers(time_zone=time_zone)) if path else None
    if found and found.currency and len(currency) == len(found.currency) and currency.upper() != found.currency:
        question = tr(
            "These prices are in {theirs}, and your currency is {ours}. HTCP converts nothing.",
            theirs=found.currency,
            ours=currency,
        )
        return found if agrees(parent, question, tr("Load them as they are")) else None
    return found


def loaded_text(found: PriceFile, zone: str | None, now: datetime) -> str:
    first, last = found.prices[0].begin, found.prices[-1].end
    mean = sum(one.price for one in found.prices) / len(found.prices)
    loaded = trn(
        "Loaded {count:,} price for {zone}: {mean} a kWh.",
        "Loaded {count:,} prices for {zone}: {mean} a kWh on average.",
        len(found.prices),
        zone=found.zone,
        mean=number(mean, 4),
    )
    past = ""
    if on_clock(last if zone else wall(last.astimezone()), zone) <= on_clock(now, zone):
        past = tr("They are all in the past, so they change no charge that is still to start.")
    clock = "" if zone else tr("With no time zone under Planning rules, they go by this PC's clock.")
    if zone and (ours := wall(on_clock(first, zone))) != first.replace(tzinfo=None):
        clock = tr(
            "The file's {theirs:time} is {ours:time} on the shop's clock, which is that of {zone}.",
            theirs=first.time(),
            ours=ours.time(),
            zone=zone,
        )
    notes = found.notes[:_MOST_NOTES]
    more = len(found.notes) - len(notes)
    rest = trn("There is {count} more such note.", "There are {count} more such notes.", more) if more else ""
    return sentences(loaded, past, clock, *notes, rest)


def _settled(parent: QWidget, path: Path, answers: Answers) -> PriceFile | None:
    try:
        return wait_for(parent, tr("Reading the prices…"), lambda: _read(path, answers), only_reads=True)
    except Cancelled:
        return None
    except OpenQuestion as question:
        if not run(asking := PriceQuestion(question, path, parent)):
            return None
        answer = asking.choice.currentData()
        if question.name == "zone":
            preferences().setValue(_LAST_ZONE, answer)
        return _settled(parent, path, answers._replace(**{question.name: answer}))
    except InputError as error:
        warn(parent, str(error))
        return None


def _read(path: Path, answers: Answers) -> PriceFile:
    try:
        return read_prices(path, answers)
    except OpenQuestion:
        raise
    except InputError:
        # A table with no time zone that has 02:00 twice in October is on the market's clock, if not on the shop's.
        with suppress(InputError):
            return read_prices(path, answers._replace(time_zone=CENTRAL_EUROPE))
        raise
