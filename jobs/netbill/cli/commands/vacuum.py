"""`netbill vacuum`."""

import argparse
from typing import Any

from netbill.cli import options
from netbill.model.progress import log


def register(subparsers: Any) -> None:
    parser = options.add_command(subparsers, "vacuum", _vacuum, "Remove the files that interrupted jobs left behind")
    options.add_store(parser)
    parser.add_argument("--dry-run", action="store_true", help="list the files, and remove none")


def _vacuum(arguments: argparse.Namespace) -> None:
    from netbill.model.text import count
    from netbill.upkeep.vacuum import vacuum

    store = options.store_from(arguments, writing=False)
    done = vacuum(store, dry_run=arguments.dry_run)
    if done.running:
        log.warning("nothing was removed, with %s writing to this store; try again later", count(done.running, "job"))
        return
    if arguments.dry_run:
        for file in done.files:
            print(store.folder.locate(file.name))
    verb = "Would remove" if arguments.dry_run else "Removed"
    print(f"{verb} {count(len(done.files), 'file')}, {done.size / 1e6:,.1f} MB, that no commit refers to")
