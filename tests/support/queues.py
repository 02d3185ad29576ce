"""A small network with holds, and the command line pointed at it."""

import csv as csv_reader
import io

from support.billing import Network
from support.meter_files import csv, flat, nem12

A, B, C, D, E, F = (f"700100000{n}" for n in range(1, 7))
# For 31 days, tariff 010 has $9.02 of access and $4.78 of metering charges. 1,488 kWh x 6.446 c is $95.92.
JULY_BILL = "109.72"


def days_to(nmi, last, value=1, *, first="2023-07-01", sender="MDP", **record):
    return nem12(flat(nmi, first, last, value, **record), sender=sender)


def connect(network, *sites, since="2023-07-01"):
    """Each site is an NMI, its retailer and its tariff."""
    network.load(
        csv("nmi,from,to,retailer", *([nmi, since, "", retailer] for nmi, retailer, _ in sites)),
        csv("nmi,suffix,from,to,tariff", *([nmi, "E1", since, "", tariff] for nmi, _, tariff in sites)),
    )


def held_july(folder):
    """July's inputs. A is whole, B is three days short, C is estimated, D is both, and E's tariff is unknown."""
    network = Network(folder)
    connect(network, (A, "RETA", "010"), (B, "RETA", "010"), (C, "RETB", "010"), (D, "RETB", "010"), (E, "RETA", "999"))
    network.load(
        days_to(A, "2023-07-31"),
        days_to(B, "2023-07-28", sender="NORTH"),
        days_to(C, "2023-07-31", 2, quality="E", sender="SOUTH"),
        days_to(D, "2023-07-28", 3, quality="E", sender="NORTH"),
        days_to(E, "2023-07-31", sender="SOUTH"),
    )
    return network


class Analyst:
    def __init__(self, netbill, network):
        self._netbill, self.network = netbill, network

    def __call__(self, *arguments, user="sam"):
        return self._netbill(*arguments, "--store", self.network.url, "--user", user)

    def does(self, *arguments, user="sam"):
        done = self(*arguments, user=user)
        assert done.status == 0, done.err
        return done.out

    def sees(self, *arguments, columns="nmi"):
        """The rows of a command's CSV: one column's cells, or tuples of several."""
        rows = list(csv_reader.DictReader(io.StringIO(self.does(*arguments, "--format", "csv"))))
        names = columns.split(",")
        return [tuple(row[name] for name in names) if len(names) > 1 else row[columns] for row in rows]

    def holds(self, *arguments, columns="nmi"):
        return self.sees("export", "holds", *arguments, columns=columns)

    def review(self, *arguments, columns="nmi"):
        return self.sees("export", "review", *arguments, columns=columns)

    @property
    def commits(self):
        return self.network.store.snapshot().commits
