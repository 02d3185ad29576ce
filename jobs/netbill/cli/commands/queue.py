"""`netbill queue`: list, assign, annotate and release holds and review items."""

import argparse
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa

from netbill.billing.export import draft_warnings
from netbill.casework.queue import annotations, totals
from netbill.casework.queue.case_files import read_case_file
from netbill.casework.queue.history import HISTORY_COLUMNS, case_history
from netbill.casework.queue.releases import release_holds
from netbill.casework.queue.rows import as_exported
from netbill.casework.queue.selection import CaseSelection, listing
from netbill.cli.options import (
    MONTH,
    NMI,
    Handler,
    add_command,
    add_engine,
    add_format,
    add_store,
    engine_from,
    store_from,
)
from netbill.cli.output import print_tables
from netbill.cli.queue_filters import add_filters, filter_from, order_from
from netbill.model.errors import UsageError
from netbill.model.periods import Month
from netbill.model.progress import log
from netbill.model.tables.casework import Queue

if TYPE_CHECKING:
    _Actions = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    _Actions = argparse._SubParsersAction


class _ActionFirst(_Actions):
    """Refuses options before the action. Its own defaults would replace them, and so widen what it touches."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: str | Sequence[object] | None,
        option_string: str | None = None,
    ) -> None:
        if namespace != parser.parse_args([], argparse.Namespace()):
            parser.error("put the action first, and its options after it")
        super().__call__(parser, namespace, values, option_string)


def add_queue(parent: argparse.ArgumentParser) -> Handler:
    _add_listing(parent)
    parent.set_defaults(sites=[])
    actions = parent.add_subparsers(title="actions", metavar="ACTION", action=_ActionFirst, prog="netbill queue")

    def action(name: str, handler: Handler, summary: str) -> argparse.ArgumentParser:
        parser = add_command(actions, name, handler, summary)
        parser.allow_abbrev = False  # or `--note TEXT` would pass for a filter
        parser.add_argument("sites", metavar="NMI", nargs="*", help="only these sites; a month may follow them")
        return parser

    def change(name: str, handler: Handler, summary: str, *, reason: bool = True) -> argparse.ArgumentParser:
        parser = action(name, handler, summary)
        if reason:
            parser.add_argument("--reason", required=True, help="why; kept on record, with who gave it")
        parser.add_argument("--dry-run", action="store_true", help="list what it would change, and change nothing")
        _add_selection(parser, "the whole queue, if nothing else narrows it", listing=False)
        return parser

    _add_listing(action("list", _list, "Show the queue, as `netbill queue` alone does"))
    owner = change("assign", _assign, "Give holds or review items to someone").add_mutually_exclusive_group()
    owner.add_argument("--to", metavar="NAME", help="the new owner (default: the file's `owner` column)")
    owner.add_argument("--unassign", action="store_true", help="leave them with nobody")
    note = change("note", _note, "Add a note to holds or review items", reason=False)
    note.add_argument("--text", "--note", "--reason", help="the note (default: the file's `note` column)")
    release = change("release", _release, "Release holds as `netbill release` does, or clear review items")
    release.add_argument("--estimate", action="store_true", help="bill missing days on like days")
    change("reopen", _reopen, "Put cleared review items back on the queue").set_defaults(review=True)
    history = action("history", _history, "List every decision, with who made it and why")
    _add_sites(history)
    add_format(history)
    add_store(history)
    return _list


def _add_sites(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--month", metavar="M", type=MONTH, help="only this billing month")
    parser.add_argument("--nmi", type=NMI, action="append", default=[], help="only this site")


def _add_selection(parser: argparse.ArgumentParser, meaning_of_all: str, *, listing: bool) -> None:
    parser.add_argument("--review", action="store_true", help="the review items, and not the holds")
    _add_sites(parser)
    parser.add_argument("--file", type=Path, help="only those in a CSV or .xlsx file with the columns nmi and month")
    parser.add_argument("--all", action="store_true", help=meaning_of_all)
    add_format(parser)
    add_store(parser)
    add_engine(parser)
    add_filters(parser, "filters", listing=listing)


def _add_listing(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--by", choices=totals.GROUPINGS, help="totals by this column, in place of the rows")
    _add_selection(parser, "with --review, the cleared items too", listing=True)


def _named(arguments: argparse.Namespace) -> tuple[Month | None, tuple[str, ...]]:
    """Return the month and the NMIs. A month may be among the NMIs, as `netbill release` takes it."""
    months = {word for word in arguments.sites if re.fullmatch(r"\d{4}-\d\d?", word)}
    given = {*map(Month.parse, months), *filter(None, [arguments.month])}
    if len(given) > 1:
        raise UsageError("give one month, or none for every month")
    return next(iter(given), None), (*(NMI(word) for word in arguments.sites if word not in months), *arguments.nmi)


def _selection(arguments: argparse.Namespace) -> CaseSelection:
    queue = Queue.REVIEW if arguments.review else Queue.HOLDS
    month, nmis = _named(arguments)
    where = replace(filter_from(arguments), month=month, nmis=nmis)
    file = read_case_file(str(arguments.file), arguments.file.read_bytes(), queue) if arguments.file else None
    return CaseSelection(queue, where, order_from(arguments), file, arguments.all, arguments.as_at)


def _print(rows: pa.Table, format_: str) -> None:
    shown = as_exported(rows)
    columns = shown.column_names
    if format_ == "table":  # the long ones go last
        columns = sorted(columns, key=lambda name: {"note": 1, "detail": 2}.get(name, 0))
    if rows.num_rows or format_ != "table":
        print_tables([shown], columns, format_)


def _list(arguments: argparse.Namespace) -> None:
    selection = _selection(arguments)
    selection = replace(selection, where=replace(selection.where, cleared=arguments.all))
    snapshot = store_from(arguments, writing=False).snapshot()
    for warning in draft_warnings(snapshot, selection.where.month):
        log.warning("%s", warning)
    with engine_from(arguments) as engine:
        rows = listing(snapshot, selection, engine)
    if arguments.by:
        sums = totals.totals_by(rows, arguments.by)
        print_tables([sums], sums.column_names, arguments.format)
    else:
        _print(rows, arguments.format)
    log.info("%s", totals.worth_text(rows))


def _report(
    arguments: argparse.Namespace, verbs: tuple[str, str], rows: pa.Table, unchanged: int, to: str = ""
) -> None:
    """Say what an action did, or list what it would do. `verbs` are as in `assign` and `Assigned`."""
    rest = f"; {unchanged:,} needed no change" if unchanged else ""
    if arguments.dry_run:
        _print(rows, arguments.format)
        log.info("Would %s %s%s%s. Nothing was changed", verbs[0], totals.worth_text(rows), to, rest)
    else:
        print(f"{verbs[1]} {totals.cases_text(rows)}{to}{rest}")


def _assign(arguments: argparse.Namespace) -> None:
    if arguments.to is not None and not arguments.to.strip():
        raise UsageError("--to is empty; to leave them with nobody, use --unassign")
    owner = annotations.NOBODY if arguments.unassign else arguments.to
    selection, store = _selection(arguments), store_from(arguments, writing=False)
    with engine_from(arguments) as engine:
        done = annotations.assign(store, selection, owner, arguments.reason, engine, dry_run=arguments.dry_run)
    _report(
        arguments,
        ("assign", "Assigned"),
        done.rows,
        done.unchanged,
        f" to {', '.join(done.owners)}" * bool(done.owners),
    )


def _note(arguments: argparse.Namespace) -> None:
    selection, store = _selection(arguments), store_from(arguments, writing=False)
    with engine_from(arguments) as engine:
        done = annotations.add_note(store, selection, arguments.text, engine, dry_run=arguments.dry_run)
    _report(arguments, ("add a note to", "Added a note to"), done.rows, done.unchanged)


def _reopen(arguments: argparse.Namespace) -> None:
    selection, store = _selection(arguments), store_from(arguments, writing=False)
    with engine_from(arguments) as engine:
        done = annotations.reopen_items(store, selection, arguments.reason, engine, dry_run=arguments.dry_run)
    _report(arguments, ("reopen", "Reopened"), done.rows, done.unchanged)


def _clear(arguments: argparse.Namespace) -> None:
    if arguments.estimate:
        raise UsageError("--estimate goes with holds, and not with --review")
    selection, store = _selection(arguments), store_from(arguments, writing=False)
    with engine_from(arguments) as engine:
        done = annotations.clear_items(store, selection, arguments.reason, engine, dry_run=arguments.dry_run)
    _report(arguments, ("clear", "Cleared"), done.rows, done.unchanged)


def _release(arguments: argparse.Namespace) -> int:
    if arguments.review:
        _clear(arguments)
        return 0
    selection, store = _selection(arguments), store_from(arguments, writing=not arguments.dry_run)
    with engine_from(arguments) as engine:
        done = release_holds(
            store, selection, arguments.reason, engine, estimate=arguments.estimate, dry_run=arguments.dry_run
        )
    for warning in done.warnings():
        log.warning("%s", warning)
    _report(arguments, ("release", "Released"), done.rows, done.unchanged, done.decided_text())
    if done.rows.num_rows and not arguments.dry_run:
        log.info("The next `netbill run` or `netbill backfill` bills what is no longer held.")
    return int(bool(done.refused))


def _history(arguments: argparse.Namespace) -> None:
    rows = case_history(store_from(arguments, writing=False).snapshot(), *_named(arguments))
    rows = rows.set_column(rows.column_names.index("time"), "time", rows["time"].cast(pa.timestamp("s")))
    print_tables([rows], HISTORY_COLUMNS, arguments.format)
