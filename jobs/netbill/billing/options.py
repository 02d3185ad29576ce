"""What a user can choose about one run or backfill."""

from dataclasses import dataclass
from datetime import date

from netbill.model.errors import NetbillError, UsageError
from netbill.model.facts import DraftRequest
from netbill.model.periods import Month


@dataclass(frozen=True)
class Options:
    issue_date: date | None = None  # today, in market time
    max_held: float = 5.0  # percent of a month's sites
    allow_unofficial_prices: bool = False
    nmis: tuple[str, ...] = ()  # a backfill of these sites only
    months: tuple[Month, ...] = ()  # a backfill of these months only
    everything: bool = False  # a backfill that rerates every issued month, changed or not
    lift_limit: str = ""  # why the back-billing limit does not apply to `nmis`
    accept_movement: str | None = None  # why a movement in energy is real

    @property
    def request(self) -> DraftRequest:
        return {
            "nmis": sorted(nmi.upper() for nmi in self.nmis),
            "months": sorted(map(str, self.months)),
            "everything": self.everything,
            "lift_limit": self.lift_limit,
        }


DEFAULTS = Options()


def parse_reason(text: str) -> str:
    from netbill.model.text import checked_reason  # brings in Arrow, which `--help` does not need

    try:
        return checked_reason(text)
    except NetbillError as error:
        raise UsageError(str(error)) from error


def parse_percent(text: str) -> float:
    try:
        if 0 <= (percent := float(text.removesuffix("%"))) <= 100:
            return percent
    except ValueError:
        pass
    raise UsageError(f"{text!r} is not a percentage from 0 to 100")
