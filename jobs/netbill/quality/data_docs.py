"""Data Docs as one page. Great Expectations renders the results; its own frame would fetch scripts, so ours is used."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from great_expectations import RunIdentifier
from great_expectations.render.renderer.page_renderer import ValidationResultsPageRenderer
from great_expectations.render.view.view import DefaultJinjaSectionView

from netbill.model.verdict import Finding, Verdict
from netbill.quality.judge import Evidence

_ROWS_SHOWN = 100


@dataclass(frozen=True)
class Chapter:
    """One reconciliation table, and what its suite made of it."""

    name: str
    table: Any
    results: list[str]  # as Great Expectations renders them
    findings: tuple[Finding, ...]

    @property
    def rows(self) -> list[dict[str, Any]]:
        """Those at fault come first."""
        failed = [finding.name for finding in self.findings if not finding.passed and finding.name in self.table]
        table = self.table.sort_values(failed, ascending=False, kind="stable") if failed else self.table
        return list(table[:_ROWS_SHOWN].to_dict("records"))


class DataDocs:
    def __init__(self) -> None:
        self._renderer: Any = ValidationResultsPageRenderer()
        self._view: Any = DefaultJinjaSectionView(custom_views_directory=Path(__file__).with_name("templates"))
        self._template = self._view.env.get_template("data_docs.html")

    def page(self, evidence: Evidence, chapters: Sequence[Chapter]) -> str:
        verdict = Verdict(evidence.draft, tuple(finding for chapter in chapters for finding in chapter.findings))
        return str(self._template.render(title=evidence.title, verdict=verdict, chapters=chapters))

    def results(self, validation: Any) -> list[str]:
        validation.meta["run_id"] = RunIdentifier()
        sections = self._renderer.render(validation).sections[1:]  # the first is an overview, with links out
        return [self._view.render({"section": section.to_json_dict(), "section_loop": {}}) for section in sections]
