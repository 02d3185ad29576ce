"""Evoenergy 2023/24, tariff 011: 29.111 c a day, metering of 5.08 c a day, and 6.446 c/kWh."""

from collections import Counter

import pytest

from netbill.billing.directions import hold
from netbill.finance.accrual.accrue import accrue, outturns, stored_accrual
from netbill.finance.close import close
from netbill.model.periods import Month
from netbill.model.tables.billing import LINES
from support.billing import Network
from support.meter_files import channel, csv, days, flat, nem12, nem13, read
from support.packs import Written, dollars, postings

A, B = "7001000001", "7001000002"
JULY = ("2023-07-01", "2023-07-31")
LATER = "20240201000000"


@pytest.fixture
def network(tmp_path):
    return Network(tmp_path)


def accrued(network, month, column="amount", by="basis", *, run=True):
    if run:
        network.run(month)
    month, found = Month.parse(month), Counter()
    for row in stored_accrual(accrue(network.store, month), month).to_pylist():
        found[row[by]] += row[column]
    return {key: value for key, value in found.items() if value}


def kwh(network, month, **options):
    return sum(accrued(network, month, "metered", **options).values()) / 10_000


def test_days_since_the_last_read_are_priced_at_its_daily_rate(network):
    network.site(A, "011", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-21", 200)))
    # 21 to 31 July is 11 days at 10 kWh: 11 x 29.111 c + 11 x 5.08 c + 110 x 6.446 c = 320 + 56 + 709.
    assert accrued(network, "2023-07") == {"awaiting": 1085}
    # 42 days: 1,223 + 213 + 2,707, of which 11 days are July's: 320 + 56 + 709.
    assert accrued(network, "2023-08", by="consumed") == {"2023-07": 1085, "2023-08": 3058}
    assert network.store.snapshot().read(LINES).num_rows == 3  # an estimate is never billed


def test_a_read_taken_after_the_month_does_not_change_its_accrual(network):
    network.site(A, "011", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-21", 200), read(A, "2023-07-21", "2023-10-20", 5000)))
    assert accrued(network, "2023-07") == {"awaiting": 1085}


def test_a_transfer_and_a_disconnection_within_the_unbilled_days_are_followed(network):
    network.site(A, "011", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-21", 200)))
    network.load(csv("nmi,from,to,retailer,status", f"{A},2023-07-27,2023-07-31,RETB,A", f"{A},2023-08-01,,RETB,D"))
    network.run("2023-07")
    assert accrued(network, "2023-08", "metered", "retailer") == {"RETA": 60_0000, "RETB": 50_0000}


def test_interval_meters_carry_the_season_to_sites_with_reads(network):
    peers = [f"700100001{n}" for n in range(5)]
    for nmi in peers:
        network.site(nmi, "011")
    network.site(A, "011", "11")
    doubling = {day: [1 if day.day <= 20 else 2] * 48 for day in days(*JULY)}
    network.load(nem12(*(channel(nmi, "E1", doubling) for nmi in peers)), nem13(read(A, JULY[0], "2023-07-21", 200)))
    assert kwh(network, "2023-07") == 220  # 11 days at twice 10 kWh


def test_with_no_interval_meters_last_years_season_is_used(tmp_path):
    network = Network(tmp_path, billing_starts="2024-04-01")
    network.site(A, "011", "11", since="2023-01-01")
    winter, rest = read(A, "2023-04-01", "2023-07-01", 91 * 30), read(A, "2023-07-01", "2024-04-01", 275 * 10)
    network.load(nem13(winter, rest))
    assert kwh(network, "2024-04") == 30 * 30


def test_a_site_that_has_never_been_read_takes_the_average_of_its_tariff(network):
    for nmi in (A, B):
        network.site(nmi, "011", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-21", 200)))
    assert kwh(network, "2023-07") == 11 * 10 + 31 * 10


def test_time_of_use_registers_never_read_share_one_sites_average(network):
    network.site(A, "011", "11")
    network.site(B, "015", "11")
    registers = [[B, f"1{n}", "2023-07-01", "", "015", time] for n, time in enumerate(("PK", "SH", "OP"), 1)]
    network.load(
        csv("nmi,suffix,from,to,tariff,time_of_day", *registers), nem13(read(A, "2023-07-01", "2023-07-21", 180))
    )
    assert kwh(network, "2023-07") == 11 * 9 + 31 * 9


@pytest.mark.parametrize(
    "files",
    [
        [nem12(flat(A, "2023-07-01", "2023-07-20", 0.5))],
        [nem12(flat(A, *JULY, 0.5, quality="E"))],
        [nem12(flat(A, "2023-07-01", "2023-07-30", 0.5), flat(A, "2023-07-31", "2023-07-31", 0, quality="N"))],
        [nem12(flat(A, "2023-06-01", "2023-06-30", 0.5))],
    ],
    ids=["missing days", "estimates", "a null day", "only last month"],
)
def test_a_held_interval_site_is_filled_in_from_its_own_data(network, files):
    network.site(A, "011")
    network.load(*files)
    # 31 x 29.111 c + 31 x 5.08 c + 744 x 6.446 c = 902 + 157 + 4,796.
    assert accrued(network, "2023-07") == {"held": 5855}


def test_a_missing_day_copies_the_same_weekday(network):
    network.site(A, "011")
    values = {day: [2 if day.weekday() == 6 else 1] * 48 for day in days(*JULY) if day.day != 16}  # a Sunday
    network.load(nem12(channel(A, "E1", values)))
    assert kwh(network, "2023-07") == (31 + 5) * 48


def test_a_site_held_by_hand_is_accrued_at_what_it_would_be_billed(network):
    network.site(A, "011")
    network.load(nem12(flat(A, *JULY, 0.5)))
    hold(network.store, [A], Month(2023, 7), "customer complaint")
    assert accrued(network, "2023-07") == {"held": 5855}


def test_a_gap_before_a_read_is_accrued_with_the_read(network):
    network.site(A, "011", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-11", 100), read(A, "2023-08-01", "2023-08-21", 200)))
    network.run("2023-07")
    # 11 July to 20 August is held, and 21 to 31 August awaits a read.
    assert accrued(network, "2023-08", "metered") == {"held": 410_0000, "awaiting": 110_0000}


@pytest.mark.slow
def test_an_overdue_read_is_accrued_once_and_values_its_hold(network):
    network.site(A, "011", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-21", 200, next_read="2023-07-25")))
    for month in ("2023-07", "2023-08"):
        accrued(network, month)
    # 72 days: 2,096 + 366 + 4,641.
    assert accrued(network, "2023-09") == {"awaiting": 7103}
    holds = Written(network.store, "2023-09").csv("holds.csv")
    assert [(row["month"], row["estimate"]) for row in holds] == [("2023-08", "0.00"), ("2023-09", "71.03")]


def test_a_site_that_cannot_be_priced_is_valued_but_not_accrued(network):
    network.site(A, "011")
    network.load(csv("nmi,from,to,retailer", f"{B},2023-07-01,,RETA"), nem12(flat(A, *JULY, 0.5), flat(B, *JULY, 1)))
    assert accrued(network, "2023-07") == {}
    [row] = Written(network.store, "2023-07").csv("holds.csv")
    assert (row["nmi"], row["estimate"], row["at_average_price"]) == (B, "117.10", "true")  # twice A's energy


def test_a_bill_that_stands_is_not_accrued_again(network):
    network.site(A, "011")
    network.load(nem12(flat(A, *JULY, 0.5)))
    network.run("2023-07")
    network.load(nem12(flat(A, *JULY, 1, quality="E", updated=LATER)))
    network.backfill("2023-08-20")
    written = Written(network.store, "2023-07")
    assert accrued(network, "2023-07", run=False) == {}
    assert [row["estimate"] for row in written.csv("holds.csv")] == ["0.00"]
    assert written.pack.breaks == ()


@pytest.fixture
def held_in_july(network):
    network.site(A, "011")
    network.load(nem12(flat(A, "2023-07-01", "2023-07-20", 0.5), flat(A, "2023-08-01", "2023-09-30", 0.5)))
    assert accrued(network, "2023-07") == accrued(network, "2023-08") == {"held": 5855}
    return network


def clear_the_hold(network):
    network.load(nem12(flat(A, "2023-07-21", "2023-07-31", 1)))  # 1,008 kWh in all: 902 + 157 + 6,498
    network.backfill("2023-09-10")


@pytest.mark.slow
def test_a_hold_cleared_in_an_open_month_replaces_its_accrual(held_in_july, caplog):
    clear_the_hold(held_in_july)
    assert postings(held_in_july.store, "2023-07")["accrued"] == dollars(a=58.55)["a"]
    assert "accrual of 2023-07 are counted twice" in caplog.text
    assert accrued(held_in_july, "2023-09") == {}
    assert "accrued" not in postings(held_in_july.store, "2023-07") | postings(held_in_july.store, "2023-08")


@pytest.mark.slow
def test_a_hold_cleared_after_its_month_closed_shows_how_far_off_the_accrual_was(held_in_july):
    close(held_in_july.store, Month(2023, 7))
    clear_the_hold(held_in_july)
    assert accrued(held_in_july, "2023-09") == {}
    july, august = outturns(held_in_july.store.snapshot(), Month(2023, 9))
    assert (july.accrued, july.billed, july.unbilled, july.error) == (5855, 7557, 0, -1702)
    assert august.accrued == august.billed == 0  # still open, so it took the bill


def test_a_read_is_shared_between_the_month_ends_that_it_spans(network):
    network.site(A, "011", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-21", 200), read(A, "2023-07-21", "2023-09-03", 880)))
    for month in ("2023-07", "2023-08", "2023-09"):
        accrued(network, month)
    july, _ = outturns(network.store.snapshot(), Month(2023, 9))
    # The read's 44 days are billed 1,281 + 224 + 5,672 = 7,177, and a quarter of them are July's.
    assert (july.accrued, july.billed, july.unbilled) == (1085, pytest.approx(7177 / 4, abs=2), 0)


def test_accruing_again_commits_nothing(held_in_july):
    before = held_in_july.store.snapshot().number
    assert accrue(held_in_july.store, Month(2023, 8)).number == before


def with_controlled_load(network, nmi):
    network.site(nmi, "011")
    network.load(csv("nmi,suffix,from,to,tariff", f"{nmi},E2,2023-07-01,,060"))


def test_a_channel_with_no_data_all_month_copies_an_earlier_months(network):
    with_controlled_load(network, A)
    network.load(nem12(flat(A, "2023-07-01", "2023-09-30", 1), flat(A, *JULY, 0.5, "E2")))
    # September's 30 days: E1's own 48 kWh a day, and 24 a day that E2 recorded in July.
    assert accrued(network, "2023-09", "metered", "tariff") == {"011": 1440_0000, "060": 720_0000}


def test_a_channel_that_never_had_data_takes_its_tariffs_average(network):
    for nmi in A, B:
        with_controlled_load(network, nmi)
    network.load(nem12(flat(A, *JULY, 1), flat(B, *JULY, 2), flat(B, *JULY, 0.75, "E2")))
    assert accrued(network, "2023-07", "metered", "tariff") == {"011": 31 * 48_0000, "060": 31 * 36_0000}


def test_with_no_average_the_sites_other_channels_are_still_accrued(network):
    with_controlled_load(network, A)
    network.load(nem12(flat(A, *JULY, 1)))
    # 31 x 29.111 c + 31 x 5.08 c + 1,488 x 6.446 c = 902 + 157 + 9,592.
    assert accrued(network, "2023-07") == {"held": 10651}
