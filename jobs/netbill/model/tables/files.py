"""The files that `load` received, and what became of them."""

from enum import StrEnum

from netbill.model.tables.base import INT, SOURCE, TEXT, TIME, Column, Table

RECEIVED = "received"  # stands for a table in the commit log, where the kept files themselves are listed


class LoadOutcome(StrEnum):
    LOADED = "loaded"
    PARTLY_LOADED = "partly loaded"
    SET_ASIDE = "set aside"


FILES = Table(
    "files",
    "One received file, or one member of a received archive, each time that it was read.",
    (
        Column("received", TIME, "When it was loaded, in market time"),
        Column("file", TEXT, "The file's name as it was given"),
        SOURCE,
        Column("sha256", TEXT, "The hash of the whole file"),
        Column("size", INT, "Its length in bytes"),
        Column("kept", TEXT, "Where the store keeps it: a copy, or a tar file shared with other small files"),
        Column("offset", INT, "Where its bytes start there"),
        Column("kind", TEXT, "Such as `meter data`, `MSATS data`, `sites`, `remittance`, `dispute` or `unknown`"),
        Column("outcome", TEXT, "`loaded`, `partly loaded` or `set aside`"),
        Column("rows", INT, "Channel-days, reads or rows taken from it"),
        Column("faults", TEXT, "Why anything was refused, one a line, as `FILE:LINE: cause`"),
        Column("warnings", TEXT, "What was odd but beyond doubt, in the same form"),
        Column("corrects", TEXT, "Hashes of the refused files that it corrects, one a line; null for all of its name"),
    ),
)
