"""Evoenergy 2023/24: 010 energy is 6.446 c/kWh, 025 energy 2.340 c/kWh, and 103 capacity 15.430 c/kVA/day."""

from datetime import date

import pytest

from netbill.billing import inputs
from netbill.billing.export import export_holds
from netbill.billing.options import Options
from netbill.engine import Engine
from netbill.ledger.reading import invoices
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.network.stores import open_store
from netbill.pipeline.run import backfill
from netbill.rating import peaks
from support.billing import A, B, Network, july, net
from support.meter_files import channel, csv, days, flat, nem12, nem13, read
from support.specs import price_text

LATER, LATEST = "20240201000000", "20240301000000"


def holds(network):
    return [(r["month"], r["reason"]) for t in export_holds(network.store.snapshot()) for r in t.to_pylist()]


@pytest.mark.slow
def test_each_correction_cancels_only_the_latest_line(billed):
    billed.load(july(A, 1, updated=LATER))  # 1,488 kWh: $95.92
    first = billed.backfill("2023-09-01")
    billed.load(july(A, 0.25, updated=LATEST))  # 372 kWh: $23.98
    billed.backfill("2023-09-02")

    lines = billed.lines(nmi=A, charge="energy")
    assert [(line["kind"], line["amount"], line["gst"]) for line in lines] == [
        *[("new", 4796, 480), ("cancel", -4796, -480), ("rebill", 9592, 959)],
        *[("cancel", -9592, -959), ("rebill", 2398, 240)],
    ]
    assert [line["cancels"] for line in lines] == [None, lines[0]["line"], None, lines[2]["line"], None]
    assert {(line["cause"], line["posted"]) for line in lines[1:]} == {("meter data", "2023-09")}
    assert [(i.invoice, i.type, i.sites, i.amount) for i in first.invoices] == [("2", "Adjustment Note", 1, 4796)]
    assert first.draft.commit.facts["outcomes"] == {"2023-07": {"billed": 1}}  # B was not rated again
    assert [line["line"] for line in billed.lines()] == list(range(1, len(billed.lines()) + 1))


def test_a_change_that_leaves_the_bill_the_same_issues_nothing_and_is_then_settled(billed):
    billed.load(july(A, 0.5, updated=LATER, quality="S"))
    first = billed.backfill("2023-09-01")
    assert first.draft and not first.invoices
    commits = billed.store.snapshot().number
    assert billed.backfill("2023-09-01").draft is None and billed.run("2023-07").draft is None
    assert billed.store.snapshot().number == commits


@pytest.mark.slow
def test_a_backfill_with_nothing_to_do_and_a_small_one_need_no_cluster(billed):
    class NoCluster(Engine):
        def warm_up(self):
            raise AssertionError("started a cluster")

        def map(self, task, items, label, *, small=False):
            assert small or not items, label
            return super().map(task, items, label)

    billed.load(nem12(flat(A, "2023-08-01", "2023-08-31", 1)))
    assert backfill(billed.store, NoCluster()).draft is None
    billed.load(july(A, 1, updated=LATER))
    assert backfill(billed.store, NoCluster()).invoices


def test_a_backdated_transfer_credits_one_retailer_bills_the_other_and_waives_nothing(billed):
    billed.load(csv("nmi,from,to,retailer", [A, "2023-07-01", "", "RETB"]))
    result = billed.backfill("2025-01-01")
    assert net(billed, "retailer", nmi=A, charge="energy") == {"RETB": 4796}
    assert [i.retailer for i in result.invoices] == ["RETA", "RETB"]
    assert result.invoices[0].amount == -result.invoices[1].amount
    assert not billed.lines(kind="waiver")


@pytest.mark.slow
def test_a_site_that_can_no_longer_be_rated_keeps_its_bill_and_is_reported(billed):
    billed.load(july(A, 1, updated=LATER, quality="E"))
    assert not billed.backfill("2023-09-01").invoices
    assert (net(billed, "nmi", charge="energy"), holds(billed)) == ({A: 4796, B: 4796}, [("2023-07", "estimated_data")])
    billed.load(july(A, 1, updated=LATEST))
    billed.backfill("2023-09-02")
    assert (net(billed, "nmi", charge="energy"), holds(billed)) == ({A: 9592, B: 4796}, [])


@pytest.mark.slow
def test_a_cleared_hold_is_a_first_bill_and_posts_to_its_own_month(billed):
    billed.site("7001000003", "010")
    billed.backfill("2023-09-01")
    assert holds(billed) == [("2023-07", "missing_data")]
    billed.load(july("7001000003", 0.5))
    assert [i.type for i in billed.backfill("2023-09-02").invoices] == ["Tax Invoice"]
    assert {(line["kind"], line["posted"]) for line in billed.lines(nmi="7001000003")} == {("new", "2023-07")}


def test_a_site_that_turns_out_to_have_been_extinct_is_refunded(billed):
    billed.load(csv("nmi,from,to,retailer,status", [A, "2023-07-01", "", "RETA", "X"]))
    billed.backfill("2023-09-01")
    assert net(billed, "nmi", charge="energy") == {B: 4796} and A not in net(billed, "nmi")


@pytest.mark.slow
def test_run_corrects_its_own_month_and_counts_the_others(billed):
    august = [nem12(flat(nmi, "2023-08-01", "2023-08-31", 0.5)) for nmi in (A, B)]
    billed.load(*august)
    billed.run("2023-08")
    billed.load(*(nem12(flat(nmi, "2023-07-31", "2023-08-01", 1, updated=LATER)) for nmi in (A, B)))
    result = billed.run("2023-08")  # 768 kWh: $49.51
    assert result.waiting == 2
    assert net(billed, "month", nmi=A, charge="energy") == {"2023-07": 4796, "2023-08": 4951}
    assert billed.run("2023-08").waiting == 2


@pytest.mark.slow
def test_a_backfill_of_one_site_leaves_the_others_pending(billed):
    billed.load(july(A, 1, updated=LATER), july(B, 1, updated=LATER))
    billed.backfill("2023-09-01", nmis=(A,))
    assert net(billed, "nmi", charge="energy") == {A: 9592, B: 4796}
    assert billed.backfill("2023-09-01").draft.commit.facts["outcomes"] == {"2023-07": {"billed": 1}}
    assert net(billed, "nmi", charge="energy") == {A: 9592, B: 9592}
    with pytest.raises(NetbillError, match="7001000009: no such site"):
        billed.backfill("2023-09-01", nmis=("7001000009",))


@pytest.mark.slow
def test_a_corrected_price_rebills_only_its_tariff_and_next_years_prices_rebill_nothing(billed, tmp_path):
    billed.load(csv("nmi,suffix,from,to,tariff", [B, "E1", "2023-07-01", "", "025"]))
    billed.backfill("2023-08-20")
    (specs := tmp_path / "specs").mkdir()
    (specs / "next.yaml").write_text(price_text("evoenergy", "2024-25", "{010: {energy: {unit: c/kWh, total: 9}}}"))
    open_store(billed.url, specs=specs)
    assert billed.backfill("2023-09-01").draft is None
    (specs / "fix.yaml").write_text(price_text("evoenergy", "2023-24", "{010: {energy: {unit: c/kWh, total: 5}}}"))
    open_store(billed.url, specs=specs)
    result = billed.backfill("2023-09-01")
    assert net(billed, "nmi", charge="energy") == {A: 3720, B: 1741}  # 744 x 5 c, and 744 x 2.340 c
    assert result.draft.commit.facts["outcomes"] == {"2023-07": {"billed": 1}}


def test_moving_billing_starts_refunds_the_days_before_it(billed):
    billed.set(billing_starts="2023-07-17")
    billed.backfill("2023-09-01")
    assert net(billed, "nmi", charge="energy") == {A: 2321, B: 2321}  # 15 days: 360 kWh x 6.446 c


@pytest.mark.slow
def test_a_corrected_peak_moves_every_later_month_across_a_transfer(tmp_path):
    network = Network(tmp_path)
    network.site(A, "103")
    network.load(csv("nmi,from,to,retailer", [A, "2023-09-01", "", "RETB"]))
    network.load(nem12(*(flat(A, "2023-07-01", "2023-09-30", value, s) for s, value in (("E1", 5), ("Q1", 0)))))
    for month in ("2023-07", "2023-08", "2023-09"):
        network.run(month)
    network.load(nem12(channel(A, "E1", {date(2023, 7, 9): [50] + [5] * 47}, updated=LATER)))
    network.backfill("2023-10-10")
    # 100 kVA x 15.430 c x 31, 31 and 30 days
    assert net(network, "month", "retailer", charge="capacity") == {
        ("2023-07", "RETA"): 47833,
        ("2023-08", "RETA"): 47833,
        ("2023-09", "RETB"): 46290,
    }
    network.load(
        nem12(*(channel(A, s, {day: [0] * 48 for day in days("2023-10-01", "2023-10-31")}) for s in ("E1", "Q1")))
    )
    network.run("2023-10")  # from the stored daily maxima, which must be the corrected ones
    assert net(network, "month", charge="capacity")["2023-10"] == 47833


@pytest.mark.slow
@pytest.mark.parametrize("upgraded", [True, False])
def test_stored_peaks_are_worked_out_again_by_another_netbill_or_by_all(tmp_path, monkeypatch, upgraded):
    """July, before billing starts, sets August's capacity. A faulty netbill stored its peak as half of 100 kVA."""
    network = Network(tmp_path, billing_starts="2023-08-01")
    network.site(A, "103")
    usage = (("E1", "2023-07-01", "2023-07-31", 50), ("E1", "2023-08-01", "2023-09-30", 5))
    network.load(nem12(*(flat(A, *span, s) for s, *span in usage), flat(A, "2023-07-01", "2023-09-30", 0, "Q1")))
    right = peaks.daily_demand
    with monkeypatch.context() as faulty:
        faulty.setattr(peaks, "daily_demand", lambda energy, *rest: right(energy // 2, *rest))
        faulty.setattr("netbill.quality.recalculation._Comparison.add", lambda *_: None)  # and its gate missed that
        if upgraded:
            faulty.setattr(inputs, "rating_digest", lambda: "older")
        network.run("2023-08")
    assert net(network, "month", charge="capacity") == {"2023-08": 23917}  # 50 kVA x 15.430 c x 31 days
    if not upgraded:
        network.backfill("2023-09-06", everything=True)
        assert net(network, "month", charge="capacity") == {"2023-08": 47833}
    network.run("2023-09")
    assert net(network, "month", charge="capacity")["2023-09"] == 46290  # 100 kVA x 15.430 c x 30 days


@pytest.fixture
def quarterly(tmp_path):
    """1,000 kWh to 30 July: $64.46."""
    network = Network(tmp_path)
    network.site(A, "010", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-30", 1000)))
    network.run("2023-07")
    return network


@pytest.mark.slow
def test_a_read_whose_date_is_revised_moves_both_periods(quarterly):
    quarterly.load(nem13(read(A, "2023-07-30", "2023-09-20", 2000)))
    for month in ("2023-08", "2023-09"):
        quarterly.run(month)
    moved = [
        read(A, "2023-07-01", "2023-08-03", 1200, updated=LATER),
        read(A, "2023-08-03", "2023-09-20", 1800, updated=LATER),
    ]
    quarterly.load(nem13(*moved))
    quarterly.backfill("2025-01-01")
    assert net(quarterly, "month", charge="energy") == {"2023-08": 7735, "2023-09": 11603}  # x 6.446 c
    assert sum(line["quantity"] for line in quarterly.lines(charge="fixed")) == 81 * 10_000
    assert abs(sum(line["amount"] for line in quarterly.lines(kind="waiver"))) <= 2  # rounding alone


@pytest.mark.slow
@pytest.mark.parametrize("moved_to", ["2023-07-20", "2023-08-03"])
def test_a_run_rebills_the_days_that_a_read_takes_out_of_its_month(quarterly, moved_to):
    quarterly.load(nem13(read(A, "2023-07-30", "2023-09-20", 2000)))
    for month in ("2023-08", "2023-09"):
        quarterly.run(month)
    periods = ("2023-07-01", moved_to, 500), (moved_to, "2023-09-20", 2500)
    quarterly.load(nem13(*(read(A, *period, updated=LATER) for period in periods)))
    assert quarterly.run("2023-07", on="2025-01-01").waiting == 0
    assert net(quarterly, "nmi", charge="energy") == {A: 3223 + 16115}  # 500 and 2,500 kWh x 6.446 c
    assert abs(sum(line["amount"] for line in quarterly.lines(kind="waiver"))) <= 2  # rounding alone


def test_a_first_run_cancels_the_old_bill_of_a_read_that_moved_into_it(quarterly):
    quarterly.load(nem13(read(A, "2023-07-01", "2023-08-03", 1200, updated=LATER)))
    result = quarterly.run("2023-08")
    assert net(quarterly, "month", charge="energy") == {"2023-08": 7735}
    assert [(i.type, i.month) for i in result.invoices] == [("Tax Invoice", "2023-08"), ("Adjustment Note", "2023-07")]
    assert quarterly.backfill("2023-09-06").draft is None


@pytest.mark.slow
@pytest.mark.parametrize("tariff", ["010", "011"])  # at the same energy price
def test_days_on_a_bill_that_stands_are_not_billed_again(quarterly, tariff):
    quarterly.load(csv("nmi,suffix,from,to,tariff", [A, "11", "2023-07-01", "", tariff]))
    quarterly.load(csv("nmi,suffix,from,to,tariff", [A, "E2", "2023-07-01", "2023-07-31", "060"]))  # with no data
    quarterly.load(nem13(read(A, "2023-07-01", "2023-08-03", 1200, updated=LATER)))
    quarterly.run("2023-08")
    assert net(quarterly, "month", charge="energy") == {"2023-07": 6446}
    assert holds(quarterly) == [("2023-07", "missing_data"), ("2023-08", "billed_in_another_month")]
    quarterly.load(july(A, 0, suffix="E2"))
    quarterly.backfill("2023-09-06")
    assert (net(quarterly, "month", charge="energy"), holds(quarterly)) == ({"2023-08": 7735}, [])


@pytest.mark.slow
def test_a_late_read_is_billed_by_the_next_backfill(quarterly):
    quarterly.run("2023-08")
    quarterly.load(nem13(read(A, "2023-07-30", "2023-08-29", 500)))
    assert quarterly.run("2023-09").waiting == 1
    quarterly.backfill("2023-10-06")
    assert net(quarterly, "month", charge="energy") == {"2023-07": 6446, "2023-08": 3223}


@pytest.mark.slow
def test_a_slip_in_the_options_issues_nothing_or_draws_a_warning(billed, netbill):
    billed.load(july(A, 1, updated=LATER))
    command = ("backfill", "--store", billed.url, "--nmi", A)
    slips = ("--workbook", "preview.xlsx"), ("--lift-limit", " "), ("--lift-limit", ""), ("--issue-date", "9999-12-31")
    assert [netbill(*command, *slip).status for slip in slips] == [2] * 4
    assert "give a reason" in netbill(*command, "--lift-limit", "x" * 201).err
    assert len(invoices(billed.store.snapshot())) == 1
    assert "is before 2023-08-05, the date of a bill" in netbill(*command, "--issue-date", "2023-08-04").err


def test_only_issued_months_can_be_backfilled(billed):
    with pytest.raises(NetbillError, match="2023-08 has not been issued"):
        backfill(billed.store, options=Options(months=(Month(2023, 8),)))
    assert len(invoices(billed.store.snapshot())) == 1


@pytest.mark.slow
def test_a_price_put_back_reaches_the_site_that_was_corrected_alone(tmp_path):
    def price(cents):
        text = price_text("evoenergy", "2023-24", f'{{"060": {{energy: {{unit: c/kWh, duos: {cents}}}}}}}')
        (specs / "prices.yaml").write_text(text)
        open_store(network.url, specs=specs)

    (specs := tmp_path / "specs").mkdir()
    network = Network(tmp_path)
    price(2)
    network.site(A, "060")
    network.load(july(A, 0.5))
    network.run("2023-07")
    price(200)
    network.backfill("2023-08-06", nmis=(A,))
    assert net(network, "nmi") == {A: 744 * 200}
    price(2)
    network.backfill("2023-08-07")
    assert net(network, "nmi") == {A: 744 * 2}
    assert network.backfill("2023-08-08").draft is None


def test_an_older_read_that_arrives_late_shows_the_gap_before_a_billed_one(tmp_path):
    network = Network(tmp_path)
    network.site(A, "060", "11")
    network.load(nem13(read(A, "2023-10-01", "2023-11-15", 100)))
    network.run("2023-11")
    network.load(nem13(read(A, "2023-07-01", "2023-08-15", 100)))
    network.backfill("2023-12-06")
    assert holds(network) == [("2023-11", "read_gap")]


@pytest.mark.parametrize("row", [("2023-09-01", ""), ("2023-01-01", "2023-03-31")])
def test_a_site_row_beyond_the_others_shows_the_gap_that_it_leaves(tmp_path, row):
    network = Network(tmp_path)
    network.load(
        csv("nmi,from,to,retailer", [A, "2023-07-10", "2023-07-20", "RETA"]),
        csv("nmi,suffix,from,to,tariff", [A, "E1", "2023-01-01", "", "060"]),
        july(A, 0.5),
    )
    network.run("2023-07")
    assert holds(network) == []
    network.load(csv("nmi,from,to,retailer", [A, *row, "RETB"]))
    network.backfill("2023-10-06")
    assert holds(network) == [("2023-07", "missing_site")]
