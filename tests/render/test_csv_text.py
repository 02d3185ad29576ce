import csv
import io
from decimal import Decimal

import pyarrow as pa
from hypothesis import given
from hypothesis import strategies as st

from netbill.model.money import decimals
from netbill.render.csv_text import csv_rows

TEXT = st.none() | st.text('ab ,"\r\n=+-@\té\0\x1b\x9b\u202e', max_size=4)
NUMBER = st.none() | st.integers(-(10**17), 10**17) | st.integers(-9, 9)


@given(st.lists(st.tuples(TEXT, NUMBER, TEXT), min_size=1, max_size=6), st.sampled_from([1, 100]), st.booleans())
def test_pythons_reader_gets_back_each_value_with_formulas_disarmed(rows, repeats, encoded):
    rows *= repeats
    first, numbers, last = map(list, zip(*rows, strict=True))
    first, numbers = pa.array(first, pa.string()), pa.array(numbers, pa.int64())
    columns = [first.dictionary_encode() if encoded else first, decimals(numbers, 2), decimals(numbers, 8)]
    table = pa.table([*columns, pa.array(last, pa.string())], list("abcd"))

    def text(value):
        disarmed = "'" + value if value and value[0] in "=+-@\t\r" else value or ""
        return disarmed.translate(dict.fromkeys(map(ord, "\r\0\x1b\x9b\u202e"), " "))

    def number(value, places):
        return "" if value is None else f"{Decimal(value).scaleb(-places):f}"

    expected = [[text(a), number(n, 2), number(n, 8), text(b)] for a, n, b in rows]
    for start in (0, 1):
        assert list(csv.reader(io.StringIO(csv_rows(table[start:]).decode(), newline=""))) == expected[start:]
