"""`scripts/mutate` tells a fault that the gate stops from one that it lets through."""

import json

import pytest

from mutation.__main__ import RATING, outcome_of, right_bills
from mutation.mutants import mutants_of
from mutation.trial import Case, Outcome
from support.billing import A, Network
from support.meter_files import flat, nem12

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")]
LENIENT = {"type": "expect_column_min_to_be_between", "kwargs": {"column": "bills", "min_value": 0}}


@pytest.mark.parametrize(("recalculates", "expected"), [(True, Outcome.REFUSED), (False, Outcome.ESCAPED)])
def test_a_changed_demand_is_refused_only_by_a_gate_that_recalculates(tmp_path, recalculates, expected):
    network = Network(tmp_path)
    network.site(A, "025")
    network.load(nem12(flat(A, "2023-07-01", "2023-07-31", 1)))
    cases = [Case(tmp_path / "store", ["2023-07"])]
    right, run = right_bills(cases, tmp_path)
    if not recalculates:
        (tmp_path / "suites").mkdir()
        (tmp_path / "suites/recalculation.json").write_text(json.dumps({"name": "none", "expectations": [LENIENT]}))
        network.set(suites=tmp_path / "suites")
    # The last `60` in the file turns a half-hour's kWh into kW.
    mutant = [one for one in mutants_of(RATING / "power.py", run[RATING / "power.py"]) if one.old == "60"][-1]
    assert outcome_of(mutant._replace(new="90"), cases, right, tmp_path / "trial")[0] is expected
