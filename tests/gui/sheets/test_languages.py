import re
from datetime import timedelta

import pytest
from msgspec.structs import replace
from PySide6.QtGui import QFontDatabase, QTextLayout

from htcp_engine.files.catalogues import own_languages_folder
from htcp_engine.files.samples import sample_project
from htcp_engine.model.settings import Shop
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.reports.history import search_history
from htcp_engine.project.state.project_state import state_of
from htcp_engine.text.language import in_language
from htcp_gui.core.language import CHINESE_FONTS, language_for
from htcp_gui.core.sheet_language import language_choices
from htcp_gui.history.record_dialog import RecordPreview
from htcp_gui.sheets.folder import SheetFolder
from htcp_gui.sheets.marks import TextStyle, text
from htcp_gui.sheets.pdf import pdf_bytes, write_sheets
from htcp_gui.sheets.report import Paper, ReportTable, paper_pages
from htcp_gui.sheets.run_list import run_list
from htcp_gui.shell.new_project import project_on_this_pc
from tests.gui.paper import missing, page_texts
from tests.makers import START, furnace, line, project, settings
from tests.tested import measured, out

HOUR = timedelta(hours=1)
IN_EVERY_LANGUAGE = {"kg", "mm", "TC", "HB", "HRC"}
ALSO_GERMAN = {"Charge", "Start", "Revision", "Jan", "min", "in", "In", "Name", "Position"}


def spoken(made, language, **shop):
    return replace(made, settings=replace(made.settings, shop=Shop(language=language, **shop)))


def busy_day():
    """A hardening with preheats and a drawing, its temper on a timer, and an overloaded draft. No name is a word."""
    oven = furnace(hearth_mm=(1800, 1200, 1500), clearance_mm=50, tiers=2, uniformity_c=10, idle_cooling_c_per_h=100)
    oven = replace(oven, heat_kept=0.5, heating_c_per_h=110)
    size = {"length_mm": 700, "width_mm": 500, "height_mm": 300, "quantity": 6, "heat_no": "5521"}
    limits = {"temperature_min_c": 880, "temperature_max_c": 930, "section_mm": 75, "hold_max_h": 6}
    lines = [
        line("A1", 200.5, 900, "water", treatment="harden", preheat_c=650, preheat_h=1, **size, **limits),
        line("A2", 200.5, 600, "furnace", treatment="temper", after="A1", gap_max_h=8, hardness="290-320 HB", **size),
        line("B1", 300, 900, "oil", treatment="harden", quantity=20, per_basket=10, note="7"),
    ]
    made = project(lines, settings(oven), ("F1", {"A1": 6}), ("F1", {"A2": 6}), ("F1", {"B1": 18}))
    first, second, third = made.charges
    second = replace(second, start=second.start + HOUR, timer=second.start + HOUR, end=second.end + HOUR)
    return release(replace(made, charges=(first, second, third)), [1, 2], overrule=True)


def on_paper(pages, path):
    path.write_bytes(pdf_bytes(pages, pages[0].format, "", START))
    return " ".join(page_texts(path))


@pytest.fixture
def papers(tmp_path, open_document, qtbot):
    """The load sheets, the run list and a record, from a shop that has this setting."""

    def papers(language):
        made = spoken(busy_day(), language)
        write_sheets(tmp_path / "sheets.pdf", made, [1, 2, 3], START)
        listing = run_list(state_of(made), made.charges, "F1", START.date() + 24 * HOUR, "A4")
        done = spoken(measured(out(), "290 HB"), language)
        qtbot.addWidget(dialog := RecordPreview(open_document(done), None, search_history(done.history, "5521"), ""))
        record = on_paper(dialog.compose("A4"), tmp_path / "record.pdf")
        record = re.sub("GEAR|PUMP|Acme|Borealis|PO|HT7|AB|max", "", record)
        return " ".join(page_texts(tmp_path / "sheets.pdf")), on_paper(listing, tmp_path / "list.pdf"), record

    return papers


def words_in(paper):
    return set(re.findall(r"[A-Za-zÄÖÜäöüß]{2,}", paper)) - IN_EVERY_LANGUAGE


def need_chinese_font():
    if not set(CHINESE_FONTS) & set(QFontDatabase.families()):
        pytest.skip("needs a Chinese font")


def test_a_german_shop_reads_no_english(papers):
    german = papers("de")
    assert missing(german[0], "Charge 1", "Haltezeit", "1.203 kg", "Wasser", "TÜR", "ENTWURF", "Seite 1 von") == []
    for paper, english in zip(german, papers(""), strict=True):
        assert words_in(paper) & words_in(english) <= ALSO_GERMAN


def test_a_chinese_shop_reads_no_english(papers):
    need_chinese_font()
    chinese = papers("zh")
    assert missing(chinese[0], "炉次 1", "保温", "草案", "装炉件数", "淬火", "回火", "水冷", "炉门", "1月4日") == []
    assert re.findall("[\u2e80-\u2fdf]", "".join(chinese)) == []  # radicals, which only look like the characters
    assert [words_in(paper) for paper in chinese] == [set()] * 3


def test_the_windows_language_does_not_reach_the_paper(papers):
    english = papers("")
    with in_language(language_for("de")):
        assert papers("") == english


def test_an_american_shop_reads_twelve_hours(papers):
    for paper in papers("en_US"):
        assert "6:00 AM" in paper
        assert not re.search(r"\d:\d\d(?! ?[AP]M)", paper)


@pytest.mark.parametrize("code", ["xx", "yy"])
def test_a_language_that_is_missing_or_damaged_gives_english_and_says_so(papers, code):
    own_languages_folder().mkdir(parents=True, exist_ok=True)
    (own_languages_folder() / "yy.po").write_text("no catalogue")
    for paper in papers(code):
        assert missing(paper, f'This is in English: the shop\'s language, "{code}"', "Page 1 of") == []
    assert list(language_choices(code).values())[2:] == ["Deutsch", "简体中文", f"{code} (not on this PC)"]


def test_the_folder_follows_the_language_and_no_revision_rises(open_document, qtbot, tmp_path):
    document = open_document(spoken(busy_day(), "", sheets_folder=str(tmp_path)))
    folder, before = SheetFolder(document), [charge.revision for charge in document.project.charges]
    qtbot.waitSignal(folder.settled, timeout=60_000).wait()
    with qtbot.waitSignal(folder.settled, timeout=60_000):
        document.edit("German", lambda old: spoken(old, "de", sheets_folder=str(tmp_path)))
    assert [charge.revision for charge in document.project.charges] == before
    assert sorted(path.name for path in tmp_path.glob("*.pdf")) == ["Charge 1 rev 1.pdf", "Charge 2 rev 1.pdf"]
    assert missing(page_texts(tmp_path / "Charge 1 rev 1.pdf")[0], "Haltezeit", "Aufheizen", "Gedruckt") == []


@pytest.mark.parametrize(("window", "sheets"), [("en", ""), ("en_GB", ""), ("en_US", "en_US"), ("zh_CN", "zh")])
def test_a_new_project_prints_as_its_window_reads(window, sheets):
    with in_language(language_for(window)):
        assert project_on_this_pc(START).settings.shop.language == sheets


def test_the_sample_has_no_english_name_or_note():
    with in_language(language_for("zh")):
        sample = sample_project("foundry", START)
    shop = sample.settings
    texts = [row.cells.get(column, "") for row in sample.rows for column in ("description", "customer", "note")]
    assert words_in(" ".join((*texts, *(one.name for one in (shop.shop, *shop.furnaces, *shop.equipment))))) == set()
    assert {name for one in shop.equipment for name in one.furnaces} == {one.name for one in shop.furnaces}


def test_a_crowded_table_keeps_german_words_whole(qapp, tmp_path):
    headings = "Ofen Chargen Tonnen Füllgrad kWh Pünktlich Nachbehandelt Energiekosten Gewicht Ausschuss Abgebrochen"
    table = ReportTable("", headings.split(), [("Herdwagenofen", *["1.234"] * 10)])
    paper = on_paper(paper_pages(Paper("Bericht", [table]), "A4"), tmp_path / "report.pdf")
    assert set(paper.split()) >= {*headings.split(), "Herdwagenofen", "1.234"}


def test_no_line_ends_between_a_figure_and_its_unit(qapp):
    for width in range(60, 200, 7):
        lines = text("From cold it takes 2 h 38 min longer, at 650 °C.", TextStyle(12), 0, width).marks
        assert not any(one.text[-1].isdigit() for one in lines)


def test_chinese_has_its_own_font_and_no_line_begins_with_a_stop(qapp):
    need_chinese_font()
    layout = QTextLayout("直角", TextStyle(12).font())
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    assert layout.glyphRuns()[0].rawFont().familyName() in CHINESE_FONTS
    words = "以上时间按热炉计算。先检查炉温，保温时间不得缩短。"
    for width in range(40, 140, 12):
        lines = text(words, TextStyle(12), 0, width).marks
        assert "".join(one.text for one in lines) == words
        assert all(one.width <= width and one.text[0] not in "，。" for one in lines)
