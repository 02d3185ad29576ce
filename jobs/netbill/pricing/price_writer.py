"""Writes a year's prices as a spec file."""

import json
from collections.abc import Mapping, Sequence
from datetime import date

from netbill.model.periods import day_date
from netbill.specs.prices import Item, Listed
from netbill.specs.yaml_tree import Place

Columns = Mapping[tuple[str | None, Item], Sequence[Listed]]  # by NMI, if any, and price name


def price_file(network: str, year: str, dates: tuple[date, date], columns: Columns) -> tuple[str, dict[int, Place]]:
    """Return the YAML, and for each of its lines of prices, where that price came from."""
    lists: dict[tuple[str | None, str, bool, int, int], dict[str, dict[str, Listed]]] = {}
    for (nmi, (heading, name)), column in columns.items():
        for one in column:
            headings = lists.setdefault((nmi, one.source, one.official, one.first, one.last), {})
            headings.setdefault(heading, {})[name] = one
    lines = ["# Written by `netbill tariffs import`, which keeps the prices here but not the comments."]
    lines += ["kind: prices", f"network: {_quoted(network)}", f"year: {_quoted(year)}"]
    lines += [f"from: {dates[0]}", f"to: {dates[1]}", "lists:"]
    places = {}
    for (nmi, source, official, first, last), headings in lists.items():
        lines.append(f"  - source: {_quoted(source)}")
        lines += [] if official else ["    official: false"]
        lines += [f"    nmi: {_quoted(nmi)}"] if nmi else []
        if (day_date(first), day_date(last)) != dates:
            lines += [f"    from: {day_date(first)}", f"    to: {day_date(last)}"]
        lines.append("    prices:")
        for heading, prices in headings.items():
            lines.append(f"      {_quoted(heading)}:")
            for name, one in prices.items():
                figures = ", ".join(f"{key}: {figure:f}" for key, figure in {**one.parts, "total": one.total}.items())
                lines.append(f"        {_quoted(name)}: {{unit: {one.unit.text}, {figures}}}")
                places[len(lines)] = one.place
    return "\n".join(lines) + "\n", places


def _quoted(text: str) -> str:
    return json.dumps("".join(letter if letter.isprintable() else " " for letter in text), ensure_ascii=False)
