"""The kinds of spec file, and their JSON Schema."""

from typing import Any

from netbill.specs.policy_format import POLICY_FILE
from netbill.specs.spec_format import PRICES_FILE, TARIFFS_FILE

FILE_KINDS = {"tariffs": TARIFFS_FILE, "prices": PRICES_FILE, "policy": POLICY_FILE}


def json_schema() -> dict[str, Any]:
    """For editors. It covers keys and values; `tariffs check` covers the rest."""
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A netbill tariff, price or policy file",
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": {"enum": list(FILE_KINDS)}},
        "allOf": [
            {"if": {"properties": {"kind": {"const": kind}}}, "then": shape.schema()}
            for kind, shape in FILE_KINDS.items()
        ],
    }
