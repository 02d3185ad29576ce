"""The command line: arguments, messages and exit codes."""

import argparse
import importlib
import logging
import os
import shutil
import sys
import textwrap
from collections.abc import Collection, Sequence
from contextlib import nullcontext

from netbill.cli.commands import BY_TASK, COMMANDS
from netbill.engine import without_pandas
from netbill.model.errors import NetbillError, UsageError
from netbill.model.progress import log


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say(("warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())


def _say(message: object) -> None:
    from netbill.model.text import without_controls  # brings in Arrow, which `--help` does not need

    print(without_controls(str(message)), file=sys.stderr)  # it may quote a user's file


def build_parser(names: Collection[str] = ()) -> argparse.ArgumentParser:
    """Return a parser that lists every command, and knows the arguments of those named."""
    parser = argparse.ArgumentParser(
        prog="netbill",
        usage="%(prog)s [-h] COMMAND ...",
        description=_overview(),
        epilog="`netbill COMMAND --help` gives a command's arguments.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    choice = parser.add_subparsers(prog="netbill", metavar="COMMAND", required=True, help=argparse.SUPPRESS)
    for name, command in COMMANDS.items():
        own = choice.add_parser(name, description=command.summary)
        if name in names:
            module = importlib.import_module(f"netbill.cli.commands.{command.module}")
            own.set_defaults(handler=getattr(module, f"add_{name.replace('-', '_')}")(own))
    return parser


def _overview() -> str:
    lines = ["Network billing for Australian electricity distributors."]
    width = max(shutil.get_terminal_size().columns - 2, 40)
    for task, commands in BY_TASK.items():
        lines.append(f"\n{task}:")
        for name, command in commands.items():
            lines += textwrap.wrap(command.summary, width, initial_indent=f"  {name:13}", subsequent_indent=" " * 15)
    return "\n".join(lines)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    messages = _Messages()
    log.addHandler(messages)
    log.setLevel(logging.INFO)
    log.propagate = False
    try:
        words = sys.argv[1:] if argv is None else argv
        chosen = [word for word in words if word in COMMANDS][:1]
        with without_pandas() if chosen and COMMANDS[chosen[0]].quick else nullcontext():
            arguments = build_parser(chosen).parse_args(words)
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
