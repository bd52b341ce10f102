"""What `htcp learn` prints."""

from pathlib import Path
from typing import Any

from htcp_engine.cli.tables import text_table
from htcp_engine.cli.terminal import show, show_json
from htcp_engine.files.past_results import read_past_results
from htcp_engine.files.project_file import is_project, read_project
from htcp_engine.files.settings_file import shop_template
from htcp_engine.project.learning import wording
from htcp_engine.project.learning.defects import Defects, PassRate, defects
from htcp_engine.project.learning.first_time import first_time_results
from htcp_engine.project.learning.times import TimeFinding, times
from htcp_engine.text.units import Units


def learn(path: Path, as_json: bool) -> None:
    project = read_project(path) if is_project(path) else None
    settings = project.settings if project else shop_template()
    results = first_time_results(project) if project else read_past_results(path, settings)
    found, timed, messages = defects(results.rows), times(project) if project else (), list(wording.left_out(results))
    messages += (f"{wording.recipe_title(one)}: {wording.far_off_note(one)}" for one in found.recipes if one.far_off)
    if not results.rows:
        messages.insert(0, "Too little data: no first-time results are recorded yet.")
    if as_json:
        show_json(_as_json(found, timed) | {"messages": messages})
    else:
        show("\n\n".join(filter(None, (*_as_text(found, timed, settings.units), "\n".join(messages)))))


def _as_json(found: Defects, timed: tuple[TimeFinding, ...]) -> dict[str, Any]:
    def rate(of: PassRate) -> dict[str, Any]:
        interval = of.interval and [round(of.interval.low, 4), round(of.interval.high, 4)]
        counts = {"pieces": of.pieces, "failed": of.failed, "charges": of.charges}
        return counts | {"pass_rate": round(of.share, 4), "interval": interval}

    return {
        "recipes": [
            {"name": one.name, **rate(one.rate), "mismatch_factor": one.mismatch_factor, "verdict": one.verdict}
            for one in found.recipes
        ],
        "furnaces": [{"name": name, **rate(one)} for name, one in found.furnaces.items()],
        "times": [
            {
                "furnace": one.furnace,
                "key": one.key,
                "charges": len(one.points),
                "setting": one.setting,
                "measured": one.measured and round(one.measured.value, 3),
                "interval": one.measured and [round(one.measured.low, 3), round(one.measured.high, 3)],
                "proposed": one.proposed,
            }
            for one in timed
        ],
    }


def _as_text(found: Defects, timed: tuple[TimeFinding, ...], units: Units) -> list[str]:
    parts, headings = [], wording.rate_headings()
    if found.recipes:
        rows = [
            (wording.recipe_title(r), *wording.rate_cells(r.rate), wording.recipe_verdict(r)) for r in found.recipes
        ]
        parts.append(text_table(("Recipe", *headings, "Away from its temperature"), rows, "<>>>>><"))
    parts += (f"{one.name}: {wording.recipe_evidence(one, units)}" for one in found.recipes if one.mismatch_factor)
    if found.furnaces:
        rows = [(name, *wording.rate_cells(rate)) for name, rate in found.furnaces.items()]
        parts.append(text_table(("Furnace", *headings), rows, "<>>>>>"))
    if timed:
        parts.append(text_table(wording.time_headings(), [wording.time_cells(one, units) for one in timed], "<<>>>><"))
    return parts + [wording.time_evidence(one, units) for one in timed if one.proposed is not None]
