"""Why the month's billing differs from the last month's. The effects add up to the difference exactly."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction

from netbill.finance.pack.charts import bars
from netbill.finance.pack.exhibits import Exhibit, Head, PackSection, money
from netbill.finance.pack.figures import Figures
from netbill.finance.pack.revenue import IS_FIRST_BILL
from netbill.finance.regulatory.earned import SUNDRY_KINDS
from netbill.model.arrays import Row
from netbill.model.money import QUANTITY, RATE, dollars
from netbill.model.totals import summed
from netbill.render.html import long_month

_ByCharge = dict[tuple[str, str], Fraction]  # by its name and its rate's unit of time
_EFFECTS = {
    "Days": "Days billed to each customer",
    "Customers": "Customers billed, at last month's average bill on their tariff",
    "Volume": "Energy and demand for each day billed, and the mix of charges",
    "Price": "This month's quantities at this month's rates, less at last month's",
    "Rebills": "Cancellations, rebills, waivers and late bills",
    "Services": "Services and sundries",
}


def tariff_effects(before: Sequence[Row], after: Sequence[Row], was: Row | None, now: Row | None) -> dict[str, int]:
    """Split the change in one tariff's first bills by effect, from each month's usage rows and customers row."""
    old, new = (sum(row["amount"] for row in rows) for rows in (before, after))
    if not (was and now):
        return {"Customers": new - old}
    growth = Fraction(now["sites"], was["sites"])
    daily = sum(row["amount"] for row in before if row["per"] != "month")  # a monthly rate ignores the month's length
    effects = {
        "Customers": round(old * (growth - 1)),
        "Days": round(daily * (Fraction(now["days"], was["days"]) - growth)),
        "Price": round(_price_effect(before, after)),
    }
    return effects | {"Volume": new - old - sum(effects.values())}


def _price_effect(before: Sequence[Row], after: Sequence[Row]) -> Fraction:
    """Return the later month's charges, less the same quantities at the earlier month's average rates."""
    old_exposure, old_worth = _priced(before)
    exposure, worth = _priced(after)
    comparable = (charge for charge in exposure if old_exposure[charge])
    return sum((worth[c] - exposure[c] * old_worth[c] / old_exposure[c] for c in comparable), Fraction(0))


def _priced(rows: Sequence[Row]) -> tuple[_ByCharge, _ByCharge]:
    """Return what each charge's rate multiplies, and the cents that result before rounding."""
    exposure: _ByCharge = defaultdict(Fraction)
    worth: _ByCharge = defaultdict(Fraction)
    for row in rows:
        charge = (row["charge"], row["per"])
        exposure[charge] += Fraction(row["exposure"], row["over"])
        worth[charge] += Fraction(row["exposure"] * row["rate"] * 100, row["over"] * QUANTITY * RATE)
    return exposure, worth


def _by_tariff(figures: Figures) -> dict[str, Counter[str]]:
    """Return each tariff's effects, with the two months' totals from the ledger under `before` and `after`."""
    last, this = str(figures.month - 1), str(figures.month)
    customers = {(row["tariff"], row["month"]): row for row in figures.survey.customers}
    usage = defaultdict(list)
    for row in figures.survey.usage:
        usage[row["tariff"], row["month"]].append(row)
    found: dict[str, Counter[str]] = defaultdict(Counter)
    for tariff in sorted({tariff for tariff, _ in usage}):
        before, after = (tariff, last), (tariff, this)
        found[tariff].update(tariff_effects(usage[before], usage[after], customers.get(before), customers.get(after)))
    posted = figures.posted(figures.month - 1, figures.month)
    for first_bill, rows in ((True, posted.filter(IS_FIRST_BILL)), (False, posted.filter(~IS_FIRST_BILL))):
        for row in summed(rows, ("posted", "tariff", "charge_kind"), ["amount"]):
            effects = found[row["tariff"] or ""]
            earlier = row["posted"] == last
            effects["before" if earlier else "after"] += row["amount"]
            if not first_bill or row["charge_kind"] in SUNDRY_KINDS:
                effects["Services" if first_bill else "Rebills"] += -row["amount"] if earlier else row["amount"]
    return found


def section(figures: Figures) -> PackSection:
    last, this = long_month(figures.month - 1), long_month(figures.month)
    if not figures.posted(figures.month - 1, figures.month - 1).num_rows:
        return PackSection("Movement", f"Nothing was posted to {last}, so there is no month to compare.")
    tariffs = _by_tariff(figures)
    overall = Counter[str]()
    for effects in tariffs.values():
        overall.update(effects)
    rows = [
        (f"Billed in {last}", "", overall["before"]),
        *((name, meaning, overall[name]) for name, meaning in _EFFECTS.items()),
        (f"Billed in {this}", "", overall["after"]),
    ]
    heads = [Head("Effect"), Head("What changed", wide=True), Head("Amount", "money")]
    keys = ("before", *_EFFECTS, "after")
    largest = sorted(tariffs, key=lambda code: (-abs(tariffs[code]["after"] - tariffs[code]["before"]), code))
    exhibits = [
        Exhibit("From last month to this", heads, rows, strong=frozenset({0, len(rows) - 1})),
        Exhibit(
            "By tariff, largest change first",
            [Head("Tariff"), *money("Last month"), *money(*_EFFECTS, wide=True), *money("This month")],
            [[code or "None", *(tariffs[code][key] for key in keys)] for code in largest],
            "Total",
            shown=8,
        ),
    ]
    change = overall["after"] - overall["before"]
    lead = f"Billing {'rose' if change >= 0 else 'fell'} by {dollars(abs(change))} on {last}."
    chart = bars(f"Change in billing on {last}", [(name, overall[name]) for name in _EFFECTS])
    return PackSection("Movement", lead, exhibits, [chart])
