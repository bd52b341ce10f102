"""The ways into the settings dialog. A `page` is one of `pages.PAGES`."""

from collections.abc import Iterable

from PySide6.QtWidgets import QWidget

from htcp_engine.model.settings import Settings
from htcp_engine.shop.amend import with_settings
from htcp_gui.document import Document
from htcp_gui.furnaces.dialog import Answer, SettingsDialog
from htcp_gui.furnaces.draft import Draft


def ask_settings(settings: Settings, parent: QWidget | None, page: str = "furnaces") -> Answer | None:
    """The new settings and the furnaces' new names by their old, or None for Cancel."""
    return _run(SettingsDialog(Draft(settings), parent, page))


def ask_recipes(settings: Settings, parent: QWidget | None, grades: Iterable[str] = ()) -> Settings | None:
    """Only the recipe book, with recipes begun for these grades."""
    dialog = SettingsDialog(_draft(settings, grades), parent, "recipes")
    dialog.only_recipes()
    answer = _run(dialog)
    return answer[0] if answer else None


def edit_settings(
    document: Document, parent: QWidget | None, page: str = "furnaces", grades: Iterable[str] = ()
) -> bool:
    """One step of undo. Recipes are begun for the `grades`."""
    draft = _draft(document.project.settings, grades)
    dialog = SettingsDialog(draft, parent, page, lambda answer: with_settings(document.project, *answer))
    if document.read_only:
        dialog.only_show(document.read_only)
    answer = _run(dialog)
    if answer is None:
        return False
    unchanged = answer == (document.project.settings, {})
    return unchanged or document.edit("Change settings", lambda project: with_settings(project, *answer))


def _draft(settings: Settings, grades: Iterable[str]) -> Draft:
    draft = Draft(settings)
    draft.begin_recipes(grades)
    return draft


def _run(dialog: SettingsDialog) -> Answer | None:
    dialog.exec()
    dialog.deleteLater()
    return dialog.answer
