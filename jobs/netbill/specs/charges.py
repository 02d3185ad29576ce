"""Turns a spec's windows and charges into the model's, still without prices."""

from dataclasses import replace
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from netbill.model.periods import MINUTES_IN_DAY
from netbill.specs.definitions import Definition, Definitions, Faults, Specs
from netbill.specs.prices import Pricing
from netbill.specs.shapes import Entry, suggestion
from netbill.specs.yaml_tree import Place
from netbill.tariffs.model import Charge
from netbill.tariffs.units import quantity_of
from netbill.tariffs.windows import ANYTIME, Calendar, Span, Window

_ANY_KIND = {"kind", "label", "price", "unless"}
_SEASON = {"months", "except_months"}
_TIMED = {"window", "clock", *_SEASON}
_LOSSES = {"group", "loss_factor", "default_loss_factor"}
_PEAK = {"measure", "minutes", "floor", "generator_flag", *_TIMED}
_DEMAND = {"top_days", "less", "threshold", "floor_value", "floor_unless", "site_window", "site_months"}
# For each kind of charge: the keys that it needs, and the others that it reads.
KEYS: dict[str, tuple[set[str], set[str]]] = {
    "fixed": (set(), {"count", "default_count", "band", *_SEASON}),
    "energy": (set(), _TIMED | _LOSSES),
    "block": ({"block"}, {"daily_decimals", *_LOSSES}),
    "demand": ({"measure"}, _PEAK | _DEMAND),
    "capacity": ({"measure", "look_back"}, _PEAK),
    "excess_kvar": (set(), {"minutes", "generator_flag", "authorised_value", "power_factor_value", *_TIMED}),
    "export": (set(), {"minutes", "threshold", *_TIMED}),
    "net_energy": (set(), {"group", *_TIMED}),
    "event": ({"measure", "event"}, {"minutes", *_SEASON}),
}
_NOT_FIELDS = {"price", "window", "clock", "except_months", "default_loss_factor"}
_COMPANIONS = {"floor_unless": "floor_value", "default_loss_factor": "loss_factor", "default_count": "count"}
_YEAR = frozenset(range(1, 13))


def read_windows(specs: Specs, calendar: Calendar, faults: Faults) -> dict[str, Window]:
    clock = specs.header.get("clock")
    zone = _zone(clock.value, clock.place) if clock else None
    windows = {"anytime": replace(ANYTIME, clock=zone)}  # its clock still aligns a charge's periods
    for name, definition in specs.sections["windows"].items():
        with faults.gathering():
            if name == "anytime":
                raise definition.place.error("`anytime` is built in; choose another name")
            spans = _spans(definition, specs.sections["windows"])
            if not calendar.state and any("workdays" in span.days for span in spans):
                raise definition.place.error(f"{name} depends on public holidays, so the spec needs a calendar `state`")
            windows[name] = Window(spans, zone, calendar, outside=isinstance(definition.value, dict))
    return windows


def _spans(definition: Definition, named: Definitions) -> tuple[Span, ...]:
    entries = definition.value
    if isinstance(entries, Entry):
        plain = {name: other.value for name, other in named.items() if isinstance(other.value, list)}
        for name in entries["outside"]:
            if name not in plain:
                raise entries.at("outside").error(f"{name} is not a window with spans{suggestion(name, plain)}")
        entries = [entry for name in entries["outside"] for entry in plain[name]]
    if not entries:
        raise definition.place.error("a window needs at least one span")
    spans: list[Span] = []
    for entry in entries:
        start, end = entry.get("hours", (0, MINUTES_IN_DAY))
        pieces = [(start, end)] if start < end else [(0, end), (start, MINUTES_IN_DAY)]
        spans += (Span(entry.get("days", "all"), *piece, entry.get("months")) for piece in pieces)
    return tuple(spans)


def _zone(clock: str, place: Place) -> str | None:
    try:
        return None if clock == "market" else ZoneInfo(clock).key
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise place.error(f"clock: there is no time zone {clock}") from error


def read_charge(
    name: str, entry: Entry, priced_as: str, windows: dict[str, Window], *, complete: bool
) -> tuple[Charge, Pricing]:
    """`entry` has its blanks filled in. It is not `complete` while a required setting has no value."""
    _check_keys(entry, complete)
    fields = {key: value for key, value in entry.items() if key not in _NOT_FIELDS}
    fields.setdefault("label", name.replace("_", " ").capitalize())
    if "except_months" in entry:
        fields["months"] = _YEAR - entry["except_months"]
    charge = Charge(name, window=_window_of(entry, windows), **fields)
    price = entry.get("price") or (priced_as, name)
    items = tuple(price.items()) if isinstance(price, dict) else ((None, price),)
    return charge, Pricing(quantity_of(charge), items, entry.get("default_loss_factor"))


def _check_keys(entry: Entry, complete: bool) -> None:
    kind = entry["kind"]
    needed, optional = KEYS[kind]
    for key in entry:
        if key not in _ANY_KIND and key not in needed and key not in optional:
            raise entry.at(key).error(f"`{key}` has no meaning for a charge of kind {kind}")
        if complete and key in _COMPANIONS and not entry.get(_COMPANIONS[key]):
            raise entry.at(key).error(f"`{key}` needs `{_COMPANIONS[key]}`")
    if complete and (lacking := sorted(needed - entry.keys())):
        raise entry.place.error(f"a charge of kind {kind} needs `{lacking[0]}`")
    if "measure" in entry and entry["measure"].endswith("h") != (kind == "event"):
        allowed = "kWh or kVAh" if kind == "event" else "kW or kVA"
        raise entry.at("measure").error(f"a charge of kind {kind} is measured in {allowed}")
    if entry.keys() >= _SEASON:
        raise entry.at("months").error("give `months` or `except_months`, not both")


def _window_of(entry: Entry, windows: dict[str, Window]) -> Window:
    name = entry.get("window", "anytime")
    if name not in windows:
        raise entry.at("window").error(f"unknown window {name}{suggestion(name, windows)}")
    window = windows[name]
    if "site_window" in entry and (window.outside or name == "anytime"):
        raise entry.at("site_window").error("`site_window` needs a `window` with spans, to give its days and clock")
    return replace(window, clock=_zone(entry["clock"], entry.at("clock"))) if "clock" in entry else window
