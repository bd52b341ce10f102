"""The command `htcp prices`."""

from pathlib import Path

import click

from htcp_engine.cli.terminal import show, show_json, tell
from htcp_engine.errors import InputError
from htcp_engine.files.prices.values import UNITS, Answers, OpenQuestion
from htcp_engine.files.settings_faults import unknown_zone
from htcp_engine.model.clock import zone_names


@click.command("prices")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--zone", default="", metavar="NAME", help="Any part of a bidding zone's name, where there are several.")
@click.option("--unit", type=click.Choice(list(UNITS), case_sensitive=False), help="Where the file names none.")
@click.option("--dates", type=click.Choice(["dmy", "mdy"]), help="Where a date can be read in both ways.")
@click.option("--time-zone", default="", metavar="NAME", help="Where the file names none. Left out: Europe/Berlin.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON in place of a table.")
def prices_command(file: Path, zone: str, unit: str | None, dates: str | None, time_zone: str, as_json: bool) -> None:
    """Print a file's day-ahead prices, each for a kWh."""
    from htcp_engine.files.prices.reading import read_prices

    if time_zone and time_zone not in zone_names():
        raise InputError(f"--time-zone: {unknown_zone(time_zone)}")
    try:
        read = read_prices(file, Answers(zone, unit or "", dates or "", time_zone))
    except OpenQuestion as question:
        choices = "NAME" if question.name == "zone" else " or ".join(question.choices)
        raise InputError(f"{question} Say which with --{question.name} {choices}.") from None
    rows = [
        (begin.isoformat(timespec="minutes"), end.isoformat(timespec="minutes"), price)
        for begin, end, price in read.prices
    ]
    if as_json:
        show_json([{"from": begin, "to": end, "price": price} for begin, end, price in rows])
    else:
        heading = f"{'From':24}{'To':24}{read.currency or 'Price':>3} a kWh"
        show("\n".join((read.zone, heading, *(f"{begin:24}{end:24}{price:9.5f}" for begin, end, price in rows))))
    for note in read.notes:
        tell(note)
