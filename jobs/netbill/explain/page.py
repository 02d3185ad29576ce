"""An explanation as one HTML file that needs no script and no network."""

from netbill.explain.explanation import Explanation
from netbill.explain.heat_map import ROW, SHADES, WIDTH, heat_map
from netbill.render.html import render


def explanation_page(explanation: Explanation) -> str:
    layout = {"heat_map": heat_map, "shades": SHADES, "width": WIDTH, "row": ROW}
    return render("netbill.explain", "explain.html", explanation=explanation, **layout)
