"""Bills a load that rises through each day, so that moving either edge of a window changes the amount.

The nth half hour of a market day uses n/10 kWh. Its kVArh is three quarters of that, so kVA is 1.25 x kW.
"""

from collections import Counter
from decimal import ROUND_HALF_UP, Decimal

import netbill
from netbill.model.periods import Month, day_date
from support.billing import Network
from support.meter_files import channel, csv, days, nem12

NMI = "4103000001"
RAMP = [Decimal(n) / 10 for n in range(1, 49)]
DAY = sum(RAMP)
KVA = Decimal("1.25")


def kwh(start, end):
    """A day's kWh between two hours of market time; 16.5 is 16:30."""
    return sum(RAMP[int(start * 2) : int(end * 2)])


def kw(end):
    """The kW of the half hour that ends at this hour of market time."""
    return RAMP[int(end * 2) - 1] * 2


def ramp(month, suffix="E1", *, spikes=None, until=None):
    """A channel for a month, or `until` a later one. `spikes` maps (date, market hour) to that half hour's kWh."""
    first, last = day_date(Month.parse(month).first), day_date(Month.parse(until or month).last)
    values = {day: list(RAMP) for day in days(first, last)}
    for (day, hour), used in (spikes or {}).items():
        values[first.fromisoformat(day)][int(hour * 2)] = Decimal(used)
    share = Decimal("0.75") if suffix[0] == "Q" else 1
    return channel(NMI, suffix, {day: [one * share for one in row] for day, row in values.items()})


def with_kvar(month, **options):
    return [*ramp(month, "E1", **options), *ramp(month, "Q1", **options)]


def cents(**lines):
    """Each charge's (quantity, cents a unit) as whole cents."""
    exact = {name: Decimal(quantity) * Decimal(rate) for name, (quantity, rate) in lines.items()}
    return {name: int(amount.quantize(1, ROUND_HALF_UP)) for name, amount in exact.items()}


def quote_lines(folder, network, tariff, *channels, **values):
    path = folder / "meter.csv"
    path.write_text(nem12(*channels))
    return netbill.quote(str(path), network, [tariff], values=values).to_dict("records")


def quoted(folder, network, tariff, *channels, month=None, **values):
    """The cents of each charge that comes to anything, in one month or in all."""
    totals = Counter()
    for line in quote_lines(folder, network, tariff, *channels, **values):
        if month in (None, str(line["month"])):
            totals[line["charge"]] += int(line["amount"] * 100)
    return {charge: amount for charge, amount in totals.items() if amount}


def run_lines(folder, network, month, assignments, *files, site=None, **settings):
    """The lines issued for one site, through the gate. An assignment is "suffix,tariff,time_of_day"."""
    site, since = site or {}, f"{month}-01"
    store = Network(folder, network, **settings)
    store.load(
        csv(",".join(["nmi,from,to,retailer", *site]), [NMI, since, "", "RETA", *site.values()]),
        csv("nmi,from,to,suffix,tariff,time_of_day", *([NMI, since, "", row] for row in assignments)),
        *files,
    )
    store.run(month, allow_unofficial_prices=True)
    return store.lines()


def amounts(lines, **equal):
    """The cents of each charge that comes to anything."""
    totals = Counter()
    for line in lines:
        if all(line[name] == value for name, value in equal.items()):
            totals[line["charge"]] += line["amount"]
    return {charge: amount for charge, amount in totals.items() if amount}
