"""An explanation as one HTML file that needs no script and no network."""

from netbill.reports.explain.explanation import Explanation
from netbill.reports.explain.heat_map import ROW, SHADES, WIDTH, heat_map
from netbill.reports.html import render


def explanation_page(explanation: Explanation) -> str:
    layout = {"heat_map": heat_map, "shades": SHADES, "width": WIDTH, "row": ROW}
    return render("netbill.reports.explain", "explain.html", explanation=explanation, **layout)
