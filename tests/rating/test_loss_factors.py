"""Loss factors by `dlf_code`. The tariff LOSS has 8 c of DUOS and 2 c of TUOS a kWh, and a default factor of 1.02.

A site uses 48 kWh a day, so July's 1,488 kWh have $29.76 of TUOS before losses.
"""

import random
from dataclasses import replace

import pytest

from mutation.trial import passes
from netbill.billing import inputs as reading
from netbill.explain.explain import explain
from netbill.model.errors import GateFailedError, UsageError
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE
from netbill.model.tables.billing import DRAFT_HOLDS
from netbill.model.tables.standing import SITES
from netbill.network.stores import book_of
from netbill.pricing.quote import quote
from netbill.pricing.simulate import Scenario, simulate
from netbill.quality import recalculation
from netbill.upkeep.verify import verify
from support.billing import A, B, july, net
from support.meter_files import csv, flat, nem12
from support.registers import acme, untidy_registers

FACTORS = "code,from,to,dlf"
CHANGING = csv(FACTORS, "GELL,2022-07-01,2023-06-30,1.2", "GELL,2023-07-01,2023-07-10,1.1", "GELL,2023-07-11,,1.05")


@pytest.fixture
def network(tmp_path):
    return acme(tmp_path)


def using(network, nmi=A, tariff="LOSS", **values):
    network.site(nmi, tariff, **values)
    network.load(july(nmi, 1))


def tuos(network, **equal):
    return [(line["from"].day, line["quantity"] / 10_000) for line in network.lines(charge="energy_tuos", **equal)]


def test_a_change_of_factor_cuts_only_the_bills_that_use_one(network):
    using(network, dlf_code="gell")
    using(network, B, "FLAT", dlf_code="GELL")
    network.load(CHANGING)
    network.run("2023-07")
    assert tuos(network) == [(1, 528), (11, 1058.4)]  # 480 x 1.1 and 1,008 x 1.05
    assert [line["days"] for line in network.lines(nmi=B)] == [31]
    snapshot = network.store.snapshot()
    rows = (reading.inputs_of(snapshot, EVERY_SITE, book_of(snapshot)).sites, snapshot.read(SITES))
    ours, stored = ([(row["from"], row["to"]) for row in its.to_pylist() if row["nmi"] == B] for its in rows)
    assert ours == stored

    line = next(one for one in explain(network.store, A, Month(2023, 7)).lines if one.line["quantity"] == 10_584_000)
    words = "\n".join(note.text for note in line.notes)
    assert "1,008 kWh x the loss factor of 1.05 (that of the site's dlf_code, GELL) = 1,058.4 kWh" in words
    assert f"loss factor GELL from 2023-07-11: {network.folder / 'file007.csv'}:4" in words
    assert "retailer RETA from 2023-07-01" in words


def test_a_sites_own_factor_wins_and_an_equal_factor_cuts_nothing(network):
    using(network, dlf_code="GELL", dlf="1.3")
    using(network, B, dlf="1.050")
    network.load(CHANGING, csv("nmi,from,to,retailer,dlf,dlf_code", [B, "2023-07-20", "", "RETA", "", "GELL"]))
    network.run("2023-07")
    assert tuos(network, nmi=A) == [(1, 1934.4)]
    assert tuos(network, nmi=B) == [(1, 1562.4)]


@pytest.mark.parametrize("factors", [[], [csv(FACTORS, "GELL,2023-07-01,2023-07-19,1.1", "GELL,2023-07-21,,1.1")]])
def test_a_code_with_no_factor_holds_the_site_and_never_takes_the_default(network, factors):
    using(network)
    using(network, B, "FLAT", dlf_code="GELL")
    network.load(csv("nmi,from,to,retailer,dlf_code", [A, "2023-07-20", "", "RETA", "GELL"]), *factors)
    (hold,) = network.rate("2023-07").read(DRAFT_HOLDS).to_pylist()
    assert (hold["nmi"], hold["reason"]) == (A, "missing_site_value")
    assert "the loss factor of `dlf_code` GELL on 2023-07-20; load MSATS's CATS_DLF_CODES" in hold["detail"]
    network.run("2023-07")
    network.load(csv(FACTORS, "GELL,2023-07-01,,1.1"))
    network.backfill("2023-08-10")
    assert tuos(network) == [(1, 930.24), (20, 633.6)]  # 912 x 1.02 and 576 x 1.1


def test_a_year_that_begins_on_last_years_factor_is_warned_of_once_for_each_code(network, caplog):
    using(network, dlf_code="OLD")
    using(network, B, dlf_code="OLD")
    using(network, "7001000003", dlf_code="NEW")
    using(network, "7001000004", dlf_code="OWN", dlf="1.1")
    using(network, "7001000005", "FLAT", dlf_code="IDLE")
    old = (f"{code},2022-07-01,,1.04" for code in ("OLD", "OWN", "IDLE"))
    network.load(csv(FACTORS, *old, "NEW,2022-07-01,2023-06-30,1.04", "NEW,2023-07-01,,1.04"))
    network.run("2023-07")
    (warning,) = (text for text in caplog.messages if "last year's factor" in text)
    assert warning.startswith(
        "dlf_code OLD begins the year from 2023-07-01 on last year's factor, 1.04 from 2022-07-01"
    )


def test_a_new_years_row_ends_the_warning_even_if_its_factor_is_the_same(network, caplog):
    using(network, dlf_code="GELL")
    network.load(csv(FACTORS, "GELL,2022-07-01,,1.04"))
    network.load(csv(FACTORS, "GELL,2023-07-01,,1.04"))
    network.run("2023-07")
    assert "last year's factor" not in caplog.text


def test_backfill_after_a_corrected_factor_gives_what_a_clean_run_gives(network):
    using(network, dlf_code="GELL")
    network.load(csv(FACTORS, "GELL,2022-07-01,,1.2"))
    network.run("2023-07")
    network.load(CHANGING)
    network.backfill("2023-08-10")
    assert net(network, "charge") == {"energy": 11904, "energy_tuos": 1056 + 2117}  # 528 and 1,058.4 kWh at 2 c
    first = explain(network.store, A, Month(2023, 7)).lines
    assert any("the loss factor of 1.2 " in note.text for one in first for note in one.notes)


@pytest.mark.slow
def test_the_limit_rates_a_transferred_sites_old_bill_on_the_factor_of_the_time(network):
    using(network, dlf_code="GELL")
    network.load(csv(FACTORS, "GELL,2023-07-01,,1.05"))
    network.run("2023-07")
    transfer = csv("nmi,from,to,retailer,dlf_code", [A, "2023-07-11", "", "RETB", "GELL"])
    network.load(transfer, csv(FACTORS, "GELL,2023-07-01,2023-07-10,1.55"))
    network.backfill("2025-01-10")
    assert net(network, "retailer", kind="waiver") == {"RETA": -480}  # 480 kWh x 0.5 x 2 c, all on RETA's days
    assert not verify(network.store).faults


def test_simulate_resolves_the_codes_of_sites_that_move_to_a_tariff_with_losses(network):
    using(network, tariff="FLAT", dlf_code="GELL")
    network.load(CHANGING)
    found = simulate(network.store, [Month(2023, 7)], Scenario(moves={"FLAT": "LOSS"}), out=str(network.folder / "out"))
    assert (found.sites, found.unpriced_sites) == (1, 0)
    assert any("150.77" in path.read_text() for path in (network.folder / "out").iterdir())  # 119.04 + 10.56 + 21.17


def test_quote_refuses_a_code_without_a_factor(network):
    (path,) = network.write(nem12(flat(A, "2023-07-01", "2023-07-31", 1)))
    with pytest.raises(UsageError, match="give --set dlf=FACTOR"):
        quote(path, "acme", "LOSS", values={"dlf_code": "GELL"}, specs=network.folder / "specs")


def test_the_gate_finds_a_factor_of_the_wrong_day_without_recalculating(network, monkeypatch):
    using(network, dlf_code="GELL")
    network.load(CHANGING)

    def first_factor_throughout(inputs, _):
        return replace(inputs, sites=inputs.sites.append_column("dlf", [["1.1"]]))

    monkeypatch.setattr(reading, "with_loss_factors", first_factor_throughout)
    monkeypatch.setattr(recalculation._Comparison, "add", lambda *_: None)
    with pytest.raises(GateFailedError, match="price_wrong"):
        network.run("2023-07")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_gate_agrees_on_untidy_registers_and_codes(tmp_path, seed):
    network = acme(tmp_path, hold_implausible=False, charge_de_energised=seed == 1)
    network.load(*untidy_registers(random.Random(seed), 200))
    draft = network.rate("2024-03")
    assert min(draft.facts["outcomes"]["2024-03"][outcome] for outcome in ("billed", "held")) > 40
    assert passes(network.store, draft, quietly=True)
