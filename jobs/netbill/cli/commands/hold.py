"""`netbill hold` and `netbill release`."""

import argparse

from netbill.billing.directions import hold, release
from netbill.cli.options import MONTH, NMI, Handler, add_store, store_from
from netbill.ledger.reading import issued_months
from netbill.model.progress import log


def add_hold(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("nmis", metavar="NMI", type=NMI, nargs="+")
    parser.add_argument("month", metavar="MONTH", type=MONTH)
    parser.add_argument("--reason", required=True, help="kept on record, with who gave it")
    add_store(parser)
    return _hold


def add_release(parser: argparse.ArgumentParser) -> Handler:
    add_hold(parser)
    parser.add_argument(
        "--estimate",
        action="store_true",
        help="bill missing interval days on the site's own like days, until the data comes; "
        "check that your agreements with retailers allow this",
    )
    return _release


def _hold(arguments: argparse.Namespace) -> None:

    store = store_from(arguments, writing=True)
    hold(store, arguments.nmis, arguments.month, arguments.reason)
    print(f"Held for {arguments.month}: {', '.join(arguments.nmis)}")
    if arguments.month in issued_months(store.snapshot()):
        log.info("That month was issued. A bill already sent stands, and is not corrected until `netbill release`.")


def _release(arguments: argparse.Namespace) -> None:

    store = store_from(arguments, writing=True)
    released = release(store, arguments.nmis, arguments.month, arguments.reason, estimate=arguments.estimate)
    decided = {
        "Hold lifted": released.lifted,
        "Estimates accepted": released.accepted,
        "Missing days to be estimated": released.estimated,
    }
    for done, nmis in decided.items():
        if nmis:
            print(f"{done} for {arguments.month}: {', '.join(nmis)}")
    for month, nmis in released.data_accepted.items():
        print(f"Implausible data accepted for {month}: {', '.join(nmis)}")
    for row in released.still_held:
        log.warning("%s is still held: %s", row["nmi"], row["detail"])
    log.info("`netbill run %s` bills what is no longer held.", arguments.month)
