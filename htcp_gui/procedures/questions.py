"""What a procedure sheet leaves open, and what is taken from its remarks."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from htcp_engine.model.columns import COLUMNS
from htcp_gui.core.notation import Notation
from htcp_gui.preview.questions import Notice, Questions
from htcp_gui.procedures.looks import with_unit
from htcp_gui.procedures.session import ProcedureReading

_MOST_OF_A_KIND = 100


class ProcedureQuestions(Questions[ProcedureReading]):
    _holds = "a procedure sheet"

    def _notices(self, reading: ProcedureReading) -> Iterator[Notice]:
        yield from self._about_the_file(reading)
        if reading.sheet_open:
            return
        found, answers, known = reading.procedures, reading.wishes.answers, reading.settings.coolings
        if reading.undecided:
            ways = {"Steps of one recipe": False, "Separate recipes": True}
            yield Notice(found.doubt, [(text, partial(self._separate, reading, way)) for text, way in ways.items()])
        words = dict.fromkeys(step.text("cooling") for procedure, _ in found.read for step in procedure.steps)
        yield from self._about_coolings(reading.table, [word for word in words if word and word not in known], known)
        for text in found.warnings[:_MOST_OF_A_KIND]:
            yield Notice(text, (), kind="advice")
        if (more := len(found.warnings) - _MOST_OF_A_KIND) > 0:
            yield Notice(f"There are {more:,} more such warnings.", (), kind="advice")
        if found.doubt and not reading.undecided:
            text = f"A grade's procedure numbers are read as {'separate recipes' if answers.separate else 'its steps'}."
            yield Notice(text, [("Ask again", partial(self._separate, reading, None))], kind="settled")
        notation = Notation(reading.settings)
        for limit in found.limits[:_MOST_OF_A_KIND]:
            choice = limit.row, limit.column
            meant = f"{COLUMNS[limit.column].label.lower()} {with_unit(notation, limit.column, limit.value)}"
            verb, offer = ("could give", "Take the limit") if choice in answers.declined else ("gives", "Only a note")
            turn = partial(self._session.wish, answers=replace(answers, declined=answers.declined ^ {choice}))
            text = f'Row {limit.row + 1}: "{limit.remark[:120]}" {verb} step {limit.step}: {meant}.'
            yield Notice(text, [(offer, turn)], kind="settled")

    def _separate(self, reading: ProcedureReading, separate: bool | None) -> None:
        self._session.wish(answers=replace(reading.wishes.answers, separate=separate))
