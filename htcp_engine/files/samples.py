"""The two projects that come with the application. Their due dates count from the day that they are opened."""

import csv
from datetime import datetime, timedelta
from typing import Literal

from msgspec.structs import replace

from htcp_engine.files.aims import with_new_weights
from htcp_engine.files.sample_words import sample_word, with_sample_names
from htcp_engine.files.settings_file import read_settings, shop_template
from htcp_engine.model.columns import COLUMNS, Cell, to_iso
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.places import resource
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.planning.request import new_project


def sample_project(name: Literal["foundry", "article"], now: datetime) -> Project:
    settings = with_sample_names(read_settings(resource(f"samples/{name}.toml")))
    with resource(f"samples/{name}.csv").open(encoding="utf-8", newline="") as file:
        rows = [_row(texts, now) for texts in csv.DictReader(file)]
    if any("temperature_c" not in row.cells for row in rows):
        settings = replace(settings, recipes=tuple(replace(one, example=False) for one in shop_template().recipes))
    if name == "foundry":
        settings = with_new_weights(settings)
    return with_rows(new_project(settings, now), rows)


def _row(texts: dict[str, str], now: datetime) -> Row:
    cells: dict[str, Cell] = {"due": to_iso(now.date() + timedelta(days=int(texts.pop("days"))))}
    for column, text in texts.items():
        if text:
            kind = COLUMNS[column].kind
            cells[column] = int(text) if kind in ("whole", "number") else True if kind == "flag" else sample_word(text)
    return Row(cells, imported=True)
