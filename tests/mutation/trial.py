"""Rates some networks, and says what a fault in rating did to their bills and what the gate made of it."""

import os
import shutil
from collections import Counter, defaultdict
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

# The quality flag is a label that changes no amount, and that the gate does not check.
_NOT_THE_BILL = ("quality",)


class Outcome(StrEnum):
    """From the least to the most serious. A mutant's is the most serious over all the drafts."""

    HARMLESS = "altered no bill"
    STOPPED = "stopped rating with an error"
    WARNED = "only held sites that could have been billed, and the gate warned or refused"
    WITHHELD = "only held sites that could have been billed, and the gate said nothing"
    REFUSED = "altered a bill, and the gate refused the draft"
    ESCAPED = "altered a bill, and the gate passed the draft"


class Case(NamedTuple):
    store: Path
    months: list[str]  # rated in turn, so that the later ones use the peaks that the earlier stored
    on: date = date(2024, 8, 5)


class Bills(NamedTuple):
    lines: dict[str, Counter]  # by NMI
    held: set[str]


def drafts(case, scratch):
    """Yield each month's store, draft and bills, from a copy of the case's store."""
    from netbill.billing.options import Options
    from netbill.billing.rate import rate
    from netbill.model.periods import Month
    from netbill.model.tables.billing import DRAFT_HOLDS, DRAFT_LINES
    from netbill.storage.store import Store

    store = Store(shutil.copytree(case.store, scratch, copy_function=os.link))
    for month in case.months:
        draft = rate(store, Month.parse(month), options=Options(case.on, allow_unofficial_prices=True))
        lines = defaultdict(Counter)
        for row in draft.read(DRAFT_LINES).drop_columns(_NOT_THE_BILL).to_pylist():
            lines[row["nmi"]][tuple(row.values())] += 1
        yield store, draft, Bills(dict(lines), set(draft.read(DRAFT_HOLDS)["nmi"].to_pylist()))


def outcomes(case, expected, scratch):
    """Yield the outcome of each month's draft, given its right bills, and an NMI whose bill was altered."""
    try:
        found = list(drafts(case, scratch))
    except Exception:
        yield Outcome.STOPPED, ""
        return
    for (store, draft, bills), right in zip(found, expected, strict=True):
        differing = {nmi for nmi in {*bills.lines, *right.lines} if bills.lines.get(nmi) != right.lines.get(nmi)}
        if altered := {nmi for nmi in differing if nmi in bills.lines or nmi not in bills.held}:
            yield Outcome.ESCAPED if passes(store, draft) else Outcome.REFUSED, min(map(str, altered))
        elif differing:
            yield Outcome.WITHHELD if passes(store, draft, quietly=True) else Outcome.WARNED, min(differing)
        else:
            yield Outcome.HARMLESS, ""


def passes(store, draft, quietly=False):
    from netbill.billing.check import check

    try:
        verdict = check(store, draft, max_held=100)
    except (ValueError, LookupError):  # a draft too garbled to check gets no verdict, so cannot be issued either
        return False
    return verdict.passed and not (quietly and verdict.warnings)
