"""Every command as a row of a table, and the menus and toolbar that are made from it."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Literal

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from htcp_engine.files.aims import OLD_WEIGHTS
from htcp_engine.files.samples import sample_project
from htcp_engine.project.execution.delays import held_up
from htcp_engine.project.orders.holds import can_hold, is_on_hold
from htcp_engine.project.reports.awaiting import awaiting_test
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.text.translation import tr, tr_noop, trc_noop
from htcp_engine.version import __version__
from htcp_gui.core.log import log_path
from htcp_gui.shell.manual import Manual
from htcp_gui.shell.new_project import for_this_pc, project_on_this_pc
from htcp_gui.shell.time_zone import offer_time_zone, zone_offer
from htcp_gui.shell.workspace import Workspace
from htcp_gui.widgets.prompts import inform

Act = Callable[[Workspace], object]
Test = Callable[[Workspace], bool]


@dataclass(frozen=True)
class Later:
    """A function `f(document, parent, …)` whose module is imported on first use, so that the window starts quickly."""

    module: str
    name: str
    arguments: tuple[object, ...] = ()

    def function(self) -> Callable[..., object]:
        found: Callable[..., object] = getattr(import_module(f"htcp_gui.{self.module}"), self.name)
        return found

    def __call__(self, window: Workspace) -> object:
        return self.function()(window.document, window, *self.arguments)


def always(window: Workspace) -> bool:
    return True


def is_open(window: Workspace) -> bool:
    return window.begun


def editable(window: Workspace) -> bool:
    return window.begun and not window.document.read_only


def has_orders(window: Workspace) -> bool:
    return bool(window.document.state.book.lines)


def can_plan(window: Workspace) -> bool:
    return editable(window) and has_orders(window) and not window.planner.running


def has_source(window: Workspace) -> bool:
    return editable(window) and window.document.project.erp.source is not None


def has_plan(window: Workspace) -> bool:
    return bool(window.document.project.charges)


def can_replan(window: Workspace) -> bool:
    project = window.document.project
    return can_plan(window) and bool(project.charges or project.history)


def has_old_weights(window: Workspace) -> bool:
    return can_plan(window) and window.document.project.settings.cost == OLD_WEIGHTS


def lacks_zone(window: Workspace) -> bool:
    return editable(window) and zone_offer(window.document.project) is not None


def has_held_up(window: Workspace) -> bool:
    return editable(window) and bool(held_up(window.document.project))


def has_line(window: Workspace) -> bool:
    return bool(window.document.selected_lines)


def any_line(test: Callable[[ProjectState, str], bool]) -> Test:
    return lambda w: editable(w) and any(test(w.document.state, line) for line in w.document.selected_lines)


def charges_in(*states: str, only_one: bool = False) -> Test:
    """Whether a selected charge is in one of these states."""

    def applies(window: Workspace) -> bool:
        document = window.document
        chosen = [document.project.charges[document.state.positions[key]] for key in document.selected_charges]
        return editable(window) and any(c.state in states for c in chosen) and not (only_one and len(chosen) > 1)

    return applies


@dataclass(frozen=True)
class Command:
    name: str
    text: str
    act: Act
    applies: Test = is_open
    keys: str = ""  # several are separated by "; "
    icon: str = ""
    short: str = ""  # its text on the toolbar and on buttons
    help: str = ""
    hides: bool = False  # where it does not apply, since most projects never need it


def _about(window: Workspace) -> None:
    inform(
        window,
        tr(
            "HTCP {version}, the heat-treatment charge planner.\n\nIt works offline. The only connection that it "
            "ever opens is to a database that you link, and only when you refresh the orders. "
            "It is built with Qt (LGPL), HiGHS, numba and other open-source libraries.",
            version=__version__,
        ),
    )


def _sample(name: Literal["foundry", "article"]) -> Act:
    return lambda window: window.files.begin(for_this_pc(sample_project(name, window.document.now())))


def _lifecycle(name: str) -> Later:
    return Later("lifecycle.commands", name)


def _sheets(name: str) -> Later:
    return Later("sheets.commands", name)


def _board(name: str) -> Later:
    return Later("plan_view.commands", name)


def _settings(page: str) -> Later:
    return Later("settings", "edit_settings", (page,))


_ON_FLOOR = charges_in("released", "running")
_ONE_ON_FLOOR = charges_in("released", "running", only_one=True)

# fmt: off
COMMANDS = (
    Command("new", tr_noop("&New project"), lambda w: w.files.begin(project_on_this_pc(w.document.now())), always,
            "Ctrl+N", "file-outline"),
    Command("open", tr_noop("&Open…"), lambda w: w.files.open(), always, "Ctrl+O", "folder-open-outline"),
    Command("sample", tr_noop("Open the sa&mple"), _sample("foundry"), always),
    Command("guide", tr_noop("&Guided start…"), Workspace.guide,
            lambda w: not (w.document.read_only or w.planner.running or w.document.project.history),
            short=tr_noop("Guided start…"), hides=True),
    Command("save", tr_noop("&Save"), lambda w: w.files.save(), is_open, "Ctrl+S", "content-save-outline"),
    Command("save_as", tr_noop("Save &as…"), lambda w: w.files.save_as(), is_open, "Ctrl+Shift+S"),
    Command("import", tr_noop("&Import orders…"), lambda w: w.import_orders(), lambda w: not w.document.read_only,
            "Ctrl+I", "file-import-outline", tr_noop("Import"),
            tr_noop("Read your own spreadsheet, or merge today's export")),
    Command("refresh", tr_noop("Re&fresh orders"), Later("erp.commands", "refresh_orders"), has_source, "F9", "refresh",
            tr_noop("Refresh"), tr_noop("Read the orders again from where they came"), hides=True),
    Command("erp", tr_noop("Link to t&he ERP…"), lambda w: w.link_to_erp(), lambda w: not w.document.read_only),
    Command("erp_take_over", tr_noop("&Write the ERP's files from here…"), lambda w: w.feedback.offer_take_over(w),
            lambda w: editable(w) and w.feedback.is_copy, hides=True),
    Command("blank", tr_noop("Save a blan&k order workbook…"), _sheets("save_blank_workbook"), always),
    Command("export", tr_noop("&Plan as a workbook…"), _sheets("export_workbook"), has_orders, "Ctrl+E",
            "file-export-outline", tr_noop("Export"), tr_noop("Save the plan as an Excel workbook")),
    Command("export_csv", tr_noop("Plan as &CSV for the ERP…"), _sheets("export_csv"), has_plan),
    Command("export_orders", tr_noop("&Orders as a workbook…"), _sheets("export_orders"), has_orders),
    Command("print", tr_noop("&Print load sheets…"), _sheets("print_sheets"), has_plan, "Ctrl+P", "printer-outline",
            tr_noop("Print sheets"), tr_noop("Preview and print the load sheets")),
    Command("run_list", tr_noop("Print the run &list…"), _sheets("print_run_list"), has_plan),
    Command("quit", tr_noop("E&xit"), lambda w: w.close(), always, "Ctrl+Q"),
    Command("find", tr_noop("&Find an order"), lambda w: w.find_order(), is_open, "Ctrl+F", "magnify"),
    Command("next_fault", tr_noop("Go to the &next fault"), lambda w: w.next_fault(),
            lambda w: bool(w.document.state.book.faults), short=tr_noop("Go to the fault")),
    Command("add_step", tr_noop("&Add a step…"), Later("orders.add_step", "add_step"),
            lambda w: editable(w) and has_line(w),
            help=tr_noop("A further treatment for the selected order, such as a stress relief after a weld repair")),
    Command("settings", tr_noop("All &settings…"), _settings("furnaces"), editable, "Ctrl+,", "cog-outline",
            tr_noop("Settings"), tr_noop("Furnaces, shifts, recipes, rules and all else about your shop")),
    Command("hold", tr_noop("Put on &hold"), Later("plan_view.holding", "put_on_hold"), any_line(can_hold), "Ctrl+H",
            "pause-circle-outline", help=tr_noop("The selected orders wait, and no plan takes them")),
    Command("unhold", tr_noop("Take &off hold"), Later("plan_view.holding", "take_off_hold"), any_line(is_on_hold),
            "Ctrl+Shift+H", "play-circle-outline", hides=True),
    Command("furnaces", tr_noop("Furnac&es and shifts…"), _settings("furnaces"), editable, short=tr_noop("Furnaces…")),
    Command("recipes", tr_noop("Re&cipes…"), _settings("recipes"), editable, short=tr_noop("Recipes…")),
    Command("equipment", tr_noop("Tan&ks and cranes…"), _settings("equipment"),
            lambda w: editable(w) and bool(w.document.project.settings.equipment), hides=True),
    Command("tariffs", tr_noop("&Tariffs and prices…"), _settings("tariffs"),
            lambda w: editable(w) and bool(w.document.project.settings.tariffs), short=tr_noop("Load prices…"),
            hides=True),
    Command("aim", tr_noop("Ai&m of planning…"), _settings("aim"), editable, short=tr_noop("Aim…")),
    Command("plan", tr_noop("&Plan"), lambda w: w.planner.plan(), can_plan, "F5", "play",
            help=tr_noop("Plan afresh. Pinned and released charges stay as they are")),
    Command("improve", tr_noop("&Improve this plan"), lambda w: w.planner.improve(),
            lambda w: can_plan(w) and has_plan(w), "Ctrl+F5", "auto-fix", tr_noop("Improve"),
            tr_noop("Search on from the plan on the board")),
    Command("plan_again", tr_noop("Plan &again from now…"), _lifecycle("plan_again"), can_replan, "F6", "update",
            tr_noop("Plan again"),
            tr_noop("After a rush order or a delay: change as little as possible, and show what changes")),
    Command("stop", tr_noop("&Stop"), lambda w: w.planner.stop(), lambda w: w.planner.running, "Shift+F5", "stop",
            help=tr_noop("Stop, and keep the best plan so far")),
    Command("furnace_down", tr_noop("Furnace &down or back up…"), _lifecycle("furnace_down"), editable, "",
            "wrench-outline"),
    Command("where", tr_noop("W&here can this go?"), _board("where_can_this_go"), has_line),
    Command("why_late", tr_noop("Why is this &late?"), _board("why_late"), has_line),
    Command("promise", tr_noop("When could a &new order ship?"), _board("when_could_it_ship")),
    Command("pin", tr_noop("Pin or &unpin"), _board("toggle_pin"), charges_in("draft", "pinned"), "", "pin-outline"),
    Command("top_up", tr_noop("&Top up…"), _board("top_up"), charges_in("draft", "pinned", "released", only_one=True)),
    Command("release", tr_noop("&Release"), _lifecycle("release_selected"), charges_in("draft", "pinned"), "Ctrl+R",
            "send-outline", help=tr_noop("Give it its number and hand it to the operators")),
    Command("withdraw", tr_noop("&Withdraw"), _lifecycle("withdraw"), charges_in("released"), "", "undo-variant"),
    Command("start", tr_noop("&Started…"), _lifecycle("mark_started"), charges_in("released", only_one=True), "",
            "fire"),
    Command("done", tr_noop("&Done, all as planned"), _lifecycle("done_as_planned"), _ON_FLOOR, "", "check"),
    Command("results", tr_noop("Record r&esults…"), _lifecycle("record_results"), _ONE_ON_FLOOR, "",
            "clipboard-check-outline"),
    Command("tests", tr_noop("E&nter tests…"), _lifecycle("enter_tests"),
            lambda w: editable(w) and bool(awaiting_test(w.document.project.history)), "", "test-tube", hides=True),
    Command("chart", tr_noop("Recorder's &chart…"), Workspace.show_chart, lambda w: bool(w.document.project.history),
            "", "chart-line"),
    Command("overrun", tr_noop("Runs &late…"), _lifecycle("report_overrun"), _ONE_ON_FLOOR, "", "clock-alert-outline"),
    Command("postpone", tr_noop("&Move held-up charges later"), _lifecycle("postpone"), has_held_up, "", "clock-end",
            tr_noop("Move later"),
            tr_noop("Released charges that must wait for the one before keep their numbers, and get new times")),
    Command("abort", tr_noop("&Abort…"), _lifecycle("abort"), _ONE_ON_FLOOR, "", "close-octagon-outline"),
    Command("operator_reports", tr_noop("&Operators' reports…"), Later("lifecycle.reports_dialog", "show_reports"),
            lambda w: bool(w.document.project.reports), "", "inbox-outline", tr_noop("Reports…"), hides=True),
    Command("report", tr_noop("&Report for a period…"), Later("report.commands", "show_report"), is_open, "",
            "chart-bar"),
    Command("learn", tr_noop("What the records &teach…"), Later("learning.dialog", "show_learning"), is_open, "",
            "lightbulb-on-outline"),
    Command("what_if", tr_noop("&What if…"), Later("what_if.commands", "what_if"), can_plan, "", "compare-horizontal"),
    Command("compare", tr_noop("&Compare with a hand-made plan…"), Later("what_if.commands", "compare_with_hand_plan"),
            can_plan),
    Command("new_weights", tr_noop("Compare with the &new weights…"), Later("what_if.new_weights", "offer_new_weights"),
            has_old_weights, short=tr_noop("Compare…"), hides=True),
    Command("time_zone", tr_noop("Use this PC's time &zone…"), lambda w: offer_time_zone(w.document, w), lacks_zone,
            short=tr_noop("Time zone…"), hides=True),
    Command("manual", tr_noop("&Manual"), lambda w: Manual(w).show(), always, "F1", "help-circle-outline"),
    Command("article", tr_noop("Open its &test case: 150 castings, one furnace"), _sample("article"), always),
    Command("study", tr_noop("&Compare its two algorithms on these orders…"), Later("study", "show_study"), has_orders),
    Command("log", tr_noop("Open the &log folder"),
            lambda w: QDesktopServices.openUrl(QUrl.fromLocalFile(str(log_path().parent))), always),
    Command("about", tr_noop("&About HTCP"), _about, always),
)

# A name is a command, or a submenu that the menu bar fills for itself. "-" is a separator.
MENUS = {
    trc_noop("menu", "&File"):
        "new guide open recent sample - save save_as backups - "
        "import refresh erp erp_take_over blank exports - print run_list - quit",
    trc_noop("menu", "&Edit"):
        "undo redo - cells - add_step hold unhold - find next_fault - furnaces recipes equipment tariffs settings",
    trc_noop("menu", "&View"): "pages - scheme language",
    trc_noop("menu", "&Plan"):
        "plan improve plan_again stop - effort aim - furnace_down time_zone - where why_late promise",
    trc_noop("menu", "&Charge"):
        "pin top_up - release withdraw print - start done results tests chart overrun postpone abort "
        "operator_reports",
    trc_noop("menu", "&Reports"): "report learn what_if compare new_weights",
    trc_noop("menu", "&Help"): "manual published - log about",
}
# fmt: on
EXPORTS = ("export", "export_csv", "export_orders")
FOR_A_CHARGE = ("print", "release", "done", "results", "start", "overrun", "abort", "withdraw")
FOR_A_LINE = ("add_step", "hold", "unhold", "where", "why_late")
