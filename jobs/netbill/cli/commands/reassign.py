"""`netbill reassign`: change a site's tariff, within the network's policy."""

import argparse
import sys
from dataclasses import replace
from datetime import date
from pathlib import Path

from netbill.cli.options import DATE, LAST_DAY, Handler, add_format, add_store, store_from
from netbill.cli.output import print_records
from netbill.model.errors import UsageError
from netbill.model.progress import log
from netbill.model.sites import bare_nmi
from netbill.reassignment.reassign import Decision, Request, read_requests, reassign, reassignments
from netbill.reassignment.requests import parse_reason

_DECIDED = ("nmi", "suffix", "from", "previous", "tariff", "outcome", "rule")
_RECORDED = ("nmi", "suffix", "from", "to", "previous", "tariff", "requested", "correction", "overrides", "user")


def add_reassign(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("nmi", metavar="NMI", nargs="?", help="the site, or a file as for --file")
    parser.add_argument("--tariff", metavar="CODE", help="the new tariff")
    parser.add_argument("--from", dest="first", metavar="DATE", type=DATE, help="its first day")
    parser.add_argument("--to", dest="last", metavar="DATE", type=LAST_DAY, help="its last day (default: open-ended)")
    parser.add_argument("--requested", metavar="DATE", type=DATE, help="when the change was asked for (default: today)")
    parser.add_argument("--correction", metavar="REASON", help="mend the distributor's own error, whatever the policy")
    parser.add_argument(
        "--suffix", help="one channel (default: the primary ones, or the controlled load for its tariffs)"
    )
    parser.add_argument("--file", help="CSV or .xlsx of nmi,tariff,from and optionally requested,correction,suffix,to")
    parser.add_argument("--dry-run", action="store_true", help="check the requests and record nothing")
    parser.add_argument("--list", action="store_true", help="show what has been recorded, for all sites or for NMI")
    add_store(parser)
    add_format(parser)
    return _reassign


def _reassign(arguments: argparse.Namespace) -> int:

    if arguments.list:
        nmis = [bare_nmi(arguments.nmi)] if arguments.nmi else []
        rows = reassignments(store_from(arguments, writing=False).snapshot(), nmis)
        print_records(
            (row | {"to": None} if row["to"] == date.max else row for row in rows), _RECORDED, arguments.format
        )
        return 0
    requests = _requests(arguments)
    store = store_from(arguments, writing=False)  # a mistyped --store must not make a new one
    if arguments.dry_run:
        done = reassign(store, requests, dry_run=True, specs=arguments.specs)
    else:
        done = reassign(store_from(arguments, writing=True), requests)
    print_records(map(_row, done.decisions), _DECIDED, arguments.format)
    for warning in done.warnings:
        log.warning("%s", warning)
    for refusal in done.refusals:
        print(refusal, file=sys.stderr)
    log.info("%s", done.summary())
    if any(decision.outcome == "accepted" for decision in done.decisions):
        log.info(
            "Nothing was recorded" if arguments.dry_run else "`netbill backfill` rebills any issued month affected"
        )
    return int(bool(done.refusals))


def _requests(arguments: argparse.Namespace) -> list[Request]:

    if arguments.correction is not None and not _is_reason(arguments.correction.strip()):
        raise UsageError("--correction needs a reason, in plain text: what was the error?")
    nmi, file = arguments.nmi, arguments.file
    for_one_site = any((arguments.tariff, arguments.first, arguments.last, arguments.suffix))
    if nmi and not file and not for_one_site and (not nmi.isalnum() or Path(nmi).is_file()):
        nmi, file = None, nmi
    if file and not nmi and not for_one_site:
        requested, correction = arguments.requested, arguments.correction
        return [
            replace(request, requested=request.requested or requested, correction=request.correction or correction)
            for request in read_requests(file)
        ]
    if file or not (nmi and arguments.tariff and arguments.first):
        raise UsageError("give either NMI --tariff CODE --from DATE, or --file FILE")
    optional = arguments.requested, arguments.correction, arguments.suffix, arguments.last or date.max
    return [Request(bare_nmi(nmi), arguments.tariff, arguments.first, *optional)]


def _is_reason(text: str) -> bool:

    try:
        return parse_reason(text) is not None
    except ValueError:
        return False


def _row(decision: Decision) -> dict[str, object]:
    request = decision.request
    values = (request.nmi, " ".join(decision.suffixes), request.first, decision.previous, request.tariff)
    return dict(zip(_DECIDED, (*values, decision.outcome, " ".join(decision.rules)), strict=True))
