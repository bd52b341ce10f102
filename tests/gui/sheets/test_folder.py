import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import Shop
from htcp_engine.project.execution.lifecycle import release, withdraw
from htcp_engine.project.execution.results import done_as_planned
from htcp_gui.sheets.folder import SheetFolder
from tests.gui.paper import page_texts
from tests.makers import line, project, settings


@pytest.fixture
def shared(tmp_path):
    (tmp_path / "shared").mkdir()
    return tmp_path / "shared"


@pytest.fixture
def keep_up(open_document, qtbot, shared):
    """Opens a project with one released charge and one draft, once the folder has its sheets."""

    def begin(made=None):
        shop = settings(shop=Shop(sheets_folder=str(shared)))
        made = made or release(project([line("A"), line("B")], shop, ("F1", {"A": 1}), ("F1", {"B": 1})), [1])
        document = open_document(made)
        folder = SheetFolder(document)
        qtbot.waitSignal(folder.settled, timeout=60_000).wait()

        def change(edit):
            with qtbot.waitSignal(folder.settled, timeout=60_000):
                assert document.edit("Change", edit)

        return document, folder, change

    return begin


def listed(folder):
    return sorted(path.name for path in folder.iterdir() if not path.name.startswith(".htcp-live"))


def with_note(old):
    return replace(old, rows=(old.rows[0].with_cell("note", "Flange up"), *old.rows[1:]))


def test_releasing_drops_a_pdf_and_a_draft_gets_none(keep_up, shared):
    *_, change = keep_up()
    assert listed(shared) == ["Charge 1 rev 1.pdf"]
    change(lambda old: release(old, [2]))
    assert page_texts(shared / "Charge 2 rev 1.pdf")[0].startswith("Charge 2")


def test_a_new_revision_replaces_the_old_one(keep_up, shared):
    *_, change = keep_up()
    change(with_note)
    assert listed(shared) == ["Charge 1 rev 2.pdf"]
    assert "Flange up" in page_texts(shared / "Charge 1 rev 2.pdf")[0]


@pytest.mark.parametrize("end", [withdraw, done_as_planned])
def test_a_charge_that_leaves_the_floor_takes_its_sheet_with_it(keep_up, shared, end):
    *_, change = keep_up()
    change(lambda old: end(old, [1]))
    assert listed(shared) == []


def test_opening_the_project_again_rewrites_nothing(keep_up, shared):
    document, *_ = keep_up()
    before = (shared / "Charge 1 rev 1.pdf").stat()
    keep_up(document.project)
    after = (shared / "Charge 1 rev 1.pdf").stat()
    assert (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    assert len(listed(shared)) == 1


def test_files_of_other_people_and_other_projects_are_left_alone(keep_up, shared):
    (shared / "Charge 9 rev 1.pdf").write_bytes(b"a scan")
    keep_up()
    *_, change = keep_up()
    assert listed(shared) == ["Charge 1 rev 1 (2).pdf", "Charge 1 rev 1.pdf", "Charge 9 rev 1.pdf"]
    change(lambda old: withdraw(old, [1]))
    assert listed(shared) == ["Charge 1 rev 1.pdf", "Charge 9 rev 1.pdf"]


def test_a_lost_folder_is_reported_and_caught_up_with_when_it_is_back(keep_up, shared, qtbot):
    _, folder, change = keep_up()
    said = []
    folder.trouble.connect(said.append)
    away = shared.rename(shared.with_name("away"))
    change(with_note)
    assert "not up to date" in said[0]
    away.rename(shared)
    with qtbot.waitSignal(folder.settled, timeout=60_000):
        folder.try_again()
    assert said[1:] == [""]
    assert listed(shared) == ["Charge 1 rev 2.pdf"]


def test_a_folder_that_is_no_longer_kept_up_is_emptied(keep_up, shared):
    *_, change = keep_up()
    change(lambda old: replace(old, settings=replace(old.settings, shop=Shop())))
    assert listed(shared) == []


def test_a_path_copied_from_explorer_may_keep_its_quotes(keep_up, shared):
    shop = settings(shop=Shop(sheets_folder=f'"{shared}"'))
    keep_up(release(project([line("A")], shop, ("F1", {"A": 1})), [1]))
    assert listed(shared) == ["Charge 1 rev 1.pdf"]
