"""Reads an inputs file, and checks it as a whole. Every refusal names its line."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from netbill.finance.regulatory.inputs import RegulatoryInputs, RevenueCap, SideConstraint, UndersAndOvers
from netbill.finance.regulatory.years import Year
from netbill.model.errors import Fault, InputError
from netbill.specs.reading import read
from netbill.specs.yaml_tree import Node, Place, read_tree

MAX_BYTES = 1_000_000
_MOST_FAULTS = 20
Problem = tuple[tuple[str, ...], str]


@dataclass(frozen=True)
class InputsFile:
    inputs: RegulatoryInputs
    tree: Node

    def place(self, *path: str) -> Place:
        return self.tree.at(*path).place


def read_inputs(path: Path) -> InputsFile:
    tree = read_tree(str(path), _text(path))
    if tree is None:
        raise InputError(Fault(str(path), None, "the file is empty; it starts with a line like `year: 2023-24`"))
    try:
        file = InputsFile(read(RegulatoryInputs, tree, "the inputs"), tree)
        if faults := [file.place(*keys).fault(cause) for keys, cause in problems(file.inputs)]:
            raise InputError(faults)
    except InputError as error:
        in_order = sorted(dict.fromkeys(error.faults), key=lambda fault: fault.line or 0)
        raise InputError(in_order[:_MOST_FAULTS]) from None
    return file


def _text(path: Path) -> str:
    with path.open("rb") as source:
        data = source.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(Fault(str(path), None, f"an inputs file may have at most {MAX_BYTES:,} bytes"))
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(Fault(str(path), line, "not UTF-8 text; save it as UTF-8")) from error


def problems(inputs: RegulatoryInputs) -> Iterator[Problem]:
    if (inputs.revenue_cap or inputs.side_constraint) and inputs.method is None:
        yield (), "name the formulae with `method: additive` (2019-24) or `method: incremental` (2024-29)"
    if inputs.method == "incremental" and inputs.s_factor:
        yield ("s_factor",), "the incremental method has no s_factor; put the amount in revenue_cap.incentives"
    if inputs.revenue_cap:
        yield from _cap(inputs, inputs.revenue_cap)
    if inputs.side_constraint:
        yield from _side_constraint(inputs, inputs.side_constraint)
    if inputs.unders_and_overs:
        for name in inputs.unders_and_overs.accounts:
            yield from _account(inputs, inputs.unders_and_overs, name)


def _indexation(inputs: RegulatoryInputs, *path: str) -> Iterator[Problem]:
    for key in ("cpi", "x_factor"):
        if getattr(inputs, key) is None:
            yield path, f"{path[-1]} needs `{key}` at the top of the file"


def _cap(inputs: RegulatoryInputs, cap: RevenueCap) -> Iterator[Problem]:
    if (cap.smoothed_revenue is None) == (cap.previous_smoothed_revenue is None):
        yield ("revenue_cap",), "give either smoothed_revenue or previous_smoothed_revenue"
    elif cap.smoothed_revenue is None:
        yield from _indexation(inputs, "revenue_cap", "previous_smoothed_revenue")
    if len(cap.expired_s_factors) > 2:
        yield ("revenue_cap", "expired_s_factors"), "at most two years' s-factors are backed out"
    for key in ("expired_s_factors", "remittal"):
        if inputs.method == "incremental" and getattr(cap, key):
            yield ("revenue_cap", key), f"the incremental method has no {key}"


def _side_constraint(inputs: RegulatoryInputs, side: SideConstraint) -> Iterator[Problem]:
    here = "side_constraint"
    yield from _indexation(inputs, here)
    for key in ("incentives_change", "adjustments_change", "pass_throughs_change"):
        if inputs.method == "additive" and getattr(side, key) is None:
            yield (here,), f"the additive method needs {key}; write 0% if there is none"
        if inputs.method == "incremental" and getattr(side, key) is not None:
            yield (here, key), f"the incremental method works out {key} from previous_year; remove it"
    if inputs.method == "additive" and side.previous_year:
        yield (here, "previous_year"), "only the incremental method reads previous_year"
    if inputs.method == "incremental":
        if not side.previous_year:
            yield (here,), "the incremental method needs previous_year"
        if not (inputs.revenue_cap and inputs.revenue_cap.previous_smoothed_revenue):
            yield (here,), "the incremental method needs revenue_cap.previous_smoothed_revenue"


def _account(inputs: RegulatoryInputs, section: UndersAndOvers, name: str) -> Iterator[Problem]:
    here = ("unders_and_overs", "accounts", name)
    account = section.accounts[name]
    part = section.part_of(name)
    if part is None:
        yield here, f"say which revenue the account {name!r} holds, with `part: duos`, `tuos` or `js`"
        return
    shared = len(section.named(part)) > 1
    if part == "duos" and (shared or not account.clears):
        yield here, "DUOS has one account, which clears through the revenue cap"
    lagged = section.method == "two_year_lag"
    first, last = min([*account.years, inputs.year]), inputs.year
    wanted = [last - 2, last] if lagged else [Year(starts) for starts in range(first.starts, last.starts + 1)]
    if sorted(account.years) != wanted:
        yield (*here, "years"), f"the {section.method} method needs exactly these years: {', '.join(map(str, wanted))}"
        return
    for year in [last - 2, last - 1] if lagged else wanted:
        if year not in section.rates(name):
            yield (*here, "years"), f"there is no wacc for {year}"
    for year, entry in account.years.items():
        at = (*here, "years", str(year))
        from_cap = part == "duos" and year == last and inputs.revenue_cap is not None
        if from_cap and entry.allowed is not None:
            yield (*at, "allowed"), f"revenue_cap gives what is allowed in {year}; remove one of the two"
        if not from_cap and entry.allowed is None:
            yield at, f"{year} needs `allowed`"
        if entry.revenue is None and (year != last or not account.clears):
            yield at, f"{year} needs `revenue`: an amount, or `ledger`"
        if entry.revenue == "ledger" and shared:
            yield (*at, "revenue"), f"the ledger cannot share {part} revenue between accounts; give the amount"
        if entry.revenue == "ledger" and year == last and not account.clears:
            yield (*at, "revenue"), "an account that does not clear needs the revenue that was determined for the year"
