"""Finds a sheet's row of headings, and the field that each column stands for."""

from dataclasses import dataclass, replace
from itertools import islice

from htcp_engine.files.orders.choices import remembered
from htcp_engine.files.orders.fields import FIELDS, fits, unit_named
from htcp_engine.files.orders.headings import Heading, hints_at, limit_meant, read_heading
from htcp_engine.files.orders.sheet import Raw, Sheet, shown
from htcp_engine.files.orders.words import key
from htcp_engine.model.choices import UNUSED

_ROWS_SEARCHED = 200
_CORE = ("id", "quantity", "weight_kg", "total_weight", "temperature_c", "cooling", "grade", "due", "days")
# Any of several columns will do for these. For the others it matters which, so the planner is asked.
_HARMLESS = (
    "id",
    "part",
    "description",
    "customer",
    "customer_order",
    "heat_no",
    "note",
    "size",
    "procedure",
    "procedure_revision",
    "hardness",
    "test_bars",
    "charge",
    "furnace",
    "step",
)


@dataclass(frozen=True)
class Head:
    rows: range  # one, or two where there is a row of units or of subheadings
    headings: tuple[Heading, ...]

    @property
    def texts(self) -> list[str]:
        return [heading.text for heading in self.headings]

    @property
    def merit(self) -> tuple[int, int]:
        fields = set(guess_fields(self.headings)[0]) - {UNUSED}
        return len(fields.intersection(_CORE)), len(fields)

    @property
    def own(self) -> bool:
        """Whether this application could have written it."""
        return all(heading.own for heading in self.headings if heading.ranks)

    def widened(self, width: int) -> "Head":
        """For a sheet that has cells to the right of its last heading."""
        return replace(self, headings=self.headings + (read_heading(""),) * (width - len(self.headings)))


def find_head(sheet: Sheet) -> Head:
    """The first row that has the most known headings, or that the planner has explained before."""
    filled = islice(((index, row) for index, row in enumerate(sheet.rows) if row), _ROWS_SEARCHED)
    wordy = [index for index, row in filled if _words(row) > 1 + _numbers(row)]
    heads = [head_at(sheet, index) for index in wordy]
    if not heads:
        first = next(index for index, row in enumerate(sheet.rows) if row)
        return no_head(sheet) if _numbers(sheet.rows[first]) > 1 else head_at(sheet, first)
    best = max(heads, key=lambda head: head.merit)
    if best.merit[0] >= 3:
        # An earlier table with fewer columns is not a title to be passed over.
        return next(head for head in heads if head is best or (head.merit[0] >= 4 and head.rows.stop < best.rows.start))
    known = next((head for head in heads if remembered(head.texts)), None)
    best = max(
        heads,
        key=lambda head: (
            head.merit[0] > 1,
            _numbers(sheet.rows[head.rows.start]) < 2,
            _words(sheet.rows[head.rows.start]),
        ),
    )
    return known or (no_head(sheet) if best.merit[0] < 2 and _numbers(sheet.rows[best.rows.start]) > 1 else best)


def no_head(sheet: Sheet) -> Head:
    return Head(range(0), ()).widened(max(map(len, sheet.rows)))


def head_at(sheet: Sheet, index: int) -> Head:
    """A heading that is struck out stands for nothing."""
    head, struck = _head_at(sheet, index), sheet.struck.get(index, ())
    headings = (replace(one, ranks={}) if column in struck else one for column, one in enumerate(head.headings))
    return replace(head, headings=tuple(headings)) if struck else head


def _head_at(sheet: Sheet, index: int) -> Head:
    top = [shown(cell) for cell in sheet.rows[index]]
    single = Head(range(index, index + 1), tuple(map(read_heading, top)))
    below = next((at for at in (index + 1, index + 2) if at < len(sheet.rows) and not is_rule(sheet.rows[at])), None)
    if below is None or _numbers(sheet.rows[below]):
        return single
    under = [shown(cell) for cell in sheet.rows[below]]
    width = max(len(top), len(under))
    top, under = (row + [""] * (width - len(row)) for row in (top, under))
    double = Head(range(index, below + 1), tuple(_named_in_full(top, under, column) for column in range(width)))
    units = any(_is_unit_of(under[column], heading) for column, heading in enumerate(single.headings))
    translated = sum(bool(read_heading(text).ranks) for text in under) >= 3 and single.merit[0] >= 3
    subheaded = single.merit[0] >= 3 and _has_subheadings(top, under, single)
    if units or translated or subheaded or (double.merit > single.merit and single.merit[1] > 1):
        return double
    return single


def guess_fields(headings: tuple[Heading, ...]) -> tuple[list[str], dict[str, list[int]]]:
    """Each column's field, and for a field that several columns claim equally, those columns."""
    own = [heading.own_column for heading in headings if heading.ranks]
    if all(own) and len(set(own)) == len(own):
        return [heading.own_column if heading.ranks else UNUSED for heading in headings], {}
    fields = [UNUSED] * len(headings)
    ranks: dict[str, int] = {}
    rivals: dict[str, list[int]] = {}
    claims = [
        (rank, name == "part", not heading.own_in_english, column, name)
        for column, heading in enumerate(headings)
        for name, rank in heading.ranks.items()
    ]
    for rank, _, _, column, name in sorted(claims, key=lambda claim: (claim[4] != "id" or claim[0] > 3, claim)):
        if fields[column]:
            continue
        if name not in ranks:
            fields[column], ranks[name] = name, rank
        elif rank == ranks[name] and name not in (*_HARMLESS, "status"):
            rivals.setdefault(name, [fields.index(name)]).append(column)
    if "id" not in ranks and "part" in ranks and "id" in headings[fields.index("part")].ranks:
        fields[fields.index("part")] = "id"  # "Item", with nothing better beside it
    if "temper_c" in ranks:
        _place_tempers(headings, fields, rivals)
    for column, heading in enumerate(headings):
        if not fields[column] and "status" in heading.ranks:
            fields[column] = "status"  # an order's and a line's: either may cancel it
    if "hold_h" in fields and "min_hold_h" not in ranks and _is_least_hold(headings, fields):
        fields[fields.index("hold_h")] = "min_hold_h"
    if "weight_kg" in ranks and "total_weight" in ranks:
        fields[fields.index("total_weight")] = UNUSED
        rivals.pop("total_weight", None)
    return fields, rivals


def _place_tempers(headings: tuple[Heading, ...], fields: list[str], rivals: dict[str, list[int]]) -> None:
    """A lone tempering temperature is the treatment's own. Beside another, a second hold or cooling is the temper's."""
    temper = fields.index("temper_c")
    if "temperature_c" not in fields and "temperature_min_c" not in fields:
        if not any(hints_at(one.text, "temperature_c") for one in headings if not one.ranks):
            alone = {"temper_c": "temperature_c", "temper_hold_h": "hold_h", "temper_cooling": "cooling"}
            alone = {name: meant for name, meant in alone.items() if meant not in fields}
            fields[:] = [alone.get(name, name) for name in fields]
        return
    for name, of_temper in (("hold_h", "temper_hold_h"), ("cooling", "temper_cooling")):
        claims = [at for at, one in enumerate(headings) if name in one.ranks and fields[at] in (UNUSED, name)]
        if len(claims) == 2 and claims[0] < temper < claims[1] and of_temper not in fields:
            fields[claims[0]], fields[claims[1]] = name, of_temper
            rivals.pop(name, None)


def _is_least_hold(headings: tuple[Heading, ...], fields: list[str]) -> bool:
    """A lone "Minimum hold" is the hold, but not beside a hold by section, or as this application's own heading."""
    heading = headings[fields.index("hold_h")]
    own = heading.text == "min_hold_h" or all(one.own for one in headings if one.ranks)
    return "min_hold_h" in heading.ranks and (own or "hold_h_per_25mm" in fields)


def is_rule(row: list[Raw]) -> bool:
    """A blank row, or a line drawn with dashes."""
    return all(cell is None or (isinstance(cell, str) and not cell.strip("-=_*+|~. ─━═┼—–:")) for cell in row)


def _named_in_full(top: list[str], under: list[str], column: int) -> Heading:
    """An upper cell reaches over the empty ones to its right, as a merged cell does."""
    heading, lower = _stacked(top, under, column), under[column]
    first = next((at for at in range(column, -1, -1) if top[at]), column)
    if not all(under[first : column + 1]):
        return heading
    unknown = key(lower) and not heading.ranks and not limit_meant(lower)
    if first < column and unknown and not unit_named(under[first]):
        # "As cast" and "fettled" under one "Weight" have the same claim to it.
        heading = replace(heading, ranks=_stacked(top, under, first).ranks, unit=unit_named(lower) or lower)
    return replace(heading, in_full=" ".join(dict.fromkeys((top[first], lower))).strip())


def _stacked(top: list[str], under: list[str], column: int) -> Heading:
    upper, lower = top[column], under[column]
    if not key(lower) or lower == upper:
        return read_heading(upper)
    group = upper or next((text for text in reversed(top[:column]) if text), "")
    for text in (f"{group} {lower}", f"{upper}\n{lower}"):
        if (heading := read_heading(text)).ranks:
            return heading
    text = f"{upper} {lower}".strip()
    if not (heading := read_heading(upper)).ranks or read_heading(lower).ranks:
        alone = read_heading(lower if not unit_named(lower) else text)
        return replace(alone, text=text, unit=alone.unit or heading.unit)
    # Whatever stands under a heading such as "Weight" is its unit, even if it is none that is known.
    return replace(heading, text=text, unit=unit_named(lower) or lower, date_order=read_heading(lower).date_order)


def _has_subheadings(top: list[str], under: list[str], single: Head) -> bool:
    """As "net" and "gross" under one "Weight": words where an order has figures, and nothing where it has its id."""
    fields = guess_fields(single.headings)[0]
    if "id" not in fields or under[fields.index("id")] not in ("", top[fields.index("id")]):
        return False
    figures = (at for at, name in enumerate(fields) if name and FIELDS[name].kind in ("number", "whole", "date"))
    return any(under[at] and under[at + 1] and top[at + 1] in ("", top[at]) for at in figures if at + 1 < len(top))


def _is_unit_of(text: str, heading: Heading) -> bool:
    unit = unit_named(text)
    return any(fits(unit, FIELDS[name]) for name in heading.ranks)


def _words(row: list[Raw]) -> int:
    return sum(isinstance(cell, str) and not cell[0].isdigit() and bool(key(cell[:20])) for cell in row)


def _numbers(row: list[Raw]) -> int:
    return sum(cell is not None and (not isinstance(cell, str) or cell[0].isdigit()) for cell in row)
