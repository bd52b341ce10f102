"""The dialog that imports a procedure sheet."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from htcp_engine.errors import InputError
from htcp_engine.model.columns import ALLOY_LIMITS, STEP_HOLDS
from htcp_engine.model.settings import Recipe, Settings
from htcp_engine.text.translation import tr, tr_noop, trn
from htcp_engine.text.units import sentences
from htcp_gui.preview.column_header import FieldMenu
from htcp_gui.preview.dialog import FILE_KINDS, PreviewDialog
from htcp_gui.preview.file_page import FilePage
from htcp_gui.procedures.changes_page import RecipeChangesPage
from htcp_gui.procedures.looks import StepLooks
from htcp_gui.procedures.questions import ProcedureQuestions
from htcp_gui.procedures.session import ProcedureReading, ProcedureSession
from htcp_gui.widgets.prompts import file_to_open, warn

_FIELDS = FieldMenu(
    (
        "grade",
        "treatment_code",
        "step",
        "treatment",
        "temperature_c",
        "hold_h",
        "cooling",
        *ALLOY_LIMITS,
        "note",
    ),
    {
        tr_noop("About the recipe"): ("other_names", "procedure", "procedure_revision", "family", "usual", "recipe"),
        tr_noop("Limits of a step"): (
            *("temperature_min_c", "temperature_max_c", "tolerance", "min_hold_h", "hold_h_per_25mm"),
            *(name for name in STEP_HOLDS if name != "hold_h"),
            *("gap_min_h", "gap_max_h", "hardness", "hardness_min", "hardness_max", "furnaces", "keep_together"),
        ),
    },
)


def import_recipes(parent: QWidget | None, settings: Settings, path: Path | None = None) -> tuple[Recipe, ...] | None:
    """The whole recipe book as it is afterwards, or None if nothing came in. With no `path`, it asks for the file."""
    if (path := path or file_to_open(parent, tr("Import recipes"), tr(FILE_KINDS))) is None:
        return None
    session = ProcedureSession(settings, path)
    if not ProcedureDialog(session, parent).run() or session.reading is None:
        return None
    try:
        session.reading.remember()
    except InputError as error:
        warn(
            parent,
            tr("The recipes are imported, but your choices could not be noted for next time: {error}", error=error),
        )
    return session.book()


class ProcedureDialog(PreviewDialog[ProcedureReading]):
    def __init__(self, session: ProcedureSession, parent: QWidget | None) -> None:
        file_page, changes = (
            FilePage(session, ProcedureQuestions(session), _FIELDS, StepLooks),
            RecipeChangesPage(session),
        )
        super().__init__(session, parent, file_page, changes, tr("What changes in the recipes"))
        self.changes_page = changes
        changes.chosen.connect(self._show_state)

    def _show_changes(self, reading: ProcedureReading, first: bool) -> None:
        self.changes_page.show_reading(reading)
        self.tabs.tabBar().show()
        self.tabs.setTabEnabled(1, reading.ready)

    def _status(self, reading: ProcedureReading) -> str:
        if not reading.procedures.read:
            return tr("There are no steps under these headings.")
        faulty = len(reading.procedures.read) - len(reading.replacements)
        left_out = trn(
            "{count:,} recipe with faults will be left out.", "{count:,} recipes with faults will be left out.", faulty
        )
        return sentences(self.changes_page.outcome, left_out if faulty else "")
