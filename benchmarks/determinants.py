"""What the baselines must compute, and the check that they agree with netbill's ledger."""

import json
from dataclasses import asdict
from pathlib import Path

import duckdb
import numpy as np
import pyarrow.compute as pc

from benchmarks.baselines.job import RULES, Rule
from netbill.model.arrays import bools, ints
from netbill.model.periods import OPEN_END, Month, day_date
from netbill.model.tables.billing import LINES
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.tables.standing import SITES
from netbill.specs.files import bundled_files
from netbill.specs.loader import load_book
from netbill.storage.store import Store
from netbill.synthetic.msats import FAILED_RETAILER

NETWORK = "evoenergy"
MONTH = Month(2024, 5)
_BLOCKS = "blocks"  # a block tariff's determinant is its total

_LEDGER = f"""
SELECT nmi, tariff, if(charge_kind = 'block', '{_BLOCKS}', charge) AS charge,
       if(any_value(charge_kind) = 'demand', max(quantity), sum(quantity))::BIGINT AS value
FROM read_parquet($lines) WHERE charge_kind IN ('energy', 'block', 'demand') GROUP BY 1, 2, 3
"""

# A baseline knows nothing of holds, so only the sites that netbill billed are compared.
_COMPARE = """
WITH ours AS (FROM read_parquet($ours) SEMI JOIN read_csv($sites, all_varchar = true) USING (nmi)),
     theirs AS (FROM read_parquet($theirs) SEMI JOIN ours USING (nmi))
SELECT count(*), count(*) FILTER (coalesce(ours.value, 0) <> coalesce(theirs.value, 0))
FROM ours FULL JOIN theirs USING (nmi, tariff, charge)
"""


def write_rules(inbox: Path, work: Path) -> None:
    """The windows of the tariffs in use. Evoenergy's depend only on whether a day is a weekday."""
    book = load_book(NETWORK, bundled_files(NETWORK), {})
    query = "SELECT DISTINCT tariff FROM read_csv(?, all_varchar = true) ORDER BY 1"
    monday = MONTH.first + -day_date(MONTH.first).weekday() % 7
    rules: dict[tuple[str, str], Rule] = {}
    for (code,) in duckdb.execute(query, [str(inbox / "assignments.csv")]).fetchall():
        for charge in book.tariffs[code].charges:
            if charge.kind in ("energy", "block", "demand"):
                name = _BLOCKS if charge.kind == "block" else charge.name
                week = [np.flatnonzero(day).tolist() for day in charge.window.mask(monday, 7, 30)]
                measure = charge.measure if charge.kind == "demand" else "kWh"
                rules[code, name] = Rule(code, name, measure, week[0], week[6])
    (work / RULES).write_text(json.dumps([asdict(rule) for rule in rules.values()]))


def _line_files(store: Path, month: Month) -> list[str]:
    return [str(store / part.path) for part in Store(store).snapshot().parts(LINES, month)]


def value_count(store: Path) -> int:
    return sum(part.values for part in Store(store).snapshot().parts(INTERVAL_DAYS))


def line_count(store: Path) -> int:
    return sum(part.rows for part in Store(store).snapshot().parts(LINES))


def retailer_sites(store: Path) -> tuple[int, int]:
    """How many sites have a retailer with no end in sight, and how many of those the failed retailer has."""
    rows = Store(store).snapshot().read(SITES, columns=["site", "from", "to", "retailer"])
    retailers = rows["retailer"].filter(ints(rows["to"]) == OPEN_END).drop_null()
    return len(retailers), int(bools(pc.equal(retailers, FAILED_RETAILER.id)).sum())


def save_ledger(store: Path, target: Path) -> None:
    """The determinants behind the benchmark month's lines."""
    target.mkdir(parents=True, exist_ok=True)
    files = {"lines": _line_files(store, MONTH), "target": str(target / "ledger.parquet")}
    duckdb.execute(f"COPY ({_LEDGER}) TO $target (FORMAT parquet)", files)


def ledger_totals(store: Path, month: Month) -> dict[str, int]:
    """Enough to tell whether two stores billed a month alike."""
    query = """SELECT count(*), count(DISTINCT nmi), sum(amount), sum(hash(nmi, retailer, charge, "from", amount))
               FROM read_parquet(?)"""
    totals = duckdb.execute(query, [_line_files(store, month)]).fetchall()[0]
    return dict(zip(("lines", "sites_billed", "cents", "digest"), totals, strict=True))


def compare(ours: Path, theirs: Path, inbox: Path) -> tuple[int, int]:
    """How many values there are and how many differ, over that inbox's sites, which may be a sample."""
    files = {"ours": ours / "*.parquet", "theirs": theirs / "*.parquet", "sites": inbox / "sites.csv"}
    compared, different = duckdb.execute(_COMPARE, {name: str(path) for name, path in files.items()}).fetchall()[0]
    return compared, different
