"""The times of use that a basic meter's register can record, and how standing data spells them."""

import re
from collections.abc import Collection

# MSATS's `TimeOfDay` values that name a part of the day, each with the spellings of the years when it was free text.
_SPELLINGS = {
    "peak": ("PEAK", "PK", "ONPEAK"),
    "shoulder": ("SHOULDER", "SH", "SHLD", "SHLDR"),
    "off_peak": ("OFFPEAK", "OP", "OFFPK", "OPK"),
    "business": ("BUSINESS",),
    "evening": ("EVENING",),
}
_NAMES = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings}
TIMES_OF_USE = tuple(_SPELLINGS)


def time_of_use(text: str | None) -> str | None:
    """Return the time of use that a `time_of_day` names, in any case and with any spaces, hyphens or underscores.

    It is None for a blank, for `ALLDAY`, `INTERVAL`, `DEMAND` and `controlled`, and for anything unknown.
    """
    return _NAMES.get(re.sub(r"[\s_-]", "", text or "").upper())


def spelt(times: Collection[str], joined_by: str = "and") -> str:
    """Return some times of use as MSATS writes them, such as `PEAK, SHOULDER and OFFPEAK`."""
    *others, last = (_SPELLINGS[time][0] for time in TIMES_OF_USE if time in times)
    return f"{', '.join(others)} {joined_by} {last}" if others else last
