import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.files.erp.feedback import OtherCopy, write_feedback
from htcp_engine.model.erp_link import ErpLink
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import as_planned, record_results
from tests.makers import START, line, project


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "erp").mkdir()
    return tmp_path / "erp"


@pytest.fixture
def shop(folder):
    lines = [
        line("A", quantity=2, part="P-1", customer="=Müller", heat_no="H7", due=START.date()),
        line("H", hardness="200-240 HB"),
        line("B", on_hold=True),
    ]
    made = project(lines, None, ("F1", {"A": 2, "H": 1}))
    key = made.charges[0].key
    made = release(made, [key])
    made = record_results(made, as_planned(made, key))
    rows = (*made.rows[:2], replace(made.rows[2], imported=True, file_id="007"))
    return replace(made, rows=rows, erp=ErpLink(export_folder=str(folder)))


def test_the_columns_and_their_forms_stay(shop, folder, tmp_path):
    write_feedback(shop, tmp_path / "shop.htcp")
    assert (folder / "htcp-orders.csv").read_bytes().decode().split("\r\n") == [
        '\ufeff"order","customer","part","quantity","stage","due","finish","ships","planned","late"',
        '"A","\'=Müller","P-1",2,"done","2027-01-04","2027-01-04T08:00","2027-01-04T08:00",1,0',
        '"H","","",1,"awaiting_test","","2027-01-04T08:00","2027-01-04T08:00",1,0',
        '"007","","",1,"on_hold","","","",0,0',
        "",
    ]
    ran = '1,"done","F1","","2027-01-04T06:00","2027-01-04T06:00","2027-01-04T08:00"'
    assert (folder / "htcp-steps.csv").read_bytes().decode().split("\r\n") == [
        '\ufeff"order","id","charge","state","furnace","treatment","loaded","start","end","part","heat_no",'
        '"pieces","passed","awaiting_test","retreat","scrapped","hardness","chart"',
        f'"A","A",{ran},"P-1","H7",2,2,0,0,0,"",""',
        f'"H","H",{ran},"","",1,0,1,0,0,"",""',
        "",
    ]


def test_a_file_that_cannot_be_written_does_not_hold_back_the_other(shop, folder, tmp_path):
    (folder / "htcp-orders.csv").mkdir()
    with pytest.raises(InputError, match=r"htcp-orders\.csv can't be written"):
        write_feedback(shop, tmp_path / "shop.htcp")
    assert (folder / "htcp-steps.csv").exists()
    assert not list(folder.glob(".*.tmp"))


def test_a_copy_of_the_project_writes_nothing_until_it_takes_over(shop, folder, tmp_path):
    write_feedback(shop, tmp_path / "shop.htcp")
    before, trial = (folder / "htcp-orders.csv").read_bytes(), replace(shop, rows=shop.rows[:1])
    with pytest.raises(OtherCopy, match=r"shop\.htcp"):
        write_feedback(trial, tmp_path / "trial.htcp")
    assert (folder / "htcp-orders.csv").read_bytes() == before
    write_feedback(trial, tmp_path / "trial.htcp", take_over=True)
    assert (folder / "htcp-orders.csv").read_bytes() != before
    with pytest.raises(OtherCopy):
        write_feedback(shop, tmp_path / "shop.htcp")
