"""Small parts that the panel's views share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QGridLayout, QLabel, QMenu, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import listed
from htcp_gui.widgets.ink import Tone
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.remark import Remark

_MOST_REMARKS = 6
_MOST_BUTTONS = 5
_MORE = tr_noop("More…")


def words(*, bold: bool = False, muted: bool = False, scale: float = 1) -> QLabel:
    """It wraps, and a long word never widens the panel."""
    made = label(bold=bold, muted=muted, wrap=True, scale=scale)
    made.setMinimumWidth(1)
    return made


def column(widget: QWidget, *parts: QWidget, spacing: int = 6) -> QVBoxLayout:
    layout = QVBoxLayout(widget)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for part in parts:
        layout.addWidget(part)
    return layout


class Remarks(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._remarks = [Remark() for _ in range(_MOST_REMARKS)]
        column(self, *self._remarks, spacing=3)

    def texts(self) -> list[str]:
        return [remark.text() for remark in self._remarks if remark.isVisibleTo(self)]

    def say(self, said: Sequence[tuple[Tone, str]]) -> None:
        """The last remark takes all that are left."""
        shown, rest = list(said[: _MOST_REMARKS - 1]), said[_MOST_REMARKS - 1 :]
        shown += [(rest[0][0], "\n".join(text for _, text in rest))] if rest else []
        for index, remark in enumerate(self._remarks):
            if index < len(shown):
                remark.say(*shown[index])
            remark.setVisible(index < len(shown))
        self.setVisible(bool(said))


@dataclass(frozen=True)
class ButtonSpec:
    text: str
    act: Callable[[], object]
    icon: QIcon | None = None
    help: str = ""


class Buttons(QWidget):
    """Two abreast, or alone where the text is long. A button outlives its offer, so that it keeps the focus."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: dict[str, QPushButton] = {}
        self._made: dict[str, QPushButton] = {}
        self._acts: dict[str, Callable[[], object]] = {}
        self.more = QMenu(self)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(4)
        self._grid.setColumnStretch(0, 1)
        self._grid.setColumnStretch(1, 1)

    def offer(self, choices: Iterable[ButtonSpec]) -> None:
        offered = {choice.text: choice for choice in self._folded(list(choices))}
        for text, button in self.shown.items():
            self._grid.removeWidget(button)
            button.setVisible(text in offered)
        self.shown = {text: self._button(choice) for text, choice in offered.items()}
        half = self.fontMetrics().height() * 9.5
        narrow = [button for button in self.shown.values() if button.sizeHint().width() <= half]
        pairs = [narrow[at : at + 2] for at in range(0, len(narrow), 2)]
        for row, abreast in enumerate([[button] for button in self.shown.values() if button not in narrow] + pairs):
            for place, button in enumerate(abreast):
                self._grid.addWidget(button, row, place, 1, 2 // len(abreast))
                button.show()
        self.setVisible(bool(offered))

    def _folded(self, choices: list[ButtonSpec]) -> list[ButtonSpec]:
        """A wall of buttons would leave no room for the charge: the last ones go into a menu."""
        if len(choices) <= _MOST_BUTTONS:
            return choices
        shown, rest = choices[: _MOST_BUTTONS - 1], choices[_MOST_BUTTONS - 1 :]
        return [*shown, ButtonSpec(tr(_MORE), partial(self._unfold, rest), help=listed(choice.text for choice in rest))]

    def _unfold(self, choices: Sequence[ButtonSpec]) -> None:
        self.more.clear()
        for choice in choices:
            self.more.addAction(choice.icon or QIcon(), choice.text, choice.act)
        button = self.shown[tr(_MORE)]
        self.more.popup(button.mapToGlobal(button.rect().bottomLeft()))

    def _button(self, choice: ButtonSpec) -> QPushButton:
        text = choice.text
        if text not in self._made:
            self._made[text] = QPushButton(text, self)
            self._made[text].setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._made[text].clicked.connect(lambda: self._acts[text]())
        self._acts[text], button = choice.act, self._made[text]
        button.setIcon(choice.icon or QIcon())
        button.setToolTip(choice.help)
        return button
