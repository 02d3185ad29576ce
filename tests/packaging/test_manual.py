"""The manual's links lead somewhere, and its commands and flags exist."""

import re
from pathlib import Path

import pytest

from netbill.cli import build_parser
from netbill.cli.commands import COMMANDS

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WITH_JOBS = [*PAGES, ROOT / "jobs" / "README.md"]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def commands_of(parser):
    return next((action.choices for action in parser._actions if isinstance(action.choices, dict)), {})


def flags_of(parser):
    return set(parser._option_string_actions).union(*map(flags_of, commands_of(parser).values()))


@pytest.mark.parametrize("page", WITH_JOBS, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_commands_are_real(page):
    text, commands, faults = page.read_text(), commands_of(build_parser(COMMANDS)), []
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            faults.append(f"{name}#{anchor}")
    for command, rest in re.findall(r"(?:`|\$ |&& |scripts/)netbill ([a-z][a-z-]*)([^`&|#\n]*)", text):
        if command not in commands or not set(re.findall(r"--[a-z-]+", rest)) <= flags_of(commands[command]):
            faults.append(f"netbill {command}{rest}")
    assert not faults


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name}" not in PAGES[0].read_text()] == []
