"""The choice among overlapping reads, against the rule applied to every pair."""

import random
from datetime import date, timedelta

import numpy as np
import pyarrow as pa
import pytest

from netbill.rating.versions import winning_reads

START = date(2023, 7, 1)


def table(reads):
    """Each read is (site, first day, days, kWh, stamp, direction)."""
    site, first, days, quantity, stamp, direction = zip(*reads, strict=True)
    ends = [START + timedelta(a + b) for a, b in zip(first, days, strict=True)]
    return pa.table(
        {"site": site, "suffix": ["11"] * len(site), "from": [START + timedelta(day) for day in first]}
        | {"read_date": ends, "next_read": ends, "quantity": quantity, "updated": stamp, "direction": direction}
        | {"quality": ["A"] * len(site)}
    )


def overlap(one, other):
    return one[0] == other[0] and one[1] < other[1] + max(other[2], 1) and other[1] < one[1] + max(one[2], 1)


def replaces(new, old):
    later = new[4] > old[4] and (new[2] or not old[2])
    return overlap(new, old) and (later or (new[2] and not old[2] and not old[3]))


@pytest.mark.parametrize("seed", range(3))
def test_a_read_stands_unless_an_overlapping_one_replaces_it(seed):
    pick = random.Random(seed)
    reads = [
        (site, pick.randrange(span), pick.choice([0, 1, 2, 5, 40]), *pick.choices(range(3), k=2), pick.choice("EEI"))
        for site, span in enumerate([2, 10, 100] * 10)
        for _ in range(pick.randint(1, 25))
    ]
    won = winning_reads(table(reads))
    standing = {old for old in reads if not any(replaces(new, old) for new in reads)}
    assert sorted(reads[row] for row in won.rows) == sorted(standing)
    for row, rival in zip(won.rows, won.rivals, strict=True):
        ties = {other for other in standing - {reads[row]} if overlap(other, reads[row]) and other[4] == reads[row][4]}
        assert reads[rival] in ties if rival >= 0 else not ties


def test_a_channel_with_very_many_versions_is_not_paired_off():
    """Five billion pairs would not fit in memory."""
    count = 100_000
    won = winning_reads(table([(1, n % 300, 400, 5, n, "E") for n in range(count)]))
    assert np.array_equal(won.rows, [count - 1])
