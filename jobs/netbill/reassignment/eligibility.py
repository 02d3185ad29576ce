"""What a network's policy says of one tariff."""

from datetime import date
from typing import Literal

from netbill.model.periods import day_number
from netbill.specs.policy import Policy, Rule
from netbill.tariffs.model import Tariff

Availability = Literal["open", "closed", "closed to some", "not started", "ended"]


def availability(tariff: Tariff, policy: Policy, day: date) -> Availability:
    """Return whether the code exists on a day, and whether a rule then closes it to sites on other tariffs."""
    if not tariff.on(day_number(day)):
        return "not started" if day_number(day) < tariff.first else "ended"
    closing = [rule for rule in policy.on(day).rules if rule.kind == "closed" and tariff.code in rule.joining]
    if not closing:
        return "open"
    return (
        "closed"
        if any(rule.leaving | rule.joining >= policy.network_prices.keys() for rule in closing)
        else "closed to some"
    )


def rules_for(code: str, policy: Policy) -> list[Rule]:
    """Return every version of the rules that bear on moving to a tariff, or that make it a default."""
    return [
        rule
        for rule in policy.rules
        if (
            any(code in group for group in rule.groups)
            if rule.kind == "within"
            else code in rule.joining | rule.opt_outs
        )
    ]
