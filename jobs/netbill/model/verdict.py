"""What the gate found. It is stored in the commit log, bound to one draft by its hash."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Finding:
    """One expectation's result."""

    name: str
    meaning: str
    blocking: bool
    passed: bool
    detail: str = ""  # what was found, when it did not pass
    sites: tuple[str, ...] = ()  # a sample of the NMIs at fault

    def __str__(self) -> str:
        return f"{self.name}: {self.detail or self.meaning}" + (f" ({', '.join(self.sites)})" if self.sites else "")


@dataclass(frozen=True)
class Verdict:
    draft: str
    findings: tuple[Finding, ...]
    totals: Mapping[str, Any] = field(default_factory=dict)  # the control totals, by month
    docs: str = ""  # where the Data Docs are, within the store

    @property
    def failures(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.blocking and not finding.passed]

    @property
    def warnings(self) -> list[Finding]:
        return [finding for finding in self.findings if not finding.blocking and not finding.passed]

    @property
    def passed(self) -> bool:
        return bool(self.findings) and not self.failures

    def to_facts(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_facts(cls, facts: Mapping[str, Any]) -> "Verdict":
        findings = tuple(Finding(**{**found, "sites": tuple(found["sites"])}) for found in facts["findings"])
        return cls(facts["draft"], findings, facts["totals"], facts["docs"])
