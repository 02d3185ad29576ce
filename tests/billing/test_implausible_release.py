"""What follows a hold for implausible data. The site drew 10 kW in June, and July has 10,000 kW: 10c a kWh."""

import pyarrow.compute as pc
import pytest

from netbill.billing.freshness import why_stale
from netbill.finance.accrual.accrue import accrue, stored_accrual
from netbill.model.arrays import total
from netbill.model.periods import Month
from netbill.model.tables.standing import DIRECTIONS
from netbill.network.stores import open_store
from netbill.pricing.simulate import Scenario, simulate
from support.billing import A, B, net
from support.meter_files import csv, flat, nem12, nem13, read
from support.screening import AUGUST, JULY, JUNE, PRICES, accept, drawing, held, round_network, run

ABSURD = 74_400_000  # 10,000 kW x 744 hours x 10c
USUAL = 74_400


@pytest.fixture
def network(tmp_path):
    network = round_network(tmp_path, billing_starts="2023-07-01")
    network.site(A, "BULK")
    network.load(drawing(JUNE, 10), drawing(JULY, 10_000))
    return network


def accrued(network, month):
    month = Month.parse(month)
    return total(stored_accrual(accrue(network.store, month), month), "amount")


@pytest.mark.slow
def test_a_release_is_recorded_bills_the_month_and_raises_the_sites_highest(network, netbill):
    network.load(drawing(AUGUST, 10_000))
    assert A in run(network, JULY, AUGUST)
    assert "(implausible_data)" in netbill("explain", A, JULY, "--store", network.url).out
    released = netbill("release", A, JULY, "--reason", "A new smelter", "--store", network.url, "--user", "ann")
    assert released.out == f"Implausible data accepted for 2023-07: {A}\n"
    recorded = network.store.snapshot().read(DIRECTIONS, columns=["month", "direction", "reason", "user"]).to_pylist()
    assert recorded == [{"month": JULY, "direction": "accept_data", "reason": "A new smelter", "user": "ann"}]
    network.backfill("2023-09-10")
    assert net(network, "month") == {JULY: ABSURD, AUGUST: ABSURD}


@pytest.mark.parametrize("billed", [False, True])
@pytest.mark.slow
def test_a_release_does_not_cover_a_later_revision(network, billed):
    accept(network, JULY)
    if billed:
        assert not run(network, JULY)
    network.load(drawing(JULY, 9000, version=2))
    assert "9,000 kW" in run(network, JULY)[A]
    accept(network, JULY)
    assert not run(network, JULY)


def test_estimates_are_accepted_first_and_then_their_size(network):
    network.load(drawing(JULY, 9000, version=2, quality="E"))
    first = accept(network, JULY)
    assert (first.accepted, [row["reason"] for row in first.still_held]) == ([A], ["implausible_data"])
    assert accept(network, JULY).still_held == []
    assert not run(network, JULY)


@pytest.mark.parametrize("change", ["release", "setting"])
def test_an_open_draft_goes_stale(network, change):
    draft = network.rate(JULY)
    if change == "release":
        accept(network, JULY)
    else:
        network.set(implausible_factor=2000)
    assert why_stale(network.store.snapshot(), draft)
    assert not run(network, JULY)


@pytest.mark.slow
def test_data_that_was_billed_is_not_held_by_a_new_price_or_retailer(network):
    network.set(hold_implausible=False)
    network.run(JULY)
    network.set(hold_implausible=True)
    (network.folder / "specs" / "prices.yaml").write_text(PRICES.replace("c/kWh, duos: 10", "c/kWh, duos: 20"))
    open_store(network.url, specs=network.folder / "specs")
    network.backfill("2023-08-10")
    assert net(network, "retailer") == {"RETA": 2 * ABSURD}
    network.load(csv("nmi,from,to,retailer", f"{A},2023-07-31,,RETB"))
    network.backfill("2023-08-11")
    assert not held(network, JULY)
    assert net(network, "retailer")["RETB"] == 2 * ABSURD // 31


@pytest.mark.slow
def test_the_accrual_values_the_site_at_its_earlier_highest(network):
    network.load(drawing(AUGUST, 10_000))
    network.run(JULY)
    assert accrued(network, JULY) == USUAL
    network.run(AUGUST)
    assert accrued(network, AUGUST) == 2 * USUAL


def test_so_it_does_when_another_hold_hides_this_one(network):
    network.load(drawing(JULY, 9000, version=2, quality="E"))
    network.run(JULY)
    assert accrued(network, JULY) == USUAL


def test_unread_days_are_not_estimated_from_a_held_read(tmp_path):
    network = round_network(tmp_path, billing_starts="2023-07-01")
    network.site(B, "HOME", "11")
    network.load(nem13(read(B, "2023-06-21", "2023-07-01", 200), read(B, "2023-07-01", "2023-07-21", 100_000)))
    assert B in run(network, JULY)
    assert accrued(network, JULY) == 6200  # 31 days x 20 kWh x 10c


@pytest.mark.parametrize("quality", ["A", "E"])
def test_a_held_site_does_not_shape_the_estimates_of_others(tmp_path, quality):
    network, homes = round_network(tmp_path), [f"700200000{n}" for n in range(6)]
    network.load(
        csv("nmi,from,to,retailer", *(f"{nmi},2023-07-01,,RETA" for nmi in (*homes, B))),
        csv("nmi,suffix,from,to,tariff", *(f"{nmi},E1,2023-07-01,,HOME" for nmi in homes), f"{B},11,2023-07-01,,HOME"),
        *(drawing(JULY, 1, nmi=nmi) for nmi in homes),
        nem12(flat(homes[0], "2023-07-21", "2023-07-30", 500, updated="20240201000000")),
        nem12(flat(homes[0], "2023-07-31", "2023-07-31", 500, updated="20240201000000", quality=quality)),
        nem13(read(B, "2023-07-01", "2023-07-21", 400)),
    )
    network.run(JULY)
    rows = stored_accrual(accrue(network.store, Month(2023, 7)), Month(2023, 7))
    assert total(rows.filter(pc.field("basis") == "awaiting"), "amount") == 2200  # 11 days x 20 kWh x 10c


def test_data_over_the_limit_with_no_past_is_not_accrued(tmp_path):
    network = round_network(tmp_path)
    network.site(A, "HOME")
    network.site(B, "HOME", "11")
    network.load(drawing(JULY, 1, tenth=1000), nem13(read(B, "2023-07-01", "2023-07-21", 400_000)))
    assert len(run(network, JULY)) == 2
    assert accrued(network, JULY) == 7200  # the other 30 days x 24 kWh x 10c


def test_simulate_leaves_the_site_out(network):
    network.site(B, "BULK")
    network.load(drawing(JULY, 10, nmi=B))
    simulation = simulate(network.store, [Month(2023, 7)], Scenario(moves={"BULK": "LV"}))
    assert simulation.tariffs["BULK", "before"] == USUAL
    assert simulation.unpriced == {("before", "implausible_data"): 1}
