from datetime import date, timedelta

import pytest

from netbill.billing import planning
from netbill.billing.approval import approve
from netbill.billing.check import check
from netbill.billing.issue import StaleDraftError, issue
from netbill.billing.rate import rate
from netbill.ledger.drafts import latest_draft
from netbill.ledger.reading import invoices
from netbill.model.errors import GateFailedError, NetbillError
from netbill.model.periods import Month, today
from netbill.model.tables.billing import DRAFT_LINES
from netbill.storage.store import Store
from support.billing import Network
from support.meter_files import csv, flat, nem12

NMIS = [f"70010000{n:02}" for n in range(12)]
JULY = Month(2023, 7)


def stocked(folder, **settings):
    """Twelve sites on 060, over three retailers. July and August are each 744 kWh x 1.707 c = $12.70 a site."""
    network = Network(folder, **settings)
    network.load(
        csv("nmi,from,to,retailer", *([nmi, "2023-07-01", "", f"RET{n % 3}"] for n, nmi in enumerate(NMIS))),
        csv("nmi,suffix,from,to,tariff", *([nmi, "E1", "2023-07-01", "", "060"] for nmi in NMIS)),
        nem12(*(flat(nmi, "2023-07-01", "2023-08-31", 0.5) for nmi in NMIS)),
    )
    return network


@pytest.fixture
def network(tmp_path):
    return stocked(tmp_path)


def checked(network, month="2023-07"):
    draft = network.rate(month)
    assert check(network.store, draft).passed
    return draft


def revise(network, day="2023-07-02"):
    network.load(nem12(flat(NMIS[0], day, day, 1, updated="20240201000000")))


@pytest.mark.slow
def test_numbers_have_no_gaps_however_the_work_is_split(tmp_path, monkeypatch):
    network = stocked(tmp_path, first_invoice=500)
    monkeypatch.setattr(planning, "_SITE_MONTHS_IN_TASK", 2)
    assert len(network.run("2023-07").draft.scopes) == 8
    network.run("2023-08")
    issued = invoices(network.store.snapshot())
    assert [(i.invoice, i.retailer, i.first_line, i.sites, i.amount, i.gst) for i in issued] == [
        (str(500 + n), f"RET{n % 3}", 1 + 4 * n, 4, 4 * 1270, 4 * 127) for n in range(6)
    ]
    assert [(line["line"], line["invoice"]) for line in network.lines()] == [
        (n + 1, str(500 + n // 4)) for n in range(24)
    ]
    with pytest.raises(NetbillError, match="first_invoice cannot change"):
        network.set(first_invoice=1)


def test_invoice_numbers_never_outgrow_the_markets_files(tmp_path):
    with pytest.raises(NetbillError, match="numbers end at 999999999"):
        stocked(tmp_path, first_invoice=999_999_998).run("2023-07")


def test_payment_is_due_in_business_days(network):
    # Ten from Friday 22 September: 2 October is Labour Day in the ACT.
    assert network.run("2023-08", on="2023-09-22").invoices[0].due_date == date(2023, 10, 9)


def test_each_step_is_safe_to_repeat(network):
    draft = checked(network)
    assert network.rate("2023-07").hash == draft.hash
    assert len(issue(network.store, draft)) == 3
    assert issue(network.store, draft) == [] and network.rate("2023-07") is None


def test_an_undated_draft_is_dated_on_the_day_of_issue(network):
    draft = rate(network.store, JULY)
    check(network.store, draft)
    assert {invoice.issue_date for invoice in issue(network.store, draft)} == {today()}


def test_a_run_gives_its_date_to_an_undated_draft_of_that_day(network, monkeypatch):
    draft, prepared = rate(network.store, JULY), today()
    monkeypatch.setattr("netbill.billing.issue.today", lambda: prepared + timedelta(1))
    billed = network.run("2023-07", on=prepared)
    assert (billed.draft.hash, {invoice.issue_date for invoice in billed.invoices}) == (draft.hash, {prepared})


@pytest.mark.slow
def test_the_steps_say_when_a_draft_is_out_of_date_or_its_date_is_early(network, netbill):
    checked(network)
    revise(network)
    assert "out of date: since it was rated, data" in netbill("check", "2023-07", "--store", network.url).out
    checked(network)
    assert "is before 2023-07" in netbill("issue", "2023-07", "--store", network.url, "--issue-date", "2022-08-05").err


def test_a_month_left_behind_at_the_gate_draws_a_warning(network, netbill):
    network.site("7001000099", "060")
    with pytest.raises(GateFailedError):
        network.run("2023-07", max_held=0)
    assert "2023-07 failed the gate and is still unbilled" in netbill("rate", "2023-08", "--store", network.url).err


def test_an_unchecked_draft_is_refused(network):
    with pytest.raises(GateFailedError, match="has not been checked"):
        issue(network.store, network.rate("2023-07"))


def test_a_draft_altered_after_its_check_is_refused(network):
    draft = checked(network)
    (other,), (own,) = network.rate("2023-08").parts(DRAFT_LINES), draft.parts(DRAFT_LINES)
    draft.folder.write(own.path, draft.folder.read(other.path))
    with pytest.raises(GateFailedError, match="is not the file that was checked"):
        issue(network.store, draft)
    assert not network.lines()


@pytest.mark.parametrize(
    "change",
    [
        revise,
        lambda network: network.set(billing_starts="2023-07-05"),
        lambda network: network.run("2023-07", "2023-09-09"),
    ],
)
def test_a_draft_is_refused_once_its_inputs_or_its_month_have_changed(network, change):
    draft = checked(network)
    change(network)
    with pytest.raises(StaleDraftError):
        issue(network.store, draft)


def test_later_data_and_other_months_leave_a_draft_good(network):
    july, august = checked(network), checked(network, "2023-08")
    revise(network, "2023-09-01")
    network.set(distributor_name="Example Networks")
    assert [i.invoice for draft in (august, july) for i in issue(network.store, draft)] == list("123456")


class TestApproval:
    @pytest.fixture
    def waiting(self, tmp_path):
        network = stocked(tmp_path, require_approval="true")
        billed = network.run("2023-07")
        assert billed.awaits_approval and billed.verdict.passed and not network.lines()
        return network, billed.draft, Store(network.url, "controller")

    def test_a_second_person_approves_and_the_next_run_issues_that_draft(self, waiting):
        network, draft, controller = waiting
        with pytest.raises(NetbillError, match="requires approval"):
            issue(network.store, draft)
        with pytest.raises(NetbillError, match="someone else must approve"):
            approve(Store(network.url, network.store.user.upper()), draft)
        with pytest.raises(NetbillError, match="give your name"):
            approve(Store(network.url, " "), draft)
        commit = approve(controller, draft)
        assert (commit.user, commit.time[:10]) == ("controller", today().isoformat())
        billed = network.run("2023-07")
        assert billed.draft.hash == draft.hash and len(billed.invoices) == 3

    @pytest.mark.parametrize("day", ["2023-07-02", "2023-09-01"])
    def test_any_change_of_inputs_voids_it(self, waiting, day):
        network, draft, controller = waiting
        approve(controller, draft)
        revise(network, day)
        with pytest.raises(NetbillError, match=r"has been loaded or changed|approval is void"):
            issue(network.store, draft)
        assert network.run("2023-07").awaits_approval and not network.lines()

    def test_turning_it_off_does_not_let_the_waiting_draft_through(self, waiting):
        network, draft, _ = waiting
        network.set(require_approval="false")
        with pytest.raises(NetbillError, match="requires approval"):
            issue(network.store, draft)
        assert len(network.run("2023-07").invoices) == 3  # from a new draft, with the setting's change on record

    def test_a_failed_draft_cannot_be_approved(self, waiting):
        network, _, controller = waiting
        network.site("7001000099", "060")
        with pytest.raises(GateFailedError):
            network.run("2023-07", max_held=0)
        with pytest.raises(GateFailedError):
            approve(controller, latest_draft(controller.snapshot(), JULY))
