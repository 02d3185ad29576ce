"""`python -m benchmarks [SUITE...]`."""

import argparse
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.bench import Bench, say
from benchmarks.measure import BenchmarkError
from benchmarks.results import Results
from benchmarks.suites import compare, console, history, loads, msats, network, ready, shapes

SUITES = {
    "compare": compare,
    "history": history,
    "shapes": shapes,
    "network": network,
    "msats": msats,
    "loads": loads,
    "ready": ready,
    "console": console,
}
_TITLES = {"msats": "MSATS"}
_HERE = Path(__file__).resolve().parent
_WARM_UP_SITES = 150


def main(argv: Sequence[str] | None = None) -> int:
    """A missed target is a finding, so only a failed command or a wrong result gives status 1."""
    arguments = _parse(argv)
    work, usual = arguments.work.resolve(), (arguments.scale, arguments.engine) == (1, "spark")
    path = _HERE / "results.json" if usual else work / f"results-{arguments.scale:g}-{arguments.engine}.json"
    try:
        results = Results(arguments.results or path, arguments.scale, arguments.engine)
        bench = Bench(
            work, results, arguments.scale, arguments.engine, arguments.keep, arguments.sites, arguments.baselines
        )
        if not (arguments.report or arguments.no_warm_up):
            with bench.inbox(_WARM_UP_SITES) as inbox, bench.scratch() as scratch:
                bench.run(scratch / "store", inbox)
    except BenchmarkError as error:
        say(f"error: {error}")
        return 1
    status, names = 0, arguments.suites or list(SUITES)
    for name in [] if arguments.report else names:
        try:
            SUITES[name].measure(bench)
        except BenchmarkError as error:
            say(f"error: {name}: {error}")
            status = 1
    print(f"Measured on {results.machine}." if results.machine else f"{results.path} has no measurements.")
    for problem in results.wrong:
        print(f"\n**Wrong result** in {problem}.")
    for name in names:
        if blocks := SUITES[name].report(results):
            print(f"\n### {_TITLES.get(name, name.capitalize())}", *blocks, sep="\n\n")
    return 1 if results.wrong else status


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Measures netbill; prints Markdown.")
    add = parser.add_argument
    add("suites", metavar="SUITE", nargs="*", help=f"{', '.join(SUITES)} (default: all)")
    add("--scale", type=float, default=1.0, help="multiplies every number of sites; try 0.002")
    add("--sites", type=int, nargs="+", choices=compare.SIZES, default=compare.SIZES, help="which sizes to compare at")
    add(
        "--baselines",
        nargs="*",
        choices=compare.BASELINES,
        default=list(compare.BASELINES),
        help="which to run (default: all); the others keep their saved results",
    )
    add("--engine", choices=("spark", "loop"), default="spark", help="netbill's engine (default: spark)")
    add("--work", metavar="DIR", type=Path, default=_HERE / "work", help="default: benchmarks/work")
    add(
        "--keep",
        action="store_true",
        help="keep the generated files, and the stores of `loads` and `console`, for the next run",
    )
    add("--results", metavar="FILE", type=Path, help="default: benchmarks/results.json; for a trial, a file in DIR")
    add("--report", action="store_true", help="measure nothing, and print the saved results")
    add("--no-warm-up", action="store_true", help="skip the small run that fills the compilers' caches")
    arguments = parser.parse_args(argv)
    if unknown := [name for name in arguments.suites if name not in SUITES]:
        parser.error(f"no suite is called {unknown[0]!r}; choose from {', '.join(SUITES)}")
    if not 0 < arguments.scale <= 10:
        parser.error("--scale must be above 0 and at most 10")
    return arguments


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that gigabytes of work files are still removed
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("Interrupted. What was measured is saved; --report prints it.")
