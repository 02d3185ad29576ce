"""A table or a chart, described once for the page and the workbook."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple, TypeVar

from netbill.model.arrays import Row
from netbill.model.money import PARTS
from netbill.model.periods import Month
from netbill.render.charts import Chart

Kind = Literal["text", "money", "count", "quantity", "exact", "percent", "date", "month"]
Cell = str | int | Decimal | date | Month | None  # a Decimal is a percentage, as a fraction
Key = TypeVar("Key")
PART_NAMES = dict(zip(PARTS, ("DUOS", "TUOS", "JS", "ACS", "Unsplit"), strict=True))


class Head(NamedTuple):
    """A column's heading. Money is in cents. A quantity is in 0.0001, and the page rounds it unless it is `exact`."""

    title: str
    kind: Kind = "text"
    adds_up: bool = True
    wide: bool = False  # left out on a narrow screen

    @property
    def numeric(self) -> bool:
        return self.kind in ("money", "count", "quantity", "exact", "percent")


class Exhibit(NamedTuple):
    title: str
    columns: Sequence[Head]
    rows: Sequence[Sequence[Cell]]
    total: str = ""  # the label of a row of sums, if there is one
    note: str = ""
    empty: str = "None."
    file: str = ""  # the CSV with the detail behind it
    shown: int = 15  # rows on the page; the workbook has them all
    ticked: bool = False  # the page lists the first column, and no more
    strong: frozenset[int] = frozenset()  # rows that are subtotals

    @property
    def sums(self) -> list[Cell]:
        return self._added(self.total, self.rows)

    @property
    def rest(self) -> list[Cell]:
        """Return the rows that the page leaves out, added into one."""
        return self._added(f"{len(self.rows) - self.shown:,} more in the workbook", self.rows[self.shown :])

    def _added(self, label: str, rows: Sequence[Sequence[Cell]]) -> list[Cell]:
        summable = [column.adds_up and column.numeric and column.kind != "percent" for column in self.columns]
        sums = [sum(cell for row in rows if isinstance(cell := row[n], int)) for n in range(len(self.columns))]
        return [label, *(sums[n] if summable[n] else None for n in range(1, len(sums)))]


class PackSection(NamedTuple):
    title: str  # also its sheet's name and, in lower case, its anchor
    lead: str
    exhibits: Sequence[Exhibit] = ()
    charts: Sequence[Chart] = ()


def money(*titles: str, wide: bool = False) -> list[Head]:
    return [Head(title, "money", wide=wide) for title in titles]


def share(part: int, whole: int) -> Decimal | None:
    return (Decimal(part) / whole).quantize(Decimal("0.0001")) if whole else None


def add_up(rows: Iterable[Row], key: Callable[[Row], Key], *names: str) -> dict[Key, Counter[str]]:
    """Return the sums of the named columns, in that order, for each key."""
    sums: dict[Key, Counter[str]] = defaultdict(Counter)
    for row in rows:
        sums[key(row)].update({name: row[name] or 0 for name in names})
    return sums
