"""A status list as a workbook."""

from datetime import datetime
from pathlib import Path

from htcp_engine.files.exports.xlsx import ExportSheet, Field, write_xlsx
from htcp_engine.model.settings import Shop
from htcp_engine.project.reports.status_list import StatusList
from htcp_engine.text.translation import tr, trc


def write_status_list(path: Path, listed: StatusList, shop: Shop, now: datetime) -> None:
    about = (
        (tr("List"), listed.title),
        (trc("the sender", "From"), shop.name),
        (tr("As of"), now),
        (tr("Note"), listed.note),
    )
    sheets = (
        ExportSheet(tr("Orders"), [Field(heading) for heading in listed.headings], listed.rows),
        ExportSheet(tr("About"), (Field(tr("About")), Field("")), [row for row in about if row[1]], filtered=False),
    )
    write_xlsx(path, sheets, shop)
