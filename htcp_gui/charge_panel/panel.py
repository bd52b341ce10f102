"""The panel."""

from htcp_gui.view import DocumentView


class ChargePanel(DocumentView):
    def refresh(self) -> None:
        self.update()
