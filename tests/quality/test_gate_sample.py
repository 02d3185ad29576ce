"""Which bills of a large draft are recalculated."""

import shutil
from dataclasses import replace

import pytest

from netbill.billing.check import check
from netbill.ledger.drafts import Draft
from netbill.model.sites import nmis_of
from netbill.quality import sample
from netbill.storage.store import Store
from support.billing import Network
from support.forgery import Forgery
from support.meter_files import csv, flat, nem12, nem13, read

pytestmark = pytest.mark.slow
JULY = ("2023-07-30", "2023-07-31")
PLAIN = [f"70020{n:05}" for n in range(900)]
HEATERS = [f"70021{n:05}" for n in range(200)]
TRANSFER, READ, REPRICED, FIVE_MINUTES, LOOK_BACK, TWO_CHANNELS, OTHER_TARIFF, LARGEST = RARE = [
    f"70030{n:05}" for n in range(8)
]


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """900 like homes, 200 like controlled loads, and one small bill in each situation that the sample must not miss."""
    network = Network(tmp_path_factory.mktemp("sample"))
    metered = [*PLAIN, TRANSFER, TWO_CHANNELS, OTHER_TARIFF, LARGEST]
    since = dict.fromkeys([*metered, FIVE_MINUTES], JULY[0]) | {REPRICED: "2023-06-25"}
    since |= dict.fromkeys(unmetered := [READ, *HEATERS], "2023-07-01")
    tariffs = {OTHER_TARIFF: "015", LOOK_BACK: "103"} | dict.fromkeys([REPRICED, *HEATERS], "060")
    since[LOOK_BACK] = "2023-06-30"
    network.load(
        csv("nmi,from,to,retailer", *([nmi, first, "", "RETA"] for nmi, first in since.items())),
        csv(
            "nmi,suffix,from,to,tariff",
            *(
                [n, "11" if n in (*unmetered, REPRICED) else "E1", first, "", tariffs.get(n, "010")]
                for n, first in since.items()
            ),
            [TWO_CHANNELS, "E2", JULY[0], "", "010"],
        ),
        nem12(*(flat(nmi, *JULY, 9 if nmi == LARGEST else 0.1 if nmi in RARE else 1) for nmi in metered)),
        nem12(flat(TWO_CHANNELS, *JULY, 0.1, "E2"), flat(FIVE_MINUTES, *JULY, 0.01, intervals=288)),
        nem12(flat(LOOK_BACK, "2023-06-30", "2023-06-30", 2), flat(LOOK_BACK, "2023-07-01", JULY[1], 1)),
        nem12(flat(LOOK_BACK, "2023-06-30", JULY[1], 0, "Q1")),
        nem13(*(read(nmi, since[nmi], "2023-07-03", 1) for nmi in (*unmetered, REPRICED))),
    )
    network.load(csv("nmi,from,to,retailer", [TRANSFER, JULY[1], "", "RETB"]))
    return network, network.rate("2023-07")


@pytest.fixture
def store(large, tmp_path):
    return Store(shutil.copytree(large[0].url, tmp_path / "store"))


@pytest.fixture
def samples(monkeypatch):
    """The NMIs of each sample that is drawn."""
    drawn, real = [], sample.Sample.chosen

    def chosen(self, held=False):
        if held:
            return {}
        (keys,) = (found := real(self)).values()
        drawn.append(set(nmis_of(keys).to_pylist()))
        return found

    monkeypatch.setattr(sample.Sample, "chosen", chosen)
    return drawn


def test_the_sample_has_every_tariff_and_situation_and_is_seeded_by_the_draft(large, store, samples):
    draft = large[1]
    verdict = check(store, draft)
    halves = [{"buckets": [first, first + 511], "retailers": {}} for first in (0, 512)]
    check(store, Draft(draft.folder, replace(draft.commit, facts={**draft.commit.facts, "tasks": halves})))
    check(store, Forgery(store, draft).commit())
    first, in_two_tasks, of_another_draft = samples
    assert verdict.passed
    assert first == in_two_tasks != of_another_draft
    assert first >= set(RARE) <= of_another_draft
    assert 100 <= len(first) <= 140
    assert (verdict.recalculated["sites"], verdict.recalculated["of_sites"]) == (len(first), 1108)
    assert 0 < verdict.recalculated["cents"] < verdict.recalculated["of_cents"] / 2


def _with_a_wrong_peak(store, draft, nmis):
    """A fault that only the second calculation sees."""
    forged = Forgery(store, draft)
    for nmi in nmis:
        forged.change("lines", nmi, {}, measured=7)
    return forged.commit()


def test_recalculating_all_finds_one_site_and_no_later_sample_can_hide_it(large, store, netbill, monkeypatch):
    draft = _with_a_wrong_peak(store, large[1], PLAIN[500:501])
    monkeypatch.setattr(sample, "_BY_LOT", 0)
    monkeypatch.setattr(sample, "_OF_EACH_CHARGE", 0)
    monkeypatch.setattr(sample, "_LARGEST", 1)
    assert check(store, draft).passed
    whole = netbill("check", "2023-07", "--recalculate", "all", "--store", store.folder.url)
    assert whole.status == 1
    assert "Recalculated 1,108 of 1,108 billed sites, with 100% of the dollars" in whole.out
    assert f"{PLAIN[500]}: 010 energy from 2023-07-30 differs in measured" in whole.out
    for again in draft, _with_a_wrong_peak(store, draft, []):
        assert [(found.name, found.sites) for found in check(store, again).failures] == [
            ("lines_differ", (PLAIN[500],))
        ]


def test_all_of_a_large_draft_is_recalculated_on_spark(large, store, spark, monkeypatch):
    labels, real = [], spark.map
    monkeypatch.setattr(spark, "map", lambda *task, small: labels.append((task[2], small)) or real(*task, small=small))
    verdict = check(store, large[1], spark, recalculate_all=True)
    assert ("recalculating", False) in labels
    assert verdict.passed
    assert verdict.recalculated["sites"] == 1108
