"""A console that has been running shows what a new one shows, after a commit of any step."""

import re

import pytest

from netbill.model.facts import Step
from netbill.storage.store import Store
from support import small_network as small
from support.console import Served

PAGES = (
    *("/", "/queue", "/queue/review?status=all", "/retailers/RETA?view=disputes", "/invoices/1"),
    f"/sites/{small.MOVED}/tariffs?chosen=1",
)
OWN_TARIFF = """\
kind: tariffs
network: evoenergy
tariffs: [{code: LAMP, name: Lamp, class: Residential, customer_class: small, charges: {fixed: {kind: fixed}}}]
"""
LATE = small.LATE
FILES = {
    "junk.csv": "100,junk\n",
    "dispute.csv": f"910,ACTEWP,RETA,20240210090000\n911,1-{small.MOVED},1,{small.MOVED},0,,,,QDFG,Too high\n912,1",
    "specs/lamp.yaml": OWN_TARIFF,
}
COMMANDS = (
    "load junk.csv dispute.csv",
    "files --dismiss junk.csv --reason junk",
    "disputes --close 1 --reason right",
    "write-off 1 --amount 5 --reason settled",
    f"queue assign {LATE} --to analyst --reason mine",
    f"hold {LATE} 2024-01 --reason query",
    f"release {LATE} 2024-01 --reason answered",
    f"sundry gsl {small.MOVED} --amount 80 --date 2024-01-20 --reason outage",
    f"reassign {small.MOVED} --tariff 010 --from 2024-01-10 --correction mistake",
    "settings require_approval=true --specs specs",
    "backfill --max-held 100",
    "approve --backfill --user controller",
    "issue --backfill",
    "close 2024-01",
    "compact",
    "reclaim --grace 0",
)


def shown(served, address):
    page = served.get(address)
    assert page.status_code == 200, address
    return re.sub(r'(nonce=|"form_token" value=)"[^"]*"', "", page.text)


@pytest.mark.slow
def test_no_step_leaves_a_page_out_of_date(netbill, console, tmp_path, monkeypatch):
    small.put(tmp_path, FILES)
    assert netbill(*small.run_arguments("netbill-store", small.put(tmp_path / "inbox", small.FIRST))).status == 0
    running, compared, commit = console(tmp_path / "netbill-store"), set(), Store.commit

    def commit_and_compare(store, snapshot, step, *others, **named):
        after = commit(store, snapshot, step, *others, **named)
        with Served(store, "analyst") as fresh:
            assert [page for page in PAGES if shown(running, page) != shown(fresh, page)] == [], step
        compared.add(step)
        return after

    for page in PAGES:
        shown(running, page)
    monkeypatch.setattr(Store, "commit", commit_and_compare)
    for command in COMMANDS:
        finished = netbill(*command.split())
        assert finished.status == 0 or "SET ASIDE" in finished.out or "AWAITING" in finished.out, finished
    assert compared == set(Step)
