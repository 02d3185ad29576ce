"""Users' text comes out as it was written, apart from what a terminal would act on."""

import csv
import io

import pytest

from netbill.invoicing.deliver import deliver
from support.invoices import ONE, new_network

NAME = "Acme™ Énergie №1 m²"


def test_a_name_keeps_its_symbols_on_the_invoice(tmp_path):
    network = new_network(tmp_path, "nsw_qld", name=NAME)
    network.run("2023-07")
    deliver(network.store)
    folder = tmp_path / "store/outbox/RETA"
    for path in (folder / "invoice-1.html", *folder.glob("NEM#*")):
        assert NAME in path.read_text()


def test_a_superscript_is_not_read_as_a_digit(qld, netbill, tmp_path):
    (tmp_path / "s.csv").write_text(f"nmi,date,sundry,amount,reason\n{ONE},2023-07-20,gsl,10²,Storm\n")
    refused = netbill("sundry", "import", "s.csv", "--store", qld.network.url)
    assert (refused.status, refused.err.split(":")[:2]) == (1, ["s.csv", "2"])


@pytest.mark.parametrize("brief", [[], ["--brief"]])
def test_a_disputes_comment_cannot_drive_the_terminal(qld, netbill, brief):
    record = f"911,1-{ONE},2,{ONE},0,,,,OTHR,Too\x1b[2J\x07high\x9b\u202e!"
    assert not qld.network.load(f"910,ERGONETP,RETA,20230901090000\n{record}\n912,1\n").faults
    for format_ in ("table", "json", "csv"):
        printed = netbill("disputes", *brief, "--format", format_, "--store", qld.network.url).out
        assert "high" in printed and printed.replace("\n", "").isprintable()
    assert next(csv.DictReader(io.StringIO(printed)))["comment"] == "Too [2J high  !"
