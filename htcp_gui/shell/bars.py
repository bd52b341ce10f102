"""Builds the window's actions, menu bar and toolbar from the table of commands."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import partial
from typing import cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QComboBox, QMenu, QSizePolicy, QToolButton, QWidget

from htcp_engine.files.backups import backups_of
from htcp_engine.search.run import Method
from htcp_engine.text.language import pgettext
from htcp_engine.text.translation import tr, tr_noop, trc_noop
from htcp_engine.text.units import listed, when
from htcp_gui.core.language import chosen_language
from htcp_gui.core.preferences import preferences
from htcp_gui.progress.planner import EFFORTS
from htcp_gui.saving.recent import recent_files
from htcp_gui.shell.language_menu import language_names, take_language
from htcp_gui.shell.menus import COMMANDS, EXPORTS, MENUS
from htcp_gui.shell.workspace import Workspace
from htcp_gui.widgets.plain_text import caption, tip, without_mnemonic
from htcp_gui.widgets.theme import apply_theme, chosen_scheme, colours, icon

METHODS = {
    "hybrid": tr_noop("HTCP's own search (the best plans)"),
    "iga": tr_noop("The published method: an improved genetic algorithm (IGA)"),
    "ga": tr_noop("A standard genetic algorithm, to compare it with (GA)"),
    "exact": tr_noop("An exact solver, for a few dozen lines"),
}
_KNOWN_BY_ICON = ("redo", "undo", "save", "export", "print")
_SCHEMES = {
    "system": trc_noop("colours", "As Windows has it"),
    "light": trc_noop("colours", "Light"),
    "dark": trc_noop("colours", "Dark"),
}
_PAGES = {
    "orders": trc_noop("page", "&Orders"),
    "board": trc_noop("page", "&Board"),
    "timetable": trc_noop("page", "&Timetable"),
    "history": trc_noop("page", "&History"),
    "status": trc_noop("page", "&Status"),
}


def page_title(name: str) -> str:
    return pgettext("page", _PAGES[name])


def make_actions(window: Workspace) -> dict[str, QAction]:
    actions = {}
    for command in COMMANDS:
        action = actions[command.name] = QAction(tr(command.text), window)
        action.setObjectName(command.name)
        action.setShortcuts(QKeySequence.listFromString(command.keys) if command.keys else [])
        plain = without_mnemonic(action.text())
        action.setIconText(tr(command.short) if command.short else plain)
        keys = f" ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})" if command.keys else ""
        action.setToolTip(tr(command.help) + keys if command.help else plain)
        action.triggered.connect(partial(window.run_command, command.act))
    stack = window.document.undo_stack
    titles = {"undo": tr("&Undo"), "redo": tr("&Redo")}
    actions["undo"] = stack.createUndoAction(window, titles["undo"])
    actions["redo"] = stack.createRedoAction(window, titles["redo"])
    actions["undo"].setShortcut("Ctrl+Z")
    actions["redo"].setShortcuts(QKeySequence.listFromString("Ctrl+Y; Ctrl+Shift+Z"))
    for name, title in titles.items():
        actions[name].setIconText(without_mnemonic(title))
        actions[name].triggered.connect(window.statusBar().clearMessage)  # it tells of the step that is now gone
        actions[name].changed.connect(partial(_tip_as_text, actions[name]))
    return actions


def _tip_as_text(action: QAction) -> None:
    """A step of undo may be named after a furnace or an order."""
    action.setToolTip(tip(without_mnemonic(action.text())))


class Bars:
    def __init__(self, window: Workspace, actions: Mapping[str, QAction]) -> None:
        self._window, self._actions = window, actions
        self.effort = QComboBox()
        self.effort.setAccessibleName(tr("How long to search"))
        times = listed(f"{tr(name)} {seconds:.0f} s" for name, seconds in EFFORTS.items())
        self.effort.setToolTip(tr("How long to search: {times}", times=times))
        for name in EFFORTS:
            self.effort.addItem(tr(name), name)
        self.choose_effort(str(preferences().value("effort", "")))
        self.effort.currentIndexChanged.connect(self._set_effort)
        self._set_effort()
        self._add_menus()
        self._plan_button = self._add_toolbar()
        self.colour()

    def choose_effort(self, name: str) -> None:
        """By its English name."""
        self.effort.setCurrentIndex(self.effort.findData(name if name in EFFORTS else "Normal"))

    def enable(self) -> None:
        for command in COMMANDS:
            action, applies = self._actions[command.name], command.applies(self._window)
            action.setVisible(applies or not command.hides)
            action.setEnabled(applies)
        document = self._window.document
        self._actions["undo"].setEnabled(document.undo_stack.canUndo() and not document.read_only)
        self._actions["redo"].setEnabled(document.undo_stack.canRedo() and not document.read_only)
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
            if layout := bar.layout():
                layout.invalidate()  # before it first shows, it would keep its old size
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
            "recent": lambda menu: _live_menu(menu, tr_noop("Open &recent"), self._list_recent),
            "backups": lambda menu: _live_menu(menu, tr_noop("Restore a &backup"), self._list_backups),
            "exports": lambda menu: menu.addMenu(tr("&Export")).addActions([self._actions[name] for name in EXPORTS]),
            "cells": self._offer_cells,
            "pages": self._list_pages,
            "language": lambda menu: _live_menu(menu, tr_noop("&Language"), self._list_languages),
            "scheme": lambda menu: _live_menu(menu, tr_noop("&Colours"), self._list_schemes),
            "effort": lambda menu: _live_menu(menu, tr_noop("How long &to search"), self._list_efforts),
            "published": self._offer_published,
        }
        for title, names in MENUS.items():
            menu = self._window.menuBar().addMenu(pgettext("menu", title))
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
            menu.addAction(
                tr("Saved {moment}", moment=_to_the_second(backup.saved)), partial(self._window.files.restore, backup)
            )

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
        _live_menu(published, tr_noop("&Plan with"), self._list_methods)

    def _list_pages(self, menu: QMenu) -> None:
        for number, name in enumerate(self._window.pages, 1):
            menu.addAction(page_title(name), f"Ctrl+{number}", partial(self._window.show_page, name))

    def _list_schemes(self, menu: QMenu) -> None:
        texts = {name: pgettext("colours", text) for name, text in _SCHEMES.items()}
        _choices(menu, texts, chosen_scheme(), self._set_scheme)

    def _list_languages(self, menu: QMenu) -> None:
        _choices(menu, language_names(), chosen_language(), partial(take_language, self._window))

    def _list_efforts(self, menu: QMenu) -> None:
        texts = {
            name: tr("{effort} (up to {seconds:.0f} s)", effort=tr(name), seconds=seconds)
            for name, seconds in EFFORTS.items()
        }
        _choices(menu, texts, self.effort.currentData(), self.choose_effort)

    def _list_methods(self, menu: QMenu) -> None:
        _choices(
            menu, {name: tr(text) for name, text in METHODS.items()}, self._window.planner.method, self._set_method
        )

    def _set_scheme(self, scheme: str) -> None:
        preferences().setValue("scheme", scheme)
        apply_theme(cast(QApplication, QApplication.instance()), chosen_scheme())

    def _set_effort(self) -> None:
        self._window.planner.effort = effort = self.effort.currentData()
        preferences().setValue("effort", effort)

    def _set_method(self, method: str) -> None:
        self._window.planner.method = cast(Method, method)
        plan = without_mnemonic(self._actions["plan"].text())
        self._actions["plan"].setIconText(plan if method == "hybrid" else f"{plan} ({method.upper()})")
        self.colour_plan_button()


def _to_the_second(moment: datetime) -> str:
    return re.sub(r":\d\d", rf"\g<0>:{moment.second:02}", when(moment), count=1)


def _live_menu(parent: QMenu, title: str, fill: Callable[[QMenu], None]) -> None:
    """A submenu that is filled each time that it opens."""
    menu = parent.addMenu(tr(title))
    menu.setObjectName(title.replace("&", ""))

    def refill() -> None:
        menu.clear()
        fill(menu)
        if menu.isEmpty():
            menu.addAction(tr("None yet")).setEnabled(False)

    menu.aboutToShow.connect(refill)


def _choices(menu: QMenu, texts: Mapping[str, str], current: str, take: Callable[[str], None]) -> None:
    group = menu.findChild(QActionGroup) or QActionGroup(menu)
    for value, text in texts.items():
        action = menu.addAction(text, partial(take, value))
        action.setCheckable(True)
        action.setChecked(value == current)
        group.addAction(action)
