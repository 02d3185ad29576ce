"""`netbill check`."""

import argparse
from typing import Any

from netbill.cli import billing_options as billing
from netbill.cli import options


def register(subparsers: Any) -> None:
    parser = options.add_command(subparsers, "check", _check, "Put a draft through the gate; `issue` needs a pass")
    billing.add_draft(parser)
    billing.add_max_held(parser)
    options.add_engine(parser)
    options.add_store(parser)


def _check(arguments: argparse.Namespace) -> int:
    from netbill.billing.check import check, verdict_summary

    store = options.store_from(arguments, writing=False)
    draft = billing.draft_from(arguments, store)
    with options.engine_from(arguments) as engine:
        verdict = check(store, draft, engine, max_held=arguments.max_held)
    print("\n".join(verdict_summary(store.snapshot(), draft, verdict)))
    return 0 if verdict.passed else 1
