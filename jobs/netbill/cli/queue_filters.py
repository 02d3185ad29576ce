"""The arguments that narrow and sort a queue, which `export` and `queue` share."""

import argparse
from collections.abc import Callable

from netbill.casework.queue.filters import SORT_KEYS, QueueFilter, QueueOrder, parse_cents, parse_whole
from netbill.cli.options import DATE, argument_type
from netbill.model.errors import UsageError


def add_filters(parser: argparse.ArgumentParser, title: str, *, listing: bool) -> None:
    """Add them as a group. A `listing` records nothing, so there `--reason` and `--note` can be filters too."""
    group = parser.add_argument_group(title, "A row must pass them all. Repeat a filter to allow several values.")

    def add_values(flags: list[str], dest: str, metavar: str, meaning: str) -> None:
        group.add_argument(*flags, dest=dest, metavar=metavar, type=_TEXT, action="append", default=[], help=meaning)

    add_values(["--held-for", *["--reason"] * listing], "reasons", "REASON", "a reason's code, such as missing_data")
    add_values(["--retailer"], "retailers", "ID", "who pays for any of the days")
    add_values(["--tariff"], "tariffs", "CODE", "any channel's tariff")
    add_values(["--provider"], "providers", "ID", "who provides the meter data")
    add_values(["--owner"], "owners", "NAME", "who has it now")
    group.add_argument("--unowned", action="store_true", help="nobody has it")
    add_values(["--status"], "statuses", "STATUS", "held, held_by_hand or released; open, changed or cleared")
    group.add_argument("--min-age", metavar="DAYS", type=_whole(0), help="held for at least this long")
    meaning = "worth at least this, without GST"
    group.add_argument("--min-estimate", "--min-amount", metavar="DOLLARS", type=_CENTS, help=meaning)
    meaning = "this near the back-billing limit, or past it"
    group.add_argument("--max-days-left", metavar="DAYS", type=_whole(None), help=meaning)
    meaning = "with this in its latest note"
    group.add_argument("--note-contains", *["--note"] * listing, metavar="TEXT", type=_TEXT, help=meaning)
    meaning = f"most pressing first, by one of {', '.join(SORT_KEYS)}"
    group.add_argument(
        "--sort", metavar="COLUMN", type=lambda text: text.replace("-", "_"), choices=SORT_KEYS, help=meaning
    )
    group.add_argument("--reverse", action="store_true", help="in the opposite order")
    group.add_argument("--limit", metavar="N", type=_whole(1), help="only the first N site-months or items")
    group.add_argument("--as-at", metavar="D", type=DATE, help="the day that ages count to (default: today)")


def filter_from(arguments: argparse.Namespace) -> QueueFilter:
    """Return the filter that these arguments give, apart from the month and NMIs."""
    return QueueFilter(
        reasons=tuple(arguments.reasons),
        retailers=tuple(arguments.retailers),
        tariffs=tuple(arguments.tariffs),
        providers=tuple(arguments.providers),
        owners=tuple(arguments.owners),
        unowned=arguments.unowned,
        statuses=tuple(arguments.statuses),
        min_age=arguments.min_age,
        min_cents=arguments.min_estimate,
        max_days_left=arguments.max_days_left,
        note=arguments.note_contains,
    )


def order_from(arguments: argparse.Namespace) -> QueueOrder:
    return QueueOrder(arguments.sort, arguments.reverse, arguments.limit)


def _parse_text(text: str) -> str:
    if not text.strip():
        raise UsageError("it is empty")
    return " ".join(text.split())


def _whole(least: int | None) -> Callable[[str], int]:
    return argument_type(lambda text: parse_whole(text, least))


_TEXT = argument_type(_parse_text)
_CENTS = argument_type(parse_cents)
