"""A network sent as MSATS's messages bills exactly as the same network in CSVs, however the messages arrive."""

import os
import random

import pytest

from netbill.upkeep.verify import verify
from support.market_network import BothForms, bills, differences, take

SEEDS = range(int(os.environ.get("PROPERTY_SEEDS", "1")))


@pytest.fixture(scope="module")
def ausgrid(tmp_path_factory):
    """It has export tariffs, controlled loads and basic meters. Gives the files, and the bills from CSVs."""
    forms = BothForms(tmp_path_factory.mktemp("ausgrid"), "ausgrid", "2026-07..2026-08", 70)
    expected = bills(forms.from_csv())
    assert any(("tariff", "EA029") in line for line in expected["lines"])
    return forms, expected


@pytest.mark.parametrize(
    ("network", "months"),
    [("ergon", "2017-10"), ("sapn", "2026-10"), ("powercor", "2026-06..2026-07")],
    ids=["loss factors", "controlled load under the main code", "codes that end"],
)
def test_both_forms_give_the_same_bills(tmp_path, network, months):
    forms = BothForms(tmp_path, network, months, 100)

    ours = forms.billed("from-market", [tmp_path / "market"])

    assert differences(bills(ours), bills(forms.from_csv())) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_files_may_come_one_at_a_time_in_any_order_and_again(ausgrid, seed):
    forms, expected = ausgrid
    shuffler = random.Random(seed)
    paths = [*forms.snapshot, *forms.daily, *forms.others]
    paths += shuffler.sample(paths, 5)
    shuffler.shuffle(paths)

    ours = forms.billed(f"shuffled-{seed}", *([path] for path in paths))

    assert differences(bills(ours), expected) == []


def test_notifications_may_come_before_the_snapshot_that_they_follow(ausgrid):
    forms, expected = ausgrid

    ours = forms.billed("backwards", forms.daily[::-1], forms.others, *([path] for path in forms.snapshot))

    assert differences(bills(ours), expected) == []


def test_months_issued_before_the_notifications_are_put_right_by_backfill(ausgrid):
    forms, expected = ausgrid
    ours = forms.billed("late", forms.snapshot + forms.others)
    assert ours.lines(retailer="THYLACINE")

    for paths in (forms.daily[::2], forms.daily[1::2]):
        take(ours, paths)
        ours.backfill("2026-10-20", allow_unofficial_prices=True)

    assert differences(bills(ours), expected) == []
    assert not verify(ours.store).faults
