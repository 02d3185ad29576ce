"""Turns a spec's windows and charges into the model's, still without prices."""

from dataclasses import replace
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from netbill.model.periods import MINUTES_IN_DAY, OPEN_END, day_number
from netbill.rating.charges import keys_of, kinds
from netbill.rating.charges.kind import ChargeKind
from netbill.specs.definitions import Definition, Definitions, Faults, Specs
from netbill.specs.prices import PartItem, Pricing
from netbill.specs.reading import Spec, suggestion
from netbill.specs.spec_format import ChargeSpec, Item, Outside, PartNames, WindowSpec
from netbill.specs.yaml_tree import Place
from netbill.tariffs.windows import ANYTIME, Calendar, Span, Window

_DATES = ("from", "to", "taken_up")
_ANY_KIND = ("kind", "label", "price", "unless", "taxable", *_DATES)
_NOT_FIELDS = ("kind", "price", "window", "clock", "except_months", "default_loss_factor", "includes_acs", *_DATES)
_YEAR = frozenset(range(1, 13))


def read_windows(specs: Specs, calendar: Calendar, faults: Faults) -> dict[str, Window]:
    clock = specs.header.get("clock")
    zone = _zone(clock.value, clock.place) if clock else None
    windows = {"anytime": replace(ANYTIME, clock=zone)}  # its clock still aligns a charge's periods
    for name, definition in specs.windows.items():
        with faults.gathering():
            if name == "anytime":
                raise definition.place.error("`anytime` is built in; choose another name")
            spans = _spans(definition, specs.windows)
            if not calendar.state and any("workdays" in span.days for span in spans):
                raise definition.place.error(f"{name} depends on public holidays, so the spec needs a calendar `state`")
            windows[name] = Window(spans, zone, calendar, outside=isinstance(definition.value, Outside))
    return windows


def _spans(definition: Definition[WindowSpec], named: Definitions[WindowSpec]) -> tuple[Span, ...]:
    written = definition.value
    if isinstance(written, Outside):
        plain = {name: other.value for name, other in named.items() if isinstance(other.value, list)}
        for name in written.outside:
            if name not in plain:
                raise written.at("outside").error(f"{name} is not a window with spans{suggestion(name, plain)}")
        written = [span for name in written.outside for span in plain[name]]
    if not written:
        raise definition.place.error("a window needs at least one span")
    spans: list[Span] = []
    for span in written:
        start, end = span.hours or (0, MINUTES_IN_DAY)
        pieces = [(start, end)] if start < end else [(0, end), (start, MINUTES_IN_DAY)]
        spans += (Span(span.days, *piece, span.months, *days_of(span, span.first, span.last)) for piece in pieces)
    return tuple(spans)


def days_of(spec: Spec, first: date | None, last: date | None) -> tuple[int, int]:
    """Return a spec's `from` and `to` as day numbers. One that is left out is open."""
    if first and last and last < first:
        raise spec.at("to").error("`to` is before `from`")
    return day_number(first) if first else 0, day_number(last) if last else OPEN_END


def _zone(clock: str, place: Place) -> str | None:
    try:
        return None if clock == "market" else ZoneInfo(clock).key
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise place.error(f"clock: there is no time zone {clock}") from error


def read_charge(
    name: str, spec: ChargeSpec, priced_as: str, windows: dict[str, Window], waits_for: tuple[str, ...]
) -> tuple[ChargeKind, Pricing]:
    """Return a charge and where its price is. Its blanks are filled in, but for the settings that it `waits_for`."""
    kind, given = kinds()[spec.kind], spec.given()
    _check_keys(kind, spec, given, complete=not waits_for)
    fields: dict[str, Any] = {key: value for key, value in given.items() if key not in _NOT_FIELDS}
    fields.setdefault("label", name.replace("_", " ").capitalize())
    if spec.except_months:
        fields["months"] = _YEAR - spec.except_months
    charge = kind(name=name, window=_window_of(spec, windows), waits_for=waits_for, stated=fields, **fields)
    return charge, Pricing(
        charge.priced_per,
        _price_names(spec, (priced_as, name)),
        spec.default_loss_factor,
        charge.adds_days,
        spec.includes_acs,
    )


def _price_names(spec: ChargeSpec, default: Item) -> tuple[PartItem, ...]:
    if isinstance(spec.price, PartNames):
        return tuple((part, getattr(spec.price, part)) for part in spec.price.given()) or ((None, default),)
    return ((None, spec.price or default),)


def _check_keys(kind: type[ChargeKind], spec: ChargeSpec, given: dict[str, object], *, complete: bool) -> None:
    own = keys_of(kind)
    for key in given:
        if not (key in _ANY_KIND or key in kind.shared_keys or key in own):
            raise spec.at(key).error(f"`{key}` has no meaning for a charge of kind {kind.kind}")
        needs = own[key].needs if key in own else {"default_loss_factor": "loss_factor"}.get(key)
        if complete and needs and not given.get(needs):
            raise spec.at(key).error(f"`{key}` needs `{needs}`")
    if complete and (lacking := [key for key in kind.required_keys if key not in given]):
        raise spec.place.error(f"a charge of kind {kind.kind} needs `{min(lacking)}`")
    if spec.measure and spec.measure not in kind.measures:
        raise spec.at("measure").error(f"a charge of kind {kind.kind} is measured in {' or '.join(kind.measures)}")
    if spec.months and spec.except_months:
        raise spec.at("months").error("give `months` or `except_months`, not both")


def _window_of(spec: ChargeSpec, windows: dict[str, Window]) -> Window:
    name = spec.window or "anytime"
    if name not in windows:
        raise spec.at("window").error(f"unknown window {name}{suggestion(name, windows)}")
    window = windows[name]
    if spec.site_window and (window.outside or name == "anytime"):
        raise spec.at("site_window").error("`site_window` needs a `window` with spans, to give its days and clock")
    return replace(window, clock=_zone(spec.clock, spec.at("clock"))) if spec.clock else window
