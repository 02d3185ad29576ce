"""The file that tells a retailer that its disputes are closed: the NSW/QLD dispute status records, 913 to 915."""

from datetime import datetime

import pyarrow as pa
import pyarrow.compute as pc

from netbill.invoicing.fields import digits, one_text, text
from netbill.invoicing.records import compact
from netbill.model.arrays import whole
from netbill.model.sites import check_digits
from netbill.model.text import path_name
from netbill.render.csv_text import joined_bytes, record

_STATUS = "Closed"


def status_name(layout: str, distributor: str, retailer: str, stamp: datetime) -> str:
    """Return the file's name. VIC/SA has no such file that we know of, so there it must not pass for a market file."""
    if layout != "nsw_qld":
        return f"dispute-answers-{stamp:%Y%m%d%H%M%S}.csv"
    return f"NEM#NBCHARGES#{path_name(distributor)}#{path_name(retailer)}#{stamp:%Y%m%d%H%M%S}V1.csv"


def status_file(distributor: str, retailer: str, stamp: datetime, answers: pa.Table) -> bytes:
    """Return the file for some rows of `disputes` with an `answer`. Each is named as the retailer named it."""
    period = pc.min_max(answers["closed_on"]).as_py()
    parties = f"{one_text(distributor)},{one_text(retailer)}"
    header = f"913,{parties},{stamp:%Y%m%d%H%M%S},{compact(period['min'])},{compact(period['max'])}\n"
    line, nmis = whole(answers["disputed_line"]), whole(answers["nmi"])
    is_nmi = pc.not_equal(whole(answers["site"]), 0)
    checksums = digits(check_digits(pc.if_else(is_nmi, nmis, "0" * 10)))
    records = record(
        "914",
        text(answers["quoted"]),
        pc.if_else(pc.greater_equal(line, 0), digits(line), None).fill_null(""),
        text(nmis),
        pc.if_else(is_nmi, checksums, ""),
        _STATUS,
        text(answers["answer"]),
    )
    body = joined_bytes(pc.binary_join_element_wise(records, "", "\n"))
    return header.encode() + body + f"915,{answers.num_rows}\n".encode()
