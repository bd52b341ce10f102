"""Offers the template's weights to a project that still has those of the first release."""

from msgspec.structs import replace
from PySide6.QtWidgets import QDialogButtonBox, QWidget

from htcp_engine.files.aims import with_new_weights
from htcp_engine.model.project import Project
from htcp_engine.project.orders.amend import with_settings
from htcp_engine.project.planning.compare import plan_each
from htcp_engine.project.state.revisions import carry_over
from htcp_engine.project.state.start import next_start
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import sentences
from htcp_gui.core.document import Document
from htcp_gui.what_if.comparison import ComparisonDialog
from htcp_gui.widgets.dialogs import run


def offer_new_weights(document: Document, parent: QWidget | None) -> None:
    project = document.project
    start, changed = next_start(project, document.now()), with_settings(project, with_new_weights(project.settings))
    afresh = tr("Both are planned afresh from {start:when}. A small difference can be chance.", start=start)
    note = sentences(_what_changes(project, changed), afresh)
    names = tr("Your weights"), tr("New weights")
    dialog = ComparisonDialog(
        parent, tr("Plan with the new weights?"), note, names, tr("&Take the new weights and their plan")
    )
    dialog.leave.setText(tr("&Decide later"))
    keep = dialog.buttons.addButton(tr("&Keep my weights"), QDialogButtonBox.ButtonRole.DestructiveRole)
    keep.clicked.connect(dialog.reject)
    keep.clicked.connect(
        lambda: document.edit(tr("Keep the weights"), lambda now: replace(now, keeps_old_weights=True))
    )
    dialog.search(lambda stop, report: plan_each((project, changed), start, stop=stop, progress=report))
    if run(dialog):
        document.edit(tr("Take the new weights"), lambda _: dialog.plans[1])


def _what_changes(old: Project, new: Project) -> str:
    said = [
        tr(
            "The new weights count tonnes as well as lines, so that no full load waits beside an idle furnace, "
            "and no late order is left behind."
        )
    ]
    if (hours := new.settings.planning.temper_gap_max_h) and not old.settings.planning.temper_gap_max_h:
        said.append(
            tr("With them, a temper that states no maximum gap starts within {gap:hours} of its hardening.", gap=hours)
        )
    revisions = {charge.number: charge.revision for charge in carry_over(old, old).charges if charge.on_floor}
    sheets = sum(one.revision > revisions[one.number] for one in carry_over(new, old).charges if one.on_floor)
    if sheets:
        said.append(
            trn(
                "That gives {count:,} released sheet a new revision, to be printed again.",
                "That gives {count:,} released sheets a new revision, to be printed again.",
                sheets,
            )
        )
    return sentences(*said)
