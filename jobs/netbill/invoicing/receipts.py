"""What has gone out to retailers, known without the commit log, so that a restored store cannot forget it."""

import csv
import json
import re
from dataclasses import asdict, dataclass

from netbill.model.errors import NetbillError
from netbill.model.text import path_name
from netbill.storage.folder import Folder, sha256_of

_INVOICE_FILE = re.compile(r"[^./][^/]*/invoice-([0-9]{1,9})\.(csv|html)")
_RECEIPT = re.compile(r"([0-9]{1,9})\.json")
_FIRST_ROWS = 4096  # bytes


@dataclass(frozen=True)
class DeliveryReceipt:
    """A delivered invoice."""

    retailer: str
    issue_date: str
    columns: list[str]  # of its CSV file of lines
    sha256: str  # of that file
    delivery: dict[str, object] | None = None  # its row of DELIVERIES; none when only that file is known


class Sent:
    """The receipts, and any invoices' files that are still in the outbox. Retailers collect those."""

    def __init__(self, outbox: Folder, receipts: Folder) -> None:
        self._outbox = outbox
        self._receipts = receipts
        files = sorted(outbox.list(), key=lambda file: file.name.endswith(".csv"))
        self._files = {int(match[1]): file.name for file in files if (match := _INVOICE_FILE.fullmatch(file.name))}
        self._receipted = {int(match[1]) for file in receipts.list() if (match := _RECEIPT.fullmatch(file.name))}
        self.numbers = self._receipted | set(self._files)

    def place(self, number: int) -> str:
        """Return where the file is that shows that the invoice was sent."""
        if number in self._receipted:
            return self._receipts.locate(f"{number}.json")
        return self._outbox.locate(self._files[number])

    def receipt(self, number: int) -> DeliveryReceipt | None:
        """Return the invoice's receipt, or None if there is no record of its lines."""
        if number in self._receipted:
            return read_receipt(self._receipts, str(number))
        name = self._files.get(number, "")
        return receipt_from_lines(self._outbox, name) if name.endswith(".csv") else None


def digest(folder: Folder, name: str) -> str | None:
    """Return the file's SHA-256, or None if it is not there."""
    if not folder.exists(name):
        return None
    try:
        with folder.open(name) as file:
            return sha256_of(file)
    except FileNotFoundError:
        return None


def receipt_from_lines(outbox: Folder, name: str) -> DeliveryReceipt | None:
    """Return the receipt that an invoice's CSV file of lines implies. None if it has gone, or is not such a file."""
    if not (sha256 := digest(outbox, name)):
        return None
    with outbox.open(name) as file:
        rows = csv.DictReader(file.read(_FIRST_ROWS).decode(errors="replace").splitlines()[:2])
    first = next(rows, {})
    if not (first.get("retailer") and first.get("issue_date")):
        return None
    return DeliveryReceipt(first["retailer"], first["issue_date"], list(rows.fieldnames or ()), sha256)


def write_receipt(receipts: Folder, invoice: str, receipt: DeliveryReceipt) -> None:
    receipts.write(f"{invoice}.json", json.dumps(asdict(receipt)).encode())


def read_receipt(receipts: Folder, invoice: str) -> DeliveryReceipt | None:
    name = f"{invoice}.json"
    try:
        return DeliveryReceipt(**json.loads(receipts.read(name)))
    except FileNotFoundError:
        return None
    except (ValueError, TypeError) as error:
        advice = f"put it back from a backup, or delete it once you have checked that invoice {invoice} by hand"
        raise NetbillError(f"{receipts.locate(name)}: this receipt is damaged; {advice}") from error


def write_answer_receipt(receipts: Folder, retailer: str, name: str, answers: list[str]) -> None:
    """Record that a file of answers to disputes has gone to the retailer, with a digest of each answer."""
    receipts.write(f"answers/{path_name(retailer)}/{name}.txt", "\n".join(answers).encode())


def read_answer_receipts(receipts: Folder, retailer: str) -> dict[str, list[str]]:
    """Return the digests in each file of answers that the retailer was sent, by the file's name."""
    names = [file.name for file in receipts.list(f"answers/{path_name(retailer)}") if file.name.endswith(".csv.txt")]
    return {
        name.rpartition("/")[2].removesuffix(".txt"): data.decode(errors="replace").split()
        for name, data in zip(names, receipts.each(receipts.read, names), strict=True)
    }
