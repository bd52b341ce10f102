"""The page."""

from htcp_gui.view import DocumentView


class TimetablePage(DocumentView):
    def refresh(self) -> None:
        self.update()
