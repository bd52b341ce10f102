"""The JSON of the commands: a plan, order lines and a study going out, and a plan's charges coming back in."""

import json
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Annotated

import msgspec
from msgspec import Meta, Struct
from msgspec.structs import asdict, replace

from htcp_engine.errors import InputError
from htcp_engine.explain.reasons import waiting_reasons
from htcp_engine.files.disk import read_bytes
from htcp_engine.model.charge import Charge, Pieces, Spot
from htcp_engine.model.clock import as_stated, is_repeated, on_clock, wall
from htcp_engine.model.columns import COLUMNS, MOST_PIECES, YEARS, to_iso
from htcp_engine.model.line import Line, cells_of
from htcp_engine.model.settings import Degrees
from htcp_engine.project.state.order_status import order_statuses
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.placement import run_kwh
from htcp_engine.search.solve import Solution
from htcp_engine.search.study.findings import RunFigures, Study
from htcp_engine.text.language import ENGLISH, in_language
from htcp_engine.text.units import some_of

Json = dict[str, object]

_MOST_BYTES = 100_000_000
_MOST_NAMED = 5
_ALWAYS_TOLD = ("unused", "mismatch", "waiting", "late", "left_due", "energy", "changeover", "split")  # terms
_OF_A_SET = ("cooling", "treatment", "family", "furnace", "low_c", "high_c", "count", "weight_kg", "rank")


@in_language(ENGLISH)
def plan_as_json(solution: Solution, plan: ProjectState) -> Json:
    report = plan.report
    reasons = waiting_reasons(plan.evaluator, report, plan.project.last_number, in_points=True).of_all()
    return {
        "method": solution.method,
        "seed": solution.seed,
        "seconds": round(solution.seconds, 3),
        "cost": report.cost,
        "bound": solution.bound,
        "proven": solution.proven,
        "stopped": solution.stopped,
        "messages": list(solution.messages),
        "terms": {name: value for name, value in report.terms.items() if value or name in _ALWAYS_TOLD},
        "charges": [_charge_as_json(plan, position) for position in range(len(report.charges))],
        "waiting": [{"id": name, "quantity": n, "reason": reasons[name].text} for name, n in report.waiting.items()],
        "orders": [
            {"id": one.id, "finish": one.finish and to_iso(one.finish), "planned": one.planned, "late": one.late}
            for one in order_statuses(plan.project)
        ],
    }


def _charge_as_json(plan: ProjectState, position: int) -> Json:
    charge, load = plan.report.charges[position], plan.report.loads[position]
    return {
        "name": plan.name(position),
        "furnace": charge.furnace,
        "cooling": load.cooling,
        "treatment": load.treatment,
        "family": load.family,
        "set_point_c": charge.set_point_c,
        "central": load.central,
        "hold_h": load.hold_h,
        "load_kg": load.kg,
        "fill": round(load.fill, 6),
        "variance": round(load.variance, 6),
        "fitness": round(load.fitness(plan.problem.settings), 8),
        "loaded": to_iso(charge.loaded),
        "start": to_iso(charge.start),
        "end": to_iso(charge.end),
        **({"timer": to_iso(charge.start)} if charge.timer == charge.start else {}),
        "kwh": round(run_kwh(load, charge), 4),
        "money": None if (money := plan.report.bills[position]) is None else round(money, 4),
        "pieces": [{"id": part.id, "quantity": part.quantity} for part in charge.pieces],
        **({"layout": [asdict(spot) for spot in load.layout]} if load.furnace.hearth_mm else {}),
    } | ({} if charge.number is None else {"number": charge.number, "state": charge.state})


def line_as_json(line: Line) -> Json:
    """Every column, as a clean order file has it. An empty cell is null."""
    cells = {"quantity": 1} | cells_of(line)
    return {name: "yes" if cells.get(name) is True else cells.get(name) for name in COLUMNS}


@in_language(ENGLISH)
def study_as_json(study: Study) -> Json:
    def figures(runs: RunFigures) -> Json:
        fitness = {"best": runs.best, "mean": runs.mean, "worst": runs.worst}
        return {**{name: round(value, 10) for name, value in fitness.items()}, "seconds": round(runs.seconds, 6)}

    sets = [
        {name: getattr(one, name) for name in _OF_A_SET}
        | {"score": round(one.score, 4), "optimum": one.optimum and round(one.optimum, 10)}
        | {"ga": figures(one.ga), "iga": figures(one.iga)}
        for one in study.sets
    ]
    return {"runs": study.runs, "stopped": study.stopped, "sets": sets}


class _Pieces(Struct):
    id: str
    quantity: Annotated[int, Meta(ge=1, le=MOST_PIECES)]


class _Spot(Spot, frozen=True, forbid_unknown_fields=False):
    pass


class _Charge(Struct):
    """Its other keys follow from these, and are not read."""

    furnace: str
    set_point_c: Degrees
    loaded: str
    start: str
    end: str
    pieces: Annotated[list[_Pieces], Meta(min_length=1)]
    layout: list[_Spot] | None = None
    timer: str | None = None


def read_kept(path: Path, evaluator: Evaluator, fixed: Sequence[Charge] = ()) -> tuple[Charge, ...]:
    """The charges that are `fixed` already, and those of the file, pinned.

    They may break rules, as facts do. But they must be about these orders and these furnaces.
    """
    kept, known = list(fixed), {(charge.furnace, charge.loaded, charge.pieces) for charge in fixed}
    planned: Counter[str] = Counter()
    for charge in fixed:
        planned.update({part.id: part.quantity for part in charge.pieces})
    for number, charge in enumerate(_read_charges(path, evaluator.settings.planning.time_zone), 1):
        if (charge.furnace, charge.loaded, charge.pieces) in known:
            continue
        where = f"{path}, charge {number}"
        if charge.furnace not in evaluator.furnaces:
            raise InputError(f'{where}: the settings have no furnace called "{charge.furnace}".')
        for part in charge.pieces:
            if part.id not in evaluator.specs:
                raise InputError(f"{where}: {part.id} is not among the orders that are left to plan.")
            planned[part.id] += part.quantity
            if planned[part.id] > (has := evaluator.specs[part.id].line.quantity):
                raise InputError(f"{where}: {part.id} has {_counted(has, 'piece')}, but {planned[part.id]:,} are kept.")
        kept.append(replace(charge, state="pinned"))
    return tuple(kept)


def read_stale(path: Path, evaluator: Evaluator) -> tuple[tuple[Charge, ...], list[str]]:
    """A plan to start from, and messages on what it names that is gone."""
    charges = _read_charges(path, evaluator.settings.planning.time_zone)
    furnaces = {charge.furnace: None for charge in charges if charge.furnace not in evaluator.furnaces}
    lines = {part.id: None for charge in charges for part in charge.pieces if part.id not in evaluator.specs}
    messages = [
        f"{path.name} names {_counted(len(gone), noun)} that the {source} no longer have: "
        f"{some_of(list(gone), _MOST_NAMED)}."
        for gone, noun, source in ((furnaces, "furnace", "settings"), (lines, "line", "orders"))
        if gone
    ]
    return charges, messages


def _counted(how_many: int, noun: str) -> str:
    """Only the commands read a plan, and they stay English."""
    return f"{how_many:,} {noun}{'s' * (how_many != 1)}"


def _read_charges(path: Path, zone: str | None) -> tuple[Charge, ...]:
    content = read_bytes(path, _MOST_BYTES)
    try:
        plan = json.loads(content)  # it knows UTF-16 too, which is what Windows PowerShell's > writes
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: it is not valid JSON ({error.msg}).") from None
    except (ValueError, RecursionError):
        raise InputError(f"{path} is not valid JSON.") from None
    if not (isinstance(plan, dict) and isinstance(plan.get("charges"), list)):
        raise InputError(f'{path} is not a plan: it has no list of "charges". Make one with htcp plan --json.')
    charges = []
    for number, entry in enumerate(plan["charges"], 1):
        try:
            charges.append(_charge(msgspec.convert(entry, _Charge, strict=False), zone))
        except ValueError as error:
            cause = str(error).replace("`$.", "`").replace("`", '"').replace("Object missing", "it lacks the")
            raise InputError(f"{path}, charge {number}: {cause[:1].lower()}{cause[1:]}.") from None
    return tuple(charges)


def _charge(entry: _Charge, zone: str | None) -> Charge:
    loaded, start, end = (_moment(key, getattr(entry, key), zone) for key in ("loaded", "start", "end"))
    if not loaded <= start <= end:
        raise ValueError('"loaded", "start" and "end" are not in that order')
    name, times = Counter(part.id for part in entry.pieces).most_common(1)[0]
    if times > 1:
        raise ValueError(f"it lists {name} twice")
    pieces = tuple(Pieces(part.id, part.quantity) for part in entry.pieces)
    layout = tuple(Spot(**asdict(spot)) for spot in entry.layout or ())
    return Charge(
        furnace=entry.furnace,
        pieces=pieces,
        set_point_c=entry.set_point_c,
        loaded=loaded,
        start=start,
        end=end,
        layout=layout,
        timer=None if entry.timer is None else _moment("timer", entry.timer, zone),
    )


def _moment(key: str, text: str, zone: str | None) -> datetime:
    try:
        stated = datetime.fromisoformat(text)
        moment = as_stated(stated, zone)
    except (ValueError, OverflowError):
        stated = moment = datetime.min
    if moment.tzinfo or moment.second or moment.microsecond or not YEARS[0] <= moment.year < YEARS[-1] + 200:
        raise ValueError(f'"{key}" must be a local time in whole minutes, such as 2027-01-04T06:00, not "{text[:40]}"')
    if wall(moment) != wall(stated):
        raise ValueError(f'"{key}" is {text}, which the clocks skip in {zone}')
    if is_repeated(moment) and not stated.tzinfo:
        first, second = (to_iso(on_clock(stated.replace(fold=fold), zone)) for fold in (0, 1))
        raise ValueError(f'"{key}" is {text}, which comes twice in {zone}: write {first} or {second}')
    return moment
