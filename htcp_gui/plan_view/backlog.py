"""Answers that are slow to work out, found a few at a time while the window has nothing else to do."""

import time
from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

Question = TypeVar("Question")
Answer = TypeVar("Answer")

_SLICE_S = 0.012


class Backlog(Generic[Question, Answer]):
    """It calls `progressed` whenever it knows more."""

    def __init__(self, owner: QWidget, progressed: Callable[[], None]) -> None:
        self.answers: dict[Question, Answer] = {}
        self._work: Callable[[Question], Answer] | None = None
        self._wanted: dict[Question, None] = {}
        self._progressed = progressed
        self._timer = QTimer(owner, interval=1)
        self._timer.timeout.connect(self._catch_up)

    @property
    def busy(self) -> bool:
        return bool(self._wanted)

    def begin(self, work: Callable[[Question], Answer] | None) -> None:
        """Forgets all that it knew."""
        self._work, self.answers = work, {}
        self.drop_questions()

    def drop_questions(self) -> None:
        self._wanted.clear()
        self._timer.stop()

    def now(self, question: Question) -> Answer:
        if question not in self.answers and self._work:
            self.answers[question] = self._work(question)
            self._wanted.pop(question, None)
        return self.answers[question]

    def soon(self, question: Question) -> Answer | None:
        """None if it is not known yet."""
        if question not in self.answers:
            self._wanted[question] = None
            self._timer.start()
        return self.answers.get(question)

    def _catch_up(self) -> None:
        self._timer.stop()  # first, so that an error is not met again a thousand times a second
        until = time.perf_counter() + _SLICE_S
        while self._wanted and time.perf_counter() < until:
            self.now(next(iter(self._wanted)))
        if self._wanted:
            self._timer.start()
        self._progressed()
