"""The codes that drafts and the ledger store. Their values are part of the store format."""

from enum import StrEnum

OWN_ESTIMATE = "X"  # the `quality` of a like day that stands in for a missing one, and of a line that it affects


class LineKind(StrEnum):
    """Values of `lines.kind`."""

    NEW = "new"
    CANCEL = "cancel"
    REBILL = "rebill"
    WAIVER = "waiver"
    KEEP = "keep"  # in a draft only: an issued line that stands


class SiteOutcome(StrEnum):
    """Values of `outcomes.outcome` and `accounts.outcome`."""

    BILLED = "billed"
    HELD = "held"
    KEPT = "kept"  # held, but its earlier bill stands
    AWAITING = "awaiting"
    EXCLUDED = "excluded"


class Exclusion(StrEnum):
    """Values of `accounts.reason`."""

    BEFORE_BILLING_STARTS = "before_billing_starts"  # or up to the site's `billed_to`
    EMBEDDED_CHILD = "embedded_child"
    BEFORE_FIRST_READ = "before_first_read"
    EXPORT_REGISTER = "export_register"  # an assigned register whose reads are all export
    REGISTER_REMOVED = "register_removed"  # the day of its last read, on which another channel is billed
    DE_ENERGISED = "de_energised"
    EXTINCT = "extinct"
    OUTSIDE_SITE_DATES = "outside_site_dates"
    UNKNOWN_NMI = "unknown_nmi"
    UNASSIGNED = "unassigned_zero"  # a channel with no tariff that recorded nothing
    NO_ENERGY_CHARGE = "no_energy_charge"  # a `billed` row whose tariff puts no price on consumption
    MANUAL_READ = "awaiting_manual_read"  # an `awaiting` row of an interval meter, which its own month will bill


class Hold(StrEnum):
    """Values of `holds.reason`."""

    MISSING_DATA = "missing_data"
    POOR_QUALITY = "estimated_data"
    IMPLAUSIBLE = "implausible_data"
    CONFLICT = "conflicting_data"
    COARSE_DATA = "coarse_data"
    NO_REACTIVE = "missing_reactive"
    NO_EXPORT = "missing_export"
    NEEDS_INTERVALS = "needs_interval_data"
    READ_GAP = "read_gap"
    READ_OVERDUE = "read_overdue"
    UNALIGNED_READS = "unaligned_reads"
    NO_HISTORY = "missing_history"
    NO_SITE = "missing_site"
    NO_ASSIGNMENT = "missing_assignment"
    NO_RETAILER = "unknown_retailer"
    UNRESOLVED = "unresolved_standing_data"
    NO_TARIFF = "unknown_tariff"
    NO_SERVICE = "unknown_service"
    NO_PRICE = "missing_price"
    NO_SITE_VALUE = "missing_site_value"
    NO_SETTING = "missing_setting"
    BILLED_ELSEWHERE = "billed_in_another_month"
    MANUAL = "manual"


class Direction(StrEnum):
    """Values of `directions.direction`."""

    HOLD = "hold"
    LIFTED = "none"
    ACCEPT_ESTIMATES = "accept_estimates"
    ACCEPT_DATA = "accept_data"  # which was held as implausible
    ESTIMATE = "estimate"  # bill some missing days of a channel on like days
