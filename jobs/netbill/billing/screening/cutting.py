"""Implausible data cut down to the site's earlier highest, to see what it adds to a bill. Never billed."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.screening.figures import BY_READ, EXPORTED, REACTIVE, are, by_month, is_reactive
from netbill.model.arrays import Ints, bools, dated_key, expand, ints, lists, pick, position, sum_by
from netbill.model.money import mul_div
from netbill.model.periods import Month
from netbill.model.sites import suffix_codes
from netbill.model.tables.base import with_columns
from netbill.rating.channels import is_consumption, is_export
from netbill.rating.exchanges import days_in_force
from netbill.rating.inputs import Inputs, PeakCache
from netbill.rating.versions import winning_reads
from netbill.tariffs.model import Rules

_USED, _REACTIVE, _EXPORTED, _OTHER = range(4)


def cut_down(inputs: Inputs, findings: pa.Table) -> Inputs:
    """Return the inputs with the days and reads of these FINDINGS cut down. With no earlier highest, to nothing."""
    by_read = ints(findings["minute"]) == BY_READ
    of_days = findings.filter(~by_read)
    months = set(by_month(of_days))

    def days(month: Month, keys: Ints | None) -> pa.Table:
        table = inputs.days(month, keys)
        return _cut_days(table, of_days, inputs.book.rules) if month in months and table.num_rows else table

    reads = _cut_reads(inputs.reads, findings.filter(by_read)) if by_read.any() else inputs.reads
    return replace(inputs, days=days, reads=reads, peaks=PeakCache())


def _finding_on(findings: pa.Table, site: Ints, kind: Ints, day: Ints) -> Ints:
    """Return a finding about each site's kind of channel on the day, or -1."""
    keys = np.unique(ints(findings["site"]))
    about = np.select([are(findings, *REACTIVE), are(findings, *EXPORTED)], [_REACTIVE, _EXPORTED], _USED)
    found = dated_key(position(keys, ints(findings["site"])) * 4 + about, ints(findings["dated"]))
    found, first = np.unique(found, return_index=True)
    return pick(first, position(found, dated_key(position(keys, site) * 4 + kind, day)))


def _scaled(findings: pa.Table, finding: Ints, daily: Ints, values: Ints, row: Ints) -> Ints:
    """Return the values, reduced wherever the rows of one finding together use more in a day than it allows."""
    used = sum_by(finding, daily, findings.num_rows + 1)[finding]  # the last total is of the rows with no finding
    allowed = np.where(finding >= 0, np.minimum(used, pick(ints(findings["most_energy"]), finding)), used)
    return np.where((allowed < used)[row], mul_div(values, allowed[row], over=np.maximum(used, 1)[row]), values)


def _cut_days(days: pa.Table, findings: pa.Table, rules: Rules) -> pa.Table:
    days = days_in_force(days).taken()
    suffix = suffix_codes(days["suffix"])
    kinds = [is_consumption(suffix), is_reactive(suffix, rules), is_export(suffix)]
    kind = np.select(kinds, [_USED, _REACTIVE, _EXPORTED], _OTHER)
    finding = _finding_on(findings, ints(days["site"]), kind, ints(days["date"]))
    cut, sound, finding = days.filter(finding >= 0), days.filter(finding < 0), finding[finding >= 0]
    column = lists(cut["values"])
    offsets = ints(column.offsets) - ints(column.offsets)[0]
    row, _ = expand(np.diff(offsets))
    most = ints(findings["most_power"])[finding] * ints(cut["minutes"]) // 60
    values = np.minimum(ints(column.flatten()), most[row])
    values = _scaled(findings, finding, sum_by(row, values, cut.num_rows), values, row)
    column = pa.ListArray.from_arrays(pa.array(offsets, pa.int32()), pa.array(values), type=column.type)
    return pa.concat_tables([sound, with_columns(cut, {"values": column}).cast(sound.schema)])


def _cut_reads(reads: pa.Table, findings: pa.Table) -> pa.Table:
    reads = reads.filter(pc.equal(reads["unit"], "kWh"))
    reads = reads.take(winning_reads(reads).rows)
    quantity, date = ints(reads["quantity"]), ints(reads["read_date"])
    kind = np.where(bools(pc.equal(reads["direction"], "I")), _EXPORTED, _USED)
    finding = _finding_on(findings, ints(reads["site"]), kind, date)
    daily = quantity // np.maximum(date - ints(reads["from"]), 1)
    return with_columns(reads, {"quantity": _scaled(findings, finding, daily, quantity, np.arange(len(daily)))})
