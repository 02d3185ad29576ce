"""Every table that users send, in the forms that spreadsheets, MSATS and SQL tools give it."""

import bz2
import re
import tarfile
from datetime import date, datetime
from functools import cache

import pytest

from netbill.ingest.tabular import read_sheets
from netbill.model.errors import InputError
from netbill.network.tariff_books import one_shelf
from netbill.pricing.price_lists import read_price_list
from netbill.reassignment.reassign import read_requests
from support.standing import content_of, workbook

# AEMO's NMI procedure gives these check digits: 2001985732 has 8, and QAAAVZZZZZ has 3.
A, B, CHECK_DIGITS = "2001985732", "QAAAVZZZZZ", {"2001985732": "8", "QAAAVZZZZZ": "3"}
CLEAN = {
    "sites": f"""nmi,from,to,retailer,status,customer_class,dlf,authorised_kva,embedded_generator,incentive_window
{A},2023-07-01,2023-08-14,RETA,A,large,1.045,1250.5,true,16:00-19:00
{A},2023-08-15,,RETB,A,large,1.0452,3500,false,16:00-19:00
{B},2023-02-03,,RETA,D,small,1.1,12.125,false,""",
    "assignments": f"nmi,suffix,from,to,tariff\n{A},E1,2023-07-01,2023-08-14,010\n{B},11,2023-02-03,,060",
    "retailers": "retailer,name,abn\nRETA,ÉNERGIE,51824753556\nRETB,BETA,53004085616",
    "history": f"nmi,month,kva\n{A},2023-01,1250.5\n{B},2022-12,80.125",
    "events": f"""nmi,event,start,end
,critical_peak_rebate,2023-07-02 17:00,2023-07-02 19:30
{A},demand_reset,2023-08-15 00:00,""",
    "services": f"nmi,date,service,quantity\n{A},2023-07-04,501,1\n{B},2023-07-24,502,2.5",
    "requests": f"nmi,tariff,from,to,requested\n{A},015,2023-07-01,,2023-08-15\n{B},090,2023-09-25,,2023-10-02",
    "prices": f"""year,from,to,nmi,tariff,charge,unit,duos,js,total
2024-25,2024-07-01,,,025,fixed,c/day,27.853,1.25,29.103
2024-25,2024-07-15,,{A},025,energy,c/kWh,,,2.34
2024-25,2024-07-01,2024-12-31,,services,501,$/each,,,40.5""",
}
_MSATS = {"nmi": "NMI", "retailer": "FRMP", "tariff": "NetworkTariffCode", "from": "FromDate", "to": "ToDate"}
_KVA = "nmi,from,to,retailer,authorised_kva"
_DAY = r"(\d{4})-(\d\d)-(\d\d)"


def _lines(text, change):
    return "\n".join(change(line, n) for n, line in enumerate(text.split("\n")))


def _cells(text, change):
    header = text.split("\n")[0].split(",")
    return _lines(text, lambda line, n: ",".join(map(change, header, line.split(","))) if n else line)


def _dates(form):
    return lambda text: re.sub(_DAY, lambda found: date.fromisoformat(found[0]).strftime(form), text)


def _serial(found):
    return f"{(datetime.fromisoformat(found[0]) - datetime(1899, 12, 30)).total_seconds() / 86400:.15g}"


def _typed(cell):
    if re.fullmatch(_DAY + "( .*)?", cell):
        return datetime.fromisoformat(cell) if " " in cell else date.fromisoformat(cell)
    return float(cell) if re.fullmatch(r"[\d.]+", cell) else {"true": True, "false": False, "": None}.get(cell, cell)


FORMS = {
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs in UTF-16": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-le"),
    "a BOM": lambda text: text.encode("utf-8-sig"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "a separator hint": lambda text: "sep=;\n" + text.replace(",", ";"),
    "capitals": str.upper,
    "small letters": lambda text: _lines(text, lambda line, _: line if line.startswith("RET") else line.lower()),
    "spaces": lambda text: text.replace(",", " ,\xa0 "),
    "quotes": lambda text: _lines(text, lambda line, _: '"' + line.replace(",", '","') + '"'),
    "a title and empty rows": lambda text: "Extract of 1/7/2023,,\n\n" + text.replace("\n", "\n,,,\n\n") + "\n\n",
    "a SQL client's rule and count": lambda text: text.replace("\n", "\n-----\n", 1) + "\n\n(2 rows affected)\n",
    "a title with known names": lambda text: "Filter:,Tariff,all,NMI,all\nRun on,1/8/2023\n\n" + text,
    "a SQL client's pages": lambda text: (
        re.sub(r"\A(.*\n)(.*\n)", r"\1--,--,--\n\2\n\1--,--,--\n", text) + "\n2 rows in set (0.01 sec)"
    ),
    "extra columns": lambda text: _lines(text, lambda line, n: f'{n or "Row No"},{line},"Unit {n}, The Mall"'),
    "MSATS names": lambda text: _lines(text, lambda line, _: ",".join(_MSATS.get(c, c) for c in line.split(","))),
    "31/12/9999": lambda text: _cells(text, lambda name, cell: cell or "31/12/9999" * (name == "to")),
    "NULL": lambda text: _cells(text, lambda _, cell: cell or "NULL"),
    "day first": _dates("%d/%m/%Y"),
    "short years": _dates("%d/%m/%y"),
    "month names": _dates("%d-%b-%Y"),
    "no separators": _dates("%Y%m%d"),
    "timestamps": lambda text: re.sub(_DAY + "(?! )", r"\g<0>T00:00:00.000+10:00", text),
    "Oracle timestamps": lambda text: _dates("%d-%b-%y")(re.sub(_DAY + "(?! )", r"\g<0> 12.00.00.000000 AM", text)),
    "SAS timestamps": lambda text: _dates("%d%b%Y")(re.sub(_DAY + "(?! )", r"\g<0>:00:00:00", text)),
    "XML dates": lambda text: re.sub(_DAY + "(?! )", r"\g<0>+10:00", text),
    "a.m. and a zone": lambda text: re.sub(_DAY + "(?! )", r"\g<0> 12:00 a.m. AEDT", text),
    "ends at 24:00 or infinity": lambda text: _cells(
        text, lambda name, cell: cell if name != "to" else f"{cell} 24:00" if cell else "infinity"
    ),
    "serial dates": lambda text: re.sub(_DAY + r"( \d\d:\d\d)?", _serial, text),
    "check digits": lambda text: _cells(text, lambda _, cell: cell + CHECK_DIGITS.get(cell, "")),
    "lost zeros": lambda text: _cells(text, lambda name, cell: cell.lstrip("0") if name == "tariff" else cell),
    "float noise": lambda text: re.sub(r"\d+\.\d+", lambda found: f"{float(found[0]):.17g}", text),
    "a workbook": lambda text: workbook(
        Data=[["Title"], [], *([*map(_typed, r.split(","))] for r in text.split("\n"))]
    ),
}


@cache
def _shelf():
    return one_shelf("evoenergy")


def read_as(kind, content, folder):
    path = folder / "file"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    if kind == "requests":
        return [(r.nmi, r.tariff.zfill(3), r.first, r.last, r.requested) for r in read_requests(path)]
    if kind == "prices":
        changes = read_price_list(_shelf(), path).changes
        return [(c.nmi, c.item, c.new.first, c.new.last, c.new.unit, c.new.parts, c.new.total) for c in changes]
    return content_of(path.read_bytes())


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return {kind: read_as(kind, text, tmp_path_factory.mktemp("clean")) for kind, text in CLEAN.items()}


@pytest.mark.parametrize("form", FORMS)
def test_every_kind_of_table_reads_the_same_in_every_form(tmp_path, clean, form):
    for kind, text in CLEAN.items():
        assert len(clean[kind]) == text.count("\n")
        assert (kind, read_as(kind, FORMS[form](text), tmp_path)) == (kind, clean[kind])


def faults_of(kind, content, folder):
    with pytest.raises(InputError) as caught:
        read_as(kind, content, folder)
    return [f"{fault.line}: {fault.cause}" for fault in caught.value.faults]


def test_all_that_is_ambiguous_or_destroyed_is_refused_at_once_with_a_remedy(tmp_path):
    refused = {
        "7.00E+09,2023-07-01,,RETA,1": "column `NMI`: '7.00E+09' was rounded by a spreadsheet; format",
        f"{A}9,2023-07-01,,RETA,1": "wrong check digit; look",
        "7001000001,7/31/2023,,RETA,1": "column `FromDate`: '7/31/2023' seems to have the month first; write",
        "7001000002,########,,RETA,1": "a spreadsheet's error, not a value; open",
        "7001000003,23-07-01,,RETA,1": "is not a date; write",
        "7001000004,2023-07-01,31/12/99,RETA,1": "may be 1999 or an open end; write",
        "7001000005,2023-07-02,2023-07-01,RETA,1": "is before `from`",
        '7001000006,2023-07-01,,RETA,"1,500"': "may be 1500 or 1.5; write",
        "7001000007,2023-07-01,,RETA,1,500": "6 fields where the header has 5; put quotes",
        "7001000008,2023-07-01,,#N/A,1": "column `FRMP`",
        f"{B},2023-08-01,,RETB,1": f"{B} has 'RETB' on 2023-08-01, but 'RETA' on line 13; correct",
    }
    text = "\n".join(["NMI,FromDate,ToDate,FRMP,authorised_kva", *refused, f"{B},2023-07-01,,RETA,1"])
    for line, (fault, cause) in enumerate(zip(faults_of("sites", text, tmp_path), refused.values(), strict=True), 2):
        assert fault.startswith(f"{line}: ")
        assert cause in fault


def test_a_price_list_lists_faults_of_every_stage_at_once(tmp_path):
    refused = {
        "2024-25,025,fixed,c/day,,abc": "column `total`: 'abc' is not a number",
        "2024-25,025,energy,c/kWh,,$0.02": "is in dollars but `unit` is not",
        "2024-25,025,demnd,c/kW/day,,13": "did you mean demand?",
        "2024-25,777,fixed,c/day,,29": "unknown tariff 777",
        "2024-25,010,fixed,c/day,28,29": "the parts add up to 28",
    }
    faults = faults_of("prices", "\n".join(["year,tariff,charge,unit,duos,total", *refused]), tmp_path)
    assert [cause in fault for fault, cause in zip(faults, refused.values(), strict=True)] == [True] * len(refused)


def test_a_price_may_wear_a_currency_or_accounting_format(tmp_path):
    text = 'year,tariff,charge,unit,total\n2024/25,122,Fixed,$/day,"$1,021.50"\n'
    text += "2024/25,27,Critical Peak Rebate,c/kWh,(195.6)"
    assert [(row[1], str(row[-1])) for row in read_as("prices", text, tmp_path)] == [
        (("122", "fixed"), "1021.50"),
        (("027", "critical_peak_rebate"), "-195.6"),
    ]


def test_a_stray_quote_does_not_swallow_the_rows_after_it(tmp_path):
    text = f'nmi,from,to,retailer,Note\n{A},2023-07-01,,RETA,"5 inch\n{B},2023-07-01,,RETA,6 inch"\n'
    assert faults_of("sites", text, tmp_path)[0].startswith('2: a quote (") opens a value')


def test_merged_cells_are_filled_and_uncalculated_formulas_refused(tmp_path):
    sheet = [
        ["nmi", "from", "to", "retailer"],
        [A, "2023-07-01", "2023-07-31", "RETA"],
        [B, "2023-07-01", None, "RETA"],
    ]
    merged = workbook(lambda book: book["Sites"].merge_cells("C2:C3"), Sites=sheet)
    assert len({row["to"] for row in content_of(merged)}) == 1
    sheet[2][2] = "=C2+1"
    assert faults_of("sites", workbook(Sites=sheet), tmp_path)[0].startswith("3: column `to`")


def test_an_msats_extract_gives_sites_and_assignments_without_superseded_rows():
    text = f"NMI,NMISuffix,FRMP,NetworkTariffCode,FromDate,ToDate,MaintActFlg\n{A},E1,OLD,10,1/7/2023,31/12/9999,I\n"
    site, assignment = content_of(f"{text}{A},E1,NEW,15,1/7/2023,31/12/9999,A\n".encode())
    assert (site["retailer"], assignment["tariff"]) == ("NEW", "015")


@pytest.mark.parametrize("status", ["R", "I", "Inactive"])
def test_a_register_that_is_out_of_use_gives_no_tariff(status):
    text = f"nmi,suffix,from,to,tariff,status\n{A},E1,2023-07-01,,010,{status}\n{A},E1,2023-07-01,,015,A"
    assert [row["tariff"] for row in content_of(text.encode())] == ["015"]


def test_a_hidden_sheet_is_left_out_with_a_warning():
    rows = [["nmi", "month"], [A, "2023-01"]]
    data = workbook(lambda book: setattr(book["Old"], "sheet_state", "hidden"), Notes=[["x"]], New=rows, Old=rows)
    _, sheet = read_sheets("file", data, {"nmi": (), "month": ()})
    assert "hidden sheet 'Old' was left out" in sheet.warnings.listed()[0].cause


def test_of_a_sites_participants_only_the_frmp_is_its_retailer():
    text = f"NMI,ParticipantID,RoleID,StartDate,EndDate\n{A},NET,LNSP,1/7/2023,\n{A},RETA,FRMP,1/7/2023,\n"
    assert [row["retailer"] for row in content_of(f"{text}{B},NET,LNSP,1/7/2023,".encode())] == ["RETA"]


def test_a_loss_factor_shows_that_the_comma_is_decimal():
    (site,) = content_of(f"nmi;from;to;retailer;dlf;authorised_kva\n{A};2023-07-01;;RETA;1,045;12,125".encode())
    assert (site["dlf"], site["authorised_kva"]) == ("1.045", "12.125")


def test_demands_among_semicolons_may_all_have_three_decimals(tmp_path):
    found = content_of(f"nmi;month;kva\n{A};2023-01;161,079\n{A};2023-02;1,500".encode())
    assert [row["kva"] for row in found] == [1_610_790, 15_000]  # in 0.0001 kVA
    assert "may be 1500 or 1.5" in faults_of("history", f"nmi;month;kva\n{A};2023-02;1,500", tmp_path)[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("nmi,event,start,end\nALL,demand_reset,2023-07-01,", "'ALL' is not an NMI"),
        ("nmi,event,start,end\nNaN,demand_reset,2023-07-01,", "'NaN' is not an NMI"),
        # 0.67 of a day is 16:04:48, and any time from 15:58 to 16:11 rounds to it.
        ("nmi,event,start,end\n,demand_exclusion,45110.67,45110.75", "'45110.67' was rounded by a spreadsheet"),
        ("nmi,event,start,end\n,demand_exclusion,45110,45112", "may mean the start or the end of that day"),
        (f'{_KVA},Units\n{A},2023-07-01,,RETA,"1,500","1,2"', "may be 1500 or 1.5"),
        (f'{_KVA},incentive_months\n{A},2023-07-01,,RETA,"1,500","12,1"', "may be 1500 or 1.5"),
        (f'{_KVA},Time\n{A},2023-07-01,,RETA,"12,125",10.30', "may be 12125 or 12.125"),
        (f"invoice,nmi,retailer,from,to,amount\n1,{A},RETA,2023-07-01,2023-07-31,5", "a list of charges"),
        (f"nmi,from,to\n{A},2023-07-01,", "no column `retailer`"),
        (f"nmi,from,to,retailer\n{A},2023-07-01,,RETA\nEnd of report", "'End of report' is not a whole row"),
        (bz2.compress(b"nmi,from,to,retailer"), "unpack it"),
        (tarfile.TarInfo("sites.csv").tobuf(), "unpack it"),
        (workbook(Data=[[100, "NEM12"], [900]]), "in CSV rather than a workbook"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "bytes",
)
def test_a_refusal_names_the_real_cause(tmp_path, content, cause):
    (fault,) = faults_of("standing data", content, tmp_path)
    assert cause in fault
