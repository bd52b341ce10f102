"""Light and dark colours, and the icons. One accent; one colour and one icon for each cooling."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import qtawesome
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from htcp_gui.core.preferences import preferences

Scheme = Literal["system", "light", "dark"]


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str  # cards, tables, plots
    stripe: str
    line: str
    text: str
    muted: str
    accent: str
    on_accent: str
    selected: str  # behind `text`
    good: str
    good_soft: str  # each soft colour goes behind `text` or its strong twin
    warning: str
    warning_soft: str
    bad: str
    bad_soft: str
    coolings: dict[str, str]
    other_cooling: str


LIGHT = Colours(
    window="#f2f3f5",
    surface="#ffffff",
    stripe="#f7f8fa",
    line="#d3d7dd",
    text="#1b1f24",
    muted="#5c6570",
    accent="#1f5fbf",
    on_accent="#ffffff",
    selected="#d6e4fa",
    good="#1a7338",
    good_soft="#e0f3e5",
    warning="#8a5600",
    warning_soft="#fdf1d6",
    bad="#b8232c",
    bad_soft="#fde4e4",
    coolings={"air": "#148577", "furnace": "#c2501a", "oil": "#8f7200", "water": "#2277cc"},
    other_cooling="#8250c4",
)
DARK = Colours(
    window="#1f2328",
    surface="#2a2f36",
    stripe="#2f353d",
    line="#464e58",
    text="#e6e9ed",
    muted="#a3acb7",
    accent="#6ea8fe",
    on_accent="#10151c",
    selected="#2f4a73",
    good="#66cc88",
    good_soft="#22402e",
    warning="#f0bc55",
    warning_soft="#473a1c",
    bad="#ff8f8f",
    bad_soft="#522a2d",
    coolings={"air": "#4fc7b6", "furnace": "#f58c55", "oil": "#d9bb4a", "water": "#62b0f5"},
    other_cooling="#b794f0",
)
_COOLING_ICONS = {"air": "weather-windy", "furnace": "fire", "oil": "oil", "water": "water"}


def colours() -> Colours:
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def cooling_colour(cooling: str) -> str:
    return colours().coolings.get(cooling, colours().other_cooling)


def cooling_icon(cooling: str) -> QIcon:
    return icon(_COOLING_ICONS.get(cooling, "flask"), cooling_colour(cooling))


def icon(name: str, colour: str | None = None) -> QIcon:
    """One of the Material Design icons, in the text colour unless another is given."""
    return _icon(name, colour or colours().text, colours().line)


@cache
def _icon(name: str, colour: str, disabled: str) -> QIcon:
    made: QIcon = _icon_font().icon(f"mdi6.{name}", color=colour, color_disabled=disabled)
    return made


@cache
def _icon_font() -> Any:
    """Loaded by hand: left to itself, qtawesome installs all its twelve fonts for the user on Windows."""
    folder = Path(qtawesome.__file__).parent / "fonts"
    font, names = (next(folder.glob(f"materialdesignicons6-*.{suffix}")).name for suffix in ("ttf", "json"))
    return qtawesome.IconicFont(("mdi6", font, names, str(folder)))


def chosen_scheme() -> Scheme:
    stored = preferences().value("scheme")
    return "light" if stored == "light" else "dark" if stored == "dark" else "system"


def apply_theme(app: QApplication, scheme: Scheme = "system") -> None:
    dark = scheme == "dark" or (scheme == "system" and app.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    shades = DARK if dark else LIGHT
    if app.style().name() != "fusion":
        app.setStyle("Fusion")
    role = QPalette.ColorRole
    palette = QPalette(QColor(shades.window), QColor(shades.window))
    for colour, roles in (
        (shades.surface, (role.Base, role.ToolTipBase)),
        (shades.stripe, (role.AlternateBase, role.Button)),
        (shades.line, (role.Mid,)),
        (shades.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
        (shades.muted, (role.PlaceholderText,)),
        (shades.accent, (role.Highlight, role.Accent, role.Link)),
        (shades.on_accent, (role.HighlightedText,)),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    faded = QColor(shades.muted)
    faded.setAlpha(150)
    for one in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, faded)
    app.setPalette(palette)
    # Fusion outlines a tick box with a darker shade of the window, which in the dark can't be seen.
    palette.setColor(role.Window, QColor(shades.muted if dark else shades.window))
    for kind in ("QCheckBox", "QRadioButton", "QListView"):
        app.setPalette(palette, kind)  # type: ignore[arg-type]  # PySide's stub asks for bytes
