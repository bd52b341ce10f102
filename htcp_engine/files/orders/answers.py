"""The answers that a planner can give about a table, each as the choices that follow from it."""

from htcp_engine.files.orders import dates
from htcp_engine.files.orders.assignment import ORDER_NEEDS, lacking
from htcp_engine.files.orders.columns import FileColumn, Question, column_name
from htcp_engine.files.orders.evidence import rough_size
from htcp_engine.files.orders.fields import units_of
from htcp_engine.files.orders.numbers import read_amount
from htcp_engine.files.orders.sheet import shown
from htcp_engine.files.orders.table import SourceTable
from htcp_engine.files.orders.words import key
from htcp_engine.model.choices import UNUSED, Choices, Status
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import day_and_year

DATE_ORDERS = {"dmy": tr_noop("Day first"), "mdy": tr_noop("Month first"), "ymd": tr_noop("Year first")}
DECIMAL_MARKS = {".": "1,234.5", ",": "1.234,5"}
_WEIGHTS = ("weight_kg", "total_weight")

Answer = tuple[str, Choices]


def with_column(table: SourceTable, column: int, name: str) -> Choices:
    """The column that stood for the field until now is no longer used."""
    replaced = _WEIGHTS if name in _WEIGHTS else (name,) if name not in (UNUSED, "status") else ()
    freed = {index: UNUSED for index, field in enumerate(table.fields) if field in replaced}
    units = {
        index: unit for index, unit in table.choices.units.items() if index != column or name == table.fields[index]
    }
    return table.choices.but(columns=table.choices.columns | freed | {column: name}, units=units)


def with_id_part(table: SourceTable, column: int) -> Choices:
    parts = {index: "id" for index, name in enumerate(table.fields) if name == "id" or index == column}
    return table.choices.but(columns=table.choices.columns | parts)


def with_unit(table: SourceTable, column: int, unit: str) -> Choices:
    return table.choices.but(units=table.choices.units | {column: unit})


def with_cooling(table: SourceTable, word: str, cooling: str) -> Choices:
    """No `cooling` takes the explanation back."""
    coolings = table.choices.coolings | {key(word): cooling}
    return table.choices.but(coolings={word: meant for word, meant in coolings.items() if meant})


def with_status(table: SourceTable, word: str, status: Status) -> Choices:
    return table.choices.but(statuses=table.choices.statuses | {key(word): status})


def explained_coolings(table: SourceTable) -> dict[str, str]:
    """The file's words that are read as the planner said."""
    explained = table.choices.coolings
    words = (shown(raw) for one in table.columns if one.field.name == "cooling" for raw in dict.fromkeys(one.raws))
    return {word: explained[key(word)] for word in words if key(word) in explained}


def answers_to(question: Question, table: SourceTable) -> list[Answer]:
    choices = table.choices
    if question.about == "column":
        return _columns(question, table)
    if question.about == "swapped":
        return [(tr("Yes"), choices.but(swapped=False)), (tr("No, swap them back"), choices.but(swapped=True))]
    column = next(one for one in table.columns if one.index == question.columns[0])
    if question.about == "priority":
        return _priorities(column, table)
    example = column.evidence.doubtful
    if question.about == "unit":
        return [(unit, with_unit(table, column.index, unit)) for unit in units_of(column.field)]
    if question.about == "decimal_mark":
        amounts = {mark: amount for mark in DECIMAL_MARKS if (amount := read_amount(example, mark))}
        return [(_read_with(m, example, amounts[m].value), choices.but(decimal_mark=m)) for m in amounts]
    moments = dates.readings(example, column.style.today)
    return [
        (f"{tr(DATE_ORDERS[order])}: {day_and_year(moment)}", choices.but(date_order=order))
        for order, moment in moments.items()
        if column.evidence.torn or order in column.evidence.ways
    ]


def _read_with(mark: str, example: str, value: float) -> str:
    if mark in example:
        return tr("Decimal mark: {value:.10g}", value=value)
    return tr("Thousands mark: {value:.10g}", value=value)


def _priorities(column: FileColumn, table: SourceTable) -> list[Answer]:
    ways = {"rank": tr("The lowest number"), "factor": tr("The highest number")}
    if any(rough_size(raw) == 0 for raw in set(column.raws)):
        ways |= {"factor": tr("The highest; 0 is filler"), "above_zero": tr("The highest; 0 is ordinary")}
    answers = [(text, table.choices.but(priority=way)) for way, text in ways.items()]
    return [*answers, (tr("Do not use it"), with_column(table, column.index, UNUSED))]


def _columns(question: Question, table: SourceTable) -> list[Answer]:
    headings = table.head.widened(len(table.fields)).headings
    free = [index for index, name in enumerate(table.fields) if name in (UNUSED, "part")]
    answers = [
        (column_name(index, headings[index]).strip('"')[:40], with_column(table, index, question.field))
        for index in question.columns or free
    ]
    if question.field not in (*table.fields, *lacking(table.fields, ORDER_NEEDS)):
        unused = table.choices.columns | dict.fromkeys(question.columns, UNUSED)
        answers.append((tr("There is none"), table.choices.but(columns=unused)))
    return answers
