"""Reads a procedure sheet into recipes, and says all that it takes for granted or leaves behind."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import msgspec

from htcp_engine.files.orders.choices import remembered
from htcp_engine.files.orders.columns import column_name
from htcp_engine.files.orders.head import Head, find_head
from htcp_engine.files.orders.sheet import Sheet, shown
from htcp_engine.files.orders.stopping import heed_stop
from htcp_engine.files.orders.table import SourceTable
from htcp_engine.files.recipes.checking import Faults, faults_of
from htcp_engine.files.recipes.grouping import Procedure, group, names_in
from htcp_engine.files.recipes.headings import NAMING, layout_of
from htcp_engine.files.recipes.remarks import Limit, holds_a_figure, limits_in
from htcp_engine.files.recipes.spelling import spell_alike
from htcp_engine.files.recipes.steps import Step, read_steps
from htcp_engine.files.recipes.table import settle_table
from htcp_engine.files.recipes.words import means_any_grade, means_withdrawn, names_a_preheat
from htcp_engine.model.choices import Choices
from htcp_engine.model.columns import COLUMNS, Cell
from htcp_engine.model.recipe_book import grade_key, named_for_its_steps, recipe_key, shown_code, title_of
from htcp_engine.model.settings import Recipe, Settings
from htcp_engine.model.treatment_codes import HARDEN, TEMPER, spelt, treatment_of
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import sentences, some_of

_GAPS = ("gap_min_h", "gap_max_h")
_MOST_NAMED = 8
_ROWS_SAMPLED = 300


@dataclass(frozen=True)
class Answers:
    """What the planner has settled about this one file."""

    separate: bool | None = None  # a grade's rows under different procedure numbers are different recipes
    declined: frozenset[tuple[int, str]] = frozenset()  # by row and column: remarks that are not to set a limit


@dataclass(frozen=True)
class RemarkLimit:
    row: int
    remark: str
    column: str
    value: Cell
    step: int  # the number of the step that it is for


@dataclass
class Procedures:
    table: SourceTable
    read: list[tuple[Procedure, Recipe]] = field(default_factory=list)  # the faulty ones too
    faults: Faults = field(default_factory=dict)
    doubt: str = ""  # the question that `Answers.separate` answers
    limits: list[RemarkLimit] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def recipes(self) -> list[Recipe]:
        return [recipe for procedure, recipe in self.read if self.faults.keys().isdisjoint(procedure.rows)]


def read_procedures(
    sheet: Sheet,
    settings: Settings,
    choices: Choices | None = None,
    head: Head | None = None,
    answers: Answers | None = None,
) -> Procedures:
    """With no `choices`, those that are remembered for the layout."""
    head, answers = head or find_head(sheet), answers or Answers()
    choices = choices or remembered(head.texts) or Choices()
    layout = layout_of(sheet, head, choices)
    table = settle_table(sheet, layout, settings, choices)
    procedures, doubtful = group(read_steps(table, layout.blocks), table.fields, answers.separate)
    found = Procedures(replace(table, head=replace(layout.head, headings=layout.head.headings[: len(head.headings)])))
    if doubtful:
        first, second = (
            tr(
                "{number} in row {row}",
                number=step.text("procedure") or trc("procedure number", "none"),
                row=step.row + 1,
            )
            for step in doubtful
        )
        found.doubt = tr(
            "One grade has two procedure numbers, {first} and {second}. Are they steps of one recipe?",
            first=first,
            second=second,
        )
    if layout.blocks:
        _complete_side_by_side(procedures, found)
    spell_alike([step for procedure in procedures for step in procedure.steps], settings)
    _gaps_to_their_steps(procedures, found)
    for procedure in procedures:
        heed_stop()
        _settle_steps(procedure, found, answers)
        found.faults |= faults_of(procedure, settings)
    _name(procedures, found)
    astray = {row: {"": cause} for row, cause in table.body.misplaced.items()}
    found.faults = dict(sorted((found.faults | astray).items()))
    found.warnings += [*_about_steps(found), *_about_what_is_left(table)]
    return found


def _complete_side_by_side(procedures: list[Procedure], found: Procedures) -> None:
    in_air = False
    for procedure in procedures:
        coded = spelt(procedure.code)
        if len(coded) == len(procedure.steps) and procedure.steps[0].text("treatment") == HARDEN:
            procedure.steps[0].cells["treatment"] = coded[0].treatment  # "Austenitising" heads a normalise too
        for step in procedure.steps:
            if treatment_of(step.cells) == TEMPER and not step.has("cooling"):
                step.cells["cooling"], in_air = "air", True
    text = tr("Each row is read as a whole recipe, with its steps from left to right.")
    found.warnings.append(sentences(text, tr("A temper with no cooling is cooled in air.") * in_air))


def _gaps_to_their_steps(procedures: list[Procedure], found: Procedures) -> None:
    """A gap is stored with the step that ends it. Some sheets write it on the step that begins it."""
    for procedure in procedures:
        if all("step" in step.cells for step in procedure.steps):
            procedure.steps.sort(key=lambda step: float(step.cells["step"]))
    routes = [procedure.steps for procedure in procedures if len(procedure.steps) > 1]
    for gap in _GAPS:
        if any(gap in steps[0].cells for steps in routes) and not any(gap in steps[-1].cells for steps in routes):
            found.table.notes.append(tr("{column} is read as the time until the next step.", column=COLUMNS[gap].label))
            for steps in routes:
                for before, step in zip(steps[-2::-1], steps[::-1], strict=False):
                    if gap in before.cells:
                        step.cells[gap] = before.cells.pop(gap)
        for first, second, *_ in routes:
            if gap in first.cells and second.cells.setdefault(gap, first.cells[gap]) == first.cells[gap]:
                del first.cells[gap]


def _settle_steps(procedure: Procedure, found: Procedures, answers: Answers) -> None:
    steps = procedure.steps
    if len(families := {step.text("family") for step in steps} - {""}) == 1:
        for step in steps:
            step.cells["family"] = next(iter(families))
    revisions: dict[str, str] = {}  # often written on a procedure's first row alone
    for step in steps:
        if revision := step.text("procedure_revision") or revisions.get(step.text("procedure")):
            step.cells["procedure_revision"] = revisions[step.text("procedure")] = revision
    for at in range(len(steps)):
        _take_remark(steps, at, found, answers)
    # Written once for the whole recipe, or in a merged cell, it is the finished casting's.
    written = [step.text("hardness") for step in steps]
    if len(steps) > 1 and written[0] and (set(written) == {written[0]} or not any(written[1:])):
        for step in steps:
            step.cells.pop("hardness", None)
        steps[-1].cells["hardness"] = written[0]
        found.table.notes.append(
            tr("Row {row}: the hardness is taken as that after the last step.", row=steps[0].row + 1)
        )


def _take_remark(steps: list[Step], at: int, found: Procedures, answers: Answers) -> None:
    row, remark = steps[at].row, steps[at].text("note")
    limits, more = limits_in(remark)
    for limit in limits:
        place = _step_meant(steps, at, limit)
        stated = None if place is None else steps[place].cells.get(limit.column)
        if stated == limit.value:
            continue
        if (
            place is None
            or stated is not None
            or (limit.column.endswith(("hold_h", "25mm")) and steps[place].has("hold_h"))
        ):
            more = True
            continue
        found.limits.append(RemarkLimit(row, remark, limit.column, limit.value, place + 1))
        if (row, limit.column) not in answers.declined:
            steps[place].cells[limit.column] = limit.value
    if more and remark not in (step.text("note") for step in steps[:at]):
        text = tr(
            'Row {row}: "{remark}" goes on the load sheet, but the plan does not heed all of it.',
            row=row + 1,
            remark=remark[:200],
        )
        found.warnings.append(text)


def _step_meant(steps: list[Step], at: int, limit: Limit) -> int | None:
    """A remark about the wait for a temper stands on the temper's row, or on one before it."""
    if limit.column not in _GAPS:
        return at
    tempers = [place for place, step in enumerate(steps) if place and treatment_of(step.cells) == TEMPER]
    if len(tempers) == 1 or (tempers and (limit.of_the_quench or at < tempers[0])):
        return tempers[0]
    return at if tempers[-1:] == [at] else 1 if len(steps) == 2 else None


def _name(procedures: list[Procedure], found: Procedures) -> None:
    recipes = [_recipe(procedure) for procedure in procedures]
    per_grade = Counter(grade_key(recipe.name) for recipe in recipes)
    spelling = Counter(recipe_key(recipe.name, shown_code(recipe)) for recipe in recipes)
    first_rows: dict[tuple[str, str], int] = {}
    for procedure, recipe in zip(procedures, recipes, strict=True):
        row, number = procedure.steps[0].row, procedure.steps[0].text("procedure")
        if per_grade[grade_key(recipe.name)] > 1 and not recipe.treatment_code:
            code = shown_code(recipe) if spelling[recipe_key(recipe.name, shown_code(recipe))] == 1 else ""
            recipe = msgspec.structs.replace(recipe, treatment_code=code or number)
        if recipe.name and (first := first_rows.setdefault(recipe_key(recipe.name, recipe.treatment_code), row)) != row:
            cause = tr(
                "{recipe} is already in row {row}: give each a treatment code of its own.",
                recipe=title_of(recipe),
                row=first + 1,
            )
            for one in (first, row):
                found.faults.setdefault(one, {})["treatment_code"] = (
                    cause if one == row else tr("Row {row} has {recipe} too.", row=row + 1, recipe=title_of(recipe))
                )
        found.read.append((procedure, recipe))
        if recipe.any_grade:
            found.table.notes.insert(
                0, tr("{name} is taken for a treatment, not a grade: it serves any grade.", name=recipe.name)
            )


def _recipe(procedure: Procedure) -> Recipe:
    steps = tuple(
        {
            name: cell
            for name, cell in step.cells.items()
            if name.startswith("procedure") or name not in (*NAMING, "step")
        }
        for step in procedure.steps
    )
    written = [procedure.grade, *(step.text(name) for step in procedure.steps for name in ("grade", "other_names"))]
    names: dict[str, str] = {}
    for name in (name for text in written for name in names_in(text)):
        names.setdefault(grade_key(name), name)
    first, *others = list(names.values()) or [""]
    usual = any(step.cells.get("usual") for step in procedure.steps)
    recipe = Recipe(first, steps, treatment_code=procedure.code, other_names=tuple(others), usual=usual)
    if means_any_grade(procedure.grade):
        code = shown_code(recipe) or procedure.steps[0].text("procedure") or first
        return Recipe(code, steps, treatment_code=code, any_grade=True)
    if named_for_its_steps(recipe):
        return msgspec.structs.replace(recipe, treatment_code=procedure.code or first, any_grade=True)
    return recipe


def _about_steps(found: Procedures) -> Iterator[str]:
    uncooled = []
    for procedure, recipe in found.read:
        if not found.faults.keys().isdisjoint(procedure.rows):
            continue
        title, steps = title_of(recipe), procedure.steps
        uncooled += [title] * any("cooling" not in step.cells for step in steps)
        if any(gap in steps[0].cells for gap in _GAPS):
            yield tr(
                "Row {row}: a gap counts from the step before, and the first step of {title} has none.",
                row=steps[0].row + 1,
                title=title,
            )
        for step in steps:
            if names_a_preheat(step.text("treatment")):
                yield tr(
                    "Row {row}: the preheat would be a charge of its own, not a hold on the way up.", row=step.row + 1
                )
        if not recipe.any_grade and means_any_grade(recipe.name.split()[0]):
            yield tr(
                '"{name}" is read as the name of one grade. Afterwards, list its grades as its other names.',
                name=recipe.name,
            )
        if len(coded := spelt(recipe.treatment_code)) > len(steps):
            yield tr(
                "{title}: its code names {number} steps, and the file gives only {other}.",
                title=title,
                number=len(coded),
                other=len(steps),
            )
        if any("step" in step.cells for step in steps):
            continue
        between = (row for row in found.table.body.orders if min(procedure.rows) < row < max(procedure.rows))
        kinds = [treatment_of(step.cells) for step in steps if treatment_of(step.cells) not in ("", TEMPER)]
        if len(set(kinds)) < len(kinds) or not set(between) <= set(procedure.rows):
            rows = some_of([str(step.row + 1) for step in steps], _MOST_NAMED)
            yield tr(
                "Rows {rows} are read as successive steps of {title}. Alternatives each need a treatment code.",
                rows=rows,
                title=title,
            )
    if uncooled:
        yield tr(
            "A step has no cooling in {names}. Fill it in, or its orders can't be planned.",
            names=some_of(uncooled, _MOST_NAMED),
        )


def _about_what_is_left(table: SourceTable) -> Iterator[str]:
    sheet = table.sheet
    for at, heading in enumerate(table.head.headings):
        texts = [text for row in table.body.orders[:_ROWS_SAMPLED] if (text := shown(sheet.cell(row, at)))]
        left = texts and not table.fields[at] and at not in table.unit_columns and at not in table.choices.columns
        if left and (heading.unit or not heading.text or any(map(holds_a_figure, texts))):
            yield tr(
                "Column {name} is not used, and may hold a limit, such as {texts}.",
                name=column_name(at, heading),
                texts=texts[0][:60],
            )
    for row in table.body.orders:
        if word := next(filter(means_withdrawn, map(shown, sheet.rows[row])), ""):
            yield tr(
                'Row {row} says "{word}", and is read all the same. Untick its recipe among the changes.',
                row=row + 1,
                word=word[:40],
            )
    for row, kind in table.body.skipped.items():
        text = " ".join(filter(None, map(shown, sheet.rows[row])))
        if kind != "repeated heading" and row not in table.body.closed and holds_a_figure(text):
            yield tr('Row {row} is not read, and may hold a limit: "{text}"', row=row + 1, text=text[:200])
