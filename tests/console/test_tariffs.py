"""The tariff book, and a tariff's page."""

import re

import pytest

from netbill.specs.describe import months_text
from netbill.specs.files import bundled_files
from netbill.specs.loader import load_book
from netbill.specs.week import seasons_of
from support.acme import YEAR, acme
from support.billing import B
from support.console import Served, words


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with Served(acme(tmp_path_factory.mktemp("acme")).store, "analyst") as served:
        yield served


def drawn(response):
    return re.findall(r"<title>(\w[\w ]* \d\d:\d\d-\d\d:\d\d: [^<]+)</title>", response.text)


def test_the_book_gives_each_tariffs_status_charges_and_years(served):
    page = served.get("/tariffs")
    assert f"TOU Time of use Home Open Time of use {YEAR - 3} to {YEAR}" in words(page)
    assert "OLD Old <b>flat</b> Home Closed Energy" in words(page) and "<b>" not in page.text
    # This year's are not listed, since its demand has no price.
    assert f"SHOP Shop Business Open Energy, demand None {YEAR - 3} to {YEAR - 1}" in words(page)


@pytest.mark.parametrize(
    ("query", "codes"),
    [
        ({"q": "DEMAND home"}, ["KVA"]),
        ({"class": "Business"}, ["SHOP"]),
        ({"status": "closed"}, ["OLD"]),
        ({"q": "?"}, []),
    ],
)
def test_the_book_is_filtered(served, query, codes):
    assert re.findall(r'href="/tariffs/(\w+)"', served.get("/tariffs", **query).text) == codes


def test_a_week_has_its_season_version_and_public_holidays(served):
    summer = served.get("/tariffs/SHOP", month=1)
    demand = [title.split(" 09:00-17:00")[0] for title in drawn(summer) if "Summer demand" in title]
    assert demand == ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"]
    assert "Public holiday 00:00-24:00: Energy" in drawn(summer)
    assert '"page">Dec to Feb<' in summer.text and "Brisbane, which has no daylight saving" in words(summer)
    assert "No price on some or all days for Summer demand" in words(summer)
    for other in ({"month": 3}, {"month": 1, "version": "1970-01-01"}):
        assert {title.split(": ")[1] for title in drawn(served.get("/tariffs/SHOP", **other))} == {"Energy"}


def test_windows_are_drawn_on_their_own_clock_and_a_controlled_load_apart():
    version = load_book("sapn", bundled_files("sapn")).tariffs["RESELE"].versions[-1]
    summer, winter = seasons_of(version)
    general, controlled = summer.weeks
    assert (months_text(summer.months), months_text(winter.months)) == ("Nov to Mar", "Apr to Oct")
    assert (general.clock, general.has_daylight_saving) == ("Australia/Adelaide", True)
    assert ("peak_energy", 17 * 60, 21 * 60) in general.days[0].hours
    assert (controlled.circuit, controlled.has_daylight_saving) == ("controlled", False)


def test_prices_are_as_published_and_only_a_web_address_is_a_link(served):
    flat, shop = served.get("/tariffs/flat"), served.get("/tariffs/SHOP")
    assert "Energy c/kWh 6.5 2.5 1.0 10.0 [1]" in words(flat) and "Unofficial [" not in words(flat)
    assert f'<a href="https://example.com/prices?year={YEAR}&amp;a=1" rel="noreferrer"' in flat.text
    assert f"31 Dec {YEAR} Unofficial" in words(shop) and "[1] javascript:alert(1) <i>copy</i>" in words(shop)
    assert 'href="javascript' not in shop.text and "<i>copy" not in shop.text


def test_a_sites_own_prices_are_shown_when_it_is_chosen(served):
    assert "Energy c/kWh 20 [1]" in words(served.get("/tariffs/DEAR"))
    assert "Energy c/kWh 3 [1] [1] Contract" in words(served.get("/tariffs/DEAR", nmi=B))


def test_only_the_rules_that_bear_on_a_tariff_are_listed(served):
    assert "OLD takes no new sites Guide, clause 1" in words(served.get("/tariffs/OLD"))
    assert "OLD takes no new sites" not in words(served.get("/tariffs/TOU"))


def test_an_unknown_code_is_not_found(served):
    answer = served.get("/tariffs/A/<b>")
    assert answer.status_code == 404 and "has no A/<b>" in words(answer)


@pytest.mark.slow
def test_a_tariff_is_found_and_its_week_seen_in_a_browser(served, browser):
    served.open(browser, "/tariffs", 1024).follow("input[name=q]:not(#search)", keys="time\n").follow("tbody a", "TOU")
    peak, day = (browser.find(selector).rect for selector in (".week g.high rect", ".week g.low rect"))
    assert (peak["x"] - day["x"]) / peak["width"] == pytest.approx(16 / 4, abs=0.05)  # from 16:00, for four hours
    assert "kWh, 16:00-20:00" in browser.text("#charges")
    assert not browser.scrolls_sideways() and not browser.errors()
