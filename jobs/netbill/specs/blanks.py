"""Values with `{name}` in them, which are validated once a family's row or the settings have filled them in."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, TypeVar

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler, GetPydanticSchema
from pydantic_core import CoreSchema, SchemaValidator, ValidationError, core_schema

from netbill.specs.reading import Spec, cause_of, field_names, suggestion
from netbill.specs.yaml_tree import Place

_BLANK = re.compile(r"\{([a-z][a-z0-9_]*)\}")
_Value = TypeVar("_Value")
_Spec = TypeVar("_Spec", bound=Spec)


@dataclass(frozen=True)
class _Unfilled:
    text: str
    validator: SchemaValidator

    def fill(self, values: Mapping[str, str], key: str, place: Place) -> object:
        """Return the value, or None if it comes out empty."""
        try:
            text = _BLANK.sub(lambda blank: values[blank[1]], self.text)
            return self.validator.validate_python(text) if text else None
        except KeyError as error:
            cause = f"{{{error.args[0]}}} is neither a setting nor a column of this family"
            raise place.error(f"{key}: {cause}{suggestion(error.args[0], values)}") from error
        except ValidationError as error:
            raise place.error(f"{key}: {cause_of(error.errors()[0])}") from error


def _fillable(source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
    schema = handler(source)
    validator = SchemaValidator(schema)

    def validate(value: object, now: core_schema.ValidatorFunctionWrapHandler) -> object:
        return _Unfilled(value, validator) if isinstance(value, str) and _BLANK.search(value) else now(value)

    return core_schema.no_info_wrap_validator_function(validate, schema)


def _fillable_json(schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, object]:
    return {"anyOf": [handler(schema), {"type": "string", "pattern": _BLANK.pattern}]}


FILLABLE = GetPydanticSchema(_fillable, _fillable_json)
Fillable = Annotated[_Value, FILLABLE]  # such a field has its type only in what `filled` returns


def filled(spec: _Spec, values: Mapping[str, str]) -> _Spec:
    """Return a copy with its blanks filled in. A key that comes out empty is None, as if it had not been given."""
    names = field_names(type(spec))
    changes: dict[str, object] = {}
    for key in spec.node.pairs:
        value = getattr(spec, names[key])
        if isinstance(value, _Unfilled):
            changes[names[key]] = value.fill(values, key, spec.at(key))
        elif isinstance(value, Spec):
            changes[names[key]] = filled(value, values)
        elif isinstance(value, list):
            items = (
                item.fill(values, key, spec.at(key, n)) if isinstance(item, _Unfilled) else item
                for n, item in enumerate(value)
            )
            changes[names[key]] = [item for item in items if item is not None]
    return spec.changed(changes) if changes else spec


def blanks_in(value: object) -> set[str]:
    """Return the names that a charge's keys leave to be filled in."""
    if isinstance(value, Spec):
        return {name for item in value.given().values() for name in blanks_in(item)}
    return set(_BLANK.findall(value.text)) if isinstance(value, _Unfilled) else set()
