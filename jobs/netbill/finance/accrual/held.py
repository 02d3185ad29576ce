"""Prices sites that cannot be billed yet, by rating them on stand-ins."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from netbill.billing.inputs import HELD_AT_ONCE, narrowed
from netbill.billing.screening.screen import moderated
from netbill.finance.accrual.profile import Profile
from netbill.finance.accrual.stand_ins import with_faults_mended
from netbill.model.arrays import Ints, ints
from netbill.model.periods import Month
from netbill.model.tables.billing import CHARGE_LINES
from netbill.rating.inputs import Inputs, Rated
from netbill.rating.month import rate_month
from netbill.storage.store import Snapshot


class PricedHolds(NamedTuple):
    lines: pa.Table  # CHARGE_LINES, without services or sundries
    unpriced: Ints  # the sites that rating holds even so, such as for an unknown tariff


def price_held(snapshot: Snapshot, inputs: Inputs, keys: Ints, month: Month, profile: Profile) -> PricedHolds:
    """Return the estimated lines of these sites' month."""
    lines, unpriced = [CHARGE_LINES.empty()], [keys[:0]]
    for start in range(0, len(keys), HELD_AT_ONCE):
        some = narrowed(inputs, keys[start : start + HELD_AT_ONCE])
        rated = rated_within_reason(snapshot, with_faults_mended(some, month, profile), month)
        lines.append(rated.lines)
        unpriced.append(ints(rated.holds["site"]))
    return PricedHolds(pa.concat_tables(lines), np.concatenate(unpriced))


def rated_within_reason(snapshot: Snapshot, inputs: Inputs, month: Month) -> Rated:
    """Return sites rated on stand-ins, with any data that cannot be right cut down to the site's highest."""
    rated = rate_month(inputs, month)
    plausible = moderated(snapshot, inputs, month, rated)
    return rate_month(plausible, month) if plausible else rated
