"""The kinds of spec file, and their JSON Schema."""

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from netbill.specs.policy_format import PolicyFile
from netbill.specs.spec_format import PricesFile, TariffsFile

Document = TariffsFile | PricesFile | PolicyFile
FILE_KINDS: dict[str, type[Document]] = {"tariffs": TariffsFile, "prices": PricesFile, "policy": PolicyFile}


class _ForEditors(GenerateJsonSchema):
    """Pydantic's schema, but with no nulls or defaults, no key that breaks its pattern, and draft 7's limits."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def literal_schema(self, schema: core_schema.LiteralSchema) -> JsonSchemaValue:
        return {"enum": schema["expected"]}

    def tagged_union_schema(self, schema: core_schema.TaggedUnionSchema) -> JsonSchemaValue:
        return {"anyOf": [self.generate_inner(side) for side in schema["choices"].values()]}

    def dict_schema(self, schema: core_schema.DictSchema) -> JsonSchemaValue:
        keys, values = self.generate_inner(schema["keys_schema"]), self.generate_inner(schema["values_schema"])
        return {"type": "object", "propertyNames": keys, "additionalProperties": values}

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        return {"required": [], **self.generate_inner(schema["schema"]), "additionalProperties": False}

    def field_title_should_be_set(self, schema: object) -> bool:
        return False

    def sort(self, value: JsonSchemaValue, parent_key: str | None = None) -> JsonSchemaValue:
        """Write out each `$ref`, since draft 7 ignores a description beside one."""
        definitions = value.pop("$defs", {})

        def inline(part: object) -> object:
            if not isinstance(part, dict):
                return [inline(item) for item in part] if isinstance(part, list) else part
            whole = part | definitions.get(part.get("$ref", "").rpartition("/")[2], {})
            return {key: inline(item) for key, item in whole.items() if key != "$ref"}

        return {key: inline(part) for key, part in value.items()}


def json_schema() -> dict[str, object]:
    """Return the schema for editors. It covers keys and values; `tariffs check` covers the rest."""
    schemas = {kind: model.model_json_schema(schema_generator=_ForEditors) for kind, model in FILE_KINDS.items()}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A netbill tariff, price or policy file",
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": {"enum": list(FILE_KINDS)}},
        "allOf": [{"if": {"properties": {"kind": {"const": kind}}}, "then": one} for kind, one in schemas.items()],
    }
