"""Standing data, specs, and the record of what each load changed."""

from enum import StrEnum

from netbill.model.tables.base import (
    DATE,
    FLAG,
    FROM,
    INT,
    MERGED_FROM,
    MONTH,
    NMI,
    ORIGIN,
    RETAILER,
    SITE,
    SUFFIX,
    TARIFF,
    TEXT,
    TIME,
    TO,
    Column,
    Table,
)

NETWORK_WIDE = 0  # the `site` of a row that is about every site; no NMI has this key
CONTROLLED = "controlled"  # the `time_of_day` of a controlled load

_ASSIGNMENT = (SITE, NMI, SUFFIX, FROM, TO, TARIFF)
_REASON = Column("reason", TEXT, "Why, in the words of the person who asked")

SITES = Table(
    "sites",
    "Who pays for a site, and its status. A site's rows never overlap. Site values such as `dlf` are further columns.",
    (
        SITE,
        NMI,
        FROM,
        TO,
        Column("retailer", TEXT, "The retailer's participant id; null where only a status is known"),
        Column("status", TEXT, "A active, D de-energised, X extinct"),
        Column("customer_class", TEXT, "`small` or `large`; null takes the tariff's"),
        *ORIGIN,
    ),
    current="per_site",
    extra_text=True,
)

UNATTACHED_VALUES = Table(
    "unattached_values",
    "Site values for days on which the site has neither a retailer nor a status. They join `sites` when it does.",
    (SITE, NMI, FROM, TO, *ORIGIN),
    current="per_site",
    extra_text=True,
)

ASSIGNMENTS = Table(
    "assignments",
    "The tariff of a consumption channel. A channel's rows never overlap.",
    (
        *_ASSIGNMENT,
        Column("reassigned", FLAG, "Set by `reassign`, so that only a new change in a later load replaces it"),
        *ORIGIN,
        Column(
            "time_of_day", TEXT, "`controlled` marks a controlled load. Any other value, such as `PEAK`, is as given"
        ),
    ),
    current="per_site",
)

ASSIGNMENT_STARTS = Table(
    "assignment_starts",
    "Loaded assignments that began no stored row, so that one is known for a repeat if it comes after a reassignment.",
    (SITE, SUFFIX, FROM, TARIFF),
    dated_by=("from", "from"),
)

REASSIGNMENTS = Table(
    "reassignments",
    "Each change of tariff that `reassign` accepted. The assignments table has its effect.",
    (
        *_ASSIGNMENT,
        Column("previous", TEXT, "The tariff that the channel left"),
        Column("requested", DATE, "When the change was asked for"),
        Column("correction", TEXT, "The distributor's error that it mends; null for an ordinary request"),
        Column("overrides", TEXT, "The rules of the policy that a correction set aside"),
        Column("user", TEXT, "Who recorded it"),
        *ORIGIN,
    ),
)

RETAILERS = Table(
    "retailers",
    "Who the invoices go to.",
    (RETAILER, Column("name", TEXT, "Legal name"), Column("abn", TEXT, "ABN"), *ORIGIN),
    current="latest",
)

LOSS_FACTORS = Table(
    "loss_factors",
    "The distribution loss factor of each `dlf_code`, by date. A code's rows never overlap.",
    (Column("code", TEXT, "In capitals"), FROM, TO, Column("dlf", TEXT, "The factor, such as `1.0482`"), *ORIGIN),
    current="latest",
)

DEMAND_HISTORY = Table(
    "demand_history",
    "Monthly demand from another system, for look-backs: a row for each month, charge and measure.",
    (
        SITE,
        NMI,
        MONTH,
        Column("kva", INT, "The month's maximum, in 0.0001 kVA; null for any other figure"),
        *ORIGIN,
        # Other figures stay out of `kva`, so that an earlier netbill stops at them and cannot take them for kVA.
        Column("figure", INT, "A figure in kW, or for a named charge, in 0.0001 of its measure"),
        Column("measure", TEXT, "`kVA` or `kW`; null for a figure that stands for either"),
        Column("charge", TEXT, "The charge that it is for; null for the month's maximum"),
    ),
    current="per_site",
)

EVENTS = Table(
    "events",
    "Critical peaks, demand resets and demand exclusions. `site` is 0 for every site.",
    (
        SITE,
        NMI,
        Column("event", TEXT, "`demand_reset`, `demand_exclusion`, or a name that a charge goes by"),
        Column("start", TIME, "Market time, included"),
        Column("end", TIME, "Market time, excluded; null for a reset"),
        *ORIGIN,
    ),
    current="latest",
)

SERVICES = Table(
    "services",
    "Fee-based services, billed in the month of their date.",
    (
        SITE,
        NMI,
        Column("date", DATE, "When it was done"),
        Column("service", TEXT, "The service's code in the spec"),
        Column("quantity", INT, "In 0.0001"),
        *ORIGIN,
        Column("retailer", TEXT, "Who asked for it, and pays; null for the site's retailer on that day"),
        Column("service_order", TEXT, "The number of that retailer's request, if it was given"),
    ),
    current="per_site",
)

SUNDRIES = Table(
    "sundries",
    "Amounts entered by hand, billed in the month of their date.",
    (
        SITE,
        NMI,
        Column("date", DATE, "The day that it belongs to"),
        Column("sundry", TEXT, "`adjustment`, `gsl` or `interest`"),
        Column("retailer", TEXT, "Who is billed; null for the site's retailer on that day"),
        Column("amount", INT, "Cents without GST; negative for a credit"),
        Column("part", TEXT, "`duos`, `tuos`, `js`, `acs` or `unsplit`"),
        Column("taxable", FLAG, "Whether GST applies"),
        _REASON,
        Column("reference", TEXT, "What the retailer's file needs, such as the overdue invoice behind interest"),
        *ORIGIN,
    ),
    current="per_site",
)

DIRECTIONS = Table(
    "directions",
    "An analyst's standing decision on a site-month.",
    (
        SITE,
        NMI,
        MONTH,
        Column(
            "direction",
            TEXT,
            "`hold`, `accept_estimates`, `accept_data` that is implausible, `estimate` a gap, or `none` once lifted",
        ),
        _REASON,
        Column("user", TEXT, "Who decided"),
        Column("snapshot", INT, "The last commit before it. `accept_data` accepts the month's data as it stood then"),
        Column("suffix", TEXT, "For `estimate`: the channel with the gap"),
        Column("from", DATE, "The gap's first day"),
        Column("to", DATE, "And its last"),
    ),
    current="per_site",
)

SPECS = Table(
    "specs",
    "The tariff specs and price lists in force, as they were written.",
    (
        Column("name", TEXT, "File name"),
        Column("origin", TEXT, "`bundled` or `user`"),
        Column("text", TEXT, "The YAML"),
    ),
    current="latest",
)

CHANGES = Table(
    "changes",
    "The days of each site that a commit touched, so that a backfill need not scan the data. `site` is 0 for all.",
    (
        SITE,
        FROM,
        TO,
        Column("cause", TEXT, "What changed: see `Cause`"),
        Column("read_date", DATE, "For a read, which is billed in the month of this date and in no other"),
        MERGED_FROM,
    ),
    dated_by=("from", "to"),
)


class Cause(StrEnum):
    """Values of `changes.cause`. They become the reason on an adjustment."""

    METER_DATA = "meter data"
    READ = "meter read"
    RETAILER = "retailer transfer"
    SITE = "site details"
    TARIFF = "tariff assignment"
    REASSIGNMENT = "reassignment"
    HISTORY = "demand history"
    EVENT = "event"
    SERVICE = "service"
    SUNDRY = "sundry"
    DIRECTION = "hold or release"
    PRICE = "price or tariff"
    SETTING = "setting"
    HOLD_CLEARED = "hold cleared"
    RERATE = "rerate"
    LOSS_FACTOR = "loss factor"
