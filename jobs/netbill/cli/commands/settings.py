"""`netbill settings`."""

import argparse
from typing import Any

from netbill.cli import options


def register(subparsers: Any) -> None:
    parser = options.add_command(subparsers, "settings", _settings, "Show or change the store's settings")
    meaning = "an empty value puts a setting back to its default"
    parser.add_argument("values", metavar="NAME=VALUE", type=options.PAIR, nargs="*", help=meaning)
    options.add_store(parser)
    options.add_format(parser)


def _settings(arguments: argparse.Namespace) -> None:
    from netbill.cli.output import print_records
    from netbill.storage.store import Store
    from netbill.upkeep.settings import COLUMNS, change_settings, list_settings

    values = options.by_name((name.lower(), value) for name, value in arguments.values)
    creating = arguments.network and not Store(arguments.store).snapshot().commits
    store = options.store_from(arguments, writing=bool(values or creating or arguments.specs))
    change_settings(store, values)
    rows = [row for row in list_settings(store.snapshot()) if not values or row["name"] in values]
    print_records(rows, COLUMNS, arguments.format)
