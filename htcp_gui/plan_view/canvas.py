"""A painted view in which things are picked up, carried and put down, with the mouse or with the keys."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QToolTip

from htcp_engine.text.translation import tr
from htcp_gui.core.document import Document
from htcp_gui.plan_view.pane import Pane
from htcp_gui.plan_view.wording import Feedback
from htcp_gui.widgets.ink import PAD, Ink, faded, tone_colours
from htcp_gui.widgets.plain_text import tip
from htcp_gui.widgets.view import DocumentView

_SCROLL_MS = 30
_TAG_ROWS = 15  # the width at which its sentences wrap, in heights of a row


class Canvas(DocumentView):
    """A drag is made of plain mouse events, so that it can ask the evaluator at every step."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.pane = Pane(self)
        self.pointer: QPointF | None = None  # while the mouse carries something
        self._pressed: QPointF | None = None
        self._shown = document.state
        self._scrolling = QTimer(self, interval=_SCROLL_MS)
        self._scrolling.timeout.connect(self._follow_pointer)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    @property
    def dragging(self) -> bool:
        raise NotImplementedError

    @property
    def up_to_date(self) -> bool:
        """Not while it is hidden, nor when another view answers an edit first, with a change of the selection."""
        return self.isVisible() and self._shown is self.document.state

    def arrange(self) -> None:
        """Works out where everything goes."""
        raise NotImplementedError

    def draw(self, ink: Ink) -> None:
        raise NotImplementedError

    def press(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> bool:
        """Selects what is there. Whether a drag may begin from it."""
        raise NotImplementedError

    def click(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        """The button came up, and nothing was dragged."""

    def lift(self, point: QPointF | None) -> None:
        """Picks the selection up, if it can be moved. There is no point when the keys do it."""
        raise NotImplementedError

    def aim(self, point: QPointF) -> None:
        raise NotImplementedError

    def drop(self, modifiers: Qt.KeyboardModifier) -> None:
        """Where it is aimed."""
        raise NotImplementedError

    def explain(self, point: QPointF) -> str:
        """For a tooltip."""
        raise NotImplementedError

    def let_go(self) -> None:
        """Ends a drag, and changes nothing."""
        self.pointer = self._pressed = None
        self._scrolling.stop()
        self.unsetCursor()
        self.update()

    def give_up(self) -> None:
        self.let_go()
        self.document.notice.emit(tr("Nothing was moved."))

    def refresh(self) -> None:
        if self.dragging:
            self.document.notice.emit(tr("The plan changed meanwhile, so nothing was moved."))
        self._shown = self.document.state
        self.let_go()
        self.arrange()

    def draw_tag(self, ink: Ink, near: QRectF, title: str, feedback: Feedback | None) -> None:
        """What is carried and what a drop would do, below and to the right of `near` if there is room."""
        details, headline = ("\n".join(feedback.details), feedback.headline) if feedback else ("", "")
        widest = max(ink.width(title, "bold"), ink.width(headline, "bold") + ink.row)
        right = self.pane.view.right()  # a scroll bar would hide the end, where the change in money stands
        width = min(max(widest, min(ink.width(details, "small"), ink.row * _TAG_ROWS)) + 2 * PAD, right - 4)
        below = ink.wrapped_height(width - 2 * PAD, details) + 2 if details else 0
        height = ink.row * (2 if feedback else 1) + below + PAD
        top = near.bottom() if near.bottom() + height < self.height() else near.top() - height
        box = QRectF(max(2, min(near.right(), right - width - 2)), max(2, top), width, height)
        ink.box(box.translated(1, 2), faded("black", 0.18))
        ink.box(box, ink.shades.surface, tone_colours(feedback.tone)[0] if feedback else ink.shades.accent)
        row = QRectF(box.left() + PAD, box.top() + PAD / 2, width - 2 * PAD, ink.row)
        ink.left(QRectF(row), title, face="bold")
        if feedback:
            ink.toned(row.translated(0, ink.row), feedback.tone, headline, "bold")
            ink.wrapped(QRectF(row.left(), row.top() + 2 * ink.row, row.width(), below), details)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.draw(Ink(painter, self))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.arrange()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.dragging:
            self.give_up()
        elif event.button() == Qt.MouseButton.LeftButton and self.press(event.position(), event.modifiers()):
            self._pressed = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, pressed = event.position(), self._pressed
        if pressed is not None and (point - pressed).manhattanLength() >= QApplication.startDragDistance():
            self._pressed = None
            self.lift(pressed)
            if self.dragging:
                self.pointer = point
                self.setCursor(Qt.CursorShape.ClosedHandCursor)
                self._scrolling.start()
        if self.pointer is not None:
            self._point_at(point)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.pointer is not None:
            self._point_at(event.position())
            self.drop(event.modifiers())
        elif self._pressed is not None:
            self._pressed = None
            self.click(event.position(), event.modifiers())

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.let_go()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = "" if self.dragging else self.explain(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tip(text), self)
            return True
        return super().event(event)

    def aim_again(self) -> None:
        """After a scroll, something else is under the pointer."""
        if self.pointer is not None:
            self._point_at(self.pointer)

    def _point_at(self, point: QPointF) -> None:
        self.pointer = point
        self.aim(point)
        self.update()

    def _follow_pointer(self) -> None:
        if self.pointer is not None and self.pane.follow(self.pointer):
            self.aim_again()
