"""What MSATS has said. Sites, assignments and loss factors are derived from it."""

from enum import StrEnum

from netbill.model.tables.base import FLAG, FROM, INT, MERGED_FROM, NMI, ORIGIN, SITE, TEXT, TIME, TO, Column, Table


class MsatsTable(StrEnum):
    """Values of `msats_records.table`."""

    NMI = "nmi"
    ROLE = "role"
    METER = "meter"
    REGISTER = "register"
    DLF = "dlf"


class RecordState(StrEnum):
    """Values of `msats_records.state`."""

    ACTIVE = "A"
    SUPERSEDED = "I"
    PATCH = "P"


_REQUEST = (Column("request", TEXT, "A change request's id"), Column("reason", TEXT, "Its reason code"))

MSATS_RECORDS = Table(
    "msats_records",
    "One row of an MSATS table, or what one completed change says of such a row. A null value is one that it does not "
    "mention, and `?` one that a notification gave as nil. `site` is 0 for a loss factor.",
    (
        SITE,
        Column("table", TEXT, "`nmi`, `role`, `meter`, `register` or `dlf`"),
        Column("serial", TEXT, "The meter's serial number, or empty"),
        Column("key", TEXT, "The role, register id or loss factor code, or empty"),
        FROM,
        TO,
        Column("state", TEXT, "A an active row, I a superseded one, P a notification's patch"),
        Column("created", TIME, "When MSATS wrote the row or completed the change; null if a CSV does not say"),
        Column("as_of", TIME, "Its place in MSATS's order: the latest change that it is known to follow"),
        Column("sent", TIME, "The date of its message; for a CSV, when it was loaded"),
        Column("sequence", INT, "The row's sequence number, or the request's id; 0 for none"),
        *_REQUEST,
        Column("status", TEXT, "Of the NMI (A, D or X), or of the meter or register (C or R)"),
        Column("classification", TEXT, "CustomerClassificationCode"),
        Column("threshold", TEXT, "CustomerThresholdCode"),
        Column("dlf_code", TEXT, "DistributionLossFactorCode"),
        Column("parent", TEXT, "ParentEmbeddedNetworkIdentifier"),
        Column("child", TEXT, "ChildEmbeddedNetworkIdentifier"),
        Column("party", TEXT, "The participant who has the role"),
        Column("installation", TEXT, "InstallationTypeCode"),
        Column("read_type", TEXT, "ReadTypeCode"),
        Column("suffix", TEXT, "The register's channel"),
        Column("tariff", TEXT, "NetworkTariffCode"),
        Column("unit", TEXT, "UnitOfMeasure"),
        Column("time_of_day", TEXT, "TimeOfDay"),
        Column("controlled", TEXT, "ControlledLoad"),
        Column("dlf", TEXT, "The code's loss factor"),
        Column("doubt", TEXT, "Why it cannot be applied"),
        *ORIGIN,
    ),
    current="per_site",
)

MSATS_REQUESTS = Table(
    "msats_requests",
    "Each completed change request that bears on a bill, in the commit that first loaded it.",
    (SITE, FROM, TO, *_REQUEST, Column("created", TIME, "When it was completed"), *ORIGIN, MERGED_FROM),
    dated_by=("from", "to"),
)

MSATS_QUERIES = Table(
    "msats_queries",
    "What cannot be applied without a guess. A row from 9999-12-31 stands for none.",
    (
        SITE,
        NMI,
        FROM,
        TO,
        Column("problem", TEXT, "What is missing or in doubt"),
        Column("remedy", TEXT, "What to ask MSATS for"),
        Column("holds", FLAG, "Whether it holds the site on those days"),
        *ORIGIN,
    ),
    current="per_site",
)
