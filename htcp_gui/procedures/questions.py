"""What a procedure sheet leaves open, and what is taken from its remarks."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from htcp_engine.files.orders.assignment import ORDER_NEEDS, RECIPE_NEEDS, assign, lacking
from htcp_engine.files.orders.head import find_head
from htcp_engine.model.choices import Choices
from htcp_engine.model.columns import COLUMNS
from htcp_engine.text.translation import tr, tr_noop
from htcp_gui.core.notation import Notation
from htcp_gui.preview.questions import Notice, Questions
from htcp_gui.procedures.looks import with_unit
from htcp_gui.procedures.session import ProcedureReading

_MOST_OF_A_KIND = 100


class ProcedureQuestions(Questions[ProcedureReading]):
    _which_sheet = tr_noop("Several sheets have the columns of a procedure sheet. Which one do you want?")

    def _notices(self, reading: ProcedureReading) -> Iterator[Notice]:
        if orders := _is_order_list(reading):
            yield Notice(tr("This looks like a list of orders, not a procedure sheet."), (), kind="advice")
        yield from self._about_the_file(reading)
        if reading.sheet_open or orders:
            return
        found, answers, known = reading.procedures, reading.wishes.answers, reading.settings.coolings
        if reading.undecided:
            ways = {tr("Steps of one recipe"): False, tr("Separate recipes"): True}
            yield Notice(found.doubt, [(text, partial(self._separate, reading, way)) for text, way in ways.items()])
        words = dict.fromkeys(step.text("cooling") for procedure, _ in found.read for step in procedure.steps)
        yield from self._about_coolings(reading.table, [word for word in words if word and word not in known], known)
        for text in found.warnings[:_MOST_OF_A_KIND]:
            yield Notice(text, (), kind="advice")
        if (more := len(found.warnings) - _MOST_OF_A_KIND) > 0:
            yield Notice(tr("There are {more:,} more such warnings.", more=more), (), kind="advice")
        if found.doubt and not reading.undecided:
            text = (
                tr("A grade's procedure numbers are read as separate recipes.")
                if answers.separate
                else tr("A grade's procedure numbers are read as its steps.")
            )
            yield Notice(text, [(tr("Ask again"), partial(self._separate, reading, None))], kind="settled")
        notation = Notation(reading.settings)
        for limit in found.limits[:_MOST_OF_A_KIND]:
            choice = limit.row, limit.column
            meant = f"{COLUMNS[limit.column].label_in_sentence} {with_unit(notation, limit.column, limit.value)}"
            if choice in answers.declined:
                said, offer = tr_noop('Row {row}: "{remark}" could give step {step}: {meant}.'), tr("Take the limit")
            else:
                said, offer = tr_noop('Row {row}: "{remark}" gives step {step}: {meant}.'), tr("Only a note")
            turn = partial(self._session.wish, answers=replace(answers, declined=answers.declined ^ {choice}))
            text = tr(said, row=limit.row + 1, remark=limit.remark[:120], step=limit.step, meant=meant)
            yield Notice(text, [(offer, turn)], kind="settled")

    def _separate(self, reading: ProcedureReading, separate: bool | None) -> None:
        self._session.wish(answers=replace(reading.wishes.answers, separate=separate))


def _is_order_list(reading: ProcedureReading) -> bool:
    table = reading.table
    if not lacking(table.fields, RECIPE_NEEDS):
        return False
    return not lacking(assign(table.sheet, find_head(table.sheet), reading.settings, Choices()), ORDER_NEEDS)
