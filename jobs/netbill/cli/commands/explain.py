"""`netbill explain`: why each line of a site's month is what it is."""

import argparse
from pathlib import Path

from netbill.casework.site.held import explain_with_case
from netbill.cli.options import MONTH, Handler, add_format, add_store, store_from
from netbill.cli.output import print_records
from netbill.explain.explanation import RECORD_COLUMNS
from netbill.explain.page import explanation_page
from netbill.model.progress import log


def add_explain(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("nmi", metavar="NMI")
    parser.add_argument("month", metavar="MONTH", type=MONTH, help="the billing month, YYYY-MM")
    parser.add_argument(
        "--html",
        metavar="FILE",
        nargs="?",
        const="",
        help="also write a page with load heat maps (default: explain-NMI-MONTH.html)",
    )
    add_store(parser)
    add_format(parser)
    return _explain


def _explain(arguments: argparse.Namespace) -> None:
    explanation = explain_with_case(store_from(arguments, writing=False), arguments.nmi, arguments.month)
    if arguments.html is not None:
        path = Path(arguments.html or f"explain-{explanation.nmi}-{explanation.month}.html")
        path.write_text(explanation_page(explanation), "utf-8")
        log.info("Wrote %s", path)
    if arguments.format == "table":
        print(explanation.text())
    else:
        print_records(explanation.records(), RECORD_COLUMNS, arguments.format)
