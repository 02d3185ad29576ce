"""Serves the files under the store's `reports/`: packs, the gate's Data Docs and readiness."""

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
