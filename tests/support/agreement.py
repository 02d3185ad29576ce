"""Sets the ledger beside the gate's calculator, given the sites as the test made them and not as they were loaded."""

from collections import Counter, defaultdict
from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np
import pyarrow as pa

from netbill.model.money import PARTS
from netbill.model.periods import Month, day_number
from netbill.model.tables.billing import LINES
from netbill.pricing.price_rows import template_rows
from netbill.quality.calculator import site as plain
from netbill.quality.calculator.bill import lines_of
from netbill.quality.calculator.segments import SiteMonth
from netbill.quality.calculator.terms import BookTerms
from netbill.quality.recalculation import as_bill_lines
from netbill.specs.files import bundled_files
from netbill.specs.loader import load


def _minutes(at):
    return (at - datetime(1970, 1, 1)) // timedelta(minutes=1) if at else 0


def _plain(site):
    meters = defaultdict(dict)
    for suffix, days in site.intervals.items():
        for day, values in days.items():
            whole = np.array([int(value * 10_000) for value in values])
            meters[Month.of(day)].setdefault(suffix, {})[day_number(day)] = plain.MeterDay(1440 // len(whole), whole, 0)
    found = plain.StoredSite(0, site.nmi, meters.__getitem__)
    found.rows = [plain.SiteRow(*map(day_number, row[:2]), *row[2:]) for row in site.standing]
    found.assignments = [plain.Assignment(row[0], *map(day_number, row[1:3]), *row[3:]) for row in site.assignments]
    for suffix, previous, current, kwh in sorted(site.reads):
        read = plain.MeterRead(day_number(previous), day_number(current), int(kwh * 10_000), 0, 0, False)
        found.reads.setdefault(suffix, []).append(read)
    found.history = {(month, "", "kVA"): int(kva * 10_000) for month, kva in site.history.items()}
    found.history |= {key: int(figure * 10_000) for key, figure in site.figures.items()}
    found.events = [plain.SiteEvent(name, _minutes(start), _minutes(end)) for name, start, end in site.events]
    found.services = [
        plain.ServiceOrder(day_number(day), code, int(quantity * 10_000), retailer or None, None)
        for day, code, quantity, retailer in site.services
    ]
    return found


def assert_agrees(rows, book, sites, month):
    """Every field of every line. Returns how many there are."""
    rows, terms = [row for row in rows if row["month"] == month], BookTerms(book)
    lines = as_bill_lines(pa.Table.from_pylist(rows, LINES.schema))
    billed = Counter(zip((row["nmi"] for row in rows), lines, strict=True))
    bills = (SiteMonth(terms, _plain(site), Month.parse(month), 0) for site in sites)
    expected = Counter((bill.site.nmi, line) for bill in bills for line in lines_of(bill))
    sides = (("netbill", billed - expected), ("calculator", expected - billed))
    differences = [f"{nmi} {tuple(line)} {who}" for who, lines in sides for nmi, line in lines.elements()]
    assert not differences, "\n".join(sorted(differences))
    return billed.total()


def made_up_prices(rng, network, year, files=(), settings=None, changing_on=None):
    """A price file for all that the year leaves unpriced. Some of its prices change on the day `changing_on`."""
    loaded = load(network, (*bundled_files(network), *files), settings)
    rows = [row for row in template_rows(loaded, year) if "total" not in row]
    if not rows:
        return ""
    first, last = rows[0]["from"], rows[0]["to"]
    changing = [row for row in rows if changing_on and first < changing_on <= last and rng.random() < 0.2]
    lists = [(first, last, [row for row in rows if row not in changing])]
    if changing:
        lists += [(first, changing_on - changing_on.resolution, changing), (changing_on, last, changing)]
    text = f'kind: prices\nnetwork: {network}\nyear: "{year}"\nfrom: {first}\nto: {last}\nlists:\n'
    for starts, ends, listed in lists:
        headings = {}
        for row in listed:
            headings.setdefault(row["tariff"], []).append(f'"{row["charge"]}": {_made_up(rng, row)}')
        prices = ", ".join(f'"{heading}": {{{", ".join(charges)}}}' for heading, charges in headings.items())
        text += f"  - {{source: Made up, from: {starts}, to: {ends}, prices: {{{prices}}}}}\n"
    return text


def _made_up(rng, row):
    def figure():
        return Decimal(rng.randrange(1, 20_000)).scaleb(-3)

    if row["unit"] == "factor":
        return f"{{unit: factor, total: {1 + figure() / 100}}}"
    unit = row["unit"]
    if unit.endswith(("/day", "/month")) and unit not in ("c/kW/day", "c/kVA/day", "$/kW/day", "$/kVA/day"):  # sums
        unit = f"{unit.rpartition('/')[0]}/{rng.choice(['day', 'month', 'year'])}"
    if row["tariff"] == "services" or any(f"({part.upper()})" in row["description"] for part in PARTS):
        return f"{{unit: {row['unit']}, total: {figure()}}}"
    return f"{{unit: {unit}, duos: {figure()}, tuos: {figure()}, js: {figure()}}}"
