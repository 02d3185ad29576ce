"""Revenue, projections and tariff class revenue from a store's ledger totals and accruals."""

from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pytest

from netbill.model.money import PARTS
from netbill.model.periods import Month
from netbill.model.tables.accruals import ACCRUALS
from netbill.model.tables.billing import LINE_TOTALS
from netbill.network.stores import open_store
from netbill.storage.parts import write_part
from support.regulatory import figures
from support.specs import price_text

APPROVED = {"year": "2023-24", "approved_revenue": {"2023-24": {"duos": 4000, "tuos": 700, "js": 300}}}


class Books:
    def __init__(self, store):
        self.store = store

    def _commit(self, table, rows, month=None):
        money = [{part: int(row.get(part, 0) * 100) for part in PARTS} for row in rows]
        rows = [row | cents | {"amount": sum(cents.values())} for row, cents in zip(rows, money, strict=True)]
        parts = write_part(self.store.folder, table, pa.Table.from_pylist(rows, table.schema), month)
        self.store.commit(self.store.snapshot(), "issue", parts, conflicts=lambda _: False)

    def bill(self, months, **row):
        """Amounts are dollars."""
        usual = {"tariff": "010", "charge": "energy", "charge_kind": "energy", "kind": "new", "quantity": 0}
        self._commit(
            LINE_TOTALS, [usual | {"month": str(m), "posted": str(m)} | row for m in Month.parse_range(months)]
        )

    def accrue(self, month, **row):
        self._commit(ACCRUALS, [{"month": month, "basis": "awaiting"} | row], month)


@pytest.fixture
def books(netbill):
    return Books(open_store("netbill-store", network="evoenergy"))


def test_revenue_is_billed_plus_the_movement_in_the_latest_accruals(netbill, books):
    books.bill("2023-06..2024-07", duos=300, tuos=60, js=20, acs=5)
    books.bill("2023-09", kind="rebill", posted="2024-08", duos=40)
    books.bill("2023-09", kind="waiver", posted="2024-08", duos=-15)
    books.bill("2023-10", charge_kind="gsl", unsplit=-80)
    books.accrue("2023-06", duos=100, tuos=10)
    books.accrue("2024-06", duos=999)
    books.accrue("2024-06", duos=150, tuos=5)
    found = figures(netbill, "2023-24", APPROVED)
    assert found["revenue", "duos", "billed"] == 3625  # 12 x 300 + 40 - 15
    assert found["revenue", "duos", "revenue"] == found["revenue", "duos", "projected"] == 3675  # + 150 - 100
    assert [found["revenue", part, "over_recovery"] for part in ("duos", "tuos", "js", "network")] == [
        -325,
        15,
        -60,
        -370,
    ]
    assert [found["revenue", part, "revenue"] for part in ("unsplit", "acs", "other")] == [0, 60, -80]
    assert (found.status, found.err) == (0, "")


def test_a_held_site_that_was_accrued_and_billed_next_year_counts_once(netbill, books):
    books.bill("2023-07..2024-07", duos=100)
    books.accrue("2024-06", basis="held", duos=48)
    books.bill("2024-06", posted="2024-07", duos=50)
    books.accrue("2024-07")
    first, second = figures(netbill, "2023-24"), figures(netbill, "2024-25")
    assert first["revenue", "duos", "revenue"] == 1248  # the estimate
    assert second["revenue", "duos", "revenue"] == 102  # July, and the estimate's error of 2
    assert "$50.00 first billed after 2024-06" in first.err
    assert "counted twice" not in first.err


def test_an_accrual_that_later_bills_have_overtaken_is_pointed_out(netbill, books):
    books.bill("2023-07", duos=100)
    books.accrue("2023-07", basis="held", duos=48)
    books.bill("2023-07", duos=50)
    assert "may be counted twice" in figures(netbill, "2023-24").err


@pytest.mark.parametrize(
    ("stored", "absent"), [("2023-06", "2023-07"), ("2023-07", "2023-06"), ("2020-01", "2023-06 or")]
)
def test_without_both_accruals_revenue_is_what_was_billed_and_says_so(netbill, books, stored, absent):
    books.bill("2023-06..2023-07", duos=310)
    books.accrue(stored, duos=200)
    found = figures(netbill, "2023-24")
    assert found["revenue", "duos", "revenue"] == 310
    assert found.cells["revenue", "duos", "closing_accrual"] is None
    assert f"no accrual is stored for {absent}" in found.err


def test_with_no_earlier_year_the_projection_is_by_days_and_fills_gaps(netbill, books):
    books.bill("2023-08", duos=310)
    books.bill("2023-10", duos=310)
    books.bill("2023-07", charge_kind="service", acs=70)
    found = figures(netbill, "2023-24", APPROVED)
    assert found["revenue", "duos", "projected"] == 3660  # 620 x 366 / 62
    assert found["revenue", "duos", "over_recovery"] == -340
    assert found["revenue", "acs", "revenue"] == found["revenue", "acs", "projected"] == 70
    assert found.cells["revenue", "duos", "projection"] == "by days"
    assert "nothing is billed for 2023-07, 2023-09" in found.err


@pytest.mark.parametrize(("last_year", "projected"), [(False, 3660), (True, 3720)])
def test_an_adjustment_by_hand_counts_once_and_shapes_no_projection(netbill, books, last_year, projected):
    if last_year:
        books.bill("2022-07..2023-06", duos=100)
        books.bill("2022-07", charge_kind="adjustment", duos=5000)
    books.bill("2023-07", duos=310)
    books.bill("2023-07", charge_kind="adjustment", duos=-200)
    found = figures(netbill, "2023-24")
    assert found["revenue", "duos", "revenue"] == 110
    assert found["revenue", "duos", "projected"] == projected - 200  # 310 x 366 / 31, or 310 x 12


@pytest.mark.parametrize(("part", "method"), [("duos", "2022-23 shape"), ("unsplit", "2022-23 network shape")])
def test_the_projection_follows_last_years_seasons(netbill, books, part, method):
    books.bill("2022-07..2022-08", **{part: 250})
    books.bill("2022-09..2023-06", **{part: 100})
    books.bill("2023-07..2023-08", duos=275)
    found = figures(netbill, "2023-24")
    assert found["revenue", "duos", "projected"] == 1650  # 550 x 1500 / 500
    assert found.cells["revenue", "duos", "projection"] == method


def test_last_years_shape_includes_its_accruals(netbill, books):
    books.bill("2022-07..2023-07", duos=100)
    for month in Month.parse_range("2022-07..2023-07"):
        books.accrue(str(month), duos=100)
    assert figures(netbill, "2023-24")["revenue", "duos", "projected"] == 650  # 100 x 1300 / 200


def ledger_account(year):
    years = {year: {"revenue": "ledger", "allowed": 3600}}
    return {"wacc": {year: "21%"}, "accounts": {"duos": {"opening_balance": 0, "years": years}}}


def test_unsplit_revenue_is_compared_only_as_a_network_total(netbill, books):
    books.bill("2023-07..2024-06", duos=100, unsplit=400)
    found = figures(netbill, "2023-24", APPROVED)
    assert (found["revenue", "duos", "revenue"], found["revenue", "unsplit", "revenue"]) == (1200, 4800)
    assert found.cells["revenue", "duos", "over_recovery"] is None
    assert found["revenue", "network", "over_recovery"] == 1000
    refused = figures(netbill, "2023-24", {"year": "2023-24", "unders_and_overs": ledger_account("2023-24")})
    assert refused.status == 1
    assert "prices with no duos part" in refused.err


def test_an_account_takes_its_revenue_from_the_ledger(netbill, books):
    books.bill("2023-07", duos=310)
    found = figures(netbill, "2023-24", {"year": "2023-24", "unders_and_overs": ledger_account("2023-24")})
    assert found.row("account:duos", "closing_balance") == [66]  # (3660 - 3600) x the root of 1.21
    assert found["revenue", "duos", "allowed"] == 3600
    assert "projected from 1 of 12 months" in found.err


def test_a_year_with_no_billing_is_not_reported_as_zero(netbill, books):
    books.bill("2023-07", duos=310)
    found = figures(netbill, "2024-25")
    assert (found.status, found.cells) == (1, {})


PROPOSAL = """
kind: prices
network: evoenergy
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: A proposal
    prices:
      "025":
        fixed: {unit: $/year, duos: 109.50}
        energy: {unit: c/kWh, duos: 1.200, tuos: 9}
        demand: {unit: c/kW/day, duos: 10.000}
"""
CHANGES = dict.fromkeys(("incentives_change", "adjustments_change", "pass_throughs_change"), "0%")
NEXT_YEAR = {"year": "2024-25", "method": "additive", "cpi": "3%", "x_factor": "0%", "side_constraint": CHANGES}


@pytest.fixture
def proposal(netbill):
    Path("proposal").mkdir()
    Path("proposal/prices.yaml").write_text(PROPOSAL)


def bill_a_year_of_025(books):
    """Each month 1,000 site-days, 100,000 kWh and 5,000 kW-days, at 29.111, 2.340 and 13.456 cents."""
    for charge, quantity, duos, rest in (
        ("fixed", 1000, "278.53", "12.58"),
        ("energy", 100_000, "1186", "1154"),
        ("demand", 164, "478.20", "194.60"),
    ):
        money = {"duos": Decimal(duos), "js": Decimal(rest)}
        books.bill("2023-07..2024-06", tariff="025", charge=charge, quantity=quantity * 10_000, **money)
    books.bill("2023-07..2024-06", tariff="025", charge="metering_capital", quantity=10_000, acs=9)
    books.bill("2023-08", tariff="025", kind="waiver", quantity=-(10**9), duos=-5)


@pytest.mark.parametrize(
    "how", [("--proposed-prices", "proposal"), ("--proposed-prices", "2024-25", "--specs", "proposal")]
)
def test_a_proposal_is_tested_on_the_quantities_billed_and_is_not_stored(netbill, books, proposal, how):
    bill_a_year_of_025(books)
    commits = books.store.snapshot().number
    found = figures(netbill, "2023-24", NEXT_YEAR, *how)
    assert found["tariff_classes", "Residential", "current"] == Decimal("23312.76")  # 12 x (278.53 + 1186 + 478.20)
    assert found["tariff_classes", "Residential", "proposed"] == 24_000  # 12 x (109.50 / 365 x 1000 + 1200 + 500)
    assert found["tariff_classes", "Residential", "limit_percent"] == Decimal("5.060")  # 1.03 x 1.02
    assert (found.status, books.store.snapshot().number) == (0, commits)


def test_a_loss_factors_transmission_line_is_no_part_of_a_class(netbill):
    Path("split").mkdir()
    for year, duos in (("2023-24", 6), ("2024-25", 7)):
        prices = f"{{'8400': {{energy: {{unit: c/kWh, duos: {duos}, tuos: 2}}}}}}"
        Path(f"split/{year}.yaml").write_text(price_text("energex", year, prices))
    books = Books(open_store("netbill-store", network="energex", specs=Path("split")))
    books.bill("2023-07..2024-06", tariff="8400", quantity=1000 * 10_000, duos=60)
    books.bill("2023-07..2024-06", tariff="8400", charge="energy_tuos", quantity=1050 * 10_000, tuos=21)
    found = figures(netbill, "2023-24", None, "--proposed-prices", "2024-25")
    assert found.status == 0
    # 12,000 kWh at 6 c, and at 7 c.
    assert [found["tariff_classes", "SAC Residential", name] for name in ("current", "proposed")] == [720, 840]


@pytest.mark.parametrize(("code", "checked"), [("8400", True), ("8300", True), ("7200", False)])
def test_quantities_billed_before_a_restructure_do_not_value_the_new_structure(netbill, code, checked):
    """From July 2025, 7200's fixed charge is one of several charges that are new or measured in other windows."""
    Path("split").mkdir()
    for year, duos in (("2024-25", 6), ("2025-26", 7)):
        prices = f"{{'{code}': {{fixed: {{unit: $/day, duos: {duos}}}}}}}"
        Path(f"split/{year}.yaml").write_text(price_text("energex", year, prices))
    books = Books(open_store("netbill-store", network="energex", specs=Path("split")))
    books.bill("2024-07..2025-06", tariff=code, charge="fixed", quantity=30 * 10_000, duos=180)
    found = figures(netbill, "2024-25", None, "--proposed-prices", "2025-26")
    proposed = next(cell for key, cell in found.cells.items() if key[::2] == ("tariff_classes", "proposed"))
    assert (proposed and Decimal(proposed)) == (2520 if checked else None)  # 12 x 30 days at $7
    assert (f"{code} has another structure in 2025-26" in found.err) is not checked


def test_part_of_a_year_is_scaled_to_a_whole_one(netbill, books, proposal):
    books.bill("2023-07", tariff="025", quantity=31_000 * 10_000, duos=Decimal("367.66"))
    found = figures(netbill, "2023-24", None, "--proposed-prices", "proposal")
    assert found["tariff_classes", "Residential", "proposed"] == 4380  # 365,000 kWh x 1.2 c
    assert found.cells["tariff_classes", "Residential", "verdict"] == "not checked"
    assert "no limit is applied" in found.err


def test_a_class_with_an_unpriced_charge_is_not_passed_unless_the_inputs_value_it(netbill, books, proposal):
    bill_a_year_of_025(books)
    books.bill("2023-07", tariff="135", quantity=10_000, duos=1)
    found = figures(netbill, "2024-25", NEXT_YEAR, "--proposed-prices", "proposal")
    assert (found.status, found.cells["tariff_classes", "LV commercial", "verdict"]) == (1, "not checked")
    assert "the 2024-25 price of 135 energy is a network total, with no DUOS part" in found.err
    classes = {name: {"current": 100, "proposed": 101} for name in ("LV commercial", "Residential")}
    inputs = NEXT_YEAR | {"side_constraint": CHANGES | {"classes": classes}}
    found = figures(netbill, "2024-25", inputs, "--proposed-prices", "proposal")
    assert [found["tariff_classes", name, "proposed"] for name in classes] == [101, 24_000]
    assert found.status == 0


def forecast(netbill, side, *more, year="2024-25"):
    inputs = NEXT_YEAR | {"year": year, "side_constraint": CHANGES | side}
    return figures(netbill, year, inputs, "--network", "evoenergy", *more)


def test_forecast_quantities_need_no_store(netbill, proposal):
    found = forecast(netbill, {"quantities": {"25": {"demand": 1000, "fixed": 10}}}, "--specs", "proposal")
    # 1,000 kW-days at 9.564 c and 10 c; 10 site-years at 365 x 27.853 c and $109.50
    assert found["tariff_classes", "Residential", "current"] == Decimal("1112.27")
    assert found["tariff_classes", "Residential", "proposed"] == 1195
    assert (found.status, found.cells["tariff_classes", "Residential", "verdict"]) == (1, "exceeds")


@pytest.mark.parametrize(
    ("side", "cause"),
    [
        ({"quantities": {"999": {"energy": 1}}}, "unknown tariff 999"),
        ({"quantities": {"025": {"enrgy": 1}}}, "did you mean energy?"),
        ({"quantities": {"025": {}}, "classes": {"Residental": {"current": 1, "proposed": 1}}}, "mean Residential?"),
    ],
)
def test_a_name_that_the_book_lacks_is_refused(netbill, proposal, side, cause):
    found = forecast(netbill, side, "--specs", "proposal")
    assert found.status == 1
    assert found.err.startswith("inputs.yaml:")
    assert cause in found.err


def test_a_price_published_only_as_a_total_is_not_taken_for_duos(netbill):
    found = forecast(netbill, {"quantities": {"010": {"energy": 1}}}, year="2023-24")
    assert found.status == 1
    assert "the 2022-23 price of 010 energy is a network total" in found.err
