"""What one user's copy remembers between runs: window state, recent files, chosen columns."""

from PySide6.QtCore import QSettings

from htcp_engine.places import user_folder


def preferences() -> QSettings:
    return QSettings(str(user_folder("data") / "preferences.ini"), QSettings.Format.IniFormat)
