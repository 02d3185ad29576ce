"""Warnings of what would stop a month, beyond the sites that it would hold."""

from collections import Counter
from collections.abc import Collection, Iterator
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from netbill.loading.files import received_files
from netbill.loading.unresolved import unresolved
from netbill.model.arrays import ints, listed
from netbill.model.codes import Hold
from netbill.model.periods import Month, day_date
from netbill.model.text import count
from netbill.readiness.prices import PriceFault
from netbill.storage.store import Snapshot

_NAMED = 5  # tariffs or files, in one warning


class CautionKind(StrEnum):
    MISSING_PRICES = "missing_prices"
    UNOFFICIAL_PRICES = "unofficial_prices"
    SILENT_PROVIDER = "silent_provider"
    FILES_SET_ASIDE = "files_set_aside"
    UNRESOLVED = "unresolved_msats"


class Caution(NamedTuple):
    kind: CautionKind
    text: str


def price_cautions(faults: Counter[PriceFault], issued: Collection[Month]) -> Iterator[Caution]:
    """Yield a warning for each month's missing prices, and for its unofficial ones, unless it has been issued."""
    for (month, unofficial), group in groupby(sorted(faults), key=lambda fault: (fault.month, fault.unofficial)):
        if month in issued:
            continue
        tariffs = _some([f"{f.code} ({count(faults[f], 'site')})" for f in sorted(group, key=lambda f: -faults[f])])
        if unofficial:
            remedy = "import the official ones with `netbill tariffs import`, or run with --allow-unofficial-prices"
            yield Caution(CautionKind.UNOFFICIAL_PRICES, f"{month}: the prices of {tariffs} are unofficial; {remedy}")
        else:
            remedy = "add them with `netbill tariffs import`, or reassign the sites of a tariff that has ended"
            yield Caution(CautionKind.MISSING_PRICES, f"{month}: there are no prices for {tariffs}; {remedy}")


def silent_providers(gaps: pa.Table, heard_from: Collection[str], until: int) -> Iterator[Caution]:
    """Yield a warning for each provider that owes the last day due, and has sent it for none of its sites."""
    missing = (pc.field("reason") == Hold.MISSING_DATA) & (pc.field("to") == day_date(until))
    owed = gaps.filter(missing & pc.field("provider").is_valid())
    for provider in sorted(set(listed(pc.unique(owed["provider"]))) - set(heard_from)):
        its = owed.filter(pc.field("provider") == provider)
        since = max(int(ints(its["last_sent"], null=0).max()) + 1, int(ints(its["from"]).min()))
        days = f"{day_date(since)} to {day_date(until)}" if since < until else str(day_date(until))
        sites = count(len(pc.unique(its["site"])), "site")
        text = f"provider {provider} has gone silent: nothing for {days}, which holds {sites}"
        yield Caution(CautionKind.SILENT_PROVIDER, text)


def load_cautions(snapshot: Snapshot, month: Month) -> Iterator[Caution]:
    """Yield a warning of the files that still have faults, and one of MSATS data that cannot be applied."""
    if (files := received_files(snapshot, set_aside=True)).num_rows:
        what = f"{count(files.num_rows, 'file')} set aside, wholly or in part: {_some(listed(files['source']))}"
        yield Caution(CautionKind.FILES_SET_ASIDE, f"{what}; see `netbill files --set-aside`")
    if (queries := unresolved(snapshot, month)).num_rows:
        sites = count(len(pc.unique(queries["nmi"])), "site")
        yield Caution(CautionKind.UNRESOLVED, f"MSATS data is unresolved at {sites}; see `netbill export unresolved`")


def _some(names: list[str]) -> str:
    return ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else "")
