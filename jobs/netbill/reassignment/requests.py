"""Requests to change tariff, and the file that holds many."""

import os
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from netbill.ingest.standing.kinds import VOCABULARY
from netbill.ingest.standing.readers import parse_suffix
from netbill.ingest.tabular import Sheet, columns, read_sheets
from netbill.ingest.tabular.dates import parse_day_of
from netbill.ingest.tabular.values import parse_code, parse_text
from netbill.model.arrays import listed
from netbill.model.errors import Fault, InputError
from netbill.model.periods import day_date
from netbill.model.progress import log
from netbill.storage.folder import open_folder

MOST_REQUESTS = 200_000
_VOCABULARY = {name: VOCABULARY[name] for name in ("nmi", "checksum", "suffix", "from", "to")} | {
    "tariff": (*VOCABULARY["tariff"], "New tariff"),
    "requested": ("Requested on", "Request date", "Date requested"),
    "correction": ("Correction reason",),
}


@dataclass(frozen=True)
class Request:
    nmi: str
    tariff: str
    first: date
    requested: date | None = None  # by default, today
    correction: str | None = None  # the distributor's own error, which no rule stands in the way of mending
    suffix: str | None = None  # by default, the site's main, controlled load or export channels, as the tariff is
    last: date = date.max
    source: str = "netbill reassign"
    line: int | None = None


def read_requests(path: str | os.PathLike[str]) -> list[Request]:
    """Read the requests in a CSV file or a workbook, here or on S3. Raises InputError with all of its faults."""
    name = os.fspath(path)
    folder, _, key = name.rpartition("/")
    data = open_folder(folder).read(key) if name.startswith("s3://") else Path(name).expanduser().read_bytes()
    sheets = read_sheets(name, bytes(data), _VOCABULARY)
    return [request for sheet in [sheet for sheet in sheets if sheet.header] or sheets for request in _requests(sheet)]


def _requests(sheet: Sheet) -> list[Request]:
    sheet.require("nmi", "tariff", "from")
    if len(sheet) > MOST_REQUESTS:
        raise InputError(Fault(sheet.name, None, f"more than {MOST_REQUESTS:,} requests; split the file"))
    nmis = listed(columns.nmis(sheet))
    first, last = columns.period(sheet)
    tariffs = columns.parsed(sheet, "tariff", parse_code).to_list()
    requested = columns.parsed(sheet, "requested", parse_day_of, required=False).to_list()
    columns.warn_of_day_order(sheet, "requested")
    corrections = columns.parsed(sheet, "correction", parse_reason, required=False).to_list()
    suffixes = columns.parsed(sheet, "suffix", parse_suffix, required=False).to_list()
    sheet.check()
    for warning in sheet.warnings.listed():
        log.warning("%s", warning)
    return [
        Request(
            nmi,
            str(tariffs[n]),
            day_date(first[n]),
            requested[n],
            corrections[n],
            suffixes[n],
            day_date(last[n]),
            sheet.name,
            int(sheet.lines[n]),
        )
        for n, nmi in enumerate(nmis)
    ]


def parse_reason(text: str) -> str | None:
    """Return a correction's reason, or None for a "no". A column of Y and N must not lift the policy from every row."""
    if text.lower() in ("n", "no", "false", "0", "none", "n/a", "na", "nil", "nan", "-"):
        return None
    if text.lower() in ("y", "yes", "true", "1") or not any(letter.isalnum() for letter in text):
        raise ValueError("is not a reason; say what the error was, or leave it empty")
    return parse_text(text)
