"""Who is working on a hold or a review item, and what they have found."""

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
        Column("action", TEXT, "`assign`, `note`, or `clear` for a review item that needs no more work"),
        Column("owner", TEXT, "For `assign`: who has it now; empty for nobody"),
        Column("text", TEXT, "The note, or the reason"),
        Column("user", TEXT, "Who did it"),
        Column("time", TIME, "When, in market time"),
        Column("snapshot", INT, "The last commit before it, which puts the rows in order"),
    ),
)
