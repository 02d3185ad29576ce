"""Working the review items."""

from pathlib import Path

import pytest

from support.billing import Network
from support.queues import A, Analyst, B, C, connect, days_to

WHY = ("--reason", "a new pool pump")


def august(nmi, value, **record):
    return days_to(nmi, "2023-08-31", value, first="2023-08-01", **record)


@pytest.fixture
def analyst(netbill, tmp_path):
    """In August's draft A is steady, B uses ten times as much as in July, and C nothing, which is two items."""
    network = Network(tmp_path)
    connect(network, (A, "RETA", "010"), (B, "RETA", "010"), (C, "RETB", "010"))
    network.load(*(days_to(nmi, "2023-07-31") for nmi in (A, B, C)))
    network.run("2023-07")
    network.load(august(A, 1), august(B, 10, sender="NORTH"), august(C, 0))
    network.rate("2023-08")
    return Analyst(netbill, network)


def test_each_item_has_its_own_owner_and_note_and_is_filtered_as_a_hold_is(analyst):
    analyst.does("queue", "assign", "--review", "--held-for", "zero_use", "--to", "kim", *WHY)
    analyst.does("queue", "note", "--review", "--retailer", "RETA", "--text", "asked")
    header = analyst.does("export", "review").splitlines()[0]
    assert header == "month,nmi,reason,detail,amount,retailer,tariff,provider,owner,note,status"
    # $13.80 and 14,880 kWh x 6.446 c; and the 1,488 kWh that C no longer uses.
    assert analyst.review(columns="nmi,reason,amount,retailer,tariff,provider,owner,note") == [
        (B, "unusual_bill", "972.96", "RETA", "010", "NORTH", "", "asked"),
        (C, "unusual_bill", "95.92", "RETB", "010", "MDP", "", ""),
        (C, "zero_use", "95.92", "RETB", "010", "MDP", "kim", ""),
    ]
    assert (analyst.review("--min-estimate", "100"), analyst.review("--unowned")) == ([B], [B, C])
    analyst.does("hold", B, "2023-08", *WHY)
    assert analyst.holds("--note", "asked") == []


@pytest.mark.slow
def test_a_cleared_item_stays_out_until_its_figures_change(analyst):
    network = analyst.network
    assert analyst.does("queue", "release", "--review", B, *WHY) == "Cleared 1 review item\n"
    network.run("2023-08")
    assert analyst.review() == [C, C]
    analyst.does("report", "2023-08")
    assert B not in Path(network.url, "reports/2023-08/review.csv").read_text()
    assert C in Path(network.url, "reports/2023-08/review.csv").read_text()
    assert analyst.review("--all", columns="nmi,status,note")[0] == (B, "cleared", f"cleared by sam: {WHY[1]}")
    network.load(august(B, 9, updated="20240202000000"))
    network.backfill("2023-09-20")
    assert analyst.review(columns="nmi,status")[0] == (B, "changed")


def test_a_file_clears_only_the_items_that_it_names_and_they_can_be_reopened(analyst, tmp_path):
    (tmp_path / "done.csv").write_text(analyst.does("export", "review", "--reason", "zero_use"))
    assert "Cleared 1 review item" in analyst.does("queue", "release", "--review", "--file", "done.csv", *WHY)
    assert "1 needed no change" in analyst.does("queue", "release", "--review", "--file", "done.csv", *WHY)
    assert analyst.review(columns="reason") == ["unusual_bill"] * 2
    assert "Reopened 1 review item" in analyst.does("queue", "reopen", C, "--reason", "the wrong site")
    assert analyst.review("--reason", "zero_use", columns="status,note") == [
        ("open", "reopened by sam: the wrong site")
    ]
