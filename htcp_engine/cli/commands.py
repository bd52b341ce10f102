"""The commands and their options. What takes time to import is imported by the command that needs it."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import click

from htcp_engine.cli import tables
from htcp_engine.cli.inputs import check_output, left_out, read_input
from htcp_engine.cli.prices import prices_command
from htcp_engine.cli.terminal import compile_if_needed, progress_bar, show, show_json, stop_on_interrupt
from htcp_engine.files.plan_json import line_as_json, plan_as_json, read_kept, read_stale, study_as_json
from htcp_engine.model.erp_link import MOST_QUERY_SECONDS, QUERY_SECONDS
from htcp_engine.model.project import Project
from htcp_engine.project.orders.cautions import cautions
from htcp_engine.project.planning.request import request, with_plan
from htcp_engine.project.state.project_state import state_of
from htcp_engine.search.run import METHODS, Method, Progress
from htcp_engine.search.solve import DEFAULT_SECONDS, MOST_ITERATIONS, MOST_THREADS, Solution, solve
from htcp_engine.search.study.findings import MOST_RUNS
from htcp_engine.search.warm import kernels_of
from htcp_engine.text.units import price
from htcp_engine.version import __version__

Command = Callable[..., None]

_FILE = click.Path(path_type=Path, readable=False)  # the readers say what is wrong with a file, in better words
_STOPPED = "The search was stopped. This is the best plan that it had found."


def _reads_orders(command: Command) -> Command:
    settings = "Furnaces, rules and weights. Left out: the project's own, or the shop template."
    for option in (
        click.option("--json", "as_json", is_flag=True, help="Print JSON in place of tables."),
        click.option("--sheet", metavar="NAME", help="The sheet to read, where a workbook has several."),
        click.option("--settings", type=_FILE, metavar="S.toml", help=settings),
        click.argument("orders", type=_FILE),
    ):
        command = option(command)
    return command


def _reads_a_database(command: Command) -> Command:
    limit = click.IntRange(1, MOST_QUERY_SECONDS)
    wait = f"How long to wait for the database. Left out: {QUERY_SECONDS}."
    command = click.option("--odbc-seconds", type=limit, default=QUERY_SECONDS, metavar="N", help=wait)(command)
    odbc = "Ask this database. ORDERS is then a file that holds one SQL query."
    return click.option("--odbc", metavar="CONNECTION", help=odbc)(command)


def _searches(command: Command) -> Command:
    threads = click.IntRange(1, MOST_THREADS)
    command = click.option("--threads", type=threads, metavar="N", help="Left out: one for each core.")(command)
    return click.option("--seed", default=0, metavar="K", show_default=True, help="For the random numbers.")(command)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, message="HTCP %(version)s")
def htcp() -> None:
    """Plans heat-treatment charges. ORDERS is a spreadsheet, a text table or an HTCP project."""


htcp.add_command(prices_command)


@htcp.command("plan")
@_reads_orders
@_reads_a_database
@click.option("--method", type=click.Choice(METHODS), default="hybrid", show_default=True, help="How to search.")
@click.option("--seconds", type=float, metavar="N", help=f"Search so long. Left out: {DEFAULT_SECONDS}.")
@click.option(
    "--iterations",
    type=click.IntRange(1, MOST_ITERATIONS),
    metavar="N",
    help="Search so many steps, so that a seed always gives the same plan.",
)
@_searches
@click.option("--keep", type=_FILE, metavar="PLAN.json", help="Its charges stay; the rest is planned round them.")
@click.option("--from", "begin", type=_FILE, metavar="PLAN.json", help="Change this plan only for a real gain.")
@click.option("--xlsx", type=_FILE, metavar="OUT.xlsx", help="Also write the plan as a workbook.")
def plan_command(
    orders: Path,
    settings: Path | None,
    sheet: str | None,
    as_json: bool,
    odbc: str | None,
    odbc_seconds: int,
    method: Method,
    seconds: float | None,
    iterations: int | None,
    seed: int,
    threads: int | None,
    keep: Path | None,
    begin: Path | None,
    xlsx: Path | None,
) -> None:
    """Plan the charges. Ctrl+C gives the best plan so far."""
    if seconds is not None and iterations is not None:
        raise click.UsageError("Give --seconds or --iterations, not both.")
    if xlsx:
        check_output(xlsx, orders, settings, keep, begin)
    # A day with no open orders is no fault.
    project = read_input(orders, settings, sheet, may_be_empty=True, odbc=odbc, odbc_seconds=odbc_seconds)
    asked, evaluator = request(project, project.start), state_of(project).evaluator
    kept = read_kept(keep, evaluator, asked.keep) if keep else asked.keep
    stale, dropped = read_stale(begin, evaluator) if begin else ((), [])

    def search(may_compile: bool) -> Solution:
        with stop_on_interrupt() as stop, progress_bar(_stage) as progress:
            return solve(
                asked.problem,
                method,
                seed=seed,
                seconds=seconds,
                iterations=iterations,
                threads=threads,
                keep=kept,
                start_from=stale,
                steady=begin is not None,
                fallback=asked.drafts,
                stop=stop,
                progress=progress,
                may_compile=may_compile,
                specs=evaluator.specs,
            )

    compile_if_needed(kernels_of(method))
    solution = first = search(may_compile=False)
    if first.awaits and not first.stopped:
        compile_if_needed(first.awaits, lambda: _give(replace(first, stopped=True), project, dropped, xlsx, as_json))
        solution = search(may_compile=True)
    with stop_on_interrupt():  # a Ctrl+C that comes just too late for the search must not cost the plan
        _give(solution, project, dropped, xlsx, as_json)


def _give(solution: Solution, project: Project, dropped: list[str], xlsx: Path | None, as_json: bool) -> None:
    doubts = [caution.text for caution in cautions(state_of(project))]
    messages = (*[_STOPPED] * solution.stopped, *solution.messages, *dropped, *left_out(project), *doubts)
    solution = replace(solution, messages=messages)
    plan = state_of(with_plan(project, project.start, solution.charges))
    try:
        if xlsx:
            from htcp_engine.files.exports import write_workbook

            write_workbook(xlsx, plan.project)
    finally:  # a workbook that Excel holds open must not cost the plan
        if as_json:
            show_json(plan_as_json(solution, plan))
        else:
            show(tables.plan_text(solution, plan))


@htcp.command("orders")
@_reads_orders
@_reads_a_database
def orders_command(
    orders: Path, settings: Path | None, sheet: str | None, as_json: bool, odbc: str | None, odbc_seconds: int
) -> None:
    """Print the order lines as they are read."""
    project = read_input(orders, settings, sheet, odbc=odbc, odbc_seconds=odbc_seconds)
    lines = list(state_of(project).book.lines.values())
    if as_json:
        show_json([line_as_json(line) for line in lines])
    else:
        show(tables.orders_text(lines, project.settings.units))


@htcp.command("study")
@_reads_orders
@click.option(
    "--runs", type=click.IntRange(1, MOST_RUNS), default=10, metavar="N", show_default=True, help="Runs on each set."
)
@_searches
def study_command(
    orders: Path, settings: Path | None, sheet: str | None, as_json: bool, runs: int, seed: int, threads: int | None
) -> None:
    """Compare the standard GA with the IGA on the article's candidate sets."""
    project = read_input(orders, settings, sheet)
    compile_if_needed(kernels_of("iga"))
    with stop_on_interrupt() as stop, progress_bar(_stage) as progress:
        from htcp_engine.search.study.experiment import study

        found = study(state_of(project).problem, runs=runs, seed=seed, threads=threads, stop=stop, progress=progress)
    if as_json:
        show_json(study_as_json(found))
    else:
        show(tables.study_text(found, project.settings.units))


@htcp.command("chart")
@click.argument("files", type=_FILE, nargs=-1, required=True, metavar="FILE...")
@click.option("--low", type=float, required=True, metavar="C", help="The lower end of the band, in °C.")
@click.option("--high", type=float, required=True, metavar="C", help="The upper end of the band, in °C.")
@click.option("--channels", default="", metavar="NAME,NAME", help="Left out: every measured temperature.")
@click.option("--time-zone", metavar="NAME", help="Such as Europe/Berlin, for a night on which the clocks change.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON in place of a table.")
def chart_command(
    files: tuple[Path, ...], low: float, high: float, channels: str, time_zone: str | None, as_json: bool
) -> None:
    """Find the soak in a furnace recorder's export. Several files are one run."""
    if not low <= high:
        raise click.UsageError("--low and --high must be numbers, and --low no more than --high.")
    from htcp_engine.cli.chart import chart_as_json, chart_text

    found = chart_as_json(files, low, high, channels, time_zone)
    if as_json:
        show_json(found)
    else:
        show(chart_text(found))


@htcp.command("learn")
@click.argument("file", type=_FILE)
@click.option("--json", "as_json", is_flag=True, help="Print JSON in place of tables.")
def learn_command(file: Path, as_json: bool) -> None:
    """Show what the records teach. FILE is a project, or a table of past results."""
    from htcp_engine.cli.learning import learn

    learn(file, as_json)


def _stage(progress: Progress) -> str:
    return progress.stage if progress.cost is None else f"{progress.stage}: cost {price(progress.cost)}"
