"""Who is working on a hold or a review item, and what they have found."""

from enum import StrEnum

from netbill.model.tables.base import INT, MONTH, NMI, SITE, TEXT, TIME, Column, Table

CASE_NOTES = Table(
    "case_notes",
    "One thing that an analyst did about a site-month. No row changes a bill. The latest `assign` names the owner.",
    (
        SITE,
        NMI,
        MONTH,
        Column("queue", TEXT, "`holds` or `review`"),
        Column("item", TEXT, "The review item's reason; null for a hold, which is worked as a whole"),
        Column("action", TEXT, "`assign`, `note`, `clear` for a review item that needs no more work, or `reopen`"),
        Column("owner", TEXT, "For `assign`: who has it now; empty for nobody"),
        Column("text", TEXT, "The note, or the reason"),
        Column("user", TEXT, "Who did it"),
        Column("time", TIME, "When, in market time"),
        Column("snapshot", INT, "The last commit before it, which puts the rows in order"),
        Column("detail", TEXT, "For `clear`: the item's detail then. The item comes back if this changes"),
        Column("amount", INT, "For `clear`: the item's cents then. The item comes back if this changes"),
    ),
)


class Queue(StrEnum):
    """Values of `case_notes.queue`."""

    HOLDS = "holds"
    REVIEW = "review"


class CaseAction(StrEnum):
    """Values of `case_notes.action`."""

    ASSIGN = "assign"
    NOTE = "note"
    CLEAR = "clear"
    REOPEN = "reopen"
