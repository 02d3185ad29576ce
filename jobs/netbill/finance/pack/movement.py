"""Why the month's billing differs from the last month's. The effects add up to the difference exactly."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from netbill.finance.pack.charts import bars
from netbill.finance.pack.exhibits import Column, Exhibit, Section
from netbill.finance.pack.figures import Figures, Row
from netbill.finance.pack.revenue import IS_FIRST_BILL
from netbill.finance.regulatory.earned import SUNDRY_KINDS
from netbill.model.money import QUANTITY, RATE, dollars
from netbill.model.totals import summed
from netbill.render.html import long_month

EFFECTS = {
    "Days": "Days billed to each customer",
    "Customers": "Customers billed, at last month's average bill on their tariff",
    "Volume": "Energy and demand for each day billed, and the mix of charges",
    "Price": "This month's quantities at this month's rates, less at last month's",
    "Rebills": "Cancellations, rebills, waivers and late bills",
    "Services": "Services and sundries",
}


def tariff_effects(before: Sequence[Row], after: Sequence[Row], was: Row | None, now: Row | None) -> dict[str, int]:
    """One tariff's first bills in two months: its usage rows, and its count of sites and site-days in each."""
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
    effect, old = Fraction(0), _priced(before)
    for charge, (exposure, worth) in _priced(after).items():
        if charge in old and old[charge][0]:
            effect += worth - exposure * old[charge][1] / old[charge][0]
    return effect


def _priced(rows: Iterable[Row]) -> dict[tuple[str, str], tuple[Fraction, Fraction]]:
    """By charge: what its rate multiplies, and the cents that result before rounding."""
    found: dict[tuple[str, str], tuple[Fraction, Fraction]] = {}
    for row in rows:
        key, exposure = (row["charge"], row["per"]), Fraction(row["exposure"], row["over"])
        so_far = found.get(key, (Fraction(0), Fraction(0)))
        found[key] = (so_far[0] + exposure, so_far[1] + exposure * row["rate"] * 100 / (QUANTITY * RATE))
    return found


def by_tariff(figures: Figures) -> dict[str, Counter[str]]:
    """Each effect, with the two months' totals from the ledger under `before` and `after`."""
    months, survey = (str(figures.month - 1), str(figures.month)), figures.survey
    customers = {(row["tariff"], row["month"]): row for row in survey.customers}
    usage = defaultdict(list)
    for row in survey.usage:
        usage[row["tariff"], row["month"]].append(row)
    found: dict[str, Counter[str]] = defaultdict(Counter)
    for tariff in sorted({tariff for tariff, _ in usage}):
        before, after = ((tariff, month) for month in months)
        found[tariff].update(tariff_effects(usage[before], usage[after], customers.get(before), customers.get(after)))
    posted = figures.posted(figures.month - 1, figures.month)
    for first_bill, rows in ((True, posted.filter(IS_FIRST_BILL)), (False, posted.filter(~IS_FIRST_BILL))):
        for row in summed(rows, ("posted", "tariff", "charge_kind"), ["amount"]):
            effects, earlier = found[row["tariff"] or ""], row["posted"] == months[0]
            effects["before" if earlier else "after"] += row["amount"]
            if not first_bill or row["charge_kind"] in SUNDRY_KINDS:
                effects["Services" if first_bill else "Rebills"] += -row["amount"] if earlier else row["amount"]
    return found


def section(figures: Figures) -> Section:
    tariffs, overall = by_tariff(figures), Counter[str]()
    for effects in tariffs.values():
        overall.update(effects)
    last, this = long_month(figures.month - 1), long_month(figures.month)
    if not figures.posted(figures.month - 1, figures.month - 1).num_rows:
        return Section("movement", "Movement", f"Nothing was posted to {last}, so there is no month to compare.", [])
    rows = [
        [f"Billed in {last}", "", overall["before"]],
        *([name, meaning, overall[name]] for name, meaning in EFFECTS.items()),
        [f"Billed in {this}", "", overall["after"]],
    ]
    heads = [Column("Effect"), Column("What changed", wide=True), Column("Amount", "money")]
    keys = ("before", *EFFECTS, "after")
    largest = sorted(tariffs.items(), key=lambda pair: (-abs(pair[1]["after"] - pair[1]["before"]), pair[0]))
    exhibits = [
        Exhibit("From last month to this", heads, rows, strong=frozenset({0, len(rows) - 1})),
        Exhibit(
            "By tariff, largest change first",
            [
                Column("Tariff"),
                Column("Last month", "money"),
                *(Column(name, "money", wide=True) for name in EFFECTS),
                Column("This month", "money"),
            ],
            [[code or "None", *(effects[key] for key in keys)] for code, effects in largest],
            "Total",
            shown=8,
        ),
    ]
    change = overall["after"] - overall["before"]
    lead = f"Billing {'rose' if change >= 0 else 'fell'} by {dollars(abs(change))} on {last}."
    chart = bars(f"Change in billing on {last}", [(name, overall[name]) for name in EFFECTS])
    return Section("movement", "Movement", lead, exhibits, [chart])
