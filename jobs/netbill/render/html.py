"""The Jinja environment behind every page. Templates extend `page.html`, which carries the shared stylesheet."""

from datetime import date, datetime
from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from netbill.model.money import RATE_PLACES, dollars, number, quantity
from netbill.model.periods import MARKET_TIME, Month
from netbill.model.text import count
from netbill.render.charts import brief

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
    jinja.filters.update(brief=brief, counted=count, moment=moment, short_date=short_date, words=words)
    return jinja


def rate(value: int) -> str:
    units, _, fraction = number(abs(value), RATE_PLACES).partition(".")
    return f"{'-' if value < 0 else ''}${units}.{fraction:0<2}"


def long_date(day: date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


def short_date(day: date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1][:3]} {day.year}"


def moment(time: datetime | str) -> str:
    """Return a time, such as a commit's, to the minute in market time."""
    parsed = (datetime.fromisoformat(time) if isinstance(time, str) else time).astimezone(MARKET_TIME)
    return f"{short_date(parsed)}, {parsed:%H:%M}"


def words(code: str) -> str:
    return code.replace("_", " ").capitalize()


def long_month(month: Month | str) -> str:
    parsed = Month.parse(str(month))
    return f"{_MONTHS[parsed.month - 1]} {parsed.year}"
