"""Words for the days of a site-month that were not billed."""

from collections.abc import Iterable, Iterator

from netbill.explain.explanation import Remark
from netbill.model.arrays import Row
from netbill.model.codes import Exclusion, SiteOutcome
from netbill.render.html import quantity

_WHY = {
    Exclusion.BEFORE_BILLING_STARTS: "these days are before `billing_starts`, so another system billed them",
    Exclusion.BEFORE_FIRST_READ: "these days are before the first read in the store",
    Exclusion.REGISTER_REMOVED: "the register was removed that day, and another channel pays for it",
    Exclusion.EXPORT_REGISTER: "this register records export, which is not billed",
    Exclusion.DE_ENERGISED: "the site was de-energised",
    Exclusion.EXTINCT: "the site was extinct",
    Exclusion.OUTSIDE_SITE_DATES: "these days are outside the site's dates in the sites file",
    Exclusion.UNKNOWN_NMI: "the NMI is in no sites or assignments file",
    Exclusion.UNASSIGNED: "the channel has no tariff, and recorded nothing",
}
_AWAITING = "these days will be billed in the month of the next read"


def unbilled(holds: Iterable[Row], accounts: Iterable[Row]) -> Iterator[Remark]:
    for hold in holds:
        yield Remark(SiteOutcome.HELD, hold["reason"], f"{hold['detail']} ({hold['reason']})")
    for row in accounts:
        if row["outcome"] in (SiteOutcome.EXCLUDED, SiteOutcome.AWAITING):
            why = _WHY.get(row["reason"], row["reason"]) if row["outcome"] == SiteOutcome.EXCLUDED else _AWAITING
            energy = f", {quantity(row['energy'])} kWh" if row["energy"] else ""
            text = f"{row['suffix']} {row['from']} to {row['to']}{energy}: {why}"
            yield Remark(row["outcome"], row["reason"] or "", text, row["from"], row["to"])
