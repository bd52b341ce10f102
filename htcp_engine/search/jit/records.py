"""Arrays of records, which kernels read as if they were lists of objects."""

from typing import Any, Protocol, TypeVar, cast, get_args, get_type_hints

import numpy as np

Row = TypeVar("Row")
_DTYPES = {int: np.int64, float: np.float64, bool: np.bool_}


class Records(Protocol[Row]):
    """A NumPy array of records that have the fields of the class `Row`. A row is a view, not a copy."""

    def __getitem__(self, index: int, /) -> Row: ...
    def __setitem__(self, index: int, row: Row, /) -> None: ...
    def __len__(self) -> int: ...


def records(row: type[Row], size: int, **columns: Any) -> Records[Row]:
    """Fields that are not given are zero. A field of the type `Annotated[..., n]` is an array of n floats."""
    hints = get_type_hints(row, include_extras=True)
    fields = [(name, _DTYPES.get(kind) or (np.float64, (get_args(kind)[1],))) for name, kind in hints.items()]
    rows = np.zeros(size, np.dtype(fields, align=True))
    for name, values in columns.items():
        rows[name] = values
    return cast(Records[Row], rows.view(np.recarray))
