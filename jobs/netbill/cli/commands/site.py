"""`netbill site`: all that is known of one site."""

import argparse

from netbill.casework.site.document import site_json
from netbill.casework.site.lookup import look_up
from netbill.casework.site.text import site_text
from netbill.cli.options import Handler, add_store, store_from
from netbill.storage.store import Store


def add_site(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("nmi", metavar="NMI")
    parser.add_argument("--all", action="store_true", help="search every file, and show the whole history")
    add_store(parser)
    parser.add_argument("--format", choices=("table", "json"), default="table", help="default: table")
    return _site


def _site(arguments: argparse.Namespace) -> None:
    snapshot = Store(arguments.store, arguments.user).snapshot()
    # `store_from` words the refusals. It also imports the reader of specs, which would double the time.
    if not snapshot.commits or arguments.network not in (None, snapshot.network):
        snapshot = store_from(arguments, writing=False).snapshot()
    site = look_up(snapshot, arguments.nmi, thorough=arguments.all)
    print(site_json(site) if arguments.format == "json" else site_text(site, whole=arguments.all))
