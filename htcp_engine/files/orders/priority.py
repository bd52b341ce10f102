"""A line's priority is a factor on its costs, where most ERP systems give a rank with the most urgent first."""

from collections.abc import Iterator, Sequence

from htcp_engine.files.orders.cells import Value
from htcp_engine.files.orders.columns import FileColumn, Question
from htcp_engine.model.choices import Choices
from htcp_engine.text.translation import tr


def as_factor(value: Value, choices: Choices) -> Value:
    """It does not depend on the other rows, so that tomorrow's file gives the same. No rank counts less than none."""
    if not isinstance(value, int | float) or value < 0:
        return value
    if choices.priority == "rank":
        return round(1 + 2 / max(value, 0.5), 3)
    return value + 1 if choices.priority == "above_zero" else value


def direction_question(columns: Sequence[FileColumn], values: Sequence[Value], choices: Choices) -> Iterator[Question]:
    if not choices.priority and any(isinstance(value, int | float) and value != 1 for value in values):
        for column in columns:
            if column.field.name == "priority":
                text = tr("Which orders are the most urgent in column {name}?", name=column.name)
                yield Question("priority", text, (column.index,), "priority")
