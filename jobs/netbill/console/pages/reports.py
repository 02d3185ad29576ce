"""Serves the store's `reports/`, with packs and readiness, and its `checks/`, with the gate's Data Docs."""

from fastapi import APIRouter
from starlette.responses import Response

from netbill.console.downloads import stored_file
from netbill.console.hosting import not_found
from netbill.console.visit import Visiting

router = APIRouter()


@router.get("/reports/{name:path}")
def report_file(visit: Visiting, name: str) -> Response:
    if response := stored_file(visit.snapshot.folder, f"reports/{name}"):
        return response
    raise not_found(f"The store has no file reports/{name}. `netbill report MONTH` writes a month's pack.")


@router.get("/checks/{name}")
def show_data_docs(visit: Visiting, name: str) -> Response:
    if response := stored_file(visit.snapshot.folder, f"checks/{name}"):
        return response
    raise not_found("The store has no such Data Docs. A draft's page has its verdict, and links to them if they exist.")
