"""`netbill hold` and `netbill release`."""

import argparse
from typing import Any

from netbill.cli import options
from netbill.model.progress import log


def register(subparsers: Any) -> None:
    for name, handler, summary in (
        ("hold", _hold, "Keep a site's month from being billed"),
        ("release", _release, "Lift a hold made by hand, or accept a site's estimated data"),
    ):
        parser = options.add_command(subparsers, name, handler, summary)
        parser.add_argument("nmis", metavar="NMI", type=options.NMI, nargs="+")
        parser.add_argument("month", metavar="MONTH", type=options.MONTH)
        parser.add_argument("--reason", required=True, help="kept on record, with who gave it")
        options.add_store(parser)


def _hold(arguments: argparse.Namespace) -> None:
    from netbill.billing.directions import hold
    from netbill.ledger.reading import issued_months

    store = options.store_from(arguments, writing=True)
    hold(store, arguments.nmis, arguments.month, arguments.reason)
    print(f"Held for {arguments.month}: {', '.join(arguments.nmis)}")
    if arguments.month in issued_months(store.snapshot()):
        log.info("That month was issued. A bill already sent stands, and is not corrected until `netbill release`.")


def _release(arguments: argparse.Namespace) -> None:
    from netbill.billing.directions import release

    store = options.store_from(arguments, writing=True)
    released = release(store, arguments.nmis, arguments.month, arguments.reason)
    for done, nmis in (("Hold lifted", released.lifted), ("Estimates accepted", released.accepted)):
        if nmis:
            print(f"{done} for {arguments.month}: {', '.join(nmis)}")
    for row in released.still_held:
        log.warning("%s is still held: %s", row["nmi"], row["detail"])
    log.info("`netbill run %s` bills what is no longer held.", arguments.month)
