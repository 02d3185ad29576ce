"""`netbill deliver`."""

import argparse
from typing import Any

from netbill.cli import options
from netbill.model.progress import log


def register(subparsers: Any) -> None:
    parser = options.add_command(subparsers, "deliver", _deliver, "Put any undelivered invoices in the outbox")
    options.add_store(parser)
    options.add_engine(parser)


def _deliver(arguments: argparse.Namespace) -> None:
    from netbill.invoicing.deliver import deliver

    store = options.store_from(arguments, writing=False)
    with options.engine_from(arguments) as engine:
        places = deliver(store, engine)
    if places:
        print("\n".join(places))
    else:
        log.info("Nothing is waiting. `netbill export statements --to DIR` writes delivered invoices again.")
