"""The findings in a metallurgist's words, for the window and the command alike."""

from collections.abc import Iterator

from htcp_engine.project.learning import defects, times
from htcp_engine.project.learning.defects import AWAY_C, PassRate, RecipeFinding
from htcp_engine.project.learning.first_time import Results
from htcp_engine.project.learning.times import TimeFinding
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import Units, duration, marked, number, sentences


def rate_headings() -> tuple[str, ...]:
    return tr("Charges"), tr("Pieces"), tr("Failed"), tr("Passed first time"), tr("95 % interval")


def rate_cells(rate: PassRate) -> tuple[str, ...]:
    interval = rate.interval
    between = f"{_percent(interval.low)}–{_percent(interval.high)} %" if interval else tr("Too little data")
    return number(rate.charges), number(rate.pieces), number(rate.failed), f"{_percent(rate.share)} %", between


def recipe_title(finding: RecipeFinding) -> str:
    return finding.name or tr("No recipe or grade")


def recipe_verdict(finding: RecipeFinding) -> str:
    if factor := finding.mismatch_factor:
        return tr("Fails more often: factor {factor}", factor=number(factor, 3))
    return tr("No sign") if finding.verdict == "no_sign" else tr("Too little data")


def recipe_evidence(finding: RecipeFinding, units: Units) -> str:
    return sentences(_trend_evidence(finding, units), far_off_note(finding))


def far_off_note(finding: RecipeFinding) -> str:
    if not finding.far_off:
        return ""
    return trn(
        "{count:,} charge ran far further from its temperature than the rest, and counts in the pass rate only. "
        "Check its entry.",
        "{count:,} charges ran far further from their temperature than the rest, and count in the pass rate only. "
        "Check their entries.",
        finding.far_off,
    )


def _trend_evidence(finding: RecipeFinding, units: Units) -> str:
    if finding.verdict == "few_charges":
        return trn(
            "Too little data: its own temperature is known for {count:,} charge, and it takes {least}.",
            "Too little data: its own temperature is known for {count:,} charges, and it takes {least}.",
            finding.tested,
            least=defects.LEAST_CHARGES,
        )
    if finding.verdict == "same_distance":
        return tr(
            "Too little data: in each furnace, nearly all its charges ran equally near their own temperature, so "
            "there is nothing to compare."
        )
    if finding.trend is None:
        return tr("Too little data: so few of its charges had a failure that no cause can be told.")
    rise, low, high = (number(100 * figure, 1) for figure in finding.trend.slope)
    figures = {"away": AWAY_C, "units": units, "low": low, "high": high, "charges": finding.tested}
    if finding.verdict == "no_sign":
        return tr(
            "In {charges:,} charges, failures rise away from its own temperature by no more than chance explains. "
            "At {away:degrees} away, the change is from {low} to {high} percentage points (95 % interval). "
            "That is no reason to widen its range.",
            **figures,
        )
    return sentences(
        tr(
            "In {charges:,} charges, pieces failed more often the further the set point was from their own "
            "temperature. At {away:degrees} away, the share that fails is {rise} percentage points higher "
            "(95 % interval: {low} to {high}).",
            rise=rise,
            **figures,
        ),
        tr("Only charges of the same furnace are compared.")
        if finding.by_furnace
        else tr("The results name no furnace, so a bad furnace can't be ruled out as the cause."),
        tr(
            "Chance alone would single out a recipe so clearly less than once in {times:,} times.",
            times=next((one for one in (1000, 100) if finding.trend.p_value < 1 / one), round(1 / defects.LEVEL)),
        ),
    )


def left_out(results: Results) -> Iterator[str]:
    if results.awaiting:
        yield trn("{count:,} piece awaits its test.", "{count:,} pieces await their test.", results.awaiting)
    if others := results.retreated + results.aborted:
        yield trn(
            "{count:,} piece in a re-treatment or an aborted charge is not counted.",
            "{count:,} pieces in re-treatments or aborted charges are not counted.",
            others,
        )
    if old := sum(row.pieces for row in results.rows if row.temperature_c is None):
        yield trn(
            "{count:,} piece counts in the pass rates only: HTCP 1.0.0 did not record a line's own temperature.",
            "{count:,} pieces count in the pass rates only: HTCP 1.0.0 did not record a line's own temperature.",
            old,
        )


def time_headings() -> tuple[str, ...]:
    return tr("Furnace"), tr("Time"), tr("Charges"), tr("Setting"), tr("Measured"), tr("95 % interval"), tr("Finding")


def time_cells(finding: TimeFinding, units: Units) -> tuple[str, ...]:
    what = tr("Heating") if finding.key == "heating_c_per_h" else tr("Turn-round")
    setting = tr("Not set") if finding.setting is None else time_figure(finding, finding.setting, units)
    cells = finding.furnace, what, number(len(finding.points)), setting
    if finding.measured is None:
        return *cells, "", "", tr("Too little data")
    value, low, high = (time_figure(finding, figure, units) for figure in finding.measured)
    return *cells, value, tr("{low} to {high}", low=low, high=high), _time_verdict(finding)


def time_figure(finding: TimeFinding, value: float, units: Units) -> str:
    return units.text("rate", value, 0) if finding.key == "heating_c_per_h" else duration(value)


def time_evidence(finding: TimeFinding, units: Units) -> str:
    heating, charges = finding.key == "heating_c_per_h", len(finding.points)
    if finding.measured is None:
        few = trn(
            "Too little data: {count:,} charge shows this, and it takes {least}.",
            "Too little data: {count:,} charges show this, and it takes {least}.",
            charges,
            least=times.LEAST_CHARGES,
        )
        needed = (
            tr("Enter the time at temperature with the results, or attach the recorder's chart.")
            if heating
            else tr("Enter the real times in and out of charges that follow straight on one another.")
        )
        return sentences(few, needed, tr("A charge that was only marked as done as planned is no evidence."))
    figures = {"furnace": finding.furnace, "charges": charges, "units": units}
    if heating:
        found = tr(
            "{furnace} heated at {rate:rate}, as the median of its last {charges:,} timed charges. Loads that had "
            "to be heated slowly, or preheated, are left out.",
            rate=round(finding.measured.value),
            **figures,
        )
    else:
        found = tr(
            "{furnace} took {hours:hours} to unload and load again, as the median of its last {charges:,} timed "
            "charges that followed straight on another. Idle time, changeovers and waits to cool are left out.",
            hours=finding.measured.value,
            **figures,
        )
    guessed = tr(
        "Few have a time at temperature, so the whole run less its hold is taken as heating. If only late charges "
        "are timed, or loads wait in the furnace, it heats faster than this."
    )
    before = tr(
        "About {hours:hours} after each recorded start counts as turn-round, and not as heating. If both of this "
        "furnace's times are off, adopt them together.",
        hours=finding.before_heating_h,
    )
    return sentences(found, "" if finding.noted else guessed, before if finding.before_heating_h else "")


def _time_verdict(finding: TimeFinding) -> str:
    if finding.proposed is None:
        return tr("Agrees with the setting")
    if finding.setting is None:
        return tr("The plan allows no time")
    slower = (finding.proposed < finding.setting) == (finding.key == "heating_c_per_h")
    return tr("Slower than planned") if slower else tr("Faster than planned")


def _percent(share: float) -> str:
    return marked(f"{100 * share:.1f}")
