import pytest

from htcp_gui.board import BoardPage
from tests.gui.board.shop import on_screen, small_shop


@pytest.fixture
def document(open_document):
    return open_document(small_shop())


@pytest.fixture
def board(qtbot, document):
    return on_screen(qtbot, BoardPage(document))
