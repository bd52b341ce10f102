"""What people read follows the language. What programs read, and what is stored, does not."""

import re
from datetime import date

import pytest
from msgspec.structs import replace
from openpyxl import load_workbook

from htcp_engine import solve
from htcp_engine.errors import InputError
from htcp_engine.files.catalogues import load_language
from htcp_engine.files.erp.feedback import write_feedback
from htcp_engine.files.exports import write_blank_workbook, write_csv, write_workbook
from htcp_engine.files.exports.history import write_history
from htcp_engine.files.exports.xlsx import ExportSheet, Field, write_xlsx
from htcp_engine.files.orders import read_orders
from htcp_engine.files.plan_json import plan_as_json
from htcp_engine.files.project_file import pack
from htcp_engine.files.settings_faults import SettingsError
from htcp_engine.files.settings_file import check_settings, read_settings, shop_template
from htcp_engine.model.settings import Shop
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import as_planned, correct, record_results
from htcp_engine.project.reports.history import HistoryEntry
from htcp_engine.project.state.project_state import state_of
from htcp_engine.text.language import in_language
from tests.makers import START, furnace, line, project, settings

each_language = pytest.mark.parametrize("code", ["de", "zh"])


def shop_at_work():
    """A corrected record with a re-treatment, a draft, and a line that no furnace can cool."""
    lines = [
        line("A", 500, quantity=6, due=date(2027, 1, 3), treatment="temper"),
        line("B", 1000, quantity=2, keep_together=True),
        line("C", 100, cooling="oil"),
    ]
    shop = settings(furnace(cooling=("air", "water")))
    made = release(project(lines, shop, ("F1", {"A": 4}), ("F1", {"B": 2})), [1])
    record = as_planned(made, 1)
    made = record_results(made, record)
    failed = replace(made.history[0].outcomes[0], passed=3, retreat=1)
    return replace(correct(made, replace(made.history[0], outcomes=(failed,)), "JK", START, "Soft"), id="same")


def for_programs(folder, made):
    folder.mkdir()
    write_csv(folder / "loads.csv", made)
    write_feedback(replace(made, erp=replace(made.erp, export_folder=str(folder))), folder / "shop.htcp")
    return {path.name: path.read_bytes() for path in folder.glob("*.csv")}


@each_language
def test_the_erps_files_stay_english(tmp_path, code):
    with in_language(load_language(code)):
        made = shop_at_work()
        assert state_of(made).name(0) != "Draft 2"  # as the window has asked before
        written = for_programs(tmp_path / code, made)
    assert written == for_programs(tmp_path / "en", shop_at_work())
    assert len(written) == 3
    assert b'"Draft ' in written["loads.csv"]


@each_language
def test_the_json_stays_english_with_its_reasons(code):
    made = project([line("C", 100, cooling="oil")], settings(furnace(cooling=("air",))))
    with in_language(load_language(code)):
        plan = state_of(made)
        assert "oil" not in plan.reasons.of_all()["C"].text
        written = plan_as_json(solve(plan.evaluator.problem, "iga", iterations=1, threads=1), plan)
    assert "No furnace offers oil cooling." in str(written)


@each_language
def test_a_project_is_stored_the_same_in_any_language(code):
    with in_language(load_language(code)):
        stored = pack(shop_at_work())
    assert stored == pack(shop_at_work())


@each_language
def test_the_plans_workbook_imports_again_unchanged(tmp_path, code):
    made = shop_at_work()
    write_workbook(tmp_path / "en.xlsx", made)
    with in_language(load_language(code)):
        write_workbook(tmp_path / "own.xlsx", made)
    assert "Charges" not in load_workbook(tmp_path / "own.xlsx").sheetnames
    english, own = (read_orders(tmp_path / name, made.settings).lines for name in ("en.xlsx", "own.xlsx"))
    assert own == english
    assert len(own) == 4


def test_no_english_is_left_in_chinese_workbooks(tmp_path):
    with in_language(load_language("zh")):
        made = shop_at_work()
        write_workbook(tmp_path / "plan.xlsx", made)
        write_history(tmp_path / "history.xlsx", made, [HistoryEntry(made.history[0], made.history[0].outcomes[0])])
    sheets = [sheet for path in tmp_path.glob("*.xlsx") for sheet in load_workbook(path)]
    texts = [cell for sheet in sheets for row in ((sheet.title,), *sheet.values) for cell in row]
    words = {word for text in texts if isinstance(text, str) for word in re.findall("[A-Za-z]{3,}", text)}
    assert words == {"Soft", "kWh", "temper"}  # no recipe names that treatment, so the order's cell keeps it


@each_language
def test_the_blank_workbook_keeps_excels_limits(tmp_path, code):
    with in_language(load_language(code)):
        write_blank_workbook(tmp_path / "blank.xlsx", shop_template())
    book = load_workbook(tmp_path / "blank.xlsx")
    rules = book.worksheets[0].data_validations.dataValidation
    assert all(len(rule.promptTitle) <= 32 and len(rule.prompt) <= 255 for rule in rules)
    assert {rule.formula1.split("'")[1] for rule in rules if "!" in (rule.formula1 or "")} == {book.sheetnames[2]}


def test_a_sheets_name_is_made_legal(tmp_path):
    write_xlsx(tmp_path / "out.xlsx", [ExportSheet("'Ein/Aus: [alle] Chargen dieser Woche?", [Field("A")], [])], Shop())
    assert load_workbook(tmp_path / "out.xlsx").sheetnames == ["Ein-Aus- -alle- Chargen dieser"]


def test_a_settings_fault_has_its_place_in_any_language():
    with in_language(load_language("de")), pytest.raises(SettingsError, match="Herdgröße") as raised:
        check_settings(settings(furnace("F1"), furnace("F2", tiers=2)))
    error = raised.value
    assert (error.table, error.index, error.needs) == ("furnace", 1, "hearth_mm")
    assert (error.at(4).key, error.at(4).needs) == ("furnace[4].tiers", "hearth_mm")


def test_the_systems_errors_are_in_our_words(tmp_path):
    with in_language(load_language("de")), pytest.raises(InputError, match="Die Datei gibt es nicht"):
        read_settings(tmp_path / "gone.toml")
