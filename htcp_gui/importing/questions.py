"""What the file leaves open, each on a line with the buttons that settle it."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Literal

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QMouseEvent, QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMenu, QPushButton, QScrollArea, QVBoxLayout, QWidget

from htcp_engine.files.orders.answers import answers_to, explained_coolings, with_cooling, with_id_part
from htcp_engine.files.orders.choices import UNUSED
from htcp_engine.files.orders.columns import column_name
from htcp_engine.files.orders.fields import IMPERIAL_UNITS
from htcp_engine.files.orders.words import cooling_hinted
from htcp_engine.model.project import Project
from htcp_engine.model.units import count, some_of
from htcp_engine.shop.amend import with_settings
from htcp_gui.furnaces import ask_recipes, edit_settings
from htcp_gui.importing.reading import Reading
from htcp_gui.importing.session import Session
from htcp_gui.theme import colours, icon
from htcp_gui.widgets import caption, label

Offer = tuple[str, Callable[[], object]]
Kind = Literal["question", "advice", "settled"]  # only a question must be answered
_ICONS = {"question": "help-circle", "advice": "alert-outline", "settled": "check"}
_MOST_BUTTONS = 5
_MOST_NAMED = 12
_LINES_SHOWN = 4


class OneClickButton(QPushButton):
    """For a place where another button appears after a click: the second half of a double click must not press that."""

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        event.accept()


class _Line(QFrame):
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
            offers, more, title = (), offers, "Choose"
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


class Questions(QScrollArea):
    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self._session = session
        self.lines: list[_Line] = []
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._layout = QVBoxLayout(holder := QWidget())
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(2)
        self.setWidget(holder)

    def show_reading(self, reading: Reading) -> None:
        if self.isAncestorOf(self.window().focusWidget() or self.window()):
            self.setFocus()  # Tab then leads to the next question; left alone, the focus would scroll past it
        for line in self.lines:
            self._layout.removeWidget(line)
            line.hide()
            line.deleteLater()  # one of its buttons may be sending the click that led here
        self.lines = [*self._about_the_file(reading), *self._about_the_shop(reading), *self._about_words(reading)]
        for line in self.lines:
            self._layout.addWidget(line)
            line.show()
        self.setVisible(bool(self.lines))
        if reading.merge is None:
            self.verticalScrollBar().setValue(0)
        self.fit()

    def fit(self) -> None:
        width = self.window().width() - 70
        heights = [line.heightForWidth(width) + 2 for line in self.lines]
        most = min(sum(heights[:_LINES_SHOWN]) + 12, self.window().height() // 5)
        self.setFixedHeight(min(sum(heights), most))

    def _about_the_file(self, reading: Reading) -> Iterator[_Line]:
        table, session = reading.table, self._session
        if reading.sheet_open:
            offers = [(sheet.name, partial(session.wish, sheet=sheet, choices=None)) for sheet in reading.rivals]
            yield _Line("Several sheets have the columns of an order list. Which one do you want?", offers)
            return
        for question in table.questions:
            answers = answers_to(question, table)
            yield _Line(question.text, [(text, partial(session.choose, choices)) for text, choices in answers])
        if table.choices.swapped is not None:
            text = "Day and month are swapped back." if table.choices.swapped else "The dates are taken as they are."
            yield _Line(text, [("Ask again", partial(session.choose, table.choices.but(swapped=None)))], kind="settled")
        if (partner := reading.id_partner) is not None:
            name = column_name(partner, table.head.widened(partner + 1).headings[partner])
            text = f"Some order numbers are used twice. With column {name} added, each row has an id of its own."
            yield _Line(
                text, [("Add it to the id", partial(session.choose, with_id_part(table, partner)))], kind="advice"
            )

    def _about_the_shop(self, reading: Reading) -> Iterator[_Line]:
        project, table = reading.project, reading.table
        imperial = any(column.style.unit in IMPERIAL_UNITS for column in table.columns if "weight" in column.field.name)
        if imperial and project.settings.shop.units == "metric" and not project.rows:
            text = "This file weighs in pounds, and the project shows kg and °C."
            yield _Line(text, [("Show lb and °F everywhere", self._go_imperial)], kind="advice")
        if overruled := reading.checked.overruled:
            unused = dict.fromkeys((column for column, name in enumerate(table.fields) if name == "cooling"), UNUSED)
            choices = table.choices.but(columns=table.choices.columns | unused)
            yield _Line(
                overruled, [("Ignore the file's cooling", partial(self._session.choose, choices))], kind="advice"
            )

    def _about_words(self, reading: Reading) -> Iterator[_Line]:
        table, known = reading.table, reading.project.settings.coolings

        def meaning(word: str, cooling: str) -> Callable[[], None]:
            return partial(self._session.choose, with_cooling(table, word, cooling))

        if grades := reading.checked.unknown_grades:
            names = some_of([grade[:40] for grade in grades], _MOST_NAMED)
            text = f"{count(len(grades), 'grade')} without a temperature or a recipe: {names}."
            yield _Line(text, [("Add recipes…", partial(self._add_recipes, grades))], kind="advice")
        for word in reading.checked.unknown_coolings[:_MOST_NAMED]:
            guess = cooling_hinted(word, known)
            choices: list[Offer] = [(cooling, meaning(word, cooling)) for cooling in known]
            choices.append(("A medium of its own: add it to a furnace…", partial(self._add_medium, word)))
            offers = [(f"It means {guess}", meaning(word, guess))] if guess else []
            yield _Line(
                f'The cooling "{word[:80]}" is unknown.',
                offers,
                choices,
                "Something else" if guess else "It means",
                kind="advice",
            )
        if caution := reading.checked.caution:
            yield _Line(caution, [("Check recipes…", partial(self._add_recipes, ()))], kind="advice")
        for word, cooling in list(explained_coolings(table).items())[:_MOST_NAMED]:
            choices = [(one or "None of these", meaning(word, one)) for one in (*known, "")]
            yield _Line(f'The cooling "{word[:80]}" is read as {cooling}.', (), choices, "Change", kind="settled")

    def _add_recipes(self, grades: Sequence[str]) -> None:
        """They go into the project at once, so that they are not lost if the import is cancelled."""
        document = self._session.document
        if settings := ask_recipes(document.project.settings, self.window(), grades):
            document.edit("Change recipes", lambda project: with_settings(project, settings))
            self._session.wish()

    def _go_imperial(self) -> None:
        def change(project: Project) -> Project:
            shop = replace(project.settings.shop, units="imperial")
            return with_settings(project, replace(project.settings, shop=shop))

        self._session.document.edit("Change units", change)
        self._session.wish()

    def _add_medium(self, word: str) -> None:
        if edit_settings(self._session.document, self.window(), medium=word):
            self._session.wish()
