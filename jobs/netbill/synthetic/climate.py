"""What all sites share: the calendar, the seasons, the weather, the sun and the load shapes."""

from functools import cache, lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Ints
from netbill.model.periods import Month, day_date
from netbill.synthetic.mix import catalogue
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import Floats, draw, keys_of

STEPS = 288  # five-minute steps in a day
SCATTER = 1024  # entries in a table of random factors
_YEAR = 365.25
_COLDEST, _SHORTEST = 195, 171  # days into the year


class Climate(NamedTuple):
    """One month's calendar, weather and load shapes."""

    first: int
    stamp: Ints  # YYYYMMDD of each day, and of the day after the last
    day_type: Ints  # 0 workday, 1 other
    season: Floats  # extra load, as a share of the mean
    sun: Floats  # day x step: kW for each kW of panels
    shapes: Floats  # shape x day type x step, with a mean of 1 over a week
    scatter: Floats  # shape x SCATTER, with a mean of 1
    hot_water: int  # the shape of controlled load
    hot_water_weather: float


@lru_cache(maxsize=32)
def climate_of(plan: Plan, month: Month) -> Climate:
    days = np.arange(month.first, month.last + 1, dtype=np.int64)
    shapes = catalogue().shapes
    return Climate(
        first=month.first,
        stamp=np.array([int(f"{day_date(day):%Y%m%d}") for day in range(month.first, month.last + 2)]),
        day_type=np.array([not plan.book.calendar.is_workday(day_date(day)) for day in days.tolist()], dtype=np.int64),
        season=season_of(plan, days),
        sun=_sun(plan, days),
        shapes=_shapes(),
        scatter=_scatter(),
        hot_water=list(shapes).index("hot_water"),
        hot_water_weather=shapes["hot_water"].weather,
    )


def season_of(plan: Plan, days: Ints) -> Floats:
    """Return each day's heating and cooling, as a share of mean load. It averages nothing over a year."""
    cold = np.cos(2 * np.pi * (days - _COLDEST) / _YEAR)
    usual = np.where(cold > 0, plan.mix.winter, plan.mix.summer) * cold**2
    weather = 0.7 + 0.6 * draw(keys_of(plan.seed, days), "temperature")
    return np.asarray(usual * weather - (plan.mix.winter + plan.mix.summer) / 4)


def _sun(plan: Plan, days: Ints) -> Floats:
    winter = np.cos(2 * np.pi * (days - _SHORTEST) / _YEAR)[:, None]
    from_noon = np.abs((np.arange(STEPS) + 0.5) / 12 - 12) / (6 - 1.1 * winter)
    clear = 1 - 0.75 * draw(keys_of(plan.seed, days), "cloud")[:, None] ** 2
    return np.asarray(np.where(from_noon < 1, np.cos(np.pi / 2 * from_noon) ** 2, 0) * (0.8 - 0.12 * winter) * clear)


@cache
def _shapes() -> Floats:
    hours, steps = np.arange(24) + 0.5, (np.arange(STEPS) + 0.5) / 12
    shapes = np.array(
        [
            [np.interp(steps, hours, hourly, period=24) for hourly in (shape.workday, shape.other)]
            for shape in catalogue().shapes.values()
        ]
    )
    return np.asarray(shapes / (shapes.mean(axis=2) @ [5 / 7, 2 / 7])[:, None, None])


@cache
def _scatter() -> Floats:
    normal = np.array([NormalDist().inv_cdf((n + 0.5) / SCATTER) for n in range(SCATTER)])
    factors = np.array([np.exp(shape.noise * normal) for shape in catalogue().shapes.values()])
    return np.asarray(factors / factors.mean(axis=1, keepdims=True))
