"""A month's readiness in words, and its files under `reports/readiness/` in the store."""

import json
from collections.abc import Iterator

from netbill.model.money import dollars, unscaled
from netbill.model.periods import Month, day_number
from netbill.model.text import count, one_line
from netbill.readiness.assessment import HeldSites, Readiness
from netbill.readiness.gaps import GAP_COLUMNS, printable
from netbill.render.csv_text import csv_header, csv_rows
from netbill.storage.folder import Folder

_HEADINGS = ("Provider", "Reason", "Sites", "Estimate", "Not priced")
_TEXT_COLUMNS = 2


def publish(folder: Folder, readiness: Readiness) -> str:
    """Write `gaps.csv`, `summary.txt` and `summary.json` over the month's last ones, and return where they are."""
    place = place_of(readiness.month)
    warnings = (f"warning: {one_line(warning.text)}" for warning in readiness.warnings)
    folder.write(f"{place}/gaps.csv", csv_header(GAP_COLUMNS) + csv_rows(printable(readiness.gaps)))
    folder.write(f"{place}/summary.txt", "\n".join([*summary_lines(readiness), *warnings, ""]).encode())
    folder.write(f"{place}/summary.json", json.dumps(_record(readiness), indent=1).encode())
    return folder.locate(place)


def place_of(month: Month) -> str:
    """Return the name of a month's folder within the store."""
    return f"reports/readiness/{month}"


def summary_lines(readiness: Readiness) -> Iterator[str]:
    """Yield the totals, and a table by provider and reason."""
    yield headline(readiness)
    if readiness.summary:
        rows = [(one_line(row.provider or "(unknown)"), row.reason, *_cells(row.held)) for row in readiness.summary]
        rows = [_HEADINGS, *rows, ("Total", "", *_cells(readiness.held))]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            cells = (
                c.ljust(w) if n < _TEXT_COLUMNS else c.rjust(w)
                for n, (c, w) in enumerate(zip(row, widths, strict=True))
            )
            yield "  " + "  ".join(cells).rstrip()
    if estimated := len(readiness.estimated["site"].unique()):
        yield f"  {count(estimated, 'site')} on an estimate, whose data is still owed"
    if readiness.sites and not readiness.issued:
        verdict = "the run would fail the gate, which allows" if readiness.fails_gate else "within the gate's limit of"
        yield f"  {readiness.held.sites / readiness.sites:.2%} would be held: {verdict} {readiness.max_held:g}%"


def headline(readiness: Readiness) -> str:
    """Return one line that says how many sites are ready, and on which data."""
    month, due = readiness.month, day_number(readiness.due)
    counted = "all data is due" if due >= month.last else f"data is due up to {readiness.due}"
    counted = "no data is due yet" if due < month.first else counted
    held = f"{readiness.held.sites:,} {'held on the latest inputs' if readiness.issued else 'would be held'}"
    totals = f"{readiness.ready:,} of {count(readiness.sites, 'site')} ready, {held}"
    return f"{month}{' (issued)' * readiness.issued} as at {readiness.as_at} ({counted}): {totals}"


def _cells(held: HeldSites) -> tuple[str, str, str]:
    estimate = "" if held.estimate is None else dollars(held.estimate)
    return f"{held.sites:,}", estimate, f"{held.unpriced:,}" if held.unpriced else ""


def _record(readiness: Readiness) -> dict[str, object]:
    return {
        **{name: str(getattr(readiness, name)) for name in ("month", "as_at", "due")},
        **{name: getattr(readiness, name) for name in ("snapshot", "issued", "sites", "ready", "max_held")},
        "held": _figures(readiness.held),
        "fails_gate": readiness.fails_gate,
        "needs_person": readiness.needs_person,
        "summary": [
            {"provider": row.provider, "reason": row.reason, **_figures(row.held)} for row in readiness.summary
        ],
        "warnings": [warning._asdict() for warning in readiness.warnings],
    }


def _figures(held: HeldSites) -> dict[str, object]:
    return held._asdict() | {"estimate": None if held.estimate is None else str(unscaled(held.estimate, 2))}
