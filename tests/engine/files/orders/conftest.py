from datetime import date

import pytest

from tests.makers import line


@pytest.fixture
def clean():
    """The lines of `order_files.CLEAN`."""
    return (
        line("WO1", 427.5, 980, "oil", quantity=2, due=date(2027, 2, 4)),
        line("WO2", 2394, 1050, "water", due=date(2027, 3, 15)),
        line("WO3", 468, 950, "air", quantity=12, due=date(2027, 1, 20)),
    )
