"""What a basic meter's registers recorded for one time-of-use rate."""

from netbill.model.periods import Month, day_date
from netbill.model.time_of_day import time_of_use
from netbill.quality.calculator.billed_days import BilledChannel
from netbill.quality.calculator.segments import Segment
from netbill.quality.calculator.site import UnbillableError
from netbill.quality.calculator.terms import ChargeTerms


def register_energy(segment: Segment, terms: ChargeTerms) -> int:
    """Return a read segment's kWh on a rate's registers. Raises UnbillableError unless meter and tariff match."""
    code, month = segment.tariff.tariff.code, Month.of(segment.first).month
    if not terms.registers:
        raise UnbillableError(f"tariff {code} needs interval data")
    rates = [one for one in segment.tariff.charges if one.registers and one.charge.group == terms.charge.group]
    in_season = [one for one in rates if one.charge.months is None or month in one.charge.months]
    times = {channel: _time_of(segment, channel) for day in segment.channels for channel in _running(segment, day)}
    for day in segment.channels:
        if (running := _running(segment, day)) and terms.registers.isdisjoint(times[one] for one in running):
            raise UnbillableError(f"no register is for {terms.charge.name} on {day_date(day)}")
    for channel, time in times.items():
        takers = [one for one in in_season if time in one.registers and not one.block[0]]
        dormant = not takers and any(time in one.registers for one in rates) and not segment.share_of(channel)
        if len(takers) != 1 and not dormant:
            raise UnbillableError(f"tariff {code} has no one rate for the register {channel.suffix}")
    return sum(segment.share_of(channel) for channel, time in times.items() if time in terms.registers)


def _running(segment: Segment, day: int) -> list[BilledChannel]:
    """Return a day's registers, less any that was read for the last time on it."""
    return [one for one in segment.channels[day] if one.read and day < one.read.date]


def _time_of(segment: Segment, channel: BilledChannel) -> str | None:
    """Return a register's time of use, which must hold for all of its read's days on the tariff."""
    alike = (one for one in segment.bill.segments if one.tariff is segment.tariff)
    days = [day for one in alike for day in one.channels if channel in _running(one, day)]
    rows = (row for row in segment.bill.site.assignments if row.suffix == channel.suffix)
    times = {time_of_use(row.time_of_day) for row in rows if any(row.first <= day <= row.last for day in days)}
    if len(times) > 1:
        raise UnbillableError(f"{channel.suffix} changes its time of use between two reads")
    return times.pop()
