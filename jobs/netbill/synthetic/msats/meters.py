"""The fields of meters, registers and data streams, which are the same in a row and in a notification."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools, Ints, bools, texts
from netbill.synthetic.msats.markup import Markup, either, tag, tags
from netbill.synthetic.msats.premises import is_large
from netbill.synthetic.msats.stories import Storied, Story
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import Sites, draw
from netbill.synthetic.rows import as_text
from netbill.synthetic.standing import tariffs_on

EXCHANGES = (Story.OLD_UPGRADE, Story.UPGRADE, Story.SWAP)
SUFFIXES = ("E1", "E2", "B1", "Q1", "K1")  # of an interval meter's registers, which are also their ids
_BASIC = {"E1": ("1", "11"), "E2": ("2", "41")}  # the id and suffix of the same register on a basic meter


class Fitted(NamedTuple):
    """Meters, with the site of each."""

    at: Storied
    former: Bools  # an exchange takes it out

    @classmethod
    def on(cls, at: Storied, day: Ints | int) -> "Fitted":
        """Return the meter that each site has that day."""
        return cls(at, at.has(*EXCHANGES) & (day < at.day))

    @property
    def sites(self) -> Sites:
        return self.at.sites

    @property
    def upgraded(self) -> Bools:
        """Whether it is a basic meter that an interval meter replaces."""
        return self.former & ~self.at.has(Story.SWAP)

    @property
    def basic(self) -> Bools:
        return np.where(self.upgraded, True, self.sites.minutes == 0)

    @property
    def serial(self) -> Markup:
        """A site's last meter has the serial number that its meter data gives."""
        earlier = pc.ascii_lpad(as_text(self.sites.number + 1), 9, "0")
        return tag("SerialNumber", either(self.former, earlier, ("M", self.sites.nmi)))

    def where(self, keep: Bools | Ints) -> "Fitted":
        return Fitted(self.at.where(keep), self.former[keep])

    def has_register(self, suffix: str) -> Bools:
        return {
            "E1": np.ones_like(self.former),
            "E2": self.sites.controlled >= 0,
            "B1": (self.sites.solar_kw > 0) & ~self.basic,
        }.get(suffix, (self.sites.kvar > 0) & ~self.basic)


def meter_fields(plan: Plan, meters: Fitted, status: Markup) -> Markup:
    # Victoria's smart meters are type 5, and only the read type says that nobody reads them by hand.
    small_type = "MRIM" if plan.book.calendar.state == "VIC" else "COMMS4D"
    length = texts(["A", "B", "C"], np.searchsorted([5, 15, 30], meters.sites.minutes).astype(np.int64))
    return (
        meters.serial,
        tags(
            InstallationTypeCode=either(
                meters.basic, "BASIC", either(is_large(plan, meters.sites), "COMMS3", small_type)
            ),
            Manufacturer="EXAMPLE",
            ReadTypeCode=either(meters.basic, "MV3", ("RWD", length)),
        ),
        either(~meters.basic, tag("Password", "not-a-password")),
        tag("Status", status),
    )


def register_id(meters: Fitted, suffix: str) -> Markup:
    return tag("RegisterID", either(meters.basic, _BASIC[suffix][0], suffix) if suffix in _BASIC else suffix)


def register_fields(meters: Fitted, suffix: str, tariff: Array, removed: Bools) -> Markup:
    controlled = suffix == "E2"
    basic = meters.basic
    own_suffix = either(basic, _BASIC[suffix][1], suffix) if suffix in _BASIC else suffix
    nameless = removed & (draw(meters.sites.key, "no suffix") < 0.5)  # as MSATS's removed registers often are
    return (
        register_id(meters, suffix),
        tags(
            NetworkTariffCode=tariff,
            UnitOfMeasure="KVARH" if suffix[0] in "QK" else "KWH",
            TimeOfDay=either(basic, "CONTROLLED" if controlled else "ALLDAY", "INTERVAL"),
            Multiplier="1",
            DialFormat=either(basic, "6", "6.3"),
        ),
        either(~nameless, tag("Suffix", own_suffix)),
        tags(
            ControlledLoad="YES" if controlled else "NO",
            ConsumptionType=either(basic, "Cumulative", "Actual"),
            Status=either(removed, "R", "C"),
        ),
    )


def register_tariff(plan: Plan, meters: Fitted, suffix: str, day: Ints | int, *, mistaken: bool = False) -> Array:
    """Return a register's tariff that day. One with none of its own carries the site's.

    With `mistaken`, return what the Snapshot says.
    """
    assigned = tariffs_on(plan, meters.sites, day)
    codes = [group.code_in(plan.era.first - 1) for group in plan.groups]
    main = either(meters.upgraded, codes[0], assigned.main)
    if mistaken:
        another = texts(codes, (meters.sites.group == 0).astype(np.int64) % len(codes))
        main = either(meters.at.has(Story.WRONG_TARIFF), another, main)
    own = {"E2": assigned.controlled, "B1": assigned.export}.get(suffix, assigned.main)
    return either(bools(pc.not_equal(own, assigned.main)), own, main)


def stream_fields(meters: Fitted, suffix: str, status: Markup) -> Markup:
    """Return the data stream of `E1` or `E2`. An interval meter's is a net stream, which no meter data names."""
    kw = meters.sites.kw if suffix == "E1" else meters.sites.controlled_kw
    return tags(
        Suffix=either(meters.basic, _BASIC[suffix][1], f"N{suffix[1]}"),
        ProfileName=either(meters.basic, "NSLP", "NOPROF"),
        AveragedDailyLoad=np.ceil(24 * kw).astype(np.int64),
        DataStreamType=either(meters.basic, "Consumption", "Interval"),
        Status=status,
    )


def streams(meters: Fitted) -> Iterator[tuple[str, Bools]]:
    """Yield each register that can have a data stream, and which meters have it."""
    return ((suffix, meters.has_register(suffix)) for suffix in _BASIC)
