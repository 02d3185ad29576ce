"""The days on which a tariff's code does not exist."""

from collections.abc import Iterator
from datetime import date

from netbill.model.periods import OPEN_END, day_date, day_number
from netbill.tariffs.model import Tariff


def missing_days(tariff: Tariff, first: int, last: int) -> Iterator[tuple[int, int]]:
    """Yield the first and last of each run of these days on which a code has no version."""
    for version in tariff.during(first, last):
        if first < version.first:
            yield first, version.first - 1
        first = version.last + 1
    if first <= last:
        yield first, last


def ending_within(tariff: Tariff, first: date, last: date) -> Iterator[str]:
    """Yield a warning if a code ends while a site is to be on it."""
    for day, _ in missing_days(tariff, day_number(first), min(day_number(last), OPEN_END)):
        yield f"{tariff.code} ends on {day_date(day - 1)}, and the site is then held until it has another tariff"
