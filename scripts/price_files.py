"""Writes `tariff_specs/<network>/prices-YYYY-YY.yaml` for 2024-25 to 2026-27. Never edit those files by hand.

    python scripts/price_files.py [NETWORK...]   # default: every network with a mapping
    python scripts/price_files.py --list NETWORK # only print where each row goes, or why it is left out
    python scripts/price_files.py --check        # only compare; exit 1 if a file is out of date

It reads:

    ../shared/prices/<network>.csv           a row for each price: year, tariff, name, charge, window, rate, unit,
                                             gst, official, source
    ../shared/prices/aer-2024-25-split.csv   the AER's DUOS, TUOS and JS, used for every row that it covers
    price_sources/<network>.csv              optional: further rows in the same columns, and `duos`, `tuos` and `js`
                                             where a source splits the rate
    price_sources/<network>.yaml             the mapping, which may be empty

By default a row's heading is its tariff, and its name comes from its charge and window:

    fixed: fixed        fixed band2: fixed_band_2       metering: metering      connection_unit: connection_units
    energy anytime: energy      energy peak: peak_energy       energy block1: block_1
    energy controlled_load: controlled_energy                  demand and capacity: as energy (peak_demand, capacity)
    export *charge: export_charge       export *reward: export_reward       otherwise <window>_<charge>

A `metering` row is all `acs`. Any other row without a split is a bare `total`. The mapping changes the defaults:

    rules:
      - {charge: energy, window: overnight, name: night_energy}
      - {tariff: "7200", window: peak, unit: $/kW/*, name: peak_kw_demand}
      - {charge: capacity, window: rolling, name: "{window}_demand"}
      - {tariff: "011", heading: "010"}                       # a twin; `heading` and `name` may be lists
      - {tariff: METERING, window: Single phase, heading: METER, name: single_phase}
      - {tariff: ["040", "091"], year: 2024-25, skip: Read only in part}
      - {tariff: EBPMPT1, unit: $/kW/month, month_days: 30.4375}  # billed by the day, at the rate over these days
    taken_up: official_prices_from
    released:
      2024-25:                                                # lists, written as in a price file
        - source: aemo-to-tariff 0.3.0
          official: false
          prices: {D1: {energy: {unit: c/kWh, total: 9.67}}}

A rule picks rows by any of `year`, `tariff`, `charge`, `window`, `unit` and `source`, each a pattern with `*`, `?` and
`[]`, or a list of them. Each of `heading`, `name` and `skip` comes from the first rule that picks the row and has
that key, so put narrow rules first. A heading or name may use `{tariff}`, `{charge}` and `{window}`. The rows of a code
under `not_shipped` in the network's specs need no rule: they are left out for that reason.

`released` lists are copied as they stand. They hold the totals that stores have already billed. A row with the same
year, heading and name goes in a list marked with the `taken_up` setting, so that it replaces the released total only
from that setting's date. Every other row applies at once, unless a rule gives it a `taken_up` of its own.

No row is dropped silently. These are errors: a rule that picks nothing; two rows that give one price different figures
(equal ones are written once, the official one first); a row of the split that belongs to no row or has another total.
A price that no tariff uses is refused by `netbill tariffs check`.

A rate holds 1e-8 dollars, so a total with more digits (AusNet's, in cents) is first rounded to that, half up. The AER's
parts are rounded to the total's decimals, or to four if it has fewer. What is then over or under goes, a last digit at
a time, to the parts that rounding moved most. So the parts add up exactly to the total, and each is within one last
digit of the AER's figure. A split price is written without its total or its zero parts.
"""

import argparse
import csv
import json
import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from fnmatch import fnmatchcase
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared" / "prices"
SOURCES = ROOT / "price_sources"
SPECS = ROOT / "tariff_specs"
YEARS = ("2024-25", "2025-26", "2026-27")
PARTS = ("duos", "tuos", "js")
PICKS = ("year", "tariff", "charge", "window", "unit", "source")
COUNTED = {"$/unit/day": "$/day", "$/day/$M": "$/day"}  # a fixed charge's `count` says what it is per
STEP = Decimal("0.0001")

Row = dict[str, str]
Rule = dict[str, list[str]]


class SourceError(Exception):
    pass


@dataclass(frozen=True)
class Placed:
    """A row, and either the prices that it gives or why it gives none."""

    row: Row
    items: tuple[tuple[str, str], ...]
    skip: str
    taken_up: str  # the date setting that they wait for, if any


def read_yaml(path: Path):
    return yaml.load(path.read_text(), yaml.CBaseLoader) or {}  # all text, so that 010 and 0.10 stay as written


def read_csv(path: Path) -> list[Row]:
    if not path.exists():
        return []
    with path.open(newline="") as file:
        reader = csv.DictReader(file, restval="")
        return [{**row, "place": f"{path}:{reader.line_num}"} for row in reader]


def read_rows(network: str) -> list[Row]:
    """Return the network's rows, with the AER's parts on those that it splits."""
    rows = read_csv(SHARED / f"{network}.csv") + read_csv(SOURCES / f"{network}.csv")
    for row in rows:
        sound = row["year"] in YEARS and row["gst"] == "excl" and row["official"] in ("yes", "no") and row["source"]
        if None in row or not sound or not re.fullmatch(r"-?\d+(\.\d+)?", row["rate"]):
            raise SourceError(f"{row['place']}: needs a year in {YEARS}, a rate, gst excl, official and a source")
    same = ("year", "charge", "window", "unit")
    for split in read_csv(SHARED / "aer-2024-25-split.csv"):
        for code in split["tariff"].split("/") if split["network"] == network else ():
            found = [row for row in rows if row["tariff"] == code and all(row[key] == split[key] for key in same)]
            if not found:
                raise SourceError(f"{split['place']}: {network}.csv has no such row for {code}")
            for row in found:
                row.update({part: split[part] for part in PARTS})
    return rows


def default_name(charge: str, window: str) -> str:
    window = re.sub(r"\W+", "_", window.lower())
    if charge == "connection_unit":
        return "connection_units"
    if numbered := re.fullmatch(r"(band|block)(\d)", window):
        return f"fixed_band_{numbered[2]}" if charge == "fixed" else f"block_{numbered[2]}"
    if charge == "export" and window.endswith(("charge", "reward")):
        return f"export_{window[-6:]}"
    return charge if window in ("", "anytime") else f"{window.removesuffix('_load')}_{charge}"


def picks(rule: Rule, row: Row) -> bool:
    return all(any(fnmatchcase(row[key], pattern) for pattern in rule[key]) for key in PICKS if key in rule)


def by_the_day(row: Row, month_days: str) -> Row:
    """Return a monthly total as a daily one."""
    if not row["unit"].endswith("/month") or any(row.get(part) for part in PARTS):
        raise SourceError(f"{row['place']}: `month_days` needs a monthly rate with no split")
    return row | {
        "rate": str(Decimal(row["rate"]) / Decimal(month_days)),
        "unit": row["unit"].removesuffix("month") + "day",
        "source": f"{cited(row['source'])}, its monthly rate over {month_days} days",
    }


def placed_rows(network: str) -> list[Placed]:
    """Return every row of the network's CSVs, with what the mapping makes of it."""
    path = SOURCES / f"{network}.yaml"
    mapping, rows = read_yaml(path), read_rows(network)
    if unknown := set(mapping) - {"rules", "taken_up", "released"}:
        raise SourceError(f"{path}: unknown key {unknown.pop()}")
    rules = [{k: [v] if isinstance(v, str) else v for k, v in rule.items()} for rule in mapping.get("rules", ())]
    for rule in rules:
        gives = set(rule) - set(PICKS)
        if (
            not gives
            or gives - {"heading", "name", "skip", "taken_up", "month_days"}
            or not all(rule[key] and all(rule[key]) for key in gives)
        ):
            raise SourceError(
                f"{path}: {rule} must give a heading, a name, a reason to skip, `taken_up` or `month_days`, and no more"
            )
        if not any(picks(rule, row) for row in rows):
            raise SourceError(f"{path}: {rule} picks no row")
    not_shipped: dict[str, str] = {}
    for spec in sorted((SPECS / network).glob("*.yaml")):
        if not spec.name.startswith("prices-"):
            not_shipped |= read_yaml(spec).get("not_shipped", {})
    placed = []
    for row in rows:
        given = {"heading": [row["tariff"]], "name": [default_name(row["charge"], row["window"])]}
        for rule in reversed(rules):
            if picks(rule, row):
                given |= rule
        skip = given.get("skip", [not_shipped.get(row["tariff"], "")])[0]
        items = ((heading.format(**row), name.format(**row)) for heading in given["heading"] for name in given["name"])
        billed = by_the_day(row, given["month_days"][0]) if "month_days" in given else row
        placed.append(Placed(billed, () if skip else tuple(items), skip, given.get("taken_up", [""])[0]))
    return placed


def figures(row: Row) -> dict[str, Decimal]:
    """Return the row's total, or parts that add up to it exactly."""
    total, finest = Decimal(row["rate"]), Decimal("1e-6" if row["unit"].startswith("c/") else "1e-8")
    if total % finest:
        total = total.quantize(finest, ROUND_HALF_UP)
    exact = {part: Decimal(row[part]) for part in PARTS if row.get(part)}
    if not exact:
        return {"acs" if row["charge"] == "metering" else "total": total}
    step = max(finest, min(STEP, Decimal(1).scaleb(total.as_tuple().exponent)))
    if abs(sum(exact.values()) - total) > step:
        raise SourceError(f"{row['place']}: the parts add up to {sum(exact.values())}, not {total}")
    parts = {part: figure.quantize(step) for part, figure in exact.items()}
    while short := total - sum(parts.values()):
        nudge = step.copy_sign(short)
        parts[max(parts, key=lambda part: (exact[part] - parts[part]) / nudge)] += nudge
    return {part: figure.normalize() for part, figure in parts.items() if figure} or {"duos": Decimal(0)}


def cited(source: str) -> str:
    """Return a source without what would give each tariff a list of its own."""
    return re.sub(r"^(SNT|HUM|OEC): |, row \d+|; same in .*", "", source)


def year_lists(year: str, placed: list[Placed], mapping: Mapping) -> list[dict]:
    """Return the year's price lists: the released ones, then one for each source."""
    released = mapping.get("released", {}).get(year, [])
    beneath = {(heading, name) for one in released for heading, names in one["prices"].items() for name in names}
    first: dict[tuple[str, str], Row] = {}
    lists: dict[tuple[str, str, str], dict] = defaultdict(lambda: defaultdict(dict))
    for one in sorted(placed, key=lambda one: one.row["official"] != "yes"):
        row = one.row
        for item in one.items if row["year"] == year else ():
            other = first.setdefault(item, row)
            if other is row:
                unit = COUNTED.get(row["unit"], row["unit"])
                price = {"unit": unit, **{part: f"{figure:f}" for part, figure in figures(row).items()}}
                waits = mapping.get("taken_up", "") if item in beneath else one.taken_up
                lists[cited(row["source"]), row["official"], waits][item[0]][item[1]] = price
            elif (other["unit"], Decimal(other["rate"])) != (row["unit"], Decimal(row["rate"])):
                raise SourceError(f"{row['place']}: {'.'.join(item)} has another figure at {other['place']}")
    if beneath & set(first) and "taken_up" not in mapping:
        raise SourceError(f"{'.'.join(min(beneath & set(first)))} is released in {year}, so `taken_up` is needed")
    return released + [
        {"source": source, "official": official == "yes", "taken_up": waits, "prices": prices}
        for (source, official, waits), prices in lists.items()
    ]


def file_lines(network: str, year: str, lists: list[dict]) -> Iterator[str]:
    yield "# yaml-language-server: $schema=../schema.json"
    yield f"# Written by scripts/price_files.py from price_sources/{network}.yaml. Do not edit."
    yield f"kind: prices\nnetwork: {network}\nyear: {year}\nfrom: {year[:4]}-07-01\nto: 20{year[5:]}-06-30\nlists:"
    for one in lists:
        yield f"  - source: {json.dumps(one['source'])}"
        if one.get("official") in (False, "false"):
            yield "    official: false"
        yield from (f"    {key}: {one[key]}" for key in ("from", "to", "taken_up") if one.get(key))
        yield "    prices:"
        for heading, prices in one["prices"].items():
            yield f'      "{heading}":' if heading[0].isdigit() else f"      {heading}:"
            for name, price in prices.items():
                yield f"        {name}: {{{', '.join(f'{key}: {value}' for key, value in price.items())}}}"


def price_files(network: str) -> dict[Path, str | None]:
    """Return the text of each year's file, or None where the year has no prices."""
    mapping, placed = read_yaml(SOURCES / f"{network}.yaml"), placed_rows(network)
    if strays := set(mapping.get("released", {})) - set(YEARS):
        raise SourceError(f"{network}.yaml: released prices for {strays.pop()}, which this script does not write")
    files: dict[Path, str | None] = {}
    for year in YEARS:
        lists = year_lists(year, placed, mapping)
        text = "\n".join(file_lines(network, year, lists)) + "\n"
        files[SPECS / network / f"prices-{year}.yaml"] = text if lists else None
    return files


def show(network: str) -> None:
    for one in placed_rows(network):
        goes = " ".join(".".join(item) for item in one.items) or f"left out: {one.skip}"
        print(*(one.row[key] for key in ("year", "tariff", "charge", "window", "rate", "unit")), "->", goes)


def update(network: str, only_check: bool) -> bool:
    """Return whether any of the network's files was out of date."""
    files = price_files(network)
    stale = {path: text for path, text in files.items() if text != (path.read_text() if path.exists() else None)}
    for path, text in stale.items():
        print("out of date:" if only_check else "wrote" if text else "removed", path.relative_to(ROOT))
        if not only_check:
            path.parent.mkdir(exist_ok=True)
            path.write_text(text) if text else path.unlink()
    return bool(stale)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("networks", nargs="*", metavar="NETWORK")
    parser.add_argument("--list", action="store_true", help="print where each row goes, and write nothing")
    parser.add_argument("--check", action="store_true", help="write nothing; exit 1 if a file is out of date")
    args = parser.parse_args()
    stale = False
    try:
        for network in args.networks or sorted(path.stem for path in SOURCES.glob("*.yaml")):
            for needed in (SHARED / f"{network}.csv", SOURCES / f"{network}.yaml"):
                if not needed.exists():
                    raise SourceError(f"{needed}: no such file")
            if args.list:
                show(network)
            else:
                stale |= update(network, args.check)
    except (SourceError, yaml.YAMLError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return int(stale and args.check)


if __name__ == "__main__":
    sys.exit(main())
