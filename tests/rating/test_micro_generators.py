import pytest

from support.billing import Network
from support.meter_files import csv, flat, nem12

NMI = "3050000001"


@pytest.mark.parametrize("suffixes", [["B1"], ["E9"], ["B1", "E9"]])
def test_a_micro_generator_code_adds_its_metering_once_and_needs_no_data(tmp_path, suffixes):
    network = Network(tmp_path, "ergon")
    network.site(NMI, "ERIBCT1", since="2017-07-01")
    network.load(csv("nmi,suffix,from,to,tariff", *([NMI, suffix, "2017-07-01", "", "NVG0"] for suffix in suffixes)))
    network.load(nem12(flat(NMI, "2017-07-01", "2017-07-31", 0.1)))
    network.run("2017-07")
    # 31/365 of $2.84 and of $10.18
    lines = [(line["charge"], line["acs"]) for line in network.lines(tariff="NVG0")]
    assert lines == [("metering_capital", 24), ("metering_non_capital", 86)]


def test_the_c_series_bills_nothing_and_does_not_hold_the_site(tmp_path):
    network = Network(tmp_path, "ergon")
    network.site(NMI, "ERIBCT1", since="2017-07-01")
    network.load(csv("nmi,suffix,from,to,tariff", [NMI, "E9", "2017-07-01", "", "NVGC0"]))
    network.load(nem12(flat(NMI, "2017-07-01", "2017-07-31", 0.1)))
    network.run("2017-07")
    assert {line["tariff"] for line in network.lines()} == {"ERIBCT1"}
