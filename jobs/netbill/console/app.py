"""Puts the console together."""

from fastapi import FastAPI
from starlette.exceptions import HTTPException

from netbill.console.error_pages import error_page
from netbill.console.guard import Guard
from netbill.console.hosting import Hosting
from netbill.console.pages import drafts, months, queue, reports, retailers, site_tariffs, sites, tariffs


def create_app(hosting: Hosting) -> FastAPI:
    """Return the console as an ASGI application, which may be mounted under any path."""
    app = FastAPI(openapi_url=None)
    app.add_exception_handler(HTTPException, error_page)
    app.add_middleware(Guard, hosting)
    for pages in (months, queue, sites, site_tariffs, drafts, retailers, tariffs, reports):
        app.include_router(pages.router)
    return app
