"""The reason that a person records with a decision."""

from netbill.model.errors import NetbillError

_LONGEST = 200


def checked_reason(text: str) -> str:
    reason = " ".join(text.split())
    if not reason or len(reason) > _LONGEST or not reason.isprintable():
        raise NetbillError(f"give a reason, of at most {_LONGEST} printable characters; it is kept on record")
    return reason
