"""DuckDB with a row per channel-day: load to Parquet, then compute only the determinants."""

import os
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from pathlib import Path

import duckdb

from benchmarks.baselines.job import Job, Rule

# The window streams, so nothing is sorted or held. It runs on one thread, so each core takes a file of its own.
_LOAD = r"""
COPY (
    WITH headed AS (
        SELECT line, last_value(CASE WHEN line ^@ '200,' THEN string_split(line, ',') END IGNORE NULLS)
                     OVER (ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) AS header
        FROM read_csv($source, columns = {'line': 'VARCHAR'}, delim = '|', quote = '', auto_detect = false)
    )
    SELECT header[2] AS nmi, header[5] AS suffix, strptime(line[5:12], '%Y%m%d')::DATE AS date,
           string_split(line, ',')[3:2 + 1440 // header[9]::INTEGER]::DECIMAL(13, 4)[] AS intervals
    FROM headed WHERE line ^@ '300,'
) TO $target (FORMAT parquet, ROW_GROUP_SIZE 30720)
"""

_DAYS = """
SELECT nmi, date, tariff, isodow(date) > 5 AS weekend, len(intervals) // 48 AS width, intervals
FROM read_parquet($days) JOIN assignments USING (nmi, suffix)
"""


def compute(job: Job) -> None:
    days = job.work / "days"
    days.mkdir()
    job.determinants.mkdir()
    with duckdb.connect(config={"temp_directory": str(job.work / "spill")}) as database:

        def load(number: int, source: Path) -> None:
            database.cursor().execute(_LOAD, {"source": str(source), "target": str(days / f"{number}.parquet")})

        with job.step("load"), ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(load, *zip(*enumerate(job.meter_files), strict=True)))
        with job.step("determinants"):
            database.execute("CREATE TABLE assignments AS FROM read_csv(?, all_varchar = true)", [str(job.assignments)])
            for name, query in (("real", _energy_and_kw(job.rules)), ("apparent", _kva(job.rules))):
                files = {"days": str(days / "*.parquet"), "target": str(job.determinants / f"{name}.parquet")}
                database.execute(f"COPY ({query}) TO $target (FORMAT parquet)", files)


def _energy_and_kw(rules: list[Rule]) -> str:
    """One scan. Column n holds each tariff's nth determinant of a measure, worked out only for that tariff's rows."""
    columns, names = [], []
    for measure, aggregate, of_window in (("kWh", "sum", _total), ("kW", "2 * max", _highest)):
        tariffs = groupby((rule for rule in rules if rule.measure == measure), key=lambda rule: rule.tariff)
        places = [(place, rule) for _, own in tariffs for place, rule in enumerate(own)]
        for place in sorted({place for place, _ in places}):
            cases = _cases([rule for at, rule in places if at == place], of_window)
            columns.append(f"{aggregate}({cases}) AS {measure}{place}")
        names += [f"('{rule.tariff}', '{measure}{place}', '{rule.charge}')" for place, rule in places]
    return f"""
        WITH wide AS (SELECT nmi, tariff, {", ".join(columns)} FROM ({_DAYS}) GROUP BY nmi, tariff)
        SELECT nmi, tariff, charge, (value * 10000)::BIGINT AS value
        FROM (UNPIVOT wide ON COLUMNS(* EXCLUDE (nmi, tariff)) INTO NAME place VALUE value)
        JOIN (VALUES {", ".join(names)}) AS names(tariff, place, charge) USING (tariff, place)
    """


def _cases(rules: list[Rule], of_window: Callable[[list[int]], str]) -> str:
    """Tariffs with the same window share a branch."""
    branches = defaultdict(list)
    for rule in rules:
        weekday, weekend = of_window(rule.weekday), of_window(rule.weekend)
        branches[weekday if weekday == weekend else f"if(weekend, {weekend}, {weekday})"].append(f"'{rule.tariff}'")
    whens = (f"WHEN tariff IN ({', '.join(tariffs)}) THEN {value}" for value, tariffs in branches.items())
    return f"CASE {' '.join(whens)} END"


def _kva(rules: list[Rule]) -> str:
    windows = ", ".join(
        f"('{rule.tariff}', '{rule.charge}', {rule.weekday}::INTEGER[], {rule.weekend}::INTEGER[])"
        for rule in rules
        if rule.measure == "kVA"
    )
    squared = " + ".join(f"list_sum({day}.intervals[h * width + 1:(h + 1) * width])::DOUBLE ** 2" for day in "eq")
    return f"""
        WITH sites AS (
            FROM assignments JOIN (VALUES {windows}) AS windows(tariff, charge, weekday, weekend) USING (tariff)
        ), days AS MATERIALIZED (
            SELECT *, len(intervals) // 48 AS parts FROM read_parquet($days) SEMI JOIN sites USING (nmi)
        ), squares AS (
            SELECT e.nmi, tariff, charge, e.parts AS width,
                   list_max([{squared} FOR h IN if(isodow(e.date) > 5, weekend, weekday)]) AS square
            FROM sites JOIN days e USING (nmi, suffix)
            JOIN days q ON q.nmi = e.nmi AND q.date = e.date AND q.suffix = 'Q' || e.suffix[2]
        )
        SELECT nmi, tariff, charge, 10 * round(2000 * sqrt(max(square)))::BIGINT AS value FROM squares GROUP BY ALL
    """


def _runs(half_hours: list[int]) -> list[tuple[int, int]]:
    """Consecutive half hours, as the first and the one after the last."""
    starts = [n for n in half_hours if n - 1 not in half_hours]
    return list(zip(starts, [n + 1 for n in half_hours if n + 1 not in half_hours], strict=True))


def _slice(start: int, stop: int) -> str:
    return "intervals" if stop - start == 48 else f"intervals[{start} * width + 1:{stop} * width]"


def _total(half_hours: list[int]) -> str:
    return " + ".join(f"list_sum({_slice(*run)})" for run in _runs(half_hours)) or "0"


def _highest(half_hours: list[int]) -> str:
    if not half_hours:
        return "0"
    whole = ", ".join(f"list_max({_slice(*run)})" for run in _runs(half_hours))
    summed = ", ".join(f"list_sum({_slice(n, n + 1)})" for n in half_hours)
    return f"if(width = 1, greatest({whole}), greatest({summed}))"


if __name__ == "__main__":
    compute(Job.from_arguments())
