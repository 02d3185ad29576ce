"""The steps that write to the commit log, and the facts that each records there as JSON.

These keys are part of the store format. One that is `NotRequired` is absent from some commits of an older netbill.
"""

from enum import StrEnum
from typing import NotRequired, TypedDict


class Step(StrEnum):
    SPECS = "specs"
    SETTINGS = "settings"
    LOAD = "load"
    DISMISS = "dismiss"
    REASSIGN = "reassign"
    SUNDRY = "sundry"
    HOLD = "hold"
    RELEASE = "release"
    ANNOTATE = "annotate"
    RATE = "rate"
    CHECK = "check"
    APPROVE = "approve"
    ISSUE = "issue"
    DELIVER = "deliver"
    DISPUTES = "disputes"
    WRITE_OFF = "write-off"
    ACCRUE = "accrue"
    CLOSE = "close"
    COMPACT = "compact"
    RECLAIM = "reclaim"


class SpecsFacts(TypedDict):
    network: str
    changed: list[str]  # file names
    edition: NotRequired[int]
    stops_movement: NotRequired[bool]  # in the first commit of a store in which `movement_check` is on by default


class SettingsFacts(TypedDict):
    settings: dict[str, str]  # an empty value puts a setting back to its default


class LoadFacts(TypedDict):
    files: dict[str, int]  # how many had each outcome


class DismissFacts(TypedDict):
    sha256: str
    file: str
    reason: str


class ReassignFacts(TypedDict):
    accepted: int


class SundryFacts(TypedDict, total=False):
    """Either how many were added, or which were withdrawn and why."""

    added: int
    withdrawn: list[str]
    reason: str


class DirectionFacts(TypedDict):
    """An analyst's hold or release."""

    month: str
    reason: str
    user: str
    nmis: list[str]
    estimated: NotRequired[list[str]]  # those of them whose gaps are to be billed on like days


class AnnotateFacts(TypedDict):
    """An assignment, a note or a cleared review item. Its rows in `case_notes` name the sites."""

    queue: str
    action: str
    owner: str
    reason: str
    items: int


class DraftRequest(TypedDict):
    """The options that chose a draft's work."""

    nmis: list[str]
    months: list[str]
    everything: bool
    lift_limit: str


class DraftTask(TypedDict):
    buckets: list[int]  # the first and the last
    retailers: dict[str, dict[str, int]]  # each one's lines, sites, corrections and money columns


class DraftFacts(TypedDict):
    snapshot: int  # the commit that it was rated from
    month: str | None  # none for a backfill
    months: list[str]
    corrected: list[str]  # its months that were issued before
    settles: list[str]  # once it is issued, the ledger reflects every input of these months up to the snapshot
    waiting: int  # changed site-months that it leaves for a backfill
    request: DraftRequest
    issue_date: str
    dated: bool  # whether the user chose the issue date
    recoverable_from: NotRequired[str]  # the first day within the back-billing limit
    limited_sites: NotRequired[int]  # those whose waivers it judged
    small: bool  # too little work to be worth a cluster
    outcomes: dict[str, dict[str, int]]  # sites by month and `SiteOutcome`
    hold_reasons: dict[str, int]
    unofficial: list[list[str]]  # each is a tariff and a price year
    tasks: list[DraftTask]


class OnDraft(TypedDict):
    """What `check`, `approve` and `issue` all record."""

    draft: str  # the hash of its `rate` commit


class FindingFacts(TypedDict):
    name: str
    meaning: str
    blocking: bool
    passed: bool
    detail: str
    sites: list[str]


class EnergyTotals(TypedDict):
    """Consumption in 0.0001 kWh. In a draft that passed, `received` is the sum of the rest."""

    received: int  # with any like days that stand in for missing ones
    billed: int
    held: int
    awaiting: int
    block_rounding: int
    excluded: dict[str, int]  # by `Exclusion`


class ControlTotals(TypedDict):
    energy: EnergyTotals
    sites: dict[str, int]  # by `SiteOutcome`, with `newly_held` and `month_sites`


class Acceptance(TypedDict):
    """A person's decision that a movement in energy is real."""

    user: str
    reason: str
    groups: list[str]  # each with its month


class Recalculated(TypedDict):
    """How much of a draft the second calculator worked out. Credits count as positive cents."""

    sites: int
    of_sites: int  # that the draft bills
    cents: int
    of_cents: int


class CheckFacts(OnDraft):
    findings: list[FindingFacts]
    totals: dict[str, ControlTotals]  # by month
    docs: str  # where the Data Docs are, within the store
    own_suites: NotRequired[dict[str, str]]  # the SHA-256 of each suite that was the user's own, by table
    movement_rule: NotRequired[str]  # `movement_check` and `movement_factor`, as they stood
    accepted_movement: NotRequired[Acceptance | None]
    recalculated: NotRequired[Recalculated | None]


class IssueFacts(OnDraft):
    settled: dict[str, int]  # each month, and the commit up to which the ledger reflects its inputs
    issue_date: str
    answers_disputes: NotRequired[bool]  # whether retailers are told of the disputes that it closes


class StagedFiles(TypedDict):
    """An invoice's files, waiting in a hidden folder of the outbox."""

    outbox: str  # empty for the store's own, which moves with the store
    prefix: str
    names: list[str]  # the statement is last
    totals: dict[str, int | str]  # columns of `deliveries`
    detail_sha256: NotRequired[str]


class StagedAnswers(TypedDict):
    """A file of answers to one retailer's disputes, waiting as `StagedFiles` do."""

    outbox: str
    prefix: str
    name: str
    retailer: str
    disputes: list[int]


class DeliverFacts(TypedDict):
    invoices: list[str]
    staged: NotRequired[dict[str, StagedFiles]]  # by invoice, in the first of a delivery's two commits
    answers: NotRequired[list[StagedAnswers]]  # likewise


class DisputesFacts(TypedDict):
    closed: list[int]


class WriteOffFacts(TypedDict):
    invoices: list[str]
    cents: int  # with GST; negative when a write-off is reversed
    reason: str


class BilledShare(TypedDict):
    """The part of an issue's first bills for one month that was consumed in another."""

    issue: int
    month: str
    posted: str
    consumed: str | None
    amount: int


class AccrualFacts(TypedDict):
    month: str
    ledger: int  # the last issue that it follows
    held: dict[str, int]  # each month with holds, and the last issue that rated it
    bills: list[tuple[int, str]]  # each issue and billing month that it shared out; read back as lists
    billed: list[BilledShare]


class CloseFacts(TypedDict):
    month: str
    own_accounts: NotRequired[list[str]]  # a month closed without this counted those kinds of charge as revenue


class ReclaimFacts(TypedDict):
    drafts: list[str]  # the hash of each `rate` commit whose files it gave up
    size: int  # in bytes
    through: int  # the last compaction whose replaced files it has freed, or found to be needed


Facts = (
    SpecsFacts
    | SettingsFacts
    | LoadFacts
    | DismissFacts
    | ReassignFacts
    | SundryFacts
    | DirectionFacts
    | DraftFacts
    | OnDraft
    | CheckFacts
    | IssueFacts
    | DeliverFacts
    | DisputesFacts
    | AccrualFacts
    | CloseFacts
    | AnnotateFacts
    | WriteOffFacts
    | ReclaimFacts
)

STEPS_OF: dict[type, tuple[Step, ...]] = {
    SpecsFacts: (Step.SPECS,),
    SettingsFacts: (Step.SETTINGS,),
    LoadFacts: (Step.LOAD,),
    DismissFacts: (Step.DISMISS,),
    ReassignFacts: (Step.REASSIGN,),
    SundryFacts: (Step.SUNDRY,),
    DirectionFacts: (Step.HOLD, Step.RELEASE),
    DraftFacts: (Step.RATE,),
    OnDraft: (Step.CHECK, Step.APPROVE, Step.ISSUE),
    CheckFacts: (Step.CHECK,),
    IssueFacts: (Step.ISSUE,),
    DeliverFacts: (Step.DELIVER,),
    DisputesFacts: (Step.DISPUTES,),
    AccrualFacts: (Step.ACCRUE,),
    CloseFacts: (Step.CLOSE,),
    AnnotateFacts: (Step.ANNOTATE,),
    WriteOffFacts: (Step.WRITE_OFF,),
    ReclaimFacts: (Step.RECLAIM,),
}
