"""The steps of a run, one at a time: `netbill rate`, `check`, `approve`, `issue` and `deliver`."""

import argparse

from netbill.billing.approval import approve
from netbill.billing.check import check, verdict_summary
from netbill.billing.issue import issue
from netbill.billing.rate import rate
from netbill.cli import options
from netbill.cli.options import Handler
from netbill.ledger.drafts import Draft, latest_draft
from netbill.model.errors import NetbillError
from netbill.model.progress import log
from netbill.pipeline.summary import draft_summary, draft_totals, issue_summary
from netbill.quality.judging.suite_files import write_suites
from netbill.receivables.answers import deliver_all
from netbill.storage.folder import Folder, open_folder
from netbill.storage.store import Store


def _add_draft(parser: argparse.ArgumentParser) -> argparse._MutuallyExclusiveGroup:
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("month", metavar="MONTH", type=options.MONTH, nargs="?", help="the month's latest draft")
    which.add_argument("--backfill", action="store_true", help="the latest backfill's draft")
    return which


def _draft_from(arguments: argparse.Namespace, store: Store) -> Draft:
    if draft := latest_draft(store.snapshot(), arguments.month):
        return draft
    first = f"rate {arguments.month}" if arguments.month else "backfill"
    raise NetbillError(f"there is no draft yet; make one with `netbill {first}`")


def add_rate(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("month", metavar="MONTH", type=options.MONTH)
    options.add_unofficial(parser)
    options.add_issue_date(parser)
    options.add_store(parser)
    options.add_engine(parser)
    return _rate


def _rate(arguments: argparse.Namespace) -> None:

    store = options.store_from(arguments, writing=True)
    with options.engine_from(arguments) as engine:
        draft = rate(store, arguments.month, engine, options.options_from(arguments))
    if draft is None:
        print(f"{arguments.month}: nothing has changed since it was issued")
    else:
        print("\n".join([*draft_summary(draft), *draft_totals(draft), f"  Next: `netbill check {arguments.month}`"]))


def add_check(parser: argparse.ArgumentParser) -> Handler:
    meaning = "check nothing, and copy the bundled suites here to start your own from"
    _add_draft(parser).add_argument("--write-suites", metavar="DIR", help=meaning)
    options.add_gate(parser)
    meaning = "which sites of a large draft are calculated a second time (default: sample)"
    parser.add_argument("--recalculate", choices=("sample", "all"), default="sample", help=meaning)
    options.add_store(parser)
    options.add_engine(parser)
    return _check


def _check(arguments: argparse.Namespace) -> int:
    if arguments.write_suites is not None:
        _write_suites(open_folder(arguments.write_suites))
        return 0
    store = options.store_from(arguments, writing=False)
    draft = _draft_from(arguments, store)
    with options.engine_from(arguments) as engine:
        verdict = check(
            store,
            draft,
            engine,
            max_held=arguments.max_held,
            recalculate_all=arguments.recalculate == "all",
            accept_movement=arguments.accept_movement,
        )
    print("\n".join(verdict_summary(store.snapshot(), draft, verdict)))
    return 0 if verdict.passed else 1


def _write_suites(folder: Folder) -> None:
    for name, written in write_suites(folder).items():
        print(folder.locate(name) + ("" if written else " is there already, and was left as it is"))
    log.info("Keep only those that you change. Next: `netbill settings suites=%s`", folder.url)


def add_approve(parser: argparse.ArgumentParser) -> Handler:
    _add_draft(parser)
    options.add_store(parser)
    return _approve


def _approve(arguments: argparse.Namespace) -> None:

    store = options.store_from(arguments, writing=False)
    draft = _draft_from(arguments, store)
    commit = approve(store, draft)
    done = f"  Approved by {commit.user} at {commit.time}. Next: `netbill issue {arguments.month or '--backfill'}`"
    print("\n".join([*draft_summary(draft), *draft_totals(draft), done]))


def add_issue(parser: argparse.ArgumentParser) -> Handler:
    _add_draft(parser)
    options.add_issue_date(parser)
    options.add_store(parser)
    options.add_engine(parser)
    return _issue


def _issue(arguments: argparse.Namespace) -> None:

    options.store_from(arguments, writing=False)  # a mistyped store is not created
    store = options.store_from(arguments, writing=True)
    with options.engine_from(arguments) as engine:
        invoices = issue(store, _draft_from(arguments, store), engine, arguments.issue_date)
        delivered = deliver_all(store, engine)
    print("\n".join(issue_summary(store.snapshot(), invoices, delivered)))


def add_deliver(parser: argparse.ArgumentParser) -> Handler:
    options.add_store(parser)
    options.add_engine(parser)
    return _deliver


def _deliver(arguments: argparse.Namespace) -> None:

    store = options.store_from(arguments, writing=False)
    with options.engine_from(arguments) as engine:
        places = deliver_all(store, engine)
    if places:
        print("\n".join(places))
    else:
        log.info("Nothing is waiting. `netbill export statements --to DIR` writes delivered invoices again.")
