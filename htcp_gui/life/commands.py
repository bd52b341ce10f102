"""What the planner does to the selected charges. Each command takes the document and the widget to open dialogs over."""

from collections.abc import Collection

from PySide6.QtWidgets import QWidget

from htcp_engine.files.charge_numbers import recall_numbers
from htcp_engine.model.units import count
from htcp_engine.shop import life
from htcp_gui.document import Document
from htcp_gui.prompts import choose, warn


def release_charges(document: Document, parent: QWidget | None, keys: Collection[int]) -> bool:
    """Ask about whatever speaks against it, and release them. True if all of them are on the floor afterwards."""
    project, state = document.project, document.standing
    chosen = [charge.key for charge in project.charges if charge.key in keys and not charge.on_floor]
    if not chosen:
        return True
    earlier = life.earlier_steps(project, chosen)
    chosen += earlier
    against = life.objections(project, chosen, document.now())
    if against.refusals:
        warn(parent, "\n".join(("Nothing was released, because it would spoil castings.\n", *against.refusals)))
        return False
    if earlier:
        names = ", ".join(state.name(state.positions[key]) for key in earlier)
        text = f"Some of these pieces must go through an earlier step first, which is not released yet: {names}."
        if choose(parent, text, "Release them all", "Cancel") == "Cancel":
            return False
    if against.doubts:
        text = "\n".join(("Look at this before you release:\n", *against.doubts))
        if choose(parent, text, "Release anyway", "Cancel") == "Cancel":
            return False
    what = count(len(chosen), "charge")
    released = document.edit(
        f"Release {what}", lambda old: life.release(recall_numbers(old, document.path), chosen, overrule=True)
    )
    if released:
        document.notice.emit(f"Released {what}.")
    return released
