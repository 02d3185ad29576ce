"""`ready` judges most sites without their intervals."""

import pytest

from netbill.model.periods import Month
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.readiness.assessment import assess
from netbill.storage.parts import write_part
from support.billing import A, B, Network, july
from support.meter_files import channel, days, nem12


@pytest.mark.parametrize("loaded_by_an_earlier_netbill", [False, True])
def test_one_impossible_interval_is_found_although_its_day_is_ordinary(tmp_path, loaded_by_an_earlier_netbill):
    network = Network(tmp_path)
    for nmi in (A, B):
        network.site(nmi, "010")
    values = {day: [0.1] * 288 for day in days("2023-07-01", "2023-07-31")}
    values[max(values)][100] = 45  # 540 kW, in a day of 73.7 kWh
    network.load(july(A, 0.5), nem12(channel(B, "E1", values)))
    snapshot = network.store.snapshot()
    if loaded_by_an_earlier_netbill:
        rows = snapshot.read(INTERVAL_DAYS).drop_columns("highest")
        parts = write_part(snapshot.folder, INTERVAL_DAYS, rows, "2023-07")
        old = [part.path for part in snapshot.parts(INTERVAL_DAYS)]
        snapshot = network.store.commit(snapshot, "compact", parts, removed=old, conflicts=lambda _: False)
    (gap,) = assess(snapshot, Month(2023, 7)).gaps.to_pylist()
    assert (gap["nmi"], gap["reason"], str(gap["from"])) == (B, "implausible_data", "2023-07-31")
