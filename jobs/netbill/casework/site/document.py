"""A site's record as JSON."""

import json
from dataclasses import fields, is_dataclass
from datetime import date

from netbill.casework.site.record import SiteRecord
from netbill.casework.site.wording import summary
from netbill.model.money import QUANTITY_PLACES, unscaled
from netbill.model.periods import Month
from netbill.model.text import cell_text

_CENTS = ("amount", "gst", "waived", "billed", "paid", "written_off", "unpaid", "unapplied")
_PLACES = dict.fromkeys(_CENTS, 2) | {"quantity": QUANTITY_PLACES}
_KEYS = {"first": "from", "last": "to", "day": "date"}  # as the other commands name them


def site_json(site: SiteRecord) -> str:
    """Return the whole record as one object. Dollars and quantities are strings, so that they stay exact."""
    told = {point.topic.lower().replace(" ", "_"): point.text for point in summary(site)}
    return json.dumps({"nmi": site.nmi, "known": site.known, "summary": told} | _members(site), indent=2)


def _members(record: object) -> dict[str, object]:
    names = [field.name for field in fields(record)] if is_dataclass(record) else []
    return {_KEYS.get(name, name): _plain(getattr(record, name), _PLACES.get(name)) for name in names}


def _plain(value: object, places: int | None = None) -> object:
    if isinstance(value, Month | date):
        return str(value)
    if isinstance(value, int) and places:
        return cell_text(unscaled(value, places))
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return _members(value) if is_dataclass(value) else value
