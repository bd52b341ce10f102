"""Widgets and drawing that several pages and dialogs share."""
