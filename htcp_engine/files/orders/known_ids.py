"""Sees when a file's orders are in the project under longer or shorter numbers, and would be planned twice."""

from collections import Counter
from collections.abc import Iterator, Sequence

from htcp_engine.files.orders.answers import with_id_part
from htcp_engine.files.orders.cautions import ImportCaution
from htcp_engine.files.orders.columns import column_name
from htcp_engine.files.orders.rows import ID_JOINT
from htcp_engine.files.orders.sheet import shown
from htcp_engine.files.orders.table import SourceTable
from htcp_engine.model.row import Row
from htcp_engine.text.translation import tr


def lacking_id_part(table: SourceTable, present: Sequence[Row]) -> int | None:
    """The column with which more of the file's orders are found in the project than without."""
    known = _imported_ids(present)
    stems = {name[:at] for name in known for at, sign in enumerate(name) if sign == ID_JOINT}
    rows = [(index, row.id) for index, row in zip(table.body.orders, table.rows, strict=True) if row.id in stems]
    found = Counter(
        column
        for column, field in enumerate(table.fields)
        if field in ("", "part")
        for index, name in rows
        if f"{name}{ID_JOINT}{shown(table.sheet.cell(index, column)).strip()}" in known
    )
    without = sum(row.id in known for row in table.rows)
    return next((column for column, count in found.most_common(1) if count > without), None)


def cautions_about_ids(table: SourceTable, present: Sequence[Row], added: int | None) -> Iterator[ImportCaution]:
    """`added` is the column that was made a part of the id without asking."""

    def name_of(column: int) -> str:
        return column_name(column, table.head.widened(column + 1).headings[column])

    if added is not None:
        text = tr("Column {name} is added to the order number, as in the project's orders.", name=name_of(added))
        yield ImportCaution(text, settled=True)
    elif (column := lacking_id_part(table, present)) is not None:
        text = tr(
            "The project's order numbers include column {name}. Without it, the same orders come in a second time.",
            name=name_of(column),
        )
        yield ImportCaution(text, [(tr("Add it to the order number"), with_id_part(table, column))])
    elif table.fields.count("id") > 1:
        known = _imported_ids(present)
        others = known - {row.id for row in table.rows}
        twins = ((row.id, row.id.rpartition(ID_JOINT)[0]) for row in table.rows if row.id not in known)
        if twin := next((pair for pair in twins if pair[1] in others), None):
            text = tr(
                "The project has orders under shorter numbers, such as {short} for {long}. "
                "Those that are not removed as missing will be planned twice.",
                long=twin[0],
                short=twin[1],
            )
            yield ImportCaution(text, doubles=True)


def _imported_ids(rows: Sequence[Row]) -> set[str]:
    return {row.file_id or row.order or row.id for row in rows if row.imported}
