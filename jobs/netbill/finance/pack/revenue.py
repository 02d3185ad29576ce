"""Revenue and quantities, for the accounting month and the financial year to date."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import pyarrow.compute as pc

from netbill.finance.pack.charts import Chart, bars, columns
from netbill.finance.pack.exhibits import PART_NAMES, Cell, Exhibit, Head, Key, PackSection, add_up, money, words
from netbill.finance.pack.figures import Figures
from netbill.model.arrays import Row
from netbill.model.codes import LineKind
from netbill.model.money import PARTS
from netbill.model.periods import Month
from netbill.model.totals import summed
from netbill.render.html import long_month

IS_FIRST_BILL = (pc.field("kind") == LineKind.NEW) & (pc.field("month") == pc.field("posted"))
_OWN_ACCOUNTS = {"interest": "Late-payment interest", "gsl": "Guaranteed service level credits"}
_MONTH, _YEAR = money("Month", "Year to date")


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


def section(figures: Figures) -> PackSection:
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
