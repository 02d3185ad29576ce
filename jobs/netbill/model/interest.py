"""Late-payment interest, and what it was worked out from, which travels in the `reference` of its sundry and line."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

_DAYS_IN_YEAR = 365


@dataclass(frozen=True)
class InterestBasis:
    invoice: str
    due_date: date
    principal: int  # cents overdue on the first day
    first: date
    last: date

    def __str__(self) -> str:
        return f"{self.invoice} {self.due_date} {self.principal} {self.first} {self.last}"

    @classmethod
    def parse(cls, reference: str | None) -> "InterestBasis | None":
        """Return the basis that a reference ends with, or None."""
        try:
            invoice, due, principal, first, last = (reference or "").split(" ")[-5:]
            day = date.fromisoformat
            return cls(invoice, day(due), int(principal), day(first), day(last))
        except ValueError:
            return None


def simple_interest(overdue: Iterable[tuple[int, int]], percent: Decimal) -> int:
    """Return the interest in cents on each (cents, days) at a yearly rate, rounded once."""
    cent_days = sum(cents * days for cents, days in overdue)
    return int((cent_days * percent / (100 * _DAYS_IN_YEAR)).to_integral_value(ROUND_HALF_UP))
