"""The settings that a spec declares and the billing rules, with a store's values applied."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from netbill.model.errors import NetbillError
from netbill.specs.definitions import Faults, Specs
from netbill.specs.shapes import Entry, Scalar, one_of
from netbill.specs.spec_format import AMOUNT, MONTHS, RULES
from netbill.tariffs.model import Rules, SpecSetting


@dataclass(frozen=True)
class Chosen:
    rules: Rules
    declared: dict[str, SpecSetting]
    values: dict[str, str]  # what each `{name}` stands for; empty while a required setting has no value
    missing: frozenset[str]


def choose_settings(specs: Specs, given: Mapping[str, str]) -> Chosen:
    given = {name: value.strip() for name, value in given.items() if value.strip()}
    defaults = replace(Rules(), **{name: rule.value for name, rule in specs.sections["rules"].items()})
    rules = replace(defaults, **{name: _parse(name, RULES[name][0], given[name]) for name in RULES if name in given})
    declared = {name: SpecSetting(name, _text(value), RULES[name][1]) for name, value in asdict(defaults).items()}
    values: dict[str, str] = {}
    missing, faults = set(), Faults()
    for name, definition in specs.sections["settings"].items():
        with faults.gathering():
            entry = definition.value
            shape, choices = _shape_of(name, entry), entry.get("choices")
            meaning = entry["meaning"] + (f" ({', '.join(choices)})" if choices else "")
            declared[name] = SpecSetting(name, entry.get("default"), meaning)
            value = given.get(name, entry.get("default"))
            if value is None:
                missing.add(name)
                values[name] = ""
            else:
                _parse(name, shape, value)
                values[name] = choices[value] if isinstance(choices, dict) else value
    faults.raise_any()
    return Chosen(rules, declared, values, frozenset(missing))


def _shape_of(name: str, entry: Entry) -> Scalar:
    if name in RULES:
        raise entry.place.error(f"{name} is a billing rule; give it under `rules`")
    if bool(entry.get("choices")) == ("type" in entry):
        raise entry.place.error(f"{name}: a setting needs either `type` or `choices`")
    shape = {"months": MONTHS, "number": AMOUNT}[entry["type"]] if "type" in entry else one_of(*entry["choices"])
    try:
        if "default" in entry:
            shape.parse(entry["default"])
    except ValueError as error:
        raise entry.at("default").error(f"default: {error}") from error
    return shape


def _parse(name: str, shape: Scalar, text: str) -> Any:
    try:
        return shape.parse(text)
    except ValueError as error:
        raise NetbillError(f"setting {name}: {error}") from error


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value) or "none"
