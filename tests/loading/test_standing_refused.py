"""A refused file of standing data is named by every run and pack, until it is corrected or dismissed."""

from pathlib import Path

import pytest

from netbill.loading.standing_refused import standing_among_refused
from support import small_network
from support.meter_files import csv
from support.small_network import MOVED, run_arguments

STATUS = csv("nmi,from,to,retailer,status", f"{MOVED},2024-01-16,,RETA,asleep")


@pytest.mark.slow
def test_a_run_and_its_pack_name_refused_standing_data_until_it_is_dealt_with(netbill):
    small_network.put("inbox", small_network.FIRST)
    small_network.put("earlier", {"status.csv": STATUS, "<b>.csv": "Connection,State\n7001000001,D\n"})
    netbill("load", "earlier", "--store", "store", "--network", "evoenergy")

    def last_lines():
        finished = netbill(*run_arguments("store", "inbox"))
        assert finished.status == 0
        return finished.out.splitlines()[-2:]

    def needs_a_person():
        return Path("store/reports/2024-01/pack.html").read_text().split('id="actions"')[1].split("</ul>")[0]

    known, unknown = last_lines()
    assert known.startswith("  SET ASIDE, standing data (sites): earlier/status.csv:2: column `status`: 'asleep'")
    assert unknown.startswith("  SET ASIDE, a file that may be standing data: earlier/<b>.csv")
    assert "earlier/status.csv:2" in needs_a_person() and "earlier/&lt;b&gt;.csv" in needs_a_person()

    Path("earlier/status.csv").write_text(STATUS.replace("asleep", "A"))
    netbill("load", "earlier/status.csv", "--store", "store")
    netbill("files", "--dismiss", "earlier/<b>.csv", "--reason", "A note", "--store", "store")
    assert not any("SET ASIDE" in line for line in last_lines())
    assert "set aside" not in needs_a_person()


@pytest.mark.slow
def test_a_failed_gate_names_it_too(netbill):
    small_network.put("inbox", small_network.FIRST | {"status.csv": STATUS})
    failed = netbill(*run_arguments("store", "inbox"), "--max-held", "0")
    assert failed.status == 1 and "inbox/status.csv:2" in failed.err.splitlines()[-1]


def test_only_meter_data_and_retailers_files_are_left_out():
    kinds = ["unknown", "meter data", "MSATS notification", "remittance", "dispute", "sites, assignments"]
    rows = [{"source": "f", "kind": kind, "outcome": "set aside", "faults": "f:1: bad\nf:2: worse"} for kind in kinds]
    assert [(file.kind, file.fault) for file in standing_among_refused(rows)] == [
        (kind, "f:1: bad") for kind in ("sites, assignments", "MSATS notification", "unknown")
    ]
