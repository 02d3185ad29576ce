"""Comparing a site's tariffs, and changing one.

Site A is on FLAT and uses 0.5 kWh in every half-hour, which is 24 kWh a day, 4 of them in the evening. A day costs:
FLAT 50 + 24 x 10 = 290c; TOU 4 x 25 + 20 x 5 = 200c; DEAR 24 x 20 = 480c; OLD 24 x 1 = 24c.
It has data for two months, both issued: one beyond the back-billing limit of nine months, and one within it.
"""

import re
import shutil
from html import unescape
from pathlib import Path

import pytest

from netbill.console.hosting import Visitor
from netbill.console.server import TokenHosting
from netbill.model.money import dollars
from netbill.model.periods import Month, day_date, today
from netbill.reassignment.reassign import reassignments
from netbill.render.html import long_month
from support.acme import YEAR, acme
from support.billing import A, B, Network, net
from support.console import Served, words
from support.meter_files import flat, nem12, nem13, read

OLD, NEW = Month.of(today()) - 11, Month.of(today()) - 2
DAYS, START = OLD.days + NEW.days, day_date(OLD.first)
BY_READ, NO_DATA = "7001000003", "7001000004"
PAGE, CHANGE = f"/sites/{A}/tariffs", f"/sites/{A}/tariffs/change"
CORRECTION = {"tariff": "DEAR", "from": str(START), "correction": "Keyed <b>wrongly</b>"}


def data(nmi, month, value=0.5, suffix="E1", days=None, **record):
    return flat(nmi, day_date(month.first), day_date(month.first + (days or month.days) - 1), value, suffix, **record)


def short(month):
    return f"{long_month(month)[:3]} {month.year}"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    network = acme(tmp_path_factory.mktemp("acme"))
    network.site(A, "FLAT", since=START)
    network.load(nem12(data(A, OLD), data(A, NEW)))
    for month in (OLD, NEW):
        network.run(str(month))
    since = day_date((NEW - 1).first)
    network.site(B, "FLAT", since=since)
    network.site(BY_READ, "FLAT", "11", since=since)
    network.site(NO_DATA, "FLAT", since=today())
    whole = [data(B, month, value, suffix) for month in (NEW - 1, NEW) for value, suffix in ((0.5, "E1"), (0.25, "B1"))]
    network.load(nem12(*whole, data(B, NEW, 0, "Q1"), data(B, NEW + 1, days=3)))
    network.load(nem13(read(BY_READ, since, day_date((NEW - 1).first + 40), 100)))
    network.store.stop_writing()
    return network


@pytest.fixture(scope="module")
def served(built):
    """The console of a store that no test may change, by so much as a scratch file."""

    def listing():
        return {path: path.stat().st_mtime_ns for path in Path(built.url).rglob("*")}

    before = listing()
    with Served(built.store, "analyst") as served:
        yield served
    assert listing() == before


@pytest.fixture
def network(built, tmp_path):
    shutil.copytree(built.url, tmp_path / "store")
    return Network(tmp_path, "acme")


def form_of(preview):
    fields = re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', preview.text)
    return {name: unescape(value) for name, value in fields}


def test_the_open_tariffs_of_its_class_are_ranked_over_the_months_with_data(served):
    said = words(served.get(PAGE))
    ranked = [
        "1 TOU Time of use Open",
        f"{dollars(200 * DAYS)} {dollars(-90 * DAYS)} Preview 2 FLAT Flat Present",
        f"{dollars(50 * DAYS)} {dollars(240 * DAYS)} {dollars(290 * DAYS)} 3 DEAR",
        f"{dollars(480 * DAYS)} +{dollars(190 * DAYS)} Preview KVA Home demand Open Not ranked",
    ]
    assert [row for row in ranked if row not in said] == []
    assert f"for {DAYS} days" in said and f"Left out, {short(OLD + 1)} to {short(NEW - 1)}:" in said
    assert f"KVA cannot be priced for {short(OLD)}, {short(NEW)}:" in said and "$0.00" not in said
    assert f"Peak energy {4 * DAYS} kWh {dollars(100 * DAYS)}" in said
    assert "Preview a change to OLD" not in served.get(PAGE).text and "change to SHOP" not in served.get(PAGE).text


def test_other_tariffs_months_and_prices_can_be_chosen(served):
    page = served.get(PAGE, tariff="old", first=NEW, last=NEW, prices=YEAR - 3)
    # FLAT's day then cost 50 + 24 x 20 = 530c.
    assert f"{dollars(24 * NEW.days)} {dollars((24 - 530) * NEW.days)}" in words(page)
    assert "1 OLD Old <b>flat</b> OLD is closed to a site on FLAT. Not open" in words(page) and "<b>" not in page.text
    assert "Left out" not in words(page)


def test_a_tariff_that_lacks_a_month_has_no_total_and_a_month_still_arriving_is_not_used(served):
    said = words(served.get(f"/sites/{B}/tariffs"))
    # KVA in the month with a Q channel: 24c a day, and 1 kVA at $1.
    assert f"Over {short(NEW)} alone, KVA costs {dollars((290 - 24) * NEW.days - 100)} less" in said
    assert "KVA Home demand Open Not ranked" in said and "Left out" not in said
    assert f"1 DEAR Dear Open Energy: {dollars(24 * 3 * (NEW.days + (NEW - 1).days))}" in said  # at its own 3c


def test_a_basic_meter_is_compared_on_its_reads(served):
    said = words(served.get(f"/sites/{BY_READ}/tariffs"))
    # FLAT: 40 days x 50c + 100 kWh x 10c = $30. DEAR: 100 x 20c = $20.
    assert "for 40 days" in said and "$20.00 -$10.00" in said and "TOU cannot be priced" in said


@pytest.mark.parametrize(
    ("path", "status", "says"),
    [
        (f"/sites/{NO_DATA}/tariffs", 200, "No meter data for this site"),
        (f"/sites/{NO_DATA}/tariffs/change?tariff=TOU&from={today()}", 200, "The yearly effect is not known"),
        (f"{PAGE}?first={OLD + 1}&last={OLD + 1}", 200, "None of these months can be priced"),
        ("/sites/7001999999/tariffs", 404, "has no tariff for 7001999999"),
        ("/sites/é/tariffs", 404, "has no tariff for"),
        (f"{PAGE}?first={NEW}&last={OLD}", 400, "not after the last"),
        (f"{PAGE}?tariff=SUN", 400, "SUN is not one of the tariffs for E1"),
        (f"{PAGE}?prices=1999", 400, "Acme has no prices for 1999"),
        (CHANGE, 400, "Choose the new tariff"),
        (f"{CHANGE}?tariff=TOU&from=soon", 400, "is not a date"),
        (f"{CHANGE}?tariff=TOU&from={START}&correction=yes", 400, "what the error was"),
        (f"{CHANGE}?tariff=NOPE&from={START}", 200, "Acme has no tariff 'NOPE'"),
        (f"{CHANGE}?tariff=FLAT&from={START}", 200, "Already in force"),
    ],
)
def test_what_cannot_be_done_is_said(served, path, status, says):
    answer = served.get(path)
    assert answer.status_code == status and says in words(answer)


def test_a_refusal_gives_the_rule_and_its_source_and_cannot_be_recorded(served):
    preview = served.get(CHANGE, tariff="TOU", **{"from": START})
    assert "Refused. E1 from FLAT to TOU" in words(preview)
    assert "may not be backdated. No change is backdated. Source: Guide, clause 3" in words(preview)
    assert f"Effect in a year {dollars(-90 * 365)} scaled from {dollars(-90 * DAYS)} over {DAYS} days" in words(preview)
    assert 'method="post"' not in preview.text


def test_a_few_days_are_not_scaled_to_a_year(network, console):
    network.site("7001000005", "FLAT", since=day_date(NEW.last))
    network.load(nem12(flat("7001000005", day_date(NEW.last), day_date(NEW.last), 0.5)))
    preview = console(network.store).get("/sites/7001000005/tariffs/change", tariff="TOU", **{"from": today()})
    assert "Effect in 1 day -$0.90 too little data" in words(preview)


def test_a_month_that_the_new_tariff_cannot_price_is_not_shown_as_no_change(served):
    said = words(served.get(CHANGE, **CORRECTION | {"tariff": "KVA"}))
    assert "The effect on 2 months is not known" in said and "The yearly effect is not known" in said
    assert "$" not in said and "No issued bill would change" not in said
    assert "The site may be held on it." in said


def test_recording_a_change_that_cannot_be_priced_promises_no_rebill(console, network):
    served = console(network.store)
    said = words(served.client.post(CHANGE, data=form_of(served.get(CHANGE, **CORRECTION | {"tariff": "KVA"}))))
    assert "No issued month can be rebilled yet" in said and "keeps its bill, but cannot be rated" in said


def test_a_first_export_tariff_is_previewed(served):
    said = words(served.get(f"/sites/{B}/tariffs/change", tariff="SUN", suffix="b1", **{"from": today()}))
    assert "Allowed. B1 from no tariff to SUN" in said and "may be held" not in said
    assert f"Effect in a year {dollars(-12 * 2 * 365)}" in said  # 12 kWh a day, at 2c


def test_one_who_may_only_look_sees_the_preview_but_no_button(served, monkeypatch):
    async def look_only(hosting, request):
        return Visitor("auditor", may_act=False, may_approve=False)

    monkeypatch.setattr(TokenHosting, "admit", look_only)
    preview = served.get(CHANGE, **CORRECTION)
    assert f"Further charge to the retailer {dollars(190 * NEW.days)}" in words(preview)
    assert 'method="post"' not in preview.text


@pytest.mark.slow
def test_the_previewed_effect_is_what_a_backfill_then_issues(network, console, browser):
    console(network.store).open(browser, PAGE, 1024).follow("a[aria-label='Preview a change to DEAR']")
    assert "Allowed." in browser.text("#answer") and "No issued bill would change" in browser.text("#rebilling")
    browser.driver.execute_script("document.querySelector('[name=from]').value = arguments[0]", str(START))
    browser.fill("[name=correction]", "Keyed <b>wrongly</b>").follow("button", "Preview again")
    assert "Allowed only as a correction" in browser.text("#answer") and not browser.scrolls_sideways()
    # Each day rises by 480 - 290 = 190c, and the old month's rise is waived.
    assert [row.split("\t")[3:] for row in browser.texts("#rebilling tbody tr:not(.total)")] == [
        [dollars(290 * OLD.days), dollars(480 * OLD.days), dollars(190 * OLD.days), "$0.00"],
        [dollars(290 * NEW.days), dollars(480 * NEW.days), "", f"+{dollars(190 * NEW.days)}"],
    ]
    assert not reassignments(network.store.snapshot())

    browser.follow("#record button")
    assert "The next backfill rebills" in browser.text(".message") and f"backfill --nmi {A}" in browser.text("#earlier")
    assert "analyst\tKeyed <b>wrongly</b>\nOverrode: Backdating" in browser.text("#earlier")
    assert not browser.scrolls_sideways() and not browser.errors()
    network.backfill(today(), nmis=(A,))
    assert net(network, "month", issue_date=today()) == {str(NEW): 190 * NEW.days}
    assert net(network, "month", kind="waiver") == {str(OLD): -190 * OLD.days}


@pytest.mark.slow
def test_a_change_is_recorded_only_as_it_was_shown_and_only_once(network, console):
    served = console(network.store)
    form = form_of(served.get(CHANGE, **CORRECTION))
    network.load(nem12(data(A, NEW, 1, updated="20240202000000")))
    for stale in (form, form_of(served.get(CHANGE, **CORRECTION)) | {"tariff": "TOU"}):
        refused = served.client.post(CHANGE, data=stale)
        assert refused.status_code == 409 and "has changed since the preview" in words(refused)
    assert not reassignments(network.store.snapshot())

    preview = served.get(form["back"])
    # The month's use has doubled: a day is now 48 x 20 = 960c on DEAR, and would rise by 24 x 10 = 240c on FLAT.
    assert f"Further charge to the retailer {dollars((960 - 290) * NEW.days)}" in words(preview)
    assert f"Due without this change +{dollars(240 * NEW.days)}" in words(preview)
    assert "Recorded:" in words(served.client.post(CHANGE, data=form_of(preview)))
    assert "is already on DEAR" in words(served.client.post(CHANGE, data=form_of(preview)))
    assert len(reassignments(network.store.snapshot())) == 1


@pytest.mark.slow
def test_a_recent_change_makes_the_others_wait(network, console):
    served = console(network.store)
    form = form_of(served.get(CHANGE, tariff="TOU", **{"from": today()}))
    said = words(served.client.post(CHANGE, data=form))
    assert "No issued month changes" in said and re.search(r"FLAT Flat It was reassigned from [^.]+\. Not yet", said)


@pytest.mark.slow
def test_an_old_stores_preview_allows_for_the_newer_specs_that_recording_brings(tmp_path, console):
    served = console(shutil.copytree(Path(__file__).parents[1] / "data" / "store-format-2", tmp_path / "store"))
    preview = served.get(CHANGE, **CORRECTION | {"tariff": "025", "from": "2024-01-10"})
    assert "Credit to the retailer" in words(preview)
    assert "Recorded:" in words(served.client.post(CHANGE, data=form_of(preview)))
