"""Evoenergy 2023/24: 010 energy is 6.446 c/kWh, and its fixed and metering charges come to $13.80 in July."""

import shutil
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pytest

from netbill.billing import drafting, limit
from netbill.billing.check import check
from netbill.billing.issue import StaleDraftError, issue
from netbill.ledger.drafts import latest_draft
from netbill.model.money import PARTS
from netbill.model.periods import Month
from netbill.model.tables.base import columns_of
from netbill.model.tables.billing import DRAFT_LINES
from netbill.rating import month as month_rating
from netbill.upkeep.verify import verify
from support.billing import A, B, Network, july, net
from support.meter_files import csv, flat, nem12, nem13, read

CLASSES = "nmi,from,to,retailer,customer_class"
LATER, LATEST = "20240201000000", "20240301000000"


class TestBackBillingLimit:
    """Nine months. A's July doubles: $47.96 more."""

    @pytest.mark.slow
    @pytest.mark.parametrize(
        ("issued", "waived"),
        [("2024-04-01", 0), ("2024-04-11", 3094 - 1547), ("2024-05-01", 4796)],  # 10 of 31 days of $95.92 and $47.96
    )
    def test_the_increase_for_older_days_is_waived(self, billed, issued, waived):
        billed.load(july(A, 1, updated=LATER))
        note = billed.backfill(issued).invoices[0]
        assert net(billed, "nmi", charge="energy")[A] == 9592
        assert [line["amount"] for line in billed.lines(kind="waiver")] == ([-waived] if waived else [])
        assert note.amount == 4796 - waived == note.duos + note.tuos + note.js

    def test_a_credit_is_never_limited(self, billed):
        billed.load(july(A, 0.25, updated=LATER))
        assert billed.backfill("2030-01-01").invoices[0].amount == 2398 - 4796

    @pytest.mark.slow
    def test_a_later_credit_first_undoes_what_was_waived(self, billed):
        billed.load(july(A, 1, updated=LATER))
        billed.backfill("2025-01-01")
        billed.load(july(A, 0.75, updated=LATEST))  # 1,116 kWh: $71.94
        assert billed.backfill("2025-02-01").invoices[0].amount == 0
        billed.load(july(A, 0.25, updated="20240401000000"))
        assert billed.backfill("2025-03-01").invoices[0].amount == 2398 - 4796
        assert [line["amount"] for line in billed.lines(kind="waiver")] == [-4796, 4796, 4796 - 7194, 7194 - 4796]

    @pytest.mark.slow
    def test_a_large_customer_is_not_protected(self, billed):
        billed.load(
            july(A, 1, updated=LATER),
            csv("nmi,from,to,retailer,customer_class", [A, "2023-07-01", "", "RETA", "large"]),
        )
        assert billed.backfill("2025-01-01").invoices[0].amount == 4796

    @pytest.mark.slow
    @pytest.mark.parametrize("retailer", ["RETA", "RETB"])
    def test_a_waiver_goes_when_the_customer_turns_out_to_be_large(self, billed, retailer):
        billed.load(july(A, 1, updated=LATER))
        billed.backfill("2025-01-01")
        billed.load(csv("nmi,from,to,retailer,customer_class", [A, "2023-07-01", "", retailer, "large"]))
        billed.backfill("2025-01-02")
        assert net(billed, "retailer", nmi=A) == {retailer: 9592 + 1380}

    @pytest.mark.slow
    def test_a_waiver_comes_when_the_customer_turns_out_to_be_small_for_some_days(self, billed):
        billed.load(july(A, 1, updated=LATER), csv(CLASSES, [A, "2023-07-01", "", "RETA", "large"]))
        billed.backfill("2025-01-01")
        billed.load(csv(CLASSES, [A, "2023-07-22", "", "RETA", "small"]))
        billed.backfill("2025-01-02")
        assert net(billed, "nmi", kind="waiver") == {A: 1547 - 3094}  # 10 of 31 days of $47.96 and $95.92

    @pytest.mark.slow
    def test_the_older_days_of_a_straddling_month_are_judged_once_over_all_its_changes(self, billed):
        """A credit while 10 days are old is taken back when all are. The bill is what it was, so nothing is waived."""
        billed.load(july(A, 0.25, updated=LATER))
        billed.backfill("2024-04-11")
        billed.load(july(A, 0.5, updated=LATEST))
        billed.backfill("2024-06-01")
        assert net(billed, "nmi") == {A: 4796 + 1380, B: 4796 + 1380}

    @pytest.mark.slow
    def test_an_increase_billed_in_time_stays_billed(self, billed):
        billed.load(july(A, 1, updated=LATER))
        billed.backfill("2024-04-01")
        billed.load(july(A, 1.5, updated=LATEST))  # 2,232 kWh: $143.87
        billed.backfill("2024-06-01")
        assert net(billed, "nmi", kind="waiver") == {A: 9592 - 14387}

    @pytest.mark.slow
    def test_a_credit_can_be_taken_back_up_to_what_the_days_cost_when_they_passed_the_limit(self, billed):
        billed.load(july(A, 0.25, updated=LATER))
        billed.backfill("2025-01-01")
        billed.load(july(A, 1, updated=LATEST))
        billed.backfill("2025-02-01")
        assert net(billed, "nmi")[A] == 4796 + 1380

    def test_amounts_entered_by_hand_are_not_limited(self, billed, netbill):
        options = ("--date", "2023-07-10", "--amount", "50", "--reason", "agreed", "--store", billed.url)
        assert netbill("sundry", "adjustment", A, *options).status == 0
        assert billed.backfill("2025-01-01").invoices[0].amount == 5000

    @pytest.mark.slow
    @pytest.mark.parametrize(("early", "late", "rise"), [(1, 0.25, 0), (0.25, 1, 0), (0.25, 1, 4796)])
    def test_a_transfer_in_the_month_of_the_limit_is_no_change_to_its_old_days(self, tmp_path, early, late, rise):
        """August's use is uneven, so its first 15 days did not cost 15/31 of its bill."""
        network = Network(tmp_path)
        network.site(A, "010")
        halves = flat(A, "2023-08-01", "2023-08-15", early), flat(A, "2023-08-16", "2023-08-31", late)
        network.load(july(A, 0.5), nem12(*halves))
        for month in ("2023-07", "2023-08"):
            network.run(month)
        network.load(csv("nmi,from,to,retailer", [A, "2023-08-16", "", "RETB"]))
        network.load(july(A, 1 if rise else 0.5, updated=LATER))
        network.backfill("2024-05-16")
        assert net(network, "month", kind="waiver") == ({"2023-07": -rise} if rise else {})

    @pytest.mark.slow
    def test_a_recorded_reason_lifts_it_even_afterwards(self, billed):
        billed.load(july(A, 1, updated=LATER), july(B, 1, updated=LATER))
        assert billed.backfill("2025-01-01", nmis=(A,), lift_limit="meter tampering").invoices[0].amount == 4796
        assert billed.backfill("2025-01-01").invoices[0].amount == 0
        assert billed.backfill("2025-01-02", nmis=(B,), lift_limit="no access").invoices[0].amount == 4796
        assert billed.lines(kind="waiver")[-1]["note"] == "Back-billing limit lifted: no access"
        assert not billed.backfill("2025-01-03", nmis=(B,), lift_limit="no access").invoices

    def test_a_month_run_before_it_had_sites_is_still_a_first_run(self, tmp_path):
        network = Network(tmp_path)
        network.run("2023-07", on="2025-01-01")
        network.site(A, "010")
        network.load(july(A, 0.5))
        network.run("2023-07", on="2025-01-01")
        assert net(network, "nmi", charge="energy") == {A: 4796} and not network.lines(kind="waiver")


class TestOldReads:
    """060 is 1.707 c/kWh and nothing else: 1,000 kWh to 30 July is $17.07, and 2,000 more to 20 September $34.14."""

    @pytest.fixture
    def old(self, tmp_path):
        network = Network(tmp_path)
        network.site(A, "060", "11")
        network.load(nem13(read(A, "2023-07-01", "2023-07-30", 1000), read(A, "2023-07-30", "2023-09-20", 2000)))
        for month in ("2023-07", "2023-09"):
            network.run(month)
        return network

    @pytest.mark.slow
    def test_two_runs_net_the_two_sides_of_a_revised_read(self, old):
        periods = ("2023-07-01", "2023-07-30", 2000), ("2023-07-30", "2023-09-20", 1000)
        old.load(nem13(*(read(A, *period, updated=LATER) for period in periods)))
        old.run("2023-07", on="2025-01-01")
        assert net(old, "month", kind="waiver") == {"2023-07": -1707}
        old.run("2023-09", on="2025-01-01")
        assert net(old, "month") == {"2023-07": 3414, "2023-09": 1707}

    @pytest.mark.slow
    @pytest.mark.parametrize(("kwh", "waived"), [(1000, {}), (2000, {A: -1707})])
    def test_days_refunded_for_want_of_a_read_are_no_increase_when_it_comes(self, old, kwh, waived):
        """The revised first read replaces both, and the second follows a backfill later."""
        old.load(nem13(read(A, "2023-07-01", "2023-07-31", 2000, updated=LATER)))
        assert old.backfill("2025-01-01").invoices[0].amount == -1707
        old.load(nem13(read(A, "2023-07-31", "2023-09-20", kwh, updated=LATER)))
        old.backfill("2025-01-02")
        assert (net(old, "nmi"), net(old, "nmi", kind="waiver")) == ({A: 1707 + 3414}, waived)

    @pytest.mark.slow
    @pytest.mark.parametrize(("july", "september", "by"), [(2000, 1000, "run"), (2000, 1000, ""), (500, 2500, "")])
    def test_the_two_sides_are_netted_though_one_was_held(self, old, july, september, by):
        """An estimate holds September while July is corrected. The 3,000 kWh never change."""
        first, second = (A, "2023-07-01", "2023-07-30", july), (A, "2023-07-30", "2023-09-20", september)
        old.load(nem13(read(*first, updated=LATER), read(*second, updated=LATER, quality="E")))
        old.backfill("2025-01-01")
        old.load(nem13(read(*second, updated=LATEST)))
        old.run("2023-09", on="2025-01-02") if by == "run" else old.backfill("2025-01-02")
        assert abs(net(old, "nmi")[A] - 1707 - 3414) <= 1  # rounding alone
        assert old.backfill("2025-01-03").draft is None

    @pytest.mark.slow
    def test_a_refund_carries_from_one_gap_to_the_next(self, old):
        """Each revised read runs into the next one billed, and replaces it. They too add up to 4,000 kWh."""
        old.load(nem13(read(A, "2023-09-20", "2023-10-20", 1000)))
        old.run("2023-10")
        periods = ("2023-07-01", "2023-07-31", 1000), ("2023-07-31", "2023-10-10", 1000)
        for period in (*periods, ("2023-10-10", "2023-10-20", 2000)):
            old.load(nem13(read(A, *period, updated=LATER)))
            old.backfill("2025-01-01")
        assert net(old, "nmi") == {A: 4 * 1707}

    @pytest.mark.slow
    def test_that_refund_is_recovered_only_once(self, old):
        old.load(nem13(read(A, "2023-07-01", "2023-07-31", 2000, updated=LATER)))
        old.backfill("2025-01-01")
        for period in ("2023-07-31", "2023-09-10"), ("2023-09-10", "2023-09-20"):
            old.load(nem13(read(A, *period, 1000, updated=LATER)))
            old.backfill("2025-01-02")
        assert net(old, "nmi") == {A: 1707 + 3414}

    @pytest.mark.slow
    def test_a_services_refund_is_not_taken_back_by_a_read_that_fills_a_gap(self, old):
        old.load(csv("nmi,date,service,quantity", [A, "2023-07-10", "501", 1]))  # $93.09
        old.backfill("2023-10-06")
        old.load(nem13(read(A, "2023-07-01", "2023-07-31", 1000, updated=LATER)))  # it replaces both reads
        old.backfill("2025-01-01")
        old.load(csv("nmi,date,service,quantity", [A, "2023-07-10", "501", 0]))
        assert old.backfill("2025-01-02").invoices[0].amount == -9309
        old.load(nem13(read(A, "2023-07-31", "2023-09-20", 20000, updated=LATER)))
        old.backfill("2025-01-03")
        assert net(old, "nmi") == {A: 1707 + 3414}

    @pytest.mark.slow
    def test_a_read_that_moves_away_from_a_service_waives_nothing(self, old):
        old.load(csv("nmi,date,service,quantity", [A, "2023-07-10", "501", 1]))  # $93.09
        old.backfill("2023-10-06")
        old.load(nem13(read(A, "2023-07-01", "2023-09-20", 3000, updated=LATER)))
        old.backfill("2025-01-01")
        assert net(old, "month") == {"2023-07": 9309, "2023-09": 1707 + 3414}

    @pytest.mark.slow
    def test_a_late_service_is_limited_in_a_month_with_no_other_charge(self, old):
        old.run("2023-08")
        old.load(csv("nmi,date,service,quantity", [A, "2023-08-10", "501", 1]))  # $93.09
        old.backfill("2025-01-01")
        assert net(old, "month", kind="waiver") == {"2023-08": -9309}

    @pytest.mark.slow
    def test_a_waived_service_is_not_refunded_when_the_whole_bill_is_withdrawn(self, old):
        old.load(csv("nmi,date,service,quantity", [A, "2023-07-10", "501", 1]))
        old.backfill("2025-01-01")
        assert net(old, "nmi", kind="waiver") == {A: -9309}
        old.load(csv("nmi,date,service,quantity", [A, "2023-07-10", "501", 0]))
        old.load(csv("nmi,from,to,retailer,status", [A, "2023-07-01", "", "RETA", "X"]))
        old.backfill("2025-01-02")
        assert net(old, "nmi") == {}


class TestTransfers:
    """1-10 July doubles: 240 kWh more, which is $15.47. 16-31 July goes to RETB."""

    RISE = nem12(flat(A, "2023-07-01", "2023-07-10", 1, updated=LATER))
    WITHDRAWN = nem12(flat(A, "2023-07-01", "2023-07-10", 0.5, updated=LATEST))
    TRANSFER = csv("nmi,from,to,retailer", [A, "2023-07-16", "", "RETB"])

    @pytest.mark.slow
    @pytest.mark.parametrize("order", [[[RISE], [TRANSFER]], [[TRANSFER], [RISE]], [[RISE, TRANSFER]]], ids="abc")
    def test_the_waiver_goes_to_the_retailer_whose_days_rose_and_leaves_with_the_rise(self, billed, order):
        for files in order:
            billed.load(*files)
            billed.backfill("2025-01-01")
        # 600 kWh is $38.68 and 384 kWh $24.75, against $47.96. The fixed charges are $6.68 and $7.12, as before.
        assert net(billed, "retailer", kind="waiver") == {"RETA": 4796 - 3868 - 2475}
        billed.load(self.WITHDRAWN)
        billed.backfill("2025-02-01")
        assert net(billed, "nmi")[A] == 4796 + 1380
        assert not verify(billed.store).faults

    @pytest.mark.slow
    def test_a_held_month_keeps_its_waiver_with_its_bill(self, billed):
        august = [nem12(flat(nmi, "2023-08-01", "2023-08-31", 0.5)) for nmi in (A, B)]
        billed.load(*august)
        billed.run("2023-08")
        billed.load(july(A, 1, updated=LATER))
        billed.backfill("2025-01-01")
        billed.load(
            july(A, 1, updated=LATEST, quality="E"),
            csv("nmi,from,to,retailer", [A, "2023-07-01", "", "RETB"]),
            nem12(flat(A, "2023-08-01", "2023-08-31", 0.25, updated=LATER)),  # $23.98 less
        )
        billed.backfill("2025-01-02")
        assert net(billed, "month", "retailer", kind="waiver") == {("2023-07", "RETA"): 2398 - 4796}

    def test_a_calculation_that_an_upgrade_corrected_is_waived_for_both_retailers(self, billed, monkeypatch):
        """The upgrade doubles every energy quantity, so that rating the earlier inputs again shows no rise."""
        billed.load(self.TRANSFER)
        rated = month_rating.rate_month

        def doubled(inputs, month):
            found = rated(inputs, month)
            twice = {name: pc.multiply(found.lines[name], 2) for name in ("amount", *PARTS)}
            return replace(found, lines=pa.table(columns_of(found.lines) | twice))

        for module in (drafting, limit):
            monkeypatch.setattr(module, "rate_month", doubled)
        lines = billed.rate("2023-07", on="2025-01-01").read(DRAFT_LINES).to_pylist()
        waived = {line["retailer"]: line["amount"] for line in lines if line["kind"] == "waiver"}
        assert waived == {"RETA": -2321 - 668, "RETB": -2475 - 712}  # 360 and 384 kWh, and the fixed charges


class TestAcrossMonths:
    """July doubles, $47.96 more, and August halves, $23.98 less."""

    @pytest.fixture
    def changed(self, billed):
        billed.load(*(nem12(flat(nmi, "2023-08-01", "2023-08-31", 0.5)) for nmi in (A, B)))
        billed.run("2023-08")
        billed.load(july(A, 1, updated=LATER), nem12(flat(A, "2023-08-01", "2023-08-31", 0.25, updated=LATER)))
        return billed

    @pytest.mark.slow
    def test_a_run_changes_the_waiver_of_a_month_that_it_does_not_rate(self, changed, netbill):
        changed.run("2023-07", on="2025-01-01")
        preview = netbill("backfill", "--dry-run", "--issue-date", "2025-01-02", "--store", changed.url).out
        assert "only its waiver changes" in preview
        assert changed.run("2023-08", on="2025-01-02").invoices[0].amount == 0
        waivers = changed.lines(kind="waiver")
        assert [(line["month"], line["amount"], line["cause"]) for line in waivers] == [
            ("2023-07", cents, "meter data") for cents in (-4796, 4796, -2398)
        ]
        told = netbill("explain", A, "2023-07", "--store", changed.url).out
        assert "2023-08, RETA: corrected by -$23.98, of which -$23.98 for late days" in told
        assert "$23.98 is not recoverable, and goes to the days that rose: 2023-07 RETA $23.98" in told
        assert changed.backfill("2025-01-03").draft is None
        assert netbill("report", "2025-01", "--store", changed.url).status == 0
        assert not verify(changed.store).faults

    @pytest.mark.slow
    def test_a_month_that_only_had_its_waiver_changed_is_still_pending(self, changed):
        changed.run("2023-07", on="2025-01-01")
        changed.load(july(A, 1.5, updated=LATEST))  # $143.87
        changed.backfill("2025-01-02", nmis=(A,), months=(Month(2023, 8),))
        changed.backfill("2025-01-03")
        assert net(changed, "month", nmi=A, charge="energy") == {"2023-07": 14387, "2023-08": 2398}

    @pytest.mark.slow
    def test_of_two_drafts_that_judge_old_days_the_second_is_stale(self, changed):
        drafts = [changed.rate(month, on="2025-01-01") for month in ("2023-07", "2023-08")]
        assert all(check(changed.store, draft).passed for draft in drafts)
        issue(changed.store, drafts[0])
        with pytest.raises(StaleDraftError, match="back-billing limit"):
            issue(changed.store, drafts[1])

    @pytest.mark.slow
    def test_lifting_the_limit_for_one_month_leaves_the_others_and_later_changes(self, changed):
        changed.backfill("2025-01-01")
        changed.backfill("2025-01-02", nmis=(A,), months=(Month(2023, 7),), lift_limit="no access")
        assert not net(changed, "month", kind="waiver")
        changed.load(july(A, 1.5, updated=LATEST))  # $47.95 more, less August's $23.98
        changed.backfill("2025-01-03")
        assert net(changed, "month", kind="waiver") == {"2023-07": 2398 - 4795}


class TestFormat1:
    """A store as release 2e929b0 left it. Never remade.

    A had the rise of `TestTransfers` and then its transfer, which put the waiver with RETB. B's July has doubled, in a
    draft that is not issued yet.
    """

    @pytest.fixture
    def kept(self, tmp_path):
        shutil.copytree(Path(__file__).parents[1] / "data" / "store-format-1-waivers", tmp_path / "store")
        return Network(tmp_path)

    @pytest.mark.slow
    def test_its_waivers_stand_until_the_sites_old_days_change(self, kept, netbill):
        kept.backfill("2025-02-01", everything=True)
        assert net(kept, "nmi", "retailer", kind="waiver") == {(A, "RETB"): -1547, (B, "RETA"): -4796}
        assert "store format 1" in netbill("explain", A, "2023-07", "--store", kept.url).out
        assert not verify(kept.store).faults
        kept.load(nem12(flat(A, "2023-07-01", "2023-07-10", 0.75, updated=LATEST)))  # 480 kWh to the 15th: $30.94
        kept.backfill("2025-02-02")
        assert net(kept, "retailer", nmi=A, kind="waiver") == {"RETA": 2321 - 3094}
        assert not verify(kept.store).faults

    def test_the_gate_accepts_the_waivers_of_its_draft(self, kept):
        verdict = check(kept.store, latest_draft(kept.store.snapshot(), Month(2023, 7)))
        assert verdict.passed and not verdict.warnings
