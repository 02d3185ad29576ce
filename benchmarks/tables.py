"""Figures as Markdown."""

from collections.abc import Iterable, Sequence

from benchmarks.measure import Measured

Row = Sequence[str]
STEPS = ("load", "rate", "check", "issue", "report")
RUN_COLUMNS = ("Sites", "Seconds", *(step.capitalize() for step in STEPS), "Start and stop", "Peak GiB")
MEMORY_LIMIT = 8  # GiB


def table(columns: Row, rows: Iterable[Row]) -> list[str]:
    """A block of text, or none when there are no rows."""
    body = list(rows)
    return ["\n".join(f"| {' | '.join(row)} |" for row in (columns, ["---"] * len(columns), *body))] if body else []


def targets(rows: Iterable[Row]) -> list[str]:
    return table(("Measure", "Target", "Measured", "Verdict"), rows)


def at_least(what: str, value: float, limit: float, unit: str = "times") -> Row:
    return what, f"at least {limit:g} {unit}", f"{value:,.2f}", _verdict(limit - value, limit)


def at_most(what: str, value: float, limit: float, unit: str = "times") -> Row:
    return what, f"at most {limit:g} {unit}", f"{value:,.2f}", _verdict(value - limit, limit)


def _verdict(shortfall: float, limit: float) -> str:
    if shortfall <= 0:
        return "met"
    if not limit:
        return "**missed**"
    return "**missed** by under 1%" if shortfall < limit / 100 else f"**missed** by {shortfall / limit:.0%}"


def memory_target(what: str, measured: Measured) -> Row:
    return at_most(f"Peak memory, {what}", measured.memory / 2**30, MEMORY_LIMIT, "GiB")


def run_cells(run: Measured) -> Row:
    steps = (seconds(run.steps[step]) if step in run.steps else "" for step in STEPS)
    return sites(run), seconds(run.seconds), *steps, seconds(run.seconds - sum(run.steps.values())), memory(run)


def sites(measured: Measured) -> str:
    return f"{measured.facts['sites']:,}"


def seconds(value: float) -> str:
    return f"{value:,.1f}"


def memory(measured: Measured) -> str:
    return f"{measured.memory / 2**30:.2f}"


def gigabytes(measured: Measured, name: str) -> str:
    return f"{measured.facts[f'{name}_bytes'] / 1e9:.2f}"
