"""What a study finds, and its tables. It is apart from the study itself, so that showing them needs no numba."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from htcp_engine.rules.load import Load
from htcp_engine.text.units import Units, count, number

MOST_RUNS = 1000

Entry = str | float | None


@dataclass(frozen=True)
class RunFigures:
    """One algorithm's runs on one set. A run that found no charge of the minimum load has fitness 0."""

    best: float
    mean: float
    worst: float
    seconds: float  # of one run
    best_curve: tuple[float, ...]  # the best so far and the population's mean by generation, averaged over the runs
    mean_curve: tuple[float, ...]


@dataclass(frozen=True)
class StudiedSet:
    cooling: str
    treatment: str
    family: str
    furnace: str
    low_c: float
    high_c: float
    count: int
    weight_kg: float
    score: float
    rank: int
    optimum: float | None
    ga: RunFigures
    iga: RunFigures
    charge: Load | None  # the first charge of the IGA's best run

    @property
    def group(self) -> str:
        return ", ".join(filter(None, (self.cooling, self.treatment, self.family)))

    def name(self, units: Units) -> str:
        return f"{self.group} {units.band(self.low_c, self.high_c)}"

    def charge_table(self, units: Units) -> "StudyTable":
        headings = (
            StudyHeading("Order"),
            StudyHeading("Pieces", 0),
            StudyHeading(f"Weight ({units.symbol('weight')})", 1),
            StudyHeading(f"Temperature ({units.symbol('temperature')})", 0, grouped=False),
            StudyHeading("T (days)", 1),
        )
        rows = tuple(
            (
                spec.line.id,
                pieces,
                units.shown("weight", spec.grams * pieces / 1000),
                units.shown("temperature", spec.line.temperature_c),
                spec.urgency**-2,
            )
            for spec, pieces in (self.charge.contents if self.charge else ())
        )
        return StudyTable("Best charge", headings, rows)

    def charge_summary(self, units: Units) -> str:
        if not (load := self.charge):
            return f"The IGA found no charge of the minimum load in {self.name(units)}."
        return (
            f"The IGA's best charge in {self.name(units)}: {units.weight(load.kg)}, {100 * load.fill:.1f} % full, "
            f"variance {number(load.variance, 1)} °C², urgency term {load.urgency_term:.3f}, "
            f"fitness {self.iga.best:.{_decimals(self.iga.best)}f}."
        )


class StudyHeading(NamedTuple):
    text: str
    decimals: int | None = None  # None: the column holds words
    grouped: bool = True  # with thousands marks

    def shown(self, entry: Entry) -> str:
        if entry is None or isinstance(entry, str):
            return "–" if entry is None else entry
        return f"{entry:{',' * self.grouped}.{self.decimals}f}"


@dataclass(frozen=True)
class StudyTable:
    title: str
    headings: tuple[StudyHeading, ...]
    rows: tuple[tuple[Entry, ...], ...]

    def texts(self) -> list[list[str]]:
        return [list(map(StudyHeading.shown, self.headings, row)) for row in self.rows]


@dataclass(frozen=True)
class Study:
    runs: int
    sets: tuple[StudiedSet, ...]
    stopped: bool = False

    @property
    def winner(self) -> StudiedSet:
        """The article's answer is the best result over all sets. There must be a set."""
        return max(self.sets, key=lambda one: one.iga.best)

    def sets_table(self, units: Units) -> StudyTable:
        weight = StudyHeading(f"Weight ({units.symbol('weight')})", 0)
        headings = (StudyHeading("Lines", 0), weight, StudyHeading("Score", 1), StudyHeading("Rank", 0))
        rows = [(one.count, units.shown("weight", one.weight_kg), one.score, one.rank) for one in self.sets]
        return self._table("Candidate sets", units, headings, rows)

    def results_table(self, units: Units) -> StudyTable:
        decimals = _decimals(max((one.iga.best for one in self.sets), default=0))
        figures = {"best": decimals, "mean": decimals, "worst": decimals, "s": 3}
        headings = [
            StudyHeading(f"{name} {what}", places) for name in ("GA", "IGA") for what, places in figures.items()
        ]
        rows = [(*_entries(one.ga), *_entries(one.iga), one.optimum) for one in self.sets]
        return self._table("GA beside IGA", units, (*headings, StudyHeading("Optimum", decimals)), rows)

    @property
    def summary(self) -> str:
        if not self.sets:
            return "Stopped before a set was done." if self.stopped else "No line can be planned, so there is no set."
        ga, iga = fmean(one.ga.mean for one in self.sets), fmean(one.iga.mean for one in self.sets)
        decimals = _decimals(iga) + 1
        text = f"Mean fitness over {count(len(self.sets), 'set')}, {count(self.runs, 'run')} each: "
        text += f"GA {ga:.{decimals}f}, IGA {iga:.{decimals}f}."
        if gaps := self.gaps:
            known = count(sum(one.optimum is not None for one in self.sets), "set")
            text += f" Below the optimum, known for {known}: GA {100 * gaps[0]:.2f} %, IGA {100 * gaps[1]:.2f} %."
        return f"Stopped early. {text}" if self.stopped else text

    @property
    def gaps(self) -> tuple[float, float] | None:
        """How far the GA's and the IGA's means lie below the optimum, on average, where that is known."""
        known = [(one.ga.mean / one.optimum, one.iga.mean / one.optimum) for one in self.sets if one.optimum]
        if not known:
            return None
        return max(0.0, 1 - fmean(ga for ga, _ in known)), max(0.0, 1 - fmean(iga for _, iga in known))

    def _table(
        self, title: str, units: Units, headings: Sequence[StudyHeading], rows: Sequence[Sequence[Entry]]
    ) -> StudyTable:
        """Each row begins with its set's name. The furnace is named only where there are several."""
        first = 0 if len({one.furnace for one in self.sets}) > 1 else 1
        names = [(one.furnace, one.group, units.band(one.low_c, one.high_c))[first:] for one in self.sets]
        whole = tuple((*name, *row) for name, row in zip(names, rows, strict=True))
        return StudyTable(title, (*map(StudyHeading, ("Furnace", "Group", "Window")[first:]), *headings), whole)


def _entries(figures: RunFigures) -> tuple[Entry, ...]:
    return figures.best or None, figures.mean or None, figures.worst or None, figures.seconds


def _decimals(fitness: float) -> int:
    """The printed formula gives a far smaller fitness than the one of the article's tables."""
    return 4 if fitness >= 0.01 else 7
