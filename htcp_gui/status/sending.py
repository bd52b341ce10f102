"""Prints or exports a status list."""

import re
from datetime import date

from PySide6.QtWidgets import QWidget

from htcp_engine.files.exports.status import write_status_list
from htcp_engine.project.reports.status_list import Entry, StatusList
from htcp_engine.text.translation import tr
from htcp_engine.text.units import dated, number
from htcp_gui.core.document import Document
from htcp_gui.sheets.commands import export
from htcp_gui.sheets.preview import preview_paper
from htcp_gui.sheets.report import Paper, ReportTable
from htcp_gui.widgets.prompts import inform

_MOST_ON_PAPER = 2000  # over a hundred pages
_NOT_IN_A_FILE_NAME = re.compile(r'[\x00-\x1f<>:"/\\|?*]')


def print_list(document: Document, parent: QWidget, status_list: StatusList) -> None:
    if len(status_list.rows) > _MOST_ON_PAPER:
        inform(parent, tr("These are too many orders to print. Choose a customer, or export them to Excel."))
    else:
        preview_paper(document, parent, status_paper(document, status_list))


def export_list(document: Document, parent: QWidget, status_list: StatusList) -> None:
    now = document.now()
    name = f"{_NOT_IN_A_FILE_NAME.sub(' ', status_list.title)[:100]} {now.date().isoformat()}.xlsx"
    export(
        document,
        parent,
        tr("Export the status list"),
        name,
        lambda path, project: write_status_list(path, status_list, project.settings.shop, now),
    )


def status_paper(document: Document, status_list: StatusList) -> Paper:
    """Without the columns that hold nothing."""
    rows, headings = status_list.rows, status_list.headings
    used = [column for column in range(len(headings)) if any(row[column] for row in rows)]
    table = ReportTable(
        "",
        [headings[column] for column in used],
        [[_text(row[column]) for column in used] for row in rows],
        right=[place for place, column in enumerate(used) if any(isinstance(row[column], int) for row in rows)],
    )
    subtitle = " · ".join(filter(None, (document.project.settings.shop.name, dated(document.now()))))
    return Paper(status_list.title, [*filter(None, [status_list.note]), table], subtitle, landscape=True)


def _text(entry: Entry) -> str:
    if isinstance(entry, date):
        return dated(entry)
    return number(entry) if isinstance(entry, int) else entry or ""
