"""Turns whatever stopped a request into a page that says what to do next."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from netbill.console.hosting import RefusedError, not_found
from netbill.console.visit import Visit, html_response
from netbill.model.errors import NetbillError, TransientError, UsageError
from netbill.model.progress import log
from netbill.render.html import render

_TYPED = ("reason", "note")  # the fields that a person writes at length


def error_page(request: Request, error: Exception) -> Response:
    """Return the page for an error. A refused form is offered again, so that what was typed is not lost."""
    visit: Visit | None = getattr(request.state, "visit", None)
    refusal = _as_refusal(request, error)
    fields = visit.form.multi_items() if visit and refusal.status != 403 else []
    values = {
        "visit": visit,
        "refusal": refusal,
        "kept": [(name, value) for name, value in fields if name not in _TYPED],
        "typed": [(name, value) for name, value in fields if name in _TYPED and value],
    }
    page = render("netbill.console", "error.html", network="", messages=[], nonce=request.state.nonce, **values)
    return html_response(page, refusal.status)


def _as_refusal(request: Request, error: Exception) -> RefusedError:
    posted = request.method == "POST"
    match error:
        case RefusedError():
            return error
        case HTTPException(status_code=404):
            return not_found("The console has no page at this address. Check it, or start from the links above.")
        case HTTPException(status_code=405):
            return RefusedError(405, "Nothing was done", "This address belongs to a form. Start from its page.")
        case HTTPException():
            return RefusedError(error.status_code, "Nothing was done", error.detail)
        case TransientError() | OSError():
            return RefusedError(503, "The store did not answer", f"{error}\nTry again in a moment.")
        case NetbillError():
            status = 400 if isinstance(error, UsageError) else 409
            return RefusedError(status, "That was refused" if posted else "This page cannot be shown", str(error))
    log.error("%s %s failed: %r", request.method, request.scope["path"], error, exc_info=error)
    advice = "This is a fault in netbill, and the server's log has the details."
    return RefusedError(500, "Something went wrong", advice + " Check whether it took effect." * posted)
