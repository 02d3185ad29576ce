"""The Jinja environment behind every page. Templates extend `page.html`, which carries the shared stylesheet."""

from datetime import date
from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from netbill.model.money import RATE_PLACES, dollars, number, quantity
from netbill.model.periods import Month

# Not strftime, whose names follow the locale: equal ledgers must give equal bytes.
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


def render(package: str, template: str, /, **values: object) -> str:
    """Render a template from a package's `templates` folder. Values are escaped, and an unknown name is an error."""
    return _environment(package).get_template(template).render(**values)


@cache
def _environment(package: str) -> Environment:
    jinja = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader("netbill.render")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    jinja.filters.update(money=dollars, number=number, quantity=quantity, rate=rate, date=long_date, month=long_month)
    return jinja


def rate(value: int) -> str:
    units, _, fraction = number(abs(value), RATE_PLACES).partition(".")
    return f"{'-' if value < 0 else ''}${units}.{fraction:0<2}"


def long_date(day: date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


def long_month(month: Month | str) -> str:
    parsed = Month.parse(str(month))
    return f"{_MONTHS[parsed.month - 1]} {parsed.year}"
