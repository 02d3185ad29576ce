"""`scripts/mutate [--mutants N] [--seed N] [--only TEXT]`. Exits 1 if an altered bill gets through the gate."""

import argparse
import logging
import multiprocessing
import random
import shutil
import sys
import tempfile
import warnings
from collections import Counter, defaultdict
from datetime import date
from pathlib import Path

from mutation.mutants import mutants_of
from mutation.trial import Case, Outcome, drafts, outcomes, passes
from netbill import rating
from netbill.model.periods import Month
from netbill.quality.judging import judge
from support.registers import acme, untidy_registers
from support.two_way import sunny, untidy_exporters
from support.untidy import untidy_network

RATING = Path(rating.__file__).parent
NETWORKS = [
    ("powercor", "2024-04", {}),
    ("evoenergy", "2023-07", {"high_season_months": "12 1 2 6 7 8", "reactive": "Q-K", "billing_starts": "2023-06-10"}),
    ("ergon", "2024-02", {"charge_de_energised": "true"}),
    ("energex", "2023-12", {"reactive": "greater", "segment_demand": "month"}),
]
_SECONDS = 120  # for a mutant that never ends


def cases_in(folder, seed):
    for name, month, settings in NETWORKS:
        (folder / name).mkdir()
        network = untidy_network(folder / name, name, month, settings, seed)
        yield Case(Path(network.url), [str(Month.parse(month) - 1)] * (name == "evoenergy") + [month])
    two_way = sunny(folder / "sunny", hold_implausible=False)
    two_way.load(*untidy_exporters(random.Random(seed), 100))
    yield Case(Path(two_way.url), ["2025-08"], date(2025, 9, 5))
    registers = acme(folder / "registers", hold_implausible=False)
    registers.load(*untidy_registers(random.Random(seed), 150))
    yield Case(Path(registers.url), ["2024-03"])


def right_bills(cases, folder):
    """Return each case's bills, which must pass the gate, and by file the lines of `rating/` that they run."""
    run = defaultdict(set)

    def trace(frame, event, _):
        if frame.f_code.co_filename.startswith(str(RATING)):
            run[Path(frame.f_code.co_filename)].add(frame.f_lineno)
            return trace

    sys.settrace(trace)
    found = [list(drafts(case, folder / f"right{number}")) for number, case in enumerate(cases)]
    sys.settrace(None)
    if not all(passes(store, draft, quietly=True) for its in found for store, draft, _ in its):
        raise SystemExit("the gate finds fault with a draft that had no fault put in")
    return [[bills for _, _, bills in its] for its in found], run


def _try(mutant, cases, expected, scratch, answer):
    worker = judge._worker_of(multiprocessing.parent_process().pid)
    worker._process.poll = lambda: None  # not this process's child, and it takes seconds to start another
    judge._worker = lambda: worker
    mutant.apply()
    found = (
        (outcome, f"{case.store.parent.name} {nmi}")
        for number, (case, right) in enumerate(zip(cases, expected, strict=True))
        for outcome, nmi in outcomes(case, right, scratch / str(number))
    )
    answer.send(max(found, key=lambda one: list(Outcome).index(one[0])))


def outcome_of(mutant, cases, expected, scratch):
    """Return what became of a mutant, and where. It runs in a copy of this process."""
    context = multiprocessing.get_context("fork")
    answers, answer = context.Pipe(duplex=False)
    child = context.Process(target=_try, args=(mutant, cases, expected, scratch, answer))
    judge.start()
    child.start()
    child.join(_SECONDS)
    child.kill()
    shutil.rmtree(scratch, ignore_errors=True)
    if child.exitcode == 1:
        raise SystemExit(f"{mutant}: the trial itself failed")
    return answers.recv() if answers.poll() else (Outcome.STOPPED, "")


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="scripts/mutate", description=sys.modules["mutation"].__doc__)
    parser.add_argument("--mutants", type=int, default=300, help="how many to draw (default: 300)")
    parser.add_argument("--seed", type=int, default=0, help="of the draw and of the networks")
    parser.add_argument("--only", default="", metavar="TEXT", help="draw among those whose place contains this")
    parser.add_argument("--verbose", action="store_true", help="print every mutant, not only those that escape")
    asked = parser.parse_args(arguments)
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    counts = Counter()
    with tempfile.TemporaryDirectory() as folder:
        cases = list(cases_in(Path(folder), asked.seed))
        expected, run = right_bills(cases, Path(folder))
        possible = [one for path in sorted(run) for one in mutants_of(path, run[path]) if asked.only in str(one)]
        for mutant in random.Random(asked.seed).sample(possible, min(asked.mutants, len(possible))):
            outcome, where = outcome_of(mutant, cases, expected, Path(folder, "trial"))
            counts[outcome] += 1
            if asked.verbose or outcome is Outcome.ESCAPED:
                print(f"{mutant}: {outcome} ({where.strip()})", flush=True)
    print(f"{counts.total():,} of {len(possible):,} possible changes")
    print("\n".join(f"{counts[outcome]:6,} {outcome}" for outcome in Outcome))
    return 1 if counts[Outcome.ESCAPED] else 0


if __name__ == "__main__":
    sys.exit(main())
