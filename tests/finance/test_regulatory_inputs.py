"""A faulty inputs file is refused with its line."""

import csv
from pathlib import Path

import pytest

from support.regulatory import EXAMPLE, figures


@pytest.mark.parametrize(
    ("old", "new", "on_line", "cause"),
    [
        ("  incentives: -4", "  incentive: -4", None, "unknown key 'incentive'; did you mean incentives?"),
        ("cpi: 7.8318%", "cpi: 0.078", None, "is not a percentage"),
        ("cpi: 7.8318%", "cpi: -100%", None, "is not a percentage"),
        ("unpaid: 56_108", "unpaid: -56_108", None, "not negative"),
        ("625_791", "NaN", None, "is not a number"),
        ("625_791", "1e999999", None, "is not a number"),
        ("625_791", "[1]", None, "not a list or a mapping"),
        ("avoided TUOS: 61_613", "avoided TUOS: 61,613", None, "is not a number"),
        ("year: 2023-24", "year: 2023-25", None, "is not a regulatory year"),
        ("method: additive", "method: evoenergy", None, "one of additive, incremental"),
        ("x_factor:", "cpi:  ", None, "given twice"),
        ("    js:", "    schemes:", None, "say which revenue"),
        ("2023-24: {}", "2023-24: {allowed: 1}", None, "remove one of the two"),
        ("revenue: 56_497_414", "revenue: ledger", None, "there is no store"),
        ("2022-23: 6.03270%, ", "", "      years:", "there is no wacc for 2022-23"),
        ("2023-24: {}", "2024-25: {}", "      years:", "exactly these years: 2021-22, 2022-23, 2023-24"),
        ("method: annual", "method: two_year_lag", "      years:", "exactly these years: 2021-22, 2023-24"),
        ("revenue: 147_785_802", "", "        2021-22:", "needs `revenue`"),
        ("cpi: 7.8318%", "", "  previous_smoothed", "needs `cpi`"),
        ("method: additive", "", "year:", "name the formulae"),
        ("method: additive", "method: incremental", "side_constraint:", "needs previous_year"),
        ("pass_throughs_change: 0%", "", "side_constraint:", "write 0% if there is none"),
        ("  incentives: -4", "  smoothed_revenue: 4", "revenue_cap:", "give either"),
    ],
)
def test_a_fault_is_refused_with_its_line(netbill, old, new, on_line, cause):
    assert old in EXAMPLE.read_text()
    text = EXAMPLE.read_text().replace(old, new)
    line = text[: text.rindex(new) if on_line is None else text.index(on_line)].count("\n") + 1
    found = figures(netbill, "2023-24", text)
    assert (found.status, found.cells) == (1, {})
    assert any(fault.startswith(f"inputs.yaml:{line}: ") and cause in fault for fault in found.err.splitlines())


ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (b"- 1", "expected `key: value` pairs"),
        (b"year: [", "not valid YAML"),
        (b"year: 2023-24\n\xff", "2: not UTF-8"),
        (b"#" * 1_000_001, "at most 1,000,000 bytes"),
        (ALIASES.encode(), "counting what the aliases repeat"),
        (b"year: 2030-31", "1: these inputs are for 2030-31"),
    ],
    ids=range(7),
)
def test_a_file_that_is_not_inputs_is_refused(netbill, content, cause):
    Path("x.yaml").write_bytes(content)
    finished = netbill("revenue", "2023-24", "--inputs", "x.yaml")
    assert finished.status == 1
    assert finished.err.startswith("x.yaml:")
    assert cause in finished.err


def test_a_malformed_year_is_wrong_usage(netbill):
    assert netbill("revenue", "2023").status == 2


def test_inputs_alone_create_no_store_and_say_that_there_is_none(netbill):
    finished = netbill("revenue", "2023-24", "--inputs", EXAMPLE)
    assert (finished.status, list(Path().iterdir())) == (0, [])
    assert "Unders and overs: tuos" in finished.out
    assert "there is no store" in finished.err


def test_a_class_name_stays_text_in_csv_and_an_amount_keeps_its_sign(netbill):
    Path("x.yaml").write_text(EXAMPLE.read_text().replace("LV commercial", "=1+1"))
    rows = list(csv.reader(netbill("revenue", "2023-24", "--inputs", "x.yaml", "--format", "csv").out.splitlines()))
    assert ["tariff_classes", "'=1+1", "change_percent", "-0.835"] in rows
