"""The page on which the planner says in plain words what makes a plan good."""

from copy import deepcopy
from functools import partial

from PySide6.QtWidgets import QRadioButton, QVBoxLayout, QWidget

from htcp_engine.files.aims import Aim, weights_of
from htcp_engine.text.translation import tr, tr_noop
from htcp_gui.settings.draft import SettingsDraft
from htcp_gui.settings.fields import named
from htcp_gui.settings.layouts import ScrollingPage, note

_INDENT = 22
_AIMS: dict[Aim, tuple[str, str]] = {
    "on_time": (
        tr_noop("On time first"),
        tr_noop("As few late orders as can be, even if that takes more charges, and lighter ones."),
    ),
    "balanced": (tr_noop("Balanced"), tr_noop("Orders on time, in well-filled charges. It suits most shops.")),
    "fewest_charges": (
        tr_noop("Fewest charges"),
        tr_noop("Fuller charges and less energy for each tonne, even if orders wait longer and a few more are late."),
    ),
}
_OWN = tr_noop("Own weights"), tr_noop("This project's weights are none of the above. They are under Advanced.")
_INTRODUCTION = tr_noop(
    "Many plans keep all the rules. The aim says which of them is best. It counts from the next plan on."
)
_NO_HORIZON = tr_noop("Lateness counts only with a time under Planning rules, Plan ahead for.")


def aim_page(draft: SettingsDraft, pane: ScrollingPage) -> list[QWidget]:
    choices, present = QWidget(), draft.aim
    layout = QVBoxLayout(choices)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(2)

    def add(name: str, title: str, meaning: str) -> QRadioButton:
        title, meaning = tr(title), tr(meaning)
        choice, help = named(QRadioButton(title), f"aim.{name}", title, meaning), note(meaning)
        help.setContentsMargins(_INDENT, 0, 0, 12)
        layout.addWidget(choice)
        layout.addWidget(help)
        return choice

    for aim, words in _AIMS.items():
        choice = add(aim, *words)
        choice.setChecked(aim == present)
        choice.setEnabled(draft.has_horizon or aim != "on_time" or aim == present)
        choice.toggled.connect(partial(_chosen, draft, aim))
    if present is None:
        draft.own_weights = deepcopy(draft.table["cost"])
    if draft.own_weights is not None:
        choice = add("own", *_OWN)
        choice.setChecked(present is None)
        choice.toggled.connect(partial(_chosen, draft, None))
    return [note(tr(_INTRODUCTION)), choices, *([] if draft.has_horizon else [note(tr(_NO_HORIZON))])]


def _chosen(draft: SettingsDraft, aim: Aim | None, checked: bool) -> None:
    if checked and aim:
        draft.take_weights(weights_of(aim, horizon=draft.has_horizon))
    elif checked:
        draft.table["cost"] = deepcopy(draft.own_weights)
