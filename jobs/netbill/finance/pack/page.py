"""The pack as one HTML page, which needs nothing beside it."""

from typing import Any

from netbill.finance.pack.charts import WIDTH
from netbill.finance.pack.exhibits import Kind
from netbill.finance.pack.summary import Contents
from netbill.model.money import QUANTITY, QUANTITY_PLACES, dollars, unscaled
from netbill.render import html

PAGE, WORKBOOK = "pack.html", "pack.xlsx"
_WHOLE_UNITS = 10 * QUANTITY  # a larger quantity is shown without its decimals


def page(contents: Contents, files: dict[str, str]) -> bytes:
    """`files` describes each CSV that lies beside it."""
    values = {"pack": contents, "files": files, "workbook": WORKBOOK, "cell": _cell, "chart_width": WIDTH}
    return html.render("netbill.finance.pack", "pack.html", **values).encode()


def _cell(value: Any, kind: Kind) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    match kind:
        case "money":
            return dollars(value)
        case "quantity":
            return html.quantity(round(value, -4) if abs(value) >= _WHOLE_UNITS else value)
        case "exact":
            return f"{unscaled(value, QUANTITY_PLACES):,}"
        case "percent":
            return f"{value:.1%}"
        case "date":
            return html.long_date(value)
        case "month":
            return html.long_month(value)
    return f"{value:,}"
