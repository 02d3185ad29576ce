"""Says which of our charges each of their lines is. A rule applies only where exactly one charge on the bill fits."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.comparison.names import ChargeNames
from netbill.comparison.texts import name_keys, places_in
from netbill.invoicing.fields import alike
from netbill.model.arrays import Bools, Ints, Values, encode, groups, ints, max_by, min_by, pick, plain_rows
from netbill.model.money import mul_div

_UNITS = {"days": "day", "d": "day", "kvr": "kvar", "ea": "each", "kwday": "kw", "kvaday": "kva"}
_RATE_STEP = 1000  # a statement's rate has five decimals
_ALIASES = 3


class MatchedBy(IntEnum):
    """The rules, in the order that they are tried."""

    MAPPING = 0
    NAME = 1
    RATE = 2
    UNIT = 3
    SITE = 4  # none fitted


class ChargeMatches(NamedTuple):
    ours: Ints  # the number of each of our lines' charges
    theirs: Ints  # and of theirs, or -1
    by: Ints  # a MatchedBy for each of their lines
    recognised: Bools  # their line has the name of a charge of ours, if not of one on this bill


def match_charges(names: ChargeNames, theirs: pa.Table, ours: pa.Table) -> ChargeMatches:
    """Match the lines within each `bill`, a column that numbers a site or a site and retailer."""
    their_bill, our_bill = ints(theirs["bill"]), ints(ours["bill"])
    our_name = places_in(ours["charge"], names.charges)
    our_charge = names.number[our_name]
    charge, by = np.full(theirs.num_rows, -1), np.full(theirs.num_rows, MatchedBy.SITE.value)

    def take(found: Ints, rule: MatchedBy) -> None:
        new = (charge < 0) & (found >= 0)
        charge[new], by[new] = found[new], rule

    def sole(their_key: Ints, our_keys: list[Ints]) -> Ints:
        """Return the one charge on its bill that has each line's key, or -1. A key of -1 fits nothing."""
        found = np.full(theirs.num_rows, -1)
        asking = np.flatnonzero((charge < 0) & (their_key >= 0))
        if len(asking):
            keys, copies = np.concatenate(our_keys), len(our_keys)
            bills = np.concatenate([their_bill[asking], np.tile(our_bill, copies)[keys >= 0]])
            group, count = groups(bills, np.concatenate([their_key[asking], keys[keys >= 0]]))
            found[asking] = only_value(group[len(asking) :], np.tile(our_charge, copies)[keys >= 0], count)[
                group[: len(asking)]
            ]
        return found

    def unclaimed() -> Bools:
        width = len(names.charges)
        return ~np.isin(our_bill * width + our_charge, (their_bill * width + charge)[charge >= 0])

    name, description = name_keys(theirs["charge"]), name_keys(theirs["description"])
    stepped = pc.binary_join_element_wise(name, name_keys(theirs["step"]), "step")
    targets = names.number[np.array(list(names.mapped.values()), dtype=np.int64)]
    for text in (description, name):  # the narrower first: one code may have several descriptions
        take(pick(targets, places_in(text, list(names.mapped))), MatchedBy.MAPPING)

    spellings, aliases = _aliases(names, ours)
    exact = places_in(pa.array(names.known), spellings)[our_name]
    for text, keys in ((name, [exact]), (name, aliases), (stepped, aliases), (description, [exact, *aliases])):
        take(sole(places_in(text, spellings), keys), MatchedBy.NAME)

    their_unit, our_unit = _units(theirs["unit"], ours["unit"])
    their_rate, our_rate = (mul_div(ints(rows["rate"], null=0), over=_RATE_STEP) for rows in (theirs, ours))
    unit, rate = (
        np.concatenate([their_unit, our_unit, 0 * our_unit - 1]),
        np.concatenate([their_rate, our_rate, our_rate]),
    )
    if (charge < 0).any():
        priced = np.where(rate != 0, groups(unit, rate)[0], -1)
        their_key, *our_keys = np.split(priced, [theirs.num_rows, theirs.num_rows + ours.num_rows])
        free = unclaimed()
        take(sole(their_key, [np.where(free, keys, -1) for keys in our_keys]), MatchedBy.RATE)

    recognised = (places_in(name, names.known) >= 0) | (places_in(description, names.known) >= 0)
    if len(left := np.flatnonzero((charge < 0) & (their_unit >= 0))):
        # What remains in a unit is a pair only if each side has just one charge in it.
        group, count = groups(their_bill[left], their_unit[left])
        label, _ = alike(name.take(left), description.take(left))
        alone = np.zeros(theirs.num_rows, dtype=np.bool_)
        alone[left] = only_value(group, label, count)[group] >= 0
        take(sole(np.where(alone & ~recognised, their_unit, -1), [np.where(unclaimed(), our_unit, -1)]), MatchedBy.UNIT)
    return ChargeMatches(our_charge, charge, by, recognised)


def only_value(group: Ints, values: Ints, count: int, otherwise: int = -1) -> Ints:
    """Return each group's value if all its rows have the same."""
    far = 2**62
    lowest = min_by(group, values, count, far)
    return np.where(lowest == max_by(group, values, count, -far), lowest, otherwise)


def _aliases(names: ChargeNames, ours: pa.Table) -> tuple[list[str], list[Ints]]:
    """Return every spelling of our charges, and for each kind of alias its place among them on every line."""
    terms = pa.table({name: pc.fill_null(ours[name], "") for name in ("tariff", "charge", "charge_kind")})
    group, example = alike(*terms.columns)
    found = [key for row in plain_rows(terms.take(example), *terms.column_names) for key in names.aliases(*row)]
    spellings = sorted({*found, *names.known} - {""})
    places = places_in(pa.array(found, pa.string()), spellings).reshape(-1, _ALIASES)
    return spellings, [places[group, n] for n in range(_ALIASES)]


def _units(theirs: Values, ours: Values) -> tuple[Ints, Ints]:
    """Return a number for each line's unit, which is -1 where none is given."""
    index, written = encode(pa.concat_arrays([name_keys(theirs), name_keys(ours)]))
    units = [_UNITS.get(unit, unit) for unit in written]
    numbers = np.array([units.index(unit) if unit else -1 for unit in units], dtype=np.int64)[index]
    return numbers[: len(theirs)], numbers[len(theirs) :]
