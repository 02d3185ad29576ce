"""Finds netbill's own files, in an installed wheel or in a checkout."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent


def bundled(name: Literal["tariff_specs", "expectations", "dags", "plugins"]) -> Path:
    installed = _PACKAGE / "_data" / name
    return installed if installed.is_dir() else _PACKAGE.parent.parent / name


@cache
def rating_digest() -> str:
    """Return a hash of the code that rates, so that what one version derived is never trusted by another."""
    digest = hashlib.sha256()
    for package in ("model", "rating", "specs", "tariffs"):
        for path in sorted((_PACKAGE / package).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:8]
