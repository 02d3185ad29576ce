"""`netbill console`."""

import argparse
import sys
from contextlib import suppress

from netbill.cli.options import Handler, add_store, store_from
from netbill.model.errors import NetbillError, UsageError

_PORT = 8642


def add_console(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("--port", metavar="N", type=int, default=_PORT, help=f"default: {_PORT}; 0 takes any free one")
    add_store(parser)
    return _console


def _console(arguments: argparse.Namespace) -> None:
    if not 0 <= arguments.port <= 65535:
        raise UsageError(f"--port {arguments.port} is not between 0 and 65535")
    if arguments.specs:
        raise UsageError("the console shows the specs in force; put yours in force with `netbill load --specs`")
    try:
        from netbill.console.server import ConsoleServer
    except ModuleNotFoundError as error:
        raise NetbillError(f"the console needs {error.name}: `pip install 'netbill[console]'`") from None
    store = store_from(arguments, writing=False)
    server = ConsoleServer(store.folder.url, store.user, arguments.port)
    print(f"The console of {store.folder.url}, acting as {store.user}. Ctrl-C stops it. Open:", file=sys.stderr)
    print(server.address, flush=True)
    with suppress(KeyboardInterrupt):
        server.serve()
