from datetime import date
from decimal import Decimal

import pyarrow as pa
import pytest

from netbill.ledger.reading import invoice_lines, invoices
from netbill.model.errors import NetbillError
from netbill.receivables.sundries import add_sundry, charge_interest, sundries
from netbill.synthetic.replies import remittance
from support.invoices import ONE, THREE, TWO

RATE = Decimal(73)  # 0.2% a day


@pytest.fixture
def sundry(qld, netbill):
    return lambda *arguments: netbill("sundry", *arguments, "--store", qld.network.url, "--user", "analyst")


def test_sundries_are_billed_with_their_gst_and_cancelled_when_withdrawn(qld, sundry):
    day = "--date", "2023-07-20"
    added = sundry("adjustment", ONE, "--amount", "10.05", "--part", "duos", "--reason", "Meter damage", *day)
    assert (added.out, added.err) == ("Recorded S1: $10.05 before GST\n", "It takes effect with `netbill backfill`.\n")
    sundry("adjustment", ONE, "--amount", "-5", "--no-gst", "--retailer", "retb", "--reason", "Bond", *day)
    sundry("gsl", THREE, "--amount", "80", "--reason", "Outage", *day)
    qld.network.backfill("2023-09-10")

    def billed(**equal):
        names = ("note", "retailer", "amount", "gst", "duos", "unsplit")
        return sorted(tuple(line[name] for name in names) for line in qld.network.lines(unit="each", **equal))

    assert billed() == [
        ("Bond", "RETB", -500, 0, 0, -500),
        ("Meter damage", "RETA", 1005, 101, 1005, 0),
        ("Outage", "RETB", -8000, 0, 0, -8000),
    ]
    assert sundry("withdraw", "s3", "--reason", "Wrong site").out == "Withdrew S3: -$80.00 before GST\n"
    assert "no sundry S3 stands" in sundry("withdraw", "S3", "--reason", "Again").err
    qld.network.backfill("2023-09-11")
    assert billed(kind="cancel") == [("Outage", "RETB", 8000, 0, 0, 8000)]
    assert sundry("list", "--format", "csv").out.splitlines()[1:] == [
        f"S1,2023-07-20,{ONE},adjustment,,10.05,true,duos,Meter damage,entered by analyst",
        f"S2,2023-07-20,{ONE},adjustment,RETB,-5.00,false,unsplit,Bond,entered by analyst",
    ]


def test_a_sundry_that_could_not_be_billed_rightly_is_refused(qld):
    qld.network.set(billing_starts="2023-06-15")
    sound = {"sundry": "adjustment", "nmi": ONE, "day": date(2023, 7, 20), "cents": 100, "reason": "Why"}
    add_sundry(qld.store, **sound)
    for change, cause in [
        ({}, "already recorded"),
        ({"cents": 0}, "the amount is zero"),
        ({"cents": 10**11}, "more than the limit"),
        ({"reason": " "}, "give a reason"),
        ({"nmi": "7009999999"}, "no such NMI"),
        ({"nmi": "../x"}, "is not an NMI"),
        ({"day": date(2023, 6, 20)}, "no retailer on that day"),
        ({"day": date(2023, 6, 1), "retailer": "RETA"}, "billing starts on 2023-06-15"),
        ({"retailer": "RETC"}, "not in the retailers file"),
        ({"part": "nuos"}, "is not one of duos"),
        ({"sundry": "gsl", "taxable": True}, "only an adjustment can bear GST"),
    ]:
        with pytest.raises(NetbillError, match=cause):
            add_sundry(qld.store, **sound | change)
    assert sundries(qld.store.snapshot()).num_rows == 1


def test_a_file_of_credits_is_taken_whole_or_not_at_all(qld, sundry, tmp_path):
    path, rows = tmp_path / "storm.csv", f"NMI;Date;Type;Amount;Reason\n{ONE};20/07/2023;GSL;80,50;Storm\n"
    for faulty, cause in [
        (f"{TWO};20/07/2023;gsl;1,0055;Storm", "storm.csv:3: column `Amount`: has a fraction of a cent"),
        (f"{TWO};20/07/2023;interest;1;Storm", "storm.csv:3: column `Type`"),
        (f"{ONE};20/07/2023;gsl;-80,50;Storm", "storm.csv:3: gsl for 7001000001 on 2023-07-20: the same one"),
    ]:
        path.write_text(rows + faulty)
        assert cause in sundry("import", path).err
    path.write_text(rows + f"{TWO};20/08/2023;adjustment;20;Storm")
    taken = sundry("import", path)
    assert taken.out == "Recorded 2 sundries: -$60.50 before GST\n"
    assert "`netbill backfill` and `netbill run 2023-08`" in taken.err
    assert sundry("import", path).status == 1


def test_interest_follows_the_balance_and_charges_no_day_twice(qld, sundry):
    snapshot = qld.store.snapshot()
    lines = pa.concat_tables(invoice_lines(snapshot, invoices(snapshot)[0]))
    for half, day in ((lines[:3], date(2023, 9, 14)), (lines[3:], date(2023, 9, 24))):
        qld.network.load(remittance(qld.layout, qld.distributor, half, day).data.decode())

    def charge(to):
        return sundry("interest", "1", "--rate", RATE, "--to", to, "--reason", "Late")

    assert "it was due on 2023-09-04" in charge("2023-09-04").err
    assert charge("2023-09-19").out == "Recorded S1: $6.35 before GST\n"  # (253.88 x 10 + 126.94 x 5) x 0.2%
    assert charge("2023-12-31").out == "Recorded S2: $1.27 before GST\n"  # 126.94 x 5 x 0.2%
    assert "already charged to 2023-09-24" in charge("2024-01-31").err
    assert charge("2199-01-01").status == 2
    assert not any(sundries(qld.store.snapshot())["taxable"].to_pylist())


def test_no_interest_is_charged_on_what_a_later_note_credits(qld):
    qld.revise(ONE, 0.25)
    qld.network.backfill("2023-10-30")  # credits half of $74.40 + $10, with GST: $46.42
    (row,) = charge_interest(qld.store, "1", RATE, date(2023, 9, 14), "Late").to_pylist()
    assert (row["amount"], row["retailer"]) == (415, "RETA")  # (253.88 - 46.42) x 10 x 0.2%


def test_unapplied_cash_spares_interest_once_on_the_oldest_debt(qld):
    add_sundry(qld.store, "adjustment", ONE, date(2023, 7, 3), 50_000, "Damage", taxable=False)
    qld.network.backfill("2023-08-22")  # invoice 3, due a day after invoice 1's $253.88
    qld.network.load(f"800,ERGONETP,RETA,20230901090000\n810,99,{ONE},0,300.00,20230901,REF\n820,1,300.00\n")
    with pytest.raises(NetbillError, match="nothing was overdue"):
        charge_interest(qld.store, "1", RATE, date(2023, 9, 15), "Late")
    (row,) = charge_interest(qld.store, "3", RATE, date(2023, 9, 15), "Late").to_pylist()
    assert row["amount"] == 908  # (500 - (300 - 253.88)) x 10 x 0.2%
