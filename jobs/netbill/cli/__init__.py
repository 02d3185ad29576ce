"""The command line: arguments, messages and exit codes."""

import argparse
import importlib
import logging
import os
import pkgutil
import sys
from collections.abc import Sequence

from netbill.cli import commands
from netbill.model.errors import NetbillError, UsageError
from netbill.model.progress import log


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say(("warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())


def _say(message: object) -> None:
    from netbill.model.text import without_controls  # brings in Arrow, which `--help` does not need

    print(without_controls(str(message)), file=sys.stderr)  # it may quote a user's file


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="netbill",
        description="Network billing for Australian electricity distributors. Start with `netbill demo`.",
    )
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command", required=True)
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    messages = _Messages()
    log.addHandler(messages)
    log.setLevel(logging.INFO)
    log.propagate = False
    try:
        arguments = build_parser().parse_args(argv)
        return int(arguments.handler(arguments) or 0)
    except NetbillError as error:
        _say(error)
        return 2 if isinstance(error, UsageError) else 1
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        _say(f"{error.filename}: {error.strerror}" if error.filename else error)
        return 1
    except KeyboardInterrupt:
        print("interrupted; nothing is half-written, so it is safe to run again", file=sys.stderr)
        return 130
    finally:
        log.removeHandler(messages)
        log.propagate = True
