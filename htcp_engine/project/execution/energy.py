"""What a finished charge drew, and the price that it ran at."""

from msgspec.structs import replace

from htcp_engine.model.record import Energy, Record
from htcp_engine.model.settings import Settings
from htcp_engine.rules.energy import money_of
from htcp_engine.rules.load import Draw, Load
from htcp_engine.rules.placement import Times, run_minutes
from htcp_engine.rules.prices import Prices, prices_at
from htcp_engine.rules.spec import MINUTE

_DIGITS = 8


def with_programme_draws(record: Record, load: Load, settings: Settings) -> Record:
    """A furnace with one power and no tariff needs no more than `Record.power_kw`."""
    if load.furnace.hold_power_kw is None and load.furnace.tariff is None:
        return record
    draws = tuple((begin, end, kw) for begin, end, kw in load.draws(record.minutes))
    early = load.draws(run_minutes(load, Times(*times))) if (times := record.charge.earliest) else ()
    energy = Energy(draws, earliest=tuple((begin, end, kw) for begin, end, kw in early))
    return with_energy(replace(record, energy=energy), settings)


def with_energy(record: Record, settings: Settings) -> Record:
    """For the times that it really ran, at the tariff as it is now."""
    if record.energy is None:
        return record
    draws = _draws(record, record.energy)
    kwh, price, saved = sum(draw.kwh for draw in draws), None, 0.0
    furnace = next((one for one in settings.furnaces if one.name == record.charge.furnace), None)
    if furnace and kwh and (prices := prices_at(furnace, settings)):
        price = round(money_of(draws, record.charge.start, prices) / kwh, _DIGITS)
        saved = round(_saved(record, record.energy, prices), _DIGITS)
    return replace(record, energy=replace(record.energy, kwh=round(kwh, _DIGITS), price=price, saved=saved))


def with_corrected_energy(record: Record, old: Record, settings: Settings) -> Record:
    """Other times give other kWh. They give another price only while the tariff is still the one that it ran at."""
    new = with_energy(replace(record, energy=old.energy), settings)
    if new.energy and old.energy and with_energy(old, settings).energy != old.energy:
        return replace(new, energy=replace(new.energy, price=old.energy.price, saved=old.energy.saved))
    return new


def _saved(record: Record, energy: Energy, prices: Prices) -> float:
    """By its programme, so that an overrun is not put down to timing."""
    charge = record.charge
    if not charge.earliest or record.aborted:
        return 0
    early = money_of((Draw(*draw) for draw in energy.earliest), charge.earliest[1], prices)
    return early - money_of((Draw(*draw) for draw in energy.draws), charge.start, prices)


def _draws(record: Record, energy: Energy) -> list[Draw]:
    """A charge that stays in longer goes on as its programme ended. One that is done sooner heated faster."""
    minutes = (record.charge.end - record.charge.start) / MINUTE
    draws = [Draw(*draw) for draw in energy.draws]
    if not draws or minutes == record.minutes:
        return draws
    if minutes > record.minutes:
        return [*draws[:-1], draws[-1]._replace(end=minutes)] if draws[-1].end >= record.minutes else draws
    if record.aborted:
        return [Draw(min(begin, minutes), min(end, minutes), kw) for begin, end, kw in draws]
    first, sooner = min(draws[0].begin, minutes), record.minutes - minutes
    return [Draw(max(first, begin - sooner), max(first, end - sooner), kw) for begin, end, kw in draws]
