"""The cost of a plan, straight from docs/model.md and sharing no code with the evaluator, to hold it against.

It leaves out the term `backlog`, which tests/engine/rules/test_cost.py works out by hand.
"""

import math
from datetime import datetime, time, timedelta

DAY, MINUTE = timedelta(days=1), timedelta(minutes=1)


def plain_price(tariff, minute):
    for dated in tariff.prices:
        if dated.begin <= minute < dated.end:
            return dated.price + tariff.surcharge
    for period in tariff.periods:
        today, yesterday = (f"{day:%a}".lower() in period.days for day in (minute.date(), minute.date() - DAY))
        begun, ended = period.begin <= minute.time(), period.end <= minute.time()
        if (
            (today and begun and not ended)
            if period.begin < period.end
            else (today and begun) or (yesterday and not ended)
        ):
            return period.price
    return tariff.price


def plain_energy(settings, furnace, charge, lines):
    """Its kWh and their money, minute by minute."""
    minutes = (charge.end - charge.start) / MINUTE
    draws = [(0, minutes, furnace.power_kw)]
    if furnace.hold_power_kw is not None:
        planning, rates = settings.planning, [furnace.cooling_c_per_h, *(x.cooling_max_c_per_h for x in lines)]
        rate = min(filter(None, rates), default=math.inf) if lines[0].cooling == "furnace" else math.inf
        hold = 60 * max(
            x.hold_h or max(planning.min_hold_h, x.section_mm / 25 * planning.hold_h_per_25mm) for x in lines
        )
        if step := planning.hold_step_min:
            rounded = math.ceil(hold / step - 1e-9) * step
            hold = rounded if all(rounded <= 60 * (x.hold_max_h or math.inf) for x in lines) else hold
        cools = minutes - 60 * max(0, charge.set_point_c - 300) / rate
        draws = [
            (60 * furnace.handling_h, cools - hold, furnace.power_kw),
            (cools - hold, cools, furnace.hold_power_kw),
        ]
    tariff = next((one for one in settings.tariffs if one.name == furnace.tariff), None)
    kwh = money = 0.0
    for begin, end, kw in draws:
        for minute in range(math.floor(begin), math.ceil(end)):
            kwh += (drawn := kw * (min(end, minute + 1) - max(begin, minute)) / 60)
            money += drawn * plain_price(tariff, charge.start + minute * MINUTE) if tariff else 0
    return kwh, money


def plain_cost(problem, charges):
    settings, lines = problem.settings, {line.id: line for line in problem.lines}
    weights, furnaces = settings.cost, {furnace.name: furnace for furnace in settings.furnaces}
    horizon = problem.start + (settings.planning.horizon_days or 36_500) * DAY
    family = {name: furnace.last_family for name, furnace in furnaces.items()}
    changeovers = {(pair.before, pair.after): pair.cost for pair in settings.changeovers}
    left, places, total = {line.id: line.quantity for line in problem.lines}, dict.fromkeys(lines, 0), 0.0

    def due_of(line):
        return line.due if line.days is None else problem.start.date() + line.days * DAY

    def deadline(line):
        due = due_of(line)
        return due if due is None or isinstance(due, datetime) else datetime.combine(due, time()) + DAY

    def lateness(line, end):
        due = deadline(line)
        if due is None or end <= due:
            return 0
        by_line = weights.late_line + weights.late_per_day * ((end - due) / DAY)
        growth = weights.overdue_growth * min(30, max(0, (problem.start - due) / DAY)) ** 2
        per_day = weights.late_per_tonne_day * tonnes(line) * (1 + growth) + weights.late_per_day * growth
        once = weights.late_per_tonne * tonnes(line) * (due > problem.start)
        return line.priority * (by_line + once + per_day * ((end - max(due, problem.start)) / DAY))

    def room_of(furnace, cooling):
        return min(furnace.capacity_kg, furnace.cooling_max_kg.get(cooling, math.inf)) - furnace.tare_kg

    def able(line):
        return [
            furnace
            for furnace in settings.furnaces
            if line.cooling in (furnace.cooling or [line.cooling]) and furnace.name in (line.furnaces or furnaces)
            if (furnace.temperature_min_c or 0) <= line.temperature_c <= (furnace.temperature_max_c or math.inf)
        ]

    def tonnes(line):
        largest = max((room_of(furnace, line.cooling) for furnace in able(line)), default=5000)
        return line.quantity * line.weight_kg / 1000 * max(1, 5000 / largest)

    for charge in charges:
        furnace, first = furnaces[charge.furnace], lines[charge.pieces[0].id]
        room = room_of(furnace, first.cooling)
        kg = sum(lines[part.id].weight_kg * part.quantity for part in charge.pieces)
        total += weights.unused_per_tonne * (room - kg) / 1000
        least = furnace.min_load_kg * (1 if room >= furnace.min_load_kg else room / room_of(furnace, ""))
        total += weights.underload_per_tonne * max(0, max(least, room / 2) - kg) / 1000
        kwh, money = plain_energy(settings, furnace, charge, [lines[part.id] for part in charge.pieces])
        total += weights.per_kwh * kwh + weights.per_money * money
        total += changeovers.get((family[charge.furnace], first.family), 0)
        family[charge.furnace] = first.family
        for part in charge.pieces:
            line = lines[part.id]
            miss = weights.mismatch * line.mismatch_factor * (line.temperature_c - charge.set_point_c) ** 2
            total += part.quantity / line.quantity * (miss + lateness(line, charge.end))
            left[part.id] -= part.quantity
            places[part.id] += 1
    lots = [{(lines[p.id].heat_no, lines[p.id].kind) for p in one.pieces if lines[p.id].heat_no} for one in charges]
    total += weights.test_lot * (sum(map(len, lots)) - len(set().union(*lots)))
    for line in problem.lines:
        total += weights.split * (places[line.id] + (left[line.id] > 0) - 1)
        if left[line.id]:
            days = None if due_of(line) is None else due_of(line).toordinal() - problem.start.toordinal()
            urgency = 0.1 if days is None else days**-0.5 if days >= 1 else 2 - (2 - days) ** -0.5
            waiting = weights.waiting * line.priority * urgency + lateness(line, horizon + DAY)
            total += left[line.id] / line.quantity * waiting
            total += weights.left_due * line.priority * (days is not None and deadline(line) <= horizon)
    return total
