"""What a study finds, and its two tables as text."""

from dataclasses import dataclass
from statistics import fmean

from htcp_engine.model.units import Units, count

MOST_RUNS = 1000


@dataclass(frozen=True)
class Figures:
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
    ga: Figures
    iga: Figures

    @property
    def group(self) -> str:
        return ", ".join(filter(None, (self.cooling, self.treatment, self.family)))


@dataclass(frozen=True)
class Table:
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    words: int  # so many columns hold words; the rest hold numbers


@dataclass(frozen=True)
class Study:
    runs: int
    sets: tuple[StudiedSet, ...]
    stopped: bool = False

    def sets_table(self, units: Units) -> Table:
        headings = ("Lines", f"Weight ({units.symbol('weight')})", "Score", "Rank")
        rows = [
            (f"{one.count:,}", f"{units.shown('weight', one.weight_kg):,.0f}", f"{one.score:,.1f}", str(one.rank))
            for one in self.sets
        ]
        return self._table(units, headings, rows)

    def results_table(self, units: Units) -> Table:
        headings = [f"{name} {what}" for name in ("GA", "IGA") for what in ("best", "mean", "worst", "s")]
        rows = [(*_cells(one.ga), *_cells(one.iga), _fitness(one.optimum)) for one in self.sets]
        return self._table(units, (*headings, "Optimum"), rows)

    @property
    def summary(self) -> str:
        if not self.sets:
            return (
                "Stopped before a set was finished." if self.stopped else "No line can be planned, so there is no set."
            )
        ga, iga = fmean(one.ga.mean for one in self.sets), fmean(one.iga.mean for one in self.sets)
        text = f"Mean fitness over {count(len(self.sets), 'set')}, {count(self.runs, 'run')} each: "
        text += f"GA {_fitness(ga)}, IGA {_fitness(iga)}."
        if gaps := self.gaps:
            known = sum(one.optimum is not None for one in self.sets)
            text += f" Below the optimum, known for {known:,}: GA {100 * gaps[0]:.2f} %, IGA {100 * gaps[1]:.2f} %."
        return f"Stopped early. {text}" if self.stopped else text

    @property
    def gaps(self) -> tuple[float, float] | None:
        """How far the GA's and the IGA's means lie below the optimum, on average, where that is known."""
        known = [(one.ga.mean / one.optimum, one.iga.mean / one.optimum) for one in self.sets if one.optimum]
        if not known:
            return None
        return max(0.0, 1 - fmean(ga for ga, _ in known)), max(0.0, 1 - fmean(iga for _, iga in known))

    def _table(self, units: Units, headings: tuple[str, ...], rows: list[tuple[str, ...]]) -> Table:
        first = 0 if len({one.furnace for one in self.sets}) > 1 else 1
        names = [(one.furnace, one.group, units.band(one.low_c, one.high_c))[first:] for one in self.sets]
        whole = tuple((*name, *row) for name, row in zip(names, rows, strict=True))
        return Table((*("Furnace", "Group", "Window")[first:], *headings), whole, 3 - first)


def _cells(figures: Figures) -> tuple[str, ...]:
    return *map(_fitness, (figures.best, figures.mean, figures.worst)), f"{figures.seconds:.3f}"


def _fitness(value: float | None) -> str:
    if not value:
        return "–"
    return f"{value:.4f}" if value >= 0.01 else f"{value:.6f}"
