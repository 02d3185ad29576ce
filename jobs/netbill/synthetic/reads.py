"""Quarterly reads of accumulation meters, as NEM13 records."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools, Ints, dates, texts
from netbill.model.periods import Month
from netbill.synthetic.climate import season_of
from netbill.synthetic.mix import catalogue
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import Floats, Sites, draw, scramble
from netbill.synthetic.rows import as_text, joined, lines

_CYCLE = 91
_DIALS = 6
_SUBSTITUTED = 0.02
_WOBBLE = 6  # days of load by which a dial may lead the site's average


def nem13_records(plan: Plan, sites: Sites, month: Month) -> bytes:
    """Return the 250 records of the reads taken in that month."""
    first_read = sites.connected + 1 + (draw(sites.key, "read route") * _CYCLE).astype(np.int64)
    read = month.first + (first_read - month.first) % _CYCLE
    due = np.flatnonzero((read <= month.last) & (read >= first_read))
    row = np.repeat(due, 1 + (sites.controlled[due] >= 0))
    controlled = np.diff(row, prepend=-1) == 0
    sites, read = sites.where(row), read[row]
    previous = np.maximum(read - _CYCLE, sites.connected)
    before, after = (_dial(plan, sites, controlled, day, month) for day in (previous, read))
    suffix = texts(["11", "41"], controlled.astype(np.int64))
    return lines(
        "250",
        sites.nmi,
        texts(["11", "1141"], (sites.controlled >= 0).astype(np.int64)),
        suffix,
        suffix,
        suffix,
        joined("", "M", sites.nmi),
        "E",
        *_reading(sites, before, previous),
        *_reading(sites, after, read),
        after - before,
        "kWh",
        _stamp(read + _CYCLE, ""),
        _stamp(read, "180000"),
        "",
    )


def _dial(plan: Plan, sites: Sites, controlled: Bools, day: Ints, month: Month) -> Ints:
    """Return the whole kWh on the register as that day starts. Reads are differences of this, so they join up."""
    start = plan.era.first.first
    seasons = np.cumsum(np.append(0, season_of(plan, np.arange(start, month.last, dtype=np.int64))))
    weather = np.where(controlled, catalogue().shapes["hot_water"].weather, sites.weather)
    wobble = _WOBBLE * _draw_on(sites, day, "dial") * np.minimum((day - start) / _CYCLE, 1)
    days_of_load = day - start + weather * seasons[day - start] + wobble
    kwh = 24 * np.where(controlled, sites.controlled_kw, sites.kw) * days_of_load
    return np.asarray(90_000 * draw(sites.key, "opening read") + kwh).astype(np.int64)


def _draw_on(sites: Sites, day: Ints, purpose: str) -> Floats:
    return draw(scramble(sites.key + day.astype(np.uint64)), purpose)


def _reading(sites: Sites, dial: Ints, day: Ints) -> tuple[Array, Array, Array]:
    """Return the fields of one reading: the dial, the time, and the three of quality."""
    substituted = _draw_on(sites, day, "no access") < _SUBSTITUTED
    quality = texts(["A,,", "S62,1,"], substituted.astype(np.int64))
    return pc.ascii_lpad(as_text(dial % 10**_DIALS), _DIALS, "0"), _stamp(day, "100000"), quality


def _stamp(day: Ints, time: str) -> Array:
    return joined("", pc.replace_substring(dates(day).cast(pa.string()), "-", ""), time)
