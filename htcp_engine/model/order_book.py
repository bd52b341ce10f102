"""Sorts the rows of the order table into lines that can be planned and faults that say what is wrong."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from msgspec.structs import replace

from htcp_engine.model.blocks import BLOCK, changed_places, changed_stretch
from htcp_engine.model.columns import BOX, COLUMNS, REQUIRED, SIDES
from htcp_engine.model.line import Line, line_from_cells, split_names
from htcp_engine.model.recipe_book import RecipeBook, contradicts, title_of, wanted_by
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Settings
from htcp_engine.model.words import cooling_name
from htcp_engine.text.translation import tr

Causes = dict[str, str]  # by column
ROUTE = ""  # in place of a column: the row is sound, but another step of its route is not


@dataclass(frozen=True)
class OrderBook:
    lines: dict[str, Line]  # the sound rows by id, in order
    faults: dict[int, Causes]  # by the row's position


class _Checked(NamedTuple):
    rows: Sequence[Row]
    book: OrderBook
    followers: dict[str, str]  # each line's next step
    mentions: Counter[str]  # how often each id stands in a row, as its own or as that of the step before


class RowChecker:
    """Checks rows against one shop's settings. It remembers the last rows, so that one edit costs one check."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._coolings = settings.coolings
        self._recipes = RecipeBook(settings.recipes)
        self._furnaces = {furnace.name for furnace in settings.furnaces}
        self._has_hearth = settings.has_hearth
        self._checked: dict[int, tuple[Row, Line | Causes]] = {}
        self._last: _Checked | None = None

    def check(self, rows: Sequence[Row]) -> OrderBook:
        rows, last = tuple(rows), self._last
        if not (checked := last and (self._after_small_edit(rows, last) or self._after_local_edit(rows, last))):
            self._checked = each = self._each_checked(rows)
            book = _sorted_out(rows, each)
            checked = _Checked(rows, book, _followers(book), _mentions(rows))
        self._last = checked
        return checked.book

    def _after_local_edit(self, rows: Sequence[Row], last: _Checked) -> _Checked | None:
        """Checks one stretch of rows afresh. None unless it is short, and shares no id with the rows around it."""
        head, tail = changed_stretch(last.rows, rows)
        while head and any("after" in some[head].cells for some in (rows, last.rows) if head < len(some)):
            head -= 1
        while tail and "after" in rows[-tail].cells:
            tail -= 1
        old, new = last.rows[head : len(last.rows) - tail], rows[head : len(rows) - tail]
        if max(len(old), len(new)) > BLOCK:
            return None
        gone, come = _mentions(old), _mentions(new)
        if any(last.mentions[name] != gone[name] for name in (*gone, *come)):
            return None
        checked = self._each_checked(new)
        self._checked.update(checked)
        part, book, shift = _sorted_out(new, checked), last.book, len(new) - len(old)
        sound = (rows[at].id for at in reversed(range(head)) if rows[at].cells and at not in book.faults)
        begin = list(book.lines).index(name) + 1 if (name := next(sound, None)) else 0
        end = begin + sum(name in book.lines for name in gone)
        lines = dict(
            chain(islice(book.lines.items(), begin), part.lines.items(), islice(book.lines.items(), end, None))
        )
        faults = {at: causes for at, causes in book.faults.items() if at < head}
        faults |= {head + at: causes for at, causes in part.faults.items()}
        faults |= {at + shift: causes for at, causes in book.faults.items() if at >= head + len(old)}
        followers, mentions = last.followers.copy(), last.mentions.copy()
        for name in gone:
            followers.pop(name, None)
            del mentions[name]
        mentions.update(come)
        followers |= _followers(part)
        return _Checked(rows, OrderBook(lines, faults), followers, mentions)

    def _after_small_edit(self, rows: Sequence[Row], last: _Checked) -> _Checked | None:
        """None unless the changed rows keep their ids and routes, and are sound or faulty as before."""
        before, book, followers, _ = last
        changed = changed_places(before, rows)
        if changed is None or len(changed) > BLOCK:
            return None
        lines, faults, new = book.lines.copy(), book.faults.copy(), []
        for position in changed:
            row, old = rows[position], book.lines.get(before[position].id)
            found = self._line_or_causes(row)
            self._checked[id(row)] = row, found
            was = self._checked.get(id(before[position]))
            if was and not isinstance(was[1], Line) and not isinstance(found, Line) and faults.get(position) == was[1]:
                if (row.id, row.cells.get("after")) != (was[0].id, was[0].cells.get("after")) or not row.cells:
                    return None
                faults[position] = dict(found)
                continue
            if position in book.faults or old is None or not isinstance(found, Line):
                return None
            if (found.id, found.after) != (old.id, old.after):
                return None
            lines[found.id] = found
            new.append(found)
        steps = ((line, lines.get(name)) for line in new for name in (line.after, followers.get(line.id, "")))
        if any(other and other.quantity != line.quantity for line, other in steps):
            return None
        names = {line.id for line in new}
        if any(rows[position].cells.get("after") in names for position in book.faults):
            return None  # its cause may name the changed line's quantity
        return last._replace(rows=rows, book=OrderBook(lines, faults))

    def _each_checked(self, rows: Sequence[Row]) -> dict[int, tuple[Row, Line | Causes]]:
        known = self._checked
        return {id(row): known.get(id(row)) or (row, self._line_or_causes(row)) for row in rows}

    def _line_or_causes(self, row: Row) -> Line | Causes:
        if not self._has_hearth and box_faults(row):
            row = _without_box(row)  # nothing needs it yet. It stays in the table, and is a fault once a hearth does
        causes = {column: unread.cause for column, unread in row.unread.items()}
        units = self._settings.units
        for name, cell in row.cells.items():
            if fault := COLUMNS[name].why_not(cell, units):
                causes[name] = fault
        if "temperature_c" not in row.cells and "temperature_c" not in causes and not (row.added_to or row.retreats):
            causes |= self._why_no_recipe(row)
        for name in REQUIRED:
            if name not in row.cells and name not in causes:
                causes[name] = _missing(row, name)
        causes = dict(self._unknown_names(row)) | causes
        if causes:
            return causes
        line = line_from_cells(row.cells)
        return dict(self._contradictions(line)) or line

    def _why_no_recipe(self, row: Row) -> Causes:
        """One cause, for the cell that would mend it and for those that the recipe would have filled."""
        wanted = wanted_by(row)
        column, cause = "treatment_code", self._recipes.why_none(wanted)
        if (recipe := self._recipes.find(wanted)) and contradicts(row, recipe):
            column = "treatment"
            cause = tr(
                'The treatment "{treatment}" contradicts the recipe {recipe}.',
                treatment=row.cells[column],
                recipe=title_of(recipe),
            )
        empty = [name for name in ("temperature_c", "cooling") if row.entry(name) is None]
        return dict.fromkeys((column, *empty), cause) if cause else {}

    def _unknown_names(self, row: Row) -> Iterator[tuple[str, str]]:
        if (cooling := row.cells.get("cooling")) and cooling not in self._coolings:
            yield "cooling", unknown_cooling(str(cooling), self._coolings)
        if "furnaces" in row.cells:
            for name in split_names(row.cells["furnaces"]):
                if name not in self._furnaces:
                    yield "furnaces", tr('There is no furnace called "{name}".', name=name)

    def _contradictions(self, line: Line) -> Iterator[tuple[str, str]]:
        degrees = self._settings.units.temperature
        low, high, soak = line.temperature_min_c, line.temperature_max_c, line.temperature_c
        if low is not None and low > soak:
            cause = tr(
                "The lowest temperature, {low}, is above the soak, {soak}.", low=degrees(low), soak=degrees(soak)
            )
            yield "temperature_min_c", cause
        if high is not None and high < soak:
            cause = tr(
                "The highest temperature, {high}, is below the soak, {soak}.", high=degrees(high), soak=degrees(soak)
            )
            yield "temperature_max_c", cause
        if line.hold_h is not None and line.hold_max_h is not None and line.hold_h > line.hold_max_h:
            yield "hold_max_h", tr("The longest hold is shorter than the hold.")
        if line.preheat_c is None and line.preheat_h is not None:
            yield "preheat_c", tr("It has a preheat hold, but no preheat temperature: give both, or neither.")
        if line.preheat_c is not None:
            lowest = soak - self._settings.planning.max_spread_c / 2 if low is None else low
            if line.preheat_h is None:
                yield "preheat_h", tr("It has a preheat temperature, but no preheat hold: give both, or neither.")
            if line.preheat_c >= lowest:
                cause = tr(
                    "The preheat, {preheat}, must be below its lowest temperature, {lowest}.",
                    preheat=degrees(line.preheat_c),
                    lowest=degrees(lowest),
                )
                yield "preheat_c", cause
        if 0 < len(lacking := [side for side in SIDES if getattr(line, side) is None]) < len(SIDES):
            for side in lacking:
                label = COLUMNS[side].label
                yield side, tr("{column} is missing: give length, width and height, or none of them.", column=label)
        if line.gap_max_h is not None and line.gap_min_h > line.gap_max_h:
            yield "gap_max_h", tr("The maximum gap is shorter than the minimum gap.")
        if line.due is not None and line.days is not None:
            yield "days", tr("It has both a due date and days until due: keep one.")


def check_rows(rows: Sequence[Row], settings: Settings) -> OrderBook:
    return RowChecker(settings).check(rows)


def unknown_cooling(cooling: str, known: Sequence[str]) -> str:
    names = [cooling_name(name) for name in known]
    return tr('Unknown cooling "{cooling}": use {known:list}, or add it to a furnace.', cooling=cooling, known=names)


def box_faults(row: Row) -> list[str]:
    """The columns of its box that can't be read, are out of range, or are missing beside the other sides."""
    given = [name for name in BOX if name in row.cells or name in row.unread]
    wrong = [name for name in given if name in row.unread or COLUMNS[name].fault(row.cells[name])]
    lacking = [side for side in SIDES if side not in given]
    return wrong or (lacking if len(lacking) < len(SIDES) else [])


def _sorted_out(rows: Sequence[Row], checked: Mapping[int, tuple[Row, Line | Causes]]) -> OrderBook:
    lines: dict[str, Line] = {}
    faults: dict[int, Causes] = {}
    positions: dict[str, int] = {}
    for position, row in enumerate(rows):
        if not (row.cells or row.unread):
            continue
        found, name = checked[id(row)][1], row.id
        if not isinstance(found, Line):
            faults[position] = dict(found)
        if name and positions.setdefault(name, position) != position:
            faults.setdefault(position, {})["id"] = tr("The id {name} is used twice.", name=name)
        elif isinstance(found, Line):
            lines[name] = found
    for name, (column, cause) in _route_faults(lines, positions).items():
        faults[positions[name]] = {column: cause}
        del lines[name]
    _hold_back_routes(rows, lines, positions, faults)
    return OrderBook(lines, faults)


def _followers(book: OrderBook) -> dict[str, str]:
    return {line.after: name for name, line in book.lines.items() if line.after}


def _mentions(rows: Sequence[Row]) -> Counter[str]:
    return Counter(str(name) for row in rows for column in ("id", "after") if (name := row.cells.get(column)))


def _without_box(row: Row) -> Row:
    cells = {name: cell for name, cell in row.cells.items() if name not in BOX}
    return replace(row, cells=cells, unread={name: cell for name, cell in row.unread.items() if name not in BOX})


def _missing(row: Row, column: str) -> str:
    recipe = not (row.added_to or row.retreats) and (row.cells.get("recipe") or row.cells.get("grade"))
    if recipe and column in ("temperature_c", "cooling") and "temperature_c" not in row.cells:
        return tr(
            '{column} is missing, and there is no recipe called "{recipe}" to give one.',
            column=COLUMNS[column].label,
            recipe=recipe,
        )
    return tr("The id is missing.") if column == "id" else tr("{column} is missing.", column=COLUMNS[column].label)


def _route_faults(lines: dict[str, Line], positions: dict[str, int]) -> dict[str, tuple[str, str]]:
    faults: dict[str, tuple[str, str]] = {}
    followers: dict[str, str] = {}
    for line in lines.values():
        if not line.after:
            continue
        before = lines.get(line.after)
        if line.after not in positions:
            faults[line.id] = "after", tr("It comes after {line}, but there is no such line.", line=line.after)
        elif followers.setdefault(line.after, line.id) != line.id:
            cause = tr("{other} already comes after {line}.", other=followers[line.after], line=line.after)
            faults[line.id] = "after", cause
        elif before and before.quantity != line.quantity:
            cause = tr(
                "Its quantity is {own:,}, but {line}, the step before, has {other:,}.",
                own=line.quantity,
                line=before.id,
                other=before.quantity,
            )
            faults[line.id] = "quantity", cause
    in_loops = set(followers.values())
    for name in followers.keys() - in_loops:
        while name in followers:
            name = followers[name]
            in_loops.discard(name)
    return faults | dict.fromkeys(in_loops, ("after", tr("Its route is a loop: it comes after itself.")))


def _hold_back_routes(
    rows: Sequence[Row], lines: dict[str, Line], positions: dict[str, int], faults: dict[int, Causes]
) -> None:
    """A route with a faulty step waits whole: nothing is hardened whose temper can't be read."""
    if not faults:
        return
    followers = {line.after: line.id for line in lines.values() if line.after}
    faulty = [rows[position] for position in faults]
    while faulty:
        row = faulty.pop()
        follower = None if row.id in lines else followers.get(row.id)
        for name in (str(row.cells.get("after", "")), follower):
            if name and name in lines:
                del lines[name]
                cause = tr("{line}, a step of its route, has a fault.", line=row.id or tr("A line"))
                faults[positions[name]] = {ROUTE: cause}
                faulty.append(rows[positions[name]])
