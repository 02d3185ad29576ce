"""One generated network in both forms, as CSVs and as MSATS's messages, and what a store has billed for it."""

from collections import Counter

from netbill.ledger.reading import issued_months, standing_holds
from netbill.loading.load import load
from netbill.model.periods import Month
from netbill.model.tables.billing import ACCOUNTS, CHARGE_LINES
from netbill.synthetic import generate
from support.billing import Network


class BothForms:
    def __init__(self, folder, network, months, sites, **options):
        self.folder, self.network, self.months = folder, network, Month.parse_range(months)
        generate(folder / "csv", network, sites, self.months, **options)
        generate(folder / "market", network, sites, self.months, msats=True, **options)
        self.snapshot = sorted(folder.glob("market/msats/snapshot/*"))
        self.daily = sorted(folder.glob("market/msats/daily/*"))
        self.others = sorted(path for path in folder.glob("market/*") if path.name != "msats")

    def loaded(self, name, *loads):
        (self.folder / name).mkdir()
        network = Network(self.folder / name, self.network)
        for paths in loads:
            take(network, paths)
        return network

    def billed(self, name, *loads):
        """Every month is issued, so the gate passed it."""
        network = self.loaded(name, *loads)
        for month in self.months:
            network.run(str(month), allow_unofficial_prices=True)
        return network

    def from_csv(self):
        return self.billed("from-csv", [self.folder / "csv"])


def take(network, paths):
    assert not load(network.store, paths).faults


def standing_lines(network):
    """The lines that no other cancels, without their numbers or how they came to be issued."""
    lines = network.lines()
    cancelled = {line["cancels"] for line in lines}
    names = [column.name for column in CHARGE_LINES.columns]
    standing = (line for line in lines if line["kind"] != "cancel" and line["line"] not in cancelled)
    return Counter(tuple((name, line[name]) for name in names) for line in standing)


def bills(network):
    """What stands, what is held and why, and what became of every channel-day."""
    snapshot = network.store.snapshot()
    holds, days, energy = Counter(), Counter(), Counter()
    for month in issued_months(snapshot):
        holds.update((row["nmi"], row["month"], row["reason"]) for row in standing_holds(snapshot, month).to_pylist())
        # An account is cut wherever a row of standing data ends, even if the next row says the same.
        for row in snapshot.read(ACCOUNTS, month=month).to_pylist():
            account = tuple(row[name] for name in ("site", "month", "suffix", "outcome", "reason"))
            days.update((*account, day) for day in range(row["from"].toordinal(), row["to"].toordinal() + 1))
            energy[account] += row["energy"]
    return {"lines": standing_lines(network), "holds": holds, "days": days, "energy": energy}


def differences(ours, theirs):
    """Return the first few rows that only one of two results of `bills` has."""
    sides = {"only ours": (ours, theirs), "only theirs": (theirs, ours)}
    return [(side, name, row) for name in ours for side, (a, b) in sides.items() for row in list(a[name] - b[name])[:3]]
