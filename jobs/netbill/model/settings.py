"""The store's own settings. A network's spec declares further ones, which the tariff book reads."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Any, NamedTuple, TypeVar

from netbill.model.errors import NetbillError
from netbill.model.money import OWN_ACCOUNTS, PARTS
from netbill.model.periods import parse_date

ACCOUNTS = ("receivable", "gst", "accrued", *PARTS, "cash", "unallocated", *OWN_ACCOUNTS, "opening", "bad_debts")
LAST_INVOICE = 999_999_999  # the market's files leave nine characters
_T = TypeVar("_T")
_ABN_WEIGHTS = (10, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19)


class MovementCheck(StrEnum):
    """What the gate does about a month whose energy has moved."""

    ON = "on"
    WARN = "warn"
    OFF = "off"


def _text(longest: int) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if len(text) > longest or not text.isprintable():
            raise NetbillError(f"expected one line of at most {longest} characters")
        return text

    return parse


def _number(lowest: int, highest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,12}", text) or not lowest <= int(text) <= highest:
            raise NetbillError(f"expected a whole number from {lowest} to {highest}")
        return int(text)

    return parse


def _flag(text: str) -> bool:
    if text.lower() not in ("true", "false"):
        raise NetbillError("expected true or false")
    return text.lower() == "true"


def _factor(text: str) -> Decimal:
    if not re.fullmatch(r"[0-9]{1,6}(\.[0-9]{1,3})?", text) or Decimal(text) <= 1:
        raise NetbillError("expected a number above 1, with at most three decimals")
    return Decimal(text)


def _movement_check(text: str) -> MovementCheck:
    word = {"true": "on", "false": "off"}.get(text.lower(), text.lower())
    if word not in tuple(MovementCheck):
        raise NetbillError("expected on, warn or off")
    return MovementCheck(word)


def fails_abn_check(digits: str) -> bool:
    return (sum(int(digit) * weight for digit, weight in zip(digits, _ABN_WEIGHTS, strict=True)) - 10) % 89 != 0


def _abn(text: str) -> str:
    digits = text.replace(" ", "")
    if not re.fullmatch(r"[0-9]{11}", digits):
        raise NetbillError("expected the 11 digits of an ABN")
    if fails_abn_check(digits):
        raise NetbillError("its check digits are wrong")
    return digits


def _participant(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9]{1,10}", text):
        raise NetbillError("expected up to 10 letters and digits")
    return text.upper()


def _setting(default: _T, parse: Callable[[str], _T], meaning: str) -> _T:
    return field(default=default, metadata={"parse": parse, "meaning": meaning})


@dataclass(frozen=True)
class Settings:
    billing_starts: date | None = _setting(None, parse_date, "Earlier days were billed by another system")
    first_invoice: int = _setting(1, _number(1, LAST_INVOICE), "The number of the store's first invoice")
    distributor_name: str = _setting("", _text(50), "The distributor's legal name, for invoices")
    distributor_abn: str = _setting("", _abn, "The distributor's ABN, for invoices")
    participant_id: str = _setting("", _participant, "The distributor's market id, if not the spec's")
    payment_days: int = _setting(10, _number(0, 250), "Business days from issue to the due date")
    payment_details: str = _setting("", _text(200), "How to pay, printed on invoices")
    require_approval: bool = _setting(False, _flag, "A second person must approve each draft")
    outbox: str = _setting("", _text(1000), "A folder or s3:// prefix for retailers' files, if not the store's")
    next_invoice: int | None = _setting(
        None, _number(1, LAST_INVOICE), "Skip to this number, past invoices lost in a restore"
    )
    hold_implausible: bool = _setting(True, _flag, "Hold a site whose meter data cannot be right")
    implausible_kw: int = _setting(500, _number(1, 10**9), "The most kW that a small customer's connection can draw")
    implausible_factor: Decimal = _setting(
        Decimal(10), _factor, "Energy or a peak over this many times the site's own highest is implausible"
    )
    implausible_dollars: int = _setting(500, _number(0, 10**9), "The least that such a rise must add to the bill")
    movement_check: MovementCheck | None = _setting(
        None, _movement_check, "on, warn or off: whether a month whose energy has moved fails the gate"
    )
    movement_factor: Decimal = _setting(Decimal("1.8"), _factor, "The change in daily energy, either way, that counts")
    data_due_days: int = _setting(2, _number(0, 60), "Days after its day that meter data is due, for `ready`")
    request_answer_days: int = _setting(1, _number(0, 60), "Business days to provide data, before a request to verify")
    suites: str = _setting("", _text(1000), "A folder or s3:// prefix with your own expectation suites")
    accounts: Mapping[str, str] = field(default_factory=lambda: {name: name for name in ACCOUNTS})

    @classmethod
    def of(cls, texts: Mapping[str, str]) -> "Settings":
        """Parse the store's own settings, and ignore other names."""
        values = {name: _parsed(name, texts[name]) for name in KNOWN if name in texts}
        accounts = {name: values.pop(f"account_{name}", name) for name in ACCOUNTS}
        return cls(**values, accounts=accounts)


class StoreSetting(NamedTuple):
    parse: Callable[[str], object]
    default: object
    meaning: str


KNOWN = {f.name: StoreSetting(default=f.default, **f.metadata) for f in fields(Settings) if f.metadata} | {
    f"account_{name}": StoreSetting(_text(60), name, f"The journal's account code for {name}") for name in ACCOUNTS
}


def _parsed(name: str, text: str) -> Any:
    try:
        return KNOWN[name].parse(text)
    except NetbillError as error:
        raise NetbillError(f"{name}={text}: {error}") from error
