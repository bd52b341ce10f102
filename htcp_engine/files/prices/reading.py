"""From a file to the prices of one zone, with a note of all that was left out or assumed."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timezone, tzinfo
from pathlib import Path
from zoneinfo import ZoneInfo

from htcp_engine.errors import InputError
from htcp_engine.files.orders.formats import load_sheets
from htcp_engine.files.orders.sheet import Formatted, Sheet, shown
from htcp_engine.files.prices.entries import read_entries
from htcp_engine.files.prices.layout import Layout, currency_in, find_layout, is_missing, unit_in
from htcp_engine.files.prices.periods import Period, date_order, periods_of, up_to_their_times
from htcp_engine.files.prices.stamps import zone_in_heading
from htcp_engine.files.prices.values import CENTRAL_EUROPE, UNITS, Answers, OpenQuestion, Price
from htcp_engine.files.prices.zones import Zone, choose, zones_in
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import dated

_SMARD_HEADINGS = ("Deutschland/Luxemburg", "Germany/Luxembourg", "DE/AT/LU")
_MOST_GAPS_NAMED = 20
_DIGITS = 10  # more than any market has, and few enough to lose the error of dividing by 1,000


@dataclass(frozen=True)
class PriceFile:
    prices: tuple[Price, ...]  # in order of time, and at least one
    zone: str
    currency: str  # empty where the file names none
    notes: tuple[str, ...]


def read_prices(path: Path, answers: Answers) -> PriceFile:
    """Raises OpenQuestion for what the file leaves open and the answers do not settle."""
    sheets = load_sheets(path)
    try:
        return _read(sheets, answers)
    except OpenQuestion as question:
        raise OpenQuestion(f"{path}: {question}", question.name, question.choices) from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read(sheets: list[Sheet], answers: Answers) -> PriceFile:
    layouts = [layout for sheet in sheets if not sheet.hidden and (layout := find_layout(sheet))]
    if not layouts:
        raise InputError(
            tr("it has no table of prices. That needs a row for each price, with the time that it begins.")
        )
    zone, other_auctions = choose(zones_in(layouts), answers.zone.strip())
    layout, notes = zone.layout, []
    if other_auctions:
        names = [one.name for one in other_auctions]
        notes.append(tr("The main auction is read, and not {names:some}.", names=names))
    entries, by_ends = read_entries(layout, zone.rows, zone.column)
    if all(entry.price is None for entry in entries):
        raise InputError(tr('it has no price for "{zone}".', zone=zone.name))
    unit, currency = _unit(zone, answers.unit)
    clock = _stated_clock(layout)
    if clock is None:
        clock = ZoneInfo(answers.time_zone or CENTRAL_EUROPE)
        if any(entry.begin.offset is None for entry in entries):
            notes.append(tr("The file names no time zone. Its times are read as those of {zone}.", zone=str(clock)))
    from_entsoe = layout.headings[layout.begin[0]].startswith("MTU")
    periods, skipped = periods_of(entries, date_order(entries, answers.dates or "dmy" * from_entsoe), clock)
    if by_ends and periods:
        periods = up_to_their_times(periods)
    if rows := [str(entry.row) for entry in skipped if entry.price is not None]:
        notes.append(
            trn(
                "Row {rows:some} is left out: the clocks skip its time.",
                "Rows {rows:some} are left out: the clocks skip their times.",
                len(rows),
                rows=rows,
            )
        )
    prices = tuple(_prices(periods, UNITS[unit]))
    if not prices:
        raise InputError(tr('it has no price for "{zone}".', zone=zone.name))
    return PriceFile(prices, zone.name, currency, (*notes, *_gaps(periods)))


def _stated_clock(layout: Layout) -> tzinfo | None:
    """ENTSO-E names its clock, which is not the bidding zone's own. SMARD's is always Germany's."""
    for text in (*(layout.headings[at] for at in layout.begin), layout.above):
        if zone := zone_in_heading(text):
            return zone
    from_smard = "SMARD" in layout.above or any(one.startswith(_SMARD_HEADINGS) for one in layout.headings)
    return ZoneInfo(CENTRAL_EUROPE) if from_smard else None


def _unit(zone: Zone, answer: str) -> tuple[str, str]:
    """And the currency. Either may stand in the heading, with the price, beside it, or above the table."""
    layout, sheet = zone.layout, zone.layout.sheet
    row = next(row for row in zone.rows if not is_missing(sheet.cell(row, zone.column)))
    price = sheet.cell(row, zone.column)
    beside = [shown(cell) for at, cell in enumerate(sheet.rows[row]) if at not in layout.prices]
    own = price.suffix if isinstance(price, Formatted) else shown(price)
    texts = (layout.headings[zone.column], own, " ".join(beside), layout.above)
    unit = next(filter(None, map(unit_in, texts)), "")
    if unit and answer and unit != answer:
        raise InputError(tr("it gives its unit as {unit}, and not as {other}.", unit=unit, other=answer))
    if not (unit or answer):
        choices = {"MWh": tr("For a MWh"), "kWh": tr("For a kWh"), "ct/kWh": tr("In cents for a kWh")}
        text = tr("it does not say whether a price such as {price} is for a MWh or a kWh.", price=shown(price)[:60])
        raise OpenQuestion(text, "unit", choices)
    return unit or answer, next(filter(None, map(currency_in, texts)), "")


def _prices(periods: list[Period], factor: float) -> Iterator[Price]:
    priced = [(period, period.price) for period in periods if period.price is not None]
    zones = {period.begin: period.zone for period in periods}
    last: Period | None = None
    for period, price in priced:
        if last and period.begin < last.end:
            if (period.begin, period.end, price) == (last.begin, last.end, last.price):
                continue  # two exports that were pasted together
            rows = {"first": str(min(last.row, period.row)), "second": str(max(last.row, period.row))}
            text = tr(
                "rows {first} and {second} both have a price for {time}.", time=_text(period.begin, period), **rows
            )
            raise InputError(text)
        last = period
        begin, end = _fixed(period.begin, period.zone), _fixed(period.end, zones.get(period.end, period.zone))
        yield Price(begin, end, round(price * factor, _DIGITS) + 0.0)


def _gaps(periods: list[Period]) -> Iterator[str]:
    """Where a price is missing, or its whole row."""
    gaps, reached = [], periods[0].begin
    for period in periods:
        if period.price is not None:
            if period.begin > reached:
                gaps.append((reached, period.begin, period))
            reached = period.end
    if periods[-1].end > reached:
        gaps.append((reached, periods[-1].end, periods[-1]))
    for begin, end, near in gaps[:_MOST_GAPS_NAMED]:
        yield tr("The price is missing from {begin} to {end}.", begin=_text(begin, near), end=_text(end, near))
    if (more := len(gaps) - _MOST_GAPS_NAMED) > 0:
        yield trn("It is missing in {count} more place.", "It is missing in {count} more places.", more)


def _fixed(moment: datetime, zone: tzinfo) -> datetime:
    offset = moment.astimezone(zone).utcoffset()
    return moment.astimezone(timezone(offset) if offset else UTC)


def _text(moment: datetime, near: Period) -> str:
    return dated(moment.astimezone(near.zone))
