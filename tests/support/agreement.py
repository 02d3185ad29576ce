"""Sets netbill's lines beside the reference calculator's."""

from collections import Counter
from decimal import Decimal

from netbill.model.money import PARTS
from netbill.pricing.price_rows import template_rows
from netbill.specs.files import bundled_files
from netbill.specs.loader import load
from reference.calculator import Line, bill


def as_line(row):
    quantity, rate = Decimal(row["quantity"]).scaleb(-4), Decimal(row["rate"]).scaleb(-8)
    amount, gst, *parts = (Decimal(row[name]).scaleb(-2) for name in ("amount", "gst", *PARTS))
    where = (row[name] for name in ("from", "to", "retailer", "tariff", "charge"))
    return Line(*where, quantity, row["unit"], rate, amount, gst, tuple(parts), row["peak_at"])


def assert_agrees(rows, book, sites, month):
    """Every field of every line that has a quantity. Returns how many there are."""
    billed = Counter((row["nmi"], as_line(row)) for row in rows if row["month"] == month and row["quantity"])
    expected = Counter((site.nmi, line) for site in sites for line in bill(book, site, month) if line.quantity)
    differences = [
        " ".join(map(str, (nmi, *line[:-2], *line.parts, line.peak_at, who)))
        for who, lines in (("netbill", billed - expected), ("reference", expected - billed))
        for nmi, line in lines.elements()
    ]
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
    if unit.endswith(("/day", "/month")):
        unit = f"{unit.rpartition('/')[0]}/{rng.choice(['day', 'month', 'year'])}"
    if row["tariff"] == "services" or any(f"({part.upper()})" in row["description"] for part in PARTS):
        return f"{{unit: {row['unit']}, total: {figure()}}}"
    return f"{{unit: {unit}, duos: {figure()}, tuos: {figure()}, js: {figure()}}}"
