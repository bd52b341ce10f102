"""What a study finds, and its tables. It is apart from the study itself, so that showing them needs no numba."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from htcp_engine.model.words import cooling_name, family_name, treatment_name
from htcp_engine.rules.load import Load
from htcp_engine.text.translation import tr, tr_noop, trc, trn
from htcp_engine.text.units import Units, listed, marked, number, sentences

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
        return listed(
            filter(None, (cooling_name(self.cooling), treatment_name(self.treatment), family_name(self.family)))
        )

    def name(self, units: Units) -> str:
        return f"{self.group} {units.band(self.low_c, self.high_c)}"

    def charge_table(self, units: Units) -> "StudyTable":
        headings = (
            StudyHeading(tr("Order")),
            StudyHeading(tr("Pieces"), 0),
            StudyHeading(tr("Weight ({unit})", unit=units.symbol("weight")), 1),
            StudyHeading(tr("Temperature ({unit})", unit=units.symbol("temperature")), 0, grouped=False),
            StudyHeading(tr("T (days)"), 1),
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
        return StudyTable(tr("Best charge"), headings, rows)

    def charge_summary(self, units: Units) -> str:
        if not (load := self.charge):
            return tr("The IGA found no charge of the minimum load in {set}.", set=self.name(units))
        fitness = marked(f"{self.iga.best:.{_decimals(self.iga.best)}f}")
        return tr(
            "The IGA's best charge in {set}: {weight}, {fill:.1f} % full, variance {variance} °C², "
            "urgency term {urgency_term:.3f}, fitness {fitness}.",
            set=self.name(units),
            weight=units.weight(load.kg),
            fill=100 * load.fill,
            variance=number(load.variance, 1),
            urgency_term=load.urgency_term,
            fitness=fitness,
        )


class StudyHeading(NamedTuple):
    text: str
    decimals: int | None = None  # None: the column holds words
    grouped: bool = True  # with thousands marks

    def shown(self, entry: Entry) -> str:
        if entry is None or isinstance(entry, str):
            return "–" if entry is None else entry
        return marked(f"{entry:{',' * self.grouped}.{self.decimals}f}")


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
        weight = StudyHeading(tr("Weight ({unit})", unit=units.symbol("weight")), 0)
        headings = (StudyHeading(tr("Lines"), 0), weight, StudyHeading(tr("Score"), 1), StudyHeading(tr("Rank"), 0))
        rows = [(one.count, units.shown("weight", one.weight_kg), one.score, one.rank) for one in self.sets]
        return self._table(tr("Candidate sets"), units, headings, rows)

    def results_table(self, units: Units) -> StudyTable:
        decimals = _decimals(max((one.iga.best for one in self.sets), default=0))
        figures = {
            tr_noop("{method} best"): decimals,
            tr_noop("{method} mean"): decimals,
            tr_noop("{method} worst"): decimals,
            "{method} s": 3,
        }
        headings = [
            StudyHeading(tr(what, method=name), places) for name in ("GA", "IGA") for what, places in figures.items()
        ]
        rows = [(*_entries(one.ga), *_entries(one.iga), one.optimum) for one in self.sets]
        return self._table(tr("GA beside IGA"), units, (*headings, StudyHeading(tr("Optimum"), decimals)), rows)

    @property
    def summary(self) -> str:
        if not self.sets:
            return (
                tr("Stopped before a set was done.")
                if self.stopped
                else tr("No line can be planned, so there is no set.")
            )
        ga, iga = fmean(one.ga.mean for one in self.sets), fmean(one.iga.mean for one in self.sets)
        decimals = _decimals(iga) + 1
        parts = [
            tr("Stopped early.") if self.stopped else "",
            tr(
                "Mean fitness over {sets}, {runs} each: GA {ga}, IGA {iga}.",
                sets=_sets(len(self.sets)),
                runs=trn("{count:,} run", "{count:,} runs", self.runs),
                ga=marked(f"{ga:.{decimals}f}"),
                iga=marked(f"{iga:.{decimals}f}"),
            ),
        ]
        if gaps := self.gaps:
            known = _sets(sum(one.optimum is not None for one in self.sets))
            parts.append(
                tr(
                    "Below the optimum, known for {sets}: GA {ga:.2f} %, IGA {iga:.2f} %.",
                    sets=known,
                    ga=100 * gaps[0],
                    iga=100 * gaps[1],
                )
            )
        return sentences(*parts)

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
        return StudyTable(
            title,
            (*map(StudyHeading, (tr("Furnace"), tr("Group"), trc("of temperatures", "Window"))[first:]), *headings),
            whole,
        )


def _sets(how_many: int) -> str:
    return trn("{count:,} set", "{count:,} sets", how_many)


def _entries(figures: RunFigures) -> tuple[Entry, ...]:
    return figures.best or None, figures.mean or None, figures.worst or None, figures.seconds


def _decimals(fitness: float) -> int:
    """The printed formula gives a far smaller fitness than the one of the article's tables."""
    return 4 if fitness >= 0.01 else 7
