"""Revenue for the accounting month and the year to date, and why billing differs from the last month's."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import pyarrow.compute as pc

from netbill.finance.pack.exhibits import PART_NAMES, Cell, Exhibit, Head, Key, PackSection, add_up, money
from netbill.finance.pack.figures import Figures
from netbill.finance.regulatory.earned import SUNDRY_KINDS
from netbill.model.arrays import Row, summed
from netbill.model.codes import LineKind
from netbill.model.money import PARTS, QUANTITY, RATE, dollars
from netbill.model.periods import Month
from netbill.render.charts import Chart, bars, columns
from netbill.render.html import long_month, words

IS_FIRST_BILL = (pc.field("kind") == LineKind.NEW) & (pc.field("month") == pc.field("posted"))
_OWN_ACCOUNTS = {"interest": "Late-payment interest", "gsl": "Guaranteed service level credits"}
_MONTH, _YEAR = money("Month", "Year to date")
_ByCharge = dict[tuple[str, str], Fraction]  # by its name and its rate's unit of time
_EFFECTS = {
    "Days": "Days billed to each customer",
    "Customers": "Customers billed, at last month's average bill on their tariff",
    "Volume": "Energy and demand for each day billed, and the mix of charges",
    "Price": "This month's quantities at this month's rates, less at last month's",
    "Rebills": "Cancellations, rebills, waivers and late bills",
    "Services": "Services and sundries",
}


class _Billed(NamedTuple):
    month_quantity: int
    month: int
    year_quantity: int
    year: int


def _parts(rows: Sequence[Row], sign: int = 1) -> dict[str, int]:
    return {part: sign * sum(row[part] for row in rows) for part in PARTS}


def _components(figures: Figures, first: Month, last: Month) -> dict[str, dict[str, int]]:
    """Return each component of some months' revenue, by part."""
    posted = [row for row in figures.by_month if str(first) <= row["posted"] <= str(last)]
    first_bills = [row for row in posted if row["kind"] == LineKind.NEW and row["month"] == row["posted"]]
    return {
        "Billed for the period": _parts(first_bills),
        "Adjustments to earlier bills": _parts([row for row in posted if row not in first_bills]),
        "Unbilled at the end": _parts([figures.accrued[last]]),
        "Less unbilled at the start": _parts([figures.accrued[first - 1]], -1),
    }


def earned(figures: Figures, first: Month, last: Month) -> dict[str, int]:
    """Return some months' revenue, by part."""
    return _parts(list(_components(figures, first, last).values()))


def _parts_in_use(figures: Figures) -> dict[str, str]:
    rows = [*figures.by_month, *figures.accrued.values()]
    return {part: name for part, name in PART_NAMES.items() if any(row[part] for row in rows)}


def trend(figures: Figures) -> Chart:
    used = _parts_in_use(figures)
    stacks = []
    for month in figures.year.months:
        revenue = earned(figures, month, month) if month <= figures.month else {}
        stacks.append((long_month(month)[:3], {part: revenue.get(part, 0) for part in used}))
    return columns(f"Revenue by month, {figures.year}", stacks, used)


def _statement(figures: Figures, title: str, first: Month) -> Exhibit:
    used = _parts_in_use(figures)
    lines = _components(figures, first, figures.month) | {"Revenue": earned(figures, first, figures.month)}
    rows: list[list[Cell]] = [[name, *(cents[p] for p in used), sum(cents.values())] for name, cents in lines.items()]
    heads = [Head(""), *money(*used.values(), wide=True), Head("Total", "money")]
    return Exhibit(title, heads, rows, strong=frozenset({len(rows) - 1}))


def _outside(figures: Figures) -> list[Exhibit]:
    """Return an exhibit of the charges that have accounts of their own, if the year has any."""
    rows = figures.totals.filter(figures.totals["account"].is_valid())
    month, year = (
        {r["account"]: r["amount"] for r in summed(figures.posted(first, figures.month, rows), ["account"], ["amount"])}
        for first in (figures.month, figures.year.months[0])
    )
    lines = [[name, month.get(kind, 0), year[kind]] for kind, name in _OWN_ACCOUNTS.items() if kind in year]
    heads = [Head("Account"), _MONTH, _YEAR]
    note = "These are on invoices and in the journal, and in no other figure of revenue or billing here."
    return [Exhibit("Not network revenue", heads, lines, "Total", note=note, file="billed.csv")] if lines else []


def _billed(figures: Figures, keys: list[str], label: Callable[[Row], Key], quantity: str) -> dict[Key, _Billed]:
    """Return what was billed under each label in the month and the year to date, largest first."""
    month, year = (
        add_up(summed(rows, keys, (quantity, "amount")), label, quantity, "amount")
        for rows in (figures.this_month, figures.year_to_date)
    )
    found = {name: _Billed(month[name][quantity], month[name]["amount"], *year[name].values()) for name in year}
    return {name: found[name] for name in sorted(found, key=lambda name: (-found[name].month, -found[name].year))}


def _by(figures: Figures, name: str, key: str, label: Callable[[str], str]) -> tuple[Exhibit, Chart]:
    billed = _billed(figures, [key], lambda row: label(row[key] or ""), "metered")
    month, year = (Head(f"{period.title}, kWh", "quantity", wide=True) for period in (_MONTH, _YEAR))
    heads = [Head(name.capitalize()), month, _MONTH, year, _YEAR]
    rows = [(found, *sums) for found, sums in billed.items()]
    chart = bars(f"Billed by {name} this month", [(found, sums.month) for found, sums in billed.items()])
    return Exhibit(f"Billed by {name}", heads, rows, "Total", file="billed.csv"), chart


def _by_charge(figures: Figures) -> list[Exhibit]:
    # Energy that is charged again, such as Queensland's TUOS line, is kept apart so that no kWh counts twice.
    rows = figures.totals.filter((pc.field("charge_kind") == "energy") & (pc.field("kind") != LineKind.CANCEL))
    energy = summed(rows, ("tariff", "charge"), ("quantity", "metered"))
    again = {(row["tariff"], row["charge"]) for row in energy if row["quantity"] and not row["metered"]}
    month, year = (Head(f"{c.title}, quantity", "quantity", adds_up=False, wide=True) for c in (_MONTH, _YEAR))

    def kind(row: Row) -> str:
        return words(row["charge_kind"]) + ", charged again" * ((row["tariff"], row["charge"]) in again)

    def exhibit(title: str, name: str, label: Callable[[Row], str], *keys: str) -> Exhibit:
        billed = _billed(figures, ["tariff", "charge", "unit", *keys], lambda r: (label(r), r["unit"]), "quantity")
        heads = [Head(name), Head("Unit", wide=True), month, _MONTH, year, _YEAR]
        lines = [(*found, *sums) for found, sums in billed.items()]
        return Exhibit(title, heads, lines, "Total", file="billed.csv", shown=12)

    return [
        exhibit("Billed by kind of charge", "Kind", kind, "charge_kind"),
        exhibit("Billed by charge", "Tariff and charge", lambda row: f"{row['tariff'] or ''} {row['charge']}".strip()),
    ]


def revenue_section(figures: Figures) -> PackSection:
    retailers, retailers_chart = _by(figures, "retailer", "retailer", figures.retailer_name)
    classes, classes_chart = _by(figures, "tariff class", "tariff", figures.class_of)
    tariffs, _ = _by(figures, "tariff", "tariff", figures.tariff_name)
    exhibits = [
        _statement(figures, long_month(figures.month), figures.month),
        _statement(figures, f"{figures.year} to date", figures.year.months[0]),
        *_outside(figures),
        retailers,
        classes,
        tariffs,
        *_by_charge(figures),
    ]
    charts = [retailers_chart, classes_chart] if figures.year_to_date.num_rows else []
    lead = "Revenue is what was posted to the period, plus the change in the unbilled accrual. Amounts exclude GST."
    return PackSection("Revenue", lead, exhibits, charts)


def tariff_effects(before: Sequence[Row], after: Sequence[Row], was: Row | None, now: Row | None) -> dict[str, int]:
    """Split the change in one tariff's first bills exactly by effect, from each month's usage and customers rows."""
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


def _effects_by_tariff(figures: Figures) -> dict[str, Counter[str]]:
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


def movement_section(figures: Figures) -> PackSection:
    last, this = long_month(figures.month - 1), long_month(figures.month)
    if not figures.posted(figures.month - 1, figures.month - 1).num_rows:
        return PackSection("Movement", f"Nothing was posted to {last}, so there is no month to compare.")
    tariffs = _effects_by_tariff(figures)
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
