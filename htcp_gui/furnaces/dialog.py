"""The settings dialog."""

import tomllib
from collections.abc import Iterable

import tomli_w
from PySide6.QtWidgets import QInputDialog, QWidget

from htcp_engine.errors import InputError
from htcp_engine.files.settings_file import settings_from_table, settings_to_table
from htcp_engine.model.settings import Settings
from htcp_engine.shop.amend import with_settings
from htcp_gui.document import Document
from htcp_gui.prompts import warn


def ask_settings(
    settings: Settings, parent: QWidget | None, page: str = "furnaces"
) -> tuple[Settings, dict[str, str]] | None:
    text = tomli_w.dumps(settings_to_table(settings))
    while True:
        text, accepted = QInputDialog.getMultiLineText(parent, "Settings", page, text)
        try:
            return (settings_from_table(tomllib.loads(text)), {}) if accepted else None
        except (InputError, tomllib.TOMLDecodeError) as error:
            warn(parent, str(error))


def ask_recipes(settings: Settings, parent: QWidget | None, grades: Iterable[str] = ()) -> Settings | None:
    answer = ask_settings(settings, parent, "recipes")
    return answer[0] if answer else None


def edit_settings(document: Document, parent: QWidget | None, page: str = "furnaces") -> bool:
    answer = ask_settings(document.project.settings, parent, page)
    return answer is not None and document.edit("Change settings", lambda p: with_settings(p, *answer))
