"""What View ▸ Language offers, and what a choice there does."""

from PySide6.QtWidgets import QWidget

from htcp_engine.errors import InputError
from htcp_engine.files.catalogues import language_codes, load_language
from htcp_engine.places import resource
from htcp_engine.text.language import in_language
from htcp_engine.text.translation import tr
from htcp_gui.core.language import choose_language, system_language
from htcp_gui.widgets.plain_text import caption
from htcp_gui.widgets.prompts import inform, warn


def language_names() -> dict[str, str]:
    """By code, which is empty for the system's. Each is as its own speakers write it."""
    names = {"": tr("As the system has it")}
    for code in language_codes():
        try:
            names[code] = caption(load_language(code).name)
        except InputError:  # choosing it says why
            names[code] = tr("{name} (can't be read)", name=caption(f"{code}.po"))
    return names


def take_language(parent: QWidget, code: str) -> None:
    """It answers in the chosen language, since that may be the only one that the planner reads."""
    try:
        language = load_language(code or system_language())
    except InputError as error:
        warn(parent, str(error))
        return
    choose_language(code)
    with in_language(language):
        said = [tr("The language changes when you next start HTCP.")]
        if resource("languages").joinpath(f"{language.code}.po").is_file():  # a shop knows who made its own
            said.append(tr("This translation was made by a language model. No native speaker has checked it."))
    inform(parent, "\n\n".join(said))
