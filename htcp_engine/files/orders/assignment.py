"""Which field each column of a sheet stands for: by its heading, its cells and the planner's choices."""

from collections.abc import Iterator, Sequence

from htcp_engine.files.orders.cells import says_no_size, units_in
from htcp_engine.files.orders.columns import Question, column_name
from htcp_engine.files.orders.dimensions import is_size, side_meant, sides_named
from htcp_engine.files.orders.fields import FIELDS, SIZE_FIELDS
from htcp_engine.files.orders.head import Head, guess_fields
from htcp_engine.files.orders.headings import Heading, hints_at, is_vaguely, limit_meant
from htcp_engine.files.orders.sheet import Sheet, shown
from htcp_engine.files.orders.words import spelled
from htcp_engine.model.choices import UNUSED, Choices
from htcp_engine.model.settings import Settings
from htcp_engine.text.translation import tr

Needs = Sequence[tuple[str, ...]]  # a table has one field of each of these

ORDER_NEEDS: Needs = (
    ("id",),
    ("weight_kg", "total_weight"),
    ("temperature_c", "temperature_min_c", "grade", "recipe"),
    ("cooling", "grade", "recipe"),
)
RECIPE_NEEDS: Needs = (("grade", "recipe"), ("temperature_c", "temperature_min_c"))
# Left out, these have a meaning of their own, so a column that may hold one is not passed over in silence.
_DEFAULTED = (("quantity", "open_quantity"), ("due", "days"), ("temperature_c", "temperature_min_c"), ("cooling",))
_AMBIGUOUS = ("hold_h", "priority", "due", "open_quantity", "treatment_code", "temper_c")
_SIDE_FIELDS = {"length": "length_mm", "width": "width_mm", "height": "height_mm", "diameter": "diameter"}
_BOXES = ({"length_mm", "width_mm", "height_mm"}, {"diameter", "height_mm"}, {"diameter", "length_mm"})
_ROWS_SAMPLED = 300


def assign(sheet: Sheet, head: Head, settings: Settings, choices: Choices) -> list[str]:
    fields = [UNUSED if name == "step" else name for name in guess_fields(head.headings)[0]]
    for index, name in enumerate(fields):
        if not name and index and fields[index - 1].startswith("temperature"):
            fields[index] = limit if (limit := _limit_meant(head.headings[index])) not in fields else UNUSED
        elif name == "furnace" or (name in _AMBIGUOUS and not head.own):
            fields[index] = _by_its_cells(name, sample(sheet, head, index), fields, settings)
    if not head.own:
        fields = _with_whole_boxes(sheet, head, fields, set(choices.columns.values()))
    fields += [UNUSED] * (max(map(len, sheet.rows)) - len(fields))
    chosen = {index: name for index, name in choices.columns.items() if index < len(fields)}
    replaced = set(chosen.values()) - {"status"}
    return [chosen.get(index, UNUSED if name in replaced else name) for index, name in enumerate(fields)]


def _with_whole_boxes(sheet: Sheet, head: Head, fields: list[str], chosen: set[str]) -> list[str]:
    """A "Length" by itself is no box, nor is a "Size" of DN200. "L", "W" and "H" are one if they stand side by side."""
    letters = {
        index: _SIDE_FIELDS[side]
        for index, heading in enumerate(head.headings)
        if (side := side_meant(heading.in_full or heading.text)) in _SIDE_FIELDS
        if fields[index] in (UNUSED, *SIZE_FIELDS) and not sides_named(heading.text)[0]
    }
    letters = {index: name for index, name in letters.items() if {index - 1, index + 1} & letters.keys()}
    free = {name: index for index, name in reversed(letters.items()) if name not in fields}
    fields = [letters[index] if index in free.values() else name for index, name in enumerate(fields)]
    has_sides = any(box <= {*fields, *chosen} for box in _BOXES)
    kept = set(_SIDE_FIELDS.values()) if has_sides and "size" not in chosen else set()
    fields = [name if name in kept or name not in SIZE_FIELDS else UNUSED for name in fields]
    for index, heading in enumerate(head.headings) if not has_sides else ():
        if "size" in heading.ranks and not fields[index] and "size" not in fields:
            texts = [text for text in sample(sheet, head, index) if not says_no_size(text)]
            if sides_named(heading.text)[0] or sum(map(is_size, texts)) * 2 > len(texts):
                fields[index] = "size"
    return fields


def lacking(fields: Sequence[str], needs: Needs) -> list[str]:
    return [names[0] for names in needs if not set(names) & set(fields)]


def column_questions(sheet: Sheet, head: Head, fields: list[str], choices: Choices, needs: Needs) -> Iterator[Question]:
    def names(columns: Sequence[int]) -> list[str]:
        return [column_name(index, head.headings[index]) for index in columns]

    def hinted(name: str) -> tuple[int, ...]:
        return tuple(
            index
            for index, heading in enumerate(head.headings)
            if fields[index] in (UNUSED, "part") and index not in choices.columns
            if is_vaguely(heading.text, name) or (not heading.ranks and hints_at(heading.in_full or heading.text, name))
            if could_hold(name, sample(sheet, head, index))
        )

    missing = lacking(fields, needs)
    for name in missing:
        if columns := hinted(name):
            text = tr("No column is headed as the {field}: is it {names:or}?", field=_label(name), names=names(columns))
        else:
            text = tr("No column is headed as the {field}.", field=_label(name))
        yield Question("column", text, columns, name)
    for name in lacking(fields, _DEFAULTED if needs is ORDER_NEEDS else ()):
        if name not in missing and (columns := hinted(name)):
            text = tr(
                "No column is headed as the {field}: is it {names:or}, or is there none?",
                field=_label(name),
                names=names(columns),
            )
            yield Question("column", text, columns, name)
    asked = set()
    for name, rivals in guess_fields(head.headings)[1].items():
        open_rivals = [index for index in rivals if index not in choices.columns]
        differ = len({tuple(sample(sheet, head, index)) for index in open_rivals}) > 1
        if differ and name in fields and name not in choices.columns.values():
            text = tr(
                "Columns {names:some} could each be the {field}: which is it?",
                names=names(open_rivals),
                field=_label(name),
            )
            yield Question("column", text, tuple(open_rivals), name)
            asked.add(name)
    for index in sorted(sheet.hidden_columns):
        name = fields[index] if index < len(head.headings) and index not in choices.columns else UNUSED
        seen = [at for at, one in enumerate(head.headings) if name in one.ranks and not fields[at]]
        seen = [at for at in seen if at not in sheet.hidden_columns and at not in choices.columns]
        if seen and name not in asked and name != "id":
            text = tr(
                "Column {name} is hidden: is the {field} that, or {names:or}?",
                name=names([index])[0],
                field=_label(name),
                names=names(seen),
            )
            yield Question("column", text, (index, *seen), name)


def _limit_meant(heading: Heading) -> str:
    return limit_meant(heading.text or heading.in_full.rpartition(" ")[2])


def _label(name: str) -> str:
    labels = {"id": tr("order id"), "quantity": tr("quantity"), "weight_kg": tr("weight"), "due": tr("due date")}
    return labels.get(name, FIELDS[name].label_in_sentence)


def sample(sheet: Sheet, head: Head, column: int) -> list[str]:
    rows = range(head.rows.stop, min(head.rows.stop + _ROWS_SAMPLED, len(sheet.rows)))
    heading = shown(sheet.cell(head.rows.start, column))
    return [text for row in rows if (text := shown(sheet.cell(row, column))).strip("-=") and text != heading]


def could_hold(name: str, texts: list[str]) -> bool:
    return bool(texts) and (
        name in ("id", "cooling") or sum(any(map(str.isdigit, text)) for text in texts) * 2 > len(texts)
    )


def _by_its_cells(name: str, texts: list[str], fields: list[str], settings: Settings) -> str:
    """Some headings mean several things: "Hold" may be hours or a tick, and "Priority" may be High and Low."""
    if name == "furnace":
        known = {furnace.name.casefold() for furnace in settings.furnaces}
        if "charge" in fields:
            return name
        ours = any(part.strip().casefold() in known for text in texts for part in text.split("|"))
        return "furnaces" if ours and "furnaces" not in fields else UNUSED
    if name == "due":
        in_days = texts and all(units_in(text) == {"days"} for text in texts)
        return "days" if in_days and "days" not in fields else name
    ticks = all(text.casefold() in spelled("yes") | spelled("no") for text in texts)
    if name == "treatment_code":  # N alone is "normalise", and beside Y it is "no"
        return UNUSED if ticks and any(text.casefold() in spelled("yes") for text in texts) else name
    if not texts or any(text[0].isdigit() for text in texts):
        return name
    if name == "hold_h":
        return "on_hold" if ticks and "on_hold" not in fields else name
    return UNUSED
