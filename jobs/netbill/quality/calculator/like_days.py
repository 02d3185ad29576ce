"""Fills, a day at a time, the gaps that an analyst has decided to bill on an estimate."""

from collections.abc import Callable

from netbill.model.codes import Direction
from netbill.model.periods import Month, day_date
from netbill.quality.calculator.site import FLAGS, Meter, MeterDay, StoredSite
from netbill.tariffs.model import Book

_MONTHS_BACK = 3


def with_like_days(book: Book, site: StoredSite, sent: Callable[[Month], Meter], month: Month) -> Meter:
    """Return a site's month, with a like day for each decided day that has no read, and no data that can be billed."""
    meter = sent(month)
    decided = [(suffix, day) for suffix, day in site.estimates if month.first <= day <= month.last]
    if not decided:
        return meter
    filled = {suffix: dict(days) for suffix, days in meter.items()}
    donors = {suffix: _donors(book, site, sent, month, suffix) for suffix in {suffix for suffix, _ in decided}}
    accepted = (str(month), Direction.ACCEPT_ESTIMATES) in site.directions
    unusable = min(map(FLAGS.index, "N" if accepted else book.rules.hold_quality + "N"))
    for suffix, day in decided:
        had = meter.get(suffix, {}).get(day)
        lacks = not had or (had.flag >= unusable and not had.disputed)
        is_read = any(read.first <= day < read.date for read in site.reads.get(f"E{suffix[1]}", ()))
        if lacks and not is_read and _in_use(site, suffix, day) and donors[suffix]:
            kind = _kind(book, day)
            _, _, like = min((_kind(book, other) != kind, abs(other - day), other) for other in donors[suffix])
            donor = donors[suffix][like]
            filled.setdefault(suffix, {})[day] = MeterDay(donor.minutes, donor.values, 0, estimated=True)
    return filled


def _donors(
    book: Book, site: StoredSite, sent: Callable[[Month], Meter], month: Month, suffix: str
) -> dict[int, MeterDay]:
    """Return a channel's measured, energised days in the month, or in the latest of the months before that has any."""
    measured = set("AFS").difference(book.rules.hold_quality)
    for back in range(_MONTHS_BACK + 1):
        rows = site.rows_over((month - back).first, (month - back).last)
        off = {day for day, row in rows.items() if row.status != "A"}
        days = {day: one for day, one in sent(month - back).get(suffix, {}).items() if day not in off}
        if found := {day: one for day, one in days.items() if FLAGS[one.flag] in measured and not one.disputed}:
            return found
    return {}


def _kind(book: Book, day: int) -> int:
    """Return the day of the week, from Monday as 1, with a public holiday on a weekday as a Sunday."""
    on = day_date(day)
    return 7 if on.isoweekday() < 6 and not book.calendar.is_workday(on) else on.isoweekday()


def _in_use(site: StoredSite, suffix: str, day: int) -> bool:
    row, tariffs, main = site.row_on(day), site.tariffs_on(day), f"E{suffix[1]}"
    if not row or row.status != "A":
        return False
    if suffix in tariffs:
        return True
    if suffix[0] != "B":
        return main in tariffs
    has_meter = main in tariffs or all(one.suffix != main for one in site.assignments)
    return has_meter and row.values.get("export_channels") != "none"
