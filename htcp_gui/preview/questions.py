"""What the file leaves open, each on a line with the buttons that settle it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Generic, Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QMouseEvent, QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMenu, QPushButton, QScrollArea, QVBoxLayout, QWidget

from htcp_engine.files.orders.answers import answers_to, explained_coolings, with_cooling
from htcp_engine.files.orders.table import SourceTable
from htcp_engine.files.orders.words import cooling_hinted
from htcp_engine.model.words import cooling_name
from htcp_engine.text.translation import tr
from htcp_gui.preview.session import FileSession, R
from htcp_gui.widgets.plain_text import caption, label
from htcp_gui.widgets.theme import colours, icon

Offer = tuple[str, Callable[[], object]]
Kind = Literal["question", "advice", "settled"]  # only a question must be answered
_ICONS = {"question": "help-circle", "advice": "alert-outline", "settled": "check"}
_MOST_BUTTONS = 5
MOST_NAMED = 12
_LINES_SHOWN = 4


class OneClickButton(QPushButton):
    """For a place where another button appears after a click: the second half of a double click must not press that."""

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        event.accept()


class Notice(QFrame):
    def __init__(
        self,
        text: str,
        offers: Sequence[Offer],
        more: Sequence[Offer] = (),
        title: str = "",
        *,
        kind: Kind = "question",
    ) -> None:
        super().__init__()
        self.setAutoFillBackground(True)
        shades, palette = colours(), self.palette()
        palette.setColor(
            QPalette.ColorRole.Window, QColor(shades.good_soft if kind == "settled" else shades.warning_soft)
        )
        self.setPalette(palette)
        self.text, picture = text, label()
        picture.setPixmap(icon(_ICONS[kind], shades.good if kind == "settled" else shades.warning).pixmap(18))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 3, 6, 3)
        layout.addWidget(picture)
        layout.addWidget(label(text, wrap=True), 1)
        if len(offers) > _MOST_BUTTONS:
            offers, more, title = (), offers, tr("Choose")
        for words, act in offers:
            button = OneClickButton(caption(words), autoDefault=False)
            button.clicked.connect(lambda _=False, act=act: act())
            layout.addWidget(button)
        if more:
            button = OneClickButton(title, autoDefault=False)
            button.setMenu(menu := QMenu(button))
            for words, act in more:
                menu.addAction(caption(words), act)
            layout.addWidget(button)


class Notices(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.lines: list[Notice] = []
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._layout = QVBoxLayout(holder := QWidget())
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(2)
        self.setWidget(holder)

    def show_lines(self, lines: Iterable[Notice]) -> None:
        if self.isAncestorOf(self.window().focusWidget() or self.window()):
            self.setFocus()  # Tab then leads to the next question; left alone, the focus would scroll past it
        for line in self.lines:
            self._layout.removeWidget(line)
            line.hide()
            line.deleteLater()  # one of its buttons may be sending the click that led here
        self.lines = list(lines)
        for line in self.lines:
            self._layout.addWidget(line)
            line.show()
        self.setVisible(bool(self.lines))
        self.fit()

    def fit(self) -> None:
        width = self.window().width() - 70
        heights = [line.heightForWidth(width) + 2 for line in self.lines]
        most = min(sum(heights[:_LINES_SHOWN]) + 12, self.window().height() // 5)
        self.setFixedHeight(min(sum(heights), most))


class Questions(Notices, Generic[R]):
    _which_sheet: str  # the question, where several could be the one

    def __init__(self, session: FileSession[R]) -> None:
        super().__init__()
        self._session = session

    def show_reading(self, reading: R) -> None:
        self.show_lines(self._notices(reading))
        if reading.open_questions:
            self.verticalScrollBar().setValue(0)

    def _notices(self, reading: R) -> Iterator[Notice]:
        raise NotImplementedError

    def _about_the_file(self, reading: R) -> Iterator[Notice]:
        table, session = reading.table, self._session
        if reading.sheet_open:
            offers = [(sheet.name, partial(session.wish, sheet=sheet, choices=None)) for sheet in reading.rivals]
            yield Notice(tr(self._which_sheet), offers)
            return
        for question in table.questions:
            answers = answers_to(question, table)
            yield Notice(question.text, [(text, partial(session.choose, choices)) for text, choices in answers])
        if table.choices.swapped is not None:
            text = (
                tr("Day and month are swapped back.")
                if table.choices.swapped
                else tr("The dates are taken as they are.")
            )
            yield Notice(
                text, [(tr("Ask again"), partial(session.choose, table.choices.but(swapped=None)))], kind="settled"
            )

    def _about_coolings(
        self, table: SourceTable, unknown: Sequence[str], known: Sequence[str], add: Callable[[str], None] | None = None
    ) -> Iterator[Notice]:
        """`add` makes a word a medium of its own."""

        def meaning(word: str, cooling: str) -> Callable[[], None]:
            return partial(self._session.choose, with_cooling(table, word, cooling))

        for word in unknown[:MOST_NAMED]:
            guess = cooling_hinted(word, known)
            choices: list[Offer] = [(cooling_name(cooling), meaning(word, cooling)) for cooling in known]
            if add:
                choices.append((tr("A medium of its own: add it to a furnace…"), partial(add, word)))
            offers = [(tr("It means {cooling}", cooling=cooling_name(guess)), meaning(word, guess))] if guess else []
            yield Notice(
                tr('The cooling "{word}" is unknown.', word=word[:80]),
                offers,
                choices,
                tr("Something else") if guess else tr("It means"),
                kind="advice",
            )
        for word, cooling in list(explained_coolings(table).items())[:MOST_NAMED]:
            choices = [(cooling_name(one) or tr("None of these"), meaning(word, one)) for one in (*known, "")]
            yield Notice(
                tr('The cooling "{word}" is read as {cooling}.', word=word[:80], cooling=cooling_name(cooling)),
                (),
                choices,
                tr("Change"),
                kind="settled",
            )
