"""A small store that a test fills with files and bills, through the real steps and with no JVM."""

from collections import Counter
from datetime import date

from netbill.model.periods import Month
from netbill.model.tables.billing import LINES
from netbill.network.stores import open_store
from support.meter_files import csv, flat, nem12

A, B = "7001000001", "7001000002"


def july(nmi, value, **record):
    return nem12(flat(nmi, "2023-07-01", "2023-07-31", value, **record))


class Network:
    def __init__(self, folder, network="evoenergy", *, specs=None, **settings):
        self.folder, self.network, self.url = folder, network, str(folder / "store")
        self.store = open_store(self.url, network=network, specs=specs)
        self._files = 0
        if settings:
            self.set(**settings)

    def write(self, *texts):
        paths = []
        for text in texts:
            self._files += 1
            paths.append(self.folder / f"file{self._files:03}.csv")
            paths[-1].write_text(text)
        return [str(path) for path in paths]

    def load(self, *texts):
        from netbill.loading.load import load

        return load(self.store, self.write(*texts))

    def site(self, nmi, tariff, suffix="E1", *, retailer="RETA", since="2023-07-01", **values):
        header = ",".join(["nmi,from,to,retailer", *values])
        return self.load(
            csv(header, [nmi, since, "", retailer, *values.values()]),
            csv("nmi,suffix,from,to,tariff", [nmi, suffix, since, "", tariff]),
        )

    def set(self, **settings):
        from netbill.upkeep.settings import change_settings

        change_settings(self.store, {name: str(value) for name, value in settings.items()})

    def rate(self, month, on=None, **options):
        """The draft, or None when there is nothing to rate."""
        from netbill.billing.rate import rate

        return rate(self.store, Month.parse(month), options=_options(on or _after(month), options))

    def run(self, month, on=None, **options):
        """Rates, checks and issues. `on` is the issue date; by default the 5th of the next month."""
        from netbill.pipeline.run import bill

        return bill(self.store, Month.parse(month), options=_options(on or _after(month), options))

    def backfill(self, on, **options):
        from netbill.pipeline.run import backfill

        return backfill(self.store, options=_options(on, options))

    def lines(self, **equal):
        """The ledger as dicts, in order. Money is in cents and quantities in 0.0001."""
        rows = self.store.snapshot().read(LINES).sort_by("line").to_pylist()
        return [row for row in rows if all(row[name] == value for name, value in equal.items())]


def _after(month):
    following = Month.parse(month) + 1
    return date(following.year, following.month, 5)


def _options(on, options):
    from netbill.billing.options import Options

    return Options(**{"issue_date": date.fromisoformat(str(on)), "max_held": 100, **options})


def net(network, *by, **equal):
    totals = Counter()
    for line in network.lines(**equal):
        totals[tuple(line[name] for name in by) if len(by) > 1 else line[by[0]]] += line["amount"]
    return {key: cents for key, cents in totals.items() if cents}
