"""`netbill run`, and its steps `rate`, `approve` and `issue`."""

import argparse
import json
from pathlib import Path
from typing import Any

from netbill.cli import billing_options as billing
from netbill.cli import options


def register(subparsers: Any) -> None:
    run = options.add_command(subparsers, "run", _run, "Bill a month: load, rate, check, issue and report")
    run.add_argument("span", metavar="MONTH", type=options.MONTHS, help="YYYY-MM, or a range such as 2023-07..2024-06")
    run.add_argument("paths", metavar="PATH", nargs="*", help="files, folders or s3:// prefixes to load first")
    rate = options.add_command(subparsers, "rate", _rate, "Rate a month into a draft")
    rate.add_argument("month", metavar="MONTH", type=options.MONTH)
    approve = options.add_command(subparsers, "approve", _approve, "Approve a checked draft that someone else prepared")
    issue = options.add_command(subparsers, "issue", _issue, "Issue a checked draft, and deliver its invoices")
    for parser in (approve, issue):
        billing.add_draft(parser)
    billing.add_max_held(run)
    for parser in (run, rate):
        billing.add_unofficial(parser)
    for parser in (run, rate, issue):
        billing.add_issue_date(parser)
        options.add_engine(parser)
    for parser in (run, rate, approve, issue):
        options.add_store(parser)
    run.add_argument("--timings", metavar="FILE", type=Path, help="write each step's seconds here, as JSON")


def _run(arguments: argparse.Namespace) -> None:
    with options.engine_from(arguments) as engine:
        if not Path(arguments.store).exists() and arguments.network:
            engine.warm_up()  # a new store has a month to rate, and the JVM can start while Python imports

        from netbill.pipeline.run import Billed, Stopwatch, run
        from netbill.pipeline.summary import summary

        store, watch = options.store_from(arguments, writing=True), Stopwatch()
        problems: list[str] = []
        for result in run(store, arguments.span, arguments.paths, engine, billing.options_from(arguments), watch):
            if isinstance(result, Billed):
                print("\n".join(summary(store.snapshot(), result)), flush=True)
            else:
                print("\n".join(result.summary()), flush=True)
                problems = [line for line in result.summary() if "SET ASIDE" in line or "REFUSED" in line]
    for line in problems:  # again, as the last word
        print(line)
    if arguments.timings:
        arguments.timings.write_text(json.dumps(watch))


def _rate(arguments: argparse.Namespace) -> None:
    from netbill.billing.rate import rate
    from netbill.pipeline.summary import draft_summary, draft_totals

    store = options.store_from(arguments, writing=True)
    with options.engine_from(arguments) as engine:
        draft = rate(store, arguments.month, engine, billing.options_from(arguments))
    if draft is None:
        print(f"{arguments.month}: nothing has changed since it was issued")
    else:
        print("\n".join([*draft_summary(draft), *draft_totals(draft), f"  Next: `netbill check {arguments.month}`"]))


def _approve(arguments: argparse.Namespace) -> None:
    from netbill.billing.approval import approve
    from netbill.pipeline.summary import draft_summary, draft_totals

    store = options.store_from(arguments, writing=False)
    draft = billing.draft_from(arguments, store)
    commit = approve(store, draft)
    done = f"  Approved by {commit.user} at {commit.time}. Next: `netbill issue {arguments.month or '--backfill'}`"
    print("\n".join([*draft_summary(draft), *draft_totals(draft), done]))


def _issue(arguments: argparse.Namespace) -> None:
    from netbill.billing.issue import issue
    from netbill.invoicing.deliver import deliver
    from netbill.pipeline.summary import issue_summary

    options.store_from(arguments, writing=False)  # a mistyped store is not created
    store = options.store_from(arguments, writing=True)
    with options.engine_from(arguments) as engine:
        invoices = issue(store, billing.draft_from(arguments, store), engine, arguments.issue_date)
        delivered = deliver(store, engine)
    print("\n".join(issue_summary(store.snapshot(), invoices, delivered)))
