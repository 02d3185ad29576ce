"""Windows on single days of the week, and clocks with a fixed offset."""

import pytest

from netbill.model.errors import InputError
from netbill.specs.describe import week_diagrams
from support.specs import TARIFFS, book_with, charge_of

PEAK = "peak: [{days: weekdays, hours: 16:00-20:00}]"
OFF_PEAK = "off_peak: {outside: [peak]}"


def tariff_with(*changes):
    text = TARIFFS
    for old, new in changes:
        text = text.replace(old, new)
    return book_with("acme", text).tariffs["010"]


def test_a_gap_or_an_overlap_on_one_day_is_named():
    saturdays = (PEAK, "peak: [{days: saturday}]")
    tariff_with(saturdays, (OFF_PEAK, "off_peak: [{days: weekdays}, {days: sunday}]"))
    with pytest.raises(InputError, match="leave a gap at 00:00-24:00 on Sundays"):
        tariff_with(saturdays, (OFF_PEAK, "off_peak: [{days: weekdays}]"))
    with pytest.raises(InputError, match="leave a gap at 00:00-24:00 on Monday holidays"):
        tariff_with(saturdays, (OFF_PEAK, "off_peak: [{days: workdays}, {days: sunday}]"))
    with pytest.raises(InputError, match="overlap at 00:00-24:00 on Saturdays"):
        tariff_with(saturdays, (OFF_PEAK, "off_peak: [{days: weekdays}, {days: weekends}]"))


def test_the_week_is_drawn_day_by_day():
    spans = "peak: [{days: tuesday, hours: 00:00-01:00}, {days: workdays, hours: 23:00-24:00}]"
    rows = dict(line.rsplit(maxsplit=1) for line in week_diagrams(tariff_with((PEAK, spans)))[0].splitlines()[2:])
    assert (rows["Mon"], rows["Tue"], rows["Sat"]) == ("O" * 46 + "PP", "PP" + "O" * 44 + "PP", "O" * 48)
    assert (rows["Mon hol"], rows["Tue hol"]) == ("O" * 48, "PP" + "O" * 46)


def test_a_fixed_offset_is_ahead_of_utc():
    demand = "measure: kW, window: peak"
    assert charge_of(tariff_with((demand, f"{demand}, clock: Etc/GMT-11")), "demand").window.clock == "Etc/GMT-11"
    with pytest.raises(InputError, match="or Etc/GMT-11 for 11 hours ahead of UTC"):
        tariff_with((demand, f"{demand}, clock: Etc/GMT+11"))
