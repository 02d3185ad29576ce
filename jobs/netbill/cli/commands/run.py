"""`netbill run`."""

import argparse
import json
from pathlib import Path

from netbill.cli import options
from netbill.cli.options import Handler
from netbill.model.errors import GateFailedError


def add_run(parser: argparse.ArgumentParser) -> Handler:
    meaning = "YYYY-MM, or a range such as 2023-07..2024-06"
    parser.add_argument("span", metavar="MONTH", type=options.MONTHS, help=meaning)
    parser.add_argument("paths", metavar="PATH", nargs="*", help="files, folders or s3:// prefixes to load first")
    options.add_gate(parser)
    options.add_unofficial(parser)
    options.add_issue_date(parser)
    options.add_store(parser)
    options.add_engine(parser)
    parser.add_argument("--timings", metavar="FILE", type=Path, help="write each step's seconds here, as JSON")
    return _run


def _run(arguments: argparse.Namespace) -> None:
    with options.engine_from(arguments) as engine:
        if not Path(arguments.store).exists() and arguments.network:
            engine.warm_up()  # a new store has a month to rate, and the JVM can start while Python imports

        from netbill.pipeline.run import Billed, Stopwatch, run
        from netbill.pipeline.summary import standing_data_warnings, summary

        store, watch = options.store_from(arguments, writing=True), Stopwatch()
        problems: list[str] = []
        try:
            for result in run(store, arguments.span, arguments.paths, engine, options.options_from(arguments), watch):
                if isinstance(result, Billed):
                    print("\n".join(summary(store.snapshot(), result)), flush=True)
                else:
                    print("\n".join(result.summary()), flush=True)
                    problems = result.problems()
        except GateFailedError as error:  # a refused file is the likeliest cause
            raise GateFailedError("\n".join([str(error), *standing_data_warnings(store.snapshot())])) from error
    for line in (*problems, *standing_data_warnings(store.snapshot())):  # again, as the last word
        print(line)
    if arguments.timings:
        arguments.timings.write_text(json.dumps(watch))
