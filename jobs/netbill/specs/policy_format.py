"""The format of policy files: the rules for changing tariff."""

from netbill.specs.shapes import ListOf, MapOf, Record, Scalar, one_of
from netbill.specs.spec_format import DATE, NAME, NETWORK, RANGE, TEXT, whole_number

# For each kind of rule: the keys that it needs, and those that it may have.
RULE_KEYS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "closed": (("tariffs",), ("from",)),
    "within": (("groups",), ()),
    "interval_meter": (("tariffs",), ()),
    "primary": (("tariffs", "with"), ()),
    "limit": (("tariffs",), ("yearly_kwh", "max_kva", "minutes", "tolerance", "meter")),
    "frequency": (("months",), ("except_from",)),
    "no_return": (("months", "tariffs"), ()),
    "backdating": ((), ("allow",)),
    "none": ((), ()),
}

_TARIFFS = ListOf(
    Scalar("a tariff class, a code, or a pattern of codes with * and ?", r"[A-Za-z0-9*?][\w *?/&-]{0,59}")
)
_ALLOWANCE = Record(
    {
        "from": (_TARIFFS, "The tariffs being left. Default: any"),
        "tariffs": (_TARIFFS, "The tariffs being joined. Default: any"),
        "days": (whole_number(0, 36600), "How long before the request the change may start"),
    },
    ("days",),
)
_RULE = Record(
    {
        "kind": (one_of(*RULE_KEYS), "What is checked; `none` withdraws a bundled rule of this name"),
        "says": (TEXT, "The rule in words, as a refusal quotes it"),
        "source": (TEXT, "The document and section"),
        "since": (DATE, "It binds changes that start on this day or later"),
        "tariffs": (_TARIFFS, "The tariffs being joined"),
        "from": (_TARIFFS, "closed: only to sites on these. Default: to all"),
        "groups": (ListOf(_TARIFFS), "within: a site may not move from one of these groups to another"),
        "with": (_TARIFFS, "primary: another channel of the site must be on one of these"),
        "yearly_kwh": (RANGE, "limit: consumption, the lower bound included"),
        "max_kva": (RANGE, "limit: the highest demand in 12 months, the lower bound included"),
        "minutes": (Scalar("15 or 30", "15|30", int, "integer"), "limit: the length of that demand. Default: 30"),
        "tolerance": (whole_number(0, 100), "limit: the percentage by which a request may be outside it"),
        "meter": (one_of("interval", "accumulation"), "limit: only for sites with this kind of meter"),
        "months": (whole_number(1, 120), "frequency, no_return: the period"),
        "except_from": (_TARIFFS, "frequency: tariffs that may be left at any time"),
        "allow": (ListOf(_ALLOWANCE), "backdating: the changes that may be backdated. No other may"),
    },
    ("kind",),
)
POLICY_FILE = Record(
    {
        "kind": (one_of("policy"), "The rules for changing tariff"),
        "network": (NETWORK, "The value of --network"),
        "policy": (MapOf(NAME, _RULE), "Rules, by the name that a refusal gives"),
    },
    ("kind", "network", "policy"),
)
