"""Compares another system's lines with ours, a range of sites at a time. It writes only to a temporary folder."""

import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.comparison.cancellations import standing_lines
from netbill.comparison.coverage import RetailerCoverage
from netbill.comparison.differences import ChargeSums, Difference
from netbill.comparison.matching import match_charges
from netbill.comparison.months import of_month
from netbill.comparison.names import ChargeNames, ChargeOnTariff
from netbill.comparison.ours import OurMonth
from netbill.comparison.ranking import Ranking
from netbill.comparison.texts import joined, places_in
from netbill.comparison.their_files import TheirFiles
from netbill.comparison.their_lines import THEIR_LINES, Gst
from netbill.comparison.totals import ComparedTotals, Sums
from netbill.model.arrays import (
    Bools,
    bools,
    grouped,
    groups,
    ints,
    position,
    sum_by,
    summed,
    texts,
    whole,
)
from netbill.model.money import QUANTITY_PLACES, RATE_PLACES, decimals
from netbill.model.periods import Month
from netbill.model.sites import Scope, nmis_of
from netbill.model.tables.base import with_columns
from netbill.model.tables.standing import RETAILERS
from netbill.network.stores import book_of
from netbill.storage.folder import Folder, open_folder
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot

COLUMNS = (
    *("nmi", "retailer", "finding", "charge", "their_charge", "theirs", "ours", "difference"),
    *("their_quantity", "our_quantity", "unit", "their_rate", "our_rate", "matched_by", "reason"),
)
LINES_AT_ONCE = 500_000
_PLACES = dict.fromkeys(("theirs", "ours", "difference"), 2)
_PLACES |= dict.fromkeys(("their_quantity", "our_quantity"), QUANTITY_PLACES)
_PLACES |= dict.fromkeys(("their_rate", "our_rate"), RATE_PLACES)
_TERMS = ("tariff", "charge", "charge_kind")
_OUR_COLUMNS = ("site", "retailer", *_TERMS, "from", "quantity", "unit", "rate", "times", "over", "amount", "gst")
_NAMES_KEPT = 50  # of each range's unmatched names, the dearest


@dataclass(frozen=True)
class CompareRequest:
    month: Month
    tolerance: int = 0  # cents, for each site and charge
    gst: Gst | None = None  # for amounts whose header does not say
    mapping: Path | None = None
    retailers: Sequence[str] = ()  # by default, those that their files cover
    any_date: bool = False  # every line of theirs is for the month, whatever its dates


@contextmanager
def compare(
    snapshot: Snapshot, paths: Iterable[str | os.PathLike[str]], request: CompareRequest
) -> Iterator["ComparedMonth"]:
    """Yield the comparison, whose differences can be read until the block ends. Raises InputError for a bad file."""
    ours = OurMonth(snapshot, request.month)
    with tempfile.TemporaryDirectory(prefix="netbill-compare-") as scratch:
        folder = open_folder(scratch)
        theirs = TheirFiles(paths, folder, request.gst, snapshot.folder.url)
        yield ComparedMonth(snapshot, request, ours, theirs, folder, Ranking(Path(scratch)))


class ComparedMonth:
    """The `totals`, the `warnings` and the `differences` of one month."""

    def __init__(
        self,
        snapshot: Snapshot,
        request: CompareRequest,
        ours: OurMonth,
        theirs: TheirFiles,
        scratch: Folder,
        ranking: Ranking,
    ) -> None:
        self._request, self._ours, self._theirs = request, ours, theirs
        self._scratch, self._ranking = scratch, ranking
        files = theirs.files
        lines, assumed = sum(file.lines for file in files), any(file.gst is None for file in files)
        self.totals = ComparedTotals(
            request.month, ours.basis, len(files), lines, theirs.with_gst, assumed, request.tolerance
        )
        self.warnings = [*map(str, theirs.warnings), *ours.warnings()]
        scopes = Scope.split(-(-(lines + ours.size) // LINES_AT_ONCE))
        self._retailers = RetailerCoverage({r["retailer"]: r["name"] for r in snapshot.read(RETAILERS).to_pylist()})
        self._names = ChargeNames(book_of(snapshot), self._survey(scopes), request.mapping)
        written = sorted({name for file in files for name in file.retailers})
        self._covered = self._retailers.covered(written, request.retailers)
        places = self._retailers.places(pa.array(written, pa.string()))
        if unknown := [name for name, place in zip(written, places, strict=True) if name and place < 0]:
            self.warnings.append(f"{unknown[0]!r} is not a retailer of ours, so its lines are compared by site alone")
        for scope in scopes:
            self._compare(scope)

    def differences(self) -> Iterator[pa.Table]:
        """Yield `COLUMNS` in batches, largest difference first, in dollars and units."""
        for rows in self._ranking.batches():
            yield with_columns(rows, {name: decimals(rows[name], places) for name, places in _PLACES.items()})

    def _survey(self, scopes: list[Scope]) -> set[ChargeOnTariff]:
        """Count each retailer's sites, and return the charges that we bill."""
        billed: set[ChargeOnTariff] = set()
        for scope in scopes:
            ours = self._ours.lines(scope, ("site", "retailer", *_TERMS))
            theirs = read_parts(self._scratch, THEIR_LINES, self._theirs.parts, scope, ["site"])
            self._retailers.survey(ours, ints(theirs["site"]))
            billed |= {(row["tariff"], row["charge"], row["charge_kind"]) for row in summed(ours, _TERMS, ())}
        return billed

    def _compare(self, scope: Scope) -> None:
        totals = self.totals
        all_ours, accounts = self._ours.lines(scope, _OUR_COLUMNS), self._ours.accounts(scope)
        if totals.with_gst:
            all_ours = with_columns(all_ours, {"amount": pc.add(all_ours["amount"], all_ours["gst"])})
        theirs = read_parts(self._scratch, THEIR_LINES, self._theirs.parts, scope)
        if not self._request.any_date:
            within = of_month(theirs, self._request.month, all_ours, accounts, self._ours.next_reads(scope))
            theirs = _leave_out(theirs, ~within, totals.other_months)
        theirs, lone = standing_lines(theirs)
        totals.lone_cancellations += lone
        theirs, ours = self._bills(theirs, all_ours)
        matches = match_charges(self._names, theirs, ours)
        unmatched = (matches.theirs < 0) & np.isin(ints(theirs["bill"]), ints(ours["bill"]))
        names = grouped(_counted(theirs.filter(unmatched)), ["charge"], ("count", "amount"))
        for row in names.take(np.argsort(-np.abs(ints(names["amount"])))[:_NAMES_KEPT]).to_pylist():
            totals.unmatched[row["charge"]].add(row["count"], row["amount"])
        sums = ChargeSums(theirs, ours, matches, self._request.tolerance)
        rows = sums.differences()
        self._add_up(sums, rows)
        if rows.num_rows:
            rows = with_columns(rows, {"nmi": nmis_of(ints(rows["site"]))})
            self._ranking.add(self._with_reasons(scope, rows, all_ours, accounts).select(COLUMNS))

    def _bills(self, theirs: pa.Table, ours: pa.Table) -> tuple[pa.Table, pa.Table]:
        """Return the lines to compare, numbered by `bill`: a site and retailer, or a site where theirs names none."""
        ids = self._retailers.ids
        covered = np.append(np.isin(ids, self._covered), True)  # the last stands for no retailer
        their_party, our_party = self._retailers.places(theirs["retailer"]), places_in(ours["retailer"], ids)
        their_site, our_site = ints(theirs["site"]), ints(ours["site"])
        wanted = covered[our_party]
        only_others = np.setdiff1d(our_site[~wanted], our_site[wanted])
        their_wanted = covered[their_party]
        if self._request.retailers:
            their_wanted &= (their_party >= 0) | ~np.isin(their_site, only_others)
        unnamed = their_site[their_wanted & (their_party < 0)]
        wanted |= np.isin(our_site, np.intersect1d(unnamed, only_others))
        left_out = grouped(ours.filter(~wanted), ("retailer", "site"), ["amount"])
        for row in summed(_counted(left_out), ["retailer"], ("count", "amount")):
            self.totals.uncovered[row["retailer"]].add(row["count"], ours=row["amount"])

        site, party = np.concatenate([their_site, our_site]), np.concatenate([their_party, our_party])
        bill, _ = groups(site, np.where(np.isin(site, unnamed), -1, party))
        named = pc.if_else(pc.equal(theirs["charge"], ""), theirs["description"], theirs["charge"])
        retailer = texts([*ids, ""], np.where(their_party < 0, len(ids), their_party))
        theirs = with_columns(theirs, {"bill": bill[: len(their_site)], "charge": named, "retailer": retailer})
        ours = with_columns(ours, {"bill": bill[len(their_site) :]})
        return _leave_out(theirs, ~their_wanted, self.totals.other_retailers), ours.filter(wanted)

    def _add_up(self, sums: ChargeSums, rows: pa.Table) -> None:
        totals, agrees = self.totals, ~sums.differs
        site, sites = groups(sums.site)
        theirs, ours = sum_by(site, sums.theirs, sites), sum_by(site, sums.ours, sites)
        whole_site = sum_by(site, sums.differs, sites) == 0
        totals.sites.add(sites, theirs.sum(), ours.sum())
        totals.agreeing_sites.add(whole_site.sum(), theirs[whole_site].sum(), ours[whole_site].sum())
        totals.agreeing.add(agrees.sum(), sums.theirs[agrees].sum(), sums.ours[agrees].sum())
        if totals.gst_assumed:  # within 3 cents, since GST is rounded on each line
            totals.off_by_gst += int((~whole_site & (ours > 100) & (np.abs(10 * theirs - 11 * ours) <= 30)).sum())
        by_charge = rows.filter(pc.field("finding").isin([Difference.AMOUNT, Difference.OUR_CHARGE]))
        by_charge = by_charge.filter(pc.field("matched_by") != "site")
        for found, key, into in ((rows, "finding", totals.findings), (by_charge, "charge", totals.by_charge)):
            for row in summed(_counted(found), [key], ("count", "theirs", "ours")):
                into[row[key]].add(row["count"], row["theirs"], row["ours"])

    def _with_reasons(self, scope: Scope, rows: pa.Table, ours: pa.Table, accounts: pa.Table) -> pa.Table:
        """Add why we do not bill each site in full, and whom we bill for one that they bill to another retailer."""
        sites, site = np.unique(ints(rows["site"]), return_inverse=True)
        reason = self._ours.reasons(scope, accounts, sites).take(site)
        lost = bools(pc.equal(rows["finding"], Difference.THEIR_SITE))
        at = position(sites, ints(ours["site"]))
        ours_at = np.isin(at, site[lost])
        payers = joined(at[ours_at], whole(ours["retailer"]).filter(ours_at), len(sites), " and ").take(site)
        elsewhere = pc.binary_join_element_wise("we bill", payers, " ")
        return rows.append_column("reason", pc.if_else(lost & bools(pc.not_equal(payers, "")), elsewhere, reason))


def _counted(rows: pa.Table) -> pa.Table:
    return rows.append_column("count", pa.repeat(1, rows.num_rows))


def _leave_out(lines: pa.Table, which: Bools, tally: Sums) -> pa.Table:
    tally.add(which.sum(), ints(lines["amount"])[which].sum())
    return lines.filter(~which) if which.any() else lines
