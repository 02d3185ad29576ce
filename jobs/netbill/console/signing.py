"""What the console signs: the token in each form, and the message that an action leaves for the next page."""

from collections.abc import Sequence
from typing import NamedTuple

from itsdangerous import BadData, URLSafeTimedSerializer
from starlette.requests import Request
from starlette.responses import Response

_FORM_LASTS = 24 * 3600  # seconds
_MESSAGE_LASTS = 60
_COOKIE = "netbill_messages"
_COOKIE_BYTES = 3500  # browsers drop a cookie above 4,096
_LONGEST = 600  # characters


class Message(NamedTuple):
    tone: str  # `good` or `warn`
    text: str


def form_token(secret: str, user: str) -> str:
    return URLSafeTimedSerializer(secret, "netbill form").dumps(user)


def is_form_of(secret: str, user: str, token: str) -> bool:
    """Return whether the console gave this token to this user, within a day."""
    try:
        return bool(URLSafeTimedSerializer(secret, "netbill form").loads(token, _FORM_LASTS) == user)
    except BadData:
        return False


def leave_messages(response: Response, root: str, secret: str, messages: Sequence[Message]) -> None:
    """Put the messages in a cookie. Those that do not fit are counted in a last one."""
    brief = [Message(tone, text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…") for tone, text in messages]
    for kept in range(min(len(brief), 8), -1, -1):
        rest = [Message("warn", f"{len(brief) - kept:,} more warnings are in the server's log.")]
        signed = URLSafeTimedSerializer(secret, "netbill message").dumps(brief[:kept] + rest * (kept < len(brief)))
        if len(signed) <= _COOKIE_BYTES:
            break
    response.set_cookie(_COOKIE, signed, _MESSAGE_LASTS, path=root or "/", httponly=True)


def messages_in(request: Request, secret: str) -> list[Message]:
    try:
        left = URLSafeTimedSerializer(secret, "netbill message").loads(request.cookies.get(_COOKIE, ""), _MESSAGE_LASTS)
    except BadData:
        return []
    return [Message(*message) for message in left]


def forget_messages(response: Response, root: str) -> None:
    response.delete_cookie(_COOKIE, path=root or "/", httponly=True)
