"""Plain Spark SQL with a row per interval: load to Parquet, then aggregate."""

import os

from pyspark.sql import DataFrame, SparkSession

from benchmarks.baselines.job import Job

# The 200 record is carried down to its 300 records before they are exploded, so only lines are shuffled.
_INTERVALS = """
WITH numbered AS (
    SELECT value AS line, input_file_name() AS file, input_file_block_start() AS block,
           monotonically_increasing_id() AS position
    FROM {lines}
), headed AS (
    SELECT line, last(IF(startswith(line, '200,'), line, NULL), true) OVER (
        PARTITION BY file ORDER BY block, position ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) AS header
    FROM numbered
), days AS (
    SELECT split_part(header, ',', 2) AS nmi, split_part(header, ',', 5) AS suffix,
           int(split_part(header, ',', 9)) AS minutes, to_date(substr(line, 5, 8), 'yyyyMMdd') AS date,
           split(line, ',') AS fields
    FROM headed WHERE startswith(line, '300,')
)
SELECT nmi, suffix, date, n * minutes AS minute, CAST(text AS DECIMAL(13, 4)) AS value
FROM days LATERAL VIEW posexplode(slice(fields, 3, int(1440 / minutes))) AS n, text
"""

_DETERMINANTS = """
WITH charged AS (
    SELECT /*+ BROADCAST(a), BROADCAST(w) */
           i.nmi, a.tariff, w.charge, w.measure, i.date, w.half_hour, left(i.suffix, 1) AS flow, i.value
    FROM {intervals} i
    JOIN {assignments} a ON a.nmi = i.nmi AND right(a.suffix, 1) = right(i.suffix, 1)
    JOIN {windows} w ON w.tariff = a.tariff AND w.weekend = (weekday(i.date) >= 5) AND w.half_hour = i.minute DIV 30
    WHERE startswith(i.suffix, 'E') OR startswith(i.suffix, 'Q')
), half_hours AS (
    SELECT nmi, tariff, charge, double(sum(IF(flow = 'E', value, 0))) AS kwh,
           double(sum(IF(flow = 'Q' AND measure = 'kVA', value, 0))) AS kvarh
    FROM charged WHERE measure <> 'kWh' GROUP BY nmi, tariff, charge, date, half_hour
)
SELECT nmi, tariff, charge, bigint(sum(value) * 10000) AS value
FROM charged WHERE measure = 'kWh' AND flow = 'E' GROUP BY nmi, tariff, charge
UNION ALL
SELECT nmi, tariff, charge, 10 * bigint(round(2000 * sqrt(max(kwh * kwh + kvarh * kvarh))))
FROM half_hours GROUP BY nmi, tariff, charge
"""


def compute(job: Job, spark: SparkSession) -> None:
    intervals = str(job.work / "intervals")
    with job.step("load"):
        lines = spark.read.option("recursiveFileLookup", "true").text(str(job.inbox / "nem12"))
        spark.sql(_INTERVALS, lines=lines).write.parquet(intervals)
    with job.step("determinants"):
        spark.sql(
            _DETERMINANTS,
            intervals=spark.read.parquet(intervals),
            assignments=spark.read.csv(str(job.assignments), header=True),
            windows=_windows(job, spark),
        ).write.parquet(str(job.determinants))


def _windows(job: Job, spark: SparkSession) -> DataFrame:
    path = job.work / "windows.csv"
    path.write_text(
        "".join(
            f"{rule.tariff},{rule.charge},{rule.measure},{weekend},{half_hour}\n"
            for rule in job.rules
            for weekend, half_hours in (("false", rule.weekday), ("true", rule.weekend))
            for half_hour in half_hours
        )
    )
    return spark.read.csv(str(path), "tariff string, charge string, measure string, weekend boolean, half_hour long")


def _session(job: Job) -> SparkSession:
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    options: dict[str, bool | float | int | str | None] = {
        "spark.driver.memory": "5g",
        "spark.local.dir": str(job.work / "shuffle"),
        "spark.sql.shuffle.partitions": 16 * (os.cpu_count() or 1),
        "spark.sql.warehouse.dir": str(job.work / "warehouse"),
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    return SparkSession.builder.master("local[*]").config(map=options).getOrCreate()


if __name__ == "__main__":
    given = Job.from_arguments()
    compute(given, _session(given))
