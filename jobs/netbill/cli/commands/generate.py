"""`netbill generate`."""

import argparse
from pathlib import Path

from netbill.cli.options import MONTHS, Handler
from netbill.model.progress import log
from netbill.synthetic import generate


def add_generate(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument("--network", required=True, help="whose tariffs the sites are on, such as evoenergy")
    parser.add_argument("--sites", metavar="N", type=int, required=True)
    parser.add_argument("--month", type=MONTHS, required=True, help="YYYY-MM, or a range such as 2023-07..2024-06")
    parser.add_argument(
        "--priced-in",
        metavar="MONTH",
        type=MONTHS,
        help="use the tariffs that have prices throughout this month or range (default: --month)",
    )
    parser.add_argument("--seed", metavar="N", type=int, default=0, help="default: 0")
    parser.add_argument("--minutes", type=int, choices=(5, 15, 30), help="interval length (default: 30)")
    parser.add_argument(
        "--five-minute",
        metavar="PERCENT",
        type=float,
        help="interval meters that record every five minutes (default: 10, or 0 with --minutes)",
    )
    parser.add_argument(
        "--accumulation",
        metavar="PERCENT",
        type=float,
        help="sites on flat and block tariffs that are read quarterly (default: the network's own share)",
    )
    parser.add_argument("--no-faults", action="store_true", help="no missing days, estimates or unknown NMIs")
    parser.add_argument("--no-history", action="store_true", help="no earlier reads or demand history")
    parser.add_argument(
        "--msats", action="store_true", help="sites and assignments as an MSATS Snapshot and notifications, not as CSV"
    )
    parser.add_argument("--gzip", action="store_true", help="compress the meter data")
    parser.add_argument("--daily", action="store_true", help="NEM12 files for each day, not each month")
    size = parser.add_mutually_exclusive_group()
    size.add_argument("--sites-per-file", metavar="N", type=int, help="default: 10,000, or 250 with --daily")
    size.add_argument("--one-file", action="store_true", help="every site in one NEM12 file")
    return _generate


def _generate(arguments: argparse.Namespace) -> None:

    written = generate(
        arguments.folder,
        arguments.network,
        arguments.sites,
        arguments.month,
        priced_in=arguments.priced_in,
        seed=arguments.seed,
        minutes=arguments.minutes,
        five_minute=arguments.five_minute,
        accumulation=arguments.accumulation,
        faults=not arguments.no_faults,
        history=not arguments.no_history,
        msats=arguments.msats,
        gzip=arguments.gzip,
        daily=arguments.daily,
        sites_per_file=arguments.sites if arguments.one_file else arguments.sites_per_file,
    )
    files = len(written.standing_files) + len(written.meter_files)
    print(f"Wrote {arguments.sites:,} sites to {arguments.folder}: {files:,} files, {written.size / 1e6:,.1f} MB")
    if written.unofficial_prices:
        log.info("Some of these tariffs have only unofficial prices: bill them with --allow-unofficial-prices")
