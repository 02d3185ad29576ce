"""The gate's own arithmetic, against sets and fractions."""

import ast
from fractions import Fraction
from pathlib import Path

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from netbill import quality
from netbill.quality.lines import rounds_to
from netbill.quality.spans import Spans

RUNS = st.lists(st.tuples(st.integers(0, 30), st.integers(0, 8)), max_size=8)


def _spans(runs):
    start, days = np.array(runs, dtype=np.int64).reshape(-1, 2).T
    return Spans(start, start + days), [set(range(first, first + length)) for first, length in runs]


@given(RUNS, RUNS)
def test_spans_agree_with_sets_of_days(one, other):
    (ours, our_days), (theirs, their_days) = _spans(one), _spans(other)
    assert ours.days_in(theirs).tolist() == [len(days & set().union(*their_days)) for days in our_days]
    shared = [any(days & rest for m, rest in enumerate(our_days) if m != n) for n, days in enumerate(our_days)]
    assert ours.overlapping().tolist() == shared


@given(st.integers(-(10**12), 10**12), st.integers(-(10**11), 10**11), st.integers(1, 366), st.integers(1, 366))
@example(5, 10**9, 1, 1)  # half a cent
@example(-5, 10**9, 1, 1)
@example(0, 7, 1, 1)
def test_only_the_amount_rounded_half_away_from_zero_is_accepted(quantity, rate, times, over):
    exact = Fraction(quantity * rate * times, over * 10**10)
    cents = int(abs(exact) + Fraction(1, 2)) * (1 if exact > 0 else -1)
    tried = cents + np.array([0, 1, -1, 2**54])  # the last leaves the same remainder in 64 bits
    factors = (np.full(len(tried), factor) for factor in (quantity, rate, times))
    assert rounds_to(tried, over * 10**10, *factors).tolist() == [True, False, False, False]


def test_the_gate_does_not_borrow_ratings_rounding():
    trees = (ast.parse(path.read_text()) for path in Path(quality.__file__).parent.rglob("*.py"))
    imports = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
    borrowed = {name.name for node in imports if node.module == "netbill.model.money" for name in node.names}
    assert "PARTS" in borrowed
    assert not borrowed & {"mul_div", "gst_on", "with_remainder", "scaled"}
