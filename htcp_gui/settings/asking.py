"""The ways into the settings dialog. A `page` is one of `pages.PAGES`."""

from collections.abc import Iterable

from PySide6.QtWidgets import QWidget

from htcp_engine.model.project import Project
from htcp_engine.model.recipe_book import Wanted
from htcp_engine.model.settings import Settings
from htcp_engine.project.orders.amend import with_settings
from htcp_engine.project.orders.recipe_review import Doubt, review
from htcp_engine.project.orders.recipes import wanted_recipes
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import sentences
from htcp_gui.core.document import Document
from htcp_gui.settings.dialog import Answer, SettingsDialog
from htcp_gui.settings.draft import SettingsDraft
from htcp_gui.widgets.dialogs import run


def ask_settings(settings: Settings, parent: QWidget | None, page: str = "furnaces") -> Answer | None:
    """The new settings and the furnaces' new names by their old, or None for Cancel."""
    return _run(SettingsDialog(SettingsDraft(settings), parent, page))


def ask_recipes(
    settings: Settings, parent: QWidget | None, grades: Iterable[str | Wanted] = (), opened: Wanted | None = None
) -> Settings | None:
    """Only the recipe book, with recipes begun for these grades."""
    draft = _draft(settings, grades)
    if opened:
        draft.open_recipe(opened)
    dialog = SettingsDialog(draft, parent, "recipes")
    dialog.only_recipes()
    answer = _run(dialog)
    return answer[0] if answer else None


def edit_settings(document: Document, parent: QWidget | None, page: str = "furnaces", medium: str = "") -> bool:
    """One step of undo. The recipe book lists the grades that the orders lack, to be filled in."""
    draft = _draft(document.project.settings, wanted_recipes(document.project.rows, document.project.settings))
    dialog = SettingsDialog(draft, parent, page, lambda answer: with_settings(document.project, *answer))
    if medium:
        dialog.begin_medium(medium)
    if document.read_only:
        dialog.only_show(document.read_only)
    answer = _run(dialog)
    if answer is None:
        return False
    before = document.project
    if answer == (before.settings, {}):
        return True
    done = document.edit(tr("Change settings"), lambda project: with_settings(project, *answer))
    if consequences := _consequences(before, document.project):
        document.notice.emit(consequences)
    return done


def _consequences(before: Project, after: Project) -> str:
    old = {row.id: row.cells for row in before.rows}
    updated = sum(old.get(row.id) != row.cells for row in after.rows)
    lost = len(before.charges) - len(after.charges)
    said = [trn("{count:,} line updated.", "{count:,} lines updated.", updated)] if updated else []
    if lost > 0:
        said.append(
            trn(
                "{count:,} charge taken off the plan: Undo puts everything back.",
                "{count:,} charges taken off the plan: Undo puts everything back.",
                lost,
            )
        )
    known = {doubt.text for doubt in _doubts(before.settings)}
    if doubts := [doubt.text for doubt in _doubts(after.settings) if doubt.text not in known]:
        said.append(doubts[0])
    if len(doubts) > 1:
        said.append(tr("The recipe book marks {count:,} more.", count=len(doubts) - 1))
    return sentences(*said)


def _doubts(settings: Settings) -> list[Doubt]:
    return review(settings.recipes, settings.planning.temper_gap_max_h)


def _draft(settings: Settings, grades: Iterable[str | Wanted]) -> SettingsDraft:
    draft = SettingsDraft(settings)
    draft.begin_recipes(grades)
    return draft


def _run(dialog: SettingsDialog) -> Answer | None:
    run(dialog)
    return dialog.answer
