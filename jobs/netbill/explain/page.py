"""An explanation as one HTML file that needs no script and no network, with each month of load as a heat map."""

from netbill.explain.explanation import Explanation
from netbill.model.money import quantity
from netbill.model.periods import MINUTES_IN_DAY, day_date
from netbill.rating.workings.notes import Load
from netbill.render.heat_map import HeatMap, Overlay, PeakMark, area, outline, shaded
from netbill.render.html import long_month, render


def explanation_page(explanation: Explanation) -> str:
    return render("netbill.explain", "explain.html", explanation=explanation, heat_map=heat_map)


def heat_map(load: Load) -> HeatMap:
    """Return a line's load with the times that it counted outlined, and the rest hatched."""
    intervals = load.values.shape[1]
    peaks = []
    if load.peak:
        day, interval = load.peak
        hour, minute = divmod(interval * MINUTES_IN_DAY // intervals, 60)
        when = f"{day_date(load.month.first + day)} {hour:02}:{minute:02}"
        peaks.append(PeakMark.at(day, interval, intervals, f"{quantity(load.values[load.peak])} {load.unit} at {when}"))
    title = f"{load.title} in {long_month(load.month)}, {load.minutes}-minute {load.unit}, market time"
    overlays = [Overlay("outside", area(~load.window)), Overlay("window", outline(load.window))]
    return shaded(title, load.month, load.values, load.present[:, None], load.unit, overlays, peaks)
