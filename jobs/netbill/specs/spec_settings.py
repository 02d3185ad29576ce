"""The settings that a spec declares and the billing rules, with a store's values applied."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

from pydantic_core import ValidationError

from netbill.model.errors import NetbillError
from netbill.model.text import cell_text
from netbill.specs.definitions import Faults, Specs
from netbill.specs.reading import cause_of, suggestion
from netbill.specs.spec_format import RulesSpec, SettingSpec
from netbill.specs.yaml_tree import Place
from netbill.tariffs.fields import AMOUNT, MONTHS, START, Scalar, one_of
from netbill.tariffs.model import Rules, SpecSetting

_RULES = {name: field.description or "" for name, field in RulesSpec.model_fields.items()}
_FORMS: dict[str, Scalar[object]] = {"months": MONTHS, "number": AMOUNT, "date": START}


@dataclass(frozen=True)
class Chosen:
    rules: Rules
    declared: dict[str, SpecSetting]
    values: dict[str, str]  # what each `{name}` stands for; empty while a required setting has no value
    missing: frozenset[str]
    dates: dict[str, int]  # the day number of each setting that is a date

    def day_of(self, name: str | None, place: Place) -> int:
        """Return the day that a date setting names, or with no name the first of all days."""
        if name and name not in self.dates:
            raise place.error(f"{name} is not a setting of type date{suggestion(name, self.dates)}")
        return self.dates[name] if name else 0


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
    dates = {name: START.parse(values[name]) for name, one in specs.settings.items() if one.value.type == "date"}
    return Chosen(rules, declared, values, frozenset(missing), dates)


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
    if setting.type == "date" and not setting.default:
        raise setting.place.error(f"{name}: a date setting needs a `default`: a date, always or never")
    if setting.existing_stores and setting.type != "date":
        raise setting.at("existing_stores").error("`existing_stores` needs `type: date`")
    form = _FORMS[setting.type] if setting.type else one_of(*setting.choices)
    try:
        if setting.default:
            form.parse(setting.default)
    except ValueError as error:
        raise setting.at("default").error(f"default: {error}") from error
    return form
