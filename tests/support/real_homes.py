"""The households in the shared load data, as sites on Evoenergy's tariffs in 2023-24."""

import csv
from collections import defaultdict
from datetime import date
from decimal import Decimal

from support.sites import Assignment, Site, Standing


def site_on(nmi, tariff, since, intervals=None):
    standing, assignment = Standing(since, date.max, "RETA", "A", {}), Assignment("E1", since, date.max, tariff)
    return Site(nmi, [standing], [assignment], intervals or {})


def homes_in(path, years_later, per_half_hour=1):
    """By column and day, leaving out any day with a blank. No prices are shipped for the years that they were read."""
    homes = defaultdict(lambda: defaultdict(list))
    with path.open() as file:
        rows = csv.reader(file)
        names = next(rows)[1:]
        for stamp, *values in rows:
            day = date(int(stamp[:4]) + years_later, int(stamp[5:7]), int(stamp[8:10]))
            for name, value in zip(names, values, strict=True):
                if value:
                    homes[name][day].append(round(Decimal(value) / per_half_hour, 4))
    return {name: {day: row for day, row in days.items() if len(row) == 48} for name, days in homes.items()}


def real_homes(shared):
    trial = homes_in(shared / "load-data/sgsc_10_households_2012-07_2013-12.csv", 11)
    solar = homes_in(shared / "load-data/ausgrid_solar_home_customer12_2011-12.csv", 12, per_half_hour=2)
    channels = [{"E1": days} for days in trial.values()] + [{"E1": solar["GC"], "B1": solar["GG"]}]
    tariffs = ["010", "015", "020", "025", "030", "016", "026", "015", "025", "021", "027"]
    return [
        site_on(f"70010000{number:02}", tariff, date(2023, 7, 1), intervals)
        for number, (tariff, intervals) in enumerate(zip(tariffs, channels, strict=True))
    ]
