"""Words for a line's money: its arithmetic, its price, and what became of it. All come from the stored line."""

from collections.abc import Iterator, Sequence

from netbill.model.arrays import Row
from netbill.model.codes import LineKind
from netbill.model.money import PARTS, QUANTITY, RATE, dollars, quantity
from netbill.model.periods import day_date
from netbill.model.text import count
from netbill.rating.workings.notes import Note
from netbill.render.html import rate
from netbill.tariffs.model import Price

_PART_NAMES = {**{part: part.upper() for part in PARTS}, "unsplit": "network total (no parts published)"}


def measure(value: int, unit: str) -> str:
    if unit == "day":
        return count(value // QUANTITY, "day")
    return f"{quantity(value)} {unit}{'s' * unit.endswith('-day')}"


def arithmetic(line: Row) -> Iterator[Note]:
    amount = dollars(line["amount"])
    if line["charge_kind"] == "waiver":
        yield Note("arithmetic", f"{amount}, an amount with no quantity or rate")
    else:
        exact, rest = divmod(abs(line["quantity"] * line["rate"] * line["times"]), line["over"] * QUANTITY)
        signed = -exact if line["quantity"] * line["rate"] < 0 else exact
        result = rate(signed) + ("..." if rest else "")
        rounded = "" if not rest and signed == line["amount"] * (RATE // 100) else f", rounded to {amount}"
        factors = f"{measure(line['quantity'], line['unit'])} x {_rate(line, line['rate'])}{_time(line)}"
        yield Note("arithmetic", f"{factors} = {result}{rounded}")
    parts = " + ".join(f"{_PART_NAMES[part]} {dollars(line[part])}" for part in PARTS if line[part])
    gst = f"GST at 10% {dollars(line['gst'])}" if line["taxable"] or line["gst"] else "no GST"
    yield Note("parts", f"{parts or amount}; {gst}")


def _rate(line: Row, value: int) -> str:
    return "/".join(filter(None, (rate(value), line["unit"] != "each" and line["unit"], line["per"])))


def _time(line: Row) -> str:
    if line["per"] == "day":
        return f" x {count(line['times'], 'day')}"
    return f" x {line['times']}/{line['over']} of a {line['per']}" if line["per"] else ""


def price_notes(line: Row, price: Price, *, own: bool = False) -> Iterator[Note]:
    """Yield a line's rate, its parts and their source. `own` says that the site has its own price list."""
    parts = " + ".join(
        f"{_PART_NAMES[part]} {rate(value)}" for part, value in zip(PARTS, price.parts, strict=True) if value
    )
    yield Note("price", _rate(line, price.rate) + (f" = {parts}" if parts else ""))
    if line["rate"] != price.rate:
        tuos = line["rate"] == price.tuos and line["charge"].endswith("_tuos")
        yield Note("price", f"this line bills {'only' if tuos else 'all but'} the TUOS, which takes the loss factor")
    marks = ["unofficial"] * (not price.official) + ["this site's own price"] * own
    dated = f"price year {price.year}, in force {day_date(price.first)} to {day_date(price.last)}"
    yield Note("price_source", f"{price.source} ({'; '.join([*marks, dated])})")


def history(line: Row, lines: Sequence[Row]) -> Iterator[Note]:
    """Yield how a line relates to the others of its site-month."""
    because = f"; cause: {line['cause']}" if line["cause"] else ""
    if line["cancels"]:
        yield Note("history", f"reverses line {line['cancels']} of invoice {line['cancels_invoice']}{because}")
    elif line["kind"] == LineKind.WAIVER:
        yield Note("history", f"waives an increase that the back-billing limit forbids{because}")
    elif line["kind"] == LineKind.REBILL:
        replaced = [other for other in lines if _replaces(line, other)]
        was = ", ".join(
            f"line {old['cancels']} ({measure(-old['quantity'], old['unit'])}, {dollars(-old['amount'])})"
            for old in replaced
        )
        yield Note("history", (f"replaces {was}" if was else "billed in a correction") + because)
    elif because:
        yield Note("history", f"billed after its month was issued{because}")
    if line["note"]:
        yield Note("history", f"reason: {line['note']}")
    if line["reference"]:
        name = "service order" if line["charge_kind"] == "service" else "reference"
        yield Note("history", f"{name}: {line['reference']}")
    for other in lines:
        if other["cancels"] and other["cancels"] == line["line"]:
            by = f"line {other['line']} of invoice {other['invoice']} on {other['issue_date']}"
            yield Note("history", f"cancelled by {by}" + (f"; cause: {other['cause']}" if other["cause"] else ""))


def _replaces(rebill: Row, cancel: Row) -> bool:
    together = cancel["kind"] == LineKind.CANCEL and all(
        cancel[name] == rebill[name] for name in ("snapshot", "charge")
    )
    if rebill["charge_kind"] == "service" and rebill["reference"] and cancel["reference"]:
        together &= rebill["reference"] == cancel["reference"]
    return bool(together and cancel["from"] <= rebill["to"] and rebill["from"] <= cancel["to"])
