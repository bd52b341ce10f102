"""The bidding zones in a file, side by side or one below the other, and the choice of one."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from htcp_engine.errors import InputError
from htcp_engine.files.orders.sheet import shown
from htcp_engine.files.prices.layout import Layout, is_missing
from htcp_engine.files.prices.stamps import stamps_in
from htcp_engine.files.prices.values import OpenQuestion
from htcp_engine.text.translation import tr

_UNIT_AND_AFTER = re.compile(r" ?\[.*")
_NO_SEQUENCE = "without sequence"
_NEIGHBOURS = re.compile(r"∅|anrainer|neighbo", re.IGNORECASE)  # SMARD's average of the zones round DE/LU
_LATER_AUCTION = re.compile(r"sequence [2-9]", re.IGNORECASE)
# SMARD heads its columns with countries, in German or English. The market knows them by these codes.
_COUNTRIES = (
    ("de-lu", "de/lu", "de_lu", "de", "deutschland/luxemburg", "germany/luxembourg", "deutschland", "germany"),
    *(("at", "osterreich", "austria", "oesterreich"), ("be", "belgien", "belgium"), ("ch", "schweiz", "switzerland")),
    *(("cz", "tschechien", "czech republic"), ("fr", "frankreich", "france"), ("hu", "ungarn", "hungary")),
    *(("dk1", "danemark 1", "denmark 1"), ("dk2", "danemark 2", "denmark 2"), ("no2", "norwegen 2", "norway 2")),
    *(("nl", "niederlande", "netherlands"), ("pl", "polen", "poland"), ("se4", "schweden 4", "sweden 4")),
    *(("si", "slowenien", "slovenia"), ("it-north", "italien (nord)", "northern italy")),
)


class Zone(NamedTuple):
    name: str
    layout: Layout
    column: int
    rows: list[int]

    @property
    def has_prices(self) -> bool:
        return not all(is_missing(self.layout.sheet.cell(row, self.column)) for row in self.rows)


def zones_in(layouts: Sequence[Layout]) -> list[Zone]:
    zones = []
    for layout in layouts:
        sheet, headings = layout.sheet, layout.headings
        groups: dict[tuple[str, ...], list[int]] = {}
        for row in range(layout.first, len(sheet.rows)):
            if not layout.zones or any(stamps_in(sheet.cell(row, at)) for at in layout.begin) or _named(layout, row):
                groups.setdefault(tuple(_zone_cell(layout, row, at) for at in layout.zones), []).append(row)
        short = [_UNIT_AND_AFTER.sub("", headings[column]) for column in layout.prices]
        titles = short if len(set(short)) == len(short) else [headings[column] for column in layout.prices]
        if len(titles) > 1:
            titles = [
                one or tr("column {number}", number=at + 1) for one, at in zip(titles, layout.prices, strict=True)
            ]
        stated = [heading for heading in headings if heading.startswith("BZN|")]
        for column, title in zip(layout.prices, titles, strict=True):
            for cells, rows in groups.items():
                parts = [*[sheet.name] * (len(layouts) > 1), *(one for one in cells if one.lower() != _NO_SEQUENCE)]
                parts += [title] if len(titles) > 1 else stated or [title] * (not cells)
                zones.append(Zone(", ".join(filter(None, parts)), layout, column, rows))
    return zones


def _zone_cell(layout: Layout, row: int, column: int) -> str:
    """A bare number says little without its heading: Sequence 2."""
    text = " ".join(shown(layout.sheet.cell(row, column)).split())
    return f"{layout.headings[column]} {text}" if text.isdecimal() else text


def _named(layout: Layout, row: int) -> bool:
    """Whether a row with no readable time is still one of a zone's, and not a heading or a footnote."""
    return all(shown(layout.sheet.cell(row, at)) not in ("", layout.headings[at]) for at in layout.zones)


def choose(zones: list[Zone], wanted: str) -> tuple[Zone, list[Zone]]:
    """Also gives the zone's later auctions, which were passed over."""
    fitting = _fitting(zones, _plain(wanted)) if wanted else zones
    priced = [zone for zone in fitting if zone.has_prices]
    if fitting and not priced:
        raise InputError(tr('it has no price for "{zone}".', zone=fitting[0].name))
    first = [zone for zone in priced if not _LATER_AUCTION.search(zone.name)] or priced
    if len(first) == 1:
        return first[0], [zone for zone in priced if zone is not first[0]]
    names = [zone.name for zone in first or zones if zone.has_prices]
    if first:
        text = tr("it has prices for several zones: {names:list}.", names=names)
    else:
        text = tr('it has no zone called "{zone}", only {names:list}.', zone=wanted, names=names)
    raise OpenQuestion(text, "zone", {name: name for name in names})


def _fitting(zones: list[Zone], wanted: str) -> list[Zone]:
    """The closest kind of match wins, so that AT is not taken for Croatia. Nor is DE/LU taken for its neighbours."""
    zones = [zone for zone in zones if _NEIGHBOURS.search(wanted) or not _NEIGHBOURS.search(zone.name)]
    whole_word = re.compile(rf"(?<!\w){re.escape(wanted)}(?!\w)")
    only_one = sum(not _LATER_AUCTION.search(zone.name) for zone in zones) == 1
    same = next((names for names in _COUNTRIES if wanted in names), ())
    for fits in (
        lambda zone: _plain(zone.name) == wanted,
        lambda zone: _plain(zone.name).removeprefix("bzn|") in same and zone.has_prices,
        lambda zone: whole_word.search(_plain(zone.name)),
        lambda zone: wanted in _plain(zone.name),
        lambda zone: wanted in _plain(zone.layout.headings[zone.column]),
        lambda zone: only_one and wanted in _plain(zone.layout.above),
    ):
        if found := list(filter(fits, zones)):
            return found
    return []


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", " ".join(text.casefold().split()))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
