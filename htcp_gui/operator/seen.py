"""Which sheets were shown and printed at this computer. That tells the operator when a paper is out of date."""

from htcp_engine.model.charge import Charge
from htcp_engine.model.digest import short_digest
from htcp_engine.model.project import Project
from htcp_engine.text.translation import tr
from htcp_gui.core.preferences import preferences


class Seen:
    """For one project. It is kept with the user's preferences, so it outlasts the window."""

    def __init__(self, project: Project) -> None:
        self._store = preferences()
        self._store.beginGroup(f"operator/{short_digest(project.id)}")
        self._live = {charge.number: charge for charge in project.charges if charge.on_floor}
        finished = {record.charge.number for record in project.history}
        for number in self._numbers():
            if number in finished:
                self._store.remove(str(number))

    def note_shown(self, charges: list[Charge]) -> None:
        for charge in charges:
            self._store.setValue(f"{charge.number}/furnace", charge.furnace)

    def note_printed(self, charge: Charge) -> None:
        self._store.setValue(f"{charge.number}/printed", charge.revision)

    def printed(self, charge: Charge) -> int:
        """The revision that was last printed here, or else by the planner; 0 if none was."""
        here = str(self._store.value(f"{charge.number}/printed", ""))
        return int(here) if here.isdecimal() else charge.printed

    def taken_away(self, furnace: str) -> dict[int, str]:
        """What became of the charges that were shown for this furnace, and left it without being run."""
        gone = {}
        for number in self._numbers():
            if self._store.value(f"{number}/furnace") == furnace:
                if (charge := self._live.get(number)) is None:
                    gone[number] = tr("Charge {number} was withdrawn.", number=number)
                elif charge.furnace != furnace:
                    gone[number] = tr("Charge {number} was moved to {furnace}.", number=number, furnace=charge.furnace)
        return gone

    def forget(self, furnace: str) -> None:
        """The operator has read what `taken_away` says."""
        for number in self.taken_away(furnace):
            self._store.remove(f"{number}/furnace" if number in self._live else str(number))

    def _numbers(self) -> list[int]:
        return sorted(int(name) for name in self._store.childGroups() if name.isdecimal())
