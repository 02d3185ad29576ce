"""The gate and rating reach the same totals by different roads, however untidy the data."""

import os
import random
from datetime import date, timedelta
from itertools import pairwise

import pytest

from support.billing import Network
from support.meter_files import csv, flat, nem12, nem13, read
from support.site_days import accrued, forget_retailer
from support.untidy import untidy_network

START = date(2023, 6, 20)
SITES = 60


def _day(number):
    return START + timedelta(number)


def _periods(rng):
    """In order and not overlapping, with the odd gap."""
    edges = [rng.choice([0, 0, 0, rng.randrange(60)]), *sorted(rng.sample(range(60, 100), rng.choice([0, 0, 1, 2])))]
    ends = [_day(edge - rng.choice([1, 1, 1, 1, 1, 3])) if edge - 3 > last else _day(edge - 1)
            for last, edge in pairwise(edges)]  # fmt: skip
    return zip(map(_day, edges), [*ends, rng.choice(["", "", "", _day(101)])], strict=True)


def _version(rng, revision):
    return {"quality": rng.choice("AAAAAAASFE"), "updated": f"20240{1 + revision}0{rng.choice('112')}000000"}


def _files(rng, tariffs, revision):
    """The first delivery covers most days. Later ones revise a few sites, sometimes with a tie."""
    sites, assignments, channels, reads = [], [], [], []
    for number in rng.sample(range(SITES), SITES // 3 if revision else SITES):
        nmi, suffixes = f"70010{number:05}", [["E1"], ["E1"], ["11"], ["11"], ["E1", "E2"], ["11", "E1"]][number % 6]
        if rng.random() < (0.4 if revision else 0.95):
            sites += [[nmi, *span, rng.choice(["RETA", "RETB"]), rng.choice("AAAAAADX")] for span in _periods(rng)]
        for suffix in suffixes:
            if rng.random() < (0.3 if revision else 0.95):
                assignments += [[nmi, suffix, *span, rng.choice(tariffs)] for span in _periods(rng)]
            first = rng.randrange(90) if revision else 0
            if suffix == "11" or rng.random() < 0.05:
                for _ in range(rng.choice([1, 2]) if revision else 4):
                    last, kwh = first + rng.randrange(1, 60), rng.randrange(9000) / 7
                    reads.append(read(nmi, _day(first), _day(last), f"{kwh:.3f}", suffix, **_version(rng, revision)))
                    first = last + rng.choice([0] * 12 + [-1, 2])
            else:
                last, value = first + (5 if revision else rng.choice([105] * 5 + [70])), rng.choice([0, 0.123, 2.5])
                named = _day(last + [0, 3, 40, 90, 900][number % 5])
                channels.append(
                    flat(nmi, _day(first), _day(last), value, suffix, next_read=named, **_version(rng, revision))
                )
                if suffix == "E1":
                    channels.append(flat(nmi, _day(first), _day(last), 0.4, "Q1", **_version(rng, revision)))
    return [
        csv("nmi,from,to,retailer,status", *sites),
        csv("nmi,suffix,from,to,tariff", *assignments),
        nem12(*channels),
        nem13(*reads),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_sound_drafts_of_untidy_data_pass(tmp_path, seed):
    rng, tariffs = random.Random(seed), ["010", "010", "010", "020", "060", "015", "103"]
    network = Network(tmp_path, **({"billing_starts": "2023-07-10"} if seed % 2 else {}))
    if seed % 4 == 3:
        network.set(charge_de_energised="true")
    network.load(*_files(rng, tariffs, 0))
    verdicts = [network.run("2023-07").verdict, network.run("2023-08").verdict]
    network.load(*_files(rng, tariffs, 1))
    verdicts += [network.run("2023-09").verdict, network.backfill("2024-05-15").verdict]
    network.load(*_files(rng, tariffs, 1), *_files(rng, tariffs, 2))
    verdicts.append(network.backfill("2024-06-10").verdict)

    assert all(verdict.passed for verdict in verdicts)
    for month in (month for verdict in verdicts for month in verdict.totals.values()):
        energy = dict(month["energy"])
        assert energy.pop("received") == sum(energy.pop("excluded").values()) + sum(energy.values())
    assert {line["kind"] for line in network.lines()} >= {"new", "cancel", "rebill"}


def _with_market_values(rng, sites):
    header, *rows = sites.splitlines()
    billed_to = {}
    for n, row in enumerate(rows):
        own = billed_to.setdefault(row[:10], rng.choice(["", _day(rng.randrange(-10, 70))]))
        day = rng.choice([own] * 8 + ["", _day(rng.randrange(70))])
        rows[n] += f",{day},{rng.choice([''] * 5 + ['EN1'])},{rng.choice([''] * 9 + ['in doubt'])}"
        rows[n] += f",{rng.choice(['true', 'true', 'false', ''])}"
    return csv(f"{header},billed_to,embedded_child,unresolved,manual_read", *rows)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("PROPERTY_SEEDS", 2))))
def test_sound_drafts_pass_with_cutovers_children_and_unresolved_days(tmp_path, seed):
    rng = random.Random(seed)
    network = Network(tmp_path, **({"billing_starts": "2023-07-10"} if seed % 2 else {}))
    if seed % 4 == 3:
        network.set(charge_de_energised="true")
    sites, *others = _files(rng, ["010", "010", "010", "020", "060"], 0)
    assert network.load(_with_market_values(rng, sites), *others).faults == []
    network.load(*_files(rng, ["010"], 1)[2:])
    if seed % 3 == 0:
        forget_retailer(network, "RETB")
    for month in "2023-07", "2023-08", "2023-09", "2023-10":
        assert {finding.name for finding in network.run(month).verdict.warnings} <= {"unusual_bill"}
        assert accrued(network, month)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "month", "settings"),
    [
        ("powercor", "2023-10", {"segment_demand": "month", "hold_quality": "SEN"}),
        ("evoenergy", "2023-07", {"high_season_months": "6 7 8", "billing_starts": "2023-06-10"}),
        ("ergon", "2024-02", {"charge_de_energised": "true", "reactive": "greater"}),
    ],
)
def test_the_second_calculation_agrees_on_revised_and_incomplete_data(tmp_path, name, month, settings):
    verdict = untidy_network(tmp_path, name, month, settings, seed=1).run(month, allow_unofficial_prices=True).verdict
    assert verdict.passed
    assert verdict.warnings == []
    assert verdict.recalculated["sites"] > verdict.totals[month]["sites"]["held"] > 0
