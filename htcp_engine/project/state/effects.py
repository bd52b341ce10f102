"""What a change of the plan does, in the shop's terms. It counts orders, whatever steps they have."""

from collections.abc import Iterator
from datetime import timedelta

from htcp_engine.project.state.book import order_of
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.report import Report
from htcp_engine.text.message import Message, message, plural
from htcp_engine.text.units import money

NO_EFFECT = message("effect.none", "makes little difference")

_NOTICEABLE = timedelta(hours=1)
_NOTICEABLE_POINTS = 0.005


class Effects:
    """Each is a phrase that begins in lower case. Only lines that are in a charge are looked at: a book may be long."""

    def __init__(self, basis: ProjectState, after: Report) -> None:
        self._basis, self._before, self._after = basis, basis.report, after
        self._changed: dict[str, list[str]] = {}  # the steps that come out otherwise, by order
        for name in self._before.visits.keys() | after.visits.keys():
            if _batches(self._before, name) != _batches(after, name):
                self._changed.setdefault(order_of(basis.project.rows, name), []).append(name)

    def newly_late(self) -> list[str]:
        return sorted(order for order in self._changed if order not in self._basis.late_orders and self._is_late(order))

    def main(self) -> Iterator[Message]:
        """The weightiest first."""
        yield from self._lateness()
        more = len(self._after.charges) - len(self._before.charges)
        if more > 0:
            yield plural("effect.more_charges", "one more charge", "{count:,} more charges", more)
        elif more:
            yield plural("effect.fewer_charges", "one charge fewer", "{count:,} charges fewer", -more)
        yield from self._weight()
        yield from self._splits()

    def bill(self) -> Iterator[Message]:
        """Nothing for a shop with no tariff."""
        change = round((self._after.money or 0) - (self._before.money or 0), 2)
        amount = money(abs(change), self._after.settings.shop.currency)
        if change > 0:
            yield message("effect.dearer", "about {amount} more for energy", amount=amount)
        elif change:
            yield message("effect.cheaper", "about {amount} less for energy", amount=amount)

    def minor(self) -> Iterator[Message]:
        """What else the aim counts."""
        if (change := self._change_in("changeover")) > 0:
            yield message("effect.more_changeover", "more changing over")
        elif change:
            yield message("effect.less_changeover", "less changing over")
        if (change := self._change_in("underload")) > 0:
            yield message("effect.less_even", "less even loads")
        elif change:
            yield message("effect.more_even", "more even loads")
        if (kwh := round(self._after.kwh - self._before.kwh)) > 0:
            yield message("effect.more_energy", "{kwh:,} kWh more", kwh=kwh)
        elif kwh:
            yield message("effect.less_energy", "{kwh:,} kWh less", kwh=-kwh)
        if (change := self._change_in("mismatch")) > 0:
            yield message("effect.off_temperature", "further off temperature")
        elif change:
            yield message("effect.on_temperature", "closer to temperature")

    def _change_in(self, term: str) -> float:
        change = self._after.terms[term] - self._before.terms[term]
        return change if abs(change) >= _NOTICEABLE_POINTS else 0.0

    def _is_late(self, order: str) -> bool:
        after, changed = self._after, self._changed[order]
        if self._basis.late_orders.get(order, set()).difference(changed):
            return True
        for name in changed:
            spec = after.specs[name]
            if _overdue(after, name) or (spec.left_behind and _left(after, name) > 0 and after.waits_late(name)):
                return True
        return False

    def _lateness(self) -> Iterator[Message]:
        if late := self.newly_late():
            yield plural("effect.late", "makes 1 order late", "makes {count:,} orders late", len(late))
        were_late = [order for order in self._changed if order in self._basis.late_orders]
        still_late = [order for order in were_late if self._is_late(order)]
        # One that goes back to wait on hold is no longer late, but nor is it on time.
        saved = [o for o in were_late if o not in still_late and any(n in self._after.visits for n in self._changed[o])]
        if saved:
            yield plural("effect.on_time", "gets 1 order on time", "gets {count:,} orders on time", len(saved))
        shifts = [self._shift(order) for order in still_late]
        if later := sum(shift >= _NOTICEABLE for shift in shifts):
            yield plural("effect.later", "makes 1 late order later", "makes {count:,} late orders later", later)
        if sooner := sum(shift <= -_NOTICEABLE for shift in shifts):
            yield plural(
                "effect.sooner", "gets 1 late order out sooner", "gets {count:,} late orders out sooner", sooner
            )

    def _shift(self, order: str) -> timedelta:
        """How much later a late order comes out. Nothing where some of it waits, before or after."""
        steps, reports = {*self._changed[order], *self._basis.late_orders[order]}, (self._before, self._after)
        if any(_left(report, name) > 0 for report in reports for name in steps):
            return timedelta()
        was, now = (max(_overdue(report, name) for name in steps) for report in reports)
        return now - was

    def _weight(self) -> Iterator[Message]:
        """A casting counts once, however many of its steps come into the plan or leave it."""
        before, after, units = self._before, self._after, self._basis.project.settings.units
        grams = sum(
            max((after.specs[name].grams * (_left(before, name) - _left(after, name)) for name in steps), key=abs)
            for steps in self._changed.values()
        )
        kg = abs(grams) / 1000
        weight = units.tons(kg) if kg >= units.ton[1] else units.weight(kg)
        if grams > 0:
            yield message("effect.more_planned", "{weight} more planned", weight=weight)
        elif grams:
            yield message("effect.less_planned", "{weight} less planned", weight=weight)

    def _splits(self) -> Iterator[Message]:
        split, whole = [], []
        for order, steps in self._changed.items():
            was, now = (max(_places(report, name) for name in steps) for report in (self._before, self._after))
            if now > was:
                split.append(order)
            elif now == 1 < was:
                whole.append(order)
        if split:
            yield plural("effect.splits", "splits {order}", "splits {count:,} orders", len(split), order=split[0])
        if whole:
            yield plural(
                "effect.whole",
                "brings {order} together",
                "brings {count:,} orders together",
                len(whole),
                order=whole[0],
            )


def _batches(report: Report, name: str) -> list[tuple[object, int]]:
    return [(visit.end, visit.pieces) for visit in report.visits.get(name, ())]


def _left(report: Report, name: str) -> int:
    return report.specs[name].line.quantity - sum(visit.pieces for visit in report.visits.get(name, ()))


def _places(report: Report, name: str) -> int:
    return len(report.visits.get(name, ())) + (_left(report, name) > 0)


def _overdue(report: Report, name: str) -> timedelta:
    """Of its last planned piece."""
    due = report.specs[name].due
    return max([timedelta(), *(visit.end - due for visit in report.visits.get(name, ()) if due)])
