"""The format of policy files, which hold the rules for changing tariff, as Pydantic models."""

from datetime import date
from typing import Annotated, Literal, NamedTuple

from netbill.specs.reading import Either, Spec
from netbill.specs.spec_format import Date, Name, Network, Text, optional, required
from netbill.tariffs.fields import FLAG, RANGE, Scalar, one_of, whole_number
from netbill.tariffs.model import Range


class RuleKeys(NamedTuple):
    needed: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


RULE_KEYS = {
    "closed": RuleKeys(("tariffs",), ("from",)),
    "within": RuleKeys(("groups",)),
    "interval_meter": RuleKeys(("tariffs",)),
    "primary": RuleKeys(("tariffs", "with")),
    "limit": RuleKeys(("tariffs",), ("yearly_kwh", "max_kva", "minutes", "tolerance", "meter")),
    "frequency": RuleKeys(("months",), ("except_from",)),
    "no_return": RuleKeys(("months", "tariffs")),
    "backdating": RuleKeys(optional=("allow",)),
    "default": RuleKeys(
        ("from", "tariffs"), ("opt_out", "meter", "where", "yearly_kwh", "max_kva", "minutes", "months")
    ),
    "none": RuleKeys(),
}
_TARIFF = Scalar("a tariff class, a code, or a pattern of codes with * and ?", r"[A-Za-z0-9*?][\w *?/&-]{0,59}", str)
_MINUTES = Scalar("15 or 30", "15|30", int, "integer")
_Tariffs = list[Annotated[str, _TARIFF]]
_Range = Annotated[Range, RANGE]


class AllowanceSpec(Spec):
    leaving: _Tariffs | None = optional("The tariffs being left. Default: any", alias="from")
    tariffs: _Tariffs | None = optional("The tariffs being joined. Default: any")
    days: Annotated[int, whole_number(0, 36600)] = required("How long before the request the change may start")


class RuleVersionSpec(Spec):
    kind: Annotated[str, one_of(*RULE_KEYS)] = required("What is checked; `none` withdraws a bundled rule of this name")
    says: Text = optional("The rule in words, as a refusal quotes it", "")
    source: Text = optional("The document and section", "")
    since: Date = optional("It binds changes that start on this day or later", date.min)
    until: Date | None = optional("And on this day or earlier. Default: until the next version's `since`, if any")
    tariffs: _Tariffs | None = optional("The tariffs being joined; for `default`, the default")
    leaving: _Tariffs | None = optional("closed, default: only for sites on these. Default: for all", alias="from")
    opt_out: _Tariffs = optional("default: the other tariffs that such a site may be on", ())
    where: dict[Name, Annotated[bool, FLAG]] = optional("default: only for sites whose flags have these values", {})
    groups: list[_Tariffs] = optional("within: a site may not move from one of these groups to another", ())
    beside: _Tariffs | None = optional("primary: another channel of the site must be on one of these", alias="with")
    yearly_kwh: _Range | None = optional("limit, default: consumption, the lower bound included")
    max_kva: _Range | None = optional("limit, default: the highest demand in 12 months, likewise")
    minutes: Annotated[int, _MINUTES] = optional("limit, default: the length of that demand. Default: 30", 30)
    tolerance: Annotated[int, whole_number(0, 100)] = optional(
        "limit: the percentage by which a request may be outside it", 0
    )
    meter: Literal["interval", "accumulation"] | None = optional(
        "limit, default: only for sites with this kind of meter"
    )
    months: Annotated[int, whole_number(1, 120)] = optional(
        "frequency, no_return: the period. default: how long a site with a new interval meter may keep its tariff",
        0,
    )
    except_from: _Tariffs | None = optional("frequency: tariffs that may be left at any time")
    allow: list[AllowanceSpec] = optional("backdating: the changes that may be backdated. No other may", ())


PolicyRuleSpec = Annotated[RuleVersionSpec | list[RuleVersionSpec], Either(list)]


class PolicyFile(Spec):
    kind: Literal["policy"] = required("The rules for changing tariff")
    network: Network = required("The value of --network")
    policy: dict[Name, PolicyRuleSpec] = required("Rules, by the name that a refusal gives. A list is versions by date")
