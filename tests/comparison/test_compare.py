"""Another system's lines against the month in `support.invoices`.

Each site has fixed $31.00 (31 days at $1), energy $74.40 (744 kWh at 10c) and demand $10.00 (1 kW at $10).
"""

import csv as csv_module
import gzip
import io
import json
import zipfile
from datetime import date
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

from netbill.comparison import compare as comparing
from netbill.comparison import ranking, their_files
from netbill.invoicing.deliver import deliver
from netbill.receivables.sundries import add_sundry, charge_interest
from support.billing import Network
from support.invoices import ONE, THREE, TWO, new_network
from support.meter_files import csv, flat, nem12, nem13, read
from support.small_network import files_in

AMOUNTS = {"fixed": "31.00", "energy": "74.40", "demand": "10.00"}
BRIEF = ("nmi", "finding", "charge", "their_charge", "theirs", "ours", "difference")


def bill(nmi):
    return [f"{nmi},{charge},{amount}" for charge, amount in AMOUNTS.items()]


@pytest.fixture
def compare(netbill):
    """Returns the rows of differences, in these columns, and the summary."""

    def run(network, *files, options=(), columns=BRIEF, month="2023-07"):
        paths = [file if isinstance(file, Path) else network.write(file)[0] for file in files]
        done = netbill("compare", *paths, "--month", month, "--store", network.url, "--format", "csv", *options)
        assert done.status == 0, done.err
        return [tuple(row[name] for name in columns) for row in csv_module.DictReader(io.StringIO(done.out))], done.err

    return run


def test_differences_come_largest_first_and_the_store_is_unchanged(qld, compare):
    theirs = csv(
        "NMI,Charge,Amount",
        *(f"{ONE},Fixed,15.00", f"{ONE},Fixed,16.00", f"{ONE},ENERGY,70.00", f"{ONE},demand,10.00"),
        *(f"{TWO},fixed,31.00", f"{TWO},energy,74.40", f"{TWO},adjustment,-2.50"),
        "7001000009,fixed,31.00",
    )
    before = files_in(qld.network.url)
    rows, summary = compare(qld.network, theirs, options=["--retailer", "all"])
    assert rows == [
        (THREE, "site only ours", "demand + energy + fixed", "", "0.00", "115.40", "115.40"),
        ("7001000009", "site only theirs", "", "fixed", "31.00", "0.00", "-31.00"),
        (TWO, "charge only ours", "demand", "", "0.00", "10.00", "10.00"),
        (ONE, "differs", "energy", "ENERGY", "70.00", "74.40", "4.40"),
        (TWO, "charge only theirs", "", "adjustment", "-2.50", "0.00", "2.50"),
    ]
    words = " ".join(summary.split())
    assert "against the ledger" in words and "exclude GST (assumed" in words
    assert "Charges that agree 4 $146.40 $146.40 $0.00" in words  # 31 + 10, and 31 + 74.40
    assert "Total 9 $244.90 $346.20 $101.30" in words
    assert files_in(qld.network.url) == before


def test_our_own_outbox_agrees_after_a_correction_though_it_has_each_line_twice(market, compare):
    market.revise(ONE, 1)
    market.network.backfill("2023-09-05")
    rows, summary = compare(market.network, market.outbox)
    assert rows == [] and "3 of 3 sites agree" in summary and summary.count("the same lines as") == 3
    first, note = sorted((market.outbox / "RETA").glob("NEM#*"))
    columns = ("charge", "their_quantity", "our_quantity", "their_rate", "our_rate", "difference")
    rows, summary = compare(market.network, first, columns=columns)
    assert rows == [
        ("energy", "744.0000", "1488.0000", "0.10000000", "0.10000000", "74.40"),
        ("demand", "1.0000", "2.0000", "10.00000000", "10.00000000", "10.00"),
    ]
    assert "our bills to RETB (1 site, $115.40)" in summary
    rows, summary = compare(market.network, note)  # its rebills count in full
    assert [row[:3] for row in rows] == [
        (TWO, "site only ours", "demand + energy + fixed"),
        (ONE, "charge only ours", "fixed"),
    ]
    assert "2 cancellations of lines that are not in their files" in summary


def test_a_statement_is_read_zipped_or_in_asexml_and_must_be_whole(market, compare, netbill):
    deliver(market.store)
    text = next((market.outbox / "RETA").glob("NEM#*")).read_text()
    wrapped = "\n    ".join(["<aseXML><NetworkInvoiceNotification><CSVData>", *text.splitlines()])
    with zipfile.ZipFile("s.zip", "w") as archive:
        archive.writestr("s.xml", wrapped + "\n</CSVData></NetworkInvoiceNotification></aseXML>")
    Path("s.gz").write_bytes(gzip.compress(text.replace("\n", "\r\n").encode("utf-16")))
    for path in ("s.zip", "s.gz"):
        assert "2 of 2 sites agree" in compare(market.network, Path(path))[1]
    lines = text.splitlines()
    for faulty, cause in ((lines[:-1], "cut short"), ([*lines[:-2], lines[-1]], "trailer has 6 charges for $230.80")):
        Path("s.csv").write_text("\n".join(faulty))
        done = netbill("compare", "s.csv", "--month", "2023-07", "--store", market.network.url)
        assert (
            (done.status, done.out) == (1, "") and done.err.startswith(f"s.csv:{len(faulty)}: ") and cause in done.err
        )


def test_the_sample_statements_are_read(qld, compare, shared):
    first, second = sorted((shared / "b2b-samples").glob("*.csv"))
    rows, _ = compare(qld.network, first, second, options=["--any-date"], columns=("nmi", "theirs"))
    assert {("3000000001", "224.41"), ("6203000001", "44.80")} <= set(rows)


@pytest.mark.slow
def test_a_draft_is_compared_with_the_reason_for_each_site_that_it_does_not_bill(tmp_path, compare, netbill):
    network = new_network(tmp_path, "nsw_qld")
    held, off, waiting = "7001000004", "7001000005", "7001000006"
    network.site(held, "ROUND")
    network.site(off, "ROUND", status="D")
    network.site(waiting, "ERIBT1", "11", since="2023-06-01")
    network.load(nem13(read(waiting, "2023-06-01", "2023-06-20", 100)))
    theirs = csv(
        "nmi,amount", f"{ONE},115.40", f"{TWO},115.40", f"{held},4", f"{off},3", f"{waiting},2", "7001000009,1"
    )
    unrated = netbill("compare", *network.write(theirs), "--month", "2023-07", "--store", network.url)
    assert unrated.status == 1 and "netbill rate 2023-07" in unrated.err
    network.rate("2023-07")
    rows, summary = compare(network, theirs, columns=("nmi", "reason"))
    assert rows[0][0] == held and rows[0][1].startswith("held: missing_data: ")
    assert rows[1:] == [
        (off, "excluded: de_energised"),
        (waiting, "awaiting a read"),
        ("7001000009", "no standing data or meter data for the month"),
    ]
    assert "against draft" in summary and "2 of 6 sites agree" in summary and "our bills to RETB" in summary
    network.site(ONE, "ROUND", status="D")
    assert "is stale" in compare(network, theirs)[1]


def test_other_names_match_by_rate_then_by_the_only_charge_in_a_unit(qld, compare):
    theirs = csv(
        "nmi,description,qty,uom,rate,amount",
        *(f"{THREE},Supply,30,Days,1.00,30.00", f"{THREE},Usage,744,KWH,0.12,89.28", f"{THREE},Max,1,kW,10,10.00"),
    )
    rows, _ = compare(qld.network, theirs, columns=("charge", "their_charge", "difference", "matched_by"))
    assert rows == [("energy", "Usage", "-14.88", "unit"), ("fixed", "Supply", "1.00", "rate")]


def test_what_cannot_be_matched_is_compared_by_site_until_it_is_mapped(qld, compare):
    def theirs(network_part):
        lines = [f"{THREE},fixed,day,31.00", f"{THREE},DUOS,kWh,{network_part}", f"{THREE},TUOS,kWh,32.32"]
        return csv("nmi,charge,unit,amount", *lines)

    assert compare(qld.network, theirs("52.08"))[0] == []  # 52.08 + 32.32 = 74.40 + 10.00
    rows, summary = compare(qld.network, theirs("50.00"))
    assert rows == [(THREE, "differs", "demand + energy", "DUOS + TUOS", "82.32", "84.40", "2.08")]
    assert "'DUOS', 'TUOS'" in summary
    Path("map.csv").write_text(csv("theirs,ours", "duos,energy", "TUOS,Energy"))
    rows, _ = compare(qld.network, theirs("50.00"), options=["--map", "map.csv"], columns=("charge", "difference"))
    assert rows == [("demand", "10.00"), ("energy", "-7.92")]
    Path("map.csv").write_text(csv("theirs,ours", "DUOS,energy", "DUOS,demand", "TUOS,energy"))
    rows, _ = compare(qld.network, theirs("50.00"), options=["--map", "map.csv"], columns=("charge", "matched_by"))
    assert rows == [("demand + energy", "mapping")]
    # An unknown line may be a part of a charge that did match.
    assert compare(qld.network, csv("nmi,charge,amount", *bill(THREE), f"{THREE},energy,-5", f"{THREE},JS,5"))[0] == []


@pytest.mark.parametrize(
    ("column", "lines"),
    [
        ("kind", ["N,60.00", "C,-60.00", "R,74.40"]),
        ("kind", ["N,60.00", "C,60.00", "R,74.40"]),
        ("kind", ["C,-74.40", "R,74.40"]),
        ("kind", ["R,60.00", "C,-60.00", "R,74.40"]),
        ("type", ["Charge,30", "Charge,30", "Reversal,-60", "Charge,74.40"]),
        ("status", ["Cancelled,74.40", "Billed,74.40"]),
        ("note", [",60.00", ",(60.00)", ",$74.40"]),
    ],
)
def test_cancellations_are_honoured_however_they_are_written(qld, compare, column, lines):
    others = [f"{THREE},fixed,,31.00", f"{THREE},demand,,10.00"]
    theirs = csv(f"nmi,charge,{column},amount", *others, *(f"{THREE},energy,{line}" for line in lines))
    assert compare(qld.network, theirs)[0] == []


@pytest.mark.parametrize(
    ("header", "values", "options", "said"),
    [
        ("Amount (incl. GST)", "126.94", [], "include GST."),
        ("Total inc GST,GST", "126.94,11.54", [], "exclude GST."),
        ("Amount,GST,Total", "115.40,11.54,126.94", [], "exclude GST."),
        ("Amount ex GST", "115.40", ["--gst", "inclusive"], "exclude GST."),
        ("Amount", "126.94", ["--gst", "inclusive"], "include GST."),
        ("Charge", "115.42", ["--tolerance", "0.02"], "within $0.02"),
    ],
)
def test_the_summary_says_how_amounts_were_taken(qld, compare, header, values, options, said):
    rows, summary = compare(qld.network, csv(f"NMI,{header}", f"{THREE},{values}"), options=options)
    assert rows == [] and said in summary


def test_amounts_that_seem_to_include_gst_are_pointed_out(qld, compare):
    rows, summary = compare(qld.network, csv("nmi,amount", f"{THREE},126.94"))
    assert rows[0][-1] == "-11.54" and "try --gst inclusive" in summary


def test_a_site_billed_to_another_retailer_differs(qld, compare):
    theirs = csv("nmi,retailer,amount", *(f"{nmi},reta,115.40" for nmi in (ONE, TWO, THREE)))
    rows, _ = compare(qld.network, theirs, columns=("nmi", "retailer", "finding", "reason"))
    assert rows == [(THREE, "RETA", "site only theirs", "we bill RETB")]
    everyone = csv("nmi,amount", f"{ONE},1", f"{THREE},115.40")
    rows, summary = compare(qld.network, everyone, options=["--retailer", "RETB"])
    assert rows == [] and "1 line of theirs for other retailers" in summary


@pytest.mark.slow
def test_lines_of_other_months_are_left_out_but_all_of_a_read_counts(tmp_path, compare):
    network = Network(tmp_path)
    network.site(ONE, "010", "11")
    network.load(nem13(read(ONE, "2023-07-01", "2023-09-01", 600)))
    network.rate("2023-08")
    network.rate("2023-09")
    periods = [
        "2023-04-01,2023-07-01,1",
        "2023-07-01,2023-07-31,20",
        "2023-08-01,2023-08-31,300",
        "2023-09-01,2023-11-30,4000",
    ]
    theirs = csv("nmi,from,to,amount", *(f"{ONE},{period}" for period in periods))
    rows, summary = compare(network, theirs, month="2023-09", columns=["theirs"])
    assert rows == [("320.00",)] and "2 lines of theirs for other months ($4,001.00)" in summary
    whole_read = csv("nmi,from,to,amount", f"{ONE},2023-07-01,2023-08-31,320")  # it ends in August
    assert compare(network, whole_read, month="2023-08")[0] == []
    cut = csv("nmi,from,to,amount", f"{ONE},2023-07-01,2023-08-10,200", f"{ONE},2023-08-11,2023-08-31,120")
    assert compare(network, cut, month="2023-08")[0] == []


def test_a_workbook_and_decimal_commas_are_read_and_text_stays_text(qld, compare, netbill):
    book = openpyxl.Workbook()
    for row in (["Network charges, July"], ["NMI", "Amount"], [int(THREE), 115.4], ["Total"]):
        book.active.append(row)
    book.save("old.xlsx")
    assert compare(qld.network, Path("old.xlsx"))[0] == []
    theirs = csv("nmi;charge;amount", *(line.replace(",", ";").replace(".", ",") for line in bill(THREE)))
    theirs += f"{THREE};=1+1;1.234,505\n"
    assert compare(qld.network, theirs, columns=("their_charge", "theirs"))[0] == [("'=1+1", "1234.51")]
    asked = ("compare", *qld.network.write(theirs), "--month", "2023-07", "--store", qld.network.url)
    assert json.loads(netbill(*asked, "--format", "json").out)[0]["difference"] == "-1234.51"
    table = netbill(*asked)
    assert (table.err, table.out.splitlines()[-1].split()[-1]) == ("", "-1234.51")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (csv("nmi,amount", f"{ONE},1", f"{TWO},n/a"), "old.csv:3: column `amount`: 'n/a' is not a number"),
        (csv("nmi,amount", f"{ONE},"), "old.csv:2: column `amount`: is empty"),
        (csv("nmi,amount", "7.001E+09,1"), "old.csv:2: column `nmi`: '7.001E+09' was rounded"),
        (csv("nmi,amount", f"{ONE},1,250.00"), "old.csv:2: 3 fields"),
        (csv("nmi,quantity", f"{ONE},1"), "old.csv:1: no column `amount`"),
        (csv("nmi,total,gst", f"{ONE},11,1"), "old.csv:1: the total may or may not include"),
        (csv("nmi,amount"), "old.csv: there are no lines"),
        ("", "old.csv: the file is empty"),
        ("<a><b/></a>", "old.csv: no statement of charges"),
    ],
)
def test_bad_input_is_refused_with_its_place(qld, netbill, text, fault):
    Path("old.csv").write_text(text)
    done = netbill("compare", "old.csv", "--month", "2023-07", "--store", qld.network.url)
    assert (done.status, done.out) == (1, "") and done.err.startswith(fault)


@pytest.mark.slow
def test_small_pieces_ranges_and_batches_give_the_same_answer(qld, compare, netbill, monkeypatch):
    lines = [f'{7002000000 + n},"a\nb",{n * 37 % 4001 + 1}' for n in range(4001)]
    theirs = csv("A title", "nmi,charge,amount", *lines, *bill(THREE))
    whole = compare(qld.network, theirs)
    assert [row[4] for row in whole[0]] == [f"{dollars}.00" for dollars in range(4001, 0, -1)]
    monkeypatch.setattr(their_files, "PIECE_BYTES", 5000)
    monkeypatch.setattr(comparing, "LINES_AT_ONCE", 1100)
    monkeypatch.setattr(ranking, "_BATCH", 700)
    monkeypatch.setattr(ranking, "_GROUP", 64)
    assert compare(qld.network, theirs) == whole
    for last in (f"{ONE},fixed,x", f"{ONE},fixed,1,2"):
        done = netbill("compare", *qld.network.write(theirs + last), "--month", "2023-07", "--store", qld.network.url)
        assert f".csv:{2 + 2 * 4001 + 3 + 1}: " in done.err


@pytest.mark.slow
def test_services_credits_interest_and_adjustments_are_read_in_each_layout(market, compare):
    network, day = market.network, date(2023, 10, 3)
    network.load(csv("nmi,date,service,quantity", f"{ONE},{day},READ,2"))
    add_sundry(market.store, "gsl", ONE, day, 8000, "Outage")
    add_sundry(market.store, "adjustment", TWO, day, -2500, "Goodwill, once")
    charge_interest(market.store, "1", Decimal(10), day, "Late")
    network.load(nem12(*(flat(nmi, "2023-10-01", "2023-10-31", 0.5) for nmi in (ONE, TWO))))
    network.run("2023-10")
    statements = sorted(market.outbox.glob("*/NEM#*"))
    rows, summary = compare(network, *statements, month="2023-10")
    assert rows == [] and "Charges that agree 10 " in " ".join(summary.split())  # 2 x 3, and those four
    rows, _ = compare(network, csv("nmi,amount", f"{THREE},1"), month="2023-10", columns=("nmi", "reason"))
    assert rows[-1][0] == THREE and rows[-1][1].startswith("held: missing_data")


def test_a_file_of_another_month_is_all_left_out(qld, compare):
    rows, summary = compare(qld.network, csv("nmi,month,amount", f"{THREE},Aug-23,115.40"))
    assert [row[1] for row in rows] == ["site only ours"] and "1 line of theirs for other months" in summary
