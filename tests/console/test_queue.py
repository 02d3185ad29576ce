"""The console's queue: listing, downloading, and acting on what was on the screen."""

import re
import shutil
from html import unescape
from pathlib import Path

import pytest

from netbill.casework.queue import kept
from netbill.console.hosting import Visitor
from netbill.console.pages.queue import actions, cached_rows
from netbill.console.server import TokenHosting
from support.billing import Network
from support.console import Served, words
from support.queues import JULY_BILL, A, Analyst, B, C, D, E, days_to, held_july

WHY = ("--reason", "agreed on Monday")
# $13.80 of fixed charges, and 6.446 c for each of B's 1,488 kWh, C's 2,976 and D's 4,464.
WORTH = {B: JULY_BILL, C: "205.63", D: "301.55"}


@pytest.fixture(scope="module")
def july(tmp_path_factory):
    network = held_july(tmp_path_factory.mktemp("july"))
    network.run("2023-07")
    return network


@pytest.fixture(scope="module")
def august(july, tmp_path_factory):
    """In August's draft A uses nothing, which is two review items."""
    folder = tmp_path_factory.mktemp("august")
    shutil.copytree(july.url, folder / "store")
    network = Network(folder)
    network.load(days_to(A, "2023-08-31", 0, first="2023-08-01"))
    network.rate("2023-08")
    return network


@pytest.fixture(scope="module")
def looking(july):
    with Served(july.store, "analyst") as served:
        yield served


@pytest.fixture
def working(netbill, console, tmp_path, july):
    """Call it for a console on a copy of a store, and a colleague at the command line."""

    def start(network=july):
        shutil.copytree(network.url, tmp_path / "store")
        colleague = Analyst(netbill, Network(tmp_path))
        return console(colleague.network.store), colleague

    return start


def ticks(page):
    return re.findall(r'name="tick" value="([^"]+)"', page.text)


def sites(page):
    return re.findall(r'<a class="id" href="/sites/(\w+)\?month=', page.text)


def field(page, name):
    return unescape(re.search(rf'name="{name}" value="([^"]*)"', page.text)[1])


def preview(served, path, **where):
    """What an action on all that a filter matches would do."""
    seen = field(served.get(path.rpartition("/")[0], **where), "seen")
    return served.get(path, rows="all", seen=seen, **where)


def confirm(served, page, **typed):
    return served.client.post(page.url, data={name: field(page, name) for name in ("form_token", "as_of")} | typed)


def test_holds_come_largest_first_with_what_they_are_worth(looking):
    page = looking.get("/queue")
    said = words(page)
    assert sites(page) == [D, D, C, B, E]
    assert "Site-months 4 4 unassigned Worth about $616.90 Not priced 1" in said  # 109.72 + 205.63 + 301.55
    assert "Load NEM12 data for the missing days 2 $411.27" in said  # B and D
    assert all(f"${dollars}" in said for dollars in WORTH.values()) and "As above" in said and "$0.00" not in said


@pytest.mark.parametrize(
    ("asked", "options", "found"),
    [
        ({"reason": "missing_data"}, "--reason missing_data", [D, B]),
        ({"retailer": "reta", "provider": "SOUTH"}, "--retailer RETA --provider SOUTH", [E]),
        ({"tariff": ["010", "999"], "min_dollars": "$205.63"}, "--min-estimate 205.63", [D, D, C]),
        ({"nmi": f"{B}, {C}", "month": "2023-07"}, f"--nmi {B} --nmi {C}", [C, B]),
        ({"max_days_left": "30", "sort": "nmi", "reverse": 1}, "--max-days-left 30 --sort nmi --reverse", [D, D, C, B]),
        ({"owner": "analyst"}, "--owner analyst", []),
    ],
)
def test_a_filter_finds_and_downloads_what_the_command_exports(looking, netbill, july, asked, options, found):
    assert sites(looking.get("/queue", **asked)) == found
    exported = Analyst(netbill, july).does("export", "holds", "--sort", "estimate", *options.split())
    assert looking.get("/queue/download", **asked).text == exported


@pytest.mark.parametrize(
    "asked", [{"min_dollars": "<i>lots"}, {"month": "July"}, {"reason": "zero_use"}, {"nmi": "7!"}, {"sort": "site"}]
)
def test_a_filter_that_cannot_be_read_comes_back_with_the_cause(looking, asked):
    page = looking.get("/queue", **asked)
    assert page.status_code == 400 and "That filter cannot be used" in words(page) and "<i>" not in page.text
    assert not sites(page)


def test_empty_queues_say_what_to_do(looking, console, tmp_path):
    assert "Nothing is waiting for review" in words(looking.get("/queue/review"))
    assert "March 2024 has not been rated" in words(looking.get("/queue/review", month="2024-03"))
    assert "No rows were ticked" in words(looking.get("/queue/release"))
    new = console(Network(tmp_path).store)
    assert all("netbill rate MONTH" in words(new.get(page)) for page in ("/queue", "/queue/review"))


def test_a_store_of_the_first_format_is_listed(console, netbill, tmp_path):
    (old,) = {log.parent for log in Path(__file__).parents[1].glob("data/store-format-1/**/log")}
    served = console(store := shutil.copytree(old, tmp_path / "store"))
    for page, what in (("/queue", "holds"), ("/queue/review", "review")):
        assert served.get(page).status_code == 200
        assert served.get(f"{page}/download").text == netbill("export", what, "--sort", "amount", "--store", store).out


def test_a_visitor_who_may_only_look_has_nothing_to_tick(looking, monkeypatch):
    async def look_only(self, request):
        return Visitor("auditor", may_act=False)

    monkeypatch.setattr(TokenHosting, "admit", look_only)
    page = looking.get("/queue")
    assert len(sites(page)) == 5 and not ticks(page) and "Assign" not in words(page)


def test_all_that_match_are_assigned_and_noted_and_what_is_typed_stays_text(working):
    served, colleague = working()
    page = confirm(served, preview(served, "/queue/assign", reason="missing_data"), to="<b>metering", reason="theirs")
    assert "Assigned 2 site-months to <b>metering." in words(page) and sites(page) == [D, B]
    commit = colleague.commits[-1]
    assert (commit.user, commit.facts["reason"]) == ("analyst", "theirs")
    page = confirm(served, preview(served, "/queue/note", owner="<b>metering"), note='="><b>asked')
    assert words(page).count('="><b>asked') == 3 and "<b>" not in page.text
    assert sites(served.get("/queue", unowned=1)) == [C, E]
    assert "'=" in served.get("/queue/download", note="asked").text
    page = preview(served, "/queue/assign", nmi=B)
    assert confirm(served, page, to="", reason="why").status_code == 400
    assert confirm(served, page, to="analyst", reason="").status_code == 409
    assert "Unassigned 1 site-month." in words(confirm(served, page, to="analyst", unassign=1, reason="away"))


def test_an_action_is_refused_if_what_it_was_shown_has_changed(working):
    served, colleague = working()
    *_, of_c, of_b, _ = ticks(served.get("/queue"))
    unowned = preview(served, "/queue/assign", unowned=1)
    ticked = {tick: served.get("/queue/assign", tick=tick) for tick in (of_b, of_c)}
    colleague.does("queue", "assign", B, "--to", "metering", *WHY)
    for page in (unowned, ticked[of_b]):
        refused = confirm(served, page, to="analyst", reason="mine now")
        assert refused.status_code == 409 and "Nothing was done" in words(refused) and "mine now" in words(refused)
    assert confirm(served, ticked[of_c], to="analyst", reason="mine now").status_code == 200
    retailers = preview(served, "/queue/note", retailer="RETA")
    colleague.does("hold", A, "2023-07", *WHY)
    assert confirm(served, retailers, note="asked").status_code == 409
    assert colleague.holds("--held-for", "missing_data", "--held-for", "estimated_data", columns="owner,note") == [
        ("metering", ""),
        ("analyst", ""),
        *[("", "")] * 2,
    ]


def test_a_colleague_who_commits_first_keeps_the_case(working, monkeypatch):
    served, colleague = working()
    page, assign = preview(served, "/queue/assign", nmi=B), actions.annotations.assign

    def overtaken(*arguments):
        monkeypatch.setattr(actions.annotations, "assign", assign)
        colleague.does("queue", "assign", B, "--to", "metering", *WHY)
        return assign(*arguments)

    monkeypatch.setattr(actions.annotations, "assign", overtaken)
    assert "someone has worked on one" in words(confirm(served, page, to="analyst", reason="mine"))
    assert colleague.holds("--owner", "metering") == [B]


def test_a_release_is_tried_first_and_again_after_a_load(working):
    served, colleague = working()
    files = set(Path(colleague.network.url).rglob("*"))
    page = preview(served, "/queue/release")
    assert "Would be released 2 Refused 2" in words(page) and "worth about $507.18" in words(page)  # C and D
    assert sites(page) == [B, E, D, C] and "It cannot be released: E1 has no data on 3 day(s)" in words(page)
    assert set(Path(colleague.network.url).rglob("*")) == files
    colleague.network.load(days_to(C, "2023-07-31", 900, updated="20240202000000"))
    assert "the store has had a load" in words(confirm(served, page, reason="agreed"))
    assert colleague.holds("--status", "released") == []


@pytest.mark.slow
def test_holds_and_releases_by_hand_are_followed_without_listing_the_queue_again(working, monkeypatch):
    served, colleague = working()
    served.get("/queue")
    listings, listed_holds = [], kept.listed_holds

    def counted(snapshot, month, scope, *arguments, **options):
        listings.append(len(scope.sites))
        return listed_holds(snapshot, month, scope, *arguments, **options)

    monkeypatch.setattr(kept, "listed_holds", counted)
    for step in (("hold", A, "2023-08"), ("queue", "note", A), ("release", C, "2023-07"), ("release", A, "2023-08")):
        colleague.does(*step, *WHY)
        assert served.get("/queue/download").text == colleague.does("export", "holds", "--sort", "estimate")
    assert listings == [1, 1, 1]


def test_beyond_its_bounds_the_console_rates_nothing_and_gives_the_command(working, august, monkeypatch):
    monkeypatch.setattr(cached_rows, "MOST_PRICED", 4)  # each month holds four sites
    monkeypatch.setattr(actions, "MOST_RELEASED", 1)
    served, _ = working(august)
    said = words(served.get("/queue", month="2023-08", retailer="RETB"))
    assert "Worth about Unknown Not priced 2" in said and "netbill export holds --month 2023-08 --retailer RETB" in said
    assert "holds-unpriced.csv" in served.get("/queue/download").headers["content-disposition"]
    assert "Worth about $616.90" in words(served.get("/queue", month="2023-07"))
    page = preview(served, "/queue/estimate", retailer="RETB")
    assert "netbill queue release --all --estimate --retailer RETB --reason WHY --dry-run" in words(page)
    form = preview(served, "/queue/note", retailer="RETB")
    posted = served.client.post(page.url, data={"form_token": field(form, "form_token"), "reason": "outage"})
    assert "at most 1 at once" in words(posted)


def test_review_items_are_cleared_and_reopened(working, august):
    served, colleague = working(august)
    page = served.get("/queue/review")
    assert sites(page) == [A, A] and "Items 2 2 unassigned Amount $191.84" in words(page)  # 1,488 kWh less, twice
    page = confirm(served, served.get("/queue/review/clear", tick=ticks(page)[1]), reason="vacant")
    assert "Cleared 1 review item." in words(page) and colleague.review(columns="reason") == ["unusual_bill"]
    colleague.does("hold", A, "2023-08", *WHY)
    assert served.get("/queue/review/download", status="all").text == colleague.does("export", "review", "--all")
    page = confirm(served, preview(served, "/queue/review/reopen", status="all"), reason="not vacant")
    assert "Reopened 1 review item; 1 needed no change." in words(page) and colleague.review() == [A, A]


@pytest.mark.slow
def test_an_analyst_works_the_queue_in_a_browser(working, browser):
    served, colleague = working()
    served.open(browser, "/queue", 1024).find("[data-ticks]").click()
    assert not browser.scrolls_sideways()
    browser.follow("button", "Assign…").follow("[name=reason]", keys="mine this week\n").follow("a", "Mine")
    assert len(browser.texts(".cases tbody tr")) == 5
    browser.find(f"[aria-label^='{E}']").click()
    browser.follow("button", "Add a note…").fill("textarea[name=note]", "asked for the tariff").follow("button.primary")
    assert "asked for the tariff" in browser.texts(".cases tbody tr")[-1]
    browser.find(f"[aria-label^='{C}']").click()
    browser.follow("button", "Release…").follow("[name=reason]", keys="agreed with RETB\n")
    assert "The next run or backfill bills" in browser.text(".message")
    browser.find("[name=provider] option", "NORTH").click()
    browser.follow("button", "Filter").find("[name=rows][value=all]").click()
    browser.follow("button", "Release on an estimate…").fill("[name=reason]", "outage").follow("button.primary")
    # D has no actual day to stand in for the missing ones.
    assert "(1 on like days); 1 could not be" in browser.text(".message") and not browser.errors()
    saved = served.client.get(browser.find("a", "Download CSV").get_attribute("href"))
    assert saved.text == colleague.does("export", "holds", "--provider", "NORTH", "--sort", "estimate")
    colleague.network.backfill("2023-08-20")
    assert sites(served.get("/queue")) == [D, D, E]
