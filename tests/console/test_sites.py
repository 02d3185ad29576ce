"""The site pages: the search, the overview with its charts, bills, and holds, releases and notes."""

import re
import shutil
from html import unescape

import pytest

from netbill.billing.directions import release
from netbill.casework.queue.holds import hold_queue
from netbill.casework.site.lookup import look_up
from netbill.casework.site.profile import month_load
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.storage.store import Store
from support.billing import Network
from support.console import Served, words
from support.every_charge import spiky
from support.meter_files import channel, csv, days, flat, nem12, nem13, read
from support.specs import price_text

TARIFFS = """\
kind: tariffs
network: acme
name: Acme
calendar: {state: VIC}
windows:
  peak: [{hours: 16:00-20:00}]
  off_peak: {outside: [peak]}
  noon: [{hours: 10:00-14:00}]
tariffs:
  - {code: FLAT, name: Flat, class: R, customer_class: small, charges: {energy: {kind: energy}}}
  - {code: LAMP, name: Lamp, class: R, customer_class: small, charges: {fixed: {kind: fixed}}}
  - code: TOU
    name: Two rates
    class: R
    customer_class: small
    charges:
      peak: {kind: energy, window: peak, clock: Australia/Melbourne, label: Evening}
      off_peak: {kind: energy, window: off_peak, clock: Australia/Melbourne, label: Other times}
  - code: DEMAND
    name: Demand
    class: C
    customer_class: large
    charges:
      energy: {kind: energy, label: Energy}
      demand: {kind: demand, measure: kVA, window: peak, site_window: own_hours, label: Top demand}
      export: {kind: export, window: noon, label: Noon export}
      critical: {kind: event, measure: kWh, flow: import, event: critical_peak_import, label: Critical peak}
"""
CENTS = "{unit: c/kWh, duos: %d}"
PRICES = (
    f"{{FLAT: {{energy: {CENTS % 10}}}, LAMP: {{fixed: {{unit: c/day, duos: 10}}}}, "
    f"TOU: {{peak: {CENTS % 20}, off_peak: {CENTS % 5}}}, DEMAND: {{energy: {CENTS % 10}, export: {CENTS % 1}, "
    f"critical: {CENTS % 100}, demand: {{unit: c/kVA/day, duos: 10}}}}}}"
)
SHOP, GAP, MOVER, BASIC, LAMP, GUESS = (f"700100000{n}" for n in range(1, 7))
STRAY = "QAAAVZZZZZ"  # it has data, and is in no sites file. AEMO gives its check digit as 3
SEPTEMBER, OCTOBER = ("2023-09-01", "2023-09-30"), ("2023-10-01", "2023-10-31")
MARKUP = "<b>Bold</b> & Co"


def partly_actual():
    """Five-minute data, whose 5th has a substituted hour and a null one."""
    lines = channel(MOVER, "E1", {day: [0.1] * 288 for day in days("2023-10-05", "2023-10-31")})
    ranges = "\n400,1,12,S14,9,\n400,13,276,A,,\n400,277,288,N,,"
    lines[1] = lines[1].replace("0.1," * 12 + "A,,,", "0," * 12 + "V,,,") + ranges
    return lines


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    """September is issued and then corrected, October is a draft, and November has two days of data."""
    folder = tmp_path_factory.mktemp("sites")
    (specs := folder / "specs").mkdir()
    (specs / "tariffs.yaml").write_text(TARIFFS)
    (specs / "prices.yaml").write_text(price_text("acme", "2023-24", PRICES))
    network = Network(folder, "acme", specs=specs)
    both = (SEPTEMBER[0], OCTOBER[1])
    codes = {SHOP: "DEMAND", GAP: "FLAT", LAMP: "LAMP", GUESS: "FLAT"}
    network.load(
        csv("retailer,name,abn", f"RETA,{MARKUP},65000000101", "RETB,Second,46000000102"),
        csv(
            "nmi,from,to,retailer,own_hours",
            *(f"{nmi},2023-09-01,,RETA,17:00-19:00" for nmi in (*codes, BASIC)),
            f"{MOVER},2023-09-01,2023-10-19,RETA,",
            f"{MOVER},2023-10-20,,RETB,",
        ),
        csv(
            "nmi,suffix,from,to,tariff",
            *(f"{nmi},E1,2023-09-01,,{code}" for nmi, code in codes.items()),
            f"{BASIC},11,2023-09-01,,FLAT",
            f"{MOVER},E1,2023-09-01,2023-10-15,TOU",
            f"{MOVER},E1,2023-10-16,,FLAT",
        ),
        csv("nmi,event,start,end", ",critical_peak_import,2023-09-07 15:00,2023-09-07 16:00"),
        nem12(
            spiky(SHOP, *both, 1, {"2023-09-12 17:30": 4, "2023-09-20 03:00": 9}),
            spiky(SHOP, *both, 0, {"2023-09-12 17:30": 3}, "Q1"),
            flat(SHOP, *both, 0, "B1"),
            flat(GAP, "2023-09-01", "2023-09-09", 1),
            flat(GAP, "2023-09-12", "2023-11-02", 1),
            flat(GUESS, *SEPTEMBER, 1, quality="E"),
            flat(MOVER, "2023-09-01", "2023-10-02", 1),
            flat(MOVER, "2023-10-03", "2023-10-04", 1, intervals=96),
            partly_actual(),
            flat(STRAY, *SEPTEMBER, 1),
        ),
        nem13(read(BASIC, "2023-09-01", "2023-10-11", 400)),
    )
    network.run("2023-09")
    network.load(nem12(flat(SHOP, "2023-09-01", "2023-09-01", 2, updated="20240201000000")))
    network.backfill("2023-10-20")
    network.rate("2023-10")
    return network


@pytest.fixture(scope="module")
def served(network):
    with Served(network.store, "analyst") as served:
        yield served


@pytest.fixture
def copy(network, tmp_path):
    return Store(shutil.copytree(network.url, tmp_path / "store"))


def channels(network, nmi, month):
    snapshot = network.store.snapshot()
    return month_load(snapshot, look_up(snapshot, nmi), Month.parse(month)).channels


def hours(cells):
    """The start and end, in hours, of a day's one run of five-minute cells; or None."""
    at = cells.nonzero()[0]
    return (at[0] / 12, (at[-1] + 1) / 12) if len(at) else None


@pytest.mark.parametrize(("typed", "nmi"), [(f" {SHOP} ", SHOP), ("qaaavzzzzz", STRAY), ("QAAAV ZZZZZ3", STRAY)])
def test_a_whole_nmi_goes_straight_to_its_site(served, typed, nmi):
    assert served.get("/sites", q=typed).url.path == f"/sites/{nmi}"


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("70010", f"6 sites starting with 70010 {SHOP} {GAP}"),
        (
            "7001000009",
            "no standing data, meter data or bill for 7001000009",
        ),
        ("QAAAVZZZZZ4", "its eleventh character is not the check digit"),
        ("8", "No NMI in a sites file starts with 8"),
        ("<i>", "'<I>' is not an NMI"),
    ],
)
def test_a_search_that_finds_no_site_says_what_is_near(served, typed, said):
    assert said in words(served.get("/sites", q=typed))


def test_wrong_addresses_say_what_to_do(served):
    assert "6 sites starting with 700100000" in words(served.get("/sites/7001000009"))
    assert served.get("/sites/7001000009/bills/2023-09").status_code == 404
    assert "write YYYY-MM" in words(served.get(f"/sites/{SHOP}", month="September"))
    assert "Average weekday, over" in words(served.get(f"/sites/{GAP}", channel="Z9", day="never"))


def test_the_overview_has_who_pays_the_load_and_the_billed_peak(served):
    page = served.get(f"/sites/{SHOP}", month="2023-09")
    text = words(page)
    assert f"RETA ({MARKUP}), active, from 1 Sep 2023" in text
    assert MARKUP not in page.text
    assert "Consumption 1,499 kWh 30 of 30 days have data" in text  # 30 x 48, + 3 + 8 in spikes, + 48 corrected
    assert "Highest interval 18 kW" in text  # 9 kWh in half an hour, outside the window
    assert "Billed peak 10 kVA Top demand, over 30 minutes from 12 Sep 2023, 17:30" in text  # 8 kW and 6 kVAr
    assert "Tue 12: 51 kWh, highest 8 kW, actual" in re.search('plot close">\n<figcaption>(.*)<', page.text)[1]
    assert "20 Oct 2023 Rebilled: $4.80 on invoice" in text  # 48 kWh x 10c


def test_each_channel_has_the_windows_that_measure_it(network):
    found = channels(network, SHOP, "2023-09")
    windows = {suffix: {one.label: one.cells for one in load.windows} for suffix, load in found.items()}
    assert {suffix: list(own) for suffix, own in windows.items()} == {
        "E1": ["Critical peak", "Top demand"],
        "B1": ["Noon export"],
        "Q1": ["Top demand"],
    }
    assert hours(windows["E1"]["Top demand"][0]) == (17, 19)  # the site's own hours
    assert [hours(day) for day in windows["E1"]["Critical peak"][5:8]] == [None, (15, 16), None]
    assert [(load.unit, len(load.peaks)) for load in found.values()] == [("kW", 1), ("kW", 0), ("kVAr", 1)]


def test_windows_follow_daylight_saving_and_stop_at_a_change_of_tariff(network, served):
    september, october = (channels(network, MOVER, month)["E1"].windows for month in ("2023-09", "2023-10"))
    assert hours(september[0].cells[29]) == (16, 20)
    assert [hours(october[0].cells[day - 1]) for day in (1, 15, 16)] == [(15, 19), (15, 19), None]
    assert [(one.label, one.rest) for one in october] == [("Evening", False), ("Other times", True)]
    text = words(served.get(f"/sites/{MOVER}", month="2023-10"))
    assert "Tariff changed on 16 Oct 2023: from TOU to FLAT on E1. Retailer changed on 20 Oct 2023" in text


def test_intervals_of_any_length_are_drawn_as_power_with_their_quality(network):
    load = channels(network, MOVER, "2023-10")["E1"]
    assert load.lengths == (5, 15, 30)
    assert load.power[[0, 2, 5], 100].tolist() == [20_000, 40_000, 12_000]  # 1 kWh x 2, 1 kWh x 4 and 0.1 kWh x 12
    assert (hours(load.substituted[4]), hours(~load.present[4])) == ((0, 1), (23, 24))
    assert (load.substituted.sum(), (~load.present).sum()) == (12, 12)


def test_missing_days_are_a_gap_and_do_not_lower_the_average(served):
    page = served.get(f"/sites/{GAP}", month="2023-09")
    assert "Missing 2 days 10 to 11 September 2023" in words(page)
    month = re.search('<path class="actual" d="([^"]*)"', page.text)[1]
    assert re.findall(r"M(\d+)", month) == ["0", str(11 * 48)]
    assert month.count("h1") == 28 * 48
    assert 'class="band missing" x="30.0%" width="6.667%"' in page.text  # after 9 of 30 days, for 2
    assert "Average weekday, over 20 days" in page.text  # September has 21, and Monday the 11th is missing
    assert set(re.findall(r"<title>\d\d:\d\d: ([^<]*)", page.text)) == {"2 kW"}


def test_days_that_are_not_yet_due_are_not_called_missing(served):
    text = words(served.get(f"/sites/{GAP}", month="2023-11"))
    assert "November 2023 Not billed" in text
    assert "96 kWh 2 of 30 days have data" in text
    assert "Fri 3: no data" in text


def test_sites_without_intervals_say_what_they_have(served):
    basic = served.get(f"/sites/{BASIC}", month="2023-09")
    assert "September 2023 Billed with a later read" in words(basic)
    assert "400 kWh from 2023-09-01, read on 2023-10-11, actual" in words(basic)
    assert re.findall(r">(\d+) kWh</text>", basic.text) == ["10"]  # the top of the axis: 400 kWh over 40 days
    lamp = words(served.get(f"/sites/{LAMP}"))
    assert "This supply is unmetered" in lamp
    assert "missing" not in lamp
    silent = words(served.get(f"/sites/{GUESS}", month="2023-10"))
    assert "Consumption No data" in silent
    assert not re.search(r"\d kW", silent)
    assert "No meter data for January 2023" in words(served.get(f"/sites/{SHOP}", month="2023-01"))
    assert "the NMI is in no sites file" in words(served.get(f"/sites/{STRAY}"))


def test_a_bill_anchors_each_ledger_line_and_names_its_reversal(network, served):
    page = served.get(f"/sites/{SHOP}/bills/2023-09")
    lines = network.lines(nmi=SHOP)
    assert re.findall(r'id="line-(\d+)"', page.text) == [str(line["line"]) for line in lines]
    assert "Energy, -$145.10 Reversal" in words(page)  # 1,451 kWh x 10c
    assert "Amount $181.90" in words(page)  # 1,499 kWh x 10c + 10 kVA x 30 days x 10c + 2 kWh x $1
    assert f'href="/invoices/{lines[0]["invoice"]}"' in page.text


def test_held_drafted_and_unrated_months_explain_themselves(served):
    assert "missing E1 2023-09-10 to 2023-09-11 (2 days)" in words(served.get(f"/sites/{GAP}/bills/2023-09"))
    draft = served.get(f"/sites/{GAP}/bills/2023-10")
    assert "Bill for October 2023 In a draft" in words(draft)
    assert "1,488 kWh x $0.10/kWh = $148.80" in words(draft)  # 31 x 48
    assert re.search(r'href="/drafts/[0-9a-f]{12}"', draft.text)
    assert "November 2023 has not been rated" in words(served.get(f"/sites/{GAP}/bills/2023-11"))


def forms(page):
    return [unescape(name) for name in re.findall(r'<form method="post"[^>]* id="(\w+)"', page.text)]


@pytest.mark.slow
def test_a_hold_needs_a_reason_and_a_stale_release_accepts_nothing(console, copy):
    served, page = console(copy), f"/sites/{GUESS}?month=2023-09"

    def drawn():
        return re.search(r'name="as_of" value="(\d+)"', served.get(page).text)[1]

    def post(action, reason, as_of=None):
        return served.post(page, f"/sites/{GUESS}/{action}", month="2023-09", reason=reason, as_of=as_of or drawn())

    assert forms(served.get(page)) == ["release", "hold", "note"]
    assert forms(served.get(f"/sites/{MOVER}", month="2023-10")) == ["estimate", "hold", "note"]  # for its nulls
    assert post("hold", " ").is_error
    unheld, changed = drawn(), f"someone has held or released {GUESS}"
    assert "A bill already sent stands" in words(post("hold", "Meter is faulty"))
    assert all(changed in words(post(action, "Unaware of it", unheld)) for action in ("release", "estimate"))
    held = drawn()
    assert "the hold is lifted. It is still held" in words(post("release", "Meter was tested", held))
    assert changed in words(post("release", "Meter was tested", held))
    with pytest.raises(NetbillError, match="analyst has just decided"):  # as when both clicks are in flight
        release(copy, [GUESS], Month(2023, 9), "Meter was tested", as_of=int(held))
    accepted = post("release", "Agreed with the retailer")
    assert "the provider's estimates are accepted" in words(accepted)
    assert "Held by hand: Meter is faulty by analyst" in words(accepted)
    assert forms(accepted) == ["hold", "note"]
    assert "is not held" in words(post("release", "Again"))


def test_a_note_goes_on_any_month_and_reaches_the_queue_if_it_is_held(console, copy):
    served = console(copy)
    for month in ("2023-11", "2023-09"):
        page = served.post(f"/sites/{GAP}", f"/sites/{GAP}/note", month=month, note=f"{MARKUP} {month}")
    assert f"Note: {MARKUP} 2023-11 by analyst Nov 2023" in words(page)
    assert MARKUP not in page.text
    assert hold_queue(copy.snapshot(), nmis=(GAP,), priced=False)["note"].to_pylist() == [f"{MARKUP} 2023-09"]
    assert served.post(f"/sites/{GAP}", "/sites/7001000009/note", month="2023-09", note="x").status_code == 404


def test_a_store_with_no_sites_says_what_to_load(console, network, tmp_path):
    empty = Network(tmp_path, "acme", specs=network.folder / "specs")
    assert "No sites have been loaded" in words(console(empty.store).get("/sites", q=SHOP))


@pytest.mark.slow
def test_an_analyst_works_a_site_in_a_browser(console, copy, browser):
    console(copy).open(browser, "/sites", width=1024).follow("#search", keys=f"{GAP}\n")
    browser.follow(".months a.held").follow(".plot.whole a:nth-of-type(10)")
    assert browser.text(".plot.close figcaption") == "Sun 10: missing"
    assert not browser.scrolls_sideways()
    browser.fill("#estimate input[name=reason]", "No data will come").follow("#estimate button")
    assert "missing days will be estimated" in browser.text(".message")
    assert "Released, and not yet billed" in browser.text("#load")
    assert "withdraws the decision to estimate" in browser.text("#hold")
    browser.follow("#note input[name=note]", keys="Provider told\n")
    browser.follow(".months a.drafted").follow("#hold input[name=reason]", keys="Query from the retailer\n")
    assert browser.text("#load h2") == "October 2023 Held"
    browser.follow("#release input[name=reason]", keys="Answered\n")
    assert browser.texts("#history strong")[:4] == ["Released:", "Held by hand:", "Note:", "Released on an estimate:"]
    browser.follow("#bills a", "October 2023").find("#lines tbody a").click()
    assert "$148.80" in browser.text(".line:target h2")
    assert not browser.scrolls_sideways()
    assert browser.errors() == []


def test_a_first_bill_that_waits_in_a_correction_shows_its_peak(tmp_path, console):
    network = Network(tmp_path)
    network.site(SHOP, "025")
    network.run("2023-07")  # held, with no data
    network.load(nem12(spiky(SHOP, "2023-07-01", "2023-07-31", 1, {"2023-07-12 17:30": 4})))
    network.rate("2023-07")
    assert "peak 8 kW" in words(console(network.store).get(f"/sites/{SHOP}"))  # 4 kWh in half an hour
