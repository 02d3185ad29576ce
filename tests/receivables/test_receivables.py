"""Payments against the month in `support.invoices`, where each site owes $126.94."""

import csv
import io
from datetime import date, timedelta

import networkbilling
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netbill.ledger.reading import invoice_lines, invoices
from netbill.loading.load import load
from netbill.model.tables.billing import LINES
from netbill.model.tables.receivables import PAYMENT_TOTALS, PAYMENTS, SPLIT
from netbill.receivables.balances import age, aged_receivables
from netbill.receivables.matching import match_payments
from netbill.synthetic.replies import dispute, remittance
from support.invoices import DUE, ISSUED, ONE, THREE, TWO


def remit(market, *payments, day="20230901", retailer="RETA"):
    """Each payment is an NMI and dollars, on invoice 1 unless a third item says otherwise."""
    rows = [f"810,{(*invoice, 1)[0]}-{nmi},{nmi},0,{paid},{day},REF" for nmi, paid, *invoice in payments]
    total = sum(round(float(paid) * 100) for _, paid, *_ in payments) / 100
    stamp = f"{day}{market.store.snapshot().number:06}"
    loaded = market.network.load("\n".join([f"800,ERGONETP,{retailer},{stamp}", *rows, f"820,{len(rows)},{total:.2f}"]))
    assert not loaded.faults
    return [warning.cause for warning in loaded.warnings]


def aged(market, as_at=date.max):
    return aged_receivables(market.store.snapshot(), as_at)[0]


def first_lines(market):
    snapshot = market.store.snapshot()
    return pa.concat_tables(invoice_lines(snapshot, invoices(snapshot)[0]))


def test_a_full_remittance_clears_the_debt_and_is_not_counted_twice(market):
    document = remittance(market.layout, market.distributor, first_lines(market), DUE)
    assert market.network.load(document.data.decode()).warnings == []
    assert (aged(market).total, aged(market).unapplied) == (0, 0)
    again = load(market.store, market.network.write(document.data.decode()), again=True)
    assert "not counted again" in again.warnings[0].cause
    assert market.store.snapshot().read(PAYMENT_TOTALS)["amount"].to_pylist() == [25388]


def test_the_independent_parser_reads_the_replies_that_we_make_up(market):
    lines = first_lines(market)
    sender = market.layout, market.distributor
    paid, disputed = (
        networkbilling.from_str(networkbilling.FileName.parse(document.name), document.data.decode())
        for document in (remittance(*sender, lines, DUE), dispute(*sender, lines[:1], DUE, "RATE", "Wrong, again"))
    )
    assert sum(r.payment_gst_inclusive for r in paid.detail) * 100 == paid.footer.total_gst_inclusive * 100 == 25388
    assert [(r.line_identifier, r.code, r.comment) for r in disputed.detail] == [("1", "RATE", "Wrong, again")]


def test_a_short_payment_is_reported_and_the_debt_keeps_its_split(market):
    withheld = {market.line(ONE, "energy"): 7440}
    document = remittance(market.layout, market.distributor, first_lines(market), DUE, withheld)
    (warning,) = market.network.load(document.data.decode()).warnings
    assert "short payment" in warning.cause and "leaves $81.84 owing" in warning.cause
    split = {
        "vic_sa": [4464, 2232, 744, 0, 0, 744],  # the line's own parts
        # The NMI's parts, less 4510/12694 of their running totals 8564, 10796, 11540, 12694: 3043, 3836, 4100, 4510.
        "nsw_qld": [8564 - 3043, 2232 - 793, 744 - 264, 0, 0, 1154 - 410],
    }
    assert list(aged(market).split.values()) == split[market.layout]


def test_a_payment_with_a_mistyped_year_is_reported_and_can_be_moved(qld):
    (warning,) = remit(qld, (ONE, "126.94"), (TWO, "126.94"), day="20130901")
    assert "paid on 2013-09-01, before invoice 1's first month, 2023-07" in warning
    remit(qld, (ONE, "-126.94"), (TWO, "-126.94"), day="20130901")
    assert remit(qld, (ONE, "126.94"), (TWO, "126.94")) == []
    assert (aged(qld).total, aged(qld).unapplied) == (0, 0)


def test_leaving_a_site_out_is_a_short_payment_too(qld):
    assert remit(qld, (ONE, "126.94")) == [
        "short payment: remittances so far cover $126.94 of the $253.88 on invoice 1"
    ]
    assert remit(qld, (TWO, "126.94")) == []


def test_an_excess_is_kept_unapplied_until_it_is_refunded(qld):
    (warning,) = remit(qld, (ONE, "130.00"), (TWO, "126.94"))
    assert warning.startswith("excess payment: $130.00") and "$3.06 is kept as unapplied" in warning
    assert (aged(qld).total, aged(qld).unapplied) == (0, 306)
    assert remit(qld, (ONE, "-3.06"), day="20230910")[0].startswith("refund: $3.06")
    assert (aged(qld).total, aged(qld).unapplied) == (0, 0)


def test_a_payment_sent_again_settles_nothing_more(qld):
    remit(qld, (ONE, "126.94"), (TWO, "60.00"))
    warnings = remit(qld, (ONE, "126.94"), (TWO, "60.00"))
    assert [warning.split(":")[0] for warning in warnings] == ["duplicate payment"] * 2
    assert (aged(qld).total, aged(qld).unapplied) == (6694, 18694)
    assert remit(qld, (TWO, "66.94"), day="20230910") == []
    assert aged(qld).total == 0
    refunds = remit(qld, (ONE, "-126.94"), (TWO, "-60.00"), day="20230911")
    assert [warning.split(":")[0] for warning in refunds] == ["refund"] * 2
    assert (aged(qld).total, aged(qld).unapplied) == (0, 0)
    remit(qld, (TWO, "-60.00"), day="20230912")  # nothing is unapplied now, so this takes back a payment
    assert (aged(qld).total, aged(qld).unapplied) == (6000, 0)


def test_what_matches_nothing_is_kept_and_listed(qld, netbill):
    warnings = remit(qld, (ONE, "1.00", 99), (THREE, "2.00"), (THREE, "4.00", 2), ("7.00E+09", "8.00"))
    assert sum("'RETA' has no such invoice" in warning for warning in warnings) == 3  # invoice 2 is RETB's
    assert sum("that NMI is not on the invoice" in warning for warning in warnings) == 1
    remit(qld, (ONE, "16.00"), retailer="=NOBODY")
    owed = [(a.retailer, a.total, a.unapplied) for a in aged_receivables(qld.store.snapshot(), date.max)]
    assert owed == [("=NOBODY", 0, 1600), ("RETA", 25388, 1500), ("RETB", 12694, 0)]
    listed = netbill("receivables", "--exceptions", "--format", "csv", "--store", qld.network.url).out
    rows = sorted(csv.DictReader(io.StringIO(listed)), key=lambda row: float(row["amount"]))
    assert [(row["outcome"], row["unapplied"]) for row in rows] == [("unmatched", f"{n}.00") for n in (1, 2, 4, 8, 16)]
    assert (rows[0]["invoice"], rows[0]["source_line"], rows[-1]["retailer"]) == (f"99-{ONE}", "2", "'=NOBODY")


def test_an_exception_dated_ahead_is_listed_unless_a_day_is_given(qld, netbill):
    remit(qld, (ONE, "1.00", 99), day="21990901")
    command = ("receivables", "--exceptions", "--format", "csv", "--store", qld.network.url)
    assert "unmatched" in netbill(*command).out
    assert "unmatched" not in netbill(*command, "--as-at", "2199-08-31").out


def test_a_line_is_paid_only_under_its_own_nmi(copy_market):
    market = copy_market("vic_sa")
    record = f"921,1,{market.line(ONE, 'fixed')},{TWO},0,31.00,3.10,34.10,20230901"
    loaded = market.network.load(f"920,POWCP,RETA,20230901090000\n{record}\n922,31.00,3.10,34.10,1\n")
    assert "no such line for that NMI" in loaded.warnings[0].cause
    assert (aged(market).total, aged(market).unapplied) == (25388, 3410)


def test_debt_ages_from_its_due_date(qld):
    ages = {0: "current", 1: "days_1_30", 30: "days_1_30", 31: "days_31_60", 90: "days_61_90", 91: "days_over_90"}
    for days, name in ages.items():
        assert {n: cents for n, cents in aged(qld, DUE + timedelta(days)).ages.items() if cents} == {name: 25388}
    assert aged_receivables(qld.store.snapshot(), ISSUED - timedelta(1)) == []


def test_the_command_counts_only_what_was_paid_by_that_day(qld, netbill):
    remit(qld, (ONE, "126.94"), day="20230920")

    def row(*options):
        return netbill("receivables", "--store", qld.network.url, "--format", "csv", *options).out.splitlines()[1]

    assert row("--as-at", "2023-09-19") == (
        "RETA,253.88,0.00,253.88,0.00,0.00,0.00,171.28,44.64,14.88,0.00,0.00,23.08,0.00,0.00,0.00"
    )
    assert row("--as-at", "2023-09-20", "--invoices").startswith(
        "RETA,1,2023-09-04,days_1_30,253.88,126.94,0.00,126.94"
    )


def test_a_credit_note_settles_the_month_that_it_corrects_before_older_debt():
    def invoice(number, month, cents, due):
        dated = {"issue_date": due, "due_date": due, "first_month": month, "month": month}
        return {"invoice": number, "retailer": "R", "amount": cents, **dict.fromkeys(SPLIT, 0), "duos": cents, **dated}

    june, july = invoice("1", "2023-06", 100, date(2023, 7, 19)), invoice("2", "2023-07", 100, date(2023, 9, 19))
    for credit, left in ((-60, [0, 40, 0, 100, 0]), (-150, [0, 0, 0, 50, 0]), (-250, [-50, 0, 0, 0, 0])):
        (found,) = age([june, july, invoice("3", "2023-07", credit, date(2023, 9, 25))], [], date(2023, 10, 1))
        assert list(found.ages.values()) == left


@settings(max_examples=60)
@given(
    owed=st.lists(st.tuples(st.integers(-500, 500), st.integers(-50, 50)), min_size=4, max_size=4),
    files=st.lists(st.lists(st.tuples(st.integers(1, 5), st.integers(-600, 600)), min_size=1, max_size=4), max_size=3),
)
@pytest.mark.parametrize("by_line", [True, False])
def test_no_cent_is_lost_and_nothing_is_settled_beyond_what_is_owed(by_line, owed, files):
    duos, gst = map(list, zip(*owed, strict=True))
    parts = dict.fromkeys(SPLIT, 0) | {"duos": duos, "gst": gst}
    lines = LINES.build({"site": [1, 1, 2, 2], "line": [1, 2, 3, 4], **parts})
    earlier = PAYMENTS.empty()
    for file in files:
        line, amount = map(list, zip(*file, strict=True))
        given = {"site": [(n + 1) // 2 for n in line], "line": line if by_line else None, "amount": amount}
        new = match_payments(PAYMENTS.build(given | {"date": DUE}), earlier, [lines[:2], lines[2:]])
        earlier = pa.concat_tables([earlier, *new])
    rows = earlier.to_pylist()
    assert sorted(row["amount"] for row in rows) == sorted(amount for file in files for _, amount in file)
    for row in rows:
        assert row["applied"] == row["amount"] - row["unapplied"] == sum(row[part] for part in SPLIT)
    key = "line" if by_line else "site"
    for item in set(lines[key].to_pylist()):
        total = sum(line["duos"] + line["gst"] for line in lines.to_pylist() if line[key] == item)
        assert min(total, 0) <= sum(row["applied"] for row in rows if row[key] == item) <= max(total, 0)
