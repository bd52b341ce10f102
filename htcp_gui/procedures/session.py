"""One import of a procedure sheet in progress, and what the file comes to with the planner's choices."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from htcp_engine.files.orders.choices import remember, remembered
from htcp_engine.files.orders.formats import load_sheets
from htcp_engine.files.orders.sheet import Sheet
from htcp_engine.files.recipes import Answers, Procedures, procedure_sheets, read_procedures
from htcp_engine.model.settings import Recipe, Settings
from htcp_engine.project.orders.recipe_replacing import RecipePart, Replacement, new_book, replacements
from htcp_gui.preview.reading import FileReading, FileWishes
from htcp_gui.preview.session import FileSession


@dataclass(frozen=True)
class ProcedureWishes(FileWishes):
    answers: Answers = field(default_factory=Answers)


@dataclass(frozen=True)
class ProcedureReading(FileReading):
    wishes: ProcedureWishes
    settings: Settings
    procedures: Procedures
    replacements: list[Replacement]

    @property
    def undecided(self) -> bool:
        return bool(self.procedures.doubt) and self.wishes.answers.separate is None

    @property
    def open_questions(self) -> int:
        return super().open_questions + (self.undecided and not self.sheet_open)

    @property
    def faults(self) -> dict[int, dict[str, str]]:
        """While a column is in question, every row may have the same fault, and listing them helps nobody."""
        return {} if any(one.about == "column" for one in self.table.questions) else self.procedures.faults

    @property
    def ready(self) -> bool:
        return bool(self.replacements) and not self.open_questions

    @property
    def touches_project(self) -> bool:
        return self.ready

    def remember(self) -> None:
        remember(self.table.head.texts, self.table.confirmed(()))


def read(wishes: ProcedureWishes, settings: Settings, sheets: list[Sheet] | None) -> ProcedureReading:
    sheets = sheets or load_sheets(Path(wishes.source))
    rivals = procedure_sheets(sheets)
    sheet = wishes.sheet or rivals[0]
    found = read_procedures(sheet, settings, wishes.choices, wishes.head_of(sheet), wishes.answers)
    known = remembered(found.table.head.texts) is not None
    return ProcedureReading(
        wishes, sheets, rivals, found.table, known, settings, found, replacements(settings.recipes, found.recipes)
    )


class ProcedureSession(FileSession[ProcedureReading]):
    wishes: ProcedureWishes

    def __init__(self, settings: Settings, path: Path) -> None:
        super().__init__(ProcedureWishes(path))
        self.settings = settings
        self.declined: set[RecipePart] = set()  # of the latest reading's replacements

    def book(self) -> tuple[Recipe, ...]:
        return new_book(self.settings.recipes, self.reading.replacements if self.reading else (), self.declined)

    def _job(self) -> Callable[[], ProcedureReading]:
        return partial(read, self.wishes, self.settings, self.reading.sheets if self.reading else None)
