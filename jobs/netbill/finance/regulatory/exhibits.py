"""The results as small labelled tables, rounded for reading. Nothing is rounded before this."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal

from netbill.finance.regulatory.classes import ClassChange
from netbill.finance.regulatory.control import AccountYear, AllowableRevenue, Limit, RolledAccount
from netbill.finance.regulatory.earned import NETWORK, Earned
from netbill.finance.regulatory.inputs import REGULATED, ZERO, Part
from netbill.finance.regulatory.years import Year
from netbill.model.money import OWN_ACCOUNTS, unscaled

Cell = Decimal | str | None
RECORD_COLUMNS = ("section", "item", "column", "value")
WITHIN, EXCEEDS, NOT_CHECKED = "within", "exceeds", "not checked"
_SUMS = {"network": NETWORK, "other": OWN_ACCOUNTS}


@dataclass(frozen=True)
class RevenueExhibit:
    section: str
    title: str
    rows: Sequence[tuple[str, Mapping[str, Cell]]]
    failures: Sequence[str] = ()  # the limits that it shows to be exceeded

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(column for _, cells in self.rows for column in cells))

    def records(self) -> Iterator[dict[str, Cell]]:
        for item, cells in self.rows:
            for column, value in cells.items():
                yield dict(zip(RECORD_COLUMNS, (self.section, item, column, value), strict=True))


def _rounded(value: Decimal | None, places: int = 2) -> Decimal | None:
    if value is None:
        return None
    result = value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP, Context(prec=200))
    return result if result else abs(result)  # no -0.00


def _percent(fraction: Decimal | None) -> Decimal | None:
    return None if fraction is None else _rounded(fraction * 100, 3)


def revenue_exhibit(year: Year, earned: Earned, allowed: Mapping[Part, Decimal]) -> RevenueExhibit:
    limits = {str(part): amount for part, amount in allowed.items()}
    if set(allowed) == set(REGULATED):
        limits["network"] = sum(allowed.values(), ZERO)
    span = earned.span
    rows = []
    for item in (*NETWORK, "network", "acs", "other", *OWN_ACCOUNTS):
        streams = _SUMS.get(item, (item,))
        projected = sum((earned.projected[stream] for stream in streams), ZERO) / 100
        limit = limits.get(item)
        comparable = item == "network" or not earned.unsplit_prices
        closing, opening = (unscaled(sum(end[s] for s in streams), 2) for end in (span.closing, span.opening))
        cells: dict[str, Cell] = {
            "billed": unscaled(sum(span.billed[stream] for stream in streams), 2),
            "closing_accrual": closing if span.accrued else None,
            "opening_accrual": opening if span.accrued else None,
            "revenue": unscaled(span.revenue(*streams), 2),
            "projected": _rounded(projected),
            "allowed": _rounded(limit),
            "over_recovery": _rounded(projected - limit) if limit is not None and comparable else None,
            "projection": "sum of the parts" if item == "network" else earned.methods[streams[0]],
        }
        rows.append((item, cells))
    title = f"Revenue for {year}, billed {earned.months[0]} to {earned.months[-1]}; an under-recovery is negative"
    return RevenueExhibit("revenue", title, rows)


def cap_exhibit(year: Year, cap: AllowableRevenue) -> RevenueExhibit:
    amounts = cap._asdict() | {"total_allowable_revenue": cap.total}
    rows = [(item, {str(year): _rounded(amount)}) for item, amount in amounts.items()]
    return RevenueExhibit("revenue_cap", "Total allowable revenue", rows)


def account_exhibit(name: str, account: RolledAccount) -> RevenueExhibit:
    rows = [
        (item, {str(year): _rounded(getattr(entry, item)) for year, entry in account.years.items()})
        for item in AccountYear._fields
    ]
    rows.append(("allowed_revenue", {str(max(account.years)): _rounded(account.allowed_revenue)}))
    return RevenueExhibit(f"account:{name}", f"Unders and overs: {name}; a positive balance is owed to customers", rows)


def limit_exhibit(method: str, limit: Limit) -> RevenueExhibit:
    terms = {**limit.terms, "permissible": limit.permissible}
    rows = [(item, {"percent": _percent(value)}) for item, value in terms.items()]
    return RevenueExhibit("side_constraint", f"Side constraint, by the {method} method", rows)


def classes_exhibit(basis: str, classes: Mapping[str, ClassChange], limit: Limit | None) -> RevenueExhibit:
    rows, failures = [], []
    for name, change in classes.items():
        rise, verdict = None, NOT_CHECKED
        if change.current is not None and change.proposed is not None:
            rise = change.proposed / change.current - 1 if change.current else None
            if limit and change.proposed > change.current * (1 + limit.permissible):
                verdict = EXCEEDS
                failures.append(f"{name} exceeds the side constraint at the proposed prices")
            elif limit:
                verdict = WITHIN
        cells: dict[str, Cell] = {
            "current": _rounded(change.current),
            "proposed": _rounded(change.proposed),
            "change_percent": _percent(rise),
            "limit_percent": _percent(limit.permissible if limit else None),
            "verdict": verdict,
        }
        rows.append((name, cells))
    return RevenueExhibit("tariff_classes", f"DUOS revenue by tariff class: {basis}", rows, failures)


def proposal_exhibit(proposed: Decimal, allowed: Decimal) -> RevenueExhibit:
    headroom = _rounded(allowed - proposed) or ZERO.scaleb(-2)
    cells: dict[str, Cell] = {
        "proposed": _rounded(proposed),
        "allowed": _rounded(allowed),
        "headroom": headroom,
        "verdict": WITHIN if headroom >= 0 else EXCEEDS,
    }
    failures = ["duos exceeds the revenue cap at the proposed prices"] if headroom < 0 else []
    title = "All classes at the proposed prices, against the revenue cap"
    return RevenueExhibit("proposal", title, [("duos", cells)], failures)
