"""Sends each retailer the answers to its closed disputes, once.

It goes as an invoice does: a file is staged, a commit names it, it moves, a receipt is written, and a second commit
records that it has arrived.
"""

import hashlib
from collections.abc import Collection
from datetime import datetime, timedelta

import pyarrow as pa
import pyarrow.compute as pc

from netbill.engine import LOOP, Engine
from netbill.invoicing.deliver import commit_delivery, deliver, outbox_of, receipts_of, statement_totals
from netbill.invoicing.dispute_status import status_file, status_name
from netbill.invoicing.invoice_files import distributor_of
from netbill.invoicing.receipts import read_answer_receipts, write_answer_receipt
from netbill.invoicing.staging import is_staged, mark_staged, move, new_prefix, outbox_at, sweep, would_overwrite
from netbill.ledger.reading import invoices
from netbill.model.arrays import listed, whole
from netbill.model.errors import NetbillError
from netbill.model.facts import DeliverFacts, IssueFacts, StagedAnswers, Step
from netbill.model.periods import MARKET_TIME
from netbill.model.progress import log
from netbill.model.settings import Settings
from netbill.model.tables.base import with_columns
from netbill.model.tables.receivables import DISPUTE_ANSWERS, DISPUTE_CLOSURES, DISPUTES
from netbill.model.text import count, one_line, path_name
from netbill.network.stores import book_of
from netbill.receivables.disputes import disputes
from netbill.storage.parts import write_part
from netbill.storage.store import Snapshot, Store, retrying

_SAID = ("dispute", "date", "quoted", "disputed_line", "nmi", "rebilled_on")  # what makes two answers the same


def deliver_all(store: Store, engine: Engine = LOOP) -> list[str]:
    """Deliver the invoices and then the answers that are due, and return the places of the files."""
    try:
        places = deliver(store, engine)
    finally:  # an invoice that is stuck holds back only the answers that it gives
        answers = send_answers(store)
    return places + answers


def answers_due(snapshot: Snapshot) -> pa.Table:
    """Return the rows of `disputes` whose `answer` is waiting to be sent.

    Those that an earlier netbill closed are never due, and nor is one whose adjustment note is yet to be delivered.
    """
    closures = snapshot.read(DISPUTE_CLOSURES).filter(pc.field("to_answer"))
    rows = disputes(snapshot, closed=True)
    issues = {c.number for c in snapshot.steps(Step.ISSUE) if c.facts_as(IssueFacts).get("answers_disputes")}
    notes = {one.invoice for one in invoices(snapshot) if one.issued_in in issues} & set(statement_totals(snapshot))
    note = pc.if_else(pc.is_in(rows["rebilled_on"], pa.array(list(notes), pa.string())), rows["rebilled_on"], None)
    reason = closures["reason"].take(pc.index_in(rows["dispute"], whole(closures["dispute"])))
    answer = pc.coalesce(reason, pc.binary_join_element_wise("The line is cancelled on invoice", note, " "))
    sent = pc.field("dispute").isin(whole(snapshot.read(DISPUTE_ANSWERS)["dispute"]))
    return with_columns(rows, {"answer": answer}).filter(~pc.field("answer").is_null() & ~sent)


def send_answers(store: Store) -> list[str]:
    """Send the answers that are due, a file for each retailer, and return their places. One failure stops no other."""
    if not store.snapshot().parts(DISPUTES):
        return []
    try:
        return _send_answers(store)
    finally:  # even with nothing due: a job may have been killed, or beaten, after it staged a file
        snapshot = store.snapshot()
        sweep(outbox_of(snapshot), {_key(number) for number in listed(snapshot.read(DISPUTE_ANSWERS)["dispute"])})


@retrying
def _send_answers(store: Store) -> list[str]:
    snapshot = store.snapshot()
    if not (due := answers_due(snapshot)).num_rows:
        return []
    store.start_writing()
    failures: dict[str, str] = {}
    staged = _still_staged(snapshot, set(listed(due["dispute"])))
    rest = due.filter(~pc.field("dispute").isin(pa.array([n for one in staged for n in one["disputes"]], pa.int64())))
    fresh, arrived = [], [DISPUTE_ANSWERS.empty()]
    for retailer in listed(pc.unique(rest["retailer"])):
        try:
            unsent, sent = _by_receipt(snapshot, retailer, rest.filter(pc.field("retailer") == retailer))
            fresh += [_stage(snapshot, retailer, unsent)] if unsent.num_rows else []
            arrived.append(sent)
        except (OSError, NetbillError) as error:
            failures[retailer] = str(error)
    if fresh:
        snapshot = commit_delivery(store, snapshot, [], DeliverFacts(invoices=[], answers=fresh))
    places = []
    for file in (*staged, *fresh):
        try:
            places += _send(snapshot, file, due)
            rows = {"dispute": file["disputes"], "retailer": file["retailer"], "file": file["name"]}
            arrived.append(DISPUTE_ANSWERS.build(rows))
        except (OSError, NetbillError) as error:
            failures[file["retailer"]] = str(error)
    if parts := write_part(store.folder, DISPUTE_ANSWERS, pa.concat_tables(arrived)):
        commit_delivery(store, snapshot, parts, DeliverFacts(invoices=[]))
    if failures:
        causes = (f"answers to {one_line(retailer)}: {cause}" for retailer, cause in failures.items())
        advice = "Those disputes are closed but not answered. Once that is mended, `netbill deliver` sends the answers"
        raise NetbillError("\n".join([*causes, advice]))
    return places


def _key(dispute: int) -> str:
    return f"answer-{dispute}"


def _still_staged(snapshot: Snapshot, due: Collection[int]) -> list[StagedAnswers]:
    named = (file for facts in snapshot.facts(DeliverFacts) for file in facts.get("answers", ()))
    latest = {file["disputes"][0]: file for file in named if file["disputes"][0] in due}
    return [file for file in latest.values() if is_staged(outbox_at(snapshot, file["outbox"]), file["prefix"])]


def _digests(answers: pa.Table) -> list[str]:
    said = (repr(list(map(str, row.values()))) for row in answers.select(_SAID).to_pylist())
    return [hashlib.sha256(text.encode()).hexdigest()[:32] for text in said]


def _by_receipt(snapshot: Snapshot, retailer: str, answers: pa.Table) -> tuple[pa.Table, pa.Table]:
    """Return the answers yet to go, and DISPUTE_ANSWERS rows for those that went before a restore from backup."""
    receipts = read_answer_receipts(receipts_of(snapshot), retailer)
    files = {digest: name for name, digests in receipts.items() for digest in digests}
    file = pa.array([files.get(digest) for digest in _digests(answers)], pa.string())
    sent = DISPUTE_ANSWERS.build({"dispute": answers["dispute"], "retailer": retailer, "file": file})
    return answers.filter(file.is_null()), sent.filter(file.is_valid())


def _stage(snapshot: Snapshot, retailer: str, answers: pa.Table) -> StagedAnswers:
    outbox, distributor, layout = (
        outbox_of(snapshot),
        distributor_of(snapshot).participant,
        book_of(snapshot).statement_layout,
    )
    used = {file["name"] for facts in snapshot.facts(DeliverFacts) for file in facts.get("answers", ())}
    used |= set(read_answer_receipts(receipts_of(snapshot), retailer))
    now = datetime.now(MARKET_TIME)
    stamp = now.replace(hour=max(now.hour, 1))  # statements take the seconds after midnight
    while (name := status_name(layout, distributor, retailer, stamp)) in used:
        stamp += timedelta(seconds=1)
    numbers = listed(answers["dispute"])
    prefix = new_prefix(_key(numbers[0]))
    outbox.write(prefix + name, status_file(distributor, retailer, stamp, answers))
    mark_staged(outbox, prefix)
    url = outbox.url if Settings.of(snapshot.settings).outbox else ""
    return StagedAnswers(outbox=url, prefix=prefix, name=name, retailer=retailer, disputes=numbers)


def _send(snapshot: Snapshot, file: StagedAnswers, due: pa.Table) -> list[str]:
    """Move a staged file to its retailer's folder and write its receipt. Return its place, unless it went before."""
    source, outbox, receipts = outbox_at(snapshot, file["outbox"]), outbox_of(snapshot), receipts_of(snapshot)
    retailer, name = file["retailer"], file["name"]
    if name in read_answer_receipts(receipts, retailer):
        return []
    staged, to = file["prefix"] + name, f"{path_name(retailer)}/{name}"
    if would_overwrite(source, staged, outbox, to):
        raise NetbillError(f"it would overwrite {outbox.locate(to)}; move that out of the outbox")
    move(source, staged, outbox, to)
    write_answer_receipt(receipts, retailer, name, _digests(due.filter(pc.field("dispute").isin(file["disputes"]))))
    log.info("Sent %s the answer to %s", one_line(retailer), count(len(file["disputes"]), "dispute"))
    return [outbox.locate(to)]
