"""What the gate found. It is stored in the commit log, bound to one draft by its hash."""

from dataclasses import dataclass, field

from netbill.model.facts import Acceptance, CheckFacts, ControlTotals, FindingFacts, Recalculated
from netbill.model.money import dollars
from netbill.model.text import count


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
    totals: dict[str, ControlTotals] = field(default_factory=dict)  # by month
    docs: str = ""  # where the Data Docs are, within the store
    own_suites: dict[str, str] = field(default_factory=dict)  # the SHA-256 of each of the user's own, by table
    movement_rule: str = ""  # `movement_check` and `movement_factor`, as they stood
    accepted_movement: Acceptance | None = None
    recalculated: Recalculated | None = None

    @property
    def coverage(self) -> str:
        """A sentence on how much was worked out a second time; empty if the verdict does not say."""
        if not (found := self.recalculated):
            return ""
        share = 1000 * found["cents"] // found["of_cents"] / 10 if found["of_cents"] else 100  # never rounded up to all
        sites = f"{found['sites']:,} of {count(found['of_sites'], 'billed site')}"
        return f"Recalculated {sites}, with {share:g}% of the dollars ({dollars(found['cents'])})"

    @property
    def failures(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.blocking and not finding.passed]

    @property
    def warnings(self) -> list[Finding]:
        return [finding for finding in self.findings if not finding.blocking and not finding.passed]

    @property
    def passed(self) -> bool:
        return bool(self.findings) and not self.failures

    def to_facts(self) -> CheckFacts:
        findings = [
            FindingFacts(
                name=f.name, meaning=f.meaning, blocking=f.blocking, passed=f.passed, detail=f.detail, sites=[*f.sites]
            )
            for f in self.findings
        ]
        return CheckFacts(
            draft=self.draft,
            findings=findings,
            totals=self.totals,
            docs=self.docs,
            own_suites=self.own_suites,
            movement_rule=self.movement_rule,
            accepted_movement=self.accepted_movement,
            recalculated=self.recalculated,
        )

    @classmethod
    def from_facts(cls, facts: CheckFacts) -> "Verdict":
        findings = tuple(
            Finding(f["name"], f["meaning"], f["blocking"], f["passed"], f["detail"], tuple(f["sites"]))
            for f in facts["findings"]
        )
        return cls(
            facts["draft"],
            findings,
            facts["totals"],
            facts["docs"],
            facts.get("own_suites", {}),
            facts.get("movement_rule", ""),
            facts.get("accepted_movement"),
            facts.get("recalculated"),
        )
