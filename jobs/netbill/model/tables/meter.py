"""Meter data. Every version is kept; rating picks the one in force."""

import pyarrow as pa

from netbill.model.tables.base import DATE, FROM, INT, NMI, ORIGIN, SITE, SUFFIX, TEXT, TIME, Column, Table

QUALITY_FLAGS = "AFSEN"  # best to worst
QUALITY_RANK = {"A": 0, "F": 1, "S": 1, "E": 2, "N": 3}  # on equal stamps the lowest wins

MANUAL_READ_MONTHS = 12  # how far either side of a month a manual read of an interval meter is looked for
REMOTE_READ_DAYS = 7  # a next read that is named no further ahead than this does not show that a meter is read by hand

_UNIT = Column("unit", TEXT, "`kWh`, `kVArh` or `kVAh`")
_UPDATED = Column("updated", TIME, "UpdateDateTime, the version stamp; null loses to any stamp")
_SERIAL = Column("serial", TEXT, "Meter serial number")
_SENDER = Column(
    "sender", TEXT, "FromParticipant of the 100 record; null with none, or if an earlier netbill loaded it"
)

INTERVAL_DAYS = Table(
    "interval_days",
    "One version of one channel-day (a NEM12 300 record). Files are partitioned by month.",
    (
        SITE,
        NMI,
        SUFFIX,
        Column("date", DATE, "The day, in market time"),
        Column("minutes", pa.int8(), "Interval length: 5, 15 or 30"),
        _UNIT,
        Column("values", pa.list_(INT), "The intervals, in 0.0001 of the unit"),
        Column("total", INT, "Their sum, as the parser added it"),
        Column("digest", INT, "A hash of the values, to tell equal versions from conflicting ones"),
        Column("quality", TEXT, "The worst flag of the day: A, F, S, E or N"),
        Column("quality_method", TEXT, "QualityMethod as sent, such as `S14` or `V`"),
        Column("quality_ranges", TEXT, "The 400 records, one a line, as `start,end,method,reason code,reason text`"),
        Column("reason", TEXT, "The 300 record's `reason code,reason text`"),
        _UPDATED,
        _SERIAL,
        *ORIGIN,
        _SENDER,
        Column("configuration", TEXT, "NMIConfiguration as sent, such as `E1B1`; null if an earlier netbill loaded it"),
        Column("next_read", DATE, "NextScheduledReadDate; null with none, or if an earlier netbill loaded it"),
        Column("highest", INT, "The largest of `values`; null if an earlier netbill loaded it"),
    ),
    dated_by=("date", "date"),
)

READS = Table(
    "reads",
    "One version of one accumulation read (a NEM13 250 record).",
    (
        SITE,
        NMI,
        SUFFIX,
        Column("direction", TEXT, "E is consumption, I is export"),
        FROM,
        Column("read_date", DATE, "Date of the current read. The read covers `from` up to the day before"),
        _UNIT,
        Column("quantity", INT, "In 0.0001 of the unit"),
        Column("previous_read", TEXT, "Dial text"),
        Column("current_read", TEXT, "Dial text"),
        Column("quality", TEXT, "The current read's flag: A, F, S, E or N"),
        Column("next_read", DATE, "Next scheduled read"),
        _UPDATED,
        _SERIAL,
        *ORIGIN,
        _SENDER,
    ),
    dated_by=("from", "read_date"),
)
