import pickle
from datetime import date
from decimal import Decimal

import pytest

from netbill.model.errors import InputError, NetbillError
from netbill.model.periods import day_number
from netbill.specs.files import user_files
from support.specs import PRICES, TARIFFS, book_with, charge_of, price_of, price_text


def test_a_new_network_needs_only_its_own_files():
    book = book_with("acme", TARIFFS, PRICES, "# withdrawn\n")
    tariff = book.tariffs["010"]
    fixed = price_of(tariff, "fixed", "2024-07-01")
    assert (fixed.parts, fixed.per, fixed.year_days) == ((50_100_000, 0, 200_000, 0, 0), "day", 365)
    assert price_of(tariff, "peak", "2025-06-30").parts == (0, 0, 0, 0, 20_000_000)
    assert price_of(tariff, "off_peak", "2025-06-30").rate == 5_000_000
    assert price_of(tariff, "demand", "2025-01-01").per == "month"
    assert price_of(tariff, "fixed", "2025-07-01") is None


def test_an_unknown_network_lists_the_known_ones():
    with pytest.raises(NetbillError, match=r"unknown network 'nowhere'.*energex, ergon, .*powercor"):
        book_with("nowhere")


def test_a_book_pickles_and_compares_by_value():
    book = book_with("ergon")
    assert pickle.loads(pickle.dumps(book)) == book == book_with("ergon")
    assert book != book_with("ergon", settings={"default_dlf": "lv_bus"})


def test_a_correction_covers_its_own_dates_and_reaches_every_code_that_shares_the_price():
    own = price_text(
        "evoenergy", "2023-24", "{010: {energy: {unit: c/kWh, total: 5}}}", from_="2023-10-01", to="2023-10-31"
    )
    book = book_with("evoenergy", own)
    for code in ("010", "011"):
        days = ("2023-09-30", "2023-10-01", "2023-10-31", "2023-11-01")
        rates = [price_of(book.tariffs[code], "energy", day).rate for day in days]
        assert rates == [6_446_000, 5_000_000, 5_000_000, 6_446_000]


def test_a_price_under_a_members_own_code_reaches_that_code_alone():
    book = book_with("ergon", price_text("ergon", "2017-18", "{ERIBT2: {fixed: {unit: $/day, duos: 1, tuos: 2}}}"))
    assert price_of(book.tariffs["ERIBT2"], "fixed", "2018-01-01").rate == 300_000_000
    assert price_of(book.tariffs["ERIBCT2"], "fixed", "2018-01-01").rate == 125_000_000 + 19_600_000


def test_a_price_made_of_two_listed_parts_needs_both():
    duos = "ERIB: {fixed: {unit: $/day, total: 1.3}}"
    assert (
        price_of(
            book_with("ergon", price_text("ergon", "2018-19", f"{{{duos}}}")).tariffs["ERIBT1"], "fixed", "2018-07-01"
        )
        is None
    )
    both = price_text("ergon", "2018-19", f"{{{duos}, SAC-T1: {{fixed: {{unit: c/day, total: 11}}}}}}")
    assert price_of(book_with("ergon", both).tariffs["ERIBT1"], "fixed", "2018-07-01").parts == (
        130_000_000,
        11_000_000,
        0,
        0,
        0,
    )


def test_a_part_cannot_be_counted_twice():
    own = price_text("ergon", "2017-18", "{ERIB: {fixed: {unit: $/day, duos: 1.25, tuos: 0.104}}}")
    with pytest.raises(InputError, match=r"own1.yaml:7: ERIB.fixed gives a tuos part, which comes from SAC-T1.fixed"):
        book_with("ergon", own)


def test_a_sites_own_price_wins_on_its_dates_and_leaves_the_rest_shared():
    own = price_text(
        "ergon", "2017-18", "{EC66T1: {demand: {unit: $/kVA/month, duos: 9}}}", nmi="qaaa000001", from_="2018-01-01"
    )
    book = book_with("ergon", own)
    assert list(book.site_tariffs) == [("EC66T1", "QAAA000001")]
    site = book.site_tariffs["EC66T1", "QAAA000001"]
    assert [price_of(site, "demand", day).rate for day in ("2017-12-31", "2018-01-01")] == [250_000_000, 900_000_000]
    assert charge_of(site, "capacity") == charge_of(book.tariffs["EC66T1"], "capacity")
    assert price_of(book.tariffs["EC66T1"], "demand", "2018-01-01").rate == 250_000_000


def test_a_user_replaces_a_tariff_a_window_and_a_holiday():
    own = """
        kind: tariffs
        network: powercor
        calendar: {remove: [2023-11-07], add: [2023-11-08]}
        windows: {residential_peak: [{hours: 16:00-21:00}]}
        tariffs: [{code: D1, name: Mine, class: Homes, customer_class: small, charges: {fixed: {kind: fixed}}}]
        """
    book = book_with("powercor", own)
    assert (book.tariffs["D1"].name, book.tariffs["D1"].energy_group) == ("Mine", None)
    assert (
        charge_of(book.tariffs["PRTOU"], "off_peak_energy").window.mask(day_number(date(2023, 7, 3)), 1, 30).sum() == 38
    )
    assert [book.calendar.is_workday(date(2023, 11, day)) for day in (7, 8)] == [True, False]


def test_two_of_the_users_files_may_not_disagree():
    first, second = (
        price_text("evoenergy", "2024-25", f"{{010: {{energy: {{unit: c/kWh, total: {n}}}}}}}") for n in (5, 6)
    )
    with pytest.raises(InputError, match=r"own2.yaml:7: 010.energy already has a price for 2024-07-01 at own1.yaml:7"):
        book_with("evoenergy", first, second)


def test_a_required_setting_is_missing_until_it_is_given():
    waiting = {code for code, tariff in book_with("evoenergy").tariffs.items() if tariff.missing_settings}
    assert waiting == {"027", "028", "108", "109", "123", "124"}
    tariff = book_with("evoenergy", settings={"high_season_months": "12 1 2", "billing_starts": "x"}).tariffs["108"]
    assert tariff.missing_settings == ()
    assert charge_of(tariff, "high_season_demand").months == {12, 1, 2}
    assert charge_of(tariff, "low_season_demand").months == set(range(3, 12))


def test_settings_change_rules_and_charges_but_not_the_listed_defaults():
    book = book_with("powercor", settings={"hold_quality": "none", "llvt_minimum_kva": "90.5", "reactive": "Q-K"})
    assert (book.rules.hold_quality, book.rules.reactive, book.rules.back_billing_months) == ("", "Q-K", 4)
    assert charge_of(book.tariffs["LLVT"], "rolling_demand").floor == Decimal("90.5")
    defaults = [book.settings[name].default for name in ("back_billing_months", "llvt_minimum_kva", "hold_quality")]
    assert defaults == ["4", "120", "EN"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("high_season_months", "13"),
        ("capacity_window", "evening"),
        ("read_overdue_days", "-1"),
        ("charge_de_energised", "maybe"),
        ("hold_quality", "A"),
    ],
)
def test_a_bad_setting_is_refused_by_name(name, value):
    with pytest.raises(NetbillError, match=f"setting {name}: '{value}' is not "):
        book_with("evoenergy", settings={name: value})


def test_codes_resolve_only_where_one_fits():
    book = book_with("acme", TARIFFS)
    assert [book.resolve_code(text) for text in ("010", "10", " b1 ", "1", "0010", "")] == [
        "010",
        "010",
        "B1",
        None,
        None,
        None,
    ]
    assert book_with("acme", TARIFFS.replace("B1", "0010")).resolve_code("10") is None


def test_a_folder_may_hold_several_networks(tmp_path):
    (tmp_path / "years").mkdir()
    (tmp_path / "years" / "a.YML").write_bytes(b"\xef\xbb\xbf" + PRICES.replace("\n", "\r\n").encode())
    (tmp_path / "other.yaml").write_text(PRICES.replace("acme", "ergon"))
    (tmp_path / "._a.yaml").write_bytes(b"\xff")
    assert [(file.name, file.text) for file in user_files(tmp_path, "acme")] == [("years/a.YML", PRICES)]
    with pytest.raises(NetbillError, match="no such folder"):
        user_files(tmp_path / "absent", "acme")
