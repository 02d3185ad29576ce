"""Network billing for Australian electricity distributors. These names are the public API; the rest is private."""

from typing import TYPE_CHECKING

from netbill.model.errors import NetbillError

if TYPE_CHECKING:
    from netbill.cli import main
    from netbill.pricing.quote import quote_frame as quote

__all__ = ["NetbillError", "main", "quote"]


def __getattr__(name: str) -> object:
    """Import a public name on first use, so that a command pays only for what it needs."""
    if name == "main":
        from netbill.cli import main

        return main
    if name == "quote":
        from netbill.pricing.quote import quote_frame

        return quote_frame
    raise AttributeError(f"module 'netbill' has no attribute {name!r}")
