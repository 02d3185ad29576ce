"""The table of what ships, in docs/tariffs.md. Run this file to write it again."""

import re
from pathlib import Path

from netbill.specs.files import FIRST_BUNDLED, bundled_files, bundled_networks
from netbill.specs.gaps import priced_years
from netbill.specs.loader import load

PAGE = Path(__file__).parents[2] / "docs" / "tariffs.md"
YEARS = ("2024-25", "2025-26", "2026-27")
HEAD = "| Network | Codes | Priced in 2024-25 | 2025-26 | 2026-27 | Prices | Official | Not shipped | Earlier years |"


def _row(network):
    loaded = load(network, bundled_files(network))
    book = loaded.book
    years = [priced_years(tariff, book) for tariff in book.tariffs.values() if tariff.charges]
    listed = (one for column in loaded.lists.general.values() for one in column)
    official = [one.official for one in listed if one.year in YEARS and one.unit.quantity != "factor"]
    earlier = [year for year in book.price_years if year not in YEARS and any(year in its for its in years)]
    cells = (
        f"[`{network}`](networks/{network}.md)",
        len(book.tariffs),
        *(sum(year in its for its in years) for year in YEARS),
        len(official),
        f"{sum(official) / len(official):.0%}",
        len(book.not_shipped),
        ", ".join(earlier),
    )
    return f"| {' | '.join(map(str, cells))} |".replace("|  |", "| |")


def page():
    networks = sorted(bundled_networks(), key=lambda network: network not in FIRST_BUNDLED)
    table = "\n".join([HEAD, "|---" * (HEAD.count("|") - 1) + "|", *map(_row, networks)])
    return re.sub(r"\| Network \| Codes .*?\n\n", f"{table}\n\n", PAGE.read_text(), count=1, flags=re.DOTALL)


if __name__ == "__main__":
    PAGE.write_text(page())
