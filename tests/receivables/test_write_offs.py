"""Write-offs on the month in `support.invoices`. Invoice 1 is $253.88 with $23.08 GST, and is due on 4 September."""

import random
from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

import pytest

from netbill.finance.close import close
from netbill.finance.journal import journal
from netbill.invoicing.deliver import deliver
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.receivables.balances import aged_receivables, opening_items, unpaid_invoices
from netbill.receivables.sundries import add_sundry, charge_interest
from netbill.receivables.write_offs.deciding import reverse_write_offs
from netbill.receivables.write_offs.listing import site_write_offs
from netbill.storage.store import Store
from netbill.upkeep.verify import verify
from support.debts import debt_of, give_up, pay, raise_dispute, rows_of, standing
from support.invoices import ISSUED, MONTH, ONE, THREE, TWO
from support.meter_files import csv, flat, nem12
from support.packs import Written, dollars, postings

IN_FULL = {"fixed": "34.10", "energy": "81.84", "demand": "11.00"}
OPENING = "retailer,invoice,issue_date,due_date,outstanding,nmi"


def test_a_balance_is_written_off_with_the_gst_that_is_unpaid(market):
    pay(market, "2023-09-01", ONE, **IN_FULL)
    market.network.set(account_bad_debts=6900)
    give_up(market, "1")
    assert postings(market.store, "2023-10") == dollars(**{"6900": 115.40}, gst=11.54, receivable=-126.94)
    before, after = debt_of(market, "2023-10-09"), debt_of(market, "2023-10-10")
    assert (before.total, before.written_off, after.total, after.written_off) == (12694, 0, 0, 12694)
    assert set(after.split.values()) == {0}
    assert [one.invoice for one in unpaid_invoices(market.store.snapshot(), date.max)] == ["2"]
    assert [site_write_offs(market.store.snapshot(), nmi) for nmi in (ONE, THREE)] == [[], []]
    (share,) = site_write_offs(market.store.snapshot(), TWO)
    assert (share.id, share.invoice, share.amount, share.status) == ("W1", "1", 12694, "written_off")
    assert verify(market.store).faults == []


def test_a_part_amount_takes_its_share_of_gst_and_is_the_last_to_be_paid(qld):
    give_up(qld, "1", cents=5000)  # GST: 50.00 x 23.08 / 253.88 = 4.5455
    assert postings(qld.store, "2023-10") == dollars(bad_debts=45.45, gst=4.55, receivable=-50)
    assert site_write_offs(qld.store.snapshot(), ONE)[0].amount is None
    pay(qld, "2023-11-01", ONE, **IN_FULL)
    assert (standing(qld), debt_of(qld).total) == ([("written_off", 5000)], 12694 - 5000)
    assert postings(qld.store, "2023-11", source="recovery") == {}
    pay(qld, "2023-12-01", TWO, part="104.94")  # leaves 22.00, with 2.00 GST
    assert postings(qld.store, "2023-12", source="recovery") == dollars(bad_debts=-25.45, gst=-2.55, receivable=28)


def test_a_later_payment_is_a_recovery_and_no_overpayment(market):
    give_up(market, retailer="reta")
    pay(market, "2023-11-15", ONE, **IN_FULL)
    assert (standing(market), debt_of(market).total) == ([("partly_recovered", 12694)], 0)
    assert postings(market.store, "2023-11") == dollars(cash=126.94, bad_debts=-115.40, gst=-11.54)
    assert pay(market, "2023-12-15", TWO, **IN_FULL) == []
    assert (standing(market), debt_of(market).unapplied) == ([("recovered", 0)], 0)
    assert "bad_debts" not in postings(market.store)
    pay(market, "2023-12-20", TWO, demand="-11.00")  # dishonoured
    assert (standing(market), debt_of(market).total) == ([("partly_recovered", 1100)], 0)


def test_a_line_is_recovered_by_its_own_payment_and_no_other(market):
    give_up(market, "1", lines=(market.line(ONE, "energy"),))
    assert postings(market.store, "2023-10") == dollars(bad_debts=74.40, gst=7.44, receivable=-81.84)
    pay(market, "2023-11-01", ONE, fixed="34.10", demand="11.00")
    assert (standing(market), debt_of(market).total) == ([("written_off", 8184)], 12694)
    pay(market, "2023-12-01", ONE, energy="81.84")
    assert (standing(market), debt_of(market).total) == ([("recovered", 0)], 12694)  # TWO is still owing


@pytest.mark.slow
def test_interest_stops_at_a_write_off_and_carries_no_gst_when_written_off_itself(market):
    give_up(market, "1", on="2023-09-14", cents=15388)
    give_up(market, "1", on="2023-09-16", cents=100, reason="A slip")
    reverse_write_offs(market.store, ["W2"], "Wrong invoice", date(2023, 9, 20))
    # At 0.1% a day: 10 days on 253.88, then 10 on 100.00.
    interest = charge_interest(market.store, "1", Decimal("36.5"), date(2023, 9, 24), "Late", ONE)
    assert interest["amount"].to_pylist() == [254 + 100]
    market.network.load(nem12(flat(ONE, "2023-09-01", "2023-09-30", 0.5)))
    market.network.run("2023-09", "2023-10-05")
    (line,) = market.network.lines(charge_kind="interest")
    if market.layout == "nsw_qld":  # all but the interest: 30.00 + 72.00 + 10.00, with GST
        pay(market, "2023-10-06", ONE, invoice=line["invoice"], rest="123.20")
    give_up(market, line["invoice"], lines=(line["line"],))
    assert postings(market.store, "2023-10", source="write_off") == dollars(bad_debts=3.54, receivable=-3.54)


@pytest.mark.slow
def test_a_later_credit_reduces_the_write_off_and_leaves_the_retailer_no_credit(market):
    give_up(market, "1")
    market.revise(ONE, 0.25)  # halves energy and demand: 37.20 + 5.00, and 4.22 GST
    market.network.backfill("2023-11-10")
    assert (standing(market), debt_of(market).total) == ([("partly_recovered", 25388 - 4642)], 0)
    assert postings(market.store, "2023-11", source="recovery") == dollars(bad_debts=-42.2, gst=-4.22, receivable=46.42)


@pytest.mark.slow
def test_cancelling_a_line_ends_its_write_off_and_its_rebill_is_owing(market):
    line = market.line(ONE, "energy")
    give_up(market, "1", lines=(line,))
    market.revise(ONE, 0.25)
    market.network.backfill("2023-11-10")
    assert (standing(market), debt_of(market).total) == ([("recovered", 0)], 25388 - 4642)
    assert debt_of(market, "2023-11-09").total == 25388 - 8184
    with pytest.raises(NetbillError, match=f"line {line} was cancelled on invoice 3"):
        give_up(market, "1", lines=(line,), on="2023-11-11")


@pytest.mark.slow
def test_gst_that_an_untaxed_credit_leaves_out_of_proportion_is_pointed_out(qld, caplog):
    add_sundry(qld.store, "gsl", THREE, date(2023, 7, 9), 8000, "Outage")
    qld.network.backfill("2023-09-10")
    give_up(qld, "2")
    assert "$11.54 of the $46.94 on invoice 2 is GST" in caplog.text  # 126.94 - 80.00


def test_a_reversal_makes_what_stood_owing_again_from_its_date(qld, netbill):
    give_up(qld, "1")
    pay(qld, "2023-11-15", ONE, **IN_FULL)
    command = ("write-off", "--store", qld.network.url, "--format", "csv")
    reverse = (*command, "--reverse", "w1", "--reason", "=Wrong retailer", "--user", "kim", "--date")
    assert "cannot be reversed on 2023-10-09" in netbill(*reverse, "2023-10-09").err
    assert "leaving $126.94 owing again" in netbill(*reverse, "2023-12-05").err
    assert "already reversed, on 2023-12-05 by kim" in netbill(*reverse, "2023-12-06").err
    assert postings(qld.store, "2023-12", source="write_off_reversal") == dollars(
        bad_debts=-115.40, gst=-11.54, receivable=126.94
    )
    assert (debt_of(qld, "2023-12-04").total, debt_of(qld).ages["days_over_90"]) == (0, 12694)
    (then,), (now,) = (rows_of(netbill(*command, "--list", *as_at)) for as_at in (("--as-at", "2023-12-04"), ()))
    assert (then["written_off"], then["recovered"], then["amount"], then["gst"]) == ("253.88", *["126.94"] * 2, "11.54")
    assert (now["status"], now["amount"], now["reversed_because"]) == ("reversed", "0.00", "'=Wrong retailer")


@pytest.mark.parametrize("what", [("1",), ("--retailer", "RETA"), ("1", "--amount", "50"), ("1", "--line", "2")])
def test_the_same_command_twice_writes_off_once(qld, netbill, what):
    command = ("write-off", *what, "--reason", "Gone", "--store", qld.network.url)
    assert (netbill(*command, "--dry-run").status, standing(qld)) == (0, [])
    assert netbill(*command).status == 0
    again = netbill(*command)
    assert (again.status, "W1" in again.err, len(standing(qld))) == (1, True, 1)


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("1 9", 1, "no invoice '9'"),
        ("1 --retailer RETB", 1, "is to RETA"),
        ("--retailer NOBODY", 1, "has had no invoice"),
        ("1 --amount 253.89", 1, "more than the $253.88"),
        ("1 --line 7", 1, "line 7 is not on invoice 1"),
        ("1 --date 2023-08-20", 1, "was issued on 2023-08-21"),
        ("--retailer RETA --date 2023-08-20", 1, "all issued after"),
        ("1 --date 2199-01-01", 1, "has not come yet"),
        ("1 --taxable", 1, "is for opening balances"),
        ("--reverse W1", 1, "no write-off 'W1'"),
        ("1 --amount 0", 2, "more than zero"),
        ("1 2 --amount 5", 2, "for one invoice"),
        ("1 --reverse W1", 2, "does not take an invoice"),
        ("", 2, "name the invoices"),
    ],
)
def test_what_cannot_be_written_off_is_refused_whole(qld, netbill, arguments, status, cause):
    refused = netbill("write-off", *arguments.split(), "--reason", "Gone", "--store", qld.network.url)
    assert (refused.status, cause in refused.err, standing(qld)) == (status, True, [])


def test_a_debt_under_dispute_is_written_off_only_on_purpose(qld):
    raise_dispute(qld, "2023-09-01", ONE, "energy")
    for request in ({}, {"lines": (qld.line(ONE, "energy"),)}, {"cents": 25388 - 8184 + 1}):
        with pytest.raises(NetbillError, match="under 1 open dispute: 1"):
            give_up(qld, "1", **request)
    give_up(qld, "1", cents=25388 - 8184)
    assert (debt_of(qld).total, debt_of(qld).disputed) == (8184, 8184)
    give_up(qld, "1", disputed=True)
    assert (debt_of(qld).total, debt_of(qld).disputed) == (0, 0)


def test_a_disputed_line_that_is_paid_or_written_off_puts_no_other_debt_in_dispute(market):
    raise_dispute(market, "2023-09-01", ONE, "energy")
    raise_dispute(market, "2023-09-01", TWO, "energy")
    pay(market, "2023-09-05", ONE, **IN_FULL)
    assert (debt_of(market).total, debt_of(market).disputed) == (12694, 8184)
    give_up(market, "1", lines=(market.line(TWO, "energy"),), disputed=True)
    assert (debt_of(market).total, debt_of(market).disputed) == (12694 - 8184, 0)


def test_a_write_off_cannot_be_dated_while_an_earlier_one_of_that_debt_stood(qld):
    give_up(qld, "1")
    reverse_write_offs(qld.store, ["W1"], "A mistake", date(2023, 11, 10))
    with pytest.raises(NetbillError, match="W1 of invoice 1 stood until 2023-11-10"):
        give_up(qld, "1")


@pytest.mark.parametrize("rival", ["write-off", "payment"])
def test_a_job_that_loses_a_race_looks_again(qld, monkeypatch, rival):
    commit = Store.commit

    def beaten(store, *arguments, **options):
        monkeypatch.setattr(Store, "commit", commit)
        give_up(qld, "1", cents=12694) if rival == "write-off" else pay(qld, "2023-09-01", ONE, **IN_FULL)
        return commit(store, *arguments, **options)

    monkeypatch.setattr(Store, "commit", beaten)
    assert [one.debt.cents for one in give_up(qld, "1")] == [12694]


@pytest.mark.slow
def test_a_closed_month_keeps_its_write_offs_whatever_follows(qld, caplog):
    deliver(qld.store)
    give_up(qld, "1", on="2023-09-20")
    pay(qld, "2023-09-25", ONE, **IN_FULL)
    close(qld.store, MONTH + 2)
    assert "2023-07 is still open" in caplog.text
    september = Written(qld.store, "2023-09")
    files, entries = september.bytes(), journal(qld.store.snapshot(), MONTH + 2)
    assert september.last("Receivables", "Write-offs posted to this month") == dollars(
        **{"Write-off W1": 253.88, "Recovery of W1": -126.94, "Total": 126.94}
    )
    pay(qld, "2023-08-25", TWO, **IN_FULL)  # into an earlier month that is still open
    assert [one.posted for one in give_up(qld, "2", on="2023-09-21")] == [MONTH + 3]
    assert (Written(qld.store, "2023-09").bytes(), journal(qld.store.snapshot(), MONTH + 2)) == (files, entries)
    assert postings(qld.store, "2023-10", source="recovery", reference="1")["receivable"] == Decimal("126.94")
    assert Written(qld.store, "2023-10").pack.breaks == ()
    close(qld.store, MONTH + 4)
    assert "2023-07, 2023-08, 2023-10 are still open" in caplog.text  # the last two had no run


def test_an_opening_balance_has_gst_only_if_it_is_said_to_be_taxable(qld, caplog):
    qld.network.load(csv(OPENING, *(f"RETA,Q{n},2023-03-06,2023-03-20,110.00,{ONE}" for n in (1, 2))))
    give_up(qld, "q1")
    assert "none is claimed back" in caplog.text
    give_up(qld, "Q2", taxable=True)
    assert postings(qld.store, "2023-10", reference="Q1") == dollars(bad_debts=110, receivable=-110)
    assert postings(qld.store, "2023-10", reference="Q2") == dollars(bad_debts=100, gst=10, receivable=-110)
    pay(qld, "2023-11-01", ONE, invoice="Q2", part="55.00")
    assert postings(qld.store, "2023-11") == dollars(cash=55, bad_debts=-50, gst=-5)
    assert opening_items(qld.store.snapshot(), date.max)["write_offs"].to_pylist() == ["W1", "W2"]
    assert [share.amount for share in site_write_offs(qld.store.snapshot(), ONE)] == [11000, 11000]


def test_one_of_many_old_invoices_that_are_aged_as_one_is_followed_by_itself(qld):
    qld.network.load(csv(OPENING, *(f"RETA,Q{n},2023-03-06,2023-03-20,10.00," for n in range(501))))
    give_up(qld, "Q7", "Q8", "q8")
    pay(qld, "2023-11-01", ONE, invoice="Q9", part="10.00")
    pay(qld, "2023-11-02", ONE, invoice="Q8", part="4.00")
    assert standing(qld) == [("written_off", 1000), ("partly_recovered", 600)]
    with pytest.raises(NetbillError, match="already written off, as W1"):
        give_up(qld, "Q7")
    assert [one.debt.cents for one in give_up(qld, retailer="RETA")] == [498 * 1000, 25388]
    assert debt_of(qld).total == 0


def test_interest_is_charged_on_an_opening_balance(qld, netbill):
    qld.network.load(csv(OPENING, "RETA,Q1,2023-03-06,2023-03-20,1000.00,", f"RETA,Q 2,2023-03-06,2023-03-20,9,{ONE}"))
    command = ("sundry", "interest", "--rate", "36.5", "--reason", "Late", "--store", qld.network.url)
    period = ("--from", "2023-07-01", "--to", "2023-07-10")
    assert "name one with --nmi" in netbill(*command, "Q1", *period).err
    assert "cannot quote the number" in netbill(*command, "Q 2", *period).err
    assert "S1: $10.00" in netbill(*command, "q1", *period, "--nmi", TWO).out  # 10 days at 0.1% of 1,000
    assert "S2: $5.00" in netbill(*command, "Q1", "--to", "2023-07-15", "--nmi", TWO).out
    qld.network.backfill("2023-09-10")
    assert b",Q1,20230320,1000.00,20230701,20230710,10.00," in sorted(qld.outbox.glob("RETA/NEM*"))[-1].read_bytes()


def _something_happens(market, draw, day):
    nmi, charge = draw.choice([ONE, TWO]), draw.choice(list(IN_FULL))
    match draw.choice(["pay"] * 4 + ["write off"] * 5 + ["reverse", "sundry", "sundry", "close"]):
        case "pay":
            paid = draw.choice([IN_FULL[charge], IN_FULL[charge], "7.77", "-5.00"])
            pay(market, str(day), nmi, **{charge: paid})
        case "write off":
            line, cents = (market.line(nmi, charge),), draw.randint(1, 4000)
            what = draw.choice([{}, {"cents": cents}, {"lines": line}, {"lines": line, "cents": cents}])
            give_up(market, *(["1"] if what else []), retailer="RETA", on=str(day), **what)
        case "reverse":
            reverse_write_offs(market.store, [f"W{draw.randint(1, 2)}"], "A slip", day)
        case "sundry":  # a further invoice, or a credit
            cents = draw.choice([-1, -1, 1]) * draw.randint(1, 9000)
            add_sundry(market.store, "adjustment", nmi, date(2023, 7, 9), cents, "Agreed", taxable=draw.random() < 0.7)
            market.network.backfill(day)
        case "close":
            close(market.store, Month.of(day))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_in_any_order_the_journal_balances_and_agrees_with_the_ageing(market, seed):
    draw = random.Random(f"{market.layout} {seed}")
    deliver(market.store)
    closed = {}
    for _ in range(14):
        with suppress(NetbillError):  # such as a write-off of what is paid
            _something_happens(market, draw, ISSUED + timedelta(draw.randrange(120)))
        snapshot = market.store.snapshot()
        rows = journal(snapshot).to_pylist()
        documents, accounts = Counter(), Counter()
        for row in rows:
            documents[row["month"], row["source"], row["reference"], row["retailer"]] += row["debit"] - row["credit"]
            accounts[row["account"]] += int((row["debit"] - row["credit"]) * 100)
        assert set(documents.values()) == {0}
        aged = aged_receivables(snapshot, date.max)
        assert accounts["receivable"] == sum(one.total for one in aged)
        assert all(one.total >= 0 for one in aged if one.written_off)
        for month in (commit.facts["month"] for commit in snapshot.steps("close")):
            entries = [row for row in rows if row["month"] == month]
            assert closed.setdefault(month, entries) == entries
    assert standing(market)
    assert [Written(market.store, month).pack.breaks for month in ("2023-10", "2024-02")] == [(), ()]
