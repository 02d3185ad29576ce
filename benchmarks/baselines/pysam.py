"""`nemreader` to read the files, and the utility rate model of NREL's PySAM for each channel."""

import calendar
import csv
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from nemreader import NEMFile
from PySAM import Utilityrate5

from benchmarks.baselines.job import Job, Rule

_SAM_YEAR = 2018  # SAM's year starts on a Monday and has 365 days
_NO_LIMIT = 1e38


def compute(job: Job) -> None:
    with job.step("load"):
        readings: dict[str, dict[str, list[Any]]] = {}
        for path in job.meter_files:
            readings |= NEMFile(str(path)).nem_data().readings
    with job.step("determinants"), job.assignments.open(newline="") as stream:
        rules = job.rules
        models = {
            tariff: _Model([rule for rule in rules if rule.tariff == tariff]) for tariff in {r.tariff for r in rules}
        }
        rows = [
            {"nmi": row["nmi"], "tariff": row["tariff"], "charge": charge, "value": value}
            for row in csv.DictReader(stream)
            if row["nmi"] in readings
            for charge, value in models[row["tariff"]].determinants(readings[row["nmi"]], row["suffix"])
        ]
        job.determinants.mkdir()
        pq.write_table(pa.Table.from_pylist(rows), job.determinants / "all.parquet")


class _Model:
    """One tariff, set up once and run for each channel."""

    def __init__(self, rules: list[Rule]) -> None:
        self.energy = [rule for rule in rules if rule.measure == "kWh"]
        self.demand = [rule for rule in rules if rule.measure != "kWh"]
        self.sam = Utilityrate5.new()
        self.sam.Lifetime.assign({"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0})
        self.sam.SystemOutput.assign({"gen": [0] * 17520, "degradation": [0]})
        self.sam.ElectricityRates.assign(
            {
                "ur_ec_sched_weekday": _schedule([rule.weekday for rule in self.energy]),
                "ur_ec_sched_weekend": _schedule([rule.weekend for rule in self.energy]),
                "ur_ec_tou_mat": [[n + 1, 1, _NO_LIMIT, 0, 1, 0] for n in range(len(self.energy))],
                "ur_dc_enable": int(bool(self.demand)),
                "ur_dc_sched_weekday": _schedule([rule.weekday for rule in self.demand]),
                "ur_dc_sched_weekend": _schedule([rule.weekend for rule in self.demand]),
                # At $1 a kW in the window and nothing outside it, the demand charge is the demand.
                "ur_dc_tou_mat": [[1, 1, _NO_LIMIT, 1], [2, 1, _NO_LIMIT, 0]],
                "ur_dc_flat_mat": [[month, 1, _NO_LIMIT, 0] for month in range(12)],
            }
        )

    def determinants(self, channels: dict[str, list[Any]], suffix: str) -> Iterator[tuple[str, int]]:
        month, kw = _year_of(channels[suffix])
        self._run(kw)
        table = getattr(self.sam.Outputs, f"energy_wo_sys_ec_{calendar.month_abbr[month].lower()}_tp")
        for period, kwh, *_ in table[1:-1]:
            yield self.energy[int(period) - 1].charge, round(kwh * 10_000)
        for rule in self.demand:
            if rule.measure == "kVA":
                self._run(np.hypot(kw, _year_of(channels["Q" + suffix[1]])[1]))
            yield rule.charge, 10 * round(self.sam.Outputs.year1_monthly_dc_tou_without_system[month - 1] * 1000)

    def _run(self, load: Any) -> None:
        self.sam.Load.load = load.tolist()
        self.sam.execute()


def _schedule(windows: list[list[int]]) -> list[list[int]]:
    """The period of each hour, for every month. Hours in no window take the next period."""
    periods = [next((n for n, each in enumerate(windows) if 2 * hour in each), len(windows)) + 1 for hour in range(24)]
    return [periods] * 12


def _year_of(readings: list[Any]) -> tuple[int, Any]:
    """Half-hourly kW, placed in a month of SAM's year that starts on the same weekday."""
    start = readings[0].t_start.replace(day=1, hour=0, minute=0)
    weekday, days = calendar.monthrange(start.year, start.month)
    month = next(n for n in range(1, 13) if calendar.monthrange(_SAM_YEAR, n) == (weekday, days))
    offset = (datetime(_SAM_YEAR, month, 1) - datetime(_SAM_YEAR, 1, 1)).days * 48
    half_hours = [offset + int((reading.t_start - start).total_seconds()) // 1800 for reading in readings]
    return month, 2 * np.bincount(half_hours, [reading.read_value for reading in readings], 17520)


if __name__ == "__main__":
    compute(Job.from_arguments())
