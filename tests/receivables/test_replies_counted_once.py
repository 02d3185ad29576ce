"""Loading remittances and disputes against the month in `support.invoices`, where each site owes $126.94."""

import io
import zipfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from netbill.loading import load as loading
from netbill.loading import replies as replies_seen
from netbill.model.tables.base import Table
from netbill.model.tables.receivables import DISPUTES, PAYMENTS, REPLIES
from netbill.receivables.balances import aged_receivables
from netbill.storage import parts
from support.invoices import ONE, THREE, TWO

# By AEMO's rule the digits of ONE, TWO and THREE sum to 137, 121 and 123, so their check digits are 3, 9 and 7.
PAID = f"""800,ERGONETP,RETA,20230831090000
810,1-{ONE},{ONE},7,60.00,20230830,1234567890123456
810,1-{TWO},{TWO},5,26.90,,000045
820,2,86.90
"""
DISPUTED = f"910,ERGONETP,RETA,20230831090001\n911,1,2,{ONE},7,10.00,1.00,Y,QDFG,Café shut, no use\n912,1\n"


def _zipped(text):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("inner.csv", text)
    return data.getvalue()


def _by_a_spreadsheet(text):
    for was, becomes in (
        ("20230831090000", "2.02308E+13"),
        ("20230831090001", "2.02308E+13"),
        ("1234567890123456", "1.23457E+15"),
        ("000045", "45"),
        (".00,", ","),
        ("6.90", "6.9"),
        ("\n", ",,\r\n"),
    ):
        text = text.replace(was, becomes)
    return text.encode("cp1252")


def _sorted(text):
    header, *details, trailer = text.splitlines()
    return "\n".join([header, *reversed(details), trailer]).encode()


COPIES = (
    lambda text: text.replace("\n", "\r\n").encode(),
    lambda text: ("sep=;\n" + text.replace(",", ";").replace(".", ",")).encode("utf-16"),
    lambda text: text.lower().encode("ascii", "replace"),
    lambda text: text.replace(",1-", ",0000001-").replace(f"{ONE},", f"{ONE}3,").encode(),
    lambda text: text.replace(f",{ONE},", ",7.00E+09,").encode(),
    lambda text: text.replace("3456\n", "3450,checked\n").replace("090001", "090001,").encode(),
    lambda text: text.replace(f",{ONE},", ',"7,001,000,001",').replace("é", "e\u0301").encode(),
    _zipped,
    _by_a_spreadsheet,
    _sorted,
)


def load(market, *contents):
    paths = market.network.write(*[""] * len(contents))
    for path, content in zip(paths, contents, strict=True):
        Path(path).write_bytes(content.encode() if isinstance(content, str) else content)
    return loading.load(market.store, paths)


def copies():
    return [copy(text) for text in (PAID, DISPUTED) for copy in COPIES]


def counted(market):
    """Cents received, and disputes."""
    snapshot = market.store.snapshot()
    return sum(snapshot.read(PAYMENTS)["amount"].to_pylist()), snapshot.read(DISPUTES).num_rows


def owed(market):
    return aged_receivables(market.store.snapshot(), date.max)[0].total


@pytest.mark.parametrize("together", [True, False])
def test_a_file_saved_again_counts_once(qld, together):
    if not together:
        load(qld, PAID, DISPUTED)
    loaded = load(qld, PAID, DISPUTED, *copies())
    assert not loaded.faults
    assert all("not counted again" in receipt.warnings[0].cause for receipt in loaded.receipts[2 * together :])
    assert counted(qld) == (8690, 1)


def test_the_original_is_known_after_its_copy(qld):
    dated = PAID.replace(",,", ",20230830,")
    load(qld, _by_a_spreadsheet(dated), _by_a_spreadsheet(DISPUTED))
    assert not load(qld, dated, DISPUTED).faults
    assert counted(qld) == (8690, 1)


def test_files_loaded_before_identities_were_stored_are_known_too(qld, monkeypatch):
    take = loading.take_documents

    def without_keys(*arguments, **named):
        taken = take(*arguments, **named)
        return replace(taken, parts=[replace(part, keys=None) for part in taken.parts])

    with monkeypatch.context() as earlier:
        earlier.setattr(loading, "take_documents", without_keys)
        earlier.setattr(replies_seen, "REPLIES", Table(REPLIES.name, "", REPLIES.columns[:4]))
        load(qld, _zipped(PAID), DISPUTED)
    assert qld.store.snapshot().read(REPLIES)["digest"].to_pylist() == [None, None]
    for copy in (_by_a_spreadsheet, _sorted):  # the first load reads the kept files, and the second what it noted
        assert not load(qld, copy(PAID), copy(DISPUTED)).faults
    assert counted(qld) == (8690, 1)
    rest = f"800,ERGONETP,RETA,20230905090000\n810,1,{ONE},7,66.94\n810,1,{TWO},5,100.04\n820,2,166.98"
    assert (load(qld, rest).warnings, owed(qld)) == ([], 0)


def test_real_payments_of_one_amount_all_count(qld):
    def payment(nmi=ONE, day="20230830", reference="1234567890123456"):
        return f"800,ERGONETP,RETA,20230831090000\n810,1,{nmi},7,10.00,{day},{reference}\n820,1,10.00"

    load(qld, payment(), payment(nmi=TWO), payment(day="20230831"))
    load(qld, payment(reference="1234567890123457"), payment(reference="9.87654E+15"), payment(reference="B"))
    assert owed(qld) == 25388 - 6 * 1000
    load(qld, payment().replace("090000", "090001"))  # sent anew: cash, though it settles nothing more
    assert (counted(qld), owed(qld)) == ((7000, 0), 25388 - 6 * 1000)


def test_an_invoice_with_leading_zeros_and_an_nmi_with_its_check_digit_are_matched(qld):
    records = f"810,0000001,{ONE}3,,$126.94,20230830\n810,0000001-{TWO}9,{TWO},,126.94,20230830"
    assert load(qld, f"800,ergonetp,RETA,2.02308E+13\n{records}\n820,2,$253.88").warnings == []
    assert owed(qld) == 0
    (warning,) = load(qld, f"800,ERGONETP,RETB,20230830\n810,2,{THREE}9,,1.00\n820,1,1.00").warnings
    assert warning.cause.startswith("unmatched payment")  # 9 is not its check digit


def test_a_file_for_another_distributor_is_set_aside(qld):
    loaded = load(qld, *(text.replace("ERGONETP", "ENERGEXP") for text in (PAID, DISPUTED)))
    assert [(fault.line, fault.cause.split(";")[0]) for fault in loaded.faults] == [
        (1, "addressed to 'ENERGEXP', not ERGONETP")
    ] * 2
    assert counted(qld) == (0, 0)
    qld.network.set(participant_id="NEWID")  # invoice 1 went out under the old one
    assert not load(qld, PAID, DISPUTED.replace("ERGONETP", "NEWID")).faults
    assert counted(qld) == (8690, 1)


def test_a_huge_line_stops_no_other_file(qld):
    (fault,) = load(qld, DISPUTED.replace("Café", "," * 10_000_000), PAID).faults
    assert (fault.line, fault.cause) == (2, "the line is longer than 65,536 bytes")
    assert counted(qld) == (8690, 0)


def test_a_load_opens_no_part_of_other_invoices_and_files(qld, monkeypatch):
    for day in (1, 2, 3):
        load(qld, f"800,ERGONETP,RETB,2023090{day}\n810,2,{THREE},,1.00\n820,1,1.00")
    opened, footer = [], parts._footer
    monkeypatch.setattr(parts, "_footer", lambda url, path, *rest: opened.append(path) or footer(url, path, *rest))
    load(qld, PAID)
    assert opened and not [path for path in opened if path.split("/")[1] in (PAYMENTS.name, REPLIES.name)]
