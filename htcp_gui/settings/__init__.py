"""The settings dialog: furnaces, recipes, rules and the aim."""

from htcp_gui.settings.asking import ask_recipes, ask_settings, edit_settings

__all__ = ["ask_recipes", "ask_settings", "edit_settings"]
