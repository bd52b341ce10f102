"""Test lots: the castings of one heat that get one kind of treatment. Each charge with some needs its own test bars."""

from collections import Counter

from htcp_engine.rules.load import Load

Lot = tuple[str, tuple[str, str, str]]


def lots_of(load: Load) -> set[Lot]:
    return {(spec.line.heat_no, spec.line.kind) for spec, _ in load.contents if spec.line.heat_no}


def heats_of(load: Load) -> list[str]:
    return sorted({heat for heat, _ in lots_of(load)})


class Lots:
    """Counts the charges of each."""

    def __init__(self) -> None:
        self._charges: Counter[Lot] = Counter()

    def add(self, load: Load) -> None:
        self._charges.update(lots_of(load))

    def remove(self, load: Load) -> None:
        self._charges.subtract(lots_of(load))

    def repeated_by(self, load: Load) -> int:
        """How many of a further charge's lots have a charge already."""
        return sum(self._charges[lot] > 0 for lot in lots_of(load))

    @property
    def repeated(self) -> int:
        """The charges of all lots, beyond one each."""
        return sum(max(0, charges - 1) for charges in self._charges.values())
