"""The regulatory accounts for a year: from an inputs file, from the ledger, or from both. Nothing is committed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from netbill.finance.regulatory import exhibits
from netbill.finance.regulatory.classes import ClassChange, Volume, YearPrices, billed_volumes, by_class, charges_named
from netbill.finance.regulatory.control import RevenueControl, side_limit, work_out
from netbill.finance.regulatory.earned import Earned, RevenueLedger
from netbill.finance.regulatory.exhibits import RevenueExhibit
from netbill.finance.regulatory.inputs import REGULATED, ZERO, Part, RegulatoryInputs
from netbill.finance.regulatory.inputs_file import InputsFile, read_inputs
from netbill.finance.regulatory.years import Year
from netbill.model.errors import InputError, NetbillError, UsageError
from netbill.model.money import dollars
from netbill.network.stores import book_of, spec_files
from netbill.specs.files import bundled_files, user_files
from netbill.specs.loader import load_book
from netbill.specs.reading import suggestion
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book


@dataclass
class RevenueReport:
    exhibits: list[RevenueExhibit] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what a reader must know before relying on a figure
    failures: list[str] = field(default_factory=list)  # limits that the proposed prices break, or were not checked on


def revenue(
    snapshot: Snapshot | None,
    year: Year,
    *,
    inputs: Path | None = None,
    proposed_prices: Year | Path | None = None,
    specs: Path | None = None,
    network: str | None = None,
) -> RevenueReport:
    """Return the year's regulatory accounts.

    `proposed_prices` is a price year, or a folder of specs. `network` names the tariffs when there is no store.
    """
    file = read_inputs(inputs) if inputs else None
    given = file.inputs if file else RegulatoryInputs(year)
    if file and not given.year - 2 <= year <= given.year and year not in given.approved_revenue:
        raise file.place("year").error(f"these inputs are for {given.year}, and say nothing of {year}")
    accounts = _Accounts(snapshot, file, given)
    control = work_out(given, accounts.ledger_revenue)
    accounts.add_revenue(year, control)
    if control.cap:
        accounts.report.exhibits.append(exhibits.cap_exhibit(given.year, control.cap))
    accounts.report.exhibits += (exhibits.account_exhibit(name, rolled) for name, rolled in control.accounts.items())
    side = given.side_constraint
    basis = "as the inputs give it"
    classes = {name: ClassChange(one.current, one.proposed) for name, one in side.classes.items()} if side else {}
    if proposed_prices or (side and side.quantities):
        current, proposed = _price_lists(snapshot, network, given.year - 1 if side else year, proposed_prices, specs)
        classes = accounts.priced_classes(year, current, proposed, classes)
        basis = f"{current.year} prices against {proposed.year}"
    accounts.add_side_constraint(control, classes, basis)
    if not accounts.report.exhibits:
        raise NetbillError(f"nothing to report: no tariff is billed for {year}, and no inputs give accounts for it")
    accounts.report.notes = list(dict.fromkeys(accounts.report.notes))
    return accounts.report


def _price_lists(
    snapshot: Snapshot | None, network: str | None, year: Year, proposed: Year | Path | None, specs: Path | None
) -> tuple[YearPrices, YearPrices]:
    """Return the current and the proposed prices. A proposal is laid over the specs in force, and is not stored."""
    network = snapshot.network if snapshot else network
    if not network:
        raise UsageError("comparing price lists needs a store, or --network")
    files = spec_files(snapshot) if snapshot else bundled_files(network)

    def book_with(*folders: Path | None) -> Book:
        named = {(file.origin, file.name): file for file in files}
        named |= {(f.origin, f.name): f for folder in filter(None, folders) for f in user_files(folder, network)}
        return load_book(network, named.values(), snapshot.settings if snapshot else {})

    current = YearPrices(book_of(snapshot) if snapshot else book_with(specs), str(year))
    if proposed == year:
        raise UsageError(f"{year} is the year of the current prices; name the proposed year, or a folder of specs")
    if isinstance(proposed, Path):
        return current, YearPrices(book_with(specs, proposed), str(year + 1))
    return current, YearPrices(book_with(specs), str(proposed or year + 1))


class _Accounts:
    def __init__(self, snapshot: Snapshot | None, file: InputsFile | None, inputs: RegulatoryInputs) -> None:
        self.snapshot, self.file, self.inputs = snapshot, file, inputs
        self.ledger = RevenueLedger(snapshot) if snapshot else None
        self.report = RevenueReport()

    def _refusal(self, cause: str, *path: str) -> NetbillError:
        return InputError(self.file.place(*path).fault(cause)) if self.file else NetbillError(cause)

    def _earned(self, year: Year) -> Earned | None:
        earned = self.ledger.earned(year) if self.ledger else None
        if earned:
            self.report.notes += earned.notes
            if unsplit := earned.span.revenue("unsplit"):
                self.report.notes.append(
                    f"{dollars(unsplit)} of {year} revenue has no DUOS, TUOS and JS split, and is in none of the three"
                )
        return earned

    def ledger_revenue(self, name: str, year: Year) -> Decimal:
        at = ("unders_and_overs", "accounts", name, "years", str(year), "revenue")
        part = self.inputs.unders_and_overs and self.inputs.unders_and_overs.part_of(name)
        earned = self._earned(year)
        if not (earned and part):
            cause = f"no tariff is billed for {year}" if self.ledger else "there is no store; check --store"
            raise self._refusal(f"`ledger` has no figure: {cause}", *at)
        if earned.unsplit_prices:
            raise self._refusal(f"{year} was billed at prices with no {part} part; give the amount", *at)
        if len(earned.months) < len(year.months):
            self.report.notes.append(
                f"the {name} account's {year} revenue is projected from {len(earned.months)} of 12 months "
                f"({earned.methods[part]})"
            )
        return earned.projected[part] / 100

    def add_revenue(self, year: Year, control: RevenueControl) -> None:
        earned = self._earned(year)
        if not earned:
            cause = f"no tariff is billed for {year}" if self.ledger else "there is no store"
            self.report.notes.append(f"{cause}, so billed revenue is not shown")
            return
        allowed: dict[Part, Decimal] = dict(control.allowed) if year == self.inputs.year else {}
        allowed |= self.inputs.approved_revenue.get(year, {})
        if missing := [part for part in REGULATED if part not in allowed]:
            self.report.notes.append(
                f"no allowed revenue for {', '.join(missing)} in {year}; give it under approved_revenue in --inputs"
            )
        self.report.exhibits.append(exhibits.revenue_exhibit(year, earned, allowed))

    def priced_classes(
        self, year: Year, current: YearPrices, proposed: YearPrices, given: Mapping[str, ClassChange]
    ) -> dict[str, ClassChange]:
        """Return each class's change. The inputs' own totals stand in only where the price lists cannot value one."""
        classes = by_class(self._volumes(year, current, proposed), current, proposed)
        known = {tariff.tariff_class for tariff in proposed.book.tariffs.values()} | set(classes)
        for name, change in given.items():
            if name not in known:
                cause = f"unknown tariff class {name}{suggestion(name, known)}"
                raise self._refusal(cause, "side_constraint", "classes", name)
            if name not in classes or classes[name].problem:
                why = classes[name].problem if name in classes else "it has no quantities"
                self.report.notes.append(f"{name} is as the inputs give it, not from the price lists: {why}")
                classes[name] = change
        return classes

    def _volumes(self, year: Year, current: YearPrices, proposed: YearPrices) -> list[Volume]:
        if self.inputs.side_constraint and (forecast := self.inputs.side_constraint.quantities):
            return self._forecast(forecast, proposed.book)
        billed = [month for month in (self.ledger.months if self.ledger else ()) if month <= year.months[-1]]
        if not (self.snapshot and billed):
            raise NetbillError(f"nothing is billed up to {year}; give side_constraint.quantities in --inputs")
        months = [month for month in billed if month > billed[-1] - 12]
        scaled = "" if len(months) == 12 else ", scaled to a year by days"
        self.report.notes.append(f"quantities are those billed for {months[0]} to {months[-1]}{scaled}, not a forecast")
        return billed_volumes(self.snapshot, current.book, months, Year.parse(proposed.year))

    def _forecast(self, quantities: Mapping[str, Mapping[str, Decimal]], book: Book) -> list[Volume]:
        volumes = []
        for written, charges in quantities.items():
            at = ("side_constraint", "quantities", written)
            if (code := book.resolve_code(written)) is None:
                raise self._refusal(f"unknown tariff {written}{suggestion(written, book.tariffs)}", *at)
            for name, quantity in charges.items():
                if not charges_named(book, code, name):
                    known = (charge.name for charge in book.tariffs[code].charges)
                    raise self._refusal(f"{code} has no charge {name}{suggestion(name, known)}", *at, name)
                volumes.append(Volume(code, name, quantity))
        return volumes

    def add_side_constraint(self, control: RevenueControl, classes: Mapping[str, ClassChange], basis: str) -> None:
        report = self.report
        report.failures += (f"{name} is not checked: {one.problem}" for name, one in classes.items() if one.problem)
        whole = bool(classes) and not report.failures
        limit = None
        if side := self.inputs.side_constraint:
            current = sum((change.current or ZERO for change in classes.values()), ZERO) if whole else None
            limit = side_limit(self.inputs, side, control, current)
            if limit:
                report.exhibits.append(exhibits.limit_exhibit(str(self.inputs.method), limit))
            else:
                report.failures.append("the incremental method's limit needs every class's revenue at current prices")
        elif classes:
            report.notes.append("no limit is applied to the change in prices; give side_constraint in --inputs")
        if classes:
            report.exhibits.append(exhibits.classes_exhibit(basis, classes, limit))
        if side and whole and control.cap:
            proposed = sum((change.proposed or ZERO for change in classes.values()), ZERO)
            report.exhibits.append(exhibits.proposal_exhibit(proposed, control.cap.total))
        report.failures += (failure for exhibit in report.exhibits for failure in exhibit.failures)
