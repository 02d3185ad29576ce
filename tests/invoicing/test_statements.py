"""The statement of charges, read by a parser that we did not write. It checks the layout, and we add it up again."""

import csv
import io
import tracemalloc
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import networkbilling
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netbill.invoicing import invoice_files
from netbill.invoicing.deliver import deliver, statement_totals, write_again
from netbill.invoicing.heading import short_code
from netbill.invoicing.records import price
from netbill.ledger import reading
from netbill.ledger.reading import invoice_lines, invoices
from netbill.model.errors import NetbillError
from netbill.model.money import mul_div
from netbill.receivables.sundries import add_sundry, charge_interest
from support.invoices import DUE, ISSUED, NETWORKS, ONE, THREE, TWO
from support.meter_files import csv as csv_file
from support.meter_files import flat, nem12

CENT = Decimal("0.01")


def charges(statement):
    """Every charge record, by line."""
    lists = (value for value in vars(statement).values() if isinstance(value, list))
    found = (record for records in lists for record in records if hasattr(record, "line_identifier"))
    return sorted(found, key=lambda record: int(record.line_identifier))


def sums(records):
    amount, gst = (sum(getattr(record, name) for record in records) for name in ("charge_gst_exclusive", "gst_amount"))
    return amount, gst, amount + gst


def stated(record):
    return record.total_gst_exclusive, record.gst_amount, record.total_gst_inclusive


def luhn(nmi):
    doubled = (ord(letter) * (2 - place % 2) for place, letter in enumerate(reversed(nmi)))
    return str(-sum(int(digit) for value in doubled for digit in str(value)) % 10)


@pytest.fixture(scope="module", params=NETWORKS)
def busy(request, copy_market):
    """July, then a note with every kind of record. It comes too late to recover TWO's increase."""
    market = copy_market(request.param)
    deliver(market.store)
    market.revise(ONE, 0.25)
    market.revise(TWO, 1)
    market.network.load(
        csv_file("nmi,date,service,quantity", [THREE, "2023-07-10", "READ", 2]),
        csv_file("nmi,from,to,retailer,customer_class", [THREE, "2023-07-11", "", "RETA", "large"]),
        csv_file("nmi,from,to,retailer,customer_class", [THREE, "2023-07-01", "2023-07-10", "RETB", "large"]),
    )
    add_sundry(market.store, "gsl", ONE, date(2023, 7, 3), 8000, 'Outage, "storm"')
    add_sundry(market.store, "adjustment", ONE, date(2023, 7, 3), 2_500_000, "=Damage to a pole")
    add_sundry(market.store, "adjustment", ONE, date(2023, 7, 3), -1234, "Goodwill", taxable=False)
    market.network.backfill("2024-10-29")
    charge_interest(market.store, "1", Decimal("7.3"), date(2023, 9, 14), "Late", ONE)
    market.network.load(nem12(flat(ONE, "2023-09-01", "2023-09-30", 0.5)))
    market.network.run("2023-09", on="2024-10-29")
    return market


def all_statements(market):
    return [*market.statements("RETA"), *market.statements("RETB")]


def test_a_first_invoice_has_the_markets_name_parties_and_dates(market):
    deliver(market.store)
    name = f"NEM#NBCHARGES#{market.distributor}#RETB#20230821000000V1.csv"
    assert sorted(path.name for path in (market.outbox / "RETB").iterdir()) == [name, "invoice-2.csv", "invoice-2.html"]
    (statement,) = market.statements("RETB")
    (summary,) = statement.summary
    assert (statement.header.distributor_code, statement.header.retailer_code) == (market.distributor, "RETB")
    assert summary.invoice_number == {"nsw_qld": f"2-{THREE}", "vic_sa": "2"}[market.layout]
    assert (summary.invoice_date, summary.due_date, summary.invoice_status) == (ISSUED, DUE, "Tax Invoice")
    assert (summary.distributor_name, summary.distributor_abn) == ("Example Network, Ltd", "65 000 000 101")
    assert (summary.retailer_name, summary.retailer_abn) == ("Retailer A", "78 000 000 105")
    assert stated(summary) == (Decimal("115.40"), Decimal("11.54"), Decimal("126.94"))
    found = {r.tariff_component: (r.quantity, r.unit_measure, r.rate, r.charge_gst_exclusive) for r in statement.nuos}
    assert found == {
        "FIXED": (31, "DAY", 1, 31),
        "ENERGY": (744, "KWH", Decimal("0.1"), Decimal("74.40")),
        "DEMAND": (1, "KW", 10, 10),
    }


def test_the_due_date_skips_the_states_holidays(busy):
    # Ten business days from Tuesday 29 October 2024, and Victoria has the Melbourne Cup on 5 November.
    assert busy.statements()[1].summary[0].due_date == date(2024, 11, {"nsw_qld": 12, "vic_sa": 13}[busy.layout])


def test_every_line_of_the_ledger_is_one_record(busy):
    records = sorted((r for s in all_statements(busy) for r in charges(s)), key=lambda r: int(r.line_identifier))
    assert [
        (int(r.line_identifier), r.nmi, r.nmi_checksum, r.charge_gst_exclusive * 100, r.gst_amount * 100)
        for r in records
    ] == [(line["line"], line["nmi"], luhn(line["nmi"]), line["amount"], line["gst"]) for line in busy.network.lines()]
    assert {r.record_type for r in records} == {
        "nsw_qld": {"100", "200", "900"},
        "vic_sa": {"100", "400", "600", "900"},
    }[busy.layout]
    assert {line["kind"] for line in busy.network.lines()} == {"new", "cancel", "rebill", "waiver"}


def test_quantity_times_rate_is_the_amount_of_every_record(busy):
    priced = [r for statement in all_statements(busy) for r in charges(statement) if hasattr(r, "rate")]
    assert [(r.quantity * r.rate).quantize(CENT, ROUND_HALF_UP) for r in priced] == [
        r.charge_gst_exclusive for r in priced
    ]
    assert all(abs(r.rate) < 10_000 and r.rate.as_tuple().exponent == -5 for r in priced)
    # Ten days of THREE's demand: 1 kW x 10/31 of a month.
    (folded,) = (r for r in priced if r.charge_gst_exclusive == Decimal("3.23"))
    assert (folded.quantity, folded.rate) == (Decimal("0.32258"), 10)
    assert folded.description == "Demand: 1 kW x 10/31 month"


def test_summaries_and_trailers_add_up(busy):
    for statement in all_statements(busy):
        records, footer = charges(statement), statement.footer
        for summary in statement.summary:
            assert stated(summary) == sums([r for r in records if r.invoice_number == summary.invoice_number])
        if busy.layout == "nsw_qld":
            assert (footer.charge_count, footer.summary_count) == (len(records), len({r.nmi for r in records}))
            assert stated(footer) == sums(records)
            continue
        by_type = {type_: [r for r in records if r.record_type == type_] for type_ in ("100", "400", "600", "900")}
        subtotals = {type_: (len(found), sums(found)) for type_, found in by_type.items() if found}
        assert {d.transaction_type: (d.transaction_count, stated(d)) for d in statement.detail} == subtotals
        totals, counts = [sums(found)[0] for found in by_type.values()], map(len, by_type.values())
        assert list(vars(footer).values()) == ["011", *totals, *counts, 1, len(subtotals)]
        summary, ends = statement.summary[0], (records[0].line_identifier, records[-1].line_identifier)
        assert (summary.first_transaction_id, summary.last_transaction_id) == ends


def test_a_cancellation_negates_its_original_and_both_it_and_the_rebill_point_there(busy):
    first, note = busy.statements()[:2]
    (original,), (cancel, rebill) = (
        sorted((r for r in s.nuos if (r.nmi, r.tariff_component) == (ONE, "ENERGY")), key=lambda r: r.quantity)
        for s in (first, note)
    )
    assert (cancel.adjustment_indicator, cancel.quantity, cancel.charge_gst_exclusive) == ("C", -744, Decimal("-74.40"))
    assert (rebill.adjustment_indicator, rebill.quantity, rebill.charge_gst_exclusive) == ("R", 372, Decimal("37.20"))
    assert cancel.old_invoice_number == rebill.old_invoice_number == original.invoice_number
    if busy.layout == "vic_sa":
        assert cancel.old_line_identifier == rebill.old_line_identifier == original.line_identifier
    summary = next(s for s in note.summary if s.invoice_number == cancel.invoice_number)
    assert summary.invoice_status == "Tax Invoice and Adjustment Note"  # it bills the damage to a pole too


def test_services_and_sundries_carry_their_reason_and_the_right_gst(busy):
    records = (r for s in all_statements(busy) for r in charges(s) if hasattr(r, "line_description"))
    found = {r.line_description[:18]: (r.charge_gst_exclusive, r.gst_amount, r.gst_indicator) for r in records}
    assert found == {
        "Special read": (91, Decimal("9.10"), "Y"),
        'Outage, "storm"': (-80, 0, "N"),
        "'=Damage to a pole": (25_000, 2_500, "Y"),
        "Goodwill": (Decimal("-12.34"), 0, "N"),
        "Back-billing limit": (Decimal("-84.40"), Decimal("-8.44"), "Y"),  # TWO's energy and demand doubled
    }


def test_interest_shows_what_it_was_worked_out_from(busy):
    (interest,) = (r for statement in all_statements(busy) for r in charges(statement) if r.record_type == "900")
    assert (interest.original_due_date, interest.principal_amount) == (DUE, Decimal("253.88"))
    assert (interest.calculation_start_date, interest.calculation_end_date) == (date(2023, 9, 5), date(2023, 9, 14))
    assert (interest.charge_gst_exclusive, interest.gst_amount) == (Decimal("0.51"), 0)  # 253.88 x 7.3% x 10/365


def test_the_csv_detail_adds_up_to_the_statement(busy):
    for totals in statement_totals(busy.store.snapshot()).values():
        text = (busy.outbox / totals.retailer / f"invoice-{totals.invoice}.csv").read_text()
        rows = list(csv.DictReader(io.StringIO(text)))
        amount, gst = (sum(Decimal(row[name]) for row in rows) for name in ("amount", "gst"))
        statement = networkbilling.from_filesystem(Path(totals.statement))
        assert (len(rows), amount, gst) == (len(charges(statement)), *sums(charges(statement))[:2])
        assert (totals.lines, totals.amount, totals.gst) == (len(rows), amount * 100, gst * 100)


def test_files_are_written_again_byte_for_byte_whatever_has_changed_since(busy, tmp_path, monkeypatch):
    busy.network.set(distributor_name="Renamed", participant_id="OTHER", payment_days=30)
    busy.network.load(csv_file("retailer,name,abn", "RETA,Taken over,65000000101"))
    monkeypatch.setattr(invoice_files, "_ROWS", 1)  # a site at a time
    places = write_again(busy.store, tmp_path)
    sent, again = ({p.relative_to(f): p.read_bytes() for p in f.glob("RET*/*")} for f in (busy.outbox, tmp_path))
    assert again == sent
    assert len(places) == len(sent) == 3 * 5


def test_memory_does_not_grow_with_the_lines(qld, tmp_path, monkeypatch):
    snapshot = qld.store.snapshot()
    invoice = invoices(snapshot)[0]
    lines, used = pa.concat_tables([*invoice_lines(snapshot, invoice)] * 200).sort_by("site"), []

    def batches(*_):
        for _ in range(12):
            used.append(tracemalloc.get_traced_memory()[0] + pa.total_allocated_bytes())
            yield lines.take(list(range(lines.num_rows)))

    monkeypatch.setattr(reading, "invoice_lines", batches)
    monkeypatch.setattr(invoice_files, "_ROWS", 1000)
    tracemalloc.start()
    try:
        with pytest.raises(NetbillError, match="do not add up"):  # which is found at the trailer
            write_again(qld.store, tmp_path, ["1"])
    finally:
        tracemalloc.stop()
    assert len(used) == 12
    assert used[-1] - used[2] < 100 * lines.num_rows  # less than one batch's text


@settings(max_examples=300)
@given(
    quantity=st.integers(0, 10**6) | st.integers(0, 10**10),
    rate=st.integers(-(10**5), 10**8) | st.integers(1, 10**7).map(lambda n: n * 1000) | st.integers(1, 10**12),
    share=st.sampled_from([(1, 1), (31, 1), (10, 31), (29, 366), (92, 1)]),
)
def test_any_line_and_its_cancellation_are_restated_exactly(quantity, rate, share):
    times, over = share
    amount = int(mul_div(quantity, rate, times, over=over * 10**10)[0])
    both = {"quantity": [quantity, -quantity], "amount": [amount, -amount]}
    priced = price(pa.table(both | {"rate": [rate] * 2, "times": [times] * 2, "over": [over] * 2}))
    product = Decimal(int(priced.quantity[0])).scaleb(-7) * Decimal(int(priced.rate[0])).scaleb(-5)
    assert product.quantize(CENT, ROUND_HALF_UP) * 100 == amount
    assert (priced.quantity[1], priced.rate[1]) == (-priced.quantity[0], priced.rate[0])
    assert abs(priced.rate[0]) < 10**9


def test_a_long_charge_name_keeps_part_of_each_word():
    assert [short_code(name) for name in ("fixed", "block_2", "peak_energy_tuos")] == ["FIXED", "BLOCK2", "PEAKENETUO"]
