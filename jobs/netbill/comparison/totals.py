"""What a comparison found, in totals, and in a few lines."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from netbill.comparison.differences import Difference
from netbill.model.money import dollars
from netbill.model.periods import Month
from netbill.model.text import count, one_line

_LISTED = 8


@dataclass
class Sums:
    """A count of sites, charges or lines, and each side's cents for them."""

    count: int = 0
    theirs: int = 0
    ours: int = 0

    def add(self, number: int, theirs: int = 0, ours: int = 0) -> None:
        self.count += int(number)
        self.theirs += int(theirs)
        self.ours += int(ours)


def _by_name() -> defaultdict[str, Sums]:
    return defaultdict(Sums)


@dataclass
class ComparedTotals:
    """`agreeing` and `findings` add up to `sites`, in each side's cents."""

    month: Month
    basis: str  # the ledger, or which draft
    files: int
    lines: int
    with_gst: bool
    gst_assumed: bool  # a file did not say
    tolerance: int
    sites: Sums = field(default_factory=Sums)
    agreeing_sites: Sums = field(default_factory=Sums)
    agreeing: Sums = field(default_factory=Sums)  # charges
    findings: defaultdict[str, Sums] = field(default_factory=_by_name)  # by `Difference`
    by_charge: defaultdict[str, Sums] = field(default_factory=_by_name)  # differences, by our charge
    unmatched: defaultdict[str, Sums] = field(default_factory=_by_name)  # their lines, by name
    uncovered: defaultdict[str, Sums] = field(default_factory=_by_name)  # our sites left out, by retailer
    other_months: Sums = field(default_factory=Sums)  # their lines left out
    other_retailers: Sums = field(default_factory=Sums)  # and these
    lone_cancellations: int = 0
    off_by_gst: int = 0  # sites at which theirs is ours with GST

    def summary(self) -> list[str]:
        """Return the lines that say what was compared, what agrees, and what was left out."""
        gst = "include GST" if self.with_gst else "exclude GST"
        assumed = " (assumed; see --gst)" * self.gst_assumed
        within = f" within {dollars(self.tolerance)}" * bool(self.tolerance)
        rows = {"Charges that agree": self.agreeing}
        rows |= {name.capitalize(): self.findings[name] for name in Difference if name in self.findings}
        total = Sums(sum(sums.count for sums in rows.values()), self.sites.theirs, self.sites.ours)
        lines = [
            f"{self.month}: {count(self.lines, 'line')} in {count(self.files, 'file')}, against {self.basis}",
            f"Amounts {gst}{assumed}. A difference is ours less theirs.",
            f"{self.agreeing_sites.count:,} of {count(self.sites.count, 'site')} agree{within}, "
            f"for {dollars(self.agreeing_sites.ours)}",
            *_table(rows | {"Total": total}),
        ]
        if len(self.by_charge) > 1:
            largest = sorted(self.by_charge.items(), key=lambda item: -abs(item[1].ours - item[1].theirs))
            lines += ["Differences by our charge:", *_table(dict(largest[:_LISTED]))[1:]]
        return [one_line(line) for line in (*lines, *self._notes())]

    def _notes(self) -> Iterator[str]:
        if self.off_by_gst:
            yield f"At {count(self.off_by_gst, 'site')} theirs is ours with GST; try --gst inclusive"
        if names := sorted(filter(None, self.unmatched), key=lambda name: -abs(self.unmatched[name].theirs)):
            shown = ", ".join(map(repr, names[:_LISTED])) + ", ..." * (len(names) > _LISTED)
            yield f"Names that did not always match a charge of ours: {shown}; --map matches them"
        if "" in self.unmatched:
            yield f"Compared by site: {count(self.unmatched[''].count, 'line')} with no charge name"
        if (sums := self.other_months).count:
            what = f"{count(sums.count, 'line')} of theirs for other months ({dollars(sums.theirs)})"
            yield f"Left out: {what}; --any-date keeps them"
        if (sums := self.other_retailers).count:
            yield f"Left out: {count(sums.count, 'line')} of theirs for other retailers ({dollars(sums.theirs)})"
        if self.lone_cancellations:
            yield f"Left out: {count(self.lone_cancellations, 'cancellation')} of lines that are not in their files"
        if self.uncovered:
            each = (f"{id_} ({count(s.count, 'site')}, {dollars(s.ours)})" for id_, s in sorted(self.uncovered.items()))
            yield f"Left out: our bills to {', '.join(each)}; `--retailer all` compares every retailer"


def _table(rows: dict[str, Sums]) -> list[str]:
    cells = [["", "Count", "Theirs", "Ours", "Difference"]]
    cells += [[name, f"{s.count:,}", *map(dollars, (s.theirs, s.ours, s.ours - s.theirs))] for name, s in rows.items()]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  " + "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in cells]
