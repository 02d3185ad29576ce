"""The distributors' published accounts, from inputs alone. Figures are model-transcribed from the tables named."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from netbill.finance.regulatory.control import roll_forward
from netbill.finance.regulatory.inputs import Account, Entry
from netbill.finance.regulatory.years import Year
from support.regulatory import EXAMPLE, figures


def near(actual, published, within):
    assert len(actual) == len(published)
    assert all(abs(a - p) <= Decimal(within) for a, p in zip(actual, published, strict=True)), (actual, published)


def account(years, opening, *amounts, **more):
    """Each year's amounts are its revenue and what was allowed; None is left for netbill to work out."""
    named = (dict(zip(("revenue", "allowed"), pair, strict=True)) for pair in amounts)
    entries = [{key: value for key, value in entry.items() if value is not None} for entry in named]
    return {"opening_balance": opening, "years": dict(zip(years, entries, strict=True)), **more}


# Evoenergy, Network pricing proposal 2023/24. Every printed amount is rounded to $1, and a balance sums several.


@pytest.mark.parametrize(
    ("name", "on_opening", "on_recovery", "closing", "revenue"),
    [
        ("duos", [-297_333, 66_516, 293_303], [168_690, 46_828, -150_314], [1_102_596, 2_791_481, 0], 144_647_743),
        ("tuos", [-63_989, -7_756, 77_458], [30_083, 25_213, -39_696], [-128_562, 737_199, 0], 46_975_794),
        ("js", [21_837, 135_113, 390_475], [27_071, 38_722, -200_113], [2_239_673, 3_716_308, 0], 23_406_918),
    ],
)
def test_evoenergy_tables_2_2_2_6_and_2_8(netbill, name, on_opening, on_recovery, closing, revenue):
    found = figures(netbill, "2023-24", EXAMPLE.read_text())
    near(found.row(f"account:{name}", "interest_on_opening"), on_opening, 1)
    near(found.row(f"account:{name}", "interest_on_recovery"), on_recovery, 1)
    near(found.row(f"account:{name}", "closing_balance"), closing, 2)
    # Table 2.6's own payments add up to $1 less than its totals, in each of two years.
    near(found.row(f"account:{name}", "allowed_revenue"), [revenue], 3)


def test_evoenergy_total_allowable_revenue_and_side_constraint(netbill):
    found = figures(netbill, "2023-24", EXAMPLE.read_text())
    assert found.status == 0
    near(found.row("revenue_cap", "balancing"), [-2_934_470], 2)
    near(found.row("revenue_cap", "total_allowable_revenue"), [144_647_743], 2)
    assert found["side_constraint", "x_factor", "percent"] == 0  # a positive X counts as zero
    assert found["side_constraint", "permissible", "percent"] == Decimal("4.689")
    for name, change in {"Residential": "0.311", "LV commercial": "-0.835", "HV commercial": "1.003"}.items():
        assert found["tariff_classes", name, "change_percent"] == Decimal(change)
        assert found.cells["tariff_classes", name, "verdict"] == "within"
    assert found["proposal", "duos", "proposed"] == 144_619_659


def test_evoenergy_figures_lie_within_the_rounding_of_the_printed_rates(netbill):
    """The example's longer rates come from the document's own amounts, so this checks against the printed ones."""

    def at(*rates):
        text = EXAMPLE.read_text()
        for long, rate in zip(("3.489527", "6.03270", "10.50707", "7.8318", "0.593646"), rates, strict=True):
            assert f"{long}%" in text
            text = text.replace(f"{long}%", f"{rate}%")
        return figures(netbill, "2023-24", text)

    low, high = at("3.495", "6.025", "10.505", "7.8315", "0.595"), at("3.485", "6.035", "10.515", "7.8325", "0.585")
    for key, published in {
        ("account:duos", "closing_balance", "2021-22"): 1_102_596,
        ("account:duos", "closing_balance", "2022-23"): 2_791_481,
        ("revenue_cap", "adjusted_smoothed_revenue", "2023-24"): 152_338_695,
        ("side_constraint", "permissible", "percent"): Decimal("4.689"),
    }.items():
        assert low[key] <= published <= high[key] <= low[key] * Decimal("1.0005")


# Evoenergy, Control mechanisms 2024-29, in $'000 at rates printed to 0.01%.


@pytest.mark.parametrize(
    ("opening", "amounts", "closing", "revenue"),
    [
        (-7_099, [(139_873, 140_934), (145_766, 138_034), (None, 140_868)], [-8_521, -953, 0], 141_849),
        (-2_993, [(45_006, 43_734), (51_996, 50_683), (None, 55_528)], [-1_834, -561, 0], 56_106),
        (394, [(24_678, 24_469), (25_169, 24_382), (None, 26_757)], [626, 1_448, 0], 25_266),
    ],
    ids=["table 4", "table 5", "table 7"],
)
def test_worked_accounts_for_2024_29(netbill, opening, amounts, closing, revenue):
    wacc = {"2020-21": "4.74%", "2021-22": "3.49%", "2022-23": "6.03%"}
    section = {"wacc": wacc, "accounts": {"tuos": account(wacc, opening, *amounts)}}
    found = figures(netbill, "2022-23", {"year": "2022-23", "unders_and_overs": section})
    near(found.row("account:tuos", "closing_balance"), closing, 2)
    near(found.row("account:tuos", "allowed_revenue"), [revenue], 2)


def test_worked_table_6_keeps_its_balance_and_its_own_interest(netbill):
    wacc = {"2020-21": "4.74%", "2021-22": "3.49%", "2022-23": "6.03%"}
    amounts = [(42_259, 102_780), (126_355, 98_636), (99_944, 93_772)]
    accounts = {"large_fit": account(wacc, 36_472, *amounts, part="js", clears=False, wacc=wacc)}
    section = {"wacc": dict.fromkeys(wacc, "50%"), "accounts": accounts}
    found = figures(netbill, "2022-23", {"year": "2022-23", "unders_and_overs": section})
    near(found.row("account:large_fit", "interest_on_recovery"), [-1_416, 479, 183], 2)
    near(found.row("account:large_fit", "closing_balance"), [-23_738, 3_633, 10_207], 2)
    assert found.row("account:large_fit", "allowed_revenue") == [99_944]


INCREMENTAL = """
year: 2025-26
method: incremental
cpi: 3%
x_factor: -1%
revenue_cap: {previous_smoothed_revenue: 1000, incentives: 30, adjustments: -10, pass_throughs: 5}
side_constraint:
  previous_year: {incentives: 10, adjustments: 40, pass_throughs: 0}
  classes: {Homes: {current: 1000, proposed: 800}, Works: {current: 250, proposed: 250}}
"""


def test_the_2024_29_formulae(netbill):
    # The document works no example. AAR = 1000 x 1.03 x 1.01 = 1040.30, and TAR = 1040.30 + 25 = 1065.30.
    # D = 1000 / 1250 = 0.8; AA = (25 - 50) / 1250 = -2%; Q = 1050 / 1250 - 1 = -16%.
    # PP - 1 = (1.03 x 1.01 x 1.02 - 1) x 0.8 - 2% - 16% = 4.88848% - 18% = -13.112%.
    found = figures(netbill, "2025-26", INCREMENTAL)
    assert found.row("revenue_cap", "total_allowable_revenue") == [Decimal("1065.30")]
    assert found["side_constraint", "permissible", "percent"] == Decimal("-13.112")
    assert [found.cells["tariff_classes", name, "verdict"] for name in ("Homes", "Works")] == ["within", "exceeds"]
    assert found.status == 1
    assert found.err.endswith("Works exceeds the side constraint at the proposed prices\n")


def test_prices_that_recover_more_than_the_cap_fail(netbill):
    found = figures(netbill, "2025-26", INCREMENTAL.replace("800", "860").replace("proposed: 250", "proposed: 210"))
    assert found["proposal", "duos", "headroom"] == Decimal("-4.70")  # 1065.30 - 1070
    assert (found.status, found.err.splitlines()[-1]) == (1, "duos exceeds the revenue cap at the proposed prices")


def test_s_factors_are_applied_and_later_backed_out(netbill):
    inputs = {"year": "2020-21", "method": "additive", "cpi": "2%", "x_factor": "1%"}
    cap = {"previous_smoothed_revenue": 1000, "remittal": 7}
    found = figures(netbill, "2020-21", inputs | {"s_factor": "5%", "revenue_cap": cap})
    assert found.row("revenue_cap", "total_allowable_revenue") == [Decimal("1067.29")]  # 1000 x 1.02 x .99 x 1.05 + 7
    found = figures(netbill, "2020-21", inputs | {"revenue_cap": cap | {"expired_s_factors": ["2%", "-1%"]}})
    assert found.row("revenue_cap", "total_allowable_revenue") == [1007]  # 1000 x 1.02 x .99 / 1.02 / .99 + 7


# Energex, Pricing proposal 2020-21, Tables 6, 7, 9 and 11.


def energex(netbill, *rates):
    wacc = dict(zip(("2018-19", "2019-20", "2020-21"), rates, strict=True))
    duos = [(1_385_341_106, 1_368_148_284), (1_362_530_204, 1_362_418_813), (None, None)]
    tuos = [(309_757_115, 304_906_668), (319_942_117, 319_899_639), (None, 325_692_341)]
    accounts = {"duos": account(wacc, 0, *duos), "tuos": account(wacc, 0, *tuos)}
    inputs = {
        "year": "2020-21",
        "method": "additive",
        "cpi": "1.84049%",
        "x_factor": "0%",
        "revenue_cap": {"smoothed_revenue": 1_185_731_791, "incentives": 27_985_197},
        "unders_and_overs": {"wacc": wacc, "accounts": accounts},
        "side_constraint": {"incentives_change": "0%", "adjustments_change": "-1.962%", "pass_throughs_change": "0%"},
    }
    return figures(netbill, "2020-21", inputs)


def test_energex_figures_lie_within_the_rounding_of_the_printed_rates(netbill):
    low, high = energex(netbill, "6.0145%", "5.9815%", "4.2845%"), energex(netbill, "6.0155%", "5.9825%", "4.2855%")
    for key, published in {
        ("account:duos", "closing_balance", "2018-19"): 17_702_330,
        ("account:duos", "closing_balance", "2019-20"): 18_876_042,
        ("account:tuos", "closing_balance", "2018-19"): 4_994_191,
        ("account:tuos", "closing_balance", "2019-20"): 5_336_697,
    }.items():
        assert low[key] <= published <= high[key] <= low[key] + 300
    total = ("revenue_cap", "total_allowable_revenue", "2020-21")
    assert high[total] <= 1_194_440_814 <= low[total] <= high[total] + 400
    assert low["side_constraint", "permissible", "percent"] == Decimal("1.915")


# Ergon Energy, Pricing proposal 2017-18, Tables 3.1, 3.5 and 3.6, in $'000.


def test_ergon_carries_a_year_forward_with_two_years_of_interest(netbill):
    years = ("2015-16", "2017-18")
    accounts = {
        "duos": account(years, 0, (1_450_215, 1_444_147), (None, None)),
        "tuos": account(years, 0, (370_103, 359_179), (None, 270_261 + 1_962 + 4_008)),
        "js": account(years, 0, (114_136, 109_122), (None, 97_901)),
    }
    section = {"method": "two_year_lag", "wacc": {"2015-16": "6.01%", "2016-17": "6.04%"}, "accounts": accounts}
    inputs = {"year": "2017-18", "method": "additive", "revenue_cap": {"smoothed_revenue": 1_341_803}}
    found = figures(netbill, "2017-18", inputs | {"unders_and_overs": section})
    for name, closing, revenue in (("duos", 6_821, 1_334_982), ("tuos", 12_280, 263_951), ("js", 5_637, 92_264)):
        near(found.row(f"account:{name}", "closing_balance"), [closing, 0], 1)
        near(found.row(f"account:{name}", "allowed_revenue"), [revenue], 1)
    near(found.row("revenue_cap", "total_allowable_revenue"), [1_334_982], 1)


def test_revenue_forgone_on_purpose_is_never_recovered_later(netbill):
    years = {"2022-23": {"revenue": 90, "allowed": 100, "forgone": 10}, "2023-24": {"allowed": 100}}
    section = {"wacc": dict.fromkeys(years, "5%"), "accounts": {"duos": {"opening_balance": 0, "years": years}}}
    found = figures(netbill, "2023-24", {"year": "2023-24", "unders_and_overs": section})
    assert found.row("account:duos", "allowed_revenue") == [100]


amounts = st.decimals(-(10**10), 10**10, places=2)


@pytest.mark.slow
@given(amounts, st.lists(amounts, min_size=8, max_size=8), st.decimals("-0.05", "0.3", places=6), st.booleans())
def test_the_balancing_amount_always_closes_the_account(opening, drawn, rate, lagged):
    years = {Year(2021): Entry(*drawn[:4]), Year(2023 if lagged else 2022): Entry(None, *drawn[4:])}
    wacc = {Year(2021): rate, Year(2022): rate / 2}
    rolled = roll_forward(Account(opening, years), wacc, lagged=lagged, cap=None, ledger=pytest.fail)
    assert abs(rolled.years[max(years)].closing_balance) < Decimal("1e-9")
