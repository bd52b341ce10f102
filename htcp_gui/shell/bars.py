"""Builds the window's actions, menu bar and toolbar from the table of commands."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QComboBox, QMenu, QSizePolicy, QToolButton, QWidget

from htcp_engine.files.backups import backups_of
from htcp_engine.search.run import Method
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import when
from htcp_gui.core.preferences import preferences
from htcp_gui.progress.planner import EFFORTS
from htcp_gui.saving.recent import recent_files
from htcp_gui.shell.menus import COMMANDS, EXPORTS, MENUS
from htcp_gui.shell.workspace import Workspace
from htcp_gui.widgets.plain_text import caption
from htcp_gui.widgets.theme import apply_theme, chosen_scheme, colours, icon

METHODS = {
    "hybrid": tr_noop("HTCP's own search (the best plans)"),
    "iga": tr_noop("The published method: an improved genetic algorithm (IGA)"),
    "ga": tr_noop("A standard genetic algorithm, to compare it with (GA)"),
    "exact": tr_noop("An exact solver, for a few dozen lines"),
}
_KNOWN_BY_ICON = ("redo", "undo", "save", "export", "print")
_SCHEMES = {"system": "As Windows has it", "light": "Light", "dark": "Dark"}


def make_actions(window: Workspace) -> dict[str, QAction]:
    actions = {}
    for command in COMMANDS:
        action = actions[command.name] = QAction(command.text, window)
        action.setObjectName(command.name)
        action.setShortcuts(QKeySequence.listFromString(command.keys) if command.keys else [])
        if command.short:
            action.setIconText(command.short)
        if command.help:
            action.setToolTip(f"{command.help} ({command.keys})" if command.keys else command.help)
        action.triggered.connect(partial(window.run_command, command.act))
    stack = window.document.undo_stack
    actions["undo"], actions["redo"] = stack.createUndoAction(window, "&Undo"), stack.createRedoAction(window, "&Redo")
    actions["undo"].setShortcut("Ctrl+Z")
    actions["redo"].setShortcuts(QKeySequence.listFromString("Ctrl+Y; Ctrl+Shift+Z"))
    for name in ("undo", "redo"):
        actions[name].setIconText(name.title())
        actions[name].triggered.connect(window.statusBar().clearMessage)  # it tells of the step that is now gone
    return actions


class Bars:
    def __init__(self, window: Workspace, actions: Mapping[str, QAction]) -> None:
        self._window, self._actions = window, actions
        self.effort = QComboBox()
        self.effort.setAccessibleName("How long to search")
        self.effort.setToolTip("How long to search: " + ", ".join(f"{n} {s:.0f} s" for n, s in EFFORTS.items()))
        self.effort.addItems(list(EFFORTS))
        self.effort.currentTextChanged.connect(self._set_effort)
        self.effort.setCurrentText(str(preferences().value("effort", "Normal")))
        self._set_effort(self.effort.currentText())
        self._add_menus()
        self._plan_button = self._add_toolbar()
        self.colour()

    def enable(self) -> None:
        for command in COMMANDS:
            action, applies = self._actions[command.name], command.applies(self._window)
            action.setVisible(applies or not command.hides)
            action.setEnabled(applies)
        shown, other = ("stop", "plan") if self._window.planner.running else ("plan", "stop")
        self._plan_button.setDefaultAction(self._actions[shown])
        self._plan_button.removeAction(self._actions[other])  # or the button would grow a menu of the two
        self.colour_plan_button()

    def fit(self) -> None:
        """In a narrow window the well-known icons lose their words, so that no button is pushed out of sight."""
        bar = self._window.toolbar
        buttons = [cast(QToolButton, bar.widgetForAction(self._actions[name])) for name in _KNOWN_BY_ICON]
        for button in buttons:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for button in buttons:
            if bar.sizeHint().width() > self._window.width():
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)

    def colour(self) -> None:
        pictures = {command.name: command.icon for command in COMMANDS} | {"undo": "undo", "redo": "redo"}
        for name, picture in pictures.items():
            if picture:
                self._actions[name].setIcon(icon(picture))
        shades = colours()
        self._plan_button.setStyleSheet(
            f"QToolButton {{ background: {shades.accent}; color: {shades.on_accent}; font-weight: bold;"
            " border: 1px solid transparent; border-radius: 4px; padding: 3px 6px 3px 12px; min-width: 64px }"
            f"QToolButton:hover {{ border-color: {shades.text} }}"
            f"QToolButton:disabled {{ background: {shades.line}; color: {shades.muted} }}"
        )
        self.colour_plan_button()

    def colour_plan_button(self) -> None:
        self._plan_button.setIcon(icon("stop" if self._window.planner.running else "play", colours().on_accent))

    def _add_menus(self) -> None:
        parts: dict[str, Callable[[QMenu], object]] = {
            "-": QMenu.addSeparator,
            "recent": lambda menu: _live_menu(menu, "Open &recent", self._list_recent),
            "backups": lambda menu: _live_menu(menu, "Restore a &backup", self._list_backups),
            "exports": lambda menu: menu.addMenu("&Export").addActions([self._actions[name] for name in EXPORTS]),
            "cells": self._offer_cells,
            "pages": self._list_pages,
            "scheme": lambda menu: _live_menu(menu, "&Colours", self._list_schemes),
            "effort": lambda menu: _live_menu(menu, "How long &to search", self._list_efforts),
            "published": self._offer_published,
        }
        for title, names in MENUS.items():
            menu = self._window.menuBar().addMenu(title)
            for name in names.split():
                if name in parts:
                    parts[name](menu)
                else:
                    menu.addAction(self._actions[name])

    def _add_toolbar(self) -> QToolButton:
        bar = self._window.toolbar
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.setIconSize(QSize(20, 20))
        plan = QToolButton()
        plan.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        gap, stretch = QWidget(), QWidget()
        gap.setFixedWidth(4)
        stretch.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        entries: tuple[str | QWidget, ...] = (
            *("import", "settings", "-", plan, gap, self.effort, "improve", "plan_again", "-", "print", "export"),
            *(stretch, "undo", "redo", "-", "save"),
        )
        for entry in entries:
            if isinstance(entry, QWidget):
                bar.addWidget(entry)
            elif entry == "-":
                bar.addSeparator()
            else:
                bar.addAction(self._actions[entry])
        return plan

    def _list_recent(self, menu: QMenu) -> None:
        for path in recent_files():
            menu.addAction(caption(str(path)), partial(self._window.open_path, path))

    def _list_backups(self, menu: QMenu) -> None:
        path = self._window.document.path
        for backup in backups_of(path) if path else ():
            menu.addAction(f"Saved {when(backup.saved)}:{backup.saved:%S}", partial(self._window.files.restore, backup))

    def _offer_cells(self, menu: QMenu) -> None:
        """The order table's cut, copy and paste, for as long as it is in view."""
        orders, place = self._window.orders, menu.addSeparator()

        def refill() -> None:
            for action in orders.commands.on_cells:
                if orders.isVisible():
                    menu.insertAction(place, action)
                else:
                    menu.removeAction(action)

        menu.aboutToShow.connect(refill)

    def _offer_published(self, menu: QMenu) -> None:
        """For whoever is curious about the research that HTCP began from. Daily planning needs none of it."""
        published = menu.addMenu(tr("The &published method behind HTCP"))
        published.addActions([self._actions["article"], self._actions["study"]])
        _live_menu(published, tr("&Plan with"), self._list_methods)

    def _list_pages(self, menu: QMenu) -> None:
        for number, name in enumerate(self._window.pages, 1):
            menu.addAction(f"&{name.title()}", f"Ctrl+{number}", partial(self._window.show_page, name))

    def _list_schemes(self, menu: QMenu) -> None:
        _choices(menu, _SCHEMES, chosen_scheme(), self._set_scheme)

    def _list_efforts(self, menu: QMenu) -> None:
        texts = {name: f"{name} (up to {seconds:.0f} s)" for name, seconds in EFFORTS.items()}
        _choices(menu, texts, self.effort.currentText(), self.effort.setCurrentText)

    def _list_methods(self, menu: QMenu) -> None:
        _choices(
            menu, {name: tr(text) for name, text in METHODS.items()}, self._window.planner.method, self._set_method
        )

    def _set_scheme(self, scheme: str) -> None:
        preferences().setValue("scheme", scheme)
        apply_theme(cast(QApplication, QApplication.instance()), chosen_scheme())

    def _set_effort(self, effort: str) -> None:
        self._window.planner.effort = effort
        preferences().setValue("effort", effort)

    def _set_method(self, method: str) -> None:
        self._window.planner.method = cast(Method, method)
        self._actions["plan"].setIconText("Plan" if method == "hybrid" else f"Plan ({method.upper()})")
        self.colour_plan_button()


def _live_menu(parent: QMenu, title: str, fill: Callable[[QMenu], None]) -> None:
    """A submenu that is filled each time that it opens."""
    menu = parent.addMenu(title)
    menu.setObjectName(title.replace("&", ""))

    def refill() -> None:
        menu.clear()
        fill(menu)
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    menu.aboutToShow.connect(refill)


def _choices(menu: QMenu, texts: Mapping[str, str], current: str, take: Callable[[str], None]) -> None:
    group = menu.findChild(QActionGroup) or QActionGroup(menu)
    for value, text in texts.items():
        action = menu.addAction(text, partial(take, value))
        action.setCheckable(True)
        action.setChecked(value == current)
        group.addAction(action)
