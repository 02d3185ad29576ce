"""Every command, grouped by task as `netbill --help` shows them.

A command `x` has a function `add_x` in its module, which adds its arguments and returns its handler. A module is
imported only when one of its commands is chosen.
"""

from typing import NamedTuple


class Command(NamedTuple):
    module: str
    summary: str
    quick: bool = False  # it must answer in about a second, so it runs without pandas


BY_TASK = {
    "Start here": {
        "demo": Command("demo", "Generate a network with a year of history, and bill it"),
        "run": Command("run", "Bill a month: load, rate, check, issue and report"),
    },
    "Take in data": {
        "load": Command("load", "Load meter data, standing data and remittances into the store"),
        "files": Command("files", "List the files received, and why any were set aside"),
        "inspect": Command("inspect", "Total meter data by file and channel, without a store", quick=True),
        "generate": Command("generate", "Write a synthetic network's meter and standing data"),
    },
    "Between runs": {
        "console": Command("console", "Serve the web console on this machine: months, the queue, sites and drafts"),
        "ready": Command(
            "ready", "Say what would be held if a month were billed now, and what to ask providers for", quick=True
        ),
        "site": Command("site", "Show all that is known of one site: who pays, its data, bills and holds", quick=True),
        "queue": Command("queue", "Assign, annotate or release holds and review items, by filter or from a file"),
    },
    "Bill a month step by step": {
        "rate": Command("steps", "Rate a month into a draft"),
        "check": Command("steps", "Put a draft through the gate; `issue` needs a pass"),
        "approve": Command("steps", "Approve a checked draft that someone else prepared"),
        "issue": Command("steps", "Issue a checked draft, and deliver its invoices"),
        "deliver": Command("steps", "Put any undelivered invoices and answers to disputes in the outbox"),
    },
    "Explain and correct bills": {
        "explain": Command("explain", "Explain each line of a site's month, down to the interval and file", quick=True),
        "compare": Command("compare", "Set another system's lines for a month beside ours, for a parallel run"),
        "hold": Command("hold", "Keep a site's month from being billed"),
        "release": Command("hold", "Lift a hold made by hand, or accept doubtful data, or bill a gap on an estimate"),
        "reassign": Command("reassign", "Record a tariff change, if the network's policy allows it"),
        "backfill": Command("backfill", "Cancel and rebill what differs in issued months whose inputs have changed"),
        "sundry": Command("sundry", "Bill an adjustment, a guaranteed service level credit or late-payment interest"),
    },
    "Follow what retailers owe": {
        "receivables": Command("receivables", "Show what each retailer owes, by age and by part"),
        "disputes": Command("receivables", "List open disputes with each line's explanation"),
        "write-off": Command("write_off", "Write off a debt that will not be paid, with its GST"),
    },
    "Report to finance": {
        "report": Command("report", "Write a month's finance pack: a page, a workbook, the journal and the accrual"),
        "close": Command("report", "Close an accounting month: nothing posts to it afterwards"),
        "revenue": Command("revenue", "A year's revenue against the cap, and the regulatory accounts"),
        "export": Command("export", "Print lines, holds, sites to review or the journal, or write retailers' files"),
    },
    "Work with prices": {
        "tariffs": Command("tariffs", "Look at, check and price tariffs"),
        "quote": Command("quote", "Price meter files on some tariffs and rank them, with no store", quick=True),
        "simulate": Command("simulate", "Reprice months under other prices or tariffs; issue nothing"),
    },
    "Look after the store": {
        "settings": Command("upkeep", "Show or change the store's settings"),
        "verify": Command("upkeep", "Recheck the chain of commits, every file's hash and the ledger's invariants"),
        "compact": Command("upkeep", "Merge the small files that many loads leave behind"),
        "reclaim": Command("upkeep", "Free the space of drafts that were superseded"),
        "vacuum": Command("upkeep", "Remove the files that interrupted jobs left behind"),
    },
}
COMMANDS = {name: command for commands in BY_TASK.values() for name, command in commands.items()}
