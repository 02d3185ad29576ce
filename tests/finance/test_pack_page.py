"""The page in Chromium, for a network whose users have typed the worst that they could."""

import base64
import re

import pytest

from netbill.render.charts import WIDTH, bars, brief, columns
from support.billing import Network
from support.meter_files import csv, flat, nem12, nem13, read
from support.packs import Written

NAMES = {"RETA": "=1+1", "RETB": "<script>alert(1)</script>", "RETC": "<r><t>x</t></r>"}
A, B, C, D = (f"700100000{n}" for n in range(1, 5))


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    network = Network(tmp_path_factory.mktemp("page"), distributor_name="<b>Wires</b>", account_duos="@SUM(A1)")
    network.load(csv("retailer,name,abn", *([code, name, "51824753556"] for code, name in NAMES.items())))
    for nmi, suffix, retailer in ((A, "E1", "RETA"), (B, "E1", "RETB"), (C, "11", "RETC"), (D, "E1", "RETA")):
        network.site(nmi, "011", suffix, retailer=retailer)
    network.load(
        nem12(*(flat(nmi, "2023-07-01", "2023-08-31", 0.5) for nmi in (A, B)), flat(D, "2023-07-01", "2023-08-20", 1)),
        nem13(read(C, "2023-07-01", "2023-08-21", 500)),
        "<script>alert(2)</script>\n",
    )
    network.run("2023-07")
    network.load(nem12(flat(A, "2023-07-01", "2023-07-31", 0.25, updated="20240201000000")))
    network.backfill("2023-08-20")
    network.run("2023-08")
    return Written(network.store, "2023-08")


def test_the_page_says_how_much_was_recalculated(browser, written):
    # D is held for its last eleven days.
    assert "Recalculated 3 of 3 billed sites, with 100% of the dollars" in browser.open(written.pack.page).text()


@pytest.mark.parametrize("width", [1280, 360])
def test_the_page_fits_and_opens_with_the_verdict(browser, written, width):
    page = browser.open(written.pack.page, width)
    assert (page.errors(), page.scrolls_sideways()) == ([], False)
    assert page.text("#verdict strong") == "Issued and reconciled: ready to close"
    assert page.texts("#actions a") == list(written.pack.actions)
    top = "return document.querySelector('#actions').getBoundingClientRect().top"
    assert page.driver.execute_script(top) < 400
    drawn = "return [...document.querySelectorAll('svg')].map(s => s.querySelector('rect.duos').getBBox().width > 0)"
    assert page.driver.execute_script(drawn) == [True] * 4


def test_every_link_leads_to_a_section_or_a_file_beside_the_page(browser, written):
    page = browser.open(written.pack.page)
    links = set(page.driver.execute_script("return [...document.links].map(link => link.getAttribute('href'))"))
    assert all(page.texts(link) for link in links if link.startswith("#"))
    assert {link for link in links if not link.startswith("#")} == set(written.bytes()) - {"pack.html"}
    assert not re.search(rb"https?:|src=|url\(", written.bytes()["pack.html"])


def test_it_prints_on_a_few_pages(browser, written):
    printed = browser.open(written.pack.page).driver.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})
    assert 3 <= len(re.findall(rb"/Type\s*/Page\b", base64.b64decode(printed["data"]))) <= 10


def test_names_stay_text_in_the_page(browser, written):
    page = browser.open(written.pack.page)
    assert set(NAMES.values()) <= set(page.texts("#revenue td"))
    assert page.text("header .label").startswith("<B>WIRES</B>")
    assert page.texts("script, b, r") == []


@pytest.mark.slow
def test_names_stay_text_in_the_workbook_and_figures_are_numbers(written):
    cells = [cell for sheet in written.book for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s", "n", "d"}
    texts = {cell.value.strip() for cell in cells if cell.data_type == "s"}
    assert {*NAMES.values(), "@SUM(A1)"} <= texts
    assert not [text for text in texts if re.fullmatch(r"-?\$[\d,.]+|\d{4}-\d\d(-\d\d)?", text)]


def test_no_csv_holds_a_formula(written):
    fields = {v for name in written.bytes() if name.endswith(".csv") for row in written.csv(name) for v in row.values()}
    assert {"'=1+1", "'@SUM(A1)", NAMES["RETB"]} <= fields
    assert not [field for field in fields if re.match(r"[=+@]|-(?![\d.]+$)", field)]


@pytest.mark.parametrize("values", [[0, 0], [-500, 200], [10**12, 1], [-3, -9]])
def test_charts_stay_within_their_frames(values):
    named = [(f"name {n}", value) for n, value in enumerate(values)]
    stacks = [(name, {"duos": value, "js": -value // 4}) for name, value in named]
    for chart in (bars("", named), columns("", stacks, {"duos": "DUOS", "js": "JS"})):
        for box in chart.boxes:
            assert 0 <= box.x <= box.x + box.width <= WIDTH
            assert 0 <= box.y <= box.y + box.height <= chart.height


def test_chart_labels_keep_three_figures():
    assert [brief(cents) for cents in (-10, 99_949, 99_999, 123_456_789, -(10**11))] == [
        *("$0", "$999", "$1k", "$1.23m", "-$1b")
    ]
