"""Reads a table of distribution loss factors: `code,from,to,dlf`."""

import numpy as np
import pyarrow as pa

from netbill.ingest.standing.readers import timeline_from
from netbill.ingest.standing.site_values import site_forms
from netbill.ingest.standing.sites import site_notation
from netbill.ingest.standing.stored import FACTOR_DAYS
from netbill.ingest.tabular import Sheet, columns
from netbill.ingest.tabular.columns import NO_DAY, parsed, refuse_spills
from netbill.model.arrays import bools
from netbill.tariffs.model import Book


def read_loss_factors(sheet: Sheet, _: Book) -> pa.Table:
    forms = site_forms(None)
    named = "code" if sheet.has("code") else "dlf_code"
    code = parsed(sheet, named, lambda text: forms["dlf_code"](text, None)).to_text()
    first, last = columns.period(sheet)
    refuse_spills(sheet, "dlf")
    notation = site_notation(sheet)
    factor = parsed(sheet, "dlf", lambda text: forms["dlf"](text, notation)).to_text()
    rows = pa.table({"nmi": code, "code": code, "from": first, "to": last, "dlf": factor, "source_line": sheet.lines})
    sound = np.logical_and.reduce([first != NO_DAY, last != NO_DAY, bools(code.is_valid()), bools(factor.is_valid())])
    return timeline_from(sheet, FACTOR_DAYS.framed(rows.filter(sound)), ["dlf"]).drop_columns("nmi")
