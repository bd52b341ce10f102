import re

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QTextDocument

from htcp_engine.text.language import in_language
from htcp_gui.core.language import language_for
from htcp_gui.shell.manual import Manual, manual_folder
from htcp_gui.shell.menus import COMMANDS, MENUS
from htcp_gui.widgets.plain_text import without_mnemonic

DOCS = manual_folder().parent
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.rglob("*.md"))]


@pytest.fixture
def manual(open_window):
    window = open_window()
    assert window.commands["manual"].shortcut().toString() == "F1"
    window.commands["manual"].trigger()
    return window.findChild(Manual)


def test_every_page_is_in_the_contents_and_shows_its_title(manual):
    titles = []
    assert manual.contents.item(0).text() == "All you need"
    assert manual.page.toPlainText().startswith("Your first plan")
    for row in range(manual.contents.count()):
        if not manual.contents.item(row).flags() & Qt.ItemFlag.ItemIsSelectable:
            continue
        manual.contents.setCurrentRow(row)
        titles.append(manual.page.toPlainText().splitlines()[0])
        assert manual.contents.currentItem().text() == titles[-1]
    pages = [page for page in manual_folder().glob("*.md") if page.name != "README.md"]
    assert sorted(titles) == sorted(page.read_text(encoding="utf-8").splitlines()[0][2:] for page in pages)


def test_a_link_turns_the_page_and_a_picture_fits_it(manual):
    picture = manual.page.loadResource(QTextDocument.ResourceType.ImageResource.value, QUrl("pictures/board.png"))
    assert 0 < picture.deviceIndependentSize().width() <= manual.page.viewport().width()
    manual.page.anchorClicked.emit(QUrl("operator.md"))
    assert manual.page.toPlainText().startswith("For the operator")


def test_a_link_goes_to_its_heading_on_another_page_and_on_the_same(manual):
    for link, heading in (("furnaces-and-recipes.md#recipes", "Recipes"), ("#assumed-values", "Assumed values")):
        manual.page.anchorClicked.emit(QUrl(link))
        assert manual.page.cursorForPosition(QPoint(30, 14)).block().text() == heading


@pytest.mark.parametrize(("code", "title"), [("de", "Für den Ofenbediener"), ("zh", "操作工须知")])
def test_a_translated_page_shows_with_its_picture_and_its_links(open_window, code, title):
    with in_language(language_for(code)):
        manual = Manual(open_window())
        manual.page.anchorClicked.emit(QUrl("operator.md"))
        assert manual.page.toPlainText().startswith(title)
        assert manual.contents.currentItem().text() == title
        image = QTextDocument.ResourceType.ImageResource.value
        assert not manual.page.loadResource(image, QUrl("../pictures/operator.png")).isNull()
        manual.page.anchorClicked.emit(QUrl("../hearth.md#on-the-load-sheet"))
        assert manual.page.toPlainText().startswith("The hearth")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_its_heading(page):
    for link, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        target = (page.parent / link).resolve() if link else page
        assert target.exists()
        if page.is_relative_to(manual_folder()):
            assert target.is_relative_to(manual_folder()), "only the manual is shipped"
        if anchor:
            headings = re.findall("^#+ (.+)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings]


def test_every_menu_entry_that_the_docs_name_is_there():
    menus = {title.replace("&", "") for title in MENUS}
    entries = [command.text.replace("&", "") for command in COMMANDS]
    entries += [
        "Open recent",
        "Restore a backup",
        "Export",
        "Colours",
        "Language",
        "How long to search",
        "The published method behind HTCP",
        "Undo",
    ]
    text = " ".join(" ".join(page.read_text(encoding="utf-8").split()) for page in PAGES)
    assert re.findall(rf"\*\*(?:{'|'.join(menus)}) [>→›] [^*]+", text) == []
    named = re.findall(rf"\*\*(?:{'|'.join(menus)}) ▸ ([^*▸]+)", text)
    assert named
    assert [name for name in named if not any(entry.startswith(name.strip(" …")) for entry in entries)] == []


@pytest.mark.parametrize("name", ["first-plan.md", "operator.md"])
@pytest.mark.parametrize("code", ["de", "zh"])
def test_a_translated_page_has_the_parts_of_the_english_one_and_the_windows_words(code, name):
    def parts(text):
        marks = re.findall(r"^ *(#+|\d\.|-|\|) ", text, re.MULTILINE)
        return marks, sorted(re.findall(r"\]\((?:\.\./)?([^)]+)\)", text))

    english, own = ((manual_folder() / folder / name).read_text(encoding="utf-8") for folder in ("", code))
    assert parts(own) == parts(english)
    said = "\n".join(without_mnemonic(form) for forms in language_for(code).entries.values() for form in forms)
    named = {words.strip(" .") for bold in re.findall(r"\*\*(.+?)\*\*", own) for words in re.split("[▸…]", bold)}
    assert {words for words in named if words not in said} <= {"HTCP operator", "Strg+Z", "Ctrl+Z"}
