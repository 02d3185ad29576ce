"""The settings that a spec declares and the billing rules, with a store's values applied."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

from pydantic_core import ValidationError

from netbill.model.errors import NetbillError
from netbill.model.text import cell_text
from netbill.specs.definitions import Faults, Specs
from netbill.specs.reading import cause_of
from netbill.specs.spec_format import RulesSpec, SettingSpec
from netbill.tariffs.fields import AMOUNT, MONTHS, Scalar, one_of
from netbill.tariffs.model import Rules, SpecSetting

_RULES = {name: field.description or "" for name, field in RulesSpec.model_fields.items()}


@dataclass(frozen=True)
class Chosen:
    rules: Rules
    declared: dict[str, SpecSetting]
    values: dict[str, str]  # what each `{name}` stands for; empty while a required setting has no value
    missing: frozenset[str]


def choose_settings(specs: Specs, given: Mapping[str, str]) -> Chosen:
    given = {name: value.strip() for name, value in given.items() if value.strip()}
    defaults = Rules(**{name: rule.value for name, rule in specs.rules.items()})
    rules = _with_given(defaults, {name: given[name] for name in _RULES if name in given})
    declared = {
        name: SpecSetting(name, cell_text(value) or "none", _RULES[name]) for name, value in asdict(defaults).items()
    }
    values: dict[str, str] = {}
    missing, faults = set(), Faults()
    for name, definition in specs.settings.items():
        with faults.gathering():
            setting, choices = definition.value, definition.value.choices
            form = _form_of(name, setting)
            meaning = setting.meaning + (f" ({', '.join(choices)})" if choices else "")
            declared[name] = SpecSetting(name, setting.default, meaning)
            value = given.get(name, setting.default)
            if value is None:
                missing.add(name)
                values[name] = ""
                continue
            try:
                form.parse(value)
            except ValueError as error:
                raise NetbillError(f"setting {name}: {error}") from error
            values[name] = choices[value] if isinstance(choices, dict) else value
    faults.raise_any()
    return Chosen(rules, declared, values, frozenset(missing))


def _with_given(rules: Rules, given: dict[str, str]) -> Rules:
    try:
        return replace(rules, **RulesSpec.model_validate(given).model_dump(exclude_unset=True)) if given else rules
    except ValidationError as refused:
        error = refused.errors()[0]
        raise NetbillError(f"setting {error['loc'][0]}: {cause_of(error)}") from refused


def _form_of(name: str, setting: SettingSpec) -> Scalar[object]:
    if name in _RULES:
        raise setting.place.error(f"{name} is a billing rule; give it under `rules`")
    if bool(setting.choices) == bool(setting.type):
        raise setting.place.error(f"{name}: a setting needs either `type` or `choices`")
    form = {"months": MONTHS, "number": AMOUNT}[setting.type] if setting.type else one_of(*setting.choices)
    try:
        if setting.default:
            form.parse(setting.default)
    except ValueError as error:
        raise setting.at("default").error(f"default: {error}") from error
    return form
