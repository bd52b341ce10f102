import shutil
import subprocess
from datetime import date, timedelta
from itertools import combinations, groupby

import pytest
from msgspec.structs import replace
from PySide6.QtGui import QFontDatabase

from htcp_engine.errors import InputError
from htcp_engine.model.settings import Shop
from htcp_engine.project.execution.lifecycle import mark_started, release
from htcp_engine.project.state.revisions import carry_over
from htcp_gui.sheets.marks import TextStyle
from htcp_gui.sheets.pdf import write_sheets
from tests.gui.paper import first_page_image, missing, page_texts, page_words
from tests.makers import START, furnace, line, project, settings


@pytest.fixture
def sheets(tmp_path):
    def write(made):
        write_sheets(tmp_path / "sheets.pdf", made, [charge.key for charge in made.charges], START)
        return tmp_path / "sheets.pdf"

    return write


def together(*lines, oven=None, **shop):
    oven = oven or furnace()
    return project(lines, settings(oven, shop=Shop(**shop)), (oven.name, {one.id: one.quantity for one in lines}))


def hardening(**shop):
    names = {"part": "P-17", "grade": "LCC", "heat_no": "H-0042", "note": "Flange down", "treatment": "harden"}
    limits = {"section_mm": 75, "temperature_min_c": 880, "temperature_max_c": 930, "heating_max_c_per_h": 100}
    oven = furnace("Quench line", tare_kg=300, heating_c_per_h=150, uniformity_c=10)
    return together(line("WO1", 250, 900, "water", quantity=4, **names, **limits), oven=oven, **shop)


def test_a_sheet_has_its_head_its_rows_and_the_operators_blanks(sheets):
    (page,) = page_texts(sheets(release(hardening(name="Made-up Foundry"), [1])))
    head = ["Charge 1", "Quench line", "harden 900 °C water", "100 °C/h 890–920 °C 3 h", "furnace ±10 °C"]
    figures = ["Mon 4 Jan 06:00 1,000 kg", "Mon 4 Jan 06:00 300 kg", "Mon 4 Jan 17:48 1,300 kg", "Heat Hold Quench"]
    rows = ["WO1 P-17 LCC H-0042 4 1,000 kg 75 mm", "Note: Flange down", "Total: 4 pieces in 1 line"]
    blanks = ["Pieces loaded", "Time in", "Time at temperature", "Time out", "Chart number", "Quench transfer time"]
    blanks += ["Bath temperature", "Hardness", "Deviations", "Loaded by (signature)"]
    foot = ["Made-up Foundry", "Printed Mon 4 Jan 2027 06:00", "Page 1 of 1"]
    assert missing(page, *head, *figures, *rows, *blanks, *foot) == []


def test_a_shop_that_reads_pounds_and_fahrenheit_sees_nothing_else(sheets):
    (page,) = page_texts(sheets(hardening(units="imperial")))
    assert missing(page, "1652 °F", "180 °F/h", "±18 °F", "2,204.6 lb", "2.95 in") == []
    assert not {"kg", "°C", "°C/h", "(°C)", "mm"} & set(page.split())


@pytest.mark.parametrize(("paper", "size"), [("A4", (595, 842)), ("Letter", (612, 792))])
def test_it_is_black_on_white_paper_of_the_shops_size(sheets, paper, size):
    image = first_page_image(sheets(hardening(paper=paper)), 72)
    assert (image.width(), image.height()) == size
    assert image.allGray()


@pytest.mark.parametrize("state", ["draft", "pinned"])
def test_what_is_not_released_is_marked_as_a_draft(sheets, state):
    made = hardening()
    (page,) = page_texts(sheets(replace(made, charges=(replace(made.charges[0], state=state),))))
    assert "DRAFT" in page
    assert "do not load" in page


def test_a_released_sheet_has_its_revision_and_a_change_raises_it(sheets):
    released = release(hardening(), [1])
    (page,) = page_texts(sheets(released))
    assert "Revision 1" in page
    assert "DRAFT" not in page
    changed = carry_over(replace(released, rows=(released.rows[0].with_cell("note", "Flange up"),)), released)
    assert "Revision 2: destroy older sheets" in page_texts(sheets(changed))[0]


def test_a_charge_that_breaks_a_rule_says_so_on_every_page(sheets):
    pages = page_texts(sheets(together(*(line(f"L{n}", 128.5) for n in range(40)))))
    assert len(pages) > 1
    assert all("BREAKS A RULE" in page for page in pages)
    assert "5,140 kg is 140 kg over F1's capacity." in pages[0]
    assert "BREAKS" not in page_texts(sheets(hardening()))[0]


def test_a_late_start_of_the_charge_before_is_a_delay_and_no_alarm(sheets):
    released = release(project([line("A"), line("B")], None, ("F1", {"A": 1}), ("F1", {"B": 1})), [1, 2])
    second = page_texts(sheets(mark_started(released, 1, START + timedelta(minutes=20))))[1]
    assert "Behind its times: F1 is not free until Mon 4 Jan 08:20." in second
    assert "BREAKS" not in second


@pytest.mark.parametrize("lines", range(12, 30))
def test_lines_fill_the_first_page_and_it_says_what_is_on_the_next(sheets, lines):
    path = sheets(together(*(line(f"L{n}", 10) for n in range(lines))))
    pages, words = page_texts(path), page_words(path)[0]
    first = [word for word in words if word.text[0] == "L" and word.text[1:].isdigit()]
    assert not missing(pages[-1], f"{lines} pieces in {lines} lines", "Checked by")
    assert ("Continued on the next page" in pages[0]) == (len(pages) > 1)
    if len(first) < lines:
        assert first[-1].bottom > 735
        assert f"{lines - len(first)} more line" in pages[0]


def test_the_procedure_and_the_hardness_are_printed_and_a_change_is_a_new_revision(sheets):
    released = release(together(line("A", procedure="HT-04", hardness="137–187 HB")), [1])
    assert not missing(page_texts(sheets(released))[0], "Procedure: HT-04 · Hardness: 137–187 HB")
    for column in ("procedure", "hardness"):
        changed = carry_over(replace(released, rows=(released.rows[0].with_cell(column, None),)), released)
        assert changed.charges[0].revision == 2


def test_arabic_letters_are_joined_and_leave_the_figures_beside_them_in_order(sheets):
    if not QFontDatabase.families(QFontDatabase.WritingSystem.Arabic):
        pytest.skip("needs an Arabic font")
    assert TextStyle(13).width("سسسسس") < 0.8 * 5 * TextStyle(13).width("س")
    made = project([line("A", quantity=5, description="جسم صمام")], None, ("F1", {"A": 3}))
    words = page_words(sheets(made))[0]
    five = next(word for word in words if word.text == "5")
    beside = sorted((word for word in words if abs(word.bottom - five.bottom) < 4), key=lambda word: word.left)
    assert [word.text for word in beside][-4:] == ["3", "of", "5", "pieces"]


def test_a_line_that_has_gone_from_the_orders_is_still_listed(sheets):
    made = together(line("A"), line("B"))
    (page,) = page_texts(sheets(replace(made, rows=made.rows[:1])))
    assert "BREAKS A RULE" in page
    assert missing(page, "B 1 ? This line is missing") == []


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_a_long_charge_goes_on_to_more_pages_in_the_same_type(sheets, paper):
    def heights(path):
        return {w.text: round(w.bottom - w.top, 1) for page in page_words(path) for w in page if w.text[:2] == "WO"}

    lines = [line(f"WO{n}", 10, note=f"note-{n}") for n in range(90)]
    usual = heights(sheets(together(lines[0], paper=paper)))["WO0"]
    path = sheets(release(together(*reversed(lines), paper=paper), [1]))
    assert list(heights(path).items()) == [(one.id, usual) for one in lines]
    assert usual > 12
    pages = page_texts(path)
    for number, page in enumerate(pages, 1):
        assert page.startswith("Charge 1")
        assert page.endswith(f"Printed Mon 4 Jan 2027 06:00 Page {number} of {len(pages)}")
        assert page.count("WO") == page.count("note-")
        assert ("WO" in page) == ("Order Part Grade" in page)


def test_each_charge_of_a_selection_counts_its_own_pages(sheets):
    made = project([line("A"), line("B")], None, ("F1", {"A": 1}), ("F1", {"B": 1}))
    assert [(page[:7], page[-11:]) for page in page_texts(sheets(made))] == [
        ("Draft 1", "Page 1 of 1"),
        ("Draft 2", "Page 1 of 1"),
    ]


def test_a_note_longer_than_a_page_is_printed_whole(sheets):
    note = [f"w{n}" for n in range(2500)]
    printed = " ".join(page_texts(sheets(together(line("A", note=" ".join(note)))))).split()
    assert [word for word in printed if word[0] == "w" and word[1:].isdigit()] == note


def test_long_names_stay_on_the_paper_and_clear_of_each_other(sheets):
    long = "Unbroken" * 8
    columns = dict.fromkeys(("part", "grade", "heat_no", "customer", "treatment", "family", "note"), long)
    made = together(line(long, 1, quantity=4000, section_mm=120.5, **columns), oven=furnace(long), name=long)
    for page in page_words(sheets(release(made, [1]))):
        assert [word for word in page if word.left < 30 or word.right > 565 or word.bottom > 815] == []
        for a, b in combinations(page, 2):
            assert min(a.right, b.right) - max(a.left, b.left) < 1 or min(a.bottom, b.bottom) - max(a.top, b.top) < 3


def test_markup_formulas_and_accents_stay_text(sheets):
    note = "<b>hot</b> &amp; <img src=x> =SUM(A1) Gießerei Société Łódź"
    assert note in page_texts(sheets(together(line("A", note=note))))[0]


def test_chinese_names_are_printed(sheets):
    if not QFontDatabase.families(QFontDatabase.WritingSystem.SimplifiedChinese):
        pytest.skip("needs a Chinese font")
    assert "泵体铸件" in page_texts(sheets(together(line("A", part="泵体铸件"))))[0]


def test_each_line_names_its_next_step_and_the_earliest_deadline_stands_out(sheets):
    temper = {"temperature_c": 630, "treatment": "temper"}
    lines = [line(name) for name in ("A/1", "B/1", "C/1")] + [
        line("A/2", after="A/1", gap_max_h=8, **temper),
        line("B/2", after="B/1", gap_min_h=1, gap_max_h=4, **temper),
        line("C/2", after="C/1", due=date(2027, 1, 8), **temper),
    ]
    loads = [("F1", {f"{name}/{step}": 1 for name in "ABC"}) for step in (1, 2)]
    first, second = page_texts(sheets(project(lines, None, *loads)))
    assert not missing(
        first,
        "The next step must start by Mon 4 Jan 12:00: within 4 h of coming out.",
        "Next: temper at 630 °C (A/2), start by Mon 4 Jan 16:00 (within 8 h)",
        "(B/2), wait 1 h first, start by Mon 4 Jan 12:00",
        "(C/2), due Fri 8 Jan",
    )
    assert second.count("Last step") == 3
    assert not missing(second, "Start within 4 h of B/1 coming out: as things stand, by Mon 4 Jan 12:00.")
    assert "Start within" not in first


def test_furnace_cooling_has_its_rate_and_its_end(sheets):
    (page,) = page_texts(sheets(together(line("A", cooling="furnace"), oven=furnace(cooling_c_per_h=60))))
    assert "60 °C/h" in page
    assert "to 300 °C" in page


def test_a_band_of_one_temperature_says_so(sheets):
    made = together(line("A", temperature_min_c=900, temperature_max_c=900))
    assert "900 °C only" in page_texts(sheets(made))[0]


def test_the_bars_are_those_of_code_128(sheets):
    image = first_page_image(sheets(release(replace(hardening(), last_number=41), [1])), 300)  # five dots a module
    dark = [image.pixelColor(x, 220).lightness() < 128 for x in range(image.width() // 2, image.width())]
    widths = "".join([str(round(len(list(run)) / 5)) for _, run in groupby(dark)][1:-1])
    # Start B, "42.1", check 64, stop.
    assert widths == "211214" + "221231" + "223211" + "122231" + "123221" + "111422" + "2331112"


@pytest.mark.skipif(not shutil.which("zbarimg"), reason="needs ZBar")
@pytest.mark.parametrize("number", [1, 90, 4273, 1586790])
def test_a_barcode_reader_gets_the_charge_number_and_the_revision(sheets, tmp_path, number):
    first_page_image(sheets(release(replace(hardening(), last_number=number - 1), [1])), 100).save(
        str(tmp_path / "page.bmp")
    )
    read = subprocess.run(["zbarimg", "--nodbus", "-q", tmp_path / "page.bmp"], capture_output=True, text=True)
    assert read.stdout.split() == [f"CODE-128:{number}.1"]


def test_a_pdf_to_a_missing_folder_does_not_fail_in_silence(tmp_path):
    with pytest.raises(InputError, match="its folder is missing"):
        write_sheets(tmp_path / "gone" / "sheets.pdf", hardening(), [1], START)


def test_a_list_that_ends_above_white_paper_says_that_it_goes_on(sheets):
    first, last = page_texts(sheets(together(*(line(f"WO{number}", 10) for number in range(18)))))
    assert "Continued on the next page" in first
    assert "Continued" not in last


def test_the_curve_gives_the_cooling_rate_that_the_slowest_line_allows(sheets):
    slow = line("WO1", cooling="furnace", cooling_max_c_per_h=40)
    (page,) = page_texts(sheets(together(slow, line("WO2", cooling="furnace"), oven=furnace(cooling_c_per_h=90))))
    assert missing(page, "Furnace cool", "40 °C/h") == []
    assert "90 °C/h" not in page


def test_the_sheet_and_its_curve_give_each_preheat_and_how_hot_the_furnace_may_be(sheets):
    lines = line("WO1", preheat_c=650, preheat_h=1), line("WO2", preheat_c=400, preheat_h=2), line("WO3")
    (page,) = page_texts(sheets(together(*lines)))
    told = "Load below 400 °C: check the furnace's temperature first. Preheat: hold 2 h at 400 °C, then 1 h at 650 °C."
    assert missing(page, told, "400 °C, 2 h", "650 °C, 1 h") == []


def test_a_sheet_whose_times_count_on_a_hot_furnace_says_so(sheets):
    shop = settings(furnace(heating_c_per_h=110, idle_cooling_c_per_h=100, heat_kept=0.5))
    cold, hot = page_texts(sheets(project([line("A"), line("B")], shop, ("F1", {"A": 1}), ("F1", {"B": 1}))))
    assert "hot furnace" not in cold
    assert missing(hot, "These times count on a hot furnace. From cold it takes 4 h longer") == []
