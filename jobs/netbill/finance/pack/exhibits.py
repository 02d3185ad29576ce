"""A table or a chart, described once for the page and the workbook."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from netbill.finance.pack.charts import Chart
from netbill.model.money import PARTS

Kind = Literal["text", "money", "count", "quantity", "exact", "percent", "date", "month"]
PART_NAMES = dict(zip(PARTS, ("DUOS", "TUOS", "JS", "ACS", "Unsplit"), strict=True))


@dataclass(frozen=True)
class Column:
    """Money is cents. A quantity is in 0.0001, and the page rounds it unless it is `exact`. None is an empty cell."""

    title: str
    kind: Kind = "text"
    adds_up: bool = True
    wide: bool = False  # left out on a narrow screen

    @property
    def numeric(self) -> bool:
        return self.kind in ("money", "count", "quantity", "exact", "percent")


@dataclass(frozen=True)
class Exhibit:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    total: str = ""  # the label of a row of sums, if there is one
    note: str = ""
    empty: str = "None."
    file: str = ""  # the CSV with the detail behind it
    shown: int = 15  # rows on the page; the workbook has them all
    ticked: bool = False  # the page lists the first column, and no more
    strong: frozenset[int] = frozenset()  # rows that are subtotals

    @property
    def sums(self) -> list[Any]:
        return self._added(self.total, self.rows)

    @property
    def rest(self) -> list[Any]:
        """The rows that the page leaves out, as one."""
        return self._added(f"{len(self.rows) - self.shown:,} more in the workbook", self.rows[self.shown :])

    def _added(self, label: str, rows: Sequence[Sequence[Any]]) -> list[Any]:
        summable = [column.adds_up and column.numeric and column.kind != "percent" for column in self.columns]
        sums = [sum(row[n] or 0 for row in rows) if adds else None for n, adds in enumerate(summable)]
        return [label, *sums[1:]]


@dataclass(frozen=True)
class Section:
    key: str
    title: str  # its sheet's name too
    lead: str
    exhibits: Sequence[Exhibit]
    charts: Sequence[Chart] = ()


def share(part: int, whole: int) -> Decimal | None:
    return (Decimal(part) / whole).quantize(Decimal("0.0001")) if whole else None


def add_up(
    rows: Iterable[Mapping[str, Any]], key: Callable[[Mapping[str, Any]], Any], *names: str
) -> dict[Any, list[int]]:
    sums: dict[Any, list[int]] = {}
    for row in rows:
        found = sums.setdefault(key(row), [0] * len(names))
        for number, name in enumerate(names):
            found[number] += row[name] or 0
    return sums


def words(code: str) -> str:
    return code.replace("_", " ").capitalize()
