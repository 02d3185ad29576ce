from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import floor, prod

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netbill.model import arrays, money
from netbill.model.errors import NetbillError, UsageError
from netbill.model.periods import Month, day_date, months_before, parse_date
from netbill.model.settings import Settings
from netbill.model.sites import BUCKETS, Scope, buckets_of, check_digits, nmis_of, site_keys
from netbill.model.tables.billing import LINES
from netbill.model.text import inert, inert_column, path_name

NMIS = st.lists(st.text("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ", min_size=1, max_size=10), max_size=20)
INT64 = st.integers(-(2**62), 2**62) | st.integers(-(2**31), 2**31) | st.integers(-20, 20)


def array(*values):
    return np.array(values, dtype=np.int64)


@given(st.lists(INT64, min_size=1, max_size=3), st.integers(1, 2**60) | st.integers(1, 20))
def test_a_product_is_rounded_once_with_halves_outward_or_refused(factors, over):
    exact = Fraction(prod(factors), over)
    size = floor(abs(exact) + Fraction(1, 2))
    if size < 2**61:
        assert money.mul_div(*factors, over=over).tolist() == [size if exact >= 0 else -size]
    elif abs(prod(factors)) > 2**62:
        with pytest.raises(NetbillError, match="too large"):
            money.mul_div(*factors, over=over)


def test_gst_is_a_tenth_to_the_nearest_cent_either_way():
    assert money.gst_on(array(4, 5, 15, -5, -14)).tolist() == [0, 1, 2, -1, -1]


def test_the_heaviest_part_takes_the_rounding():
    parts = money.with_remainder(np.array([[3, 3, 3], [1, -2, 0]]), array(10, -2), np.array([[1, 2, 1], [1, -5, 0]]))
    assert parts.tolist() == [[3, 4, 3], [1, -3, 0]]


def test_scaled_numbers_keep_every_digit():
    assert money.scaled("0.29111", 8) == 29_111_000
    assert (money.plain(1_000_000, 4), money.dollars(-123_456)) == ("100", "-$1,234.56")
    assert money.decimals(pa.array([-5, None]), 2).to_pylist() == [Decimal("-0.05"), None]
    with pytest.raises(NetbillError, match="more than 4 decimal places"):
        money.scaled("0.00001", 4)


@given(NMIS)
def test_a_key_gives_back_its_nmi_in_either_case(nmis):
    assert nmis_of(site_keys([nmi.lower() for nmi in nmis])).to_pylist() == nmis


@pytest.mark.parametrize("text", ["", "70010000001", "7001 00000", "7001\u00e9", "7001\n"])
def test_what_is_not_an_nmi_has_no_key(text):
    with pytest.raises(NetbillError, match="is not an NMI"):
        site_keys([text])


def test_consecutive_nmis_spread_evenly_over_the_buckets():
    counts = np.bincount(buckets_of(site_keys([f"7001{n:06}" for n in range(100 * BUCKETS)])), minlength=BUCKETS)
    assert 50 < counts.min() <= counts.max() < 150  # five standard deviations about 100


def test_a_check_digit_follows_aemos_rule():
    # 2001985732 as ASCII from the right, every other one doubled: 100 51 110 53 112 57 98 48 96 50.
    # Their digits add up to 1+6+2+8+4+12+17+12+15+5 = 82, which is 8 short of 90.
    assert check_digits(pa.array(["2001985732"])).tolist() == [8]


@given(NMIS, st.integers(0, 2000))
def test_each_site_is_in_one_scope_of_a_split(nmis, tasks):
    keys, scopes = site_keys(nmis), Scope.split(tasks)
    assert len(scopes) >= min(tasks, BUCKETS)
    assert (sum(scope.holds(keys).astype(int) for scope in scopes) == 1).all()
    assert all(Scope.of_sites(keys).touches(key, key) for key in keys.tolist())


@given(st.dates(date(1970, 1, 1), date(2199, 12, 31)), st.integers(0, 30))
def test_months_tile_the_calendar(day, later):
    month = Month.of(day)
    assert day_date(month.first) <= day <= day_date(month.last)
    assert (month + 1).first == month.last + 1
    assert (Month.parse(str(month)), month + later - later) == (month, month)
    assert len(month.through(month + later)) == later + 1


def test_counting_back_from_a_long_month_stops_at_the_end_of_a_short_one():
    assert months_before(date(2024, 11, 30), 9) == date(2024, 2, 29)


@pytest.mark.parametrize("text", ["2024-13", "2024-1", "24-01", "2024-03..2024-02", "2024-01..", "2024-01\n"])
def test_a_malformed_month_is_wrong_usage(text):
    with pytest.raises(UsageError):
        Month.parse_range(text)


@pytest.mark.parametrize("text", ["2023-02-29", "20240101", "1/2/2024", "2024-W01-1"])
def test_a_malformed_date_is_wrong_usage(text):
    with pytest.raises(UsageError):
        parse_date(text)


def test_totals_by_group_stay_exact_where_floats_would_not():
    assert arrays.sum_by(array(0, 0, 2), array(2**60, 1, -3), 3).tolist() == [2**60 + 1, 0, -3]


@pytest.mark.parametrize("kind", [pa.int64(), pa.date32(), pa.timestamp("ms")])
def test_a_null_is_no_number_unless_the_caller_says_which(kind):
    column = pa.chunked_array([[7], [None]], kind)
    with pytest.raises(ValueError, match="1 of 2 values are null"):
        arrays.ints(column)
    assert arrays.ints(column, null=-1).tolist() == [7, -1]


@pytest.mark.parametrize("given_as", [dict, pa.table])
def test_a_table_refuses_a_column_that_it_would_lose(given_as):
    with pytest.raises(ValueError, match="the table lines has no column amuont"):
        LINES.build(given_as({"site": [1], "amuont": [250]}))


def test_array_idioms_handle_absence():
    assert arrays.position(array(2, 5), array(1, 2, 5, 9)).tolist() == [-1, 0, 1, -1]
    assert arrays.position(array(), array(1)).tolist() == [-1]
    assert arrays.pick(array(7, 8), array(1, -1), 0).tolist() == [8, 0]
    assert [part.tolist() for part in arrays.expand(array(2, 0, 1))] == [[0, 0, 2], [0, 1, 0]]
    assert arrays.ints(pa.chunked_array([[date(1970, 1, 3)], [None]], pa.date32()), -1).tolist() == [2, -1]


@given(st.text() | st.text("./\\aA"))
def test_any_text_becomes_one_path_component(text):
    name = path_name(text)
    assert not set(name) & set("/\\\0")
    assert name not in ("", ".", "..")
    assert text == text.swapcase() or name.lower() != path_name(text.swapcase()).lower()


def test_a_formula_becomes_text():
    texts, expected = ["=1+1", "-2", "@x", "a=b"], ["'=1+1", "'-2", "'@x", "a=b"]
    assert list(map(inert, texts)) == inert_column(pa.array(texts)).to_pylist() == expected


@pytest.mark.parametrize(
    ("name", "text"), [("first_invoice", "0"), ("distributor_abn", "51824753557"), ("require_approval", "yes")]
)
def test_a_bad_setting_is_refused_by_name(name, text):
    with pytest.raises(NetbillError, match=f"{name}={text}: "):
        Settings.of({name: text})
