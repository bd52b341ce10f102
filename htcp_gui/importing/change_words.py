"""The sentences of the changes page that account for an order's pieces."""

from htcp_engine.project.orders.off_plan import OffPlan
from htcp_engine.project.orders.open_quantity import OpenCount
from htcp_engine.project.orders.row_update import Order
from htcp_engine.text.translation import tr, tr_noop, trn
from htcp_engine.text.units import number

# As a cause after a colon, and as a sentence.
_CLOSED = {
    "cancelled": (tr_noop("the file has it as cancelled"), tr_noop("The file has it as cancelled.")),
    "finished": (tr_noop("the file has it as finished"), tr_noop("The file has it as finished.")),
    "struck out": (tr_noop("the file has it as struck out"), tr_noop("The file has it as struck out.")),
    "no longer open": (tr_noop("the file has it as no longer open"), tr_noop("The file has it as no longer open.")),
}


def taken_off(pieces: int) -> str:
    return trn(
        "{count:,} untreated piece is taken off the plan.", "{count:,} untreated pieces are taken off the plan.", pieces
    )


def why_off(off: OffPlan, order: Order | None) -> str:
    """`order` is None for a line that only shares the fate of one in the file."""
    if off.way == "on hold":
        cause = tr("the file puts it on hold")
    elif off.way == "fault":
        cause = tr("its row will have a fault, and it waits until you mend that")
    elif order is None:
        cause = tr("they go with the step before")
    elif off.way == "removed":
        cause = tr(_CLOSED[order.closed][0]) if order.closed else tr("it is no longer in the file")
    elif order.open_count and order.open_count.in_file < order.open_count.unfinished + off.pieces:
        cause = tr("the file has {open:,} open, fewer than our records explain", open=order.open_count.in_file)
    elif any(change.column == "quantity" for change in order.changes):
        cause = tr("the file lowers the quantity")
    else:
        cause = tr("the file changes its steps")
    return trn(
        "{count:,} untreated piece is taken off the plan: {cause}.",
        "{count:,} untreated pieces are taken off the plan: {cause}.",
        off.pieces,
        cause=cause,
    )


def closed_as(order: Order) -> str:
    return tr(_CLOSED[order.closed][1]) if order.closed else ""


def about_open(figures: OpenCount) -> str:
    """Empty where the file and our records have agreed before, or no piece has begun."""
    pieces, progress = figures.in_file, figures.progress
    if figures.recounted:
        return tr(
            "The file has {pieces:,} open, taken to be others than the {begun:,} in "
            "our records. Check that on the floor.",
            pieces=pieces,
            begun=progress.begun,
        )
    if figures.surplus:
        ours = (
            tr("{pieces:,} ({scrapped:,} scrapped)", pieces=figures.unfinished, scrapped=progress.scrapped)
            if progress.scrapped
            else number(figures.unfinished)
        )
        return tr(
            "The file has {pieces:,} open, our records {ours}. Not booked yet? For new castings, raise Pieces.",
            pieces=pieces,
            ours=ours,
        )
    if figures.in_file < figures.unfinished:
        if figures.unfinished - progress.under_way > figures.in_file:
            return tr(
                "The file has {pieces:,} open. All {unfinished:,} stay on the plan.",
                pieces=pieces,
                unfinished=figures.unfinished,
            )
        return trn(
            "The file has {pieces:,} open. The {count:,} piece released or between steps will still be finished.",
            "The file has {pieces:,} open. The {count:,} pieces released or between steps will still be finished.",
            progress.under_way,
            pieces=pieces,
        )
    return (
        tr("The file has {pieces:,} open, as our records have.", pieces=pieces)
        if figures.news and progress.begun
        else ""
    )
