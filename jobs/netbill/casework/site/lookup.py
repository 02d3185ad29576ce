"""Gathers all that a store knows of one site."""

from collections.abc import Sequence
from datetime import date, timedelta

from netbill.casework.site.bills import bills_of, issued_lines, unbilled_months
from netbill.casework.site.cases import decisions_of, holds_of, site_notes
from netbill.casework.site.debts import balances_of, disputes_of, payments_of
from netbill.casework.site.metering import metering_of, provider_of, with_gaps
from netbill.casework.site.record import AssignedSpell, PayerSpell, SiteMetering, SiteRecord
from netbill.casework.site.search import MOST_FILES, MeterSearch
from netbill.casework.site.standing import payers_of, services_of, sundries_of, tariffs_of
from netbill.ledger.drafts import open_drafts
from netbill.ledger.reading import issued_months
from netbill.model.periods import Month, day_date, today
from netbill.model.settings import Settings
from netbill.model.sites import Scope, bare_nmi
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.receivables.write_offs.listing import site_write_offs
from netbill.storage.store import Snapshot


def look_up(
    snapshot: Snapshot, nmi: str, *, thorough: bool = False, as_at: date | None = None, keep_footers: bool = False
) -> SiteRecord:
    """Return what is known of a site, which for an unknown NMI is nothing. Raises NetbillError if it is no NMI.

    `thorough` searches every file of interval data and of payments, however many there are. `as_at` stands for today.
    `keep_footers` is `MeterSearch`'s.
    """
    nmi, as_at = bare_nmi(nmi), as_at or today()
    scope = Scope.of_nmis([nmi])
    payers, tariffs = payers_of(snapshot, scope), tariffs_of(snapshot, scope)
    search = MeterSearch(snapshot, scope, keep_footers=keep_footers)
    metering = _metering(snapshot, scope, search, payers, tariffs, as_at, None if thorough else MOST_FILES)
    lines = issued_lines(snapshot, scope)
    bills = bills_of(snapshot, scope, lines)
    payments = payments_of(snapshot, scope, None if thorough else {line["invoice"] for line in lines})
    decisions, notes = decisions_of(snapshot, scope), site_notes(snapshot, scope)
    write_offs = tuple(reversed(site_write_offs(snapshot, nmi)))
    return SiteRecord(
        nmi=nmi,
        network=snapshot.network,
        as_at=as_at,
        provider=provider_of(payers, metering, as_at),
        payers=payers,
        tariffs=tariffs,
        metering=metering,
        bills=bills,
        unbilled=tuple(unbilled_months(snapshot, scope, {bill.month for bill in bills})),
        holds=tuple(holds_of(snapshot, scope, decisions, notes)),
        decisions=decisions,
        disputes=disputes_of(snapshot, scope),
        balances=balances_of(snapshot, scope, lines, payments, write_offs),
        payments=payments,
        write_offs=write_offs,
        sundries=sundries_of(snapshot, scope),
        services=services_of(snapshot, scope),
        notes=notes,
    )


def _metering(
    snapshot: Snapshot,
    scope: Scope,
    search: MeterSearch,
    payers: Sequence[PayerSpell],
    tariffs: Sequence[AssignedSpell],
    as_at: date,
    most_files: int | None,
) -> SiteMetering:
    """Return the site's meter data, with its gaps among the days that the store should have by now."""
    months = snapshot.months(INTERVAL_DAYS)[::-1]
    metering = metering_of(snapshot, scope, search.interval_files(months, most_files), search.read_files())
    rated = [*issued_months(snapshot), *open_drafts(snapshot)]
    ends = [month.last for month in rated]
    ends += [part.days[1] for month in months[:1] for part in snapshot.parts(INTERVAL_DAYS, month) if part.days]
    if not ends:
        return metering
    last = min(day_date(max(ends)), as_at - timedelta(Settings.of(snapshot.settings).data_due_days))
    # Earlier months may have been loaded for only a few sites' look-backs.
    starts = [day_date(month.first) for month in (*rated, Month.of(last))]
    first = min(*starts, *(run.first for run in metering.runs), last)
    if metering.searched_from:
        first = max(first, day_date(metering.searched_from.first))
    if tariffs and not metering.channels:
        from netbill.casework.site.windows import metered_spells  # it reads the specs, which is slow

        tariffs = metered_spells(snapshot, tariffs)
    return with_gaps(metering, payers, tariffs, first, last)
