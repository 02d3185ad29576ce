"""Rebills every issued site-month whose inputs have changed."""

from netbill.billing.options import DEFAULTS, Options
from netbill.engine import LOOP, Engine
from netbill.pipeline.run import Billed, bill
from netbill.storage.store import Store


def backfill(store: Store, engine: Engine = LOOP, options: Options = DEFAULTS) -> Billed:
    return bill(store, None, engine, options)
